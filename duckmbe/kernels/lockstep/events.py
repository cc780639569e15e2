"""Events in order of item and time, less those that no result can hold.

After `in_order`, times are gone: each event knows the first and last events of its item that lie
within the span of it, and those places say all that the search needs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import Adjacency, IntArray, group, identity
from duckmbe.graph.bipartite import Sides
from duckmbe.graph.pieces import Flags, Piece
from duckmbe.native.jit import inline, kernel
from duckmbe.search.tracker import Waiting

_WORTHWHILE = 0.2  # a round that drops less than this share of the events is the last
_STEPS_PER_CALL = 20_000_000


@dataclass(frozen=True)
class Events:
    lefts: IntArray
    items: IntArray
    ticks: NDArray[Any]
    first: IntArray
    last: IntArray
    n_lefts: int
    span: np.uint64 | np.float64

    def __len__(self) -> int:
        return len(self.lefts)

    @cached_property
    def by_left(self) -> Adjacency:
        return group(self.lefts, identity(len(self)), self.n_lefts)

    def where(self, is_kept: Flags) -> "Events":
        return _placed(
            self.lefts[is_kept], self.items[is_kept], self.ticks[is_kept], self.n_lefts, self.span
        )


def in_order(rows: Piece, n_lefts: int, span: np.uint64 | np.float64) -> Events:
    """Without repeats, and the same whatever the order of the rows."""
    assert rows.times is not None
    by_left = group(rows.lefts, identity(len(rows.lefts)), n_lefts).neighbours
    order = by_left.take(np.argsort(rows.times.take(by_left), kind="stable")).astype(np.int32)
    order = group(rows.rights.take(order), order, int(rows.rights.max(initial=0)) + 1).neighbours
    columns = [column.take(order) for column in (rows.lefts, rows.rights, rows.times)]
    is_new = np.ones(len(order), np.bool_)
    is_new[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    lefts, items, ticks = (column[is_new] for column in columns)
    return _placed(lefts, items, ticks, n_lefts, span)


def around(events: Events, required: Sides) -> Events:
    """Those near an event of each required left node, by nodes that met each required item."""
    for item in required[1].tolist():
        events = events.where(np.isin(events.lefts, events.lefts[events.items == item]))
    for left in required[0].tolist():
        own, opened = np.flatnonzero(events.lefts == left), np.zeros(len(events) + 1, np.int32)
        np.add.at(opened, events.first[own], 1)
        np.add.at(opened, events.last[own] + 1, -1)
        events = events.where(np.cumsum(opened[:-1]) > 0)
    return events


def pruned(events: Events, min_left: int, min_right: int) -> Waiting[Events]:
    """Two left nodes are *partners* if they are near each other at `min_right` items.

    An event of a result has `min_left - 1` of its node's partners near it. Yields now and then.
    """
    while min_left > 1:
        before = len(events)
        events = events.where(events.last - events.first >= min_left - 1)
        if min_right > 1:
            is_kept, marks = (
                np.zeros(len(events), np.bool_),
                np.zeros((events.n_lefts, 3), np.int64),
            )
            columns, left = (events.lefts, events.items, events.first, events.last), 0
            while left < events.n_lefts:
                left = _keep_partnered(
                    *columns, *events.by_left, left, min_left, min_right, marks, is_kept
                )
                yield
            events = events.where(is_kept)
        if len(events) >= (1 - _WORTHWHILE) * before:
            break
    return events


def _placed(
    lefts: IntArray,
    items: IntArray,
    ticks: NDArray[Any],
    n_lefts: int,
    span: np.uint64 | np.float64,
) -> Events:
    first, last = np.empty_like(lefts), np.empty_like(lefts)
    # Unsigned, the difference of two ordered integers cannot overflow.
    _find_neighbours(items, ticks.view(span.dtype), span, first, last)
    return Events(lefts, items, ticks, first, last, n_lefts, span)


@kernel
def _find_neighbours(
    items: IntArray, ticks: NDArray[Any], span: Any, first: IntArray, last: IntArray
) -> None:
    start = 0
    for event in range(len(items)):
        while items[start] != items[event] or ticks[event] - ticks[start] > span:
            last[start] = event - 1
            start += 1
        first[event] = start
    for event in range(start, len(items)):
        last[event] = len(items) - 1


# A row of `marks` for each left node: whose turn last met it, at how many items, and at which last.
_TURN, _MEETINGS, _ITEM = range(3)


@inline
def _is_partner(marks: NDArray[np.int64], other: int, left: int, meetings: int) -> bool:
    return (
        (marks[other, _TURN] == left + 1) & (marks[other, _MEETINGS] >= meetings) & (other != left)
    )


@kernel
def _keep_partnered(
    lefts: IntArray,
    items: IntArray,
    first: IntArray,
    last: IntArray,
    start: IntArray,
    own: IntArray,
    left: int,
    min_left: int,
    min_right: int,
    marks: NDArray[np.int64],
    is_kept: Flags,
) -> int:
    """Goes on from that left node for a while, and returns the next one.

    Where one event has most of a node's neighbours, as in a burst, its item is not read: every
    other node is taken to have met it there.
    """
    steps = 0
    while left < len(start) - 1 and steps < _STEPS_PER_CALL:
        total = most = 0
        skipped = -1
        for at in range(start[left], start[left + 1]):
            crowd = last[own[at]] - first[own[at]]
            total += crowd
            if crowd > most:
                most, skipped = crowd, items[own[at]]
        skipped = skipped if most > 64 + 2 * (total - most) else -1
        meetings = min_right - (skipped >= 0)
        n_partners = read = 0
        for at in range(start[left], start[left + 1]):
            item, stop = items[own[at]], last[own[at]] + 1
            for event in range(max(first[own[at]], read), stop * (item != skipped)):
                other = lefts[event]
                if marks[other, _TURN] != left + 1:
                    marks[other, _TURN], marks[other, _MEETINGS], marks[other, _ITEM] = (
                        left + 1,
                        0,
                        -1,
                    )
                if marks[other, _ITEM] != item:
                    marks[other, _ITEM] = item
                    marks[other, _MEETINGS] += 1
                    n_partners += (marks[other, _MEETINGS] == meetings) & (other != left)
            read = stop
        for at in range(start[left], start[left + 1] * (n_partners >= min_left - 1)):
            n_near = min_left * (items[own[at]] == skipped)
            event = first[own[at]]
            while event <= last[own[at]] and n_near < min_left - 1:
                n_near += _is_partner(marks, lefts[event], left, meetings)
                event += 1
            is_kept[own[at]] = n_near >= min_left - 1
        steps += 10 + total - most * (skipped >= 0)
        left += 1
    return left
