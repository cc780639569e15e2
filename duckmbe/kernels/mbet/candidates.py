"""Candidate trees: prefix trees in depth-first order, with jump links between equal items."""

from duckmbe.kernels.mbet.layout import Search
from duckmbe.native.bits import lowest_bit
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift

# A node. The root's record is the tree's header, and one more record closes the counts of ends.
ITEM = 0
PARENT = 1
STOP = 2  # the first node past its subtree
JUMP = 3  # the last node before it with the same item; 0 if none
ENDS_BEFORE = 4  # how many sets end at earlier nodes
RESULT = 5  # the node with the same path in the result tree
NODE = 6
# In the header.
CURSOR = ITEM
OUTER = PARENT  # where the tree that this one was extracted from begins

# A draft is a node of the tree being extracted, in order of creation.
_DRAFT_ITEM, _DRAFT_PARENT, _LAST_CHILD, _DEPTH, _N_ENDS, _SIZE, _NEXT_PLACE = range(7)
DRAFT = 7


@inline
def node_of(tree: Ints, number: int) -> Ints:
    return shift(tree, NODE * number)


@inline
def is_end(tree: Ints, number: int) -> bool:
    return node_of(tree, number + 1)[ENDS_BEFORE] > node_of(tree, number)[ENDS_BEFORE]


@inline
def tree_length(tree: Ints) -> int:
    return NODE * (tree[STOP] + 1)


@step
def trace_path(search: Search, tree: Ints, end: int) -> int:
    """Write the nodes from the root down to the given one in `search.path`, and count them."""
    length = 0
    number = end
    while number:
        length += 1
        number = node_of(tree, number)[PARENT]
    number = end
    for at in range(length - 1, -1, -1):
        search.path[at] = number
        number = node_of(tree, number)[PARENT]
    return length


@step
def extract(search: Search, tree: Ints, length: int) -> None:
    """Stack the tree of `search.path`'s intersections with all earlier sets, but for itself."""
    _find_nearest_reached(search, tree, length)
    n_drafts = _fork(search, tree, length)
    drafts = search.drafts
    for number in range(n_drafts - 1, 0, -1):
        draft = shift(drafts, DRAFT * number)
        is_kept = draft[_N_ENDS] > 0 and search.min_items <= draft[_DEPTH] < length
        draft[_N_ENDS] = is_kept
        draft[_SIZE] += is_kept or draft[_SIZE] > 0
        drafts[DRAFT * draft[_DRAFT_PARENT] + _SIZE] += draft[_SIZE]
    if drafts[_SIZE]:
        outer = search.tree
        search.tree += tree_length(tree)
        _lay_out(search, shift(search.trees, search.tree), n_drafts, outer)


@step
def _find_nearest_reached(search: Search, tree: Ints, length: int) -> None:
    """Follow the jump links. Ranges then give each reached node's nearest reached ancestor."""
    reached, reached_words, above = search.reached, search.reached_words, search.above
    for i in range(length):
        number = search.path[i]
        while number:
            add(reached, number)
            add(reached_words, number >> 6)
            number = node_of(tree, number)[JUMP]
    ancestor = 0
    for summary in range((search.path[length - 1] >> 12) + 1):
        while reached_words[summary]:
            word = 64 * summary + lowest_bit(reached_words[summary])
            reached_words[summary] &= reached_words[summary] - 1
            pending, reached[word] = reached[word], 0
            while pending:
                number = 64 * word + lowest_bit(pending)
                pending &= pending - 1
                while node_of(tree, ancestor)[STOP] <= number:
                    ancestor = above[ancestor]
                above[number] = ancestor
                ancestor = number
                search.fuel -= 15


