"""The excluded rows of a word node, packed so that one operation tests a mask against several.

A word has as many *fields* as fit, each with the items that one row lacks and a spare bit above
them. A mask is copied into every field and cut down to those items. Adding ones below the spare
bits then carries into each of them, unless that row holds the whole mask.
"""

import numpy as np

from duckmbe.kernels.fused.layout import Search
from duckmbe.native.bits import popcount
from duckmbe.native.jit import inline
from duckmbe.native.lanes import (
    ALL_LANES,
    LANES,
    compress,
    equal_to,
    first_lanes,
    load,
    repeated,
    shifted_down,
    store,
    store_zeros,
    with_bits,
    within,
)
from duckmbe.native.memory import Words, shift

# Fields that lack every item hold no row. A word of them follows every list, in all lanes.
NO_ROWS = -1

# By the number of items: the fields of a word, and their lowest bits.
FIELDS = np.array([min(64 // (n_items + 1), 8) for n_items in range(64)])
_LOWEST = np.array(
    [sum(1 << at * (n_items + 1) for at in range(FIELDS[n_items])) for n_items in range(64)]
)
_FIRST_TESTED = LANES
_UNROLLED = 4


@inline
def pack(rows: Words, count: int, n_items: int, packed: Words) -> int:
    """From plain masks, which zeros follow; perhaps in place. Returns the number of words."""
    word = repeated(0)
    place = field = end = 0
    for at in range(0, count, LANES):
        word = within(word, -(field > 0)) | (load(rows, at) << repeated(field * (n_items + 1)))
        store(packed, place, word ^ repeated(NO_ROWS))
        end = place + LANES
        field = (field + 1) * (field + 1 < FIELDS[n_items])
        place = place if field else end
    store(packed, end, repeated(NO_ROWS))
    return min(count, end)


@inline
def unpack(search: Search, packed: Words, n_words: int, items: int, rows: Words) -> int:
    """As plain masks, the rows that keep enough of the given items."""
    n_items, least, kept = search.n_word_items, search.min_word_items, 0
    for at in range(0, n_words, LANES):
        words = load(packed, at) ^ repeated(NO_ROWS)
        for field in range(FIELDS[n_items]):
            shared = within(shifted_down(words, field * (n_items + 1)), items)
            wide = with_bits(shared, least)
            store(rows, kept, compress(shared, wide))
            kept += popcount(wide)
    store_zeros(rows, kept)
    return kept


@inline
def is_covered(search: Search, mask: int, packed: Words, n_words: int) -> bool:
    """Whether a mask lies inside an excluded row."""
    lowest = _LOWEST[search.n_word_items]
    spare = lowest << search.n_word_items
    carried = repeated(spare)
    for at in range(0, n_words, LANES):
        carried &= within(load(packed, at), mask * lowest) + repeated(spare - lowest)
    return equal_to(carried, spare) != ALL_LANES


@inline
def drop_covered(
    search: Search, masks: Words, groups: Words, count: int, packed: Words, n_words: int
) -> int:
    """Keep the masks that lie inside no excluded row, and their groups.

    Most lie inside one of the first few. So the rest close ranks after each stretch of rows.
    """
    stretch = _FIRST_TESTED
    while (count > 2 * LANES) & (n_words > 2 * stretch):
        count = _drop_by_lanes(search, masks, groups, count, packed, stretch)
        packed, n_words = shift(packed, stretch), n_words - stretch
        stretch *= 2
    if count > 2:
        return _drop_by_lanes(search, masks, groups, count, packed, n_words)
    kept = 0
    for i in range(count):
        masks[kept], groups[kept] = masks[i], groups[i]
        kept += not is_covered(search, masks[kept], packed, n_words)
    return kept


@inline
def _drop_by_lanes(
    search: Search, masks: Words, groups: Words, count: int, packed: Words, n_words: int
) -> int:
    lowest = _LOWEST[search.n_word_items]
    spare = lowest << search.n_word_items
    kept = 0
    for at in range(0, count, LANES):
        lanes = load(masks, at)
        copies, carried = lanes * repeated(lowest), first_lanes(repeated(spare), count - at)
        for first in range(0, n_words, _UNROLLED):
            for word in range(_UNROLLED):
                carried &= within(copies, packed[first + word]) + repeated(spare - lowest)
        new = equal_to(carried, spare)
        store(masks, kept, compress(lanes, new))
        store(groups, kept, compress(load(groups, at), new))
        kept += popcount(new)
    return kept
