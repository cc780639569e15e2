"""Edges as they were loaded, in pieces, and the pruning that comes before a graph is built.

Degrees here count repeated edges, so they can only be too high, and dropping by them is exact.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray
from duckmbe.native.jit import kernel
from duckmbe.native.memory import as_ints

Flags = NDArray[np.bool_]

# A round that drops less than this share of the rows is the last. The search's core does the rest.
_WORTHWHILE = 0.1


class Piece(NamedTuple):
    lefts: IntArray
    rights: IntArray
    times: NDArray[Any] | None = None

    def take(self, rows: NDArray[Any]) -> "Piece":
        times = None if self.times is None else self.times.take(rows)
        return Piece(self.lefts.take(rows), self.rights.take(rows), times)


def n_rows(pieces: list[Piece]) -> int:
    return sum(len(piece.lefts) for piece in pieces)


def prune(
    pieces: list[Piece], n_nodes: tuple[int, int], least_degrees: tuple[int, int]
) -> tuple[Flags, Flags]:
    """Drop, in place, most rows of nodes with too few. Returns the nodes of each side that stay.

    Where the least degree is 0, a node stays even if it loses all its edges.
    """
    degrees = _degrees(pieces, n_nodes)
    lefts, rights = (degrees[side] >= max(least_degrees[side], 1) for side in range(2))
    while max(least_degrees) > 1 and not (lefts.all() and rights.all()):
        before = n_rows(pieces)
        for place, piece in enumerate(pieces):
            pieces[place] = _among(piece, lefts, rights)
        if n_rows(pieces) >= (1 - _WORTHWHILE) * before:
            break
        degrees = _degrees(pieces, n_nodes)
        lefts &= degrees[0] >= least_degrees[0]
        rights &= degrees[1] >= least_degrees[1]
    return lefts, rights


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


def _degrees(pieces: list[Piece], n_nodes: tuple[int, int]) -> list[IntArray]:
    degrees = [np.zeros(count, np.int32) for count in n_nodes]
    for piece in pieces:
        _count(piece.lefts, degrees[0])
        _count(piece.rights, degrees[1])
    return degrees


def _among(piece: Piece, lefts: Flags, rights: Flags) -> Piece:
    rows = np.empty(len(piece.lefts), np.int32)
    return piece.take(rows[: _rows_among(piece.lefts, piece.rights, lefts, rights, rows)])


@kernel
def _count(nodes: IntArray, degrees: IntArray) -> None:
    for row in range(len(nodes)):
        as_ints(degrees)[nodes[row]] += 1


@kernel
def _rows_among(
    lefts: IntArray, rights: IntArray, is_left: Flags, is_right: Flags, rows: IntArray
) -> int:
    count = 0
    for row in range(len(lefts)):
        as_ints(rows)[count] = row
        count += is_left[lefts[row]] & is_right[rights[row]]
    return count


@kernel
def _rename(nodes: IntArray, names: IntArray, renamed: IntArray) -> None:
    for row in range(len(nodes)):
        renamed[row] = as_ints(names)[nodes[row]]
