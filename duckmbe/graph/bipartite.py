"""A bipartite graph, and the subgraphs and renumberings that searches start from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import Adjacency, IntArray, group, group_sorted, identity, positions

Nodes = NDArray[Any]  # node numbers, as integers of any width
Sides = tuple[IntArray, IntArray]  # some left nodes and some right nodes

# Lists are indexed by 32-bit integers.
MAX_EDGES = 2_000_000_000
# A larger graph is renumbered in more passes, which keep to the cache.
_SPREAD_NODES = 1 << 21


@dataclass(frozen=True)
class Graph:
    """Both sides' neighbour lists, ascending and without repeats.

    A subgraph numbers its nodes afresh; `left_origin` and `right_origin` lead back to the
    numbers of the graph that was built from the edges, and `is_flipped` to its sides.
    """

    left: Adjacency
    right: Adjacency
    left_origin: IntArray
    right_origin: IntArray
    is_flipped: bool = False

    @classmethod
    def from_edges(cls, left: IntArray, right: IntArray, n_left: int, n_right: int) -> "Graph":
        """Rows that are sorted by a side, or nearly, take less work and may lend their memory."""
        origins = identity(n_left), identity(n_right)
        by_left = _n_falls(left)
        if by_left and (by_right := _n_falls(right)) < by_left:
            return cls(*_both_lists(right, left, n_right, n_left, by_right == 0)[::-1], *origins)
        return cls(*_both_lists(left, right, n_left, n_right, by_left == 0), *origins)

    @property
    def n_edges(self) -> int:
        return len(self.left.neighbours)

    def flipped(self) -> "Graph":
        return Graph(
            self.right, self.left, self.right_origin, self.left_origin, not self.is_flipped
        )

    def induced(self, lefts: Nodes, rights: Nodes) -> "Graph":
        """The subgraph on the given nodes, numbered in the given order."""
        lefts, rights = lefts.astype(np.int32, copy=False), rights.astype(np.int32, copy=False)
        names = positions(rights, self.right.n_nodes)
        is_whole = (len(lefts), len(rights)) == (self.left.n_nodes, self.right.n_nodes)
        if is_whole and max(len(lefts), len(rights)) <= _SPREAD_NODES:
            of_right = self.left.spread(lefts, names, self.right.starts_in(rights))
            unchanged = identity(len(rights)), identity(len(lefts))
            of_left = of_right.spread(*unchanged, self.left.starts_in(lefts))
        elif _ascends(lefts) and _ascends(rights):
            of_left = self.left.filtered(lefts, names)
            of_right = self.right.filtered(rights, positions(lefts, self.left.n_nodes))
        else:
            unsorted = self.left.renamed(lefts, names)
            of_right = unsorted.transposed(len(rights))
            of_left = of_right.transposed(len(lefts), unsorted.start)
        return Graph(
            of_left, of_right, self.left_origin[lefts], self.right_origin[rights], self.is_flipped
        )

    def emptied(self) -> "Graph":
        return self.induced(identity(0), identity(0))

    def numbers_of(self, original: Sides) -> Sides:
        """This graph's numbers for those of the original graph's nodes that it still has."""
        lefts, rights = original[::-1] if self.is_flipped else original
        return (
            np.flatnonzero(np.isin(self.left_origin, lefts)).astype(np.int32),
            np.flatnonzero(np.isin(self.right_origin, rights)).astype(np.int32),
        )

    def holds(self, original: Sides) -> bool:
        return sum(map(len, self.numbers_of(original))) == sum(map(len, original))

    def two_hop_cost(self) -> float:
        """The steps it takes to walk from every left node to its neighbours' neighbours."""
        return float(np.square(self.right.degrees, dtype=np.float64).sum())


def _both_lists(
    keys: IntArray, values: IntArray, n_keys: int, n_values: int, is_sorted: bool
) -> tuple[Adjacency, Adjacency]:
    given = (group_sorted if is_sorted else group)(keys, values, n_keys)
    if (mended := given.mended()) is not None:
        return mended, mended.transposed(n_values)
    of_values = given.transposed(n_values).without_repeats()
    start = given.start if len(of_values.neighbours) == len(keys) else None
    del given
    return of_values.transposed(n_keys, start), of_values


def _n_falls(keys: IntArray) -> int:
    return int(np.count_nonzero(keys[1:] < keys[:-1]))


def _ascends(nodes: IntArray) -> bool:
    return bool(np.all(nodes[1:] > nodes[:-1]))
