"""Take a branch of a column node."""

from duckmbe.kernels.fused.branch import (
    lone_items,
    open_word_root,
    report_branch,
)
from duckmbe.kernels.fused.columns import open_columns
from duckmbe.kernels.fused.layout import WORD_ITEMS, Node, Search
from duckmbe.kernels.fused.meeting import HELD_EARLIER, meet, write_masks
from duckmbe.kernels.fused.words import word_space
from duckmbe.native.bits import bit_length, lowest_bit, popcount
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import LANES, load, repeated, store, store_zeros
from duckmbe.native.memory import shift
from duckmbe.search.state import lacks_space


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
    first = n_met - 1  # of the words with later rows
    if first < 0 or 64 * search.met_rows[first] + bit_length(search.met_values[first]) <= row:
        return True
    while first > 0 and search.met_rows[first - 1] >= row >> 6:
        first -= 1
    count = _list_candidates(search, node, first, n_met)
    if n_chosen + count < search.min_rows or n_chosen >= search.max_right:
        return True
    if n_items > WORD_ITEMS:
        shift(node, 1).n_chosen = n_chosen
        open_columns(search, node, items, n_items, first, n_met, count)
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
