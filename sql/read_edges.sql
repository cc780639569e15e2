-- The parameters that say "detect it" are 'auto'.
CREATE MACRO read_edges(
    path, format := 'auto', left_col := NULL, right_col := NULL, header := 'auto',
    delimiter := 'auto', encoding := 'auto', comment := 'auto', skip := 0, sheet := 'auto',
    row_names := 'auto', totals := 'auto', quote := 'auto'
) AS TABLE
SELECT unnest(lefts) AS left_node, unnest(page.rights) AS right_node
FROM (SELECT page, $own._unless_failed(page.failure, page.lefts) AS lefts FROM (
    SELECT duckmbe_file_page(job, turn) AS page FROM (
        SELECT *, unnest($own._turns(job, batch)) AS turn FROM (
            SELECT *, unnest($own._batches(job, round)) AS batch FROM (
                SELECT *, unnest($own._rounds(job)) AS round FROM (
                    SELECT duckmbe_open_files(
                        owner, query, files, path::VARCHAR, $own._database_key(), {
                            'format': format::VARCHAR, 'left_col': left_col::VARCHAR,
                            'right_col': right_col::VARCHAR, 'header': header::VARCHAR,
                            'delimiter': delimiter::VARCHAR, 'encoding': encoding::VARCHAR,
                            'comment': comment::VARCHAR, 'skip': skip::VARCHAR,
                            'sheet': sheet::VARCHAR, 'row_names': row_names::VARCHAR,
                            'totals': totals::VARCHAR, 'quote': quote::VARCHAR
                        }
                    ) AS job
                    FROM query(duckmbe_files_sql(
                        path, $own._database_key(), $own._owner(), current_query_id()
                    ))
                )
            )
        )
    )
));
