"""Find the branches that no column can join, without selecting their records.

Most branches of a long table are such. With each column also kept as a bit for each record, one
instruction tests a pair of columns on hundreds of records. The weights are kept the same way, as
one *slice* for each binary place.
"""

from duckmbe.kernels.dense.layout import TAGS, WEIGHT, Node, Search, plane_of
from duckmbe.kernels.dense.records import holding
from duckmbe.native.bits import bit_length, lowest_bit
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES, load, popcounts, repeated, store, store_zeros
from duckmbe.native.memory import Words, shift
from duckmbe.native.weights import total


@step
def stand_upright(search: Search, node: Node) -> None:
    """Write the slices, and the columns that `can_grow` may be asked about."""
    n_records, tags, places = node.n_records, plane_of(node, TAGS), 0
    words = _words_for(n_records)
    for record in range(n_records):
        places |= tags[record]
    node.n_slices = bit_length(places & WEIGHT)
    store_zeros(tags, n_records)
    for place in range(node.n_slices):
        _write_bits(tags, 1 << place, n_records, shift(node.upright, place * words))
    columns = node.live if search.only_maximal else node.onward
    for plane in range(node.n_planes):
        bits = columns[plane]
        while bits:
            target = _upright(node, 64 * plane + lowest_bit(bits), words)
            _write_bits(plane_of(node, plane), bits & -bits, n_records, target)
            search.fuel -= n_records >> 4
            bits &= bits - 1


@inline
def _words_for(n_records: int) -> int:
    return (n_records >> 6) + LANES


@inline
def _upright(node: Node, column: int, words: int) -> Words:
    return shift(node.upright, (node.n_slices + column) * words)


@step
def _write_bits(keys: Words, bit: int, n_records: int, target: Words) -> None:
    n_whole = n_records >> 6
    for at in range(n_whole):
        word = 0
        for lane in range(0, 64, LANES):
            word |= holding(keys, 64 * at + lane, bit) << lane
        target[at] = word
    word = 0
    for lane in range(0, n_records & 63, LANES):
        word |= holding(keys, 64 * n_whole + lane, bit) << lane
    store_zeros(target, n_whole)
    target[n_whole] = word


@step
def can_grow(search: Search, node: Node, column: int, others: Words) -> bool:
    """Whether the column has enough support together with any one of the others."""
    words, own, least = _words_for(node.n_records), search.keys, search.min_records
    n_words, n_slices = (node.n_records + 63) >> 6, node.n_slices
    for place in range(n_slices):
        for at in range(0, n_words, LANES):
            sliced = load(node.upright, place * words + at)
            store(own, place * words + at, sliced & load(_upright(node, column, words), at))
    for plane in range(node.n_planes):
        bits = others[plane]
        while bits:
            other, sums = _upright(node, 64 * plane + lowest_bit(bits), words), repeated(0)
            for place in range(n_slices - 1, -1, -1):
                sums += sums
                for at in range(0, n_words, LANES):
                    sums += popcounts(load(own, place * words + at) & load(other, at))
            search.fuel -= 3 + ((n_slices * words) >> 4)
            if total(sums) >= least:
                return True
            bits &= bits - 1
    return False
