"""Search nodes whose records list their columns. One sweep over a branch's records weighs them."""

from duckmbe.kernels.dense.layout import (
    HIGH_SUMS,
    LISTS,
    LOW_SUMS,
    TAGS,
    WEIGHT,
    Node,
    Search,
    lay_out,
    plane_of,
    table_words,
)
from duckmbe.kernels.dense.records import end_planes
from duckmbe.kernels.dense.reports import is_wanted, report_holders
from duckmbe.kernels.dense.table import open_table, weigh_table
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, as_ints, shift
from duckmbe.search.state import lacks_space, push

# A plane of a table costs about as much as this many entries of each record's list.
_ENTRIES_PER_PLANE = 3


@inline
def prefers_table(n_records: int, n_columns: int, n_entries: int) -> bool:
    return ((n_columns - 1) >> 6) * n_records * _ENTRIES_PER_PLANE <= n_entries


@step
def take_list_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child, column = shift(node, 1), node.n_excluded + node.cursor
    holders = shift(node.holders, node.holder_start[node.cursor])
    support = node.holder_end[node.cursor] - node.holder_start[node.cursor]
    tally, met, entries = search.tally, search.met, search.entries
    n_chosen, n_live, width, n_entries, is_new = node.n_chosen, 0, 0, 0, True
    for i in range(_sweep(search, node, holders, support)):
        other = met[i]
        count, tally[other] = tally[other], 0
        if count == support:
            is_new &= other >= column
            search.chosen[n_chosen] = node.column_ids[other]
            n_chosen += 1
        elif count >= search.min_records:
            entries[n_live] = ((count * (other > column)) << 32) | other
            n_live += 1
            width += other > column
            n_entries += count
    has_child = is_new and width > 0 and search.min_columns - width <= n_chosen < search.max_right
    is_table, n_planes = prefers_table(support, n_live, n_entries), (n_live + 63) >> 6
    words = (
        table_words(support, n_planes, width) if is_table else support + n_entries + 2 * n_live + 8
    )
    if has_child and lacks_space(search, child, words):
        return False
    node.cursor += 1
    search.visited += 1
    if is_new and is_wanted(search, support, n_chosen) and not (search.only_maximal and n_live):
        report_holders(search, node, holders, support, n_chosen)
    if not has_child:
        return True

    child.n_chosen, child.n_links, child.n_excluded = n_chosen, 0, n_live - width
    _number_columns(search, n_live, support)
    if is_table:
        lay_out(child, support, n_planes, width)
        _fill_table(search, node, holders, support, n_live)
    else:
        _fill_lists(search, node, holders, support, n_live, n_entries)
    for i in range(n_live):
        other = entries[i] & WEIGHT
        child.column_ids[tally[other] - 1] = node.column_ids[other]
        tally[other] = 0
    if not is_table:
        push(search, child, width - max(search.min_columns - n_chosen - 1, 0))
    elif weigh_table(search, child, n_planes, support, width):
        open_table(search, child)
    return True


@step
def _sweep(search: Search, node: Node, holders: Ints, support: int) -> int:
    """Tally the holders' columns. They go to `search.met`, and their number is returned."""
    tally, met, start, columns = search.tally, search.met, node.record_start, node.record_columns
    n_met = volume = 0
    for i in range(support):
        first, stop = start[holders[i]], start[holders[i] + 1]
        volume += stop - first
        for at in range(first, stop):
            other = met[n_met] = columns[at]
            n_met += tally[other] == 0
            tally[other] += 1
    search.fuel -= 30 + 10 * support + 2 * volume
    return n_met


@step
def _number_columns(search: Search, n_live: int, support: int) -> None:
    """Leave one more than each live column's new number in its tally: excluded, then rarest first."""
    entries, first = search.entries, search.twins
    for count in range(support + 1):
        first[count] = 0
    for i in range(n_live):
        first[(entries[i] >> 32) + 1] += 1
    for count in range(support):
        first[count + 1] += first[count]
    for i in range(n_live):
        first[entries[i] >> 32] += 1
        search.tally[entries[i] & WEIGHT] = first[entries[i] >> 32]


@step
def _fill_table(search: Search, node: Node, holders: Ints, support: int, n_live: int) -> None:
    child, tally, columns = shift(node, 1), search.tally, node.record_columns
    planes, stride, n_planes = child.planes, child.stride, child.n_planes
    for at in range(n_planes * stride):
        planes[at] = 0
    for record in range(support):
        own = node.record_ids[holders[record]]
        plane_of(child, TAGS)[record] = (own << 32) | 1
        if search.first_plane == HIGH_SUMS:
            plane_of(child, HIGH_SUMS)[record] = search.hashes[2 * own]
            plane_of(child, LOW_SUMS)[record] = search.hashes[2 * own + 1]
        first, stop = node.record_start[holders[record]], node.record_start[holders[record] + 1]
        search.fuel -= 10 + 2 * (stop - first)
        for at in range(first, stop):
            number = tally[columns[at]]
            column = max(number - 1, 0)
            planes[(column >> 6) * stride + record] |= (number != 0) << (column & 63)
    end_planes(child, n_planes, support)
    for plane in range(n_planes):
        child.live[plane] = search.candidates[plane] = 0
    for column in range(n_live):
        add(child.live, column)
        if column >= child.n_excluded:
            add(search.candidates, column)


@step
def _fill_lists(
    search: Search, node: Node, holders: Ints, support: int, n_live: int, n_entries: int
) -> None:
    child, tally, entries = shift(node, 1), search.tally, search.entries
    n_excluded = child.n_excluded
    child.form = LISTS
    child.column_ids = as_ints(child.space)
    child.holder_start = start = shift(child.column_ids, n_live)
    child.holder_end = end = shift(start, n_live)
    child.record_ids = shift(end, n_live)
    child.record_start = shift(child.record_ids, support)
    child.record_columns = columns = shift(child.record_start, support + 1)
    child.holders = shift(columns, n_entries + 1)
    n_held = 0
    for i in range(n_live):
        branch = tally[entries[i] & WEIGHT] - 1 - n_excluded
        if branch >= 0:
            start[branch] = end[branch] = n_held
            n_held += entries[i] >> 32
    count = child.record_start[0] = 0
    for record in range(support):
        child.record_ids[record] = node.record_ids[holders[record]]
        first, stop = node.record_start[holders[record]], node.record_start[holders[record] + 1]
        search.fuel -= 10 + 3 * (stop - first)
        for at in range(first, stop):
            columns[count] = tally[node.record_columns[at]] - 1
            count += columns[count] >= 0
        for at in range(child.record_start[record], count):
            branch = columns[at] - n_excluded
            if branch >= 0:
                child.holders[end[branch]] = record
                end[branch] += 1
        child.record_start[record + 1] = count
