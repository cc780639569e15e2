"""Spare a root the sweep over its heaviest items, which would cost the square of their degree.

Rows that share nothing else with it can be ignored if a result of those items alone has too few
to place, is for the other side to find, or lies inside a later row, the *witness*.
"""

from duckmbe.kernels.top.bounds import rows_allowed
from duckmbe.kernels.top.layout import Search
from duckmbe.kernels.top.results import is_joined, neighbours_of
from duckmbe.native.jit import inline, step
from duckmbe.native.sorting import first_at_least

STEPS_PER_LOOKUP = 16


@step
def find_hubs(search: Search, row: int, least_items: int) -> tuple[int, int]:
    """How many items to spare, and their witness or -1. The last outweighs all lighter ones."""
    items, n_items = neighbours_of(search, row)
    lighter = 0
    for count in range(n_items, 0, -1):
        degree = neighbours_of(search, items[count - 1])[1]
        if degree > lighter:
            if count < least_items or (count == 1 and degree > rows_allowed(search, 1)):
                return count, -1
            witness = _find_witness(search, row, count) if count < n_items else -1
            if witness >= 0:
                return count, witness
        lighter += degree
    return 0, -1


@inline
def _find_witness(search: Search, row: int, n_hubs: int) -> int:
    """Gives up before it has cost more than the sweep would."""
    hubs = neighbours_of(search, row)[0]
    rows, count = neighbours_of(search, hubs[n_hubs - 1])
    first = first_at_least(rows, count, row + 1)
    for at in range(first, min(count, first + count // STEPS_PER_LOOKUP)):
        unseen = n_hubs - 1
        while unseen and is_joined(search, rows[at], hubs[unseen - 1]):
            unseen -= 1
        search.fuel -= STEPS_PER_LOOKUP * (n_hubs - unseen)
        if unseen == 0:
            return rows[at]
    return -1


@step
def has_later_twin(search: Search, row: int) -> bool:
    """Of rows with just the same items, only the last has results."""
    items, n_items = neighbours_of(search, row)
    rows, count = neighbours_of(search, items[n_items - 1])
    for at in range(first_at_least(rows, count, row + 1), count):
        others, n_others = neighbours_of(search, rows[at])
        if n_others < n_items:
            break
        unseen = n_items
        while unseen and others[unseen - 1] == items[unseen - 1]:
            unseen -= 1
        search.fuel -= 10 + n_items - unseen
        if unseen == 0:
            return True
    return False
