"""Edges as they were loaded, in pieces, and the pruning that comes before a graph is built.

Degrees here count repeated edges, so they can only be too high, and dropping by them is exact.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray
from duckmbe.graph.bipartite import Sides
from duckmbe.native.bits import prefetch
from duckmbe.native.jit import kernel
from duckmbe.native.memory import as_ints

Flags = NDArray[np.bool_]

# No round is made for less than this share of the rows. The search's own core does the rest.
_WORTHWHILE = 0.1
_AHEAD = 32  # rows


class Piece(NamedTuple):
    lefts: IntArray
    rights: IntArray
    times: NDArray[Any] | None = None

    def take(self, rows: NDArray[Any]) -> "Piece":
        times = None if self.times is None else self.times.take(rows)
        return Piece(self.lefts.take(rows), self.rights.take(rows), times)


def n_rows(pieces: list[Piece]) -> int:
    return sum(len(piece.lefts) for piece in pieces)


def degrees_in(pieces: list[Piece], n_lefts: int, n_rights: int) -> Sides:
    degrees = np.zeros(n_lefts, np.int32), np.zeros(n_rights, np.int32)
    for piece in pieces:
        _count(piece.lefts, piece.rights, *degrees)
    return degrees


def prune(
    pieces: list[Piece], degrees: Sides, least_degrees: tuple[int, int]
) -> tuple[Flags, Flags]:
    """Drop, in place, most rows of nodes with too few. Returns the nodes of each side that stay.

    Where the least degree is 0, a node stays even if it loses all its edges.
    """
    stays = [degree > 0 for degree in degrees]
    while max(least_degrees) > 1:
        kept = min(map(_rows_of_enough, degrees, least_degrees))
        if kept >= (1 - _WORTHWHILE) * n_rows(pieces):
            break
        for side in range(2):
            _drop_nodes(degrees[side], least_degrees[side], stays[side])
        for place, piece in enumerate(pieces):
            pieces[place] = piece = _among(piece, stays[0], stays[1])
            _count(piece.lefts, piece.rights, *degrees)
    return stays[0], stays[1]


def joined(pieces: list[Piece], left_names: IntArray, right_names: IntArray) -> Piece:
    """One piece, with the nodes renamed. Empties the list, to free its memory on the way."""
    lefts, rights = (np.empty(n_rows(pieces), np.int32) for _ in range(2))
    times, end = [piece.times for piece in pieces if piece.times is not None], len(lefts)
    while pieces:
        piece = pieces.pop()
        start = end - len(piece.lefts)
        _rename(piece.lefts, left_names, lefts[start:end])
        _rename(piece.rights, right_names, rights[start:end])
        end = start
    return Piece(lefts, rights, np.concatenate(times) if times else None)


def _among(piece: Piece, is_left: Flags, is_right: Flags) -> Piece:
    rows = np.empty(len(piece.lefts), np.int32)
    count = _keep_rows(piece.lefts, piece.rights, is_left, is_right, rows)
    times = None if piece.times is None else piece.times.take(rows[:count])
    return Piece(piece.lefts[:count].copy(), piece.rights[:count].copy(), times)


@kernel
def _count(lefts: IntArray, rights: IntArray, of_lefts: IntArray, of_rights: IntArray) -> None:
    last = len(lefts) - 1
    for row in range(len(lefts)):
        prefetch(as_ints(of_lefts), lefts[min(row + _AHEAD, last)])
        prefetch(as_ints(of_rights), rights[min(row + _AHEAD, last)])
        as_ints(of_lefts)[lefts[row]] += 1
        as_ints(of_rights)[rights[row]] += 1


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
    lefts: IntArray, rights: IntArray, is_left: Flags, is_right: Flags, rows: IntArray
) -> int:
    """Move the rows whose nodes both stay to the front, and note where they stood."""
    count = 0
    for row in range(len(lefts)):
        left, right = lefts[row], rights[row]
        as_ints(lefts)[count], as_ints(rights)[count], as_ints(rows)[count] = left, right, row
        count += is_left[np.uint32(left)] & is_right[np.uint32(right)]
    return count


@kernel
def _rename(nodes: IntArray, names: IntArray, renamed: IntArray) -> None:
    for row in range(len(nodes)):
        renamed[row] = as_ints(names)[nodes[row]]
