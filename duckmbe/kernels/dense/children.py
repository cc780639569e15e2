"""Build the child of a list node's branch, in either form.

Its live columns are in `search.entries`, each with its number of holders if it is a candidate.
"""

from duckmbe.kernels.dense.layout import HIGH_SUMS, LISTS, TAGS, WEIGHT, Node, Search, plane_of
from duckmbe.kernels.dense.records import end_planes, join, mixed, slot_bits
from duckmbe.native.bits import hash_slot
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, as_ints, shift

# A plane of a table costs about as much as this many entries of each record's list.
_ENTRIES_PER_PLANE = 2
# Each branch of a table has sets of columns, so its memory grows with the square of this.
MOST_PLANES = 64


@inline
def prefers_table(n_records: int, n_columns: int, n_entries: int) -> bool:
    further_planes = (n_columns - 1) >> 6
    return (further_planes < MOST_PLANES) & (
        further_planes * n_records * _ENTRIES_PER_PLANE <= n_entries
    )


@inline
def list_words(n_records: int, n_columns: int, n_entries: int) -> int:
    return (2 - HIGH_SUMS) * n_records + n_entries + 2 * n_columns + 8


@step
def number_columns(search: Search, n_live: int, n_holders: int) -> None:
    """Leave each one's new number, plus one, in its tally: the excluded, then rarest first."""
    entries, first = search.entries, search.twins
    for count in range(n_holders + 1):
        first[count] = 0
    for i in range(n_live):
        first[(entries[i] >> 32) + 1] += 1
    for count in range(n_holders):
        first[count + 1] += first[count]
    for i in range(n_live):
        first[entries[i] >> 32] += 1
        search.tally[entries[i] & WEIGHT] = first[entries[i] >> 32]


@inline
def _copy_weight(search: Search, node: Node, record: int, child: Node, place: int) -> None:
    plane_of(child, TAGS)[place] = plane_of(node, TAGS)[record]
    if search.first_plane == HIGH_SUMS:
        for plane in range(HIGH_SUMS, TAGS):
            plane_of(child, plane)[place] = plane_of(node, plane)[record]


@step
def fill_table(search: Search, node: Node, holders: Ints, n_holders: int, n_live: int) -> None:
    child, tally, columns = shift(node, 1), search.tally, node.record_columns
    planes, stride, n_planes = child.planes, child.stride, child.n_planes
    for at in range(n_planes * stride):
        planes[at] = 0
    for record in range(n_holders):
        _copy_weight(search, node, holders[record], child, record)
        first, stop = node.record_start[holders[record]], node.record_end[holders[record]]
        search.fuel -= 10 + 2 * (stop - first)
        for at in range(first, stop):
            number = tally[columns[at]]
            column = max(number - 1, 0)
            planes[(column >> 6) * stride + record] |= (number != 0) << (column & 63)
    end_planes(child, n_planes, n_holders)
    for plane in range(n_planes):
        child.live[plane] = search.candidates[plane] = 0
    for column in range(n_live):
        add(child.live, column)
        if column >= child.n_excluded:
            add(search.candidates, column)


@step
def fill_lists(
    search: Search, node: Node, holders: Ints, n_holders: int, n_live: int, n_entries: int
) -> None:
    """Records without a candidate are dropped, and twins are merged as in a table."""
    child, tally, seen = shift(node, 1), search.tally, search.seen
    _lay_out_lists(search, child, n_holders, n_live, n_entries)
    columns, end, n_excluded = child.record_columns, child.holder_end, child.n_excluded
    first_told, bits = 0 if search.only_maximal else n_excluded, slot_bits(search, n_holders)
    record = used = 0
    for i in range(n_holders):
        first, stop = node.record_start[holders[i]], node.record_end[holders[i]]
        search.fuel -= 30 + 3 * (stop - first)
        count = used
        for at in range(first, stop):
            columns[count] = tally[node.record_columns[at]] - 1
            count += columns[count] >= 0
        key, lowest, highest = 0, n_live, -1
        for at in range(used, count):
            key += mixed(mixed(columns[at] + 1, 0), 0) * (columns[at] >= first_told)
            lowest, highest = min(lowest, columns[at]), max(highest, columns[at])
        if highest < n_excluded:
            continue
        child.record_start[record], child.record_end[record] = used, count
        child.first_column[record] = lowest
        _copy_weight(search, node, holders[i], child, record)
        slot = hash_slot(key, bits)
        if seen[slot] < record and _merges(search, child, seen[slot], record, first_told):
            continue
        seen[slot] = record
        for at in range(used, count):
            if columns[at] >= n_excluded:
                child.holders[end[columns[at] - n_excluded]] = record
                end[columns[at] - n_excluded] += 1
        record, used = record + 1, count


@inline
def _lay_out_lists(
    search: Search, child: Node, n_records: int, n_live: int, n_entries: int
) -> None:
    child.form = LISTS
    child.stride = n_records
    child.planes = shift(child.space, -HIGH_SUMS * n_records)
    child.column_ids = as_ints(child.planes)
    child.holder_start = shift(child.column_ids, n_live)
    child.holder_end = shift(child.holder_start, n_live)
    child.first_column = shift(child.holder_end, n_live)
    child.record_start = shift(child.first_column, n_records)
    child.record_end = shift(child.record_start, n_records)
    child.record_columns = shift(child.record_end, n_records)
    child.holders = shift(child.record_columns, n_entries + 1)
    n_held = 0
    for i in range(n_live):
        branch = search.tally[search.entries[i] & WEIGHT] - 1 - child.n_excluded
        if branch >= 0:
            child.holder_start[branch] = child.holder_end[branch] = n_held
            n_held += search.entries[i] >> 32


@inline
def _merges(search: Search, node: Node, twin: int, record: int, first_told: int) -> bool:
    """Pour the record into its twin, if they agree on the columns from `first_told` on."""
    columns, is_held, n_differing = node.record_columns, search.is_held, 0
    for at in range(node.record_start[record], node.record_end[record]):
        is_held[columns[at]] = 1
        n_differing += columns[at] >= first_told
    for at in range(node.record_start[twin], node.record_end[twin]):
        n_differing += (columns[at] >= first_told) * (1 - 2 * is_held[columns[at]])
    if n_differing == 0:
        kept = node.record_start[twin] + 0
        for at in range(node.record_start[twin], node.record_end[twin]):
            columns[kept] = columns[at]
            kept += is_held[columns[at]]
        node.record_end[twin] = kept
        tags = plane_of(node, TAGS)
        tags[twin] = join(search, node, tags[twin], tags[record])
        for plane in range(search.first_plane, TAGS):
            plane_of(node, plane)[twin] += plane_of(node, plane)[record]
    for at in range(node.record_start[record], node.record_end[record]):
        is_held[columns[at]] = 0
    return n_differing == 0
