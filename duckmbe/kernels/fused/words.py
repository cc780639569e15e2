"""Search nodes of at most 63 items, where a row is one machine word.

A node's candidates are distinct, inside no excluded row, and taken narrowest first. No earlier
branch can then hold a later one's items, so every branch is a new maximal biclique.
"""

from duckmbe.kernels.fused.excluded import FIELDS, NO_ROWS, drop_covered, is_covered, pack, unpack
from duckmbe.kernels.fused.layout import WORD_ITEMS, WORDS, Node, Search
from duckmbe.kernels.fused.leaves import LEAF_CANDIDATES, open_leaf
from duckmbe.kernels.fused.masks import arrange, reduce_to_core
from duckmbe.kernels.fused.reports import choose, report_items
from duckmbe.kernels.fused.thinning import keep_widest
from duckmbe.native.bits import extract_bits, lowest_bit, popcount
from duckmbe.native.jit import inline, rolled, step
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
from duckmbe.native.memory import Words, as_ints, shift
from duckmbe.search.state import lacks_space, push

# Thinning the excluded rows pays once enough branches will read enough of them.
_THIN_FROM_EXCLUDED = 32


@inline
def word_space(n_excluded: int, n_candidates: int) -> int:
    return n_excluded + 3 * n_candidates + WORD_ITEMS + 4 * LANES


@inline
def _finish_pair(search: Search, count: int, excluded: Words, n_words: int, n_chosen: int) -> None:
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
    if popcount(both) >= search.min_word_items and not is_covered(search, both, excluded, n_words):
        report_items(search, both, choose(search, search.groups[1], n_with_first))
    if both != second:
        report_items(search, second, choose(search, search.groups[1], n_chosen))


@step
def open_words(
    search: Search, child: Node, count: int, excluded: Words, n_words: int, n_chosen: int
) -> None:
    """Push the node of the `count` candidates in `search.masks` and `search.groups`."""
    search.fuel -= (count * (n_words + 16)) >> 4
    if search.min_rows - n_chosen > 1:
        count = reduce_to_core(search, count, search.min_rows - n_chosen)
    kept = drop_covered(search, search.masks, search.groups, count, excluded, n_words)
    if kept <= 2:
        _finish_pair(search, kept, excluded, n_words, n_chosen)
        return
    child.masks, child.groups, child.n_chosen = search.masks, search.groups, n_chosen
    if kept > LEAF_CANDIDATES:
        child.groups, child.masks = child.space, shift(child.space, kept)
        kept = arrange(search, kept, child.masks, child.groups)
    if 3 <= kept <= LEAF_CANDIDATES:
        open_leaf(search, child, kept, excluded, n_words)
    else:
        _open_wide(search, child, kept, excluded, n_words)


@rolled
def _open_wide(search: Search, child: Node, width: int, excluded: Words, n_words: int) -> None:
    masks, rows = child.masks, search.met_rows
    held_once = 0
    held_twice = 0
    held_by_all = -1
    for i in range(width):
        held_by_all &= masks[i]
        held_twice |= held_once & masks[i]
        held_once |= masks[i]
    if popcount(held_by_all) > search.max_left:
        return
    if child.n_chosen + 1 >= search.max_right:  # its branches will open no node
        n_words = 0
    # From here on, only intersections of two or more candidates are tested.
    n_rows = unpack(search, excluded, n_words, held_twice, rows)
    if n_rows >= _THIN_FROM_EXCLUDED:
        n_rows = keep_widest(search, rows, n_rows)
    # The fewer the items, the more rows fit a word.
    child.n_items = n_items = popcount(held_once)
    child.item_ids = item_ids = as_ints(shift(masks, width))
    pending = held_once
    for i in range(n_items if search.with_members else 0):
        item_ids[i] = search.word_items[lowest_bit(pending)]
        pending &= pending - 1
    for i in range(n_rows):
        rows[i] = extract_bits(rows[i], held_once)
    child.packed = packed = shift(masks, width + (n_items + 1) // 2)
    n_words = field = word = 0
    for i in range(width):
        masks[i] = extract_bits(masks[i], held_once)
        word = (word if field else 0) | (masks[i] << field * (n_items + 1))
        n_words += field == 0
        packed[n_words - 1] = word ^ NO_ROWS
        field = (field + 1) * (field + 1 < FIELDS[n_items])
    child.n_words = n_words + pack(rows, n_rows, n_items, shift(packed, n_words))
    child.form = WORDS
    child.n_excluded = n_rows
    child.n_links = search.n_links
    push(search, child, width)


@inline
def take_word_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child = shift(node, 1)
    if lacks_space(search, child, word_space(node.n_excluded, node.width)):
        return False
    masks, groups = node.masks, node.groups
    search.word_items, search.n_word_items = node.item_ids, node.n_items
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
    search.fuel -= 50 + ((n_later + node.n_words) >> 2)
    report_items(search, items, n_chosen)
    if (count > 0) & (n_chosen < search.max_right):
        search.n_links = node.n_links
        # The earlier candidates are excluded too. Their first word also has some that are not.
        first, field = divmod(n_later + 1, FIELDS[node.n_items])
        excluded = shift(node.packed, first)
        word = excluded[0]
        excluded[0] = word | ((1 << field * (node.n_items + 1)) - 1)
        open_words(search, child, count, excluded, node.n_words - first, n_chosen)
        excluded[0] = word
    return True
