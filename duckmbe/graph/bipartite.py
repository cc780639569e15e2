"""A bipartite graph, and the subgraphs and renumberings that searches start from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import Adjacency, IntArray, group, identity, positions

Nodes = NDArray[Any]  # node numbers, as integers of any width
Sides = tuple[IntArray, IntArray]  # some left nodes and some right nodes

# Lists are indexed by 32-bit integers.
MAX_EDGES = 2_000_000_000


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
        of_right = group(left, right, n_left).transposed(n_right).without_repeats()
        return cls(of_right.transposed(n_left), of_right, identity(n_left), identity(n_right))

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
        of_right = self.left.renamed(lefts, names).transposed(len(rights))
        of_left = of_right.transposed(len(lefts))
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
