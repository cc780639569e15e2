"""The keeper of the best n, against sorting."""

import random

import numpy as np
import pytest
from effort import cases

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph
from duckmbe.interface.rankings import RANKINGS
from duckmbe.search import floor
from duckmbe.search.work import Found

GRAPH = Graph.from_edges(identity(1), identity(1), 1, 1)


def found_of(results):
    """Every member of a result is its number."""
    sizes = np.array([(left, right, 0) for _, left, right in results], np.int32)
    numbers = np.array([number for number, _, _ in results], np.int32)
    return Found(sizes, np.repeat(numbers, sizes.sum(axis=1)))


@pytest.mark.parametrize("rank_by", RANKINGS)
@pytest.mark.parametrize("held", [0, 60, 10**6])
def test_leaders_give_the_best_with_their_ties_once(monkeypatch, rank_by, held):
    monkeypatch.setattr(floor, "HELD_MEMBERS", held)

    def order(result):
        return RANKINGS[rank_by].score(*result[1:]), result[1] * result[2]

    for seed in cases(5):
        draw = random.Random(seed)
        results = [(number, draw.randint(1, 9), draw.randint(1, 9)) for number in range(200)]
        n = draw.choice([1, 7, 130, 500])
        leaders, pages = floor.Leaders(n, rank_by), []
        straight, flipped = (
            leaders.keeper(graph, lambda found: set(found.members.tolist()))
            for graph in (GRAPH, GRAPH.flipped())
        )
        for at in range(0, len(results), 10):
            pages.append(straight(found_of(results[at : at + 5])))
            pages.append(flipped(found_of([(i, b, a) for i, a, b in results[at + 5 : at + 10]])))
        given = [number for page in [*pages, *leaders.pages()] for number in page or ()]
        last = sorted(map(order, results), reverse=True)[:n][-1]
        best = {result[0] for result in results if order(result) >= last}
        assert len(given) == len(set(given))
        assert best == set(given) if held == 10**6 else best <= set(given)
