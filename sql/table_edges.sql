-- udfs/table_edges.py writes the query. DuckDB runs it on its own threads, whatever `threads` says.
CREATE MACRO table_edges(
    edges, format := NULL, id_col := NULL, left_col := NULL, right_col := NULL, threads := 'auto'
) AS TABLE
SELECT left_node, right_node
FROM query(coalesce(
    duckmbe_table_sql(
        edges, format::VARCHAR, coalesce(id_col::VARCHAR, left_col::VARCHAR), right_col::VARCHAR,
        '$own'
    ),
    error(
        'duckmbe: say what the table holds. Give format := ''baskets'' for a list column or padded'
        || ' item columns, ''matrix'' for one-hot columns or counts, or ''attributes'' for an item'
        || ' column=value in each cell.'
    )
));
