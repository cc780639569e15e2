"""The graph that groups are sought in: the nodes that could be members, by rising degree."""

import dataclasses
import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import Adjacency, ascending, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.core import core
from duckmbe.groups.chance import Chance
from duckmbe.kernels.groups.layout import Side, new_side

# Each member's own row or column is at least this part of `min_density` full.
MEMBER_SHARE = 0.75


@dataclass(frozen=True)
class Demands:
    min_left: int = 3
    min_right: int = 3
    min_density: float = 0.7

    @property
    def member_share(self) -> float:
        return MEMBER_SHARE * self.min_density

    def edges_needed(self, n_others: int) -> int:
        """What a member needs to so many nodes of the other side."""
        return max(min(2, n_others), math.ceil(self.member_share * n_others - 1e-9))


@dataclass(frozen=True)
class Field:
    graph: Graph  # its origins are the whole graph's numbers
    demands: Demands
    required: Sides
    model: tuple[Chance, Chance]
    degrees: Sides  # in the whole graph

    @classmethod
    def of(
        cls, whole: Graph, model: tuple[Chance, Chance], demands: Demands, required: Sides
    ) -> "Field":
        left, right = whole.left, whole.right
        graph = core(
            Graph(left, right, identity(left.n_nodes), identity(right.n_nodes)),
            demands.edges_needed(max(demands.min_right, 2)),
            demands.edges_needed(max(demands.min_left, 2)),
        )
        graph = graph.induced(
            ascending(left.degrees[graph.left_origin]), ascending(right.degrees[graph.right_origin])
        )
        if not graph.holds(required):
            graph = graph.emptied()
        degrees = left.degrees[graph.left_origin], right.degrees[graph.right_origin]
        return cls(graph, demands, graph.numbers_of(required), model, degrees)

    @functools.cached_property
    def sides(self) -> list[Side]:
        lists = self.graph.left, self.graph.right
        least = self.demands.min_left, self.demands.min_right
        levels = [self.model[side].levels[self.degrees[side]] for side in range(2)]
        names = [self.model[side].name_units[self.degrees[side]] for side in range(2)]
        return list(map(new_side, lists, levels, names, least, self.required))

    def keeping(self, is_kept: NDArray[np.bool_]) -> "Field":
        """With only some edges, given by their places in the left lists. Numbers stay."""
        start, neighbours = self.graph.left
        before = np.zeros(len(neighbours) + 1, np.int32)
        np.cumsum(is_kept, dtype=np.int32, out=before[1:])
        left = Adjacency(before[start], neighbours[is_kept])
        right = left.transposed(self.graph.right.n_nodes)
        return dataclasses.replace(
            self, graph=dataclasses.replace(self.graph, left=left, right=right)
        )

    def near_required(self) -> "Field":
        """With only the edges of nodes that are joined to a member's share of the required ones."""
        left, right = self.graph.left, self.graph.right

        def is_near(side: int) -> NDArray[np.bool_]:
            own, other = (left, right) if side == 0 else (right, left)
            counts = np.zeros(own.n_nodes, np.int32)
            for node in self.required[1 - side]:
                counts[other.of(node)] += 1
            near = counts >= self.demands.member_share * len(self.required[1 - side])
            near[self.required[side]] = True
            return near

        return self.keeping(is_near(0)[left.owners] & is_near(1)[left.neighbours])
