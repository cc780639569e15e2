"""Find the rows that meet a branch of a list node, by tallying the lists of its items.

Most of them share a single item with it, and nearly all of those can be left out. If an earlier
row has the item, the lone item is no new result, and that one row proves it.
"""

from duckmbe.kernels.fused.hubs import mark_rows
from duckmbe.kernels.fused.layout import Node, Search
from duckmbe.kernels.fused.sparse import sift
from duckmbe.native.bits import extract_bits, popcount
from duckmbe.native.bitsets import has
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import (
    LANES,
    Lanes,
    at_least,
    at_most,
    compress,
    counting_from,
    load,
    store,
    store_zeros,
    with_bits,
    within,
)
from duckmbe.native.memory import Ints, as_ints, shift

# Flags a tally whose row matters even with a single item. Adding it twice clears it, but then
# the row has two items.
_KEEP = -(1 << 63)


@inline
def _keep_flag(search: Search) -> int:
    return _KEEP if search.min_items == 1 else 0


@inline
def _worth_keeping(tallies: Lanes, least: int, as_masks: bool) -> int:
    return (
        with_bits(tallies, least) if as_masks else at_least(tallies, least) | at_most(tallies, -1)
    )


@rolled
def sweep_and_scan(search: Search, node: Node, items: Ints, n_items: int, as_masks: bool) -> int:
    """Tally the items' rows, then read all rows' tallies."""
    row, keep = node.n_excluded + node.cursor - 1, _keep_flag(search)
    tally, met_rows, met_values = search.tally, search.met_rows, search.met_values
    item_start, item_rows = node.item_start, node.item_rows
    for i in range(n_items):
        item = items[i]
        first = node.first_row[item]
        unit = (1 << i if as_masks else 1) + (keep if first == row else 0)
        for at in range(item_start[item], item_start[item + 1]):
            tally[item_rows[at]] += unit
        tally[first] |= keep

    least = max(search.min_items, 2)
    n_met = 0
    for at in range(0, node.n_excluded + node.width, LANES):
        tallies = load(tally, at)
        store_zeros(tally, at)
        met = _worth_keeping(tallies, least, as_masks)
        store(met_rows, n_met, compress(counting_from(at), met))
        store(met_values, n_met, compress(within(tallies, ~_KEEP), met))
        n_met += popcount(met)
    return n_met


@rolled
def sweep_and_track(
    search: Search, node: Node, items: Ints, n_items: int, n_skipped: int, as_masks: bool
) -> int:
    """Tally the items' rows but for the skipped hubs, noting each row when it is first met."""
    row, keep = node.n_excluded + node.cursor - 1, _keep_flag(search)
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
        first = item_rows[item_start[item]] if is_sifted else node.first_row[item]
        unit = (1 << i if as_masks else 1) + (keep if first == row else 0)
        for at in range(item_start[item], item_start[item + 1]):
            other = item_rows[at]
            before = tally[other]
            met_rows[n_touched] = other
            n_touched += before == 0
            tally[other] = before + unit
        tally[first] |= keep

    row_hubs, marks = search.row_hubs, search.marks
    for i in range(n_touched):
        other = met_rows[i]
        value = tally[other]
        tally[other] = 0
        if is_marked:
            value += has(marks, other)
        elif hubs:
            held = row_hubs[other]
            value += extract_bits(held, hubs) if as_masks else popcount(held & hubs)
        met_values[i] = value
    met_values[0] &= keep | ~_KEEP
    store_zeros(met_values, n_touched)

    least = max(search.min_items, 2)
    n_met = 0
    for at in range(0, n_touched, LANES):
        tallies = load(met_values, at)
        met = _worth_keeping(tallies, least, as_masks)
        store(met_rows, n_met, compress(load(met_rows, at), met))
        store(met_values, n_met, compress(within(tallies, ~_KEEP), met))
        n_met += popcount(met)
    return n_met
