"""Building and renumbering graphs, by every path, against sets of pairs."""

import random

import numpy as np
import pytest
from effort import cases
from graphs import varied

from duckmbe.graph import adjacency, bipartite
from duckmbe.graph.bipartite import Graph

ORDERS = {
    "shuffled": lambda edge: 0,
    "grouped by left": lambda edge: edge[0],
    "grouped by right": lambda edge: edge[1],
    "in sorted pieces": lambda edge: (-((edge[0] * 7 + edge[1] // 4) // 20), edge),
    "sorted by left": lambda edge: edge,
    "sorted by right": lambda edge: edge[::-1],
}


def assert_holds(graph, edges):
    """Both sides list just these edges, in ascending order."""
    for turned, pairs in (graph, edges), (graph.flipped(), {(b, a) for a, b in edges}):
        lists = turned.left
        listed = [(a, b) for a in range(lists.n_nodes) for b in lists.of(a).tolist()]
        assert listed == sorted(pairs)
        assert turned.n_edges == len(pairs)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("is_large", [False, True])
def test_lists_match_the_edges(monkeypatch, order, is_large):
    if is_large:
        monkeypatch.setattr(adjacency, "CACHED_KEYS", 0)
        monkeypatch.setattr(bipartite, "_SPREAD_NODES", 0)
    for seed in cases(11):
        draw = random.Random(seed)
        monkeypatch.setattr(adjacency, "ENTRIES_PER_MENDED", draw.choice([1, 512]))
        edges = set(varied(seed) if seed % 11 else [])
        rows = [*edges, *draw.sample(sorted(edges), draw.choice([0, len(edges) // 9]))]
        rows = sorted(draw.sample(rows, len(rows)), key=ORDERS[order])
        ends = np.array(rows, np.int32).reshape(-1, 2).T.copy()
        counts = [int(side.max(initial=-1)) + draw.randint(1, 3) for side in ends]
        graph = Graph.from_edges(*ends, *counts)
        assert_holds(graph, edges)
        assert list(map(tuple, ends.T.tolist())) == rows
        for arrange, is_whole in (list, True), (list, False), (sorted, False):
            lefts, rights = (
                arrange(draw.sample(range(n), n if is_whole else draw.randint(0, n)))
                for n in counts
            )
            left, right = ({node: i for i, node in enumerate(kept)} for kept in (lefts, rights))
            among = {(left[a], right[b]) for a, b in edges if a in left and b in right}
            assert_holds(graph.induced(np.array(lefts, int), np.array(rights, int)), among)
