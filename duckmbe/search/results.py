"""From a kernel's output to pages: sorted, labelled members with ids, or counts by size."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.native.bits import popcount
from duckmbe.native.jit import inline, kernel
from duckmbe.native.lanes import INT_LANES, ints_below
from duckmbe.native.memory import Ints, as_ints, as_words, shift
from duckmbe.native.sorting import merge_sort
from duckmbe.search.ids import seal
from duckmbe.search.state import RECORD
from duckmbe.search.work import Found

# Up to here, counting each member's smaller neighbours beats sorting: it never branches.
_RANKED_BY_COUNTING = 96
_TALLIED_IN_PLACE = 64
_STAR_EDGES = 1 << 16
# A node's row in a side's table: its label, then its two hash words.
NODE_WORDS = 3


class Members(NamedTuple):
    """Result i has the nodes `labels[offsets[i]:offsets[i + 1]]`, in ascending order."""

    offsets: IntArray
    labels: WordArray


class Groups(NamedTuple):
    ids: WordArray  # the bytes of one UUID a row
    left: Members
    right: Members
    missing_edges: WordArray


class Tally(NamedTuple):
    left_sizes: WordArray
    right_sizes: WordArray
    counts: WordArray


def arrange(found: Found, graph: Graph, left_table: WordArray, right_table: WordArray) -> Groups:
    """The tables are by the sides and numbers of the graph that the searched one came from."""
    n_results = len(found.sizes)
    ids = np.zeros((n_results, 2), np.int64)
    turn = slice(None, None, -1 if graph.is_flipped else 1)
    origins, tables = (graph.left_origin, graph.right_origin), (left_table, right_table)[turn]
    scratch = np.empty(2 * len(found.members) + INT_LANES, np.int32)
    sides = []
    for side in range(2):
        offsets = np.empty(n_results + 1, np.int32)
        labels = np.empty(int(found.sizes[:, side].sum()), np.int64)
        _arrange_side(*found, side, origins[side], tables[side], scratch, offsets, labels, ids)
        sides.append(Members(offsets, labels))
    seal(ids)
    left, right = sides[turn]
    return Groups(ids, left, right, found.sizes[:, 2].astype(np.int64))


def tally(found: Found, graph: Graph) -> Tally:
    """Counts by pair of sizes. A pair may stand more than once."""
    small = np.zeros((_TALLIED_IN_PLACE, _TALLIED_IN_PLACE), np.int64)
    rows = np.empty((3, len(found.sizes)), np.int64)
    lefts, rights, counts = rows[:, : _tally(found.sizes, small, rows)].copy()
    return Tally(rights, lefts, counts) if graph.is_flipped else Tally(lefts, rights, counts)


def with_sizes(wanted: set[tuple[int, int]], graph: Graph) -> Callable[[Found], Found]:
    """A filter for the results whose left and right sizes are among the given pairs."""
    keys = [
        (right << 32) | left if graph.is_flipped else (left << 32) | right for left, right in wanted
    ]

    def select(found: Found) -> Found:
        lefts, rights = found.sizes[:, 0].astype(np.int64), found.sizes[:, 1]
        is_kept = np.isin((lefts << 32) | rights, keys)
        return Found(found.sizes[is_kept], found.members[np.repeat(is_kept, lefts + rights)])

    return select


def stars(graph: Graph) -> Iterator[Found]:
    """The graph's edges as results: each left node with its neighbours."""
    start, neighbours = graph.left
    cuts = np.searchsorted(start[:-1], np.arange(0, graph.n_edges, _STAR_EDGES))
    for first, stop in itertools.pairwise([*np.unique(cuts), graph.left.n_nodes]):
        sizes = np.zeros((stop - first, RECORD), np.int32)
        sizes[:, 0], sizes[:, 1] = 1, np.diff(start[first : stop + 1])
        rights = neighbours[start[first] : start[stop]]
        yield Found(sizes, np.insert(rights, start[first:stop] - start[first], range(first, stop)))


@kernel
def _tally(sizes: IntArray, small: WordArray, rows: WordArray) -> int:
    """Small pairs are summed. A large one stands by itself, which is cheap beside finding it."""
    count = 0
    for result in range(len(sizes)):
        n_left, n_right = sizes[result, 0], sizes[result, 1]
        is_small = max(n_left, n_right) < _TALLIED_IN_PLACE
        if not is_small or small[n_left, n_right] == 0:
            rows[0, count], rows[1, count], rows[2, count] = n_left, n_right, 1
            count += 1
        if is_small:
            small[n_left, n_right] += 1
    for row in range(count):
        if max(rows[0, row], rows[1, row]) < _TALLIED_IN_PLACE:
            rows[2, row] = small[rows[0, row], rows[1, row]]
    return count


@kernel
def _arrange_side(
    sizes: IntArray,
    members: IntArray,
    side: int,
    origin: IntArray,
    node_table: WordArray,
    scratch: IntArray,
    offsets: IntArray,
    labels: WordArray,
    hash_sums: WordArray,
) -> None:
    # All members are renumbered first: a vector load right after single stores would stall.
    source, nodes, table = as_ints(members), as_ints(scratch), as_words(node_table)
    total = 0
    for result in range(len(sizes)):
        offsets[result] = total
        own = shift(source, side * sizes[result, 0])
        for i in range(sizes[result, side]):
            nodes[total + i] = as_ints(origin)[own[i]]
        total += sizes[result, side]
        source = shift(source, sizes[result, 0] + sizes[result, 1])
    offsets[len(sizes)] = total
    spare = shift(nodes, total)
    for result in range(len(sizes)):
        count = sizes[result, side]
        target = shift(as_words(labels), offsets[result])
        ordered = merge_sort(nodes, spare, count) if count > _RANKED_BY_COUNTING else nodes
        high = 0
        low = 0
        for i in range(count):
            entry = shift(table, NODE_WORDS * ordered[i])
            place = i if count > _RANKED_BY_COUNTING else _count_below(nodes, count, nodes[i])
            target[place] = entry[0]
            high += entry[1]
            low += entry[2]
        hash_sums[result, 0] += high
        hash_sums[result, 1] += low
        nodes = shift(nodes, count)


@inline
def _count_below(nodes: Ints, count: int, node: int) -> int:
    below = 0
    at = 0
    while count - at > INT_LANES:
        below += popcount(ints_below(nodes, at, node))
        at += INT_LANES
    return below + popcount(ints_below(nodes, at, node) & ((1 << (count - at)) - 1))
