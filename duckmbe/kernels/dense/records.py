"""Select and merge the records of a table."""

from duckmbe.kernels.dense.layout import HIGH_SUMS, LOW_SUMS, TAGS, WEIGHT, Node, Search, plane_of
from duckmbe.native.bits import bit_length, hash_slot, popcount, shift_down
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import (
    LANES,
    at_least,
    blend,
    compress,
    equal_to,
    load,
    popcounts,
    repeated,
    store,
    store_zeros,
    within,
)
from duckmbe.native.memory import Words

_ALL_LANES = (1 << LANES) - 1
_MIXER = 0x2545F4914F6CDD1D


@inline
def holding(keys: Words, at: int, bits: int) -> int:
    """Which of the eight keys from `at` on have any of the bits."""
    return equal_to(within(load(keys, at), bits), 0) ^ _ALL_LANES


@inline
def end_planes(node: Node, n_planes: int, n_records: int) -> None:
    node.n_records = n_records
    for plane in range(n_planes):
        store_zeros(plane_of(node, plane), n_records)


@step
def select(search: Search, source: Node, keys: Words, bits: int, target: Node) -> None:
    """Copy the records whose keys have any of the bits. The target may be the source."""
    n_planes, first, kept = source.n_planes, search.first_plane, 0
    if n_planes == 1:  # by far the commonest
        masks, tags = source.planes, plane_of(source, TAGS)
        kept_masks, kept_tags = target.planes, plane_of(target, TAGS)
        high, low = plane_of(source, HIGH_SUMS), plane_of(source, LOW_SUMS)
        kept_high, kept_low = plane_of(target, HIGH_SUMS), plane_of(target, LOW_SUMS)
        for at in range(0, source.n_records, LANES):
            held = holding(keys, at, bits)
            store(kept_masks, kept, compress(load(masks, at), held))
            store(kept_tags, kept, compress(load(tags, at), held))
            if first == HIGH_SUMS:
                store(kept_high, kept, compress(load(high, at), held))
                store(kept_low, kept, compress(load(low, at), held))
            kept += popcount(held)
    else:
        planes, stride, kept_planes, kept_stride = (
            source.planes,
            source.stride,
            target.planes,
            target.stride,
        )
        for at in range(0, source.n_records, LANES):
            held = holding(keys, at, bits)
            if held:
                for plane in range(first, n_planes):
                    lanes = load(planes, plane * stride + at)
                    store(kept_planes, plane * kept_stride + kept, compress(lanes, held))
                kept += popcount(held)
    search.fuel -= (source.n_records * (n_planes - TAGS)) >> 3
    end_planes(target, n_planes, kept)


@step
def mark_holders(search: Search, node: Node, columns: Words, count: int) -> None:
    """Leave 1 in `search.keys` for each record with at least `count` of the columns, else 0."""
    keys = search.keys
    for at in range(0, node.n_records, LANES):
        held = repeated(0)
        for plane in range(node.n_planes):
            held += popcounts(within(load(plane_of(node, plane), at), columns[plane]))
        store(keys, at, blend(at_least(held, count), repeated(1), repeated(0)))
    search.fuel -= (node.n_records * node.n_planes) >> 3


@inline
def mixed(key: int, word: int) -> int:
    return (key ^ shift_down(key, 32)) * _MIXER + word


@inline
def slot_bits(search: Search, n_records: int) -> int:
    return min(bit_length(n_records) + 2, search.most_slot_bits)


@inline
def _find_twins(search: Search, node: Node, n_planes: int, columns: Words) -> None:
    """Point each record at an earlier one with the same of those columns, or else at itself.

    A slot remembers one record and is never cleared. That misses a few twins, but never branches.
    """
    planes, stride, slots, twins = node.planes, node.stride, search.seen, search.twins
    bits, first = slot_bits(search, node.n_records), columns[0]
    for record in range(node.n_records):
        key = planes[record] & first
        for plane in range(1, n_planes):
            key = mixed(key, planes[plane * stride + record] & columns[plane])
        slot = hash_slot(key, bits)
        twin = min(slots[slot], record)
        differing = (planes[twin] ^ planes[record]) & first
        for plane in range(1, n_planes):
            at = plane * stride
            differing |= (planes[at + twin] ^ planes[at + record]) & columns[plane]
        slots[slot] = twins[record] = twin + (record - twin) * (differing != 0)


@step
def merge(search: Search, node: Node, columns: Words) -> None:
    """Make one record of those that agree on the columns."""
    n_records, twins, tags = node.n_records, search.twins, plane_of(node, TAGS)
    if node.n_planes == 1:
        _find_twins(search, node, 1, columns)
    else:
        _find_twins(search, node, node.n_planes, columns)
    search.fuel -= n_records * (2 + node.n_planes)
    if search.first_plane == HIGH_SUMS:
        high, low = plane_of(node, HIGH_SUMS), plane_of(node, LOW_SUMS)
        for record in range(n_records):
            _pour(high, record, twins[record])
            _pour(low, record, twins[record])
    for plane in range(1, node.n_planes):
        masks = plane_of(node, plane)
        for record in range(n_records):
            masks[twins[record]] &= masks[record]
    masks = node.planes
    if search.with_members and search.lists_records:
        for record in range(n_records):
            if twins[record] != record:
                masks[twins[record]] &= masks[record]
                tags[twins[record]] = join(search, node, tags[twins[record]], tags[record])
                tags[record] = 0
    else:
        for record in range(n_records):
            masks[twins[record]] &= masks[record]
            _pour(tags, record, twins[record])
    store_zeros(tags, n_records)
    select(search, node, tags, WEIGHT, node)


@inline
def _pour(values: Words, record: int, twin: int) -> None:
    value, values[record] = values[record], 0
    values[twin] += value


@inline
def join(search: Search, node: Node, tag: int, other: int) -> int:
    link = node.n_links
    search.links[2 * link] = tag
    search.links[2 * link + 1] = other
    node.n_links = link + 1
    return (link << 32) | ((tag + other) & WEIGHT)
