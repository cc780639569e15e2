"""The preparation that all biclique algorithms share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray, ascending, identity
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.core import core
from duckmbe.native.jit import kernel


class Oriented(NamedTuple):
    """A graph whose right nodes, the *rows*, are branched on. Its left nodes are their *items*."""

    graph: Graph
    min_items: int
    min_rows: int


def orient(graph: Graph, min_left: int, min_right: int) -> Oriented:
    """The core that the sizes allow, turned so that rows reach their second neighbours sooner."""
    graph = core(graph, min_right, min_left)
    if graph.two_hop_cost() < graph.flipped().two_hop_cost():
        return Oriented(graph.flipped(), min_right, min_left)
    return Oriented(graph, min_left, min_right)


def by_rising_degree(graph: Graph, min_left: int, min_right: int) -> Oriented:
    graph, min_items, min_rows = orient(graph, min_left, min_right)
    ordered = graph.induced(identity(graph.left.n_nodes), ascending(graph.right.degrees))
    return Oriented(ordered, min_items, min_rows)


def row_costs(graph: Graph) -> NDArray[np.float64]:
    """A guess at the work under each row, from how often it meets itself and later rows."""
    meetings = np.zeros(graph.right.n_nodes, np.int64)
    _count_meetings(*graph.left, meetings)
    return np.ceil(np.sqrt(graph.right.degrees) * meetings)


@kernel
def _count_meetings(start: IntArray, rows: IntArray, meetings: WordArray) -> None:
    for item in range(len(start) - 1):
        for at in range(start[item], start[item + 1]):
            meetings[rows[at]] += start[item + 1] - at
