"""What the branches of list, column and matrix nodes have in common.

Those that use `close_branch` first leave the rows that meet them in `search.met_rows` and
`search.met_values`.
"""

from duckmbe.kernels.fused.excluded import pack
from duckmbe.kernels.fused.layout import MATRIX, Node, Search
from duckmbe.kernels.fused.words import open_words
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline, rolled, step
from duckmbe.native.lanes import (
    LANES,
    at_least,
    compress,
    equal_to,
    first_lanes,
    load,
    store,
    store_zeros,
)
from duckmbe.native.memory import Ints, shift
from duckmbe.search.state import report


@rolled
def close_branch(
    search: Search, node: Node, items: Ints, n_items: int, n_met: int, as_masks: bool
) -> int:
    """Report the branch just taken, and open its child if that is a word node.

    Otherwise leave the child's rows in `search.order`, set its
    `n_excluded` and `n_chosen`, and return its number of candidates. Else return 0.
    """
    child = shift(node, 1)
    row = node.n_excluded + node.cursor - 1
    met_rows, met_values, row_ids = search.met_rows, search.met_values, node.row_ids
    masks, groups, excluded = search.masks, search.groups, search.excluded
    whole = (1 << n_items) - 1 if as_masks else n_items
    search.visited += 1
    n_chosen = node.n_chosen
    n_excluded = 0
    count = 0
    for at in range(0, n_met, LANES):
        rows, values = load(met_rows, at), first_lanes(load(met_values, at), n_met - at)
        later = at_least(rows, row)
        holding_all = equal_to(values, whole)
        if holding_all & ~later:
            return 0
        partial = at_least(values, 1) & ~holding_all
        store(excluded, n_excluded, compress(values if as_masks else rows, partial & ~later))
        n_excluded += popcount(partial & ~later)
        store(masks, count, compress(values, partial & later))
        store(groups, count, compress(rows, partial & later))
        count += popcount(partial & later)
        while holding_all:
            other = met_rows[at + lowest_bit(holding_all)]
            holding_all &= holding_all - 1
            search.chosen[n_chosen] = row_ids[other]
            n_chosen += 1
            skip_if_twin(node, other, row, n_items)
    report_branch(search, node, items, n_items, n_chosen)
    if count == 0 or n_chosen + count < search.min_rows or n_chosen >= search.max_right:
        return 0
    if as_masks:
        for i in range(count):
            groups[i] = (row_ids[groups[i]] << 32) | 1
        store_zeros(excluded, n_excluded)
        lone = lone_items(search, node, items, n_items)
        open_word_root(search, node, items, n_items, lone, count, n_excluded, n_chosen)
        return 0
    child.n_excluded = n_excluded
    child.n_chosen = n_chosen
    order = search.order
    order_by_width(search, count, n_items)
    if not may_get_small(search, n_items, count, n_chosen):
        return 0
    for i in range(count - 1, -1, -1):
        met_values[i], order[n_excluded + i] = masks[order[i]], groups[order[i]]
    for i in range(n_excluded):
        order[i] = excluded[i]
    return count


@inline
def report_branch(search: Search, node: Node, items: Ints, n_items: int, n_chosen: int) -> None:
    if n_chosen >= search.min_rows:
        members = report(search, n_items, n_chosen, 0)
        if search.with_members:
            for i in range(n_items):
                members[i] = node.item_ids[items[i]]
            for i in range(n_chosen):
                members[n_items + i] = search.chosen[i]


@inline
def lone_items(search: Search, node: Node, items: Ints, n_items: int) -> int:
    """Which of the branch's items may be a result by themselves, as no earlier row has them."""
    if node.form == MATRIX:  # it does not know
        return -(search.min_items == 1)
    row, lone = node.n_excluded + node.cursor - 1, 0
    for i in range(n_items if search.min_items == 1 else 0):
        lone |= (node.first_row[items[i]] == row) << i
    return lone


@inline
def open_word_root(
    search: Search,
    node: Node,
    items: Ints,
    n_items: int,
    lone: int,
    count: int,
    n_excluded: int,
    n_chosen: int,
) -> None:
    """From `search.masks`, `search.groups` and `search.excluded`, with a bit for each item."""
    search.word_items, search.n_word_items = search.root_items, n_items
    for i in range(n_items if search.with_members else 0):
        search.word_items[i] = node.item_ids[items[i]]
    search.min_word_items = 1 if lone else max(search.min_items, 2)
    search.n_links = 0
    n_words = pack(search.excluded, n_excluded, n_items, search.excluded)
    open_words(search, shift(node, 1), count, search.excluded, n_words, n_chosen)


@inline
def skip_if_twin(node: Node, other: int, row: int, n_items: int) -> None:
    """A later row with just the same items has nothing new, so empty its list."""
    branch = other - node.n_excluded
    if node.form == MATRIX or other == row:
        return
    if node.row_end[branch] - node.row_start[branch] == n_items:
        node.row_end[branch] = node.row_start[branch]


@step
def order_by_width(search: Search, count: int, n_items: int) -> None:
    """Leave in `search.order` the candidates' places, by their rising widths in `search.masks`."""
    order, buckets, widths = search.order, search.buckets, search.masks
    for width in range(n_items + 2):
        buckets[width] = 0
    for i in range(count):
        buckets[widths[i] + 1] += 1
    for width in range(n_items):
        buckets[width + 1] += buckets[width]
    for i in range(count):
        order[buckets[widths[i]]] = i
        buckets[widths[i]] += 1


@inline
def may_get_small(search: Search, n_items: int, count: int, n_chosen: int) -> bool:
    """Whether the ordered candidates can cut the items down to the most allowed."""
    n_left = n_items + 0
    for i in range(min(count, search.max_right - n_chosen) if n_items > search.max_left else 0):
        n_left -= n_items - search.masks[search.order[i]]
    return n_left <= search.max_left
