"""Search nodes as columns: an item is a bit for each row. Only candidates have lists of items."""

from duckmbe.kernels.fused.branch import (
    may_get_small,
    order_by_width,
)
from duckmbe.kernels.fused.layout import COLUMNS, WORD_ROWS, Node, Search
from duckmbe.kernels.fused.meeting import write_masks
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import add, pack
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import LANES, repeated, store, store_zeros
from duckmbe.native.memory import Ints, aligned, as_ints, shift
from duckmbe.search.state import push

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
def open_columns(
    search: Search, node: Node, items: Ints, n_items: int, first: int, stop: int, width: int
) -> None:
    """Push a column node's child, whose candidates are in those words of `meet`."""
    child, row = shift(node, 1), node.n_excluded + node.cursor - 1
    child.n_excluded = _take_out_earlier(search, row, first)
    child.width = width
    child.item_ids = as_ints(child.space)
    child.first_row = shift(child.item_ids, n_items)
    child.row_start = shift(child.first_row, n_items)
    child.row_end = shift(child.row_start, width)
    child.row_ids = shift(child.row_end, width - child.n_excluded)  # only candidates have them
    child.row_items = shift(child.row_end, 2 * width)
    n_kept = _keep_items(search, node, items, n_items, first, stop)

    starts, order, widths, masks = search.starts, search.order, search.masks, search.excluded
    for at in range(0, width, LANES):
        store_zeros(widths, at)
    for block in range(0, n_kept, 64):
        write_masks(search, node.masks, shift(starts, block), min(n_kept - block, 64), first, stop)
        for i in range(width):
            widths[i] += popcount(masks[i])
    order_by_width(search, width, n_kept)
    if not may_get_small(search, n_kept, width, child.n_chosen):
        return
    child.n_entries = 0
    for branch in range(width):
        child.row_start[branch] = child.row_end[branch] = child.n_entries
        child.row_ids[child.n_excluded + branch] = search.groups[order[branch]] >> 32
        child.n_entries += widths[order[branch]]

    child.masks = shift(child.space, n_items + (3 * width + child.n_entries) // 2 + 1)
    _clear_columns(child, n_kept)
    for i in range(n_kept):  # the excluded rows keep their order
        column = shift(child.masks, i * child.n_words)
        pack(shift(node.masks, starts[i]), search.earlier, (row >> 6) + 1, column, 1)
    for block in range(0, n_kept, 64):
        write_masks(search, node.masks, shift(starts, block), min(n_kept - block, 64), first, stop)
        for branch in range(width):
            _add_items(child, branch, block, masks[order[branch]])
    search.fuel -= n_kept * (11 + (row >> 6)) + 3 * child.n_entries
    push(search, child, width)


@inline
def _take_out_earlier(search: Search, row: int, first: int) -> int:
    """Move the earlier rows from the words of `meet` to `search.earlier`, and count them."""
    met, places, earlier = search.met_values, search.met_rows, search.earlier
    for word in range((row >> 6) + 1):
        earlier[word] = 0
    later, count = met[first] & (-1 << max(row - 64 * places[first], 0)), 0
    for at in range(first + 1):
        bits = met[at] ^ (later if at == first else 0)
        earlier[min(places[at], row >> 6)] |= bits
        count += popcount(bits)
    met[first] = later
    return count


@inline
def _keep_items(
    search: Search, node: Node, items: Ints, n_items: int, first: int, stop: int
) -> int:
    """Give the child, and leave in `search.starts`, those that enough candidates hold."""
    child, row, starts = shift(node, 1), node.n_excluded + node.cursor - 1, search.starts
    n_kept = 0
    for i in range(n_items):
        n_holders = 0
        for at in range(first, stop):
            n_holders += popcount(
                node.masks[starts[i] + search.met_rows[at]] & search.met_values[at]
            )
        starts[n_kept], child.item_ids[n_kept] = starts[i], node.item_ids[items[i]]
        child.first_row[n_kept] = _NO_ROW if node.first_row[items[i]] == row else -1
        n_kept += n_holders >= max(search.min_rows - child.n_chosen, 1)
    store(starts, n_kept, repeated(node.n_items * node.n_words))
    return n_kept


@inline
def _add_items(node: Node, branch: int, block: int, mask: int) -> None:
    """Give a candidate those of the 64 items from `block` on."""
    row, end = node.n_excluded + branch, node.row_end[branch]
    while mask:
        node.row_items[end] = item = block + lowest_bit(mask)
        mask &= mask - 1
        end += 1
        add(shift(node.masks, item * node.n_words), row)
        node.first_row[item] = min(node.first_row[item], row)
    node.row_end[branch] = end
