"""Search nodes of at most 63 items, where a row is one machine word.

A node's candidates are distinct, inside no excluded row, and taken narrowest first. No earlier
branch can then hold a later one's items, so every branch is a new maximal biclique.
"""

from duckmbe.kernels.fused.excluded import drop_covered, is_covered, keep_widest, project
from duckmbe.kernels.fused.layout import WORDS, Node, Search
from duckmbe.kernels.fused.leaves import LEAF_CANDIDATES, open_leaf
from duckmbe.kernels.fused.masks import arrange, reduce_to_core
from duckmbe.kernels.fused.reports import choose, report_items
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import (
    LANES,
    compress,
    equal_to,
    first_lanes,
    load,
    store,
    with_bits,
    within,
)
from duckmbe.native.memory import Words, shift
from duckmbe.search.state import lacks_space, push

# Thinning the excluded rows pays once enough branches will read enough of them.
_THIN_FROM_CANDIDATES = 6
_THIN_FROM_EXCLUDED = 32


@inline
def word_space(n_excluded: int, n_candidates: int) -> int:
    return n_excluded + 2 * n_candidates + 4 * LANES


@inline
def _finish_pair(
    search: Search, count: int, excluded: Words, n_excluded: int, n_chosen: int
) -> None:
    """Up to two candidates need no node: their results are each one's items, and those of both."""
    if count == 0:
        return
    first, n_with_first = search.masks[0], choose(search, search.groups[0], n_chosen)
    if count == 1:
        report_items(search, first, n_with_first)
        return
    second = search.masks[1]
    both = first & second
    if both != first:
        report_items(search, first, n_with_first)
    if popcount(both) >= search.min_word_items and not is_covered(both, excluded, n_excluded):
        report_items(search, both, choose(search, search.groups[1], n_with_first))
    if both != second:
        report_items(search, second, choose(search, search.groups[1], n_chosen))


@step
def open_words(
    search: Search, child: Node, count: int, excluded: Words, n_excluded: int, n_chosen: int
) -> None:
    """Push the node of the `count` candidates in `search.masks` and `search.groups`."""
    search.fuel -= (count * n_excluded) >> 5
    if search.min_rows - n_chosen > 1:
        count = reduce_to_core(search, count, search.min_rows - n_chosen)
    kept = drop_covered(search.masks, search.groups, count, excluded, n_excluded)
    if kept <= 2:
        _finish_pair(search, kept, excluded, n_excluded, n_chosen)
        return
    masks, groups, width = search.masks, search.groups, kept
    if kept > LEAF_CANDIDATES:
        groups = child.space
        masks = shift(groups, kept)
        width = arrange(search, kept, masks, groups)
    if 3 <= width <= LEAF_CANDIDATES:
        open_leaf(search, child, masks, groups, width, excluded, n_excluded, n_chosen)
        return

    # From here on, only intersections of two or more candidates are tested.
    held_once = 0
    held_twice = 0
    held_by_all = -1
    for i in range(width):
        held_by_all &= masks[i]
        held_twice |= held_once & masks[i]
        held_once |= masks[i]
    if popcount(held_by_all) > search.max_left:
        return
    below = shift(masks, width)
    if n_chosen + 1 >= search.max_right:  # its branches will open no node
        n_excluded = 0
    n_below = project(excluded, n_excluded, held_twice, search.min_word_items, below)
    if width >= _THIN_FROM_CANDIDATES and n_below >= _THIN_FROM_EXCLUDED:
        n_below = keep_widest(search, below, n_below)
    child.form = WORDS
    child.masks = masks
    child.groups = groups
    child.n_excluded = n_below
    child.n_chosen = n_chosen
    child.n_links = search.n_links
    push(search, child, width)


@inline
def take_word_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child = shift(node, 1)
    if lacks_space(search, child, word_space(node.n_excluded, node.width)):
        return False
    masks, groups = node.masks, node.groups
    n_earlier = node.n_excluded + node.cursor
    node.cursor += 1
    n_later = node.width - node.cursor
    items = masks[n_later]
    n_chosen = choose(search, groups[n_later], node.n_chosen)
    count = 0
    for at in range(0, n_later, LANES):
        shared = first_lanes(within(load(masks, at), items), n_later - at)
        whole = equal_to(shared, items)
        partial = with_bits(shared, search.min_word_items) & ~whole
        store(search.masks, count, compress(shared, partial))
        store(search.groups, count, compress(load(groups, at), partial))
        count += popcount(partial)
        while whole:
            n_chosen = choose(search, groups[at + lowest_bit(whole)], n_chosen)
            whole &= whole - 1
    search.fuel -= 50 + ((n_later + n_earlier) >> 2)
    report_items(search, items, n_chosen)
    if (count > 0) & (n_chosen < search.max_right):
        search.n_links = node.n_links
        open_words(search, child, count, shift(masks, n_later + 1), n_earlier, n_chosen)
    return True
