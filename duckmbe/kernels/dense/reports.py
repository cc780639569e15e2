"""Report a branch. Its records are listed, summed or neither, as the search asks."""

from duckmbe.kernels.dense.layout import HIGH_SUMS, LOW_SUMS, TAGS, WEIGHT, Node, Search, plane_of
from duckmbe.kernels.dense.records import holding
from duckmbe.native.bits import popcount
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import INT_LANES, LANES, compress, load, store
from duckmbe.native.memory import Ints, Words, as_words, shift
from duckmbe.native.weights import sum_where
from duckmbe.search.state import RECORD, next_members, report


@inline
def is_wanted(search: Search, support: int, n_chosen: int) -> bool:
    return (search.min_columns <= n_chosen <= search.max_right) & (support <= search.max_left)


@inline
def _report(search: Search, support: int, n_chosen: int) -> None:
    n_listed = support * search.lists_records
    columns = shift(report(search, n_listed, n_chosen, 0), n_listed)
    search.sizes[RECORD * (search.n_results - 1)] = support
    if search.with_members:
        for at in range(0, n_chosen, INT_LANES):
            store(as_words(columns), at >> 1, load(as_words(search.chosen), at >> 1))


@inline
def report_table(
    search: Search, node: Node, keys: Words, bit: int, support: int, n_chosen: int
) -> None:
    """The result whose records are those of the node whose keys have the bit."""
    if search.first_plane == HIGH_SUMS:
        high = sum_where(plane_of(node, HIGH_SUMS), keys, bit, node.n_records)
        _write_sums(search, high, sum_where(plane_of(node, LOW_SUMS), keys, bit, node.n_records))
    elif search.with_members and search.lists_records:
        _list_records(search, node, keys, bit)
    _report(search, support, n_chosen)


@step
def report_holders(
    search: Search, node: Node, holders: Ints, n_holders: int, support: int, n_chosen: int
) -> None:
    """The result whose records are the given ones of a list node."""
    if search.first_plane == HIGH_SUMS:
        high = low = 0
        for i in range(n_holders):
            high += plane_of(node, HIGH_SUMS)[holders[i]]
            low += plane_of(node, LOW_SUMS)[holders[i]]
        _write_sums(search, high, low)
    elif search.with_members and search.lists_records:
        for i in range(n_holders):
            search.pending[i] = plane_of(node, TAGS)[holders[i]]
        _list_pending(search, n_holders)
    _report(search, support, n_chosen)


@inline
def _write_sums(search: Search, high: int, low: int) -> None:
    search.left_sums[2 * search.n_results] = high
    search.left_sums[2 * search.n_results + 1] = low


@step
def _list_records(search: Search, node: Node, keys: Words, bit: int) -> None:
    tags, count = plane_of(node, TAGS), 0
    for at in range(0, node.n_records, LANES):
        held = holding(keys, at, bit)
        store(search.pending, count, compress(load(tags, at), held))
        count += popcount(held)
    _list_pending(search, count)


@step
def _list_pending(search: Search, count: int) -> None:
    """Write the records behind some tags. Taken in turn, no step waits for the one before it."""
    pending, members = search.pending, next_members(search)
    own_links, root_links, n_root_links = search.links, search.root_links, search.n_root_links
    n_members = at = 0
    while at < count:
        tag = pending[at]
        at += 1
        is_merged = tag & WEIGHT > 1
        members[n_members] = tag >> 32
        n_members += 1 - is_merged
        link = (tag >> 32) * is_merged
        parts = shift(root_links if link < n_root_links else own_links, 2 * link)
        pending[count], pending[count + 1] = parts[0], parts[1]
        count += 2 * is_merged
