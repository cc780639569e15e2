"""Search nodes as columns: an item is a bit for each row. Only candidates have lists of items."""

from duckmbe.kernels.fused.branch import (
    lone_items,
    may_get_small,
    open_word_root,
    order_by_width,
    report_branch,
)
from duckmbe.kernels.fused.layout import COLUMNS, WORD_ITEMS, WORD_ROWS, Node, Search
from duckmbe.kernels.fused.meeting import HELD_EARLIER, meet, write_masks
from duckmbe.kernels.fused.words import word_space
from duckmbe.native.bits import bit_length, lowest_bit, popcount
from duckmbe.native.bitsets import add, pack
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import LANES, load, repeated, store, store_zeros
from duckmbe.native.memory import Ints, aligned, as_ints, shift
from duckmbe.search.state import lacks_space, push

# More would not stay in the cache, or be too empty to beat the lists.
_MOST_WORDS = 1 << 17
_WORDS_PER_ENTRY = 3
_VECTOR_ROWS = 64 * LANES
_NO_ROW = WORD_ROWS


@inline
def column_space(volume: int) -> int:
    """The most words that a node's columns may take, if its lists came from so many entries."""
    return min(_WORDS_PER_ENTRY * volume, _MOST_WORDS)


@inline
def prefers_columns(n_items: int, n_rows: int, space: int, n_narrow: int, n_entries: int) -> bool:
    """Whether they fit, and enough of the candidates' entries are in branches that can use them."""
    needed = (n_items + 1) * -(-n_rows // _VECTOR_ROWS) * LANES  # the last column is empty
    fits = needed + LANES <= space and n_rows <= WORD_ROWS
    return fits and 2 * n_narrow >= min(n_items, n_entries)


@inline
def _clear_columns(node: Node, n_items: int) -> None:
    node.form, node.n_items, node.masks = COLUMNS, n_items, aligned(node.masks)
    node.n_words = -(-(node.n_excluded + node.width) // _VECTOR_ROWS) * LANES
    for at in range(0, (n_items + 1) * node.n_words, LANES):
        store_zeros(node.masks, at)


@rolled
def fill_columns(node: Node, n_items: int) -> None:
    """Turn a list node into a column node, in the memory at `node.masks`."""
    _clear_columns(node, n_items)
    column, item_start, item_rows = node.masks, node.item_start, node.item_rows
    for item in range(n_items):
        for at in range(item_start[item], item_start[item + 1]):
            add(column, item_rows[at])
        column = shift(column, node.n_words)


@rolled
def take_column_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    branch, starts = node.cursor, search.starts
    items = shift(node.row_items, node.row_start[branch])
    n_items, row = node.row_end[branch] - node.row_start[branch], node.n_excluded + branch
    space = word_space(node.n_excluded + n_items, node.width)
    if n_items > WORD_ITEMS:
        space += (n_items + 1) * node.n_words + (node.n_entries - node.row_start[branch]) // 2
    if lacks_space(search, shift(node, 1), space):
        return False
    node.cursor += 1
    search.fuel -= 20 + ((n_items * node.n_words) >> 2)
    has_lone = False
    for i in range(n_items):
        starts[i] = items[i] * node.n_words
        has_lone |= node.first_row[items[i]] == row
    has_lone &= search.min_items == 1
    # The row that shows a lone item to be old may not be in this node.
    if n_items < (1 if has_lone else max(search.min_items, 2)):
        return True
    store(starts, n_items, repeated(node.n_items * node.n_words))
    search.visited += 1
    n_chosen, n_met = meet(search, node, items, n_items, has_lone)
    if n_chosen == HELD_EARLIER:
        return True
    report_branch(search, node, items, n_items, n_chosen)
    last = n_met - 1
    if last < 0 or 64 * search.met_rows[last] + bit_length(search.met_values[last]) <= row:
        return True
    while last > 0 and search.met_rows[last - 1] >= row >> 6:
        last -= 1
    count = _list_candidates(search, node, last, n_met)
    if n_chosen + count < search.min_rows or n_chosen >= search.max_right:
        return True
    if n_items > WORD_ITEMS:
        _open_columns(search, node, items, n_items, last, n_met, count, n_chosen)
        return True

    excluded = search.excluded
    n_excluded = write_masks(search, node.masks, starts, n_items, 0, n_met) - count
    for at in range(0, count, LANES):
        store(search.masks, at, load(excluded, n_excluded + at))
    lone = lone_items(search, node, items, n_items) if has_lone else 0
    for i in range(n_items if has_lone else 0):  # in place of the rows that show the others old
        excluded[n_excluded] = (1 << i) & ~lone
        n_excluded += 1
    store_zeros(excluded, n_excluded)
    open_word_root(search, node, items, n_items, lone, count, n_excluded, n_chosen)
    return True


@inline
def _list_candidates(search: Search, node: Node, first: int, stop: int) -> int:
    """From those words of `meet`, to `search.groups`. Only members need the rows themselves."""
    met, places, groups = search.met_values, search.met_rows, search.groups
    count = 0
    for at in range(first, stop):
        bits = met[at] & (-1 << max(node.n_excluded + node.cursor - 1 - 64 * places[at], 0))
        while bits and search.with_members:
            groups[count] = (node.row_ids[64 * places[at] + lowest_bit(bits)] << 32) | 1
            count += 1
            bits &= bits - 1
        count += popcount(bits)
    for at in range(0, 0 if search.with_members else count, LANES):
        store(groups, at, repeated(1))
    return count


@rolled
def _open_columns(
    search: Search,
    node: Node,
    items: Ints,
    n_items: int,
    first: int,
    stop: int,
    width: int,
    n_chosen: int,
) -> None:
    """The candidates are in the words of `meet` from `first` to `stop`."""
    child, row = shift(node, 1), node.n_excluded + node.cursor - 1
    met, places, starts = search.met_values, search.met_rows, search.starts
    earlier, n_earlier = search.earlier, (row >> 6) + 1
    for word in range(n_earlier):
        earlier[word] = 0
    later = met[first] & (-1 << max(row - 64 * places[first], 0))
    child.n_excluded = 0
    for at in range(first + 1):
        bits = met[at] ^ (later if at == first else 0)
        earlier[min(places[at], n_earlier - 1)] |= bits
        child.n_excluded += popcount(bits)
    met[first] = later

    child.item_ids = as_ints(child.space)
    child.first_row = shift(child.item_ids, n_items)
    n_kept = 0
    for i in range(n_items):
        n_holders = 0
        for at in range(first, stop):
            n_holders += popcount(node.masks[starts[i] + places[at]] & met[at])
        starts[n_kept], child.item_ids[n_kept] = starts[i], node.item_ids[items[i]]
        child.first_row[n_kept] = _NO_ROW if node.first_row[items[i]] == row else -1
        n_kept += n_holders >= max(search.min_rows - n_chosen, 1)
    store(starts, n_kept, repeated(node.n_items * node.n_words))

    widths, masks = search.masks, search.excluded
    for at in range(0, width, LANES):
        store_zeros(widths, at)
    for item in range(0, n_kept, 64):
        write_masks(search, node.masks, shift(starts, item), min(n_kept - item, 64), first, stop)
        for i in range(width):
            widths[i] += popcount(masks[i])
    order = search.order
    order_by_width(search, width, n_kept)
    if not may_get_small(search, n_kept, width, n_chosen):
        return
    child.n_chosen, child.width = n_chosen, width
    child.row_start = shift(child.first_row, n_items)
    child.row_end = shift(child.row_start, width)
    child.row_ids = shift(child.row_end, width - child.n_excluded)
    child.row_items = shift(child.row_end, 2 * width)
    child.n_entries = 0
    for branch in range(width):
        child.row_start[branch] = child.row_end[branch] = child.n_entries
        child.row_ids[child.n_excluded + branch] = search.groups[order[branch]] >> 32
        child.n_entries += widths[order[branch]]
    child.masks = shift(child.space, n_items + (3 * width + child.n_entries) // 2 + 1)
    _clear_columns(child, n_kept)
    for i in range(n_kept):
        column = shift(child.masks, i * child.n_words)
        pack(shift(node.masks, starts[i]), earlier, n_earlier, column, 1)
    search.fuel -= n_kept * (10 + n_earlier) + 3 * child.n_entries

    for block in range(0, n_kept, 64):
        write_masks(search, node.masks, shift(starts, block), min(n_kept - block, 64), first, stop)
        for branch in range(width):
            pending, end = masks[order[branch]], child.row_end[branch]
            while pending:
                child.row_items[end] = item = block + lowest_bit(pending)
                pending &= pending - 1
                end += 1
                add(shift(child.masks, item * child.n_words), child.n_excluded + branch)
                child.first_row[item] = min(child.first_row[item], child.n_excluded + branch)
            child.row_end[branch] = end
    push(search, child, width)
