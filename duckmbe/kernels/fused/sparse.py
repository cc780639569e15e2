"""Keep the root's sweeps in the cache when the graph is far larger than it.

A tally is a word a row, so each entry of a sweep would miss the cache. Two bits a row find the
few rows that matter first. The lists of the next branches are fetched meanwhile.
"""

from duckmbe.kernels.fused.layout import Node, Search
from duckmbe.native.bits import prefetch
from duckmbe.native.bitsets import add, has
from duckmbe.native.jit import step
from duckmbe.native.memory import Ints, Words, shift

# From this many rows on, their tallies no longer fit a second-level cache.
SPARSE_ROWS = 1 << 17


@step
def sift(
    search: Search, root: Node, items: Ints, n_items: int, skipped: Words, start: Ints
) -> Ints:
    """The items' lists without the rows that hold just one of them and prove nothing.

    `skipped` has at least the rows of the skipped hubs. The lists go after `start`.
    """
    row, once, twice = root.cursor - 1, search.met_once, search.met_twice
    item_start, item_rows = root.item_start, root.item_rows
    for i in range(n_items):
        first = item_rows[item_start[items[i]]]
        for at in range(item_start[items[i]], item_start[items[i] + 1]):
            word, bit = item_rows[at] >> 6, 1 << (item_rows[at] & 63)
            twice[word] |= (once[word] | skipped[word] | -(first == row)) & bit
            once[word] |= bit
        add(twice, first)
    add(twice, row)
    kept = shift(start, n_items + 1)
    count = 0
    for i in range(n_items):
        start[i] = count
        for at in range(item_start[items[i]], item_start[items[i] + 1]):
            kept[count] = item_rows[at]
            count += has(twice, item_rows[at])
            once[item_rows[at] >> 6] = 0
    start[n_items] = count
    for at in range(count):
        twice[kept[at] >> 6] = 0
        prefetch(search.tally, kept[at])
        prefetch(root.row_ids, kept[at])
    return kept


@step
def fetch_ahead(root: Node) -> None:
    if root.cursor + 2 < root.width:
        for at in range(root.row_start[root.cursor + 2], root.row_start[root.cursor + 3]):
            prefetch(root.item_start, root.row_items[at])
        for at in range(root.row_start[root.cursor + 1], root.row_start[root.cursor + 2]):
            prefetch(root.item_rows, root.item_start[root.row_items[at]])
