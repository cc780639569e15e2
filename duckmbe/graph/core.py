"""The (α, β)-core: what is left once nodes with too few neighbours are peeled away."""

import numpy as np

from duckmbe.graph.adjacency import IntArray
from duckmbe.graph.bipartite import Graph
from duckmbe.native.jit import kernel


def core(graph: Graph, min_left_degree: int, min_right_degree: int) -> Graph:
    """The largest subgraph in which every node has at least its side's least degree."""
    most = graph.n_edges + 1  # keeps any demand within 32 bits
    left_spare = graph.left.degrees - min(max(min_left_degree, 0), most)
    right_spare = graph.right.degrees - min(max(min_right_degree, 0), most)
    lefts = np.flatnonzero(left_spare < 0).astype(np.int32)
    rights = np.flatnonzero(right_spare < 0).astype(np.int32)
    if not len(lefts) and not len(rights):
        return graph
    left_queue, right_queue = np.resize(lefts, len(left_spare)), np.resize(rights, len(right_spare))
    n_lefts, n_rights = len(lefts), len(rights)
    while n_lefts or n_rights:
        n_rights = _peel(*graph.left, left_queue, n_lefts, right_spare, right_queue, n_rights)
        n_lefts = _peel(*graph.right, right_queue, n_rights, left_spare, left_queue, 0)
        n_rights = 0
    return graph.induced(np.flatnonzero(left_spare >= 0), np.flatnonzero(right_spare >= 0))


@kernel
def _peel(
    start: IntArray,
    neighbours: IntArray,
    leaving: IntArray,
    n_leaving: int,
    spare: IntArray,
    queue: IntArray,
    n_queued: int,
) -> int:
    """Remove nodes of one side, and queue the neighbours that this leaves short."""
    for i in range(n_leaving):
        for at in range(start[leaving[i]], start[leaving[i] + 1]):
            neighbour = neighbours[at]
            spare[neighbour] -= 1
            if spare[neighbour] == -1:
                queue[n_queued] = neighbour
                n_queued += 1
    return n_queued
