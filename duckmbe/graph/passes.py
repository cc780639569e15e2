"""The compiled passes over arrays that `adjacency` builds its lists with.

Where lists are short or the graph is large, the loops run over flat arrays, not node by node: the
processor would stall at each list's end, and could not overlap its cache misses.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.native.bits import prefetch
from duckmbe.native.jit import inline, kernel
from duckmbe.native.memory import Ints, as_ints, shift

IntArray = NDArray[np.int32]

_INTS_PER_LINE = 16  # of the cache


@inline
def append(lists: Ints, next_place: Any, owner: int, value: int) -> None:
    """Too many lists grow at once for the processor to fetch ahead by itself."""
    place = next_place[owner]
    next_place[owner] = place + 1
    lists[place] = value
    prefetch(lists, place + _INTS_PER_LINE)


@kernel
def mark(values: IntArray, is_present: NDArray[np.bool_]) -> None:
    for at in range(len(values)):
        is_present[values[at]] = True


@kernel
def look_up(values: IntArray, table: IntArray) -> None:
    for at in range(len(values)):
        values[at] = as_ints(table)[values[at]]


@kernel
def partition(
    keys: IntArray,
    values: IntArray,
    low_bits: int,
    start: IntArray,
    new_keys: IntArray,
    new_values: IntArray,
) -> None:
    next_place = as_ints(start)
    for i in range(len(keys)):
        next_place[(keys[i] >> low_bits) + 1] += 1
    for part in range(1, len(start)):
        next_place[part] += next_place[part - 1]
    for i in range(len(keys)):
        place = next_place[keys[i] >> low_bits]
        next_place[keys[i] >> low_bits] = place + 1
        as_ints(new_keys)[place], as_ints(new_values)[place] = keys[i], values[i]


@kernel
def count_keys(keys: IntArray, ends: IntArray) -> None:
    counts = as_ints(ends)
    for i in range(len(keys)):
        counts[keys[i] + 2] += 1
    for key in range(2, len(ends)):
        counts[key] += counts[key - 1]


@kernel
def group(keys: IntArray, values: IntArray, ends: IntArray, grouped: IntArray) -> None:
    next_place = as_ints(ends)
    for i in range(len(keys)):
        append(as_ints(grouped), next_place, keys[i] + 1, values[i])


@kernel
def find_ends(keys: IntArray, start: IntArray) -> None:
    for i in range(len(keys)):
        as_ints(start)[keys[i] + 1] = i + 1


@kernel
def spread(
    start: IntArray, old: IntArray, order: IntArray, names: IntArray, ends: IntArray, new: IntArray
) -> None:
    next_place = shift(as_ints(ends), 1)
    for node in range(len(order)):
        if node + 16 < len(order):
            prefetch(as_ints(start), order[node + 16])
            prefetch(as_ints(old), start[order[node + 8]])
        for at in range(as_ints(start)[order[node]], as_ints(start)[order[node] + 1]):
            append(as_ints(new), next_place, as_ints(names)[as_ints(old)[at]], node)


@kernel
def filter_lists(
    old_start: IntArray,
    old: IntArray,
    kept: IntArray,
    names: IntArray,
    start: IntArray,
    new: IntArray,
) -> None:
    count = 0
    for node in range(len(kept)):
        for at in range(old_start[kept[node]], old_start[kept[node] + 1]):
            name = as_ints(new)[count] = as_ints(names)[as_ints(old)[at]]
            count += name >= 0
        start[node + 1] = count


@kernel
def fill_owners(start: IntArray, owners: IntArray) -> None:
    for node in range(len(start) - 1):
        as_ints(owners)[start[node]] = node
    owner = 0
    for at in range(len(owners)):
        owners[at] = owner = max(owner, owners[at])


@kernel
def drop_repeats(owners: IntArray, neighbours: IntArray, start: IntArray) -> None:
    count = 0
    last_owner = last = -1
    for at in range(len(owners)):
        owner, neighbour = owners[at], neighbours[at]
        as_ints(neighbours)[count] = neighbour
        count += (neighbour != last) | (owner != last_owner)
        as_ints(start)[owner + 1] = count
        last_owner, last = owner, neighbour


@kernel
def rename(
    old: IntArray,
    names: IntArray,
    owners: IntArray,
    shifts: IntArray,
    new: IntArray,
    start: IntArray,
) -> None:
    for at in range(len(owners)):
        new[at] = as_ints(old)[at + as_ints(shifts)[owners[at]]]
    for at in range(len(owners)):
        new[at] = as_ints(names)[new[at]]
    count = 0
    for at in range(len(owners)):
        name = as_ints(new)[count] = new[at]
        count += name >= 0
        as_ints(start)[owners[at] + 1] = count
