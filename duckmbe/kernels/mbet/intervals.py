"""MBETM's check. Rows with a common prefix are neighbours, so an item's rows form few intervals."""

import numpy as np

from duckmbe.graph.adjacency import Adjacency, IntArray
from duckmbe.kernels.mbet.candidates import ITEM, node_of
from duckmbe.kernels.mbet.layout import Search
from duckmbe.native.jit import step
from duckmbe.native.memory import Ints, shift
from duckmbe.native.sorting import first_at_least


def find_intervals(items: Adjacency) -> dict[str, IntArray]:
    rows = items.neighbours
    begins = np.ones(len(rows) + 1, np.bool_)
    begins[1:-1] = np.diff(rows) != 1
    begins[items.start] = True
    places = np.flatnonzero(begins)
    return {
        "interval_start": np.searchsorted(places, items.start).astype(np.int32),
        "interval_firsts": rows[places[:-1]],
        "interval_lasts": rows[places[1:] - 1],
    }


@step
def has_later_holder(search: Search, tree: Ints, length: int, root: int) -> bool:
    """Whether a row after the root holds all items on `search.path`. The rarest is asked first."""
    row = root + 1
    at = length - 1
    while at >= 0:
        item = node_of(tree, search.path[at])[ITEM]
        start = search.interval_start[item]
        count = search.interval_start[item + 1] - start
        interval = first_at_least(shift(search.interval_lasts, start), count, row)
        search.fuel -= 20
        if interval == count:
            return False
        first = search.interval_firsts[start + interval]
        at = length - 1 if first > row and at < length - 1 else at - 1
        row = max(row, first)
    return True
