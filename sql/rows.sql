-- From pages to rows. Each function in duckmbe/interface/functions.py selects from one of these.

CREATE MACRO _results($call) AS TABLE
SELECT
    CASE WHEN wants_ids THEN id END AS id,
    CASE WHEN wants_left THEN $own._members_of(left_values, left_list, left_values) END
        AS left_nodes,
    CASE WHEN wants_right THEN $own._members_of(right_values, right_list, right_values) END
        AS right_nodes,
    left_size,
    right_size,
    missing_edges,
    left_size * right_size - missing_edges AS edge_count,
    details,
    time_kept
FROM (
    SELECT
        unnest(page.ids) AS id,
        unnest($own._page_lists(left_kept[1], left_kept, page.left_numbers, page.left_texts))
            AS left_list,
        unnest($own._page_lists(right_kept[1], right_kept, page.right_numbers, page.right_texts))
            AS right_list,
        unnest(left_sizes) AS left_size,
        unnest(page.right_sizes) AS right_size,
        unnest(page.missing_edges) AS missing_edges,
        unnest(page.details) AS details,
        left_values, right_values, time_kept, wants_ids, wants_left, wants_right
    FROM (
        SELECT
            *,
            $own._unless_failed(page.failure, page.left_sizes) AS left_sizes,
            $own._page_values(left_kept[1], left_kept, page.left_labels) AS left_values,
            $own._page_values(right_kept[1], right_kept, page.right_labels) AS right_values
        FROM (SELECT *, duckmbe_results(job, turn) AS page FROM $own._search_turns($call))
    )
);

CREATE MACRO _timed_results($call) AS TABLE
SELECT *, cast_to_type(details.window_starts, time_kept) AS window_starts FROM $own._results($call);

-- The shorter list of an unnest is padded with NULLs, so only the right side needs shifting.
CREATE MACRO _members($call) AS TABLE
SELECT *, CASE WHEN left_node IS NULL THEN 'right' ELSE 'left' END AS side
FROM (
    SELECT
        id,
        unnest(left_nodes) AS left_node,
        unnest(list_concat(list_resize(right_nodes[:0], left_size), right_nodes)) AS right_node,
        left_size,
        right_size
    FROM $own._results($call)
);

-- The search hands over the best n with all their ties, which the id then settles.
-- A window with no order of its own numbers the rows as they come, and keeps them in that order.
CREATE MACRO _best($call, n, rank_by) AS TABLE
SELECT row_number() OVER () AS rank, * FROM (
    SELECT *, CASE lower(rank_by::VARCHAR) $scores END AS score
    FROM $own._results($call)
    ORDER BY score DESC, edge_count DESC, id ASC
    -- The search reports a bad n, so the limit must let it run.
    LIMIT least(greatest(TRY_CAST(n::VARCHAR AS HUGEINT), 1), 2147483647)::BIGINT
);

CREATE MACRO _groups($call) AS TABLE
SELECT
    *,
    details.rank AS rank,
    details.surprise AS surprise,
    edge_count::DOUBLE / (left_size * right_size) AS density
FROM $own._results($call)
ORDER BY rank ASC;

CREATE MACRO _group_members($call) AS TABLE
SELECT *, CASE WHEN left_node IS NULL THEN 'right' ELSE 'left' END AS side
FROM (
    SELECT
        rank,
        id,
        unnest(left_nodes) AS left_node,
        unnest(list_concat(list_resize(right_nodes[:0], left_size), right_nodes)) AS right_node,
        unnest(details.edges_inside) AS edges_inside,
        unnest(details.degrees) AS degree
    FROM $own._groups($call)
);

CREATE MACRO _stars($call) AS TABLE
SELECT left_nodes[1] AS left_node, unnest(right_nodes) AS right_node
FROM $own._results($call);

CREATE MACRO _counts($call) AS TABLE
SELECT
    unnest(left_sizes) AS left_size,
    unnest(page.right_sizes) AS right_size,
    unnest(page.counts) AS amount
FROM (
    SELECT page, $own._unless_failed(page.failure, page.left_sizes) AS left_sizes
    FROM (SELECT duckmbe_tally(job, turn) AS page FROM $own._search_turns($call))
);

CREATE MACRO _estimate($call) AS TABLE
SELECT
    unnest(amounts) AS amount,
    unnest(page.low) AS low,
    unnest(page.high) AS high,
    unnest(page.seconds) AS seconds,
    unnest(page.exact) = 1 AS exact
FROM (
    SELECT page, $own._unless_failed(page.failure, page.amount) AS amounts
    FROM (SELECT duckmbe_estimate(job, turn) AS page FROM $own._search_turns($call))
);
