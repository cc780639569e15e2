"""The sizes that a search node can still reach, and the rows and items that this rules out.

With j more rows, a node keeps no more items than its j-th widest candidate has. In dense data that
says little, so there the items that the candidates lack are also charged to them: an item that d
of them lack costs each 1/d. Any j candidates lose at least the sum of the j least charges.
"""

from duckmbe.kernels.top.layout import ROW, Node, Search, Side
from duckmbe.native.bits import bit_length, popcount
from duckmbe.native.bitsets import size
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES, load, repeated, store
from duckmbe.native.memory import Words, shift, view
from duckmbe.search.floor import merit

_WHOLE_CHARGE = 6  # divides by the 1, 2 or 3 candidates that share it; more pay nothing
_MOST_COUNTED = 16  # by `_drop_items`, in four bits and a carry


@inline
def is_enough(search: Search, n_rows: int, n_items: int) -> bool:
    """Whether a result of at most these sizes could place."""
    side = view(Side, search.side)
    best = merit(side.ranking, n_rows, min(n_items, side.max_items), 0)
    return (best >= search.floor) & (n_rows >= side.min_rows) & (n_items >= side.min_items)


@inline
def rows_allowed(search: Search, n_items: int) -> int:
    """The most rows of a result that has at most these items, and is for this side to find."""
    side = view(Side, search.side)
    share = min(n_items, side.max_items) * side.per_item - side.margin
    return min(share // side.per_row, side.max_rows)


@inline
def could_place(search: Search, n_rows: int, n_items: int) -> bool:
    """Whether a result of just these rows, and at most these items, could place."""
    side = view(Side, search.side)
    is_own = n_rows * side.per_row + side.margin <= min(n_items, side.max_items) * side.per_item
    return is_own & (n_rows <= side.max_rows) & is_enough(search, n_rows, n_items)


@step
def items_needed(search: Search, n_rows: int, low: int, high: int) -> int:
    """The fewest items, from low to high, that are enough with so many rows."""
    while low < high:
        middle = (low + high) >> 1
        is_reached = is_enough(search, n_rows, middle)
        low, high = (low, middle) if is_reached else (middle + 1, high)
    return low


@inline
def shared_items(mask: Words, items: Words, words: int) -> int:
    if words == 1:
        return popcount(mask[0] & items[0])
    total = 0
    for at in range(words):
        total += popcount(mask[at] & items[at])
    return total


@step
def sort_falling(search: Search, values: Words, count: int) -> None:
    """By their high halves: into about as many buckets as values, and then by insertion."""
    spare, buckets = search.spare, search.buckets
    low = high = values[0] >> 32
    for i in range(count):
        spare[i] = values[i]
        low, high = min(low, values[i] >> 32), max(high, values[i] >> 32)
    coarse = max(bit_length(high - low) - bit_length(count) - 1, 0)
    n_buckets = ((high - low) >> coarse) + 1
    for bucket in range(n_buckets + 1):
        buckets[bucket] = 0
    for i in range(count):
        buckets[((high - (spare[i] >> 32)) >> coarse) + 1] += 1
    for bucket in range(n_buckets):
        buckets[bucket + 1] += buckets[bucket]
    for i in range(count):
        bucket = (high - (spare[i] >> 32)) >> coarse
        values[buckets[bucket]] = spare[i]
        buckets[bucket] += 1
    for i in range(1, count if coarse else 0):
        value, at = values[i], i
        while at and values[at - 1] >> 32 < value >> 32:
            values[at] = values[at - 1]
            at -= 1
        values[at] = value


@step
def useful_range(search: Search, n_chosen: int, count: int, most: int) -> tuple[int, int]:
    """The fewest and the most of the sorted candidates with which a result could place."""
    first, last = count + 1, 0
    for j in range(1, min(count, most) + 1):
        if could_place(search, n_chosen + j, search.candidates[j - 1] >> 32):
            first, last = min(first, j), j
    return first, last


@step
def narrow(search: Search, node: Node, child: Node, count: int, n_items: int) -> tuple[int, int]:
    """Shrink `search.candidates` and `search.live` to what results that could place may hold.

    Sets the child's limits. Returns the number of candidates, which end widest first, and the
    fewest of them that must be chosen; none are left at a dead end.
    """
    candidates, live, words = search.candidates, search.live, node.row_words
    most = node.most_rows - child.n_chosen
    child.least_items = node.least_items
    while count:
        search.fuel -= 40 + count * (12 + words)
        sort_falling(search, candidates, count)
        fewest, most = useful_range(search, child.n_chosen, count, most)
        if most > 1 and 2 * (candidates[most - 1] >> 32) > n_items:
            fewest, most = _range_by_charges(search, node, child.n_chosen, count, n_items, most)
        if most == 0 or _stays_too_wide(search, node, count, n_items, most):
            break
        child.most_rows = child.n_chosen + most
        child.least_items = items_needed(search, child.most_rows, child.least_items, n_items)
        while candidates[count - 1] >> 32 < child.least_items:
            count -= 1
        _drop_items(search, node, count, fewest)
        n_before, n_items = n_items, size(live, words)
        if n_items == n_before:
            return count, fewest
        kept = 0
        for i in range(count if n_items >= child.least_items else 0):
            row = candidates[i] & ROW
            width = shared_items(shift(node.masks, row * words), live, words)
            candidates[kept] = (width << 32) | row
            kept += width >= child.least_items
        count = kept
    return 0, 0


@step
def _stays_too_wide(search: Search, node: Node, count: int, n_items: int, most: int) -> bool:
    """Whether the `most` narrowest candidates, or even all, lack too few items to meet the cap."""
    candidates, max_items = search.candidates, view(Side, search.side).max_items
    if n_items <= max_items:
        return False
    n_lacked = 0
    for i in range(count - most, count):
        n_lacked += n_items - (candidates[i] >> 32)
    n_common = 0
    for at in range(node.row_words):
        common = search.live[at]
        for i in range(count):
            common &= node.masks[(candidates[i] & ROW) * node.row_words + at]
        n_common += popcount(common)
    return max(n_items - n_lacked, n_common) > max_items


@step
def _drop_items(search: Search, node: Node, count: int, fewest: int) -> None:
    """Keep the items that `fewest` candidates hold. Counts the holders, or else the others."""
    by_lack = count - fewest + 1 <= _MOST_COUNTED
    start = _MOST_COUNTED - (count - fewest + 1 if by_lack else min(fewest, _MOST_COUNTED))
    flip = repeated(-by_lack)
    for at in range(0, node.row_words, LANES):
        ones, twos = repeated(-(start & 1)), repeated(-((start >> 1) & 1))
        fours, eights = repeated(-((start >> 2) & 1)), repeated(-(start >> 3))
        reached = repeated(0)
        for i in range(count):
            carry = load(node.masks, (search.candidates[i] & ROW) * node.row_words + at) ^ flip
            ones, carry = ones ^ carry, ones & carry
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            eights, carry = eights ^ carry, eights & carry
            reached |= carry
        store(search.live, at, load(search.live, at) & (reached ^ flip))


@step
def _range_by_charges(
    search: Search, node: Node, n_chosen: int, count: int, n_items: int, most: int
) -> tuple[int, int]:
    candidates, charges, words = search.candidates, search.charges, node.row_words
    search.fuel -= count * (12 + words)
    # The items that at most one, two and three candidates lack.
    by_one, stride = search.missed, words + LANES
    by_two, by_three = shift(by_one, stride), shift(by_one, 2 * stride)
    for at in range(0, words, LANES):
        none = one = two = three = load(search.live, at)
        for i in range(count):
            held = load(node.masks, (candidates[i] & ROW) * words + at)
            three, two, one = two | (three & held), one | (two & held), none | (one & held)
            none &= held
        store(by_one, at, one)
        store(by_two, at, two)
        store(by_three, at, three)
    for i in range(count):
        mask = shift(node.masks, (candidates[i] & ROW) * words)
        charge = 0
        for at in range(words):
            lacked = ~mask[at]
            charge += 3 * popcount(lacked & by_one[at]) + popcount(lacked & by_two[at])
            charge += 2 * popcount(lacked & by_three[at])
        charges[i] = min(charge, ROW >> 1) << 32
    sort_falling(search, charges, count)
    first, last = count + 1, 0
    kept = _WHOLE_CHARGE * n_items
    for j in range(1, most + 1):
        kept -= charges[count - j] >> 32
        if could_place(search, n_chosen + j, min(kept // _WHOLE_CHARGE, candidates[j - 1] >> 32)):
            first, last = min(first, j), j
    return first, last
