-- A table function from scalar UDFs: hand over the edges, open a job, then fetch its pages.

-- One row: the job, and a NULL of each side's type. `options` is a struct of parameters.
CREATE MACRO _open(edges, left_col, right_col, options) AS TABLE
SELECT
    duckmbe_open(
        $own._owner(),
        current_query_id()::BIGINT,
        edge_rows,
        $own._column_names(edges),
        struct_insert(
            asked,
            left_name := left_col::VARCHAR,
            right_name := right_col::VARCHAR,
            left_labels := $own._labels(asked['with_left'], left_type),
            right_labels := $own._labels(asked['with_right'], right_type),
            memory_limit := current_setting('memory_limit'),
            default_threads := current_setting('threads')::VARCHAR,
            progress := TRY_CAST(getvariable('duckmbe_progress') AS BOOLEAN)::VARCHAR
        )
    ) AS job,
    left_type,
    right_type
FROM (
    SELECT
        list({'left': $own._handed(left_node), 'right': $own._handed(right_node)}) AS edge_rows,
        options AS asked,
        cast_to_type(NULL, first(left_node)) AS left_type,
        cast_to_type(NULL, first(right_node)) AS right_type
    FROM $own._edges(edges, left_col, right_col)
);

-- One row a page. Only its ticket passes through the recursion, which would copy the page.
-- Ticket 0 means "nothing yet", -1 "finished" and -2 "failed". They are not filtered out,
-- because a filter holds rows back until it has many.
CREATE MACRO _tickets(edges, left_col, right_col, options) AS TABLE
WITH duckmbe_job AS MATERIALIZED (FROM $own._open(edges, left_col, right_col, options))
FROM (
    WITH RECURSIVE duckmbe_tickets AS (
        SELECT job, 0::BIGINT AS ticket, left_type, right_type
        FROM (
            FROM duckmbe_job
            -- No rows, but the planner now takes the stream for huge. So a join streams it past
            -- the other table, and does not collect it in a hash table.
            UNION ALL (SELECT NULL, NULL, NULL FROM range(1e12::BIGINT) LIMIT (SELECT 0))
        )
        UNION ALL
        SELECT job, duckmbe_wait(job), left_type, right_type
        FROM duckmbe_tickets
        WHERE CASE WHEN ticket = -2 THEN error(duckmbe_failure(job)) ELSE ticket >= 0 END
    )
    FROM duckmbe_tickets
);
