"""AMBEA: Pan et al., "Aggressive Maximal Biclique Enumeration in Large Bipartite Graph Computing".

In the aggressive set-enumeration tree a node takes every row that holds its items, earlier ones
too. So each node is maximal, and the check is for duplicates. A node is the one true copy if

1. its own row is needed: some items, the *lost* ones, are held by all its lower rows but not by
   that row; and
2. it adds no row lower than its parent's own.

A candidate that holds no lost item gives the same node from higher up, so it is never tried:
that is the low-cost check. Candidates with the same items are merged by partitioning them.
"""

from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import by_rising_degree, row_costs
from duckmbe.kernels.row_search import (
    RowSearch,
    choose,
    is_chosen,
    items_of,
    next_holder,
    report_rows,
    shared_fields,
    zeros,
)
from duckmbe.native.jit import inline, kernel, step
from duckmbe.native.memory import Ints, as_ints, shift, view
from duckmbe.native.sorting import first_at_least, intersect
from duckmbe.search.state import NEEDS_SPACE, Frame, Plan, has_branch, lacks_space, push, status

_ALL_OTHERS = -1  # in place of a count of lost items: every item that the parent has more


class Node(Frame):
    own_row: int
    n_chosen: int
    n_items: int
    items: Ints
    n_candidates: int
    candidates: Ints  # one row for each group; the first `width` passed the low-cost check
    sizes: Ints  # how many items each holds


class Search(RowSearch):
    # The partition. Group 0 has the rows that hold no item so far.
    group_of: Ints
    group_size: Ints  # items that its rows hold
    split_by: Ints  # the latest item to split the group
    split_off: Ints  # the group of its rows that hold that item
    lowest_row: Ints
    touched: Ints
    lost: Ints
    is_lost: Ints


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    oriented = by_rising_degree(graph, min_left, min_right)
    graph = oriented.graph

    def new_run() -> Search:
        return Search(
            **shared_fields(oriented),
            **zeros(graph.right.n_nodes, "chosen", "chosen_at", "group_of", "touched"),
            **zeros(graph.n_edges, "group_size", "split_by", "split_off", "lowest_row"),
            **zeros(graph.left.n_nodes, "lost", "is_lost"),
        )

    root = Node(width=graph.right.n_nodes)
    return Plan(graph, _advance, new_run, root, row_costs(graph))


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        if not _take_branch(search, shift(frames, search.depth)):
            return NEEDS_SPACE
    return status(search)


@step
def _take_branch(search: Search, node: Node) -> bool:
    """False if the next depth needs more space first."""
    child, is_root = shift(node, 1), search.depth == 0
    row = node.cursor if is_root else node.candidates[node.cursor]
    held, n_held = items_of(search, row)
    most_items = n_held if is_root else node.sizes[node.cursor]
    most_candidates = node.width if is_root else node.n_candidates
    if lacks_space(search, child, most_items + most_candidates + 1):
        return False
    node.cursor += 1
    search.visited += 1
    search.fuel -= 50
    child.own_row, child.items, child.n_items = row, held, n_held
    if not is_root:
        child.items = as_ints(child.space)
        child.n_items = intersect(node.items, node.n_items, held, n_held, child.items)
    n_lost = _add_lower_rows(search, node, child)
    if n_lost == 0:
        return True

    n_touched = _partition(search, child)
    n_partial = 0
    child.n_chosen = choose(search, row, child.n_chosen)
    for i in range(n_touched):
        size = search.group_size[search.group_of[search.touched[i]]]
        if size < child.n_items:
            n_partial += size >= search.min_items
        elif not is_chosen(search, search.touched[i], node.n_chosen):
            child.n_chosen = choose(search, search.touched[i], child.n_chosen)
    report_rows(search, child.items, child.n_items, child.n_chosen)
    if n_partial and child.n_chosen + n_partial >= search.min_rows:
        child.candidates = shift(as_ints(child.space), most_items + 1)
        child.sizes = shift(child.candidates, most_candidates)
        width = _merge_candidates(search, node, child, n_touched, n_lost)
        if width:
            push(search, child, width)
    for i in range(n_touched):
        search.group_of[search.touched[i]] = 0
    return True


