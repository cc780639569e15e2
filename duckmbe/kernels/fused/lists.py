"""Search nodes as occurrence lists: one sweep over a branch's items sizes every row in it.

Most rows that meet a branch share a single item with it, and nearly all of those can be left
out. If an earlier row has the item, the lone item is no new result, and that one row proves it.
"""

from duckmbe.kernels.fused.branch import close_branch
from duckmbe.kernels.fused.hubs import MAX_HUBS, mark_rows
from duckmbe.kernels.fused.layout import LISTS, WORD_ITEMS, WORD_ROWS, Node, Search
from duckmbe.kernels.fused.matrix import fill_matrix, prefers_matrix
from duckmbe.kernels.fused.sparse import fetch_ahead, sift
from duckmbe.native.bits import extract_bits, popcount
from duckmbe.native.bitsets import has
from duckmbe.native.jit import step
from duckmbe.native.lanes import (
    LANES,
    at_least,
    at_most,
    compress,
    counting_from,
    load,
    popcounts,
    store,
    store_zeros,
    within,
)
from duckmbe.native.memory import Ints, as_ints, shift
from duckmbe.search.state import lacks_space, push

_KEEP = -(1 << 63)  # flags a tally whose row matters even with a single item
# Costs, in entries of a plain sweep: tracking the rows met, and scanning every row.
_TRACKING = 4
_SCANNED_PER_ENTRY = 4


@step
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
        volume += length
        swept += length if i >= n_skipped else 0
    if lacks_space(search, shift(node, 1), 2 * n_items + 4 * volume + 64):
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
        n_met = _sweep_and_scan(search, node, items, n_items, as_masks)
    else:
        n_met = _sweep_and_track(search, node, items, n_items, n_skipped, as_masks)
    width = close_branch(search, node, items, n_items, n_met, as_masks)
    if width:
        _open_lists(search, node, items, n_items, 0 if by_scan else n_skipped, width)
    return True


@step
def _sweep_and_scan(search: Search, node: Node, items: Ints, n_items: int, as_masks: bool) -> int:
    """Tally the items' rows, then read all rows' tallies."""
    row = node.n_excluded + node.cursor - 1
    tally, met_rows, met_values = search.tally, search.met_rows, search.met_values
    item_start, item_rows = node.item_start, node.item_rows
    for i in range(n_items):
        item = items[i]
        unit = 1 << i if as_masks else 1
        first = node.first_row[item]
        flag = _KEEP if first == row else 0
        for at in range(item_start[item], item_start[item + 1]):
            tally[item_rows[at]] = (tally[item_rows[at]] + unit) | flag
        tally[first] |= _KEEP

    min_items = search.min_items
    n_met = 0
    for at in range(0, node.n_excluded + node.width, LANES):
        flagged = load(tally, at)
        store_zeros(tally, at)
        values = within(flagged, ~_KEEP)
        widths = popcounts(values) if as_masks else values
        met = at_least(widths, max(min_items, 2))
        if min_items == 1:
            met |= at_most(flagged, -1)
        store(met_rows, n_met, compress(counting_from(at), met))
        store(met_values, n_met, compress(values, met))
        n_met += popcount(met)
    return n_met


@step
def _sweep_and_track(
    search: Search, node: Node, items: Ints, n_items: int, n_skipped: int, as_masks: bool
) -> int:
    """Tally the items' rows but for the skipped hubs, noting each row when it is first met."""
    row = node.n_excluded + node.cursor - 1
    tally, met_rows, met_values = search.tally, search.met_rows, search.met_values
    item_start, item_rows = node.item_start, node.item_rows
    n_touched = 0
    hubs = 0
    is_marked = n_skipped == 1
    if n_skipped:
        if is_marked:
            mark_rows(search, node, items[0])
        for i in range(0 if is_marked else n_skipped):
            hubs |= 1 << items[i]
        met_rows[0] = search.witness[row]
        tally[met_rows[0]] = _KEEP
        n_touched = 1
    is_sifted = search.depth == 0 and search.is_sparse
    if is_sifted:
        item_start = as_ints(shift(node, 1).space)
        skipped = search.marks if is_marked else search.hub_rows if hubs else search.met_once
        item_rows = sift(
            search, node, shift(items, n_skipped), n_items - n_skipped, skipped, item_start
        )
    for i in range(n_skipped, n_items):
        item = i - n_skipped if is_sifted else items[i] + 0
        unit = 1 << i if as_masks else 1
        first = item_rows[item_start[item]] if is_sifted else node.first_row[item]
        flag = _KEEP if first == row else 0
        for at in range(item_start[item], item_start[item + 1]):
            other = item_rows[at]
            before = tally[other]
            met_rows[n_touched] = other
            n_touched += before == 0
            tally[other] = (before + unit) | flag
        tally[first] |= _KEEP

    min_items, row_hubs = search.min_items, search.row_hubs
    n_met = 0
    for i in range(n_touched):
        other = met_rows[i]
        flagged = tally[other]
        tally[other] = 0
        value = flagged & ~_KEEP
        if is_marked:
            value += has(search.marks, other)
        elif hubs:
            held = row_hubs[other]
            value += extract_bits(held, hubs) if as_masks else popcount(held & hubs)
        width = popcount(value) if as_masks else value
        met_rows[n_met] = other
        met_values[n_met] = value
        n_met += (width >= min_items) & ((width > 1) | (flagged < 0))
    return n_met


@step
def _open_lists(
    search: Search, node: Node, items: Ints, n_items: int, n_skipped: int, width: int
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
    rows_needed = max(search.min_rows - child.n_chosen, 1)
    n_kept = 0
    sweep_cost = 0
    child.item_start[0] = 0
    for i in range(n_items):
        item = items[i]
        start = end = child.item_start[n_kept] + 0
        if i < n_skipped and item < MAX_HUBS:
            for row in range(n_rows):
                item_rows[end] = row
                end += (search.row_hubs[order[row]] >> item) & 1
        else:
            parent_rows = node.item_rows
            for at in range(node.item_start[item], node.item_start[item + 1]):
                row = renamed[parent_rows[at]]
                item_rows[end] = row - 1
                end += row != 0
        n_holders = 0
        first = n_rows
        for at in range(start, end):
            row = item_rows[at]
            first = min(first, row)
            holders[n_holders] = row - n_excluded
            n_holders += row >= n_excluded
        if n_holders < rows_needed:
            continue
        for at in range(n_holders):
            child.row_items[child.row_end[holders[at]]] = n_kept
            child.row_end[holders[at]] += 1
        child.item_ids[n_kept] = node.item_ids[item]
        child.first_row[n_kept] = first
        n_kept += 1
        child.item_start[n_kept] = end
        sweep_cost += n_holders * (end - start)
    for row in range(n_rows):
        renamed[order[row]] = 0

    child.form = LISTS
    child.width = width
    if prefers_matrix(n_kept, n_rows, width, sweep_cost):
        used = n_items * 3 + n_rows + 2 * width + n_entries + child.item_start[n_kept]
        child.masks = shift(child.space, used // 2 + 2)
        fill_matrix(child, n_kept)
    push(search, child, width)
