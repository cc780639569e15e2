"""The candidates of a word node: merging, sorting and peeling them."""

from duckmbe.kernels.fused.layout import GROUP_SIZE, Search
from duckmbe.native.bits import bit_length, hash_slot, popcount
from duckmbe.native.jit import inline, rolled, step
from duckmbe.native.memory import Ints, Words, as_ints

# Support is counted only this far, which keeps the count cheap and still safe.
_SUPPORT_COUNTED = 24


@inline
def join(search: Search, group: int, other: int) -> int:
    at = search.n_links
    search.links[at] = group
    search.links[at + 1] = other
    search.n_links = at + 2
    return (at << 31) | ((group + other) & GROUP_SIZE)


@step
def list_rows(search: Search, group: int, target: Ints) -> None:
    pending = search.spare
    pending[0] = group
    n_pending = 1
    count = 0
    while n_pending:
        n_pending -= 1
        group = pending[n_pending]
        while group & GROUP_SIZE > 1:
            link = 2 * (group >> 32)
            pending[n_pending] = search.links[link]
            n_pending += 1
            group = search.links[link + 1]
        target[count] = group >> 32
        count += 1


@inline
def _start_buckets(masks: Words, count: int, widest: int, buckets: Ints) -> None:
    """Leave in `buckets[width]` where that width begins when the widest come first."""
    for width in range(widest + 1):
        buckets[width] = 0
    for i in range(count):
        buckets[popcount(masks[i])] += 1
    start = 0
    for width in range(widest, -1, -1):
        size = buckets[width]
        buckets[width] = start
        start += size


@rolled
def arrange(search: Search, count: int, masks: Words, groups: Words) -> int:
    """Merge equal candidates and sort them widest first."""
    source, source_groups, table = search.masks, search.groups, as_ints(search.spare)
    bits = bit_length(count) + 1
    for slot in range(1 << bits):
        table[slot] = -1
    distinct = 0
    union = 0
    for i in range(count):
        mask = source[i]
        union |= mask
        slot = hash_slot(mask, bits)
        while table[slot] >= 0 and source[table[slot]] != mask:
            slot = (slot + 1) & ((1 << bits) - 1)
        twin = table[slot]
        if twin >= 0:
            source_groups[twin] = join(search, source_groups[twin], source_groups[i])
        else:
            table[slot] = distinct
            source[distinct] = mask
            source_groups[distinct] = source_groups[i]
            distinct += 1
    buckets = search.buckets
    _start_buckets(source, distinct, popcount(union), buckets)
    for i in range(distinct):
        width = popcount(source[i])
        masks[buckets[width]] = source[i]
        groups[buckets[width]] = source_groups[i]
        buckets[width] += 1
    return distinct


@rolled
def reduce_to_core(search: Search, count: int, rows_needed: int) -> int:
    """Drop items that too few candidates hold, and candidates left with too few items."""
    masks, groups = search.masks, search.groups
    held_by = search.spare  # held_by[n]: the items that at least n candidates hold
    counted = min(rows_needed, _SUPPORT_COUNTED)
    while True:
        search.fuel -= count * (1 + (counted >> 1))
        held_by[0] = -1
        for n in range(1, counted + 1):
            held_by[n] = 0
        total = 0
        for i in range(count):
            size = groups[i] & GROUP_SIZE
            total += size
            for n in range(min(counted, total), 0, -1):
                held_by[n] |= held_by[max(n - size, 0)] & masks[i]
        if total < rows_needed:
            return 0
        kept = 0
        for i in range(count):
            masks[kept] = masks[i] & held_by[counted]
            groups[kept] = groups[i]
            kept += popcount(masks[kept]) >= search.min_word_items
        if kept == count:
            return kept
        count = kept
