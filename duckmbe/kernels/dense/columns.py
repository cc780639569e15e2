"""Weigh a table's columns, and drop those that too few of its records hold."""

from duckmbe.kernels.dense.layout import TAGS, Node, Search, plane_of
from duckmbe.native.bits import extract_bits, lowest_bit, popcount, shift_down
from duckmbe.native.bitsets import pack
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Words, as_ints, shift
from duckmbe.native.weights import HALF_WORD, weigh_bits

_LOW_HALF = (1 << HALF_WORD) - 1


@inline
def weigh(search: Search, node: Node, n_planes: int, columns: Words, support: int) -> None:
    """Leave the columns' supports in `search.supports`, and the rare ones out of both sets."""
    tags, n_records = plane_of(node, TAGS), node.n_records
    for plane in range(n_planes):
        rare = 0
        for half in range(2):
            if (columns[plane] >> HALF_WORD * half) & _LOW_HALF:
                halves = shift(as_ints(plane_of(node, plane)), half)
                supports = shift(search.supports, 64 * plane + HALF_WORD * half)
                common = weigh_bits(halves, tags, n_records, support, search.min_records, supports)
                rare |= (common ^ _LOW_HALF) << HALF_WORD * half
                search.fuel -= n_records >> 1
        node.live[plane] &= ~rare
        search.candidates[plane] &= ~rare


@step
def exclude_unless_whole(search: Search, node: Node) -> None:
    """If one record is support enough, a maximal itemset is a record with nothing excluded.

    So only such records' columns stay candidates.
    """
    barring = search.keys
    for record in range(node.n_records):
        barring[record] = 0
    for plane in range(node.n_planes):
        masks, excluded = plane_of(node, plane), node.live[plane] & ~search.candidates[plane]
        for record in range(node.n_records):
            barring[record] |= masks[record] & excluded
    for plane in range(node.n_planes):
        masks, held = plane_of(node, plane), 0
        for record in range(node.n_records):
            held |= masks[record] * (barring[record] == 0)
        search.candidates[plane] &= held
    search.fuel -= node.n_records * node.n_planes


@step
def pack_columns(search: Search, node: Node) -> None:
    """Renumber the live columns from zero, so that they take fewer planes."""
    live, n_records = node.live, node.n_records

    ids = node.own_ids
    count = 0
    for plane in range(node.n_planes):
        bits = kept = live[plane]
        if not kept:
            continue
        source, target, filled = plane_of(node, plane), plane_of(node, count >> 6), count & 63
        before, overflows = (1 << filled) - 1, filled + popcount(kept) > 64
        for record in range(n_records):
            part = extract_bits(source[record], kept)
            target[record] = (target[record] & before) | (part << filled)
            if overflows:
                target[node.stride + record] = shift_down(part, 64 - filled)
        while bits:
            ids[count] = node.column_ids[64 * plane + lowest_bit(bits)]
            search.supports[count] = search.supports[64 * plane + lowest_bit(bits)]
            count += 1
            bits &= bits - 1
    search.fuel -= n_records * node.n_planes
    pack(search.candidates, live, node.n_planes, search.candidates, 1)
    pack(live, live, node.n_planes, live, 1)
    node.column_ids = ids
    node.n_planes = (count + 63) >> 6
