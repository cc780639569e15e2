"""From a kernel's output to pages: sorted, labelled members with ids."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.native.jit import kernel
from duckmbe.search.ids import seal
from duckmbe.search.members import list_side, sum_side
from duckmbe.search.state import RECORD
from duckmbe.search.work import Found

_STAR_EDGES = 1 << 16


class Members(NamedTuple):
    """Result i has the nodes `labels[offsets[i]:offsets[i + 1]]`, in ascending order."""

    offsets: IntArray | WordArray
    labels: WordArray | None  # None if the side was not asked for; the offsets still give sizes

    @property
    def sizes(self) -> IntArray | WordArray:
        return np.diff(self.offsets)


class Groups(NamedTuple):
    ids: WordArray  # the bytes of one UUID a row
    left: Members
    right: Members
    missing_edges: WordArray


def is_listed(lists: str, graph: Graph) -> tuple[bool, bool]:
    """Whether `lists` asks for the members of the searched graph's left and right sides."""
    left, right = lists in ("both", "left"), lists in ("both", "right")
    return (right, left) if graph.is_flipped else (left, right)


def arrange(
    found: Found, graph: Graph, left_table: WordArray, right_table: WordArray, lists: str = "both"
) -> Groups:
    """The tables and `lists` are by the sides of the graph that the searched one came from."""
    turn = slice(None, None, -1 if graph.is_flipped else 1)
    origins, tables = (graph.left_origin, graph.right_origin), (left_table, right_table)[turn]
    sums = found.left_sums
    ids = np.zeros((len(found.sizes), 2), np.int64) if sums is None else sums.copy()
    sides = []
    for side, is_wanted in enumerate(is_listed(lists, graph)):
        # An unlisted side's sizes may sum to more than 32 bits hold.
        offsets = np.empty(len(found.sizes) + 1, np.int64)
        spans = np.empty((len(found.sizes), 2), np.int64)
        _find_spans(found.sizes, side, sums is None, offsets, spans)
        source = spans, found.members, origins[side], tables[side], ids
        if is_wanted:
            sides.append(Members(offsets.astype(np.int32), list_side(*source, int(offsets[-1]))))
        else:
            if side or sums is None:
                sum_side(*source)
            sides.append(Members(offsets, None))
    seal(ids)
    left, right = sides[turn]
    return Groups(ids, left, right, found.sizes[:, 2].astype(np.int64))


def with_sizes(wanted: set[tuple[int, int]], graph: Graph) -> Callable[[Found], Found]:
    """A filter for the results whose left and right sizes are among the given pairs."""
    keys = [
        (right << 32) | left if graph.is_flipped else (left << 32) | right for left, right in wanted
    ]

    def select(found: Found) -> Found:
        lefts, rights = found.sizes[:, 0].astype(np.int64), found.sizes[:, 1]
        return found.where(np.isin((lefts << 32) | rights, keys))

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
def _find_spans(
    sizes: IntArray, side: int, has_lefts: bool, offsets: WordArray, spans: WordArray
) -> None:
    end = total = offsets[0] = 0
    for result in range(len(sizes)):
        middle = end + sizes[result, 0] * has_lefts
        start, end = end, middle + sizes[result, 1]
        spans[result, 0], spans[result, 1] = (middle, end) if side else (start, middle)
        total = offsets[result + 1] = total + sizes[result, side]
