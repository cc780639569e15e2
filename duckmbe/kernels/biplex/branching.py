"""Pick the candidates that a settled search node branches on.

Branch i chooses the i-th of them and excludes those before it. There are four ways to pick:

- All candidates of a *narrow* side, and a last branch without them. The wide side's many choices
  are then made once, and under bounds that are nearly exact.
- A *pivot* misses no chosen node. Every result holds the pivot or a candidate that it misses.
- A *tight* chosen node misses more candidates than it can afford, so choosing a few of those
  removes the rest. A last branch excludes them all.
- Failing these, the candidate with the most misses, and a last branch without it.
"""

from duckmbe.kernels.biplex.layout import (
    BRANCHING,
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    OPEN,
    Node,
    Search,
    set_of,
)
from duckmbe.kernels.biplex.misses import count_misses, row_of, start_counting
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import add, has, size
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import (
    LANES,
    at_least,
    blend,
    counting_from,
    equal_to,
    lesser,
    lowest,
    repeated,
)
from duckmbe.native.memory import as_ints, shift

# A choice is a word: its cost in the high half, its place in the low half.
_NO_CHOICE = (1 << 63) - 1
_PLACE = (1 << 32) - 1
# While a side lacks more nodes than this, the size bounds prune more than a pivot would.
_NEAR_MINIMUM = 3
# A side is narrow if the other has this many times its chosen nodes and candidates.
NARROW = 4


@inline
def list_branches(search: Search, node: Node, left_words: int, right_words: int) -> int:
    """Fill `node.branches` and the set BRANCHING, and return the node's width."""
    words = left_words + right_words
    chosen, candidates = set_of(node, CHOSEN, words), set_of(node, CANDIDATES, words)
    pivot = tight = weakest = _NO_CHOICE
    for side in range(2):
        own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
        best = _survey(search, node, side, own_words, other_words)
        pivot, tight, weakest = min(pivot, best[0]), min(tight, best[1]), min(weakest, best[2])
    n_lacking = max(
        search.min_left - size(chosen, left_words),
        search.min_right - size(shift(chosen, left_words), right_words),
    )
    widest_pivot = (tight >> 32) + 1 if n_lacking <= _NEAR_MINIMUM else 1
    on_pivot = (pivot != _NO_CHOICE) & (pivot >> 32 <= widest_pivot)

    branching = set_of(node, BRANCHING, words)
    for at in range(words):
        branching[at] = 0
    may_be_narrow = words > 2 or search.is_ranked
    narrow = _narrow_side(search, node, left_words, right_words) if may_be_narrow else -1
    if narrow >= 0 and not (on_pivot and pivot >> 32 <= 1):
        on_pivot = False
        for at in range(narrow * left_words, left_words + narrow * right_words):
            branching[at] = candidates[at]
    elif on_pivot or tight != _NO_CHOICE:
        centre = (pivot if on_pivot else tight) & _PLACE
        side = int(centre >= 64 * left_words)
        own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
        row = row_of(search, node, side, own_words, other_words, centre - 64 * side * left_words)
        other = (1 - side) * own_words
        for at in range(other_words):
            branching[other + at] = candidates[other + at] & ~row[at]
        if has(candidates, centre):
            add(branching, centre)
    else:
        add(branching, weakest & _PLACE)

    node.branches = branches = as_ints(shift(node.space, node.used))
    width = 0
    for word in range(words):
        pending = branching[word]
        while pending:
            branches[width] = 64 * word + lowest_bit(pending)
            pending &= pending - 1
            width += 1
    branches[width] = 64 * words
    n_lefts = n_rights = 0  # that the last branch would keep
    for word in range(words):
        count = popcount((chosen[word] | candidates[word]) & ~branching[word])
        n_lefts, n_rights = (
            n_lefts + count * (word < left_words),
            n_rights + count * (word >= left_words),
        )
    return width + ((not on_pivot) & (n_lefts >= search.min_left) & (n_rights >= search.min_right))


@step
def _narrow_side(search: Search, node: Node, left_words: int, right_words: int) -> int:
    """The narrow side if it has candidates, or -1."""
    words = left_words + right_words
    chosen, candidates = set_of(node, CHOSEN, words), set_of(node, CANDIDATES, words)
    lefts, rights = size(candidates, left_words), size(shift(candidates, left_words), right_words)
    n_left = lefts + size(chosen, left_words)
    n_right = rights + size(shift(chosen, left_words), right_words)
    if lefts and n_left * search.narrow <= n_right:
        return 0
    return 1 if rights and n_right * search.narrow <= n_left else -1


@inline
def _survey(
    search: Search, node: Node, side: int, own_words: int, other_words: int
) -> tuple[int, int, int]:
    """One side's best pivot, best tight node and weakest candidate."""
    words, own = own_words + other_words, side * other_words
    candidates, excluded = set_of(node, CANDIDATES, words), set_of(node, EXCLUDED, words)
    opened = set_of(node, OPEN, words)
    start_counting(search, node, side, own_words, other_words)
    pivot = tight = weakest = repeated(_NO_CHOICE)
    for word in range(own, own + own_words):
        undecided = candidates[word] | excluded[word]
        pending = undecided | opened[word]
        while pending:
            first = lowest_bit(pending) & -LANES
            pending &= -(1 << LANES) << first
            in_chosen, in_candidates, _ = count_misses(
                search, node, side, own_words, other_words, 64 * (word - own) + first
            )
            places, high = counting_from(64 * word + first), repeated(32)
            in_all, is_candidate = in_chosen + in_candidates, candidates[word] >> first
            width = blend(is_candidate, in_candidates + repeated(1), in_candidates)
            is_pivot = (undecided >> first) & equal_to(in_chosen, 0)
            is_tight = (opened[word] >> first) & at_least(in_all, search.k + 1)
            pivot = blend(is_pivot, lesser(pivot, (width << high) | places), pivot)
            tight = blend(is_tight, lesser(tight, (in_candidates << high) | places), tight)
            weakest = blend(is_candidate, lesser(weakest, places - (in_all << high)), weakest)
    return lowest(pivot), lowest(tight), lowest(weakest)
