"""The root's branches: the results whose first node is a given one.

Two nodes of one side of a k-biplex share all but 2k of the other side. So where that side must
be larger than 2k, a result lies within three hops of any of its nodes.
"""

from duckmbe.kernels.biplex.layout import (
    CANDIDATES,
    CHOSEN,
    EXCLUDED,
    FULL,
    N_SETS,
    OPEN,
    OVERFULL,
    Node,
    Search,
    node_space,
    set_of,
)
from duckmbe.kernels.biplex.tally import degree, tally_neighbours
from duckmbe.native.bitsets import add
from duckmbe.native.jit import step
from duckmbe.native.memory import shift
from duckmbe.search.state import lacks_space


@step
def open_root(search: Search, child: Node, branch: int) -> bool:
    """Lay out the branch's neighbourhood as lists. False if the child needs more space first."""
    near, place = search.near, search.place
    for at in range(search.n_near):
        if near[at] >= 0:
            place[near[at]] = -1
    search.n_near = 0
    root = search.roots[branch]
    n_own, n_other = _gather(search, root, branch)
    n_required = 0
    for i in range(n_own + n_other):
        n_required += search.rank[search.touched[i]] < 0
    if n_required < search.n_required:
        n_own = n_other = 0
    is_right = root >= search.n_left
    child.left_words = ((n_other if is_right else n_own) + 63) >> 6
    child.right_words = ((n_own if is_right else n_other) + 63) >> 6
    words = child.left_words + child.right_words
    if lacks_space(search, child, node_space(words)):
        return False

    child.sets = child.space
    child.used = N_SETS * words
    child.nodes = near
    child.is_matrix = 0
    for at in range(N_SETS * words):
        child.sets[at] = -1 if at // words in (FULL, OVERFULL) else 0
    search.n_near = 64 * words
    for at in range(64 * words):
        near[at] = -1
    for i in range(n_own + n_other):
        node = search.touched[i]
        at = i if i < n_own else i - n_own
        at += 64 * child.left_words if node >= search.n_left else 0
        near[at] = node
        place[node] = at
        if node == root or search.rank[node] < 0:
            add(set_of(child, CHOSEN, words), at)
            add(set_of(child, OPEN, words), at)
        else:
            add(set_of(child, EXCLUDED if search.rank[node] < branch else CANDIDATES, words), at)
    return True


@step
def _gather(search: Search, root: int, branch: int) -> tuple[int, int]:
    """List in `search.touched` the nodes that could be with the root: its side, then the other."""
    touched, k = search.touched, search.k
    n_left, n_nodes = search.n_left, search.n_left + search.n_right
    is_right = root >= n_left
    least_own = search.min_right if is_right else search.min_left
    least_other = search.min_left if is_right else search.min_right

    n_own = 0
    if least_other > 2 * k:
        listed = shift(search.neighbours, search.start[root])
        n_own = tally_neighbours(
            search, listed, degree(search, root), branch, least_other - 2 * k, touched
        )
    else:
        for node in range(n_left if is_right else 0, n_nodes if is_right else n_left):
            touched[n_own] = node
            n_own += 1

    n_other = 0
    if least_own > k:
        n_other = tally_neighbours(
            search, touched, n_own, branch, least_own - k, shift(touched, n_own)
        )
    else:
        for node in range(0 if is_right else n_left, n_left if is_right else n_nodes):
            touched[n_own + n_other] = node
            n_other += 1
    search.fuel -= 100 + n_own + n_other
    return (n_own, n_other) if n_own >= least_own and n_other >= least_other else (0, 0)
