"""Read a search node's edges, from its matrix or from the graph's lists.

Callers pass the words of both sides, so that constants specialise the code for one-word nodes.
"""

from duckmbe.kernels.biplex.layout import CANDIDATES, CHOSEN, FULL, OVERFULL, Node, Search, set_of
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import add, has, size
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES, Lanes, blend, equal_to, lacking, load, popcounts, repeated
from duckmbe.native.memory import Words, shift


@inline
def matrix_of(node: Node, side: int, own_words: int, other_words: int) -> Words:
    return shift(node.matrix, side * 64 * own_words * other_words)


@inline
def row_of(
    search: Search, node: Node, side: int, own_words: int, other_words: int, index: int
) -> Words:
    """The neighbours of a side's place, as bits of the other side. Valid until the next call."""
    row = search.row
    if node.is_matrix:
        matrix = shift(matrix_of(node, side, own_words, other_words), index)
        if other_words == 1:
            return matrix
        search.fuel -= 2 * other_words
        for at in range(other_words):
            row[at] = matrix[64 * own_words * at]
        return row
    for at in range(other_words):
        row[at] = 0
    own = node.nodes[64 * side * other_words + index]
    search.fuel -= other_words + 2 * (search.start[own + 1] - search.start[own])
    for at in range(search.start[own], search.start[own + 1]):
        other = search.place[search.neighbours[at]]
        if other >= 0:
            add(row, other - 64 * (1 - side) * own_words)
    return row


@inline
def count_misses(
    search: Search, node: Node, side: int, own_words: int, other_words: int, first: int
) -> tuple[Lanes, Lanes, Lanes]:
    """Eight places' misses among the chosen, the candidates and `search.free`."""
    words, other = own_words + other_words, (1 - side) * own_words
    chosen = shift(set_of(node, CHOSEN, words), other)
    candidates = shift(set_of(node, CANDIDATES, words), other)
    if not node.is_matrix:
        _count_in_lists(search, node, 64 * side * other_words + first, 64 * other)
        counts = search.counts
        return load(counts, 0), load(counts, LANES), load(counts, 2 * LANES)
    matrix = matrix_of(node, side, own_words, other_words)
    if words > 2:
        search.fuel -= 8 + 2 * (search.n_live_words if other_words > 1 else 1)
    in_chosen = in_candidates = in_free = repeated(0)
    for i in range(search.n_live_words if other_words > 1 else 1):
        at = search.live_words[i] if other_words > 1 else 0
        rows = load(matrix, 64 * own_words * at + first)
        in_chosen += popcounts(lacking(rows, chosen[at]))
        in_candidates += popcounts(lacking(rows, candidates[at]))
        in_free += popcounts(lacking(rows, search.free[at]))
    return in_chosen, in_candidates, in_free


@inline
def miss_crowded(
    search: Search, node: Node, side: int, own_words: int, other_words: int, first: int
) -> int:
    """Which of eight places in a matrix miss a node that may have no room for them.

    A candidate is already among the misses that make a node full or overfull.
    """
    words, other = own_words + other_words, (1 - side) * own_words
    is_candidate = set_of(node, CANDIDATES, words)[side * other_words + (first >> 6)] >> (
        first & 63
    )
    matrix, missed = matrix_of(node, side, own_words, other_words), repeated(0)
    for i in range(search.n_live_words if other_words > 1 else 1):
        at = search.live_words[i] if other_words > 1 else 0
        live = set_of(node, CHOSEN, words)[other + at] | set_of(node, CANDIDATES, words)[other + at]
        rows = load(matrix, 64 * own_words * at + first)
        missed |= blend(
            is_candidate,
            lacking(rows, live & set_of(node, OVERFULL, words)[other + at]),
            lacking(rows, live & set_of(node, FULL, words)[other + at]),
        )
    return equal_to(missed, 0) ^ ((1 << LANES) - 1)


@inline
def start_counting(search: Search, node: Node, side: int, own_words: int, other_words: int) -> None:
    """Call before `count_misses`, and again when the other side's sets have changed."""
    words, other = own_words + other_words, (1 - side) * own_words
    chosen = shift(set_of(node, CHOSEN, words), other)
    candidates = shift(set_of(node, CANDIDATES, words), other)
    if not node.is_matrix:
        totals = shift(search.counts, 3 * LANES)
        totals[0], totals[1] = size(chosen, other_words), size(candidates, other_words)
        totals[2] = size(search.free, other_words)
    elif other_words > 1:
        count = 0
        for at in range(other_words):
            search.live_words[count] = at
            count += (chosen[at] | candidates[at]) != 0
        search.n_live_words = count


@step
def list_neighbours(search: Search, node: Node, side: int) -> None:
    """Fill `search.beyond` with the neighbours of a side's chosen nodes and candidates."""
    left_words, right_words = node.left_words, node.right_words
    own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
    words, own, beyond = own_words + other_words, side * other_words, search.beyond
    for at in range(other_words):
        beyond[at] = 0
    for word in range(own, own + own_words):
        pending = set_of(node, CHOSEN, words)[word] | set_of(node, CANDIDATES, words)[word]
        while pending:
            index = 64 * (word - own) + lowest_bit(pending)
            pending &= pending - 1
            row = row_of(search, node, side, own_words, other_words, index)
            for at in range(other_words):
                beyond[at] |= row[at]


@step
def count_missing_edges(search: Search, node: Node) -> int:
    """Among the chosen nodes. It reads the rows of the side that has fewer."""
    left_words, right_words = node.left_words, node.right_words
    chosen = set_of(node, CHOSEN, left_words + right_words)
    side = int(size(chosen, left_words) > size(shift(chosen, left_words), right_words))
    own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
    others = shift(chosen, (1 - side) * own_words)
    n_missing = 0
    for word in range(own_words):
        pending = chosen[side * other_words + word]
        while pending:
            index = 64 * word + lowest_bit(pending)
            pending &= pending - 1
            row = row_of(search, node, side, own_words, other_words, index)
            for at in range(other_words):
                n_missing += popcount(others[at] & ~row[at])
    return n_missing


@step
def _count_in_lists(search: Search, node: Node, first: int, other: int) -> None:
    words, counts = node.left_words + node.right_words, search.counts
    for lane in range(LANES):
        in_chosen, in_candidates, in_free = (
            counts[3 * LANES],
            counts[3 * LANES + 1],
            counts[3 * LANES + 2],
        )
        own = node.nodes[first + lane]
        if own >= 0:
            search.fuel -= 3 * (search.start[own + 1] - search.start[own])
            for at in range(search.start[own], search.start[own + 1]):
                neighbour = search.place[search.neighbours[at]]
                if neighbour >= 0:
                    in_chosen -= has(set_of(node, CHOSEN, words), neighbour)
                    in_candidates -= has(set_of(node, CANDIDATES, words), neighbour)
                    in_free -= has(search.free, neighbour - other)
        counts[lane], counts[LANES + lane], counts[2 * LANES + lane] = (
            in_chosen,
            in_candidates,
            in_free,
        )
