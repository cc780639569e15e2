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
_WORTHWHILE = 0.1
_AHEAD = 32  # rows
_GROWTH = 1.25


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
        # Nothing may keep a view of these, since resizing moves them.
        self._lefts, self._rights = np.empty(0, np.int32), np.empty(0, np.int32)
        self._times: NDArray[Any] | None = None

    @property
    def nbytes(self) -> int:
        return self.count * sum(column.itemsize for column in self._columns)

    def add(self, piece: Piece) -> None:
        if piece.times is not None and self._times is None:
            self._times = np.empty(0, piece.times.dtype)
        start, self.count = self.count, self.count + len(piece.lefts)
        if self.count > len(self._lefts):
            self._resize(max(self.count, int(_GROWTH * len(self._lefts))))
        for column, values in zip(self._columns, piece, strict=False):
            column[start : self.count] = values

    def degrees(self, n_lefts: int, n_rights: int) -> Sides:
        degrees = np.zeros(n_lefts, np.int32), np.zeros(n_rights, np.int32)
        _count(self._lefts, self._rights, self.count, *degrees)
        return degrees

    def prune(self, degrees: Sides, least_degrees: tuple[int, int]) -> tuple[Flags, Flags]:
        """Drop most rows of nodes with too few. Returns the nodes of each side that stay.

        Where the least degree is 0, a node stays even if it loses all its edges.
        """
        stays = degrees[0] > 0, degrees[1] > 0
        while max(least_degrees) > 1:
            if min(map(_rows_of_enough, degrees, least_degrees)) >= (1 - _WORTHWHILE) * self.count:
                break
            for side in range(2):
                _drop_nodes(degrees[side], least_degrees[side], stays[side])
            if self._times is not None:
                rows = slice(self.count)
                is_kept = stays[0][self._lefts[rows]] & stays[1][self._rights[rows]]
                self._times = self._times[rows][is_kept]
            self.count = _keep_rows(self._lefts, self._rights, self.count, *stays)
            _count(self._lefts, self._rights, self.count, *degrees)
        self._resize(self.count)
        return stays

    def renamed(self, left_names: IntArray, right_names: IntArray) -> Piece:
        """All rows, after `prune`. The pile is spent."""
        look_up(self._lefts, left_names)
        look_up(self._rights, right_names)
        return Piece(self._lefts, self._rights, self._times)

    @property
    def _columns(self) -> list[NDArray[Any]]:
        return [self._lefts, self._rights] + ([] if self._times is None else [self._times])

    def _resize(self, n_rows: int) -> None:
        for column in self._columns:
            column.resize(n_rows, refcheck=False)


@kernel
def _count(
    lefts: IntArray, rights: IntArray, n_rows: int, of_lefts: IntArray, of_rights: IntArray
) -> None:
    n_fetched = n_rows - _AHEAD if len(of_lefts) + len(of_rights) > CACHED_KEYS else 0
    for row in range(n_rows):
        if row < n_fetched:
            prefetch(as_ints(of_lefts), as_ints(lefts)[row + _AHEAD])
            prefetch(as_ints(of_rights), as_ints(rights)[row + _AHEAD])
        as_ints(of_lefts)[as_ints(lefts)[row]] += 1
        as_ints(of_rights)[as_ints(rights)[row]] += 1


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
def _keep_rows(
    lefts: IntArray, rights: IntArray, n_rows: int, is_left: Flags, is_right: Flags
) -> int:
    """Move the rows whose nodes both stay to the front."""
    count = 0
    for row in range(n_rows):
        left, right = as_ints(lefts)[row], as_ints(rights)[row]
        as_ints(lefts)[count], as_ints(rights)[count] = left, right
        count += is_left[np.uint32(left)] & is_right[np.uint32(right)]
    return count
