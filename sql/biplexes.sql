-- The k-biplex table functions. Their parameters are listed in duckmbe/interface/macros.py.

CREATE MACRO maximal_biplexes(edges, $biplex_parameters) AS TABLE
SELECT
    id AS biplex_id,
    left_nodes,
    right_nodes,
    left_size,
    right_size,
    left_size * right_size - missing_edges AS edge_count,
    missing_edges
FROM $own._groups(edges, left_col, right_col, {'function': 'maximal_biplexes', $biplex_options});

CREATE MACRO biplex_members(edges, $biplex_parameters) AS TABLE
SELECT id AS biplex_id, side, left_node, right_node, left_size, right_size
FROM $own._members(edges, left_col, right_col, {'function': 'biplex_members', $biplex_options});

CREATE MACRO biplex_counts(edges, $biplex_parameters) AS TABLE
SELECT left_size, right_size, amount AS biplexes
FROM $own._counts(edges, left_col, right_col, {'function': 'biplex_counts', $biplex_options});
