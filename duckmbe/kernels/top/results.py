"""Report a result that places, and raise the floor."""

from duckmbe.kernels.top.layout import Node, Search, Side
from duckmbe.native.bits import lowest_bit
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, Words, shift, view
from duckmbe.native.sorting import first_at_least
from duckmbe.search.floor import merit
from duckmbe.search.state import next_members, report


@inline
def neighbours_of(search: Search, node: int) -> tuple[Ints, int]:
    start = search.start[node]
    return shift(search.neighbours, start), search.start[node + 1] - start


@inline
def is_joined(search: Search, node: int, other: int) -> bool:
    others, count = neighbours_of(search, node)
    at = first_at_least(others, count, other)
    return at < count and others[at] == other


@step
def offer(search: Search, node: Node, mask: Words, n_items: int, n_rows: int) -> None:
    """The result is the chosen rows and the mask's items, unless a further row holds those."""
    side, members = view(Side, search.side), next_members(search)
    search.fuel -= 50 + 4 * n_items
    items = shift(members, 0 if side.is_right else n_rows)
    rows = shift(members, n_items if side.is_right else 0)
    count = 0
    for at in range(node.row_words):
        bits = mask[at]
        while bits:
            items[count] = node.item_ids[64 * at + lowest_bit(bits)]
            count += 1
            bits &= bits - 1
    if n_items <= search.unchecked and _has_more_rows(search, items, n_items, n_rows):
        return
    for i in range(n_rows):
        rows[i] = search.chosen[i]
    for i in range(n_rows + n_items):
        members[i] = max(search.origin[members[i]], ~search.origin[members[i]])
    n_left = n_items if side.is_right else n_rows
    report(search, n_left, n_rows + n_items - n_left, 0)
    _raise_floor(search, merit(side.ranking, n_rows, n_items, 0))


@step
def _has_more_rows(search: Search, items: Ints, n_items: int, n_rows: int) -> bool:
    rows, count = neighbours_of(search, items[n_items - 1])
    for at in range(count):
        unseen = n_items - 1
        while unseen and is_joined(search, rows[at], items[unseen - 1]):
            unseen -= 1
        search.fuel -= 20 * (n_items - unseen)
        n_rows -= unseen == 0
        if n_rows < 0:
            return True
    return False


@step
def _raise_floor(search: Search, found: int) -> None:
    """The n-th best of one thread is a floor for all, sooner than the end of its time slice."""
    best = search.best
    if search.n_best < search.n:
        at = search.n_best
        search.n_best += 1
        while at and best[(at - 1) >> 1] > found:
            best[at] = best[(at - 1) >> 1]
            at = (at - 1) >> 1
    elif search.n and found > best[0]:
        at = 0
        while 2 * at + 1 < search.n:
            lower = 2 * at + 1
            lower += lower + 1 < search.n and best[lower + 1] < best[lower]
            if best[lower] >= found:
                break
            best[at], at = best[lower], lower
    else:
        return
    best[at] = found
    if search.n_best == search.n:
        search.floor = max(search.floor, best[0])
        # A race may leave the lower of two floors here. That is still a floor.
        search.shared_floor[0] = max(search.shared_floor[0], search.floor)