@step
def _add_lower_rows(search: Search, node: Node, child: Node) -> int:
    """Choose the lower rows that hold the child's items. Returns the items lost: 0 for a copy."""
    items, n_items, row, lost = child.items, child.n_items, child.own_row, search.lost
    child.n_chosen = node.n_chosen
    lower = next_holder(search, items, n_items, node.n_chosen, 0, row)
    if lower == row:
        return _ALL_OTHERS
    if search.depth and lower < node.own_row:
        return 0
    shared, n_shared = (node.items, node.n_items) if search.depth else items_of(search, lower)
    while lower < row:
        held, n_held = items_of(search, lower)
        n_shared = intersect(shared, n_shared, held, n_held, lost)
        shared = lost
        search.fuel -= 4 * n_shared
        if n_shared == n_items:
            return 0
        child.n_chosen = choose(search, lower, child.n_chosen)
        lower = next_holder(search, items, n_items, child.n_chosen, lower + 1, row)
    n_lost = 0
    for at in range(n_shared):  # leave out the child's own items
        is_own = at - n_lost < n_items and lost[at] == items[at - n_lost]
        lost[n_lost] = lost[at]
        n_lost += not is_own
    return n_lost


@step
def _partition(search: Search, node: Node) -> int:
    """Split the higher rows into groups, item by item. Returns how many hold any item."""
    group_of, group_size, touched = search.group_of, search.group_size, search.touched
    split_by, split_off = search.split_by, search.split_off
    split_by[0] = -1
    n_groups = 1
    n_touched = 0
    for i in range(node.n_items):
        start = search.item_start[node.items[i]]
        rows, n_rows = shift(search.item_rows, start), search.item_start[node.items[i] + 1] - start
        first = first_at_least(rows, n_rows, node.own_row + 1)
        search.fuel -= 10 + 4 * (n_rows - first)
        for at in range(first, n_rows):
            group = group_of[rows[at]]
            touched[n_touched] = rows[at]
            n_touched += group == 0
            if split_by[group] != i:
                split_by[group], split_off[group] = i, n_groups
                split_by[n_groups], group_size[n_groups] = -1, group_size[group] + 1
                search.lowest_row[n_groups] = -1
                n_groups += 1
            group_of[rows[at]] = split_off[group]
    return n_touched


@step
def _merge_candidates(search: Search, node: Node, child: Node, n_touched: int, n_lost: int) -> int:
    """Keep the lowest candidate of each group. Returns how many pass the low-cost check."""
    is_root, lowest_row = search.depth == 0, search.lowest_row
    rows, n_rows = (search.touched, n_touched) if is_root else (node.candidates, node.n_candidates)
    for i in range(n_rows):
        group = search.group_of[rows[i]]
        if lowest_row[group] < 0 or rows[i] < lowest_row[group]:
            lowest_row[group] = rows[i]
    for i in range(n_lost):
        search.is_lost[search.lost[i]] = 1
    count = 0
    width = 0
    for i in range(n_rows):
        row = rows[i]
        group = search.group_of[row]
        size = search.group_size[group]
        if lowest_row[group] != row or not search.min_items <= size < child.n_items:
            continue
        size_before = items_of(search, row)[1] if is_root else node.sizes[i]
        place = count
        if size < size_before and (n_lost == _ALL_OTHERS or _holds_lost_item(search, row)):
            child.candidates[count], child.sizes[count] = (
                child.candidates[width],
                child.sizes[width],
            )
            place = width
            width += 1
        child.candidates[place], child.sizes[place] = row, size
        count += 1
    for i in range(n_lost):
        search.is_lost[search.lost[i]] = 0
    search.fuel -= 4 * n_rows
    child.n_candidates = count
    return width


@inline
def _holds_lost_item(search: Search, row: int) -> bool:
    held, n_held = items_of(search, row)
    at = 0
    while at < n_held and not search.is_lost[held[at]]:
        at += 1
    search.fuel -= at
    return at < n_held
