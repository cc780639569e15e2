"""Measure grown blocks exactly, and keep the distinct ones."""

from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray
from duckmbe.groups.field import Field
from duckmbe.kernels.groups.verdict import find_edges, saved_bits
from duckmbe.search.tracker import Waiting
from duckmbe.search.work import Found

# A group shares at most this part of its edges with all higher ones together.
MOST_SHARED = 0.25


class Group(NamedTuple):
    lefts: IntArray  # ascending
    rights: IntArray
    inside: IntArray  # each member's edges within the group, lefts first
    edge_count: int
    surprise: float

    @property
    def n_holes(self) -> int:
        return len(self.lefts) * len(self.rights) - self.edge_count


class Judge:
    def __init__(self, field: Field) -> None:
        graph = field.graph
        self._field = field
        self._marks = np.zeros(graph.right.n_nodes, np.int32)
        self._edges = np.empty(graph.n_edges, np.int32)
        self._blocks: dict[tuple[bytes, bytes], Group] = {}
        self.is_claimed = np.zeros(graph.n_edges, np.bool_)

    def hear(self, found: Found) -> None:
        cuts = np.cumsum(found.sizes[:, :2])
        sides = np.split(found.members.copy(), cuts[:-1])
        for lefts, rights in zip(sides[::2], sides[1::2], strict=True):
            if (key := (lefts.tobytes(), rights.tobytes())) not in self._blocks:
                self._blocks[key] = self._measure(lefts, rights)

    def distinct(self) -> Waiting[list[Group]]:
        """The groups by falling surprise. Their edges are marked in `is_claimed`."""
        self.is_claimed[:] = False
        kept = []
        for group in sorted(self._blocks.values(), key=lambda group: -group.surprise):
            edges = self._edges_of(group.lefts, group.rights, group.inside)
            n_shared = np.count_nonzero(self.is_claimed[edges])
            if group.surprise > 0 and n_shared <= MOST_SHARED * len(edges):
                self.is_claimed[edges] = True
                kept.append(group)
            yield
        return kept

    def _measure(self, lefts: IntArray, rights: IntArray) -> Group:
        left, right = self._field.model
        left_degrees, right_degrees = self._field.degrees[0][lefts], self._field.degrees[1][rights]
        inside = np.empty(len(lefts) + len(rights), np.int32)
        n_edges = len(self._edges_of(lefts, rights, inside))
        weights = np.concatenate([left.weights[left_degrees], right.weights[right_degrees]])
        names = float(left.name_bits[left_degrees].sum() + right.name_bits[right_degrees].sum())
        surprise = saved_bits(weights, len(lefts), inside, n_edges) - names
        return Group(lefts, rights, inside, n_edges, surprise)

    def _edges_of(self, lefts: IntArray, rights: IntArray, inside: IntArray) -> IntArray:
        lists = self._field.graph.left
        return self._edges[: find_edges(*lists, lefts, rights, self._marks, self._edges, inside)]
