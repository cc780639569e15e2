"""iMB: Yu, Long, P and Chakraborty, "On Efficient Large Maximal Biplex Discovery".

A prefix tree runs over the subsets X of the left side. Each of its nodes keeps Φ, the right nodes
that miss at most k of X, and lists the largest subsets of Φ that form a k-biplex with X by a
second prefix tree. What that listing finds then prunes the node's children. Lemma 1 is the core.
"""

import numpy as np

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import biplex_core
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import add, has, size
from duckmbe.native.jit import inline, kernel, step
from duckmbe.native.memory import Ints, Words, as_ints, shift, view
from duckmbe.search.state import (
    NEEDS_SPACE,
    Frame,
    Plan,
    Run,
    has_branch,
    is_page_full,
    lacks_space,
    push,
    report,
    status,
)

_STEPS_BETWEEN_PAUSES = 1024
# A level of the listing is three sets over Φ.
_SUBSET, _ADDABLE, _UNTRIED = range(3)


class Node(Frame):
    n_chosen: int  # X is the start of `Search.chosen`
    n_rights: int
    rights: Ints  # Φ
    misses: Ints
    n_explored: int
    n_lefts: int
    lefts: Ints  # the explored left nodes, then the candidates
    # For the listing: sets over Φ.
    words: int
    rows: Words  # the neighbours of X, then of `lefts`
    spent: Words  # right nodes with k misses
    useful_rights: Words
    levels: Words
    is_useful: Ints  # by place in `lefts`


class Search(Run):
    k: int
    min_left: int
    min_right: int
    start: Ints
    neighbours: Ints
    is_required: Ints
    n_required: int
    chosen: Ints
    place: Ints  # a right node's place in Φ, else -1
    level: int  # of the listing in progress, counted from 1


def prepare(graph: Graph, k: int, min_left: int, min_right: int, required: Sides) -> Plan:
    graph = biplex_core(graph, k, min_left, min_right, required)
    lefts, rights = graph.numbers_of(required)
    if (len(rights), graph.left.n_nodes) > (len(lefts), graph.right.n_nodes):
        graph, min_left, min_right = graph.flipped(), min_right, min_left
        lefts, rights = rights, lefts
    n_left, n_right = graph.left.n_nodes, graph.right.n_nodes

    # The root holds all required left nodes but one, which is its only branch.
    misses = np.full(n_right, len(lefts[1:]), np.int32)
    for node in lefts[1:]:
        misses[graph.left.of(node)] -= 1
    root = Node(
        width=len(lefts[:1]) or n_left,
        n_chosen=len(lefts[1:]),
        n_rights=n_right,
        rights=identity(n_right),
        misses=misses,
        n_lefts=n_left - len(lefts[1:]),
        lefts=np.concatenate([lefts[:1], np.delete(identity(n_left), lefts)]),
    )

    def new_run() -> Search:
        return Search(
            k=k,
            min_left=min_left,
            min_right=min_right,
            **graph.left._asdict(),
            is_required=np.isin(identity(n_right), rights).astype(np.int32),
            n_required=len(rights),
            chosen=np.resize(lefts[1:], n_left),
            place=np.full(n_right, -1, np.int32),
        )

    return Plan(graph, _advance, new_run, root, np.ones(root.width), has_long_branches=True)


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        child = shift(node, 1)
        if search.level == 0 and not _expand(search, node, child):
            return NEEDS_SPACE
        if search.level:
            _list_subsets(search, child)
            if search.level:
                continue
            _refine(child)
        node.cursor += 1
        search.visited += 1
        search.fuel -= 1  # the end of a listing may be free, and one unit must buy just one branch
        width = child.n_lefts - child.n_explored
        if (
            width
            and child.n_chosen + width >= search.min_left
            and child.n_rights >= search.min_right
        ):
            push(search, child, width)
    return status(search)


