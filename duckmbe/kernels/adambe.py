"""AdaMBE: adaptive maximal biclique enumeration. docs/algorithms.md names its source.

A node with many items caches each candidate's items within it, the *local computational
subgraph* (LCG), and its children filter those lists in place of the graph's. A node with at most
64 items builds a *bitmap subgraph* (BDS), one word a row, that its whole subtree uses.

A candidate that keeps all its items in an earlier branch is *covered*, and is not tried.
"""

import numpy as np

from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import by_rising_degree, row_costs
from duckmbe.kernels.row_search import (
    RowSearch,
    choose,
    next_holder,
    report_rows,
    shared_fields,
    zeros,
)
from duckmbe.native.bits import lowest_bit, popcount, shift_down
from duckmbe.native.jit import inline, kernel, step
from duckmbe.native.memory import Ints, Words, as_ints, shift, view
from duckmbe.native.sorting import merge_sort
from duckmbe.search.state import (
    NEEDS_SPACE,
    Frame,
    Plan,
    has_branch,
    lacks_space,
    push,
    report,
    status,
)

BITMAP_ITEMS = 64
_UNCOVERED = np.iinfo(np.int32).max


class Node(Frame):
    is_bitmap: int
    n_chosen: int
    rows: Ints  # the candidates, ascending
    covered_by: Ints  # the lowest row known to cover each; -1 if one did in a node above
    # Local subgraph: candidate i's items are `items[start[i]:start[i + 1]]`.
    start: Ints
    items: Ints
    # Bitmap: the rows that are no candidates, then the candidates.
    masks: Words
    n_excluded: int


class Search(RowSearch):
    bitmap_items: Ints  # the item behind each bit
    tally: Words  # all zero between branches
    touched: Ints
    spare: Ints
    is_item: Ints


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    oriented = by_rising_degree(graph, min_left, min_right)
    graph = oriented.graph
    n_rows = graph.right.n_nodes

    def new_run() -> Search:
        return Search(
            **shared_fields(oriented),
            **zeros(n_rows, "chosen", "chosen_at", "touched"),
            **zeros(2 * n_rows, "spare"),
            **zeros(graph.left.n_nodes, "is_item"),
            tally=np.zeros(n_rows, np.int64),
        )

    root = Node(
        width=n_rows,
        rows=np.arange(n_rows, dtype=np.int32),
        covered_by=np.full(n_rows, _UNCOVERED, np.int32),  # any value that a thread writes is true
        start=graph.right.start,
        items=graph.right.neighbours,
    )
    return Plan(graph, _advance, new_run, root, row_costs(graph))


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        if node.covered_by[node.cursor] != _UNCOVERED:
            search.fuel -= 1
        elif _take_bit_branch(search, node) if node.is_bitmap else _take_list_branch(search, node):
            search.visited += 1
        else:
            return NEEDS_SPACE
        node.cursor += 1
    return status(search)


@inline
def _add_candidate(node: Node, place: int, child: Node, width: int, is_unchanged: bool) -> None:
    row = node.rows[node.cursor]
    child.rows[width] = node.rows[place]
    child.covered_by[width] = -1 if node.covered_by[place] < row else _UNCOVERED
    if is_unchanged:
        node.covered_by[place] = min(node.covered_by[place], row)


@step
def _take_list_branch(search: Search, node: Node) -> bool:
    """False if the next depth needs more space first."""
    child, branch = shift(node, 1), node.cursor
    items = shift(node.items, node.start[branch])
    n_items = node.start[branch + 1] - node.start[branch]
    volume = 0
    for i in range(n_items):
        volume += search.item_start[items[i] + 1] - search.item_start[items[i]]
    if lacks_space(search, child, 2 * volume + 2):
        return False
    row = node.rows[branch]
    search.fuel -= 50 + 2 * volume
    if next_holder(search, items, n_items, node.n_chosen, 0, row) < row:
        return True

    # The root's later rows are too many to try, so it sweeps for those that share an item.
    n_touched = (
        _sweep(search, items, n_items) if search.depth == 0 or n_items <= BITMAP_ITEMS else 0
    )
    places, n_places = search.spare, 0
    if search.depth == 0:
        for i in range(n_touched):
            places[n_places] = search.touched[i]
            n_places += search.touched[i] > row
    else:
        n_places = node.width - branch - 1
        for i in range(n_places):
            places[i] = branch + 1 + i
    most = min(n_places, volume)
    child.rows = as_ints(child.space)
    child.covered_by = shift(child.rows, most + 1)
    places = merge_sort(places, shift(places, n_places), n_places)
    child.n_chosen = choose(search, row, node.n_chosen)
    if n_items <= BITMAP_ITEMS:
        child.masks = shift(child.space, most + 1)
        width = _open_bitmap(search, node, n_items, n_touched, places, n_places)
        search.bitmap_items = items
    else:
        child.start = shift(child.covered_by, most + 1)
        child.items = shift(child.start, most + 1)
        width = _open_lists(search, node, items, n_items, places, n_places)
    for i in range(n_touched):
        search.tally[search.touched[i]] = 0
    report_rows(search, items, n_items, child.n_chosen)
    if width and child.n_chosen + width >= search.min_rows:
        push(search, child, width)
    return True


