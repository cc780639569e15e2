"""The model of chance: what the nodes' degrees alone lead one to expect.

Each node has a weight, and an edge's odds are the product of its ends' weights. The weights are
fitted so that every node's expected degree is its real one. On a sparse graph that is close to
`degree / sqrt(edges)`. On a dense one that formula is far off: it gives an item that is in every
basket even odds, and so finds the best-sellers surprising.
"""

import math
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray
from duckmbe.graph.bipartite import Graph, Nodes
from duckmbe.kernels.groups.layout import UNIT, WEIGHT_BITS
from duckmbe.kernels.groups.verdict import FloatArray
from duckmbe.native.jit import kernel
from duckmbe.search.tracker import Waiting

_HEAVIEST = 2.0**WEIGHT_BITS  # the weight of a node that has every edge
_TOLERANCE = 1e-11
_MOST_ROUNDS = 1000
_MOST_CELLS = 2_000_000_000


class Chance(NamedTuple):
    """One side's part of the model, by degree."""

    weights: FloatArray
    name_bits: FloatArray  # what it costs to name a node: as much as to meet it at a random edge

    @property
    def levels(self) -> IntArray:
        return np.rint(UNIT * (np.log2(self.weights) + WEIGHT_BITS)).astype(np.int32)

    @property
    def name_units(self) -> IntArray:
        return np.rint(UNIT * self.name_bits).astype(np.int32)


def fit(graph: Graph) -> Waiting[tuple[Chance, Chance]]:
    """For a graph with edges. Nodes of one degree share a weight, so the work is by degree."""
    tallies = [np.bincount(side.degrees) for side in (graph.left, graph.right)]
    degrees = [np.flatnonzero(tally[1:]) + 1 for tally in tallies]
    counts = [tally[own].astype(np.float64) for tally, own in zip(tallies, degrees, strict=True)]
    weights = [own / math.sqrt(graph.n_edges) for own in degrees]
    for _ in range(min(_MOST_ROUNDS, 10 + _MOST_CELLS // (len(degrees[0]) * len(degrees[1])))):
        change = max(
            _refit(degrees[side], weights[side], counts[1 - side], weights[1 - side])
            for side in range(2)
        )
        if change < _TOLERANCE:
            break
        yield

    def spread(side: int) -> Chance:
        by_degree = np.ones(len(tallies[side]))
        by_degree[degrees[side]] = weights[side]
        return Chance(by_degree, np.log2(graph.n_edges / np.arange(len(by_degree)).clip(1)))

    return spread(0), spread(1)


@kernel
def _refit(degrees: Nodes, weights: FloatArray, counts: FloatArray, others: FloatArray) -> float:
    """Scale each weight by its node's real odds of an edge over the expected: never too far."""
    change = 0.0
    for i in range(len(weights)):
        edges = holes = n_others = 0.0
        for j in range(len(others)):
            odds = weights[i] * others[j]
            missing = counts[j] / (1 + odds)
            edges, holes, n_others = edges + missing * odds, holes + missing, n_others + counts[j]
        weight = weights[i] * (degrees[i] / (n_others - degrees[i])) * (holes / edges)
        weight = max(1 / _HEAVIEST, min(weight, _HEAVIEST))
        change = max(change, abs(weight / weights[i] - 1))
        weights[i] = weight
    return change
