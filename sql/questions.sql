-- Functions that answer a question without listing every result.

-- The search hands over the best n with all their ties, which the id then settles.
CREATE MACRO top_bicliques(edges, $top_parameters) AS TABLE
SELECT row_number() OVER (ORDER BY score DESC, edge_count DESC, biclique_id) AS rank, * EXCLUDE (score)
FROM (
    SELECT
        id AS biclique_id,
        left_nodes,
        right_nodes,
        left_size,
        right_size,
        left_size * right_size AS edge_count,
        CASE lower(rank_by::VARCHAR)
            WHEN 'nodes' THEN left_size + right_size
            WHEN 'balanced' THEN least(left_size, right_size)
            ELSE left_size * right_size
        END AS score
    FROM $own._groups(edges, left_col, right_col, {'function': 'top_bicliques', $top_options})
    ORDER BY score DESC, edge_count DESC, biclique_id
    -- The search reports a bad n, so the limit must let it run.
    LIMIT least(greatest(TRY_CAST(n AS HUGEINT), 1), 2147483647)::BIGINT
)
ORDER BY rank;

CREATE MACRO estimate_bicliques(edges, $estimate_parameters) AS TABLE
SELECT
    unnest(page.bicliques) AS bicliques,
    unnest(page.low) AS low,
    unnest(page.high) AS high,
    unnest(page.seconds) AS seconds,
    unnest(page.exact) = 1 AS exact
FROM (
    SELECT duckmbe_estimate(job, ticket) AS page
    FROM $own._tickets(
        edges, left_col, right_col, {'function': 'estimate_bicliques', $estimate_options}
    )
);

CREATE MACRO bipartite_core(edges, $core_parameters) AS TABLE
SELECT left_nodes[1] AS left_node, unnest(right_nodes) AS right_node
FROM $own._groups(edges, left_col, right_col, {'function': 'bipartite_core', $core_options});

CREATE MACRO duckmbe_runs() AS TABLE
SELECT unnest(duckmbe_finished_runs($own._owner()), recursive := true);