@step
def _sweep(search: Search, items: Ints, n_items: int) -> int:
    """List the rows that hold any of the items, and note which of the first 64 they hold."""
    tally, touched, item_rows = search.tally, search.touched, search.item_rows
    n_touched = 0
    for i in range(n_items):
        for at in range(search.item_start[items[i]], search.item_start[items[i] + 1]):
            touched[n_touched] = item_rows[at]
            n_touched += tally[item_rows[at]] == 0
            tally[item_rows[at]] |= 1 << (i & 63)
    return n_touched


@step
def _open_lists(
    search: Search, node: Node, items: Ints, n_items: int, places: Ints, n_places: int
) -> int:
    """Filter the later candidates' cached items into the child. Returns its width."""
    child, is_item = shift(node, 1), search.is_item
    for i in range(n_items):
        is_item[items[i]] = 1
    width = 0
    child.is_bitmap = child.start[0] = 0
    for i in range(n_places):
        first, stop = node.start[places[i]], node.start[places[i] + 1]
        target = shift(child.items, child.start[width])
        size = 0
        for at in range(first, stop):
            target[size] = node.items[at]
            size += is_item[node.items[at]]
        search.fuel -= stop - first
        if size >= search.min_items:
            _add_candidate(node, places[i], child, width, size == stop - first)
            if size == n_items:
                child.n_chosen = choose(search, node.rows[places[i]], child.n_chosen)
            else:
                child.start[width + 1] = child.start[width] + size
                width += 1
    for i in range(n_items):
        is_item[items[i]] = 0
    return width


@step
def _open_bitmap(
    search: Search, node: Node, n_items: int, n_touched: int, places: Ints, n_places: int
) -> int:
    """Turn the sweep's tallies into the child's bitmap. Returns its width."""
    child, row, whole = shift(node, 1), node.rows[node.cursor], shift_down(-1, 64 - n_items)
    count = 0
    for i in range(n_touched):
        mask = child.masks[count] = search.tally[search.touched[i]]
        count += (search.touched[i] < row) & (mask != whole) & (popcount(mask) >= search.min_items)
    child.is_bitmap, child.n_excluded = 1, count
    width = 0
    for i in range(n_places):
        place = places[i]
        mask = search.tally[node.rows[place]]
        size = popcount(mask)
        if size >= search.min_items:
            _add_candidate(
                node, place, child, width, size == node.start[place + 1] - node.start[place]
            )
            if mask == whole:
                child.n_chosen = choose(search, node.rows[place], child.n_chosen)
            else:
                child.masks[count + width] = mask
                width += 1
    return width


@inline
def _take_bit_branch(search: Search, node: Node) -> bool:
    """False if the next depth needs more space first."""
    child, masks = shift(node, 1), node.masks
    if lacks_space(search, child, node.n_excluded + 2 * node.width + 2):
        return False
    n_earlier = node.n_excluded + node.cursor
    items = masks[n_earlier]
    search.fuel -= 30 + n_earlier // 4
    n_holding = 0
    for i in range(n_earlier):
        n_holding += masks[i] & items == items
    if n_holding:
        return True

    child.rows = as_ints(child.space)
    child.covered_by = shift(child.rows, node.width)
    n_chosen = choose(search, node.rows[node.cursor], node.n_chosen)
    child.masks = shift(child.space, node.width)
    later = shift(child.masks, n_earlier + 1)
    width = 0
    for place in range(node.cursor + 1, node.width):
        mask = masks[node.n_excluded + place]
        shared = later[width] = mask & items
        _add_candidate(node, place, child, width, shared == mask)
        if shared == items:
            n_chosen = choose(search, node.rows[place], n_chosen)
        width += (shared != items) & (popcount(shared) >= search.min_items)
    search.fuel -= 2 * node.width
    _report_bits(search, items, n_chosen)
    if width and n_chosen + width >= search.min_rows:
        count = 0
        for i in range(n_earlier):
            child.masks[count] = masks[i] & items
            count += popcount(masks[i] & items) >= search.min_items
        for i in range(width):
            child.masks[count + i] = later[i]
        child.is_bitmap, child.n_excluded, child.n_chosen = 1, count, n_chosen
        push(search, child, width)
    return True


@inline
def _report_bits(search: Search, items: int, n_chosen: int) -> None:
    if n_chosen < search.min_rows:
        return
    members = report(search, popcount(items), n_chosen, 0)
    if search.with_members:
        while items:
            members[0] = search.bitmap_items[lowest_bit(items)]
            members = shift(members, 1)
            items &= items - 1
        for i in range(n_chosen):
            members[i] = search.chosen[i]