@step
def _expand(search: Search, node: Node, child: Node) -> bool:
    """Add the next candidate to X, and start the listing if X is large. False if short of space."""
    lists_space = node.n_rights + node.n_lefts + 2
    if lacks_space(search, child, lists_space):
        return False
    child.rights = as_ints(child.space)
    child.misses = shift(child.rights, node.n_rights)
    child.lefts = shift(child.misses, node.n_rights)
    child.is_useful = shift(child.lefts, node.n_lefts)
    child.n_explored = child.n_lefts = 0
    if not _narrow_rights(search, node, child):
        return True
    for at in range(child.n_rights):
        search.place[child.rights[at]] = at
    has_space = True
    if _sort_lefts(search, node, child) and child.n_chosen >= search.min_left:
        child.words = (child.n_rights + 63) >> 6
        n_levels = min(child.n_rights, search.k * child.n_chosen) + 2
        n_sets = child.n_chosen + child.n_lefts + 2 + 3 * n_levels
        has_space = not lacks_space(search, child, lists_space + n_sets * child.words)
        if has_space:
            _start_listing(search, child, shift(child.space, lists_space))
    for at in range(child.n_rights):
        search.place[child.rights[at]] = -1
    return has_space


@step
def _narrow_rights(search: Search, node: Node, child: Node) -> bool:
    """The child's Φ. False if it is too small."""
    added = node.lefts[node.n_explored + node.cursor]
    search.chosen[node.n_chosen] = added
    child.n_chosen = node.n_chosen + 1
    for at in range(search.start[added], search.start[added + 1]):
        search.place[search.neighbours[at]] = 0
    count = 0
    n_required = 0
    for at in range(node.n_rights):
        right = node.rights[at]
        misses = node.misses[at] - search.place[right]
        child.rights[count], child.misses[count] = right, misses
        count += misses <= search.k
        n_required += search.is_required[right] * (misses <= search.k)
    for at in range(search.start[added], search.start[added + 1]):
        search.place[search.neighbours[at]] = -1
    child.n_rights = count
    search.fuel -= 20 + 2 * node.n_rights
    return count >= search.min_right and n_required == search.n_required


@step
def _sort_lefts(search: Search, node: Node, child: Node) -> bool:
    """Keep the left nodes that can still join. False if the branch stops early (lemma 2)."""
    k, added = search.k, node.n_explored + node.cursor
    n_unspent = 0
    for at in range(child.n_rights):
        n_unspent += child.misses[at] < k
    for i in range(node.n_lefts):
        left = node.lefts[i]
        n_met = 0
        n_spent_met = 0
        for at in range(search.start[left], search.start[left + 1]):
            place = search.place[search.neighbours[at]]
            if place >= 0:
                n_met += 1
                n_spent_met += child.misses[place] == k
        search.fuel -= 5 + search.start[left + 1] - search.start[left]
        if i == added:
            child.n_explored = child.n_lefts
        elif n_met == child.n_rights and i < added:
            child.n_lefts = 0
            return False
        elif n_met == child.n_rights:  # lemma 4
            search.chosen[child.n_chosen] = left
            child.n_chosen += 1
        elif min(n_met + k, n_unspent + n_spent_met) >= search.min_right:  # lemma 6, on Φ
            child.lefts[child.n_lefts] = left
            child.is_useful[child.n_lefts] = 0
            child.n_lefts += 1
    return True


@inline
def _level(node: Node, level: int, kind: int) -> Words:
    return shift(node.levels, (3 * (level - 1) + kind) * node.words)


@inline
def _count_missed(subset: Words, row: Words, words: int) -> int:
    count = 0
    for at in range(words):
        count += popcount(subset[at] & ~row[at])
    return count


@step
def _start_listing(search: Search, node: Node, space: Words) -> None:
    """The first subset is what every result holds: the required nodes and those with no miss."""
    words, n_rows = node.words, node.n_chosen + node.n_lefts
    node.rows = space
    node.spent = shift(space, n_rows * words)
    node.useful_rights = shift(node.spent, words)
    node.levels = shift(node.useful_rights, words)
    for at in range((n_rows + 5) * words):
        space[at] = 0
    for i in range(n_rows):
        left = search.chosen[i] if i < node.n_chosen else node.lefts[i - node.n_chosen]
        for at in range(search.start[left], search.start[left + 1]):
            if search.place[search.neighbours[at]] >= 0:
                add(shift(node.rows, i * words), search.place[search.neighbours[at]])
    for at in range(node.n_rights):
        if node.misses[at] == search.k:
            add(node.spent, at)
        if node.misses[at] == 0 or search.is_required[node.rights[at]]:
            add(_level(node, 1, _SUBSET), at)
        else:
            add(_level(node, 1, _ADDABLE), at)
            add(_level(node, 1, _UNTRIED), at)
    search.level = 1
    _enter_level(search, node)


