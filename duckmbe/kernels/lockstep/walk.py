"""Take one window of one item, and report or extend the left nodes that it leaves.

A result is reached once, on this path: while some item of it does not cover the nodes in hand, take
the lowest such item, and the first of its windows that holds the result. So a branch is dropped if
a lower item has come to cover its nodes, or if an earlier window of a chosen item holds them.
"""

from duckmbe.kernels.lockstep.layout import Node, Search
from duckmbe.native.jit import inline, kernel, step
from duckmbe.native.memory import Ints, as_ints, shift, view
from duckmbe.native.sorting import merge_sort
from duckmbe.search.state import NEEDS_SPACE, has_branch, lacks_space, push, report, status

_SORTING_COST = 8  # against reading the parent's events


@kernel
def advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        child = shift(node, 1)
        place = node.windows[2 * node.cursor]
        n_chosen = _choose(search, node, place)
        n_own = 0
        for i in range(n_chosen):
            n_own += search.own_start[search.chosen[i] + 1] - search.own_start[search.chosen[i]]
        if lacks_space(search, child, 2 * n_own + 2):
            return NEEDS_SPACE
        n_before = node.windows[2 * node.cursor + 1]
        node.cursor += 1
        search.visited += 1
        if n_chosen:
            child.item = search.items[node.events[place]]
            child.earlier = search.last[node.events[place - 1]] if place else -1
            _gather(search, node, child, n_chosen, n_own)
            _visit(search, frames, child, n_chosen, n_before)
    return status(search)


@step
def _choose(search: Search, node: Node, place: int) -> int:
    """Stamp and list the window's left nodes. None, if they cannot hold a result."""
    search.stamp += 1
    last = search.last[node.events[place]]
    n_chosen = n_required = 0
    while place < node.n_events and node.events[place] <= last:
        left = search.lefts[node.events[place]]
        if search.stamps[left] != search.stamp:
            search.stamps[left] = search.stamp
            search.chosen[n_chosen] = left
            n_chosen += 1
            n_required += search.is_required[left]
        place += 1
    search.fuel -= 30 + 3 * n_chosen
    return n_chosen * ((n_chosen >= search.min_left) & (n_required == search.n_required_lefts))


@step
def _gather(search: Search, node: Node, child: Node, n_chosen: int, n_own: int) -> None:
    events = as_ints(child.space)
    child.windows = shift(events, 2 * n_own + 2)
    count = 0
    if _SORTING_COST * n_own < node.n_events:
        for i in range(n_chosen):
            left = search.chosen[i]
            for at in range(search.own_start[left], search.own_start[left + 1]):
                events[count] = search.own[at]
                count += 1
        events = merge_sort(events, shift(events, n_own + 1), count)
    else:
        for at in range(node.n_events):
            events[count] = node.events[at]
            count += search.stamps[search.lefts[node.events[at]]] == search.stamp
    search.fuel -= 3 * min(_SORTING_COST * n_own, node.n_events)
    child.events, child.n_events = events, count


@step
def _visit(search: Search, frames: Node, child: Node, n_chosen: int, n_before: int) -> None:
    events = child.events
    n_kept = n_windows = n_covering = n_open = start = 0
    n_required = 0  # of the required items, those that cover, up to the first that does not
    while start < child.n_events:
        item = search.items[events[start]]
        # Its events move down over those of the items that were dropped.
        stop = n_kept
        while start < child.n_events and search.items[events[start]] == item:
            events[stop] = events[start]
            start += 1
            stop += 1
        if item == child.item and n_covering != n_before:
            return
        if stop - n_kept < search.min_left:
            continue
        windows = shift(child.windows, 2 * n_windows)
        n_new = _find_windows(search, events, n_kept, stop, n_chosen, n_covering, windows)
        if n_new < 0:
            n_covering += 1
            n_required += (item == n_required) & (item < search.n_required_items)
        elif item > child.item and n_new:
            n_open += 1
            # No branch may pass over a required item.
            n_windows += n_new * (n_required == min(item, search.n_required_items))
        n_kept = stop if n_new else n_kept
    search.fuel -= 8 * child.n_events
    child.n_events = n_kept
    for depth in range(1, search.depth + 2):
        if search.cover_ends[shift(frames, depth).item] <= shift(frames, depth).earlier:
            return
    is_enough = (n_covering >= search.min_right) & (n_required == search.n_required_items)
    if is_enough and _is_maximal(search, events, n_chosen, n_covering):
        members = report(search, n_chosen, n_covering, 0)
        if search.with_members:
            for i in range(n_chosen):
                members[i] = search.chosen[i]
            # An event stands for its item, and tells when the first span began.
            for i in range(n_covering):
                members[n_chosen + i] = search.covering[3 * i + 2]
    if n_windows and search.min_right <= n_covering + n_open and n_covering < search.max_right:
        push(search, child, n_windows)


@step
def _find_windows(
    search: Search,
    events: Ints,
    start: int,
    stop: int,
    n_chosen: int,
    n_covering: int,
    windows: Ints,
) -> int:
    """List one item's widest windows with enough left nodes. -1 if one has them all."""
    n_windows = n_inside = 0
    end = start
    for place in range(start, stop):
        old_end = end
        while end < stop and events[end] <= search.last[events[place]]:
            n_inside += _enter(search, events[end])
            end += 1
            if n_inside == n_chosen:
                search.covering[3 * n_covering] = start
                search.covering[3 * n_covering + 1] = stop
                search.covering[3 * n_covering + 2] = events[place]
                search.cover_ends[search.items[events[place]]] = events[end - 1]
                for at in range(place, end):
                    _leave(search, events[at])
                return -1
        if end > old_end and n_inside >= search.min_left:
            windows[2 * n_windows], windows[2 * n_windows + 1] = place, n_covering
            n_windows += 1
        n_inside -= _leave(search, events[place])
    return n_windows


@step
def _is_maximal(search: Search, events: Ints, n_chosen: int, n_covering: int) -> bool:
    """Whether every other left node lacks, at some covering item, an event that fits a span."""
    for i in range(n_covering):
        search.stamp += 1
        start, stop = search.covering[3 * i], search.covering[3 * i + 1]
        n_fitting = n_inside = read = 0
        end = start
        for place in range(start, stop):
            while end < stop and n_inside < n_chosen:
                n_inside += _enter(search, events[end])
                end += 1
            last = search.last[events[place]]
            if n_inside == n_chosen and events[end - 1] <= last:
                for event in range(max(search.first[events[end - 1]], read), last + 1):
                    left = search.lefts[event]
                    if search.stamps[left] == search.stamp - 1 or (
                        i == 0 and search.stamps[left] != search.stamp
                    ):
                        search.stamps[left] = search.stamp
                        n_fitting += 1
                    search.fuel -= 2
                read = last + 1
            n_inside -= _leave(search, events[place])
        if n_fitting == n_chosen:
            return True
    return False


@inline
def _enter(search: Search, event: int) -> bool:
    """Whether its left node is new to the sliding window."""
    search.counts[search.lefts[event]] += 1
    return search.counts[search.lefts[event]] == 1


@inline
def _leave(search: Search, event: int) -> bool:
    search.counts[search.lefts[event]] -= 1
    return search.counts[search.lefts[event]] == 0
