"""Search nodes whose records list their columns. One sweep over a branch's records weighs them."""

from duckmbe.kernels.dense.children import (
    fill_lists,
    fill_table,
    list_words,
    number_columns,
    prefers_table,
)
from duckmbe.kernels.dense.layout import TAGS, WEIGHT, Node, Search, lay_out, plane_of, table_words
from duckmbe.kernels.dense.reports import is_wanted, report_holders
from duckmbe.kernels.dense.table import open_filled
from duckmbe.native.bits import prefetch
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift
from duckmbe.search.state import lacks_space, push

_AHEAD = 4  # records that are being fetched while one is read


@step
def take_list_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child, branch, column = shift(node, 1), node.cursor, node.n_excluded + node.cursor
    holders = shift(node.holders, node.holder_start[branch])
    n_holders = node.holder_end[branch] - node.holder_start[branch]
    search.fuel -= 30 + n_holders
    if _is_twin(node, holders, n_holders) or not _may_be_maximal(search, node, holders, n_holders):
        node.cursor += 1
        return True
    tally, met, entries = search.tally, search.met, search.entries
    n_met = _sweep(search, node, holders, n_holders)
    support, n_chosen, is_new = tally[column] >> 32, node.n_chosen, True
    n_live = width = n_entries = 0
    for i in range(n_met):
        other = met[i]
        weight, count, tally[other] = tally[other] >> 32, tally[other] & WEIGHT, 0
        if count == n_holders:
            is_new &= other >= column
            search.chosen[n_chosen] = node.column_ids[other]
            n_chosen += 1
        elif weight >= search.min_records:
            entries[n_live] = ((count * (other > column)) << 32) | other
            n_live += 1
            width += other > column
            n_entries += count
    has_child = is_new and width > 0 and search.min_columns - width <= n_chosen < search.max_right
    is_table, n_planes = prefers_table(n_holders, n_live, n_entries), (n_live + 63) >> 6
    words = (
        table_words(n_holders, n_planes, width)
        if is_table
        else list_words(n_holders, n_live, n_entries)
    )
    if has_child and lacks_space(search, child, words):
        return False
    node.cursor += 1
    search.visited += 1
    if is_new and is_wanted(search, support, n_chosen) and not (search.only_maximal and n_live):
        report_holders(search, node, holders, n_holders, support, n_chosen)
    if not has_child:
        return True

    child.n_chosen, child.n_links, child.n_excluded = n_chosen, node.n_links, n_live - width
    number_columns(search, n_live, n_holders)
    if is_table:
        lay_out(child, n_holders, n_planes, width)
        fill_table(search, node, holders, n_holders, n_live)
    else:
        fill_lists(search, node, holders, n_holders, n_live, n_entries)
    for i in range(n_live):
        other = entries[i] & WEIGHT
        child.column_ids[tally[other] - 1] = node.column_ids[other]
        tally[other] = 0
    if not is_table:
        push(search, child, width - max(search.min_columns - n_chosen - 1, 0))
    else:
        open_filled(search, child, support)
    return True


@inline
def _is_twin(node: Node, holders: Ints, n_holders: int) -> bool:
    """Whether the branch before had the same records. Long records leave runs of such branches."""
    before = max(node.cursor - 1, 0)
    if node.cursor == 0 or node.holder_end[before] - node.holder_start[before] != n_holders:
        return False
    others, at = shift(node.holders, node.holder_start[before]), 0
    while at < n_holders and holders[at] == others[at]:
        at += 1
    return at == n_holders


@inline
def _may_be_maximal(search: Search, node: Node, holders: Ints, n_holders: int) -> bool:
    """If one record is support enough, a maximal itemset is a record with nothing excluded."""
    if not search.only_maximal or search.min_records > 1:
        return True
    at = 0
    while at < n_holders and node.first_column[holders[at]] < node.n_excluded + node.cursor:
        at += 1
    return at < n_holders


@step
def _sweep(search: Search, node: Node, holders: Ints, n_holders: int) -> int:
    """Tally each column's support in the high half of a word, and its holders in the low.

    The columns go to `search.met`, and their number is returned.
    """
    tally, met, start, columns = search.tally, search.met, node.record_start, node.record_columns
    end, tags, n_met, volume = node.record_end, plane_of(node, TAGS), 0, 0
    for i in range(n_holders):
        soon = holders[min(i + 2 * _AHEAD, n_holders - 1)]
        prefetch(start, soon)
        prefetch(tags, soon)
        prefetch(columns, start[holders[min(i + _AHEAD, n_holders - 1)]])
        first, stop, unit = start[holders[i]], end[holders[i]], (tags[holders[i]] << 32) | 1
        volume += stop - first
        for at in range(first, stop):
            other = met[n_met] = columns[at]
            n_met += tally[other] == 0
            tally[other] += unit
    search.fuel -= 10 * n_holders + 2 * volume
    return n_met
