"""Choose the roots: nodes of which every result holds one, in the order that they are searched.

A root costs a sweep over its neighbours' lists. The many members of one large block would each
sweep all of it, so they are left out where fewer roots serve, and passed over where they are twins.
"""

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray, ascending, identity
from duckmbe.graph.bipartite import Graph
from duckmbe.native.jit import kernel

# One side serves alone where the other's sweeps cost this many times as much.
LOPSIDED = 16
# A pivot must spare all but this share of the other side.
_PIVOT_SHARE = 1 / 8
_MIXER = 0x2545F4914F6CDD1D


def choose_roots(graph: Graph, k: int, min_left: int, min_right: int) -> IntArray:
    """By rising degree, numbered left before right."""
    n_left = graph.left.n_nodes
    degrees = np.concatenate([graph.left.degrees, graph.right.degrees])
    nodes = ascending(degrees)
    if (is_root := _around_pivot(graph)) is not None:
        return nodes[is_root[nodes]]
    if (min_left > 2 * k) != (min_right > 2 * k):
        return nodes[(nodes < n_left) == left_is_near(k, min_right)]
    from_left, from_right = graph.two_hop_cost(), graph.flipped().two_hop_cost()
    if max(from_left, from_right) > LOPSIDED * min(from_left, from_right):
        return nodes[(nodes < n_left) == (from_left < from_right)]
    return nodes


def left_is_near(k: int, min_right: int) -> bool:
    """Whether a result's left nodes must be within two hops of each other."""
    return min_right > 2 * k


def _around_pivot(graph: Graph) -> NDArray[np.bool_] | None:
    """In a dense graph: a node, and the few that it misses. It could join any result with none."""
    n_left, n_right = graph.left.n_nodes, graph.right.n_nodes
    if 2 * graph.n_edges <= n_left * n_right:
        return None
    choices = []
    for lists, own, other, n_other in (
        (graph.left, 0, n_left, n_right),
        (graph.right, n_left, 0, n_left),
    ):
        pivot = int(lists.degrees.argmax())
        if n_other - len(lists.of(pivot)) <= _PIVOT_SHARE * n_other:
            is_root = np.zeros(n_left + n_right, np.bool_)
            is_root[other : other + n_other] = True
            is_root[lists.of(pivot) + other] = False
            is_root[own + pivot] = True
            choices.append(is_root)
    return min(choices, key=np.count_nonzero, default=None)


def with_twins_together(
    roots: IntArray, start: WordArray, neighbours: IntArray
) -> tuple[IntArray, IntArray]:
    """The roots, and for each the branch that is its *witness*, or -1.

    Twins have the same neighbours. Swapping two turns a result of the later one's branch into a
    result of the earlier one's. So where the second of some twins has no results, no later one has.
    The second is the witness because it is the first to have a twin excluded.
    """
    hashes = np.zeros(len(roots), np.int64)
    _hash_lists(roots, start, neighbours, hashes)
    roots = roots[np.lexsort([hashes, start[roots + 1] - start[roots]])]
    witnesses = identity(len(roots))
    _find_witnesses(roots, start, neighbours, witnesses)
    return roots, witnesses


@kernel
def _hash_lists(roots: IntArray, start: WordArray, neighbours: IntArray, hashes: WordArray) -> None:
    for branch in range(len(roots)):
        for at in range(start[roots[branch]], start[roots[branch] + 1]):
            hashes[branch] = hashes[branch] * _MIXER + neighbours[at] + 1


@kernel
def _find_witnesses(
    roots: IntArray, start: WordArray, neighbours: IntArray, witnesses: IntArray
) -> None:
    first = 0  # of the current twins
    for branch in range(len(roots)):
        own, other = start[roots[branch]], start[roots[first]]
        degree = start[roots[branch] + 1] - own
        # Nodes without neighbours may be of different sides.
        is_twin = (degree > 0) & (degree == start[roots[first] + 1] - other)
        for at in range(degree * is_twin):
            is_twin &= neighbours[own + at] == neighbours[other + at]
        first = first if is_twin else branch
        witnesses[branch] = first + 1 if branch > first + 1 else -1
