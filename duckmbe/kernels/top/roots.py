"""A branch of the root: find the rows that share enough items with one row, and make a matrix.

The candidates are no narrower than that row, so their matrix has no more bits than the graph has
edges. Excluded rows that would be mostly zeros are left out, and `results` makes up for them.
"""

from duckmbe.kernels.top.bounds import (
    could_place,
    is_enough,
    items_needed,
    rows_allowed,
    sort_falling,
    useful_range,
)
from duckmbe.kernels.top.hubs import STEPS_PER_LOOKUP, find_hubs, has_later_twin
from duckmbe.kernels.top.layout import ROW, Node, Search, Side
from duckmbe.kernels.top.results import is_joined, neighbours_of
from duckmbe.native.bits import prefetch
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import as_ints, shift, view
from duckmbe.native.sorting import first_at_least
from duckmbe.search.state import lacks_space, push

# An excluded row joins the matrix if it has an item for every so many of its bits.
_BITS_PER_ITEM = 256
_FETCHED_AHEAD = 6


@step
def take_root(search: Search, root: Node) -> bool:
    """Take the root's next branch. False if the next depth needs more space first."""
    row, child = root.cursor, shift(root, 1)
    search.side = search.left_side if search.origin[row] >= 0 else search.right_side
    search.fuel -= 10
    side, n_items = view(Side, search.side), neighbours_of(search, row)[1]
    child.n_chosen = 0
    child.most_rows = min(rows_allowed(search, n_items), row + 1)
    branch = -1
    if is_enough(search, child.most_rows, n_items) and _find_least_items(search, child, row):
        search.unchecked = 0
        if side.n_rows:
            child.n_rows, child.row_words, child.masks = side.n_rows, side.row_words, side.masks
            child.row_ids, child.item_ids = side.row_ids, side.item_ids
            branch = first_at_least(side.row_ids, side.n_rows, row)
        elif not has_later_twin(search, row):
            branch = _list_rows(search, child, row)
            words = (child.n_rows + 1) * (((n_items + 63) >> 6) + 1) + LANES
            if branch >= 0:
                if lacks_space(search, child, words):
                    return False
                _fill_matrix(search, child, row)
    root.cursor += 1
    if branch >= 0:
        push(search, child, branch + 1)
        child.cursor = branch
    return True


@step
def _find_least_items(search: Search, child: Node, row: int) -> bool:
    """A result of n items has no more rows than the n-th heaviest item has."""
    side = view(Side, search.side)
    items, n_items = neighbours_of(search, row)
    low = items_needed(search, child.most_rows, side.min_items, n_items)
    for count in range(low, min(n_items, side.max_items) + 1):
        search.fuel -= 10
        n_rows = min(neighbours_of(search, items[count - 1])[1], rows_allowed(search, count))
        if is_enough(search, min(n_rows, child.most_rows), count):
            child.least_items = count
            return True
    return False


@step
def _list_rows(search: Search, child: Node, row: int) -> int:
    """Leave the child's rows in `search.candidates`. Returns this row's place, or -1."""
    rows, n_items = search.candidates, neighbours_of(search, row)[1]
    n_hubs, witness = find_hubs(search, row, child.least_items)
    count = _sweep(search, row, n_hubs, 0, row, child.least_items, 0)
    sort_falling(search, rows, count)
    most = useful_range(search, 1, count, child.most_rows - 1)[1]
    if most == 0 and not could_place(search, 1, n_items):
        return -1
    child.most_rows = 1 + most
    child.least_items = items_needed(search, child.most_rows, child.least_items, n_items)
    while count and rows[count - 1] >> 32 < child.least_items:
        count -= 1
    rows[count] = row
    stop = _first_narrower(search, child.least_items)
    end = _sweep(search, row, n_hubs, row + 1, stop, child.least_items, count + 1)
    search.unchecked = n_hubs if n_hubs >= child.least_items and witness < 0 else 0
    child.n_rows = count + 1
    for i in range(count + 1, end):
        width = rows[i] >> 32
        if rows[i] & ROW == witness:
            continue
        if width * _BITS_PER_ITEM < n_items:
            search.unchecked = max(search.unchecked, width)
        else:
            rows[child.n_rows] = rows[i]
            child.n_rows += 1
    rows[child.n_rows] = witness
    child.n_rows += witness >= 0
    return count


@inline
def _first_narrower(search: Search, degree: int) -> int:
    low, high = 0, search.n_nodes
    while low < high:
        middle = (low + high) >> 1
        is_narrower = neighbours_of(search, middle)[1] < degree
        low, high = (low, middle) if is_narrower else (middle + 1, high)
    return low


@step
def _sweep(
    search: Search, row: int, n_hubs: int, first: int, stop: int, least: int, count: int
) -> int:
    """Add the rows from `first` to `stop` that may share `least` items, hubs taken as shared."""
    tally, met = search.tally, search.met
    items, n_items = neighbours_of(search, row)
    n_met = 0
    for i in range(n_hubs, n_items):
        prefetch(search.neighbours, search.start[items[min(i + _FETCHED_AHEAD, n_items - 1)]])
        rows, degree = neighbours_of(search, items[i])
        at = begin = first_at_least(rows, degree, first) if first else 0
        while at < degree and rows[at] < stop:
            other = rows[at]
            met[n_met] = other
            n_met += tally[other] == 0
            tally[other] += 1
            at += 1
        search.fuel -= 15 + 2 * (at - begin)
    for i in range(n_met):
        width = tally[met[i]] + n_hubs
        tally[met[i]] = 0
        search.candidates[count] = (width << 32) | met[i]
        count += width >= least
    return count


@step
def _fill_matrix(search: Search, child: Node, row: int) -> None:
    """Rows that the child lacks write to a spare row before its first."""
    items, n_items = neighbours_of(search, row)
    n_rows, words, places = child.n_rows, (n_items + 63) >> 6, search.tally
    child.row_words, child.item_ids = words, items
    child.masks = shift(child.space, words)
    child.row_ids = as_ints(shift(child.masks, n_rows * words))
    for at in range((n_rows + 1) * words):
        child.space[at] = 0
    last = 0
    for i in range(n_rows):
        child.row_ids[i] = other = search.candidates[i] & ROW
        places[other] = i + 1
        last = max(last, other)
    for item in range(n_items):
        rows, degree = neighbours_of(search, items[item])
        count = first_at_least(rows, degree, last + 1)
        search.fuel -= 15 + 2 * min(count, STEPS_PER_LOOKUP * n_rows)
        if count > STEPS_PER_LOOKUP * n_rows:
            for i in range(n_rows):
                if is_joined(search, child.row_ids[i], items[item]):
                    add(shift(child.masks, i * words), item)
        else:
            for at in range(count):
                add(shift(child.space, places[rows[at]] * words), item)
    for i in range(n_rows):
        places[child.row_ids[i]] = 0
