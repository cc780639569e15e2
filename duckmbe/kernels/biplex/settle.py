"""Shrink a search node without branching.

Chosen nodes ration the other side's candidates: one that has b misses to spare admits only b of
those that it misses. Candidates outside every ration are *free*. Free ones and rations together
bound the side's size, and the same bound with one more node rules that node out.

A node is *harmless* if no choice of candidates could stop it from joining. Every result holds a
harmless candidate, and a harmless excluded node means that no result is maximal.

A side that has reached its greatest size excludes its candidates: a result must shut them out.
"""

from duckmbe.kernels.biplex.layout import (
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    FEW_CHOSEN,
    FULL,
    OPEN,
    OVERFULL,
    Node,
    Search,
    set_of,
)
from duckmbe.kernels.biplex.misses import (
    count_misses,
    list_neighbours,
    miss_crowded,
    row_of,
    start_counting,
)
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import size
from duckmbe.native.jit import inline
from duckmbe.native.lanes import LANES, at_least, lesser, repeated
from duckmbe.native.memory import shift
from duckmbe.search.state import NO_CAP

_DEAD = -1
# A long path loses only its ends in a sweep, and settling cannot pause.
_BOUNDING_SWEEPS = 16


@inline
def settle(search: Search, node: Node, left_words: int, right_words: int, side: int) -> bool:
    """Sweep the sides in turn, from the given one, while they change. False at a dead end."""
    stale = 3
    n_sweeps = 0
    while stale:
        side = side if stale & (1 << side) else 1 - side
        least = search.min_left if side else search.min_right
        least = least if n_sweeps < _BOUNDING_SWEEPS else 0
        own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
        changes = _sweep(search, node, side, own_words, other_words, least)
        if changes == _DEAD:
            return False
        stale = (stale & ~(1 << side)) | changes
        n_sweeps += 1
        side = 1 - side
        undecided = 0
        for at in range(2 * (left_words + right_words)):
            undecided |= set_of(node, CANDIDATES, left_words + right_words)[at]
        stale = stale if undecided else 0
    return True


@inline
def ration(
    search: Search, node: Node, side: int, own_words: int, other_words: int
) -> tuple[int, int]:
    """Fill `search.free`. Returns the rations' sum, and whether a node is no longer overfull."""
    words = own_words + other_words
    own, other = side * other_words, (1 - side) * own_words
    chosen = shift(set_of(node, CHOSEN, words), other)
    candidates = shift(set_of(node, CANDIDATES, words), other)
    excluded = shift(set_of(node, EXCLUDED, words), other)
    opened = shift(set_of(node, OPEN, words), own)
    full, overfull = (
        shift(set_of(node, FULL, words), own),
        shift(set_of(node, OVERFULL, words), own),
    )
    free = search.free
    for at in range(other_words):
        free[at] = candidates[at]
    rationed = 0
    eased = 0
    for word in range(own_words):
        pending = opened[word]
        still_open = still_full = still_overfull = ~pending
        while pending:
            index = lowest_bit(pending)
            pending &= pending - 1
            row = row_of(search, node, side, own_words, other_words, 64 * word + index)
            spare = search.k
            n_missed = 0
            n_free_missed = 0
            excluded_missed = 0
            for at in range(other_words):
                spare -= popcount(chosen[at] & ~row[at])
                n_missed += popcount(candidates[at] & ~row[at])
                n_free_missed += popcount(free[at] & ~row[at])
                excluded_missed |= excluded[at] & ~row[at]
            for at in range(other_words):
                candidates[at] &= row[at] | -(spare > 0)
                excluded[at] &= row[at] | -(spare > 0)
                free[at] &= row[at] | -(n_free_missed <= spare)
            rationed += spare if n_free_missed > spare else 0
            still_full |= (n_missed >= spare) << index
            still_overfull |= ((n_missed > spare) & (spare > 0)) << index
            still_open |= ((spare > 0) & (n_missed + (excluded_missed != 0) > spare)) << index
        eased |= overfull[word] & ~still_overfull
        opened[word] &= still_open
        full[word] &= still_full
        overfull[word] &= still_overfull
    return rationed, eased


@inline
def _sweep(
    search: Search, node: Node, side: int, own_words: int, other_words: int, least: int
) -> int:
    """Test one side's nodes against the other. _DEAD, or a bit for each side that is now stale."""
    words = own_words + other_words
    own, other = side * other_words, (1 - side) * own_words
    chosen, candidates = set_of(node, CHOSEN, words), set_of(node, CANDIDATES, words)
    excluded, opened = set_of(node, EXCLUDED, words), set_of(node, OPEN, words)
    full, overfull = set_of(node, FULL, words), set_of(node, OVERFULL, words)
    rationed, eased = ration(search, node, side, own_words, other_words)
    n_candidates = size(shift(candidates, other), other_words)
    n_admitted = size(search.free, other_words) + rationed
    n_needed = least - size(shift(chosen, other), other_words)
    if n_admitted < n_needed:
        return _DEAD

    start_counting(search, node, side, own_words, other_words)
    n_others = n_candidates + least - n_needed
    is_listed = own_words > 1 and n_others <= FEW_CHOSEN and least > search.k
    if is_listed:
        list_neighbours(search, node, 1 - side)
    changed = 0
    reopened = 0
    for word in range(own, own + own_words):
        pending = undecided = candidates[word] | excluded[word]
        pending &= search.beyond[word - own] if is_listed else -1
        kept = is_full = is_overfull = clashing = 0
        while pending:
            first = lowest_bit(pending) & -LANES
            pending &= -(1 << LANES) << first
            place = 64 * (word - own) + first
            in_chosen, in_candidates, in_free = count_misses(
                search, node, side, own_words, other_words, place
            )
            spare = repeated(search.k) - in_chosen
            met = lesser(repeated(n_candidates) - in_candidates, repeated(n_admitted) - in_free)
            fits = at_least(spare, 0) & at_least(met + lesser(spare, in_candidates), n_needed)
            kept |= fits << first
            is_full |= at_least(in_candidates - spare, 0) << first
            is_overfull |= at_least(in_candidates - spare, 1) << first
            if not node.is_matrix:
                clashing |= at_least(in_chosen + in_candidates, 1) << first
            elif words == 2 or (kept & undecided & ~is_overfull) >> first:
                clashing |= miss_crowded(search, node, side, own_words, other_words, place) << first
        kept &= undecided

        harmless = kept & ~is_overfull & ~clashing
        if harmless & excluded[word]:
            return _DEAD
        changed |= candidates[word] & (harmless | ~kept)
        eased |= overfull[word] & candidates[word] & ~is_overfull
        reopened |= harmless & is_full
        full[word] &= is_full | chosen[word]
        overfull[word] &= is_overfull | chosen[word]
        chosen[word] |= harmless
        opened[word] |= harmless & is_full
        candidates[word] &= kept & ~harmless
        excluded[word] &= kept
    most = search.max_right if side else search.max_left
    if most != NO_CAP:
        room = most - size(shift(chosen, own), own_words)
        if room < 0:
            return _DEAD
        for at in range(own, own + own_words * (room == 0)):
            changed |= candidates[at]
            excluded[at] |= candidates[at]
            candidates[at] = 0
    any_excluded = 0
    for at in range(other, other + other_words):
        changed |= (candidates[at] | excluded[at]) & ~overfull[at] if eased else 0
        any_excluded |= excluded[at]
    return ((changed != 0) << (1 - side)) | (((reopened != 0) & (any_excluded != 0)) << side)
