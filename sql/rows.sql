-- From pages to rows. Each function in duckmbe/interface/functions.py selects from one of these.

CREATE MACRO _results(edges, left_col, right_col, options) AS TABLE
SELECT *, left_size * right_size - missing_edges AS edge_count
FROM (
    SELECT
        unnest(page.ids) AS id,
        unnest($own._restored(page.left_bigints, page.left_texts, left_type)) AS left_nodes,
        unnest($own._restored(page.right_bigints, page.right_texts, right_type)) AS right_nodes,
        unnest(page.left_sizes) AS left_size,
        unnest(page.right_sizes) AS right_size,
        unnest(page.missing_edges) AS missing_edges
    FROM (
        SELECT duckmbe_results(job, ticket) AS page, left_type, right_type
        FROM $own._tickets(edges, left_col, right_col, options)
    )
);

CREATE MACRO _timed_results(edges, left_col, right_col, options) AS TABLE
SELECT *, NULL AS window_starts FROM $own._results(edges, left_col, right_col, options);

-- The shorter list of an unnest is padded with NULLs, so only the right side needs shifting.
CREATE MACRO _members(edges, left_col, right_col, options) AS TABLE
SELECT *, CASE WHEN left_node IS NULL THEN 'right' ELSE 'left' END AS side
FROM (
    SELECT
        id,
        unnest(left_nodes) AS left_node,
        unnest(list_concat(list_resize(right_nodes[:0], left_size), right_nodes)) AS right_node,
        left_size,
        right_size
    FROM $own._results(edges, left_col, right_col, options)
);

-- The search hands over the best n with all their ties, which the id then settles.
CREATE MACRO _best(edges, left_col, right_col, options) AS TABLE
SELECT
    row_number() OVER (ORDER BY score DESC, edge_count DESC, id ASC) AS rank, *
FROM (
    SELECT *, CASE lower(options['rank_by']) $scores END AS score
    FROM $own._results(edges, left_col, right_col, options)
    ORDER BY score DESC, edge_count DESC, id ASC
    -- The search reports a bad n, so the limit must let it run.
    LIMIT least(greatest(TRY_CAST(options['n'] AS HUGEINT), 1), 2147483647)::BIGINT
)
ORDER BY rank ASC;

CREATE MACRO _groups(edges, left_col, right_col, options) AS TABLE
SELECT
    *,
    left_size * right_size - missing_edges AS edge_count,
    (left_size * right_size - missing_edges)::DOUBLE / (left_size * right_size) AS density
FROM (
    SELECT
        unnest(page.ranks) AS rank,
        unnest(page.ids) AS id,
        unnest($own._restored(page.left_bigints, page.left_texts, left_type)) AS left_nodes,
        unnest($own._restored(page.right_bigints, page.right_texts, right_type)) AS right_nodes,
        unnest(page.left_sizes) AS left_size,
        unnest(page.right_sizes) AS right_size,
        unnest(page.missing_edges) AS missing_edges,
        unnest(page.surprises) AS surprise,
        unnest(page.edges_inside) AS members_inside,
        unnest(page.degrees) AS degrees
    FROM (
        SELECT duckmbe_groups(job, ticket) AS page, left_type, right_type
        FROM $own._tickets(edges, left_col, right_col, options)
    )
)
ORDER BY rank ASC;

CREATE MACRO _group_members(edges, left_col, right_col, options) AS TABLE
SELECT *, CASE WHEN left_node IS NULL THEN 'right' ELSE 'left' END AS side
FROM (
    SELECT
        rank,
        id,
        unnest(left_nodes) AS left_node,
        unnest(list_concat(list_resize(right_nodes[:0], left_size), right_nodes)) AS right_node,
        unnest(members_inside) AS edges_inside,
        unnest(degrees) AS degree
    FROM $own._groups(edges, left_col, right_col, options)
);

CREATE MACRO _stars(edges, left_col, right_col, options) AS TABLE
SELECT left_nodes[1] AS left_node, unnest(right_nodes) AS right_node
FROM $own._results(edges, left_col, right_col, options);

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

CREATE MACRO _estimate(edges, left_col, right_col, options) AS TABLE
SELECT
    unnest(page.amount) AS amount,
    unnest(page.low) AS low,
    unnest(page.high) AS high,
    unnest(page.seconds) AS seconds,
    unnest(page.exact) = 1 AS exact
FROM (
    SELECT duckmbe_estimate(job, ticket) AS page
    FROM $own._tickets(edges, left_col, right_col, options)
);
