"""The excluded rows of a word node: testing candidates against them, and keeping them few.

Zeros follow every list of them, up to a whole number of lanes.
"""

from duckmbe.kernels.fused.layout import Search
from duckmbe.native.bits import popcount
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import (
    ALL_LANES,
    LANES,
    compress,
    counting_from,
    equal_to,
    first_lanes,
    inside_any,
    lacking,
    lesser,
    load,
    popcounts,
    repeated,
    store,
    store_zeros,
    with_bits,
    within,
)
from duckmbe.native.memory import Words, shift

_PLACE = (1 << 32) - 1
# Comparing each excluded row with more of the widest ones costs more than it saves.
_WIDEST_COMPARED = 64
_FIRST_TESTED = 2 * LANES


@inline
def is_covered(mask: int, excluded: Words, n_excluded: int) -> bool:
    """Whether a mask lies inside an excluded row."""
    holders = 0
    for at in range(0, n_excluded, LANES):
        holders |= equal_to(lacking(load(excluded, at), mask), 0)
    return holders != 0


@inline
def drop_covered(masks: Words, groups: Words, count: int, excluded: Words, n_excluded: int) -> int:
    """Keep the candidates that lie inside no excluded row.

    Most lie inside one of the first few. So the rest close ranks after each stretch of rows.
    """
    stretch = _FIRST_TESTED
    while (count > LANES) & (n_excluded > 2 * stretch):
        count = _drop_by_lanes(masks, groups, count, excluded, stretch)
        excluded, n_excluded = shift(excluded, stretch), n_excluded - stretch
        stretch *= 2
    if count > 2:
        return _drop_by_lanes(masks, groups, count, excluded, n_excluded)
    kept = 0
    for i in range(count):
        masks[kept], groups[kept] = masks[i], groups[i]
        kept += not is_covered(masks[kept], excluded, n_excluded)
    return kept


@inline
def _drop_by_lanes(masks: Words, groups: Words, count: int, excluded: Words, n_excluded: int) -> int:
    kept = 0
    for at in range(0, count, LANES):
        lanes = first_lanes(load(masks, at), count - at)
        covered = equal_to(lanes, 0)
        tested = 0
        while (tested < n_excluded) & (covered != ALL_LANES):
            covered |= inside_any(lanes, excluded, tested)
            tested += LANES
        new = covered ^ ALL_LANES
        store(masks, kept, compress(lanes, new))
        store(groups, kept, compress(load(groups, at), new))
        kept += popcount(new)
    return kept


@inline
def project(source: Words, count: int, items: int, min_items: int, target: Words) -> int:
    """Copy the rows that keep enough of the given items."""
    kept = 0
    for at in range(0, count, LANES):
        shared = within(load(source, at), items)
        wide = with_bits(shared, min_items)
        store(target, kept, compress(shared, wide))
        kept += popcount(wide)
    store_zeros(target, kept)
    return kept


@rolled
def keep_widest(search: Search, excluded: Words, count: int) -> int:
    """Drop most excluded rows that lie inside another. Widest first lets tests end early.

    Each round keeps the widest row of each lane, and drops all that lie inside one of those.
    """
    source, rest, widest = excluded, search.spare, search.met_values
    kept = 0
    while (count > LANES) & (kept < _WIDEST_COMPARED):
        places = counting_from(0)  # in the low halves, under their negated widths
        for at in range(0, count, LANES):
            widths = popcounts(load(source, at))
            places = lesser(places, counting_from(at) - (widths << repeated(32)))
        store(widest, 0, places)
        for lane in range(LANES):
            widest[lane] = source[widest[lane] & _PLACE]
        n_rest = 0
        for at in range(0, count, LANES):
            lanes = load(source, at)
            needed = inside_any(lanes, widest, 0) ^ ALL_LANES
            store(rest, n_rest, compress(lanes, needed))
            n_rest += popcount(needed)
        store_zeros(rest, n_rest)
        store(excluded, kept, load(widest, 0))
        source, count, kept = rest, n_rest, kept + LANES
    for at in range(0, count, LANES):
        store(excluded, kept + at, load(source, at))
    store_zeros(excluded, kept + count)
    return kept + count