@step
def _enter_level(search: Search, node: Node) -> None:
    """Keep what can still be added to the new subset, and weigh the subset if nothing can."""
    words, subset = node.words, _level(node, search.level, _SUBSET)
    addable, untried = _level(node, search.level, _ADDABLE), _level(node, search.level, _UNTRIED)
    all_spare = 0
    is_biplex = True
    for i in range(node.n_chosen):
        row = shift(node.rows, i * words)
        spare = search.k - _count_missed(subset, row, words)
        all_spare += spare
        is_biplex &= spare >= 0
        for at in range(words):
            addable[at] &= row[at] | -(spare > 0)
    search.fuel -= 20 + 2 * node.n_chosen * words
    is_viable = is_biplex and size(subset, words) + all_spare >= search.min_right
    for at in range(words):
        untried[at] &= addable[at] if is_viable else 0
    if is_biplex and size(addable, words) == 0 and size(subset, words) >= search.min_right:
        _weigh_subset(search, node, subset)


@step
def _list_subsets(search: Search, node: Node) -> None:
    """Go on with the listing for a while. It is over when `search.level` is 0."""
    words = node.words
    for _ in range(_STEPS_BETWEEN_PAUSES):
        if search.level == 0 or is_page_full(search):
            return
        level = search.level
        untried = _level(node, level, _UNTRIED)
        n_untried = size(untried, words)
        if (
            n_untried == 0
            or size(_level(node, level, _SUBSET), words) + n_untried < search.min_right
        ):
            search.level -= 1
            continue
        word = 0
        while untried[word] == 0:
            word += 1
        bit = untried[word] & -untried[word]
        untried[word] ^= bit
        for at in range(3 * words):
            _level(node, level + 1, _SUBSET)[at] = _level(node, level, _SUBSET)[at]
        _level(node, level + 1, _SUBSET)[word] |= bit
        _level(node, level + 1, _ADDABLE)[word] ^= bit
        search.level += 1
        search.visited += 1
        _enter_level(search, node)


@step
def _weigh_subset(search: Search, node: Node, subset: Words) -> None:
    """Report the subset with X unless a left node can join, and note what it leaves useful."""
    words, n_rights = node.words, size(subset, node.words)
    is_maximal = True
    search.fuel -= 3 * node.n_lefts * words
    for i in range(node.n_lefts):
        row = shift(node.rows, (node.n_chosen + i) * words)
        n_missed = _count_missed(subset, row, words)
        if n_missed == 0 and i < node.n_explored:
            return
        clashes = 0
        for at in range(words):
            clashes |= subset[at] & node.spent[at] & ~row[at]
        is_maximal &= (n_missed > search.k) | (clashes != 0)
        node.is_useful[i] |= n_rights - n_missed >= search.min_right - search.k
    for at in range(words):
        node.useful_rights[at] |= subset[at]
    if not is_maximal:
        return
    n_missing = 0
    for i in range(node.n_chosen):
        n_missing += _count_missed(subset, shift(node.rows, i * words), words)
    members = report(search, node.n_chosen, n_rights, n_missing)
    if search.with_members:
        for i in range(node.n_chosen):
            members[i] = search.chosen[i]
        count = node.n_chosen
        for word in range(words):
            pending = subset[word]
            while pending:
                members[count] = node.rights[64 * word + lowest_bit(pending)]
                pending &= pending - 1
                count += 1


@step
def _refine(node: Node) -> None:
    """Keep the right nodes (lemma 3) and the candidates (lemmas 5 and 6) that proved useful."""
    count = 0
    for at in range(node.n_rights):
        node.rights[count], node.misses[count] = node.rights[at], node.misses[at]
        count += has(node.useful_rights, at)
    node.n_rights = count
    count = node.n_explored
    for i in range(node.n_explored, node.n_lefts):
        node.lefts[count] = node.lefts[i]
        count += node.is_useful[i]
    node.n_lefts = count
