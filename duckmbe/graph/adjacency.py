"""Neighbour lists in compressed form, and the counting sort that builds them.

The loops run over flat arrays, not node by node: short lists of uneven length would stall the
processor at each end, and keep it from overlapping its cache misses.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.native.jit import kernel
from duckmbe.native.memory import as_ints

IntArray = NDArray[np.int32]
WordArray = NDArray[np.int64]

# Up to this many keys, their counters and the ends of their lists stay in the cache.
CACHED_KEYS = 1 << 17
_PARTITION_BITS = 8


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
        owners = np.zeros(len(self.neighbours) + 1, np.int32)
        _fill_owners(self.start, owners)
        return owners[:-1]

    def of(self, node: int) -> IntArray:
        return self.neighbours[self.start[node] : self.start[node + 1]]

    def transposed(self, n_targets: int) -> "Adjacency":
        """The other side's lists, ascending."""
        return group(self.neighbours, self.owners, n_targets)

    def without_repeats(self) -> "Adjacency":
        """For ascending lists, whose memory it takes over."""
        start = np.zeros_like(self.start)
        _drop_repeats(self.owners, self.neighbours, start)
        return _ended(start, self.neighbours)

    def renamed(self, order: IntArray, names: IntArray) -> "Adjacency":
        """Node `order[i]` becomes i and its neighbour v becomes `names[v]`, unless that is -1."""
        start = np.zeros(len(order) + 1, np.int32)
        np.cumsum(self.degrees.take(order), out=start[1:])
        neighbours = np.empty(start[-1], np.int32)
        owners, shifts = Adjacency(start, neighbours).owners, self.start.take(order) - start[:-1]
        start[:] = 0
        _rename(self.neighbours, names, owners, shifts, neighbours, start)
        return _ended(start, neighbours)


def _ended(start: IntArray, neighbours: IntArray) -> Adjacency:
    """From the ends of the lists that are not empty."""
    np.maximum.accumulate(start, out=start)
    return Adjacency(start, neighbours[: start[-1]])


def identity(n: int) -> IntArray:
    return np.arange(n, dtype=np.int32)


def positions(order: IntArray, n: int) -> IntArray:
    """Where each of n nodes stands in the order; -1 for those that it leaves out."""
    result = np.full(n, -1, np.int32)
    result[order] = identity(len(order))
    return result


def group(keys: IntArray, values: IntArray, n_keys: int) -> Adjacency:
    """Each key's values, in their given order."""
    if n_keys > CACHED_KEYS:  # sort roughly first, so that the exact sort stays in the cache
        low_bits = max(n_keys.bit_length() - _PARTITION_BITS, 0)
        rough_keys, rough_values = np.empty_like(keys), np.empty_like(values)
        _partition(
            keys,
            values,
            low_bits,
            np.zeros((n_keys >> low_bits) + 2, np.int32),
            rough_keys,
            rough_values,
        )
        keys, values = rough_keys, rough_values
    start, grouped = np.zeros(n_keys + 2, np.int32), np.empty(len(values), np.int32)
    _group(keys, values, start, grouped)
    return Adjacency(start[:-1], grouped)


def ascending(keys: IntArray) -> IntArray:
    """The stable order of small non-negative keys, in linear time."""
    return group(keys, identity(len(keys)), int(keys.max(initial=0)) + 1).neighbours


def number_densely(values: IntArray, span: int) -> WordArray:
    """Replace each value below `span` by its place among those present, and return these."""
    is_present = np.zeros(span, np.bool_)
    _mark(values, is_present)
    _look_up(values, np.cumsum(is_present, dtype=np.int32) - 1)
    return np.flatnonzero(is_present)


@kernel
def _mark(values: IntArray, is_present: NDArray[np.bool_]) -> None:
    for at in range(len(values)):
        is_present[values[at]] = True


@kernel
def _look_up(values: IntArray, table: IntArray) -> None:
    for at in range(len(values)):
        values[at] = as_ints(table)[values[at]]


@kernel
def _partition(
    keys: IntArray,
    values: IntArray,
    low_bits: int,
    start: IntArray,
    new_keys: IntArray,
    new_values: IntArray,
) -> None:
    next_place = as_ints(start)
    for i in range(len(keys)):
        next_place[(keys[i] >> low_bits) + 1] += 1
    for part in range(1, len(start)):
        next_place[part] += next_place[part - 1]
    for i in range(len(keys)):
        place = next_place[keys[i] >> low_bits]
        next_place[keys[i] >> low_bits] = place + 1
        as_ints(new_keys)[place], as_ints(new_values)[place] = keys[i], values[i]


@kernel
def _group(keys: IntArray, values: IntArray, start: IntArray, grouped: IntArray) -> None:
    next_place = as_ints(start)
    for i in range(len(keys)):
        next_place[keys[i] + 2] += 1
    for key in range(2, len(start)):
        next_place[key] += next_place[key - 1]
    for i in range(len(keys)):
        place = next_place[keys[i] + 1]
        next_place[keys[i] + 1] = place + 1
        as_ints(grouped)[place] = values[i]


@kernel
def _fill_owners(start: IntArray, owners: IntArray) -> None:
    for node in range(len(start) - 1):
        as_ints(owners)[start[node]] = node
    owner = 0
    for at in range(len(owners)):
        owners[at] = owner = max(owner, owners[at])


@kernel
def _drop_repeats(owners: IntArray, neighbours: IntArray, start: IntArray) -> None:
    count = 0
    last_owner = last = -1
    for at in range(len(owners)):
        owner, neighbour = owners[at], neighbours[at]
        as_ints(neighbours)[count] = neighbour
        count += (neighbour != last) | (owner != last_owner)
        as_ints(start)[owner + 1] = count
        last_owner, last = owner, neighbour


@kernel
def _rename(
    old: IntArray,
    names: IntArray,
    owners: IntArray,
    shifts: IntArray,
    new: IntArray,
    start: IntArray,
) -> None:
    for at in range(len(owners)):
        new[at] = as_ints(old)[at + as_ints(shifts)[owners[at]]]
    for at in range(len(owners)):
        new[at] = as_ints(names)[new[at]]
    count = 0
    for at in range(len(owners)):
        name = as_ints(new)[count] = new[at]
        count += name >= 0
        as_ints(start)[owners[at] + 1] = count
