"""Search nodes whose records are rows of bits."""

from duckmbe.kernels.dense.columns import exclude_unless_whole, pack_columns, weigh
from duckmbe.kernels.dense.layout import (
    TAGS,
    UPRIGHT_RECORDS,
    WEIGHT,
    Node,
    Search,
    lay_out,
    plane_of,
    table_words,
)
from duckmbe.kernels.dense.pairs import can_grow, stand_upright
from duckmbe.kernels.dense.records import holding, mark_holders, merge, select
from duckmbe.kernels.dense.reports import is_wanted, report_table
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import size
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES, at_most, blend, load, repeated, store
from duckmbe.native.memory import shift
from duckmbe.native.weights import shared_where, sum_where
from duckmbe.search.state import lacks_space, push

# Merging and packing pay once enough branches will read enough records.
_THIN_FROM_WIDTH = 3
_UPRIGHT_FROM_WIDTH = 4
_MERGE_FROM_RECORDS = 2 * LANES + 1
# A column's records mostly share nothing, which shows after a few of them.
_FIRST_STRETCH = 8 * LANES
_NO_ENTRY = 2**63 - 1


@inline
def take_table_branch(search: Search, node: Node, n_planes: int) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child, branch = shift(node, 1), node.cursor
    onward, closure = shift(node.onward, branch * n_planes), shift(node.closures, branch * n_planes)
    support, column = node.branches[branch] >> 32, node.branches[branch] & WEIGHT
    n_records, most_width = min(node.n_records, support), size(onward, n_planes)
    if lacks_space(search, child, table_words(n_records, n_planes, most_width)):
        return False
    node.cursor += 1
    search.fuel -= 30 + n_planes
    search.visited += 1
    n_chosen, width = node.n_chosen, 0
    for plane in range(n_planes):
        bits = closure[plane]
        if bits & ~onward[plane]:  # the twin of an earlier branch
            return True
        search.candidates[plane] = onward[plane] & ~bits
        width += popcount(onward[plane] & ~bits)
        while bits:
            search.chosen[n_chosen] = node.column_ids[64 * plane + lowest_bit(bits)]
            n_chosen += 1
            bits &= bits - 1
    keys, bit = plane_of(node, column >> 6), 1 << (column & 63)
    if search.only_maximal:
        if n_chosen > search.max_right:
            return True
        if branch == node.sweeping:
            mark_holders(search, node, onward, most_width)
            keys, bit = search.keys, 1
    else:
        if is_wanted(search, support, n_chosen):
            report_table(search, node, keys, bit, support, n_chosen)
        if (width == 0) | (n_chosen >= search.max_right):
            return True
    if (
        node.n_slices
        and branch != node.sweeping
        and not can_grow(search, node, column, search.candidates)
    ):
        if search.only_maximal and is_wanted(search, support, n_chosen):
            for plane in range(n_planes):
                search.candidates[plane] = node.live[plane] & ~onward[plane]
            if not can_grow(search, node, column, search.candidates):
                report_table(search, node, keys, bit, support, n_chosen)
        return True

    lay_out(child, n_records, n_planes, most_width)
    child.column_ids, child.n_chosen, child.n_links = node.column_ids, n_chosen, node.n_links
    for plane in range(n_planes):
        child.live[plane] = node.live[plane] & ~closure[plane]
    select(search, node, keys, bit, child)
    if weigh_table(search, child, n_planes, support, width):
        open_table(search, child)
    elif (
        search.only_maximal
        and size(child.live, n_planes) == 0
        and is_wanted(search, support, n_chosen)
    ):
        report_table(search, node, keys, bit, support, n_chosen)
    return True


@step
def open_filled(search: Search, node: Node, support: int) -> None:
    """Push a table that was filled from lists, with the candidates in `search.candidates`."""
    if weigh_table(search, node, node.n_planes, support, size(search.candidates, node.n_planes)):
        open_table(search, node)


@inline
def weigh_table(search: Search, node: Node, n_planes: int, support: int, width: int) -> bool:
    """Thin out `search.candidates` and the live columns. True if enough are left for a result."""
    n_lacking = search.min_columns - node.n_chosen
    if n_lacking > 1:
        mark_holders(search, node, search.candidates, n_lacking)
        select(search, node, search.keys, 1, node)
    may_pack = (n_planes > 1) & (width >= _THIN_FROM_WIDTH) & (node.n_chosen + 1 < search.max_right)
    weighed = node.live if search.only_maximal | may_pack else search.candidates
    weigh(search, node, n_planes, weighed, support)
    if search.only_maximal and search.min_records == 1 and width:
        exclude_unless_whole(search, node)
    width = size(search.candidates, n_planes)
    if (width < max(n_lacking, 1)) | (node.n_chosen >= search.max_right):
        return False
    if may_pack and width >= _THIN_FROM_WIDTH and size(node.live, n_planes) <= 64 * (n_planes - 1):
        pack_columns(search, node)
    if (width >= _THIN_FROM_WIDTH) & (node.n_records >= _MERGE_FROM_RECORDS):
        if search.only_maximal:  # whether an excluded column can join depends on its support
            merge(search, node, node.live)
        elif node.n_chosen + 1 < search.max_right:
            merge(search, node, search.candidates)
    return True


