"""Word nodes with few candidates, whose results are listed at once and not by branching.

The results are the candidates' intersections. Each candidate in turn is intersected with all those
so far, eight at a time. One is new if no more of the earlier candidates hold it than held its
source. Only then are they tested against the excluded rows, and each becomes a branch.
"""

from duckmbe.kernels.fused.excluded import drop_covered
from duckmbe.kernels.fused.layout import GROUP_SIZE, LEAF, Node, Search
from duckmbe.kernels.fused.reports import choose, report_items
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline
from duckmbe.native.lanes import (
    LANES,
    Lanes,
    blend,
    compress,
    equal_to,
    first_lanes,
    lacking,
    load,
    repeated,
    store,
    where_inside,
    with_bits,
    within,
)
from duckmbe.native.memory import Words, shift
from duckmbe.search.state import push

LEAF_CANDIDATES = 12
LEAF_SPACE = (1 << LEAF_CANDIDATES) + 2 * LANES


@inline
def _rows_holding(lanes: Lanes, masks: Words, groups: Words, count: int) -> Lanes:
    """For each lane, the rows of those of the first candidates that hold it, in the low half."""
    rows = repeated(0)
    for i in range(count):
        rows += where_inside(lanes, masks[i], groups[i])
    return rows


@inline
def open_leaf(
    search: Search,
    child: Node,
    masks: Words,
    groups: Words,
    count: int,
    excluded: Words,
    n_excluded: int,
    n_chosen: int,
) -> None:
    """For three to LEAF_CANDIDATES candidates. They may be equal, and in any order."""
    found, sizes, least = search.leaf_masks, search.leaf_sizes, search.min_word_items
    # A lane for each choice of the first three. The first, of none, is the source of the others.
    shared, rows = repeated(-1), repeated(0)
    for i, chosen in enumerate((0b10101010, 0b11001100, 0b11110000)):
        shared = blend(chosen, within(shared, masks[i]), shared)
        rows = blend(chosen, rows + repeated(groups[i]), rows)
    new = with_bits(shared, least) & equal_to(_rows_holding(shared, masks, groups, 3) ^ rows, 0)
    store(found, 0, compress(shared, new))
    store(sizes, 0, compress(rows, new))
    n_found = popcount(new)
    for i in range(3, count):
        n_sources = n_found
        for at in range(0, n_sources, LANES):
            sources, rows = first_lanes(load(found, at), n_sources - at), load(sizes, at)
            shared, more = within(sources, masks[i]), rows + repeated(groups[i])
            wide, unchanged = with_bits(shared, least), equal_to(shared ^ sources, 0)
            new = wide & ~unchanged & equal_to(_rows_holding(shared, masks, groups, i) ^ rows, 0)
            store(sizes, at, blend(wide & unchanged, more, rows))
            store(found, n_found, compress(shared, new))
            store(sizes, n_found, compress(more, new))
            n_found += popcount(new)
    search.fuel -= (n_found * (count + n_excluded)) >> 4
    width = drop_covered(
        search, shift(found, 1), shift(sizes, 1), n_found - 1, excluded, n_excluded
    )
    child.form = LEAF
    child.masks = masks
    child.groups = groups
    child.n_items = count
    child.n_chosen = n_chosen
    push(search, child, width)


@inline
def take_leaf_branches(search: Search, node: Node) -> None:
    found, sizes = shift(search.leaf_masks, 1), shift(search.leaf_sizes, 1)
    branch = node.cursor
    while True:
        items = found[branch]
        if search.with_members:
            n_chosen = node.n_chosen
            for at in range(0, node.n_items, LANES):
                masks = first_lanes(load(node.masks, at), node.n_items - at)
                holders = equal_to(lacking(masks, items), 0)
                while holders:
                    n_chosen = choose(search, node.groups[at + lowest_bit(holders)], n_chosen)
                    holders &= holders - 1
        report_items(search, items, node.n_chosen + (sizes[branch] & GROUP_SIZE))
        branch += 1
        if (branch >= node.end) | search.called_away:
            break
    search.fuel -= 10 * (branch - node.cursor)
    node.cursor = branch
