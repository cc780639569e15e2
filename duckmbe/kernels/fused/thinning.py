"""Keep the excluded rows of a word node few. Here they are plain masks, a word each.

Zeros follow every list of them, up to a whole number of lanes.
"""

from duckmbe.kernels.fused.layout import Search
from duckmbe.native.bits import popcount
from duckmbe.native.jit import rolled
from duckmbe.native.lanes import (
    ALL_LANES,
    LANES,
    compress,
    counting_from,
    inside_any,
    lesser,
    load,
    popcounts,
    repeated,
    store,
    store_zeros,
)
from duckmbe.native.memory import Words

_PLACE = (1 << 32) - 1
# Comparing each excluded row with more of the widest ones costs more than it saves.
_WIDEST_COMPARED = 192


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
