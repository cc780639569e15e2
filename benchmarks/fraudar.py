"""The method of Fraudar (Hooi and others, KDD 2016), as a peer for top_groups.

An edge weighs 1 / log(5 + its right node's degree). The node with the least weight is peeled away
until none is left, and the block is the stage with the most weight for each node. Its edges are
then removed, and the next block is sought in the rest.
"""

from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.planting import Block, Edges
from duckmbe.graph.adjacency import IntArray, group


def blocks(edges: Edges, count: int) -> Iterator[Block]:
    n_left, n_right = edges.max(axis=0) + 1
    lefts, rights = edges[:, 0].astype(np.int32), (edges[:, 1] + n_left).astype(np.int32)
    for _ in range(count):
        if not len(lefts):
            return
        lists = group(np.append(lefts, rights), np.append(rights, lefts), int(n_left + n_right))
        is_kept = _peel(*lists, 1 / np.log(lists.degrees + 5.0))
        yield np.flatnonzero(is_kept[:n_left]), np.flatnonzero(is_kept[n_left:])
        is_outside = ~(is_kept[lefts] & is_kept[rights])
        lefts, rights = lefts[is_outside], rights[is_outside]


@numba.njit
def _peel(start: IntArray, neighbours: IntArray, weights: NDArray[np.float64]) -> Any:
    """Right nodes follow the left ones, so an edge's weight is that of its higher end."""
    n = len(start) - 1
    tree = np.zeros(2 * n)  # the leaves are the nodes' weights, and each parent its lesser child
    for node in range(n):
        for other in neighbours[start[node] : start[node + 1]]:
            tree[n + node] += weights[max(node, other)]
    total = tree.sum() / 2
    for parent in range(n - 1, 0, -1):
        tree[parent] = min(tree[2 * parent], tree[2 * parent + 1])
    turns = np.empty(n, np.int64)
    best, best_turn = 0.0, 0
    for turn in range(n):
        if total / (n - turn) > best:
            best, best_turn = total / (n - turn), turn
        at = 1
        while at < n:
            at = 2 * at + (tree[2 * at + 1] < tree[2 * at])
        node = at - n
        total, turns[node], tree[at] = total - tree[at], turn, np.inf
        while at > 1:
            at >>= 1
            tree[at] = min(tree[2 * at], tree[2 * at + 1])
        for other in neighbours[start[node] : start[node + 1]]:
            at = n + other
            lighter = tree[at] - weights[max(node, other)]
            while at and lighter < tree[at]:
                tree[at] = lighter
                at >>= 1
    return turns >= best_turn
