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

CREATE MACRO _groups(edges, left_col, right_col, options) AS TABLE
SELECT
    id,
    left_nodes,
    right_nodes,
    len(left_nodes) AS left_size,
    len(right_nodes) AS right_size,
    missing_edges
FROM (
    SELECT
        unnest(page.ids) AS id,
        unnest($own._restored(page.left_bigints, page.left_texts, left_type)) AS left_nodes,
        unnest($own._restored(page.right_bigints, page.right_texts, right_type)) AS right_nodes,
        unnest(page.missing_edges) AS missing_edges
    FROM (
        SELECT duckmbe_groups(job, ticket) AS page, left_type, right_type
        FROM $own._tickets(edges, left_col, right_col, options)
    )
);

-- The shorter list of an unnest is padded with NULLs, so only the right side needs shifting.
CREATE MACRO _members(edges, left_col, right_col, options) AS TABLE
SELECT
    id,
    CASE WHEN left_node IS NULL THEN 'right' ELSE 'left' END AS side,
    left_node,
    right_node,
    left_size,
    right_size
FROM (
    SELECT
        id,
        unnest(left_nodes) AS left_node,
        unnest(list_concat(list_resize(right_nodes[:0], left_size), right_nodes)) AS right_node,
        left_size,
        right_size
    FROM $own._groups(edges, left_col, right_col, options)
);

CREATE MACRO _counts(edges, left_col, right_col, options) AS TABLE
SELECT left_size, right_size, sum(amount)::BIGINT AS amount
FROM (
    SELECT
        unnest(page.left_sizes) AS left_size,
        unnest(page.right_sizes) AS right_size,
        unnest(page.counts) AS amount
    FROM (
        SELECT duckmbe_tally(job, ticket) AS page
        FROM $own._tickets(edges, left_col, right_col, options)
    )
)
GROUP BY left_size, right_size;
