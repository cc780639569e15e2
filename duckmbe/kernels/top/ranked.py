"""Both sides as one list of nodes by falling degree, and the results that each side is to find."""

from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray, ascending, positions
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.passes import append
from duckmbe.kernels.top.layout import Side
from duckmbe.native.bits import prefetch
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, kernel
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import Ints, as_ints, as_words, shift
from duckmbe.search.floor import ranking_of

Sizes = tuple[int, int]

# A sweep's step costs about as much as this many words of a matrix.
_WORDS_PER_STEP = 4
# A matrix takes at most this many bits an edge.
_BITS_PER_EDGE = 64
_FETCHED_AHEAD = 8


class Ranked(NamedTuple):
    """Lists ascend, so the heaviest neighbours come first."""

    start: WordArray
    neighbours: IntArray
    origin: IntArray  # a left node's number, or the complement of a right node's


def rank(graph: Graph) -> Ranked:
    n_left = graph.left.n_nodes
    degrees = np.concatenate([graph.left.degrees, graph.right.degrees])
    order = ascending(degrees)[::-1].copy()
    start = np.zeros(len(order) + 2, np.int64)
    np.cumsum(degrees.take(order), out=start[2:])
    neighbours = np.empty(start[-1], np.int32)
    origin = np.where(order < n_left, order, n_left - 1 - order)
    _fill_lists(*graph.left, *graph.right, origin, positions(order, len(order)), start, neighbours)
    return Ranked(start[:-1], neighbours, origin)


def sides_of(graph: Graph, ranked: Ranked, rank_by: str, least: Sizes, most: Sizes) -> list[Side]:
    """The left and the right side. The one with the cheaper sweeps takes more of the results.

    In a tall table the columns thus take them all, and the many records are never rows.
    """
    turns = graph, graph.flipped()
    costs = [max(turned.two_hop_cost(), 1.0) for turned in turns]
    cheap = int(costs[1] < costs[0])
    ratio = int(costs[1 - cheap] / costs[cheap])
    sides = [
        Side(
            is_right=own,
            ranking=ranking_of(rank_by, turned),
            min_rows=least[own],
            max_rows=most[own],
            min_items=least[1 - own],
            max_items=most[1 - own],
            per_row=1 if own == cheap else ratio,
            per_item=ratio if own == cheap else 1,
            margin=own != cheap,
        )
        for own, turned in enumerate(turns)
    ]
    for side, turned, cost in zip(sides, turns, costs, strict=True):
        n_rows, n_items = turned.left.n_nodes, turned.right.n_nodes
        widest = int(turned.left.degrees.max(initial=0))
        is_used = side.per_row + side.margin <= widest * side.per_item
        is_small = n_rows * n_items <= _BITS_PER_EDGE * graph.n_edges
        if is_used and is_small and n_rows**2 * (n_items // 64 + 1) < _WORDS_PER_STEP * cost:
            _add_matrix(side, ranked)
    return sides


def _add_matrix(side: Side, ranked: Ranked) -> None:
    is_row = (ranked.origin < 0) == side.is_right
    side.row_ids = np.flatnonzero(is_row).astype(np.int32)
    side.item_ids = np.flatnonzero(~is_row).astype(np.int32)
    side.n_rows, side.row_words = len(side.row_ids), (len(side.item_ids) + 63) // 64
    side.masks = np.zeros(side.n_rows * side.row_words + LANES, np.int64)
    columns = positions(side.item_ids, len(is_row))
    _fill_matrix(*ranked[:2], side.row_ids, columns, side.row_words, side.masks)


@kernel
def _fill_lists(
    left_start: IntArray,
    of_left: IntArray,
    right_start: IntArray,
    of_right: IntArray,
    origin: IntArray,
    places: IntArray,
    start: WordArray,
    neighbours: IntArray,
) -> None:
    """Node v's list begins at `start[v + 1]`, which is left at its end."""
    ends, n_lefts = shift(as_words(start), 1), len(left_start) - 1
    for node in range(len(origin)):
        coming = origin[min(node + _FETCHED_AHEAD, len(origin) - 1)]
        prefetch(_list_of(coming, left_start, of_left, right_start, of_right)[0], 0)
        others, count = _list_of(origin[node], left_start, of_left, right_start, of_right)
        place_of = shift(as_ints(places), n_lefts if origin[node] >= 0 else 0)
        for at in range(count):
            append(as_ints(neighbours), ends, place_of[others[at]], node)


@inline
def _list_of(
    origin: int, left_start: IntArray, of_left: IntArray, right_start: IntArray, of_right: IntArray
) -> tuple[Ints, int]:
    start = shift(
        as_ints(left_start) if origin >= 0 else as_ints(right_start), max(origin, ~origin)
    )
    others = as_ints(of_left) if origin >= 0 else as_ints(of_right)
    return shift(others, start[0]), start[1] - start[0]


@kernel
def _fill_matrix(
    start: WordArray,
    neighbours: IntArray,
    rows: IntArray,
    columns: IntArray,
    row_words: int,
    masks: WordArray,
) -> None:
    for row in range(len(rows)):
        mask = shift(as_words(masks), row * row_words)
        for at in range(start[rows[row]], start[rows[row] + 1]):
            add(mask, as_ints(columns)[as_ints(neighbours)[at]])
