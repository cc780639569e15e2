"""Edges as they were loaded, in pieces, and the pruning that comes before a graph is built.

Degrees here count repeated edges, so they can only be too high, and dropping by them is exact.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import CACHED_KEYS, IntArray
from duckmbe.graph.bipartite import Sides
from duckmbe.graph.passes import look_up
from duckmbe.native.bits import prefetch
from duckmbe.native.jit import kernel
from duckmbe.native.memory import as_ints

Flags = NDArray[np.bool_]

# No round is made for less than this share of the rows. The search's own core does the rest.
_WORTHWHILE = 0.2
_STRETCHES = 4
_AHEAD = 8  # rows of each stretch
# Room that is never written costs nothing, so a small pile grows fast and is seldom copied.
_SMALL_GROWTH = 8
_SMALL_ROWS = 1 << 23


class Piece(NamedTuple):
    lefts: IntArray
    rights: IntArray
    times: NDArray[Any] | None = None

    def take(self, rows: NDArray[Any]) -> "Piece":
        times = None if self.times is None else self.times.take(rows)
        return Piece(self.lefts.take(rows), self.rights.take(rows), times)


class Pile:
    """The pieces, one behind the other. All work is in place: fresh memory is slow to touch."""

    def __init__(self) -> None:
        self.count = 0
        self._columns: list[NDArray[Any]] = [np.empty(0, np.int32), np.empty(0, np.int32)]

    @property
    def nbytes(self) -> int:
        return self.count * sum(column.itemsize for column in self._columns)

    def add(self, piece: Piece) -> None:
        if piece.times is not None and len(self._columns) == 2:
            self._columns.append(np.empty(0, piece.times.dtype))
        start, end = self.count, self.count + len(piece.lefts)
        for at, values in enumerate(piece[: len(self._columns)]):
            if end > len(old := self._columns[at]):
                room = min(_SMALL_GROWTH * end, max(2 * start, _SMALL_ROWS))
                self._columns[at] = np.empty(max(end, room), old.dtype)
                self._columns[at][:start] = old[:start]
            self._columns[at][start:end] = values
        self.count = end

    def degrees(self, n_lefts: int, n_rights: int) -> Sides:
        degrees = np.zeros(n_lefts, np.int32), np.zeros(n_rights, np.int32)
        _count(*self._rows[:2], *degrees)
        return degrees

    def prune(self, degrees: Sides, least_degrees: tuple[int, int]) -> tuple[Flags, Flags]:
        """Drop most rows of nodes with too few. Returns the nodes of each side that stay.

        Where the least degree is 0, a node stays even if it loses all its edges.
        """
        stays, n_loaded = (degrees[0] > 0, degrees[1] > 0), self.count
        while max(least_degrees) > 1:
            if min(map(_rows_of_enough, degrees, least_degrees)) >= (1 - _WORTHWHILE) * self.count:
                break
            for side in range(2):
                _drop_nodes(degrees[side], least_degrees[side], stays[side])
            lefts, rights, times = self._rows
            if times is not None:
                self._columns[2] = times[stays[0][lefts] & stays[1][rights]]
            self.count = _keep_rows(lefts, rights, *stays)
            _count(*self._rows[:2], *degrees)
        if 2 * self.count < n_loaded:  # frees the rest
            self._columns = [column[: self.count].copy() for column in self._columns]
        for side in range(2):
            _drop_nodes(degrees[side], min(least_degrees[side], 1), stays[side])
        return stays

    def renamed(self, left_names: IntArray, right_names: IntArray) -> Piece:
        """All rows. The pile is spent."""
        rows, self._columns = self._rows, []
        look_up(rows.lefts, left_names)
        look_up(rows.rights, right_names)
        return rows

    @property
    def _rows(self) -> Piece:
        return Piece(*(column[: self.count] for column in self._columns))


@kernel
def _count(lefts: IntArray, rights: IntArray, of_lefts: IntArray, of_rights: IntArray) -> None:
    """Takes rows from far apart in turn. In sorted rows, each count would wait for the last."""
    length = len(lefts) // _STRETCHES
    n_fetched = length - _AHEAD if len(of_lefts) + len(of_rights) > CACHED_KEYS else 0
    for step in range(length):
        for stretch in range(_STRETCHES):
            row = stretch * length + step
            if step < n_fetched:
                prefetch(as_ints(of_lefts), as_ints(lefts)[row + _AHEAD])
                prefetch(as_ints(of_rights), as_ints(rights)[row + _AHEAD])
            as_ints(of_lefts)[as_ints(lefts)[row]] += 1
            as_ints(of_rights)[as_ints(rights)[row]] += 1
    for row in range(_STRETCHES * length, len(lefts)):
        of_lefts[lefts[row]] += 1
        of_rights[rights[row]] += 1


@kernel
def _rows_of_enough(degrees: IntArray, least: int) -> int:
    total = 0
    for node in range(len(degrees)):
        total += degrees[node] * (degrees[node] >= least)
    return total


@kernel
def _drop_nodes(degrees: IntArray, least: int, stays: Flags) -> None:
    """Also clears the degrees, for the next count."""
    for node in range(len(degrees)):
        stays[node] &= degrees[node] >= least
        degrees[node] = 0


@kernel
def _keep_rows(lefts: IntArray, rights: IntArray, is_left: Flags, is_right: Flags) -> int:
    """Move the rows whose nodes both stay to the front."""
    count = 0
    for row in range(len(lefts)):
        left, right = as_ints(lefts)[row], as_ints(rights)[row]
        as_ints(lefts)[count], as_ints(rights)[count] = left, right
        count += is_left[np.uint32(left)] & is_right[np.uint32(right)]
    return count
