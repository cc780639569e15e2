"""Neighbour lists in compressed form, and the counting sorts that build them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.native.jit import kernel

IntArray = NDArray[np.int32]
WordArray = NDArray[np.int64]


class Adjacency(NamedTuple):
    """Node i's neighbours are `neighbours[start[i]:start[i + 1]]`."""

    start: IntArray
    neighbours: IntArray

    @property
    def n_nodes(self) -> int:
        return len(self.start) - 1

    @property
    def degrees(self) -> IntArray:
        return np.diff(self.start)

    @property
    def owners(self) -> IntArray:
        """For each entry of `neighbours`, the node whose list holds it."""
        return np.repeat(identity(self.n_nodes), self.degrees)

    def of(self, node: int) -> IntArray:
        return self.neighbours[self.start[node] : self.start[node + 1]]

    def transposed(self, order: IntArray, renamed: IntArray, n_targets: int) -> "Adjacency":
        """The other side's lists, ascending and without repeats.

        Node `order[i]` becomes i and its neighbour v becomes `renamed[v]`. Nodes missing from
        the order, and neighbours renamed to -1, are left out.
        """
        start = np.zeros(n_targets + 2, np.int32)
        latest = np.full(n_targets, -1, np.int32)
        neighbours = np.empty(len(self.neighbours), np.int32)
        _transpose(self.start, self.neighbours, order, renamed, latest, start, neighbours)
        return Adjacency(start[:-1], neighbours[: start[-1]])


def identity(n: int) -> IntArray:
    return np.arange(n, dtype=np.int32)


def positions(order: IntArray, n: int) -> IntArray:
    """Where each of n nodes stands in the order; -1 for those that it leaves out."""
    result = np.full(n, -1, np.int32)
    result[order] = identity(len(order))
    return result


def group(keys: IntArray, values: IntArray, n_keys: int) -> Adjacency:
    """Each key's values, in their given order."""
    start = np.zeros(n_keys + 2, np.int32)
    grouped = np.empty(len(values), np.int32)
    _group(keys, values, start, grouped)
    return Adjacency(start[:-1], grouped)


def ascending(keys: IntArray) -> IntArray:
    """The stable order of small non-negative keys, in linear time."""
    return group(keys, identity(len(keys)), int(keys.max(initial=0)) + 1).neighbours


@kernel
def _group(keys: IntArray, values: IntArray, start: IntArray, grouped: IntArray) -> None:
    for i in range(len(keys)):
        start[keys[i] + 2] += 1
    for key in range(2, len(start)):
        start[key] += start[key - 1]
    for i in range(len(keys)):
        grouped[start[keys[i] + 1]] = values[i]
        start[keys[i] + 1] += 1


@kernel
def _transpose(
    start: IntArray,
    neighbours: IntArray,
    order: IntArray,
    renamed: IntArray,
    latest: IntArray,
    new_start: IntArray,
    new_neighbours: IntArray,
) -> None:
    for node in range(len(order)):
        for at in range(start[order[node]], start[order[node] + 1]):
            target = renamed[neighbours[at]]
            if target >= 0 and latest[target] != node:
                latest[target] = node
                new_start[target + 2] += 1
    for target in range(len(latest)):
        latest[target] = -1
        new_start[target + 2] += new_start[target + 1]
    for node in range(len(order)):
        for at in range(start[order[node]], start[order[node] + 1]):
            target = renamed[neighbours[at]]
            if target >= 0 and latest[target] != node:
                latest[target] = node
                new_neighbours[new_start[target + 1]] = node
                new_start[target + 1] += 1
