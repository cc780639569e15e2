"""The part of a graph that matters when results must hold certain nodes."""

import functools

import numpy as np

from duckmbe.graph.adjacency import Adjacency, IntArray, ascending, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.core import core


def around(graph: Graph, required: Sides) -> Graph:
    """The subgraph whose maximal bicliques are those of the graph that hold the required nodes."""
    lefts, rights = graph.numbers_of(required)
    if not len(lefts) and not len(rights):
        return graph
    near = graph.induced(
        _shared_neighbours(graph.right, rights, graph.left.n_nodes),
        _shared_neighbours(graph.left, lefts, graph.right.n_nodes),
    )
    return near if near.holds(required) else graph.emptied()


def biplex_core(graph: Graph, k: int, min_left: int, min_right: int, required: Sides) -> Graph:
    """The nodes with enough edges for a result, by rising degree. None if required ones clash."""
    graph = core(graph, min_right - k, min_left - k)
    among = graph.induced(*graph.numbers_of(required))
    misses = np.append(
        among.right.n_nodes - among.left.degrees, among.left.n_nodes - among.right.degrees
    )
    is_large = graph.left.n_nodes >= min_left and graph.right.n_nodes >= min_right
    if not is_large or not graph.holds(required) or np.any(misses > k):
        return graph.emptied()
    return graph.induced(ascending(graph.left.degrees), ascending(graph.right.degrees))


def _shared_neighbours(lists: Adjacency, nodes: IntArray, n_others: int) -> IntArray:
    if not len(nodes):
        return identity(n_others)
    return functools.reduce(np.intersect1d, map(lists.of, nodes))
