"""Take one branch: derive the child, settle it, then report it or push it."""

from duckmbe.kernels.biplex.branching import list_branches
from duckmbe.kernels.biplex.floor import may_place
from duckmbe.kernels.biplex.layout import (
    BRANCHING,
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    FEW_CHOSEN,
    N_SETS,
    OPEN,
    Node,
    Search,
    node_space,
    set_of,
)
from duckmbe.kernels.biplex.leaves import list_results
from duckmbe.kernels.biplex.matrix import renumber
from duckmbe.kernels.biplex.misses import count_missing_edges, row_of
from duckmbe.kernels.biplex.roots import open_root
from duckmbe.kernels.biplex.settle import settle
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import size
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import shift
from duckmbe.search.state import lacks_space, next_members, push, report


@inline
def take_word_branch(search: Search, node: Node) -> bool:
    """For a matrix of one word a side. False if the next depth needs more space first."""
    child = shift(node, 1)
    if lacks_space(search, child, node_space(2)):
        return False
    search.fuel -= 100
    side = _derive(search, node, child, 1, 1)
    if settle(search, child, 1, 1, 1 - side) and _goes_on(search, child, 1, 1):
        _descend(search, child, 1, 1)
    return True


@inline
def take_leaf_branch(search: Search, node: Node) -> bool:
    chosen, candidates = set_of(node, CHOSEN, 2), set_of(node, CANDIDATES, 2)
    lefts, rights, choice = chosen[0], chosen[1], node.branches[node.cursor]
    n_new_rights = popcount(choice >> popcount(candidates[0]))
    n_missing = 0
    search.fuel -= 10
    if search.with_members | search.is_ranked:
        bits = choice + 0
        for side in range(2):
            pending = candidates[side]
            while pending:
                chosen[side] |= pending & -pending & -(bits & 1)
                pending &= pending - 1
                bits >>= 1
        n_missing = _describe(search, node)
        chosen[0], chosen[1] = lefts, rights
    n_left = popcount(lefts) + popcount(choice) - n_new_rights
    report(search, n_left, popcount(rights) + n_new_rights, n_missing)
    return True


@step
def take_root_branch(search: Search, root: Node) -> bool:
    """False if the next depth needs more space first."""
    child, witness = shift(root, 1), search.witnesses[root.cursor]
    if witness >= 0 and witness != search.witness:
        if not _open(search, child, witness):
            return False
        search.witness, search.is_barren = witness, not _settle_wide(search, child, 1)
    if witness >= 0 and search.is_barren:
        search.fuel -= 5
        return True
    if not _open(search, child, root.cursor):
        return False
    return _finish_wide(search, child) if _settle_wide(search, child, 1) else True


@step
def take_wide_branch(search: Search, node: Node) -> bool:
    """For a node of any width. False if the next depth needs more space first."""
    child = shift(node, 1)
    if lacks_space(search, child, node_space(node.left_words + node.right_words)):
        return False
    side = _derive(search, node, child, node.left_words, node.right_words)
    _drop_overdrawn(search, child, side)
    return _finish_wide(search, child) if _settle_wide(search, child, 1 - side) else True


@step
def _open(search: Search, child: Node, branch: int) -> bool:
    if not open_root(search, child, branch):
        return False
    return child.left_words == 0 or child.right_words == 0 or renumber(search, child)


@step
def _settle_wide(search: Search, node: Node, side: int) -> bool:
    left_words, right_words = node.left_words, node.right_words
    if left_words == 0 or right_words == 0:
        return False
    search.fuel -= 150 + 15 * (left_words + right_words)
    return settle(search, node, left_words, right_words, side)


@step
def _finish_wide(search: Search, node: Node) -> bool:
    """Report a settled node or push it. False if it needs more space first."""
    if _goes_on(search, node, node.left_words, node.right_words):
        if not renumber(search, node):
            return False
        _descend(search, node, node.left_words, node.right_words)
    return True


@inline
def _descend(search: Search, node: Node, left_words: int, right_words: int) -> None:
    """A node has no branches if its pivot is excluded and misses no candidate."""
    is_word = (left_words + right_words == 2) & node.is_matrix
    node.is_leaf = is_word and size(set_of(node, CANDIDATES, 2), 2) <= search.leaf_candidates
    if node.is_leaf:
        width = list_results(search, node)
    else:
        width = list_branches(search, node, left_words, right_words)
    if width:
        push(search, node, width)


