"""Results of word nodes: from a mask and groups of rows to members."""

from duckmbe.kernels.fused.layout import GROUP_SIZE, Search
from duckmbe.kernels.fused.masks import list_rows
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline
from duckmbe.native.lanes import LANES, load, store
from duckmbe.native.memory import as_words, shift
from duckmbe.search.state import report


@inline
def choose(search: Search, group: int, n_chosen: int) -> int:
    size = group & GROUP_SIZE
    search.chosen[n_chosen] = group >> 32
    if search.with_members and size > 1:
        list_rows(search, group, shift(search.chosen, n_chosen))
    return n_chosen + size


@inline
def report_items(search: Search, items: int, n_chosen: int) -> None:
    search.visited += 1
    if n_chosen < search.min_rows:
        return
    members = report(search, popcount(items), n_chosen, 0)
    if search.with_members:
        word_items, chosen = search.word_items, search.chosen
        while items:
            members[0] = word_items[lowest_bit(items)]
            members = shift(members, 1)
            items &= items - 1
        for at in range(0, n_chosen, 2 * LANES):
            store(as_words(members), at >> 1, load(as_words(chosen), at >> 1))
