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
    at_least,
    blend,
    compress,
    equal_to,
    first_lanes,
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
# A *holding* has a bit for each candidate that holds an intersection, under the sum of their rows.
_HOLDERS = (1 << LEAF_CANDIDATES) - 1


@inline
def _holdings_of(lanes: Lanes, masks: Words, parts: Words, count: int) -> Lanes:
    """Among the first candidates."""
    holdings = repeated(0)
    for i in range(count):
        holdings += where_inside(lanes, masks[i], parts[i])
    return holdings


@inline
def _intersect(search: Search, masks: Words, groups: Words, count: int, n_needed: int) -> int:
    """Fill the leaf's lists, less what cannot get enough rows. The first entry is no result."""
    found, holdings, parts = search.leaf_masks, search.leaf_holdings, search.spare
    least_items, least = search.min_word_items, n_needed << LEAF_CANDIDATES
    for i in range(count):
        parts[i] = ((groups[i] & GROUP_SIZE) << LEAF_CANDIDATES) | (1 << i)
        least -= parts[i] & ~_HOLDERS if i >= 3 else 0
    # A lane for each choice of the first three. That of none is the source of the candidates.
    shared, held = repeated(-1), repeated(0)
    for i, chosen in enumerate((0b10101010, 0b11001100, 0b11110000)):
        shared = blend(chosen, within(shared, masks[i]), shared)
        held = blend(chosen, held + repeated(parts[i]), held)
    new = with_bits(shared, least_items) & equal_to(_holdings_of(shared, masks, parts, 3) ^ held, 0)
    store(found, 0, compress(shared, new))
    store(holdings, 0, compress(held, new))
    n_found = popcount(new)
    for i in range(3, count):
        n_sources = n_found
        least += parts[i] & ~_HOLDERS
        for at in range(0, n_sources, LANES):
            sources, held = first_lanes(load(found, at), n_sources - at), load(holdings, at)
            shared, more = within(sources, masks[i]), held + repeated(parts[i])
            wide, unchanged = with_bits(shared, least_items), equal_to(shared ^ sources, 0)
            new = wide & ~unchanged & equal_to(_holdings_of(shared, masks, parts, i) ^ held, 0)
            new &= at_least(more, least)
            store(holdings, at, blend(wide & unchanged, more, held))
            store(found, n_found, compress(shared, new))
            store(holdings, n_found, compress(more, new))
            n_found += popcount(new)
    return n_found


@inline
def open_leaf(search: Search, child: Node, count: int, excluded: Words, n_words: int) -> None:
    """For three to LEAF_CANDIDATES candidates. They may be equal, and in any order."""
    n_needed = search.min_rows - child.n_chosen
    n_found = _intersect(search, child.masks, child.groups, count, n_needed) - 1
    search.fuel -= 30 + ((n_found * (count + n_words)) >> 3)
    found, holdings = shift(search.leaf_masks, 1), shift(search.leaf_holdings, 1)
    if n_needed > 1:
        n_all, n_found = n_found, 0
        for at in range(0, n_all, LANES):
            held = first_lanes(load(holdings, at), n_all - at)
            enough = at_least(held, n_needed << LEAF_CANDIDATES)
            store(found, n_found, compress(load(found, at), enough))
            store(holdings, n_found, compress(held, enough))
            n_found += popcount(enough)
    width = drop_covered(search, found, holdings, n_found, excluded, n_words)
    if width:
        child.form = LEAF
        push(search, child, width)


@inline
def take_leaf_branches(search: Search, node: Node) -> None:
    """As many as the page has room for."""
    found, holdings = shift(search.leaf_masks, 1), shift(search.leaf_holdings, 1)
    branch = node.cursor
    while True:
        holders, n_chosen = holdings[branch] & _HOLDERS * search.with_members, node.n_chosen
        while holders:
            n_chosen = choose(search, node.groups[lowest_bit(holders)], n_chosen)
            holders &= holders - 1
        report_items(search, found[branch], node.n_chosen + (holdings[branch] >> LEAF_CANDIDATES))
        branch += 1
        if (branch >= node.end) | search.called_away:
            break
    search.fuel -= 5 * (branch - node.cursor)
    node.cursor = branch
