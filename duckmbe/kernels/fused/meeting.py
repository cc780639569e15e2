"""Find the rows that meet a branch of a column node, and turn them into masks.

A few vector operations for each of the branch's items do for 512 rows what a sweep does for one.
`starts` has the place of each item's column, and then eight times that of an empty one.
"""

from duckmbe.kernels.fused.branch import skip_if_twin
from duckmbe.kernels.fused.layout import WORD_ITEMS, Node, Search
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline
from duckmbe.native.lanes import (
    ALL_LANES,
    LANES,
    Lanes,
    compress,
    counting_from,
    equal_to,
    load,
    load_bytes,
    marked_bytes,
    repeated,
    store,
    store_chosen_bytes,
)
from duckmbe.native.memory import Ints, Words, shift, shift_bytes

HELD_EARLIER = -1


@inline
def meet(search: Search, node: Node, items: Ints, n_items: int, has_lone: bool) -> tuple[int, int]:
    """Choose the rows that hold all of the branch, and list the words of those that hold enough.

    The words go to `search.met_values` and their places to `search.met_rows`. Returns the numbers
    of chosen rows and of words.
    """
    row, starts, holders = node.n_excluded + node.cursor - 1, search.starts, search.groups
    n_chosen, n_met = node.n_chosen, 0
    for at in range(0, node.n_words, LANES):
        columns = shift(node.masks, at)
        once = enough = repeated(0)
        always = repeated(-1)
        for i in range(n_items):
            column = load(columns, starts[i])
            enough |= once & column
            once |= column
            always &= column
        store(holders, 0, always)
        words = equal_to(always, 0) ^ ALL_LANES
        while words:
            word = lowest_bit(words)
            words &= words - 1
            bits = holders[word]
            while bits:
                other = 64 * (at + word) + lowest_bit(bits)
                bits &= bits - 1
                if other < row:
                    return HELD_EARLIER, 0
                search.chosen[n_chosen] = node.row_ids[other]
                n_chosen += 1
                skip_if_twin(node, other, row, n_items)
        if search.min_items > 2:
            enough = _in_at_least(min(search.min_items, WORD_ITEMS), columns, starts, n_items)
        for i in range(n_items if has_lone else 0):
            enough |= load(columns, starts[i]) & repeated(-(node.first_row[items[i]] == row))
        words = equal_to(enough & ~always, 0) ^ ALL_LANES
        store(search.met_values, n_met, compress(enough & ~always, words))
        store(search.met_rows, n_met, compress(counting_from(at), words))
        n_met += popcount(words)
    return n_chosen, n_met


@inline
def _in_at_least(least: int, columns: Words, starts: Words, count: int) -> Lanes:
    """The rows in so many of the columns. Each has a counter of six bits that then overflows."""
    ones, twos, fours = _digit(-least, 0), _digit(-least, 1), _digit(-least, 2)
    eights, sixteens, highest = _digit(-least, 3), _digit(-least, 4), _digit(-least, 5)
    overflow = repeated(0)
    for i in range(count):
        carry = load(columns, starts[i])
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, carry = eights ^ carry, eights & carry
        sixteens, carry = sixteens ^ carry, sixteens & carry
        highest, carry = highest ^ carry, highest & carry
        overflow |= carry
    return overflow


@inline
def _digit(number: int, place: int) -> Lanes:
    return repeated(-((number >> place) & 1))


@inline
def write_masks(
    search: Search, columns: Words, starts: Words, n_items: int, first: int, stop: int
) -> int:
    """Of the rows in those words of `meet`, to `search.excluded`. Returns how many there are.

    They are built a byte of eight items at a time, so there can be 64 items.
    """
    met, places, parts, masks = search.met_values, search.met_rows, search.spare, search.excluded
    n_rows = 0
    for item in range(0, n_items, 8):
        n_rows = 0
        for at in range(first, stop):
            word, part = shift(columns, places[at]), repeated(0)
            for bit in range(4):
                part = marked_bytes(part, word[starts[item + bit]], 1 << bit)
            if item + 4 < n_items:
                for bit in range(4, 8):
                    part = marked_bytes(part, word[starts[item + bit]], 1 << bit)
            store_chosen_bytes(shift_bytes(parts, n_rows), part, met[at])
            n_rows += popcount(met[at])
        for at in range(0, n_rows, LANES):
            part = load_bytes(parts, at) << repeated(item)
            store(masks, at, part | load(masks, at) if item else part)
        search.fuel -= 10 + 4 * (stop - first) + (n_rows >> 3)
    return n_rows
