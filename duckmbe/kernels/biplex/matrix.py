"""Give a search node a matrix of its own, over only the places that it still has."""

from duckmbe.kernels.biplex.layout import (
    BRANCHING,
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    N_SETS,
    Node,
    Search,
    node_space,
    set_of,
)
from duckmbe.kernels.biplex.misses import matrix_of
from duckmbe.kernels.biplex.tally import are_neighbours, degree
from duckmbe.native.bits import lowest_bit
from duckmbe.native.bitsets import has, pack, size
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, Words, as_ints, shift
from duckmbe.search.state import lacks_space

# Beyond this many blocks of 64 × 64, the graph's lists are faster to sweep, unless they are long:
# so many entries allow as many blocks again, which keeps a matrix within 16 bytes an entry.
MATRIX_BLOCKS = 1024
_LONG_LISTS = 1 << 16


@step
def renumber(search: Search, node: Node) -> bool:
    """Shorten the node's rows, if they can be. False if it needs more space first."""
    old_left, old_right = node.left_words, node.right_words
    old_words = old_left + old_right
    live = set_of(node, BRANCHING, old_words)
    for at in range(old_words):
        live[at] = set_of(node, CHOSEN, old_words)[at] | set_of(node, CANDIDATES, old_words)[at]
        live[at] |= set_of(node, EXCLUDED, old_words)[at]
    left_words = (size(live, old_left) + 63) >> 6
    right_words = (size(shift(live, old_left), old_right) + 63) >> 6
    words = left_words + right_words
    if node.is_matrix:
        if 4 * left_words * right_words > 3 * old_left * old_right:
            return True
    elif not _suits_matrix(search, node, live, left_words * right_words):
        return True
    first = node.used
    used = first + (N_SETS + 32) * words + 128 * left_words * right_words
    if lacks_space(search, node, used + node_space(words)):
        return False

    sets = shift(node.space, first)
    nodes = as_ints(shift(sets, N_SETS * words))
    rows = shift(sets, (N_SETS + 32) * words)
    renamed = search.touched
    for side in range(2):
        count = 0
        own, other = side * old_left, (1 - side) * old_left
        own_words, other_words = (old_right, old_left) if side else (old_left, old_right)
        _note_live_words(search, shift(live, other), other_words)
        for kind in range(BRANCHING):
            old = shift(set_of(node, kind, old_words), other)
            _pack(search, old, 1, shift(sets, kind * words + (1 - side) * left_words), 1)
        stride = 64 * (right_words if side else left_words)
        for word in range(own_words):
            pending = live[own + word]
            while pending:
                index = 64 * word + lowest_bit(pending)
                pending &= pending - 1
                nodes[64 * side * left_words + count] = node.nodes[64 * own + index]
                if node.is_matrix:
                    old = shift(matrix_of(node, side, own_words, other_words), index)
                    new = shift(rows, 64 * side * left_words * right_words + count)
                    _pack(search, old, 64 * own_words, new, stride)
                else:
                    renamed[64 * own + index] = count
                count += 1
        search.fuel -= 4 * own_words + 2 * (count + BRANCHING) * (search.n_live_words + 1)
    if not node.is_matrix:
        _fill_from_lists(search, node, live, rows, left_words, right_words)
    node.left_words, node.right_words = left_words, right_words
    node.sets, node.nodes, node.matrix = sets, nodes, rows
    node.used = used
    node.is_matrix = 1
    return True


@inline
def _note_live_words(search: Search, live: Words, words: int) -> None:
    """List the words that have live places, and put those words side by side in `search.free`."""
    count = 0
    for at in range(words):
        search.live_words[count], search.free[count] = at, live[at]
        count += live[at] != 0
    search.n_live_words = count


@inline
def _pack(search: Search, old: Words, old_stride: int, new: Words, stride: int) -> None:
    for i in range(search.n_live_words):
        search.row[i] = old[old_stride * search.live_words[i]]
    pack(search.row, search.free, search.n_live_words, new, stride)


@step
def _suits_matrix(search: Search, node: Node, live: Words, n_blocks: int) -> bool:
    if n_blocks <= search.matrix_blocks:
        return True
    n_entries = 0
    for word in range(node.left_words + node.right_words):
        pending = live[word]
        while pending:
            own = node.nodes[64 * word + lowest_bit(pending)]
            pending &= pending - 1
            n_entries += degree(search, own)
    return n_blocks <= search.matrix_blocks * (n_entries // _LONG_LISTS)


@step
def _fill_from_lists(
    search: Search, node: Node, live: Words, rows: Words, left_words: int, right_words: int
) -> None:
    renamed, right_rows = search.touched, shift(rows, 64 * left_words * right_words)
    for at in range(128 * left_words * right_words):
        rows[at] = 0
    for word in range(node.left_words):
        pending = live[word]
        while pending:
            place = 64 * word + lowest_bit(pending)
            pending &= pending - 1
            listed, length = _neighbours_to_try(search, node, node.nodes[place])
            for at in range(length):
                other = search.place[listed[at]]
                if other >= 0 and has(live, other):
                    left, right = renamed[place], renamed[other]
                    rows[64 * left_words * (right >> 6) + left] |= 1 << (right & 63)
                    right_rows[64 * right_words * (left >> 6) + right] |= 1 << (left & 63)


@step
def _neighbours_to_try(search: Search, node: Node, left: int) -> tuple[Ints, int]:
    """A left node's list. For a hub, just the part of it that has places in the search node."""
    if degree(search, left) <= search.look_up_cost * 64 * node.right_words:
        search.fuel -= degree(search, left)
        return shift(search.neighbours, search.start[left]), degree(search, left)
    count = 0
    for place in range(64 * node.left_words, 64 * (node.left_words + node.right_words)):
        search.sources[count] = right = node.nodes[place]
        count += right >= 0 and are_neighbours(search, right, left)
    return search.sources, count
