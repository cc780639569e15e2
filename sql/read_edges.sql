-- The parameters that say "detect it" are 'auto'.
CREATE MACRO read_edges(
    path, format := 'auto', left_col := NULL, right_col := NULL, header := 'auto',
    delimiter := 'auto', encoding := 'auto', comment := 'auto', skip := 0, sheet := 'auto'
) AS TABLE
SELECT
    unnest(edges.lefts) AS left_node,
    unnest(edges.rights) AS right_node
FROM (
    SELECT duckmbe_read_files(
        path::VARCHAR,
        list({'filename': filename, 'content': content} ORDER BY filename),
        {
            'format': format::VARCHAR, 'left_col': left_col::VARCHAR,
            'right_col': right_col::VARCHAR, 'header': header::VARCHAR,
            'delimiter': delimiter::VARCHAR, 'encoding': encoding::VARCHAR,
            'comment': comment::VARCHAR, 'skip': skip::VARCHAR, 'sheet': sheet::VARCHAR
        }
    ) AS edges
    FROM read_blob(path)
)
WHERE CASE WHEN edges.failure IS NULL THEN true ELSE error(edges.failure) END;
