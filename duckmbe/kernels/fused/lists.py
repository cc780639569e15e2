"""Search nodes as occurrence lists: one sweep over a branch's items sizes every row in it."""

from duckmbe.kernels.fused.branch import close_branch
from duckmbe.kernels.fused.columns import (
    column_space,
    fill_columns,
    prefers_columns,
)
from duckmbe.kernels.fused.hubs import MAX_HUBS
from duckmbe.kernels.fused.layout import LISTS, WORD_ITEMS, WORD_ROWS, Node, Search
from duckmbe.kernels.fused.matrix import fill_matrix, prefers_matrix
from duckmbe.kernels.fused.sparse import fetch_ahead
from duckmbe.kernels.fused.sweeps import sweep_and_scan, sweep_and_track
from duckmbe.native.bits import prefetch
from duckmbe.native.jit import rolled, step
from duckmbe.native.memory import Ints, as_ints, shift
from duckmbe.search.state import lacks_space, push

# Costs, in entries of a plain sweep: tracking the rows met, and scanning every row.
_TRACKING = 3
_SCANNED_PER_ENTRY = 2
_UNSIGNED = (1 << 32) - 1  # makes an absent row the last


@rolled
def take_list_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    branch = node.cursor
    items = shift(node.row_items, node.row_start[branch])
    n_items = node.row_end[branch] - node.row_start[branch]
    n_skipped = search.n_skipped[branch] if search.depth == 0 else 0
    if search.depth == 0 and search.is_sparse:
        fetch_ahead(node)
    volume = 0
    swept = 0
    for i in range(n_items):
        length = node.item_start[items[i] + 1] - node.item_start[items[i]]
        prefetch(node.item_rows, node.item_start[items[i]])
        prefetch(node.first_row, items[i])
        volume += length
        swept += length if i >= n_skipped else 0
    if lacks_space(search, shift(node, 1), 2 * n_items + 5 * volume + 256 + column_space(volume)):
        return False
    node.cursor += 1
    search.fuel -= 20 + n_items
    if n_items < search.min_items or n_items <= n_skipped:
        return True
    by_scan = volume + (node.n_excluded + node.width) // _SCANNED_PER_ENTRY < _TRACKING * swept
    swept = volume if by_scan else swept
    search.fuel -= 2 * swept
    as_masks = n_items <= WORD_ITEMS and swept <= 2 * WORD_ROWS
    if by_scan:
        n_met = sweep_and_scan(search, node, items, n_items, as_masks)
    else:
        n_met = sweep_and_track(search, node, items, n_items, n_skipped, as_masks)
    width = close_branch(search, node, items, n_items, n_met, as_masks)
    if width:
        _open_lists(search, node, items, n_items, 0 if by_scan else n_skipped, width, volume)
    return True


@step
def _rows_with_hub(search: Search, hub: int, n_rows: int) -> int:
    """Leave in `search.spare` the child's rows that hold a hub, without reading its long list."""
    rows = as_ints(search.spare)
    count = 0
    for at in range(n_rows):
        rows[count] = search.order[at]
        count += (search.row_hubs[search.order[at]] >> hub) & 1
    return count


@rolled
def _open_lists(
    search: Search, node: Node, items: Ints, n_items: int, n_skipped: int, width: int, volume: int
) -> None:
    child = shift(node, 1)
    n_excluded = child.n_excluded
    n_rows = n_excluded + width
    child.item_ids = as_ints(child.space)
    child.row_ids = shift(child.item_ids, n_items)
    child.item_start = shift(child.row_ids, n_rows)
    child.first_row = shift(child.item_start, n_items + 1)
    child.row_start = shift(child.first_row, n_items)
    child.row_end = shift(child.row_start, width)
    child.row_items = shift(child.row_end, width)
    n_entries = 0
    for branch in range(width):
        child.row_start[branch] = n_entries
        child.row_end[branch] = n_entries
        n_entries += search.met_values[branch]
    child.item_rows = item_rows = shift(child.row_items, n_entries)

    order, renamed, holders = search.order, search.tally, search.met_rows
    for row in range(n_rows):
        renamed[order[row]] = row + 1
        child.row_ids[row] = node.row_ids[order[row]]
    row_items, row_end = child.row_items, shift(child.row_end, -n_excluded)
    rows_needed = max(search.min_rows - child.n_chosen, 1)
    n_kept = 0
    sweep_cost = 0
    child.item_start[0] = 0
    for i in range(n_items):
        item = items[i]
        start = end = child.item_start[n_kept] + 0
        rows = shift(node.item_rows, node.item_start[item])
        count = node.item_start[item + 1] - node.item_start[item]
        if i < n_skipped and item < MAX_HUBS:
            rows, count = as_ints(search.spare), _rows_with_hub(search, item, n_rows)
        n_holders = 0
        first = n_rows
        for at in range(count):
            row = renamed[rows[at]] - 1
            item_rows[end] = holders[n_holders] = row
            end += row >= 0
            n_holders += row >= n_excluded
            first = min(first, row & _UNSIGNED)
        if n_holders < rows_needed:
            continue
        for at in range(n_holders):
            place = row_end[holders[at]]
            row_items[place] = n_kept
            row_end[holders[at]] = place + 1
        child.item_ids[n_kept] = node.item_ids[item]
        child.first_row[n_kept] = first
        n_kept += 1
        child.item_start[n_kept] = end
        sweep_cost += n_holders * (end - start)
    for row in range(n_rows):
        renamed[order[row]] = 0

    child.form = LISTS
    child.width = width
    child.n_entries = n_entries
    used = n_items * 3 + n_rows + 2 * width + n_entries + child.item_start[n_kept]
    child.masks = shift(child.space, used // 2 + 2)
    n_narrow = 0
    for branch in range(width):
        n_narrow += search.met_values[branch] * (search.met_values[branch] <= WORD_ITEMS)
    if prefers_columns(n_kept, n_rows, column_space(volume), n_narrow, n_entries):
        fill_columns(child, n_kept)
    elif prefers_matrix(n_kept, n_rows, width, sweep_cost):
        fill_matrix(child, n_kept)
    push(search, child, width)
