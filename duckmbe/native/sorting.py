"""Sort, search and intersect lists of distinct 32-bit integers."""

from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift

_BEYOND_ALL = 2**31 - 1
# Searching a list beats walking it once it is this many times as long as the other.
_SEARCH_FROM = 8


@inline
def first_at_least(values: Ints, count: int, bound: int) -> int:
    """The place of the first value that is not below the bound; `count` if all are."""
    low = 0
    while count > 1:
        half = count >> 1
        low += half * (values[low + half - 1] < bound)
        count -= half
    return low + (count > 0 and values[low] < bound)


@step
def intersect(values: Ints, count: int, others: Ints, n_others: int, target: Ints) -> int:
    """The values in both ascending lists. The target may be the first, and needs a spare place."""
    is_sparse = n_others > _SEARCH_FROM * count
    kept = at = other = 0
    while at < count and other < n_others:
        value, other_value = values[at], others[other]
        if is_sparse and other_value < value:
            other += first_at_least(shift(others, other), n_others - other, value)
            continue
        target[kept] = value
        kept += value == other_value
        at += value <= other_value
        other += other_value <= value
    return kept


@inline
def _run_end(nodes: Ints, start: int, count: int) -> int:
    end = min(start + 1, count)
    while end < count and nodes[end - 1] < nodes[end]:
        end += 1
    return end


@step
def merge_sort(nodes: Ints, spare: Ints, count: int) -> Ints:
    """Merge ascending runs, of which kernels leave few. Returns the buffer that ends sorted."""
    while _run_end(nodes, 0, count) < count:
        start = 0
        while start < count:
            middle = _run_end(nodes, start, count)
            end = _run_end(nodes, middle, count)
            first, second = start, middle
            for at in range(start, end):
                one = nodes[first] if first < middle else _BEYOND_ALL
                other = nodes[second] if second < end else _BEYOND_ALL
                spare[at] = min(one, other)
                first += one < other
                second += other < one
            start = end
        nodes, spare = spare, nodes
    return nodes
