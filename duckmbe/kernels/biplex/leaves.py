"""A settled node with few candidates tries all choices of them at once, in place of branching.

A *truth table* has a bit for each choice, and fills the lanes. Every condition on a result limits
how many of some candidates are chosen, so it is one look-up in `choices_with_at_most`.
"""

import functools

import numpy as np

from duckmbe.graph.adjacency import WordArray
from duckmbe.kernels.biplex.layout import (
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    FULL,
    OPEN,
    Node,
    Search,
    set_of,
)
from duckmbe.native.bits import extract_bits, lowest_bit, popcount
from duckmbe.native.jit import inline, rolled
from duckmbe.native.lanes import ALL_LANES, LANES, Lanes, equal_to, load, store
from duckmbe.native.memory import as_ints, shift

_MOST_CANDIDATES = 9  # their choices fill the lanes
LEAF_CANDIDATES = _MOST_CANDIDATES
_CHOICES = 1 << _MOST_CANDIDATES
ROOM_WORDS = 2 * 64 * LANES


@functools.cache
def choices_with_at_most() -> WordArray:
    """A truth table for each number from -1 up, and each set of candidates to count among."""
    sets = np.arange(_CHOICES)
    sizes = np.array([int(chosen).bit_count() for chosen in sets], np.int8)
    holds = sizes[sets[:, None] & sets] <= np.arange(-1, _MOST_CANDIDATES + 1)[:, None, None]
    return np.packbits(holds, bitorder="little").view(np.int64)


@inline
def _at_most(search: Search, most: int, among: int) -> Lanes:
    row = min(max(most, -1), _MOST_CANDIDATES) + 1
    return load(search.at_most, LANES * (_CHOICES * row + among))


@rolled
def list_results(search: Search, node: Node) -> int:
    """For a matrix of one word a side. Each branch is a result, as a choice of the candidates."""
    chosen, candidates = set_of(node, CHOSEN, 2), set_of(node, CANDIDATES, 2)
    n_lefts, n_rights = popcount(candidates[0]), popcount(candidates[1])
    lefts, both = (1 << n_lefts) - 1, (1 << n_lefts + n_rights) - 1
    results = _at_most(search, 0, (_CHOICES - 1) ^ both)
    results &= ~_at_most(search, search.min_left - popcount(chosen[0]) - 1, lefts)
    results &= ~_at_most(search, search.min_right - popcount(chosen[1]) - 1, both ^ lefts)

    # No member may have too many misses. Note where each leaves room for one more.
    for side in range(2):
        pending = _crowded(node, side)
        while pending:
            bit, place = pending & -pending, 64 * side + lowest_bit(pending)
            pending ^= bit
            spare, missed, own = _terms_of(search, node, side, place, bit, n_lefts)
            is_absent = _at_most(search, -(own == 0), own)
            results &= is_absent | _at_most(search, spare, missed)
            store(search.room, LANES * place, is_absent | _at_most(search, spare - 1, missed))

    # Nobody else may fit in.
    for side in range(2):
        pending = candidates[side] | set_of(node, EXCLUDED, 2)[side]
        crowded = _crowded(node, 1 - side)
        search.fuel -= 15 * popcount(pending)
        while pending:
            bit, place = pending & -pending, 64 * side + lowest_bit(pending)
            pending ^= bit
            spare, missed, own = _terms_of(search, node, side, place, bit, n_lefts)
            fits = _at_most(search, 0, own) & _at_most(search, spare, missed)
            others = crowded & ~node.matrix[place]
            while others:
                fits &= load(search.room, LANES * (64 * (1 - side) + lowest_bit(others)))
                others &= others - 1
            results &= ~fits

    node.branches = branches = as_ints(shift(node.space, node.used))
    store(search.counts, 0, results)
    width, words = 0, equal_to(results, 0) ^ ALL_LANES
    while words:
        word = lowest_bit(words)
        words &= words - 1
        pending = search.counts[word]
        while pending:
            branches[width] = 64 * word + lowest_bit(pending)
            pending &= pending - 1
            width += 1
    return width


@inline
def _crowded(node: Node, side: int) -> int:
    """The side's members and candidates that may run out of misses."""
    may_be_members = set_of(node, CANDIDATES, 2)[side] | set_of(node, OPEN, 2)[side]
    return may_be_members & set_of(node, FULL, 2)[side]


@inline
def _terms_of(
    search: Search, node: Node, side: int, place: int, bit: int, n_lefts: int
) -> tuple[int, int, int]:
    """A place's spare misses, the candidates that it misses, and itself if it is one."""
    misses, candidates = ~node.matrix[place], set_of(node, CANDIDATES, 2)
    return (
        search.k - popcount(misses & set_of(node, CHOSEN, 2)[1 - side]),
        extract_bits(misses, candidates[1 - side]) << n_lefts * (1 - side),
        extract_bits(bit, candidates[side]) << n_lefts * side,
    )
