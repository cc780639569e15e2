"""What AMBEA and AdaMBE share: both branch on rows, by rising degree, in the whole graph."""

from typing import Any

import numpy as np

from duckmbe.graph.orient import Oriented
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift
from duckmbe.native.sorting import first_at_least
from duckmbe.search.state import Run, report


class RowSearch(Run):
    min_items: int
    min_rows: int
    item_start: Ints
    item_rows: Ints
    row_start: Ints
    row_items: Ints
    chosen: Ints  # the rows that hold all items of the current path's nodes
    chosen_at: Ints  # where a row last stood in `chosen`


def shared_fields(oriented: Oriented) -> dict[str, Any]:
    """The fields of a RowSearch that all threads share."""
    graph, min_items, min_rows = oriented
    return {
        "min_items": min_items,
        "min_rows": min_rows,
        "item_start": graph.left.start,
        "item_rows": graph.left.neighbours,
        "row_start": graph.right.start,
        "row_items": graph.right.neighbours,
    }


def zeros(length: int, *names: str) -> dict[str, Any]:
    return {name: np.zeros(length + 1, np.int32) for name in names}


@inline
def items_of(search: RowSearch, row: int) -> tuple[Ints, int]:
    start = search.row_start[row]
    return shift(search.row_items, start), search.row_start[row + 1] - start


@inline
def choose(search: RowSearch, row: int, n_chosen: int) -> int:
    search.chosen[n_chosen] = row
    search.chosen_at[row] = n_chosen
    return n_chosen + 1


@inline
def is_chosen(search: RowSearch, row: int, n_chosen: int) -> bool:
    return search.chosen_at[row] < n_chosen and search.chosen[search.chosen_at[row]] == row


@step
def next_holder(
    search: RowSearch, items: Ints, n_items: int, n_chosen: int, first: int, stop: int
) -> int:
    """The lowest row from `first` on that holds all the items and is not chosen; else `stop`."""
    start = search.item_start
    rarest = items[0]
    for i in range(n_items):
        if start[items[i] + 1] - start[items[i]] < start[rarest + 1] - start[rarest]:
            rarest = items[i]
    rows, n_rows = shift(search.item_rows, start[rarest]), start[rarest + 1] - start[rarest]
    search.fuel -= n_items
    for at in range(first_at_least(rows, n_rows, first), n_rows):
        row = rows[at]
        if row >= stop:
            break
        search.fuel -= 20
        held, n_held = items_of(search, row)
        if n_held < n_items or is_chosen(search, row, n_chosen):
            continue
        n_found = 0
        while n_found < n_items:
            place = first_at_least(held, n_held, items[n_found])
            if place == n_held or held[place] != items[n_found]:
                break
            n_found += 1
        if n_found == n_items:
            return row
    return stop


@step
def report_rows(search: RowSearch, items: Ints, n_items: int, n_chosen: int) -> None:
    if n_chosen >= search.min_rows:
        members = report(search, n_items, n_chosen, 0)
        if search.with_members:
            for i in range(n_items):
                members[i] = items[i]
            for i in range(n_chosen):
                members[n_items + i] = search.chosen[i]
