"""Neighbour lists in compressed form, and the counting sort that builds them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph import passes

IntArray = NDArray[np.int32]
WordArray = NDArray[np.int64]

# Up to this many keys, their counters and the ends of their lists stay in the cache.
CACHED_KEYS = 1 << 17
_PARTITION_BITS = 8
_LONG_LIST = 5
# Sorting one list by itself costs as much as sorting this many entries by counting.
ENTRIES_PER_MENDED = 512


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
        passes.fill_owners(self.start, owners)
        return owners[:-1]

    def of(self, node: int) -> IntArray:
        return self.neighbours[self.start[node] : self.start[node + 1]]

    def starts_in(self, order: IntArray) -> IntArray:
        """Where the given nodes' lists would start, one after another."""
        start = np.zeros(len(order) + 1, np.int32)
        np.cumsum(self.degrees.take(order), out=start[1:])
        return start

    def transposed(self, n_targets: int, start: IntArray | None = None) -> "Adjacency":
        """The other side's lists, ascending. Knowing their starts spares a pass."""
        if n_targets > CACHED_KEYS or len(self.neighbours) < _LONG_LIST * self.n_nodes:
            return group(self.neighbours, self.owners, n_targets, start)
        if start is None:
            start = _list_starts(self.neighbours, n_targets, None)[1:]
        return self.spread(identity(self.n_nodes), identity(n_targets), start)

    def spread(self, order: IntArray, names: IntArray, start: IntArray) -> "Adjacency":
        """`renamed` and `transposed` in one pass, where no node is left out."""
        ends = _list_starts(self.neighbours, len(names), start)
        neighbours = np.empty_like(self.neighbours)
        passes.spread(*self, order, names, ends, neighbours)
        return Adjacency(ends[:-1], neighbours)

    def _out_of_step(self, compare: np.ufunc) -> NDArray[np.bool_]:
        """For each entry, how it compares with the one before it in its list."""
        flags = np.zeros(len(self.neighbours) + 1, np.bool_)
        compare(self.neighbours[1:], self.neighbours[:-1], out=flags[1:-1])
        flags[self.start] = False
        return flags

    def mended(self) -> "Adjacency | None":
        """The lists ascending and without repeats, or None unless they nearly are already."""
        is_misplaced = self._out_of_step(np.less_equal)
        if not (n_misplaced := np.count_nonzero(is_misplaced)):
            return self
        if n_misplaced * ENTRIES_PER_MENDED > len(self.neighbours):
            return None
        mended = Adjacency(self.start, self.neighbours.copy())
        for end in np.unique(np.searchsorted(self.start, np.flatnonzero(is_misplaced))):
            mended.of(end - 1).sort()
        return mended.without_repeats()

    def without_repeats(self) -> "Adjacency":
        """For ascending lists, whose memory it takes over."""
        if not self._out_of_step(np.equal).any():
            return self
        start = np.zeros_like(self.start)
        passes.drop_repeats(self.owners, self.neighbours, start)
        return _ended(start, self.neighbours)

    def filtered(self, kept: IntArray, names: IntArray) -> "Adjacency":
        """Like `renamed`, for nodes that ascend, so that the lists are read in order."""
        start = np.zeros(len(kept) + 1, np.int32)
        neighbours = np.empty(int(self.degrees.take(kept).sum()) + 1, np.int32)
        passes.filter_lists(*self, kept, names, start, neighbours)
        return Adjacency(start, neighbours[: start[-1]])

    def renamed(self, order: IntArray, names: IntArray) -> "Adjacency":
        """Node `order[i]` becomes i and its neighbour v becomes `names[v]`, unless that is -1."""
        start = self.starts_in(order)
        neighbours = np.empty(start[-1], np.int32)
        owners, shifts = Adjacency(start, neighbours).owners, self.start.take(order) - start[:-1]
        start[:] = 0
        passes.rename(self.neighbours, names, owners, shifts, neighbours, start)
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


def group_sorted(keys: IntArray, values: IntArray, n_keys: int) -> Adjacency:
    """Each key's values, for keys that never fall. It shares the values' memory."""
    start = np.zeros(n_keys + 1, np.int32)
    passes.find_ends(keys, start)
    return _ended(start, values)


def _list_starts(keys: IntArray, n_keys: int, start: IntArray | None) -> IntArray:
    """Where each key's list begins, one place late. Filling the lists moves that to their ends."""
    ends = np.zeros(n_keys + 2, np.int32)
    if start is None:
        passes.count_keys(keys, ends)
    else:
        ends[1:] = start
    return ends


def group(
    keys: IntArray, values: IntArray, n_keys: int, start: IntArray | None = None
) -> Adjacency:
    """Each key's values, in their given order."""
    if n_keys > CACHED_KEYS:  # sort roughly first, so that the exact sort stays in the cache
        low_bits = max(n_keys.bit_length() - _PARTITION_BITS, 0)
        rough_keys, rough_values = np.empty_like(keys), np.empty_like(values)
        passes.partition(
            keys,
            values,
            low_bits,
            np.zeros((n_keys >> low_bits) + 2, np.int32),
            rough_keys,
            rough_values,
        )
        keys, values = rough_keys, rough_values
    ends, grouped = _list_starts(keys, n_keys, start), np.empty(len(values), np.int32)
    passes.group(keys, values, ends, grouped)
    return Adjacency(ends[:-1], grouped)


def ascending(keys: IntArray) -> IntArray:
    """The stable order of small non-negative keys, in linear time."""
    return group(keys, identity(len(keys)), int(keys.max(initial=0)) + 1).neighbours


def number_densely(values: IntArray, span: int) -> WordArray:
    """Replace each value below `span` by its place among those present, and return these."""
    is_present = np.zeros(span, np.bool_)
    passes.mark(values, is_present)
    passes.look_up(values, np.cumsum(is_present, dtype=np.int32) - 1)
    return np.flatnonzero(is_present)