@step
def _fork(search: Search, tree: Ints, length: int) -> int:
    """Merge the reached nodes into drafts. Items come in order, so only a last child can match."""
    drafts, forks, end = search.drafts, search.forks, search.path[length - 1]
    for field in range(DRAFT):
        drafts[field] = 0
    n_drafts = 1
    for i in range(length):
        number = search.path[i]
        item = node_of(tree, number)[ITEM]
        while number:
            node, parent_number = node_of(tree, number), forks[search.above[number]]
            parent = shift(drafts, DRAFT * parent_number)
            if not parent[_LAST_CHILD] or drafts[DRAFT * parent[_LAST_CHILD]] != item:
                parent[_LAST_CHILD] = n_drafts
                new = shift(drafts, DRAFT * n_drafts)
                new[_DRAFT_ITEM], new[_DRAFT_PARENT], new[_DEPTH] = (
                    item,
                    parent_number,
                    parent[_DEPTH] + 1,
                )
                new[_LAST_CHILD] = new[_N_ENDS] = new[_SIZE] = 0
                n_drafts += 1
            forks[number] = parent[_LAST_CHILD]
            n_sets = node_of(tree, min(node[STOP], end))[ENDS_BEFORE] - node[ENDS_BEFORE]
            drafts[DRAFT * forks[number] + _N_ENDS] += n_sets
            parent[_N_ENDS] -= n_sets
            number = node[JUMP]
    return n_drafts


@step
def _lay_out(search: Search, tree: Ints, n_drafts: int, outer: int) -> None:
    drafts, latest = search.drafts, search.latest
    n_nodes = drafts[_SIZE] + 1
    tree[CURSOR], tree[OUTER], tree[STOP] = 1, outer, n_nodes
    tree[ENDS_BEFORE] = tree[RESULT] = 0
    drafts[_DEPTH], drafts[_NEXT_PLACE] = 0, 1
    for number in range(1, n_drafts):
        draft = shift(drafts, DRAFT * number)
        if draft[_SIZE]:
            parent = shift(drafts, DRAFT * draft[_DRAFT_PARENT])
            place = draft[_DEPTH] = parent[_NEXT_PLACE]  # the depth's field now holds the place
            parent[_NEXT_PLACE] += draft[_SIZE]
            draft[_NEXT_PLACE] = place + 1
            node = node_of(tree, place)
            node[ITEM], node[PARENT] = draft[_DRAFT_ITEM], parent[_DEPTH]
            node[STOP], node[ENDS_BEFORE] = place + draft[_SIZE], draft[_N_ENDS]
    n_ends = 0
    for number in range(1, n_nodes):
        node = node_of(tree, number)
        node[JUMP], latest[node[ITEM]] = latest[node[ITEM]], number
        node[ENDS_BEFORE], n_ends = n_ends, n_ends + node[ENDS_BEFORE]
    node_of(tree, n_nodes)[ENDS_BEFORE] = n_ends
    for number in range(1, n_nodes):
        latest[node_of(tree, number)[ITEM]] = 0


@step
def plant(search: Search, n_rows: int) -> None:
    """Build the first tree from the rows, which stand in the order of their paths."""
    tree, path, latest = search.trees, search.path, search.latest
    n_nodes = 1
    n_ends = 0
    length = 0
    for row in range(n_rows + 1):
        items = shift(search.row_items, search.row_start[row])
        n_items = search.row_start[row + 1] - search.row_start[row] if row < n_rows else 0
        shared = 0
        while shared < min(length, n_items) and node_of(tree, path[shared])[ITEM] == items[shared]:
            shared += 1
        for at in range(shared, length):
            node_of(tree, path[at])[STOP] = n_nodes
        for at in range(shared, n_items):
            node = node_of(tree, n_nodes)
            node[ITEM], node[PARENT] = items[at], path[at - 1] if at else 0
            node[JUMP], node[ENDS_BEFORE] = latest[items[at]], n_ends
            path[at] = latest[items[at]] = n_nodes
            n_nodes += 1
        n_ends += shared < n_items
        search.row_nodes[row] = n_nodes - 1
        length = n_items
    tree[STOP] = n_nodes
    node_of(tree, n_nodes)[ENDS_BEFORE] = n_ends