@inline
def _derive(search: Search, node: Node, child: Node, left_words: int, right_words: int) -> int:
    """Choose the branch's place and exclude the earlier ones. Returns the side that changed."""
    words = left_words + right_words
    child.left_words, child.right_words = left_words, right_words
    child.nodes, child.matrix, child.is_matrix = node.nodes, node.matrix, node.is_matrix
    child.sets, child.used = child.space, N_SETS * words
    for at in range(BRANCHING * words):
        child.sets[at] = node.sets[at]
    chosen, candidates = set_of(child, CHOSEN, words), set_of(child, CANDIDATES, words)
    excluded, opened = set_of(child, EXCLUDED, words), set_of(child, OPEN, words)
    place = node.branches[node.cursor]
    for at in range(words):
        bit = 1 << (place & 63) if at == place >> 6 else 0
        earlier = set_of(node, BRANCHING, words)[at] & (bit - 1 if at <= place >> 6 else 0)
        chosen[at] |= bit
        opened[at] |= bit
        candidates[at] &= ~(earlier | bit)
        excluded[at] |= earlier
    if place == 64 * words:
        return int(node.branches[0] >= 64 * left_words)

    side = int(place >= 64 * left_words)
    own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
    other = (1 - side) * own_words
    row = row_of(search, node, side, own_words, other_words, place - 64 * side * left_words)
    spare = search.k
    for at in range(other_words):
        spare -= popcount(chosen[other + at] & ~row[at])
    for at in range(other_words):
        candidates[other + at] &= row[at] | -(spare > 0)
        excluded[other + at] &= row[at] | -(spare > 0)
    return side


@step
def _drop_overdrawn(search: Search, node: Node, side: int) -> None:
    """Drop what misses more than k of a side's few chosen nodes, ahead of the sweep."""
    left_words, right_words, k = node.left_words, node.right_words, search.k
    own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
    words, other = own_words + other_words, (1 - side) * own_words
    chosen = shift(set_of(node, CHOSEN, words), side * other_words)
    if not k < size(chosen, own_words) <= FEW_CHOSEN:
        return
    beyond = search.beyond  # set n: those with more than n misses
    for at in range((k + 1) * other_words):
        beyond[at] = 0
    for word in range(own_words):
        pending = chosen[word]
        while pending:
            row = row_of(
                search, node, side, own_words, other_words, 64 * word + lowest_bit(pending)
            )
            pending &= pending - 1
            for at in range(other_words):
                carry = ~row[at]
                for n in range(k + 1):
                    before = beyond[n * other_words + at]
                    beyond[n * other_words + at] |= carry
                    carry &= before
    for at in range(other_words):
        set_of(node, CANDIDATES, words)[other + at] &= ~beyond[k * other_words + at]
        set_of(node, EXCLUDED, words)[other + at] &= ~beyond[k * other_words + at]


@inline
def _goes_on(search: Search, node: Node, left_words: int, right_words: int) -> bool:
    """Whether the node has candidates. If not, its chosen nodes are reported where they qualify."""
    words = left_words + right_words
    if search.is_ranked and not may_place(search, node):
        return False
    if size(set_of(node, CANDIDATES, words), words):
        return True
    chosen = set_of(node, CHOSEN, words)
    n_left, n_right = size(chosen, left_words), size(shift(chosen, left_words), right_words)
    is_large = (n_left >= search.min_left) & (n_right >= search.min_right)
    if is_large & (size(set_of(node, EXCLUDED, words), words) == 0):
        n_missing = _describe(search, node) if search.with_members | search.is_ranked else 0
        report(search, n_left, n_right, n_missing)
    return False


@step
def _describe(search: Search, node: Node) -> int:
    """Write the chosen nodes where the next result goes, if wanted. Returns their missing edges."""
    words = node.left_words + node.right_words
    chosen, members = set_of(node, CHOSEN, words), next_members(search)
    for word in range(words * search.with_members):
        pending = chosen[word]
        first = search.n_left if word >= node.left_words else 0
        while pending:
            members[0] = node.nodes[64 * word + lowest_bit(pending)] - first
            pending &= pending - 1
            members = shift(members, 1)
    if search.margin and search.n_results + 1 >= search.batch:
        search.called_away = 1
    return count_missing_edges(search, node)
