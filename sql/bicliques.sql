-- The biclique table functions. Their parameters are listed in duckmbe/interface/macros.py.

CREATE MACRO maximal_bicliques(edges, $biclique_parameters) AS TABLE
SELECT
    id AS biclique_id,
    left_nodes,
    right_nodes,
    left_size,
    right_size,
    left_size * right_size AS edge_count
FROM $own._groups(edges, left_col, right_col, {'function': 'maximal_bicliques', $biclique_options});

CREATE MACRO biclique_members(edges, $biclique_parameters) AS TABLE
SELECT id AS biclique_id, side, left_node, right_node, left_size, right_size
FROM $own._members(edges, left_col, right_col, {'function': 'biclique_members', $biclique_options});

CREATE MACRO biclique_counts(edges, $biclique_parameters) AS TABLE
SELECT left_size, right_size, amount AS bicliques
FROM $own._counts(edges, left_col, right_col, {'function': 'biclique_counts', $biclique_options});