@step
def open_table(search: Search, node: Node) -> None:
    """Push a weighed table, unless it has no branch."""
    width = (
        _list_branches(search, node, 1)
        if node.n_planes == 1
        else _list_branches(search, node, node.n_planes)
    )
    n_lacking = max(search.min_columns - node.n_chosen, 1)
    n_open = width - n_lacking + 1
    node.sweeping = -1
    if n_open > 0 and search.max_left < node.branches[width - 1] >> 32:
        n_open = min(n_open, _first_held_by(search, node, width, search.max_left + 1) >> 32)
    if n_open > 0 and search.only_maximal and width > 1:
        n_open = min(n_open, _sweep_from(search, node, width) + 1)
    node.n_slices = 0
    if (
        n_open >= _UPRIGHT_FROM_WIDTH
        and node.n_records >= UPRIGHT_RECORDS
        and search.min_records > 1
    ):
        stand_upright(search, node)
    if n_open > 0:
        push(search, node, n_open)


@inline
def _list_branches(search: Search, node: Node, n_planes: int) -> int:
    """Rarest first. A candidate whose records all hold an excluded column is dropped."""
    candidates, entries, live = search.candidates, search.entries, node.live
    count = 0
    for plane in range(n_planes):
        bits = candidates[plane]
        while bits:
            column = 64 * plane + lowest_bit(bits)
            entries[count] = (search.supports[column] << 32) | column
            count += 1
            bits &= bits - 1
    store(entries, count, repeated(_NO_ENTRY))
    branches = node.branches
    for i in range(count):
        place = -1
        for at in range(0, count, LANES):
            place += popcount(at_most(load(entries, at), entries[i]))
        branches[place] = entries[i]
    search.fuel -= count * (10 + (count >> 4))

    width = 0
    for i in range(count):
        entry = branches[width] = branches[i]
        width += _close(search, node, n_planes, entry & WEIGHT, width)
    for plane in range(n_planes):
        later = 0
        for branch in range(width - 1, -1, -1):
            column = branches[branch] & WEIGHT
            later |= (column >> 6 == plane) << (column & 63)
            node.onward[branch * n_planes + plane] = later
        live[plane] = (live[plane] & ~candidates[plane]) | later
        for branch in range(width):
            node.closures[branch * n_planes + plane] &= live[plane]
    return width


@inline
def _close(search: Search, node: Node, n_planes: int, column: int, branch: int) -> bool:
    """Find the live columns that all of a column's records hold. False if one is excluded."""
    keys, bit, n_records = plane_of(node, column >> 6), 1 << (column & 63), node.n_records
    is_new = True
    for plane in range(n_planes):
        masks, own = plane_of(node, plane), bit * (column >> 6 == plane)
        at = min(_FIRST_STRETCH, n_records)
        shared = node.live[plane] & shared_where(masks, keys, bit, at)
        while at < n_records and shared != own:
            stretch = min(at, n_records - at)
            shared &= shared_where(shift(masks, at), shift(keys, at), bit, stretch)
            at += stretch
        search.fuel -= at >> 4
        node.closures[branch * n_planes + plane] = shared
        is_new &= shared & ~search.candidates[plane] == 0
    return is_new


@step
def _first_held_by(search: Search, node: Node, width: int, support: int) -> int:
    """The first branch whose onward columns have that support together, and their own support.

    These are the high and the low half of the word. The branch is `width` if there is none.
    """
    keys, tags, n_records = search.keys, plane_of(node, TAGS), node.n_records
    for at in range(0, n_records, LANES):
        store(keys, at, repeated(1))
    found = width << 32
    for branch in range(width - 1, -1, -1):
        column = node.branches[branch] & WEIGHT
        masks, bit = plane_of(node, column >> 6), 1 << (column & 63)
        for at in range(0, n_records, LANES):
            store(keys, at, blend(holding(masks, at, bit), load(keys, at), repeated(0)))
        search.fuel -= 10 + (n_records >> 3)
        held_by = sum_where(tags, keys, 1, n_records) & WEIGHT
        if held_by < support:
            break
        found = (branch << 32) | held_by
    return found


@step
def _sweep_from(search: Search, node: Node, width: int) -> int:
    """The first branch whose onward columns are frequent together. It takes them all at once.

    No part of them is a maximal itemset, so the later branches have nothing.
    """
    found = _first_held_by(search, node, width, search.min_records)
    branch = found >> 32
    if branch < width - 1:
        node.sweeping = branch
        node.branches[branch] = ((found & WEIGHT) << 32) | (node.branches[branch] & WEIGHT)
        for at in range(branch * node.n_planes, (branch + 1) * node.n_planes):
            node.closures[at] |= node.onward[at]
    return branch
