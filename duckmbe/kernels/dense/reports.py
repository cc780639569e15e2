"""Report a branch. Its records are listed, summed or neither, as the search asks."""

from duckmbe.kernels.dense.layout import HIGH_SUMS, LOW_SUMS, TAGS, WEIGHT, Node, Search, plane_of
from duckmbe.kernels.dense.records import holding
from duckmbe.native.bits import lowest_bit
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import Ints, Words, shift
from duckmbe.native.weights import sum_where
from duckmbe.search.state import RECORD, next_members, report


@inline
def is_wanted(search: Search, support: int, n_chosen: int) -> bool:
    return (search.min_columns <= n_chosen <= search.max_right) & (support <= search.max_left)


@inline
def _report(search: Search, support: int, n_chosen: int) -> None:
    n_listed = support if search.first_plane == TAGS else 0
    columns = shift(report(search, n_listed, n_chosen, 0), n_listed)
    search.sizes[RECORD * (search.n_results - 1)] = support
    if search.with_members:
        chosen = search.chosen
        for i in range(n_chosen):
            columns[i] = chosen[i]


@inline
def report_table(
    search: Search, node: Node, keys: Words, bit: int, support: int, n_chosen: int
) -> None:
    """The result whose records are those of the node whose keys have the bit."""
    if search.first_plane == HIGH_SUMS:
        sums = shift(search.left_sums, 2 * search.n_results)
        sums[0] = sum_where(plane_of(node, HIGH_SUMS), keys, bit, node.n_records)
        sums[1] = sum_where(plane_of(node, LOW_SUMS), keys, bit, node.n_records)
    elif search.with_members:
        _list_records(search, node, keys, bit)
    _report(search, support, n_chosen)


@step
def report_holders(search: Search, node: Node, holders: Ints, support: int, n_chosen: int) -> None:
    """The result whose records are the given ones of a list node."""
    if search.first_plane == HIGH_SUMS:
        sums = shift(search.left_sums, 2 * search.n_results)
        sums[0] = sums[1] = 0
        for i in range(support):
            sums[0] += search.hashes[2 * node.record_ids[holders[i]]]
            sums[1] += search.hashes[2 * node.record_ids[holders[i]] + 1]
    elif search.with_members:
        for i in range(support):
            next_members(search)[i] = node.record_ids[holders[i]]
    _report(search, support, n_chosen)


@step
def _list_records(search: Search, node: Node, keys: Words, bit: int) -> None:
    """Split the tags in turn, so that no step waits for the one before it."""
    tags, pending, links = plane_of(node, TAGS), search.pending, search.links
    count = 0
    for at in range(0, node.n_records, LANES):
        held = holding(keys, at, bit)
        while held:
            pending[count] = tags[at + lowest_bit(held)]
            count += 1
            held &= held - 1
    members, n_members, at = next_members(search), 0, 0
    while at < count:
        tag = pending[at]
        at += 1
        is_merged = tag & WEIGHT > 1
        members[n_members] = tag >> 32
        n_members += 1 - is_merged
        link = 2 * (tag >> 32) * is_merged
        pending[count], pending[count + 1] = links[link], links[link + 1]
        count += 2 * is_merged
