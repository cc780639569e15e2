"""A list node's items as columns: a bit for each of the node's rows.

A few vector operations for each of a branch's items then find the rows that meet it, which a sweep
does one entry at a time. Only those rows are turned into masks, a byte of eight items at a time.
"""

from duckmbe.kernels.fused.branch import (
    lone_items,
    open_word_root,
    report_branch,
    skip_if_twin,
)
from duckmbe.kernels.fused.layout import Node, Search
from duckmbe.native.bits import bit_length, lowest_bit, popcount
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, rolled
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
    store_zeros,
)
from duckmbe.native.memory import Ints, Words, aligned, shift, shift_bytes

# More would not stay in the cache, or be too empty to beat the lists.
_MOST_WORDS = 1 << 17
_WORDS_PER_ENTRY = 3
_VECTOR_ROWS = 64 * LANES
_HELD_EARLIER = -1


@inline
def column_space(volume: int) -> int:
    """The most words that a node's columns may take, if its lists came from so many entries."""
    return min(_WORDS_PER_ENTRY * volume, _MOST_WORDS)


@inline
def prefers_columns(n_items: int, n_rows: int, space: int, n_narrow: int, n_entries: int) -> bool:
    """Whether they fit, and enough of the candidates' entries are in branches that can use them."""
    needed = (n_items + 1) * -(-n_rows // _VECTOR_ROWS) * LANES  # the last column is empty
    return needed + LANES <= space and 2 * n_narrow >= min(n_items, n_entries)


@rolled
def fill_columns(node: Node, n_items: int) -> None:
    """Give a list node its columns, in the memory at `node.masks`."""
    node.masks = columns = aligned(node.masks)
    node.row_words = n_words = -(-(node.n_excluded + node.width) // _VECTOR_ROWS) * LANES
    node.n_items = n_items
    for at in range(0, (n_items + 1) * n_words, LANES):
        store_zeros(columns, at)
    item_start, item_rows = node.item_start, node.item_rows
    for item in range(n_items):
        for at in range(item_start[item], item_start[item + 1]):
            add(columns, item_rows[at])
        columns = shift(columns, n_words)


@rolled
def take_by_columns(search: Search, node: Node, items: Ints, n_items: int) -> None:
    """For the branch just taken, if its items fit a word."""
    row, starts = node.n_excluded + node.cursor - 1, search.masks
    for i in range(n_items):
        starts[i] = items[i] * node.row_words
    store(starts, n_items, repeated(node.n_items * node.row_words))
    search.visited += 1
    search.fuel -= 30 + ((n_items * node.row_words) >> 2)
    lone = lone_items(search, node, items, n_items)
    n_chosen, n_met = _meet(search, node, n_items, lone)
    if n_chosen == _HELD_EARLIER:
        return
    report_branch(search, node, items, n_items, n_chosen)
    last = n_met - 1
    if last < 0 or 64 * search.met_rows[last] + bit_length(search.met_values[last]) <= row:
        return
    count = _list_later_rows(search, n_met, row, node.row_ids)
    if n_chosen + count < search.min_rows or n_chosen >= search.max_right:
        return
    excluded = search.excluded
    n_excluded = _write_masks(search, node.masks, n_items, n_met, excluded) - count
    for at in range(0, count, LANES):
        store(search.masks, at, load(excluded, n_excluded + at))
    for i in range(n_items if lone else 0):  # in place of the rows that prove the others old
        excluded[n_excluded] = (1 << i) & ~lone
        n_excluded += 1
    store_zeros(excluded, n_excluded)
    open_word_root(search, node, items, n_items, lone, count, n_excluded, n_chosen)


@inline
def _meet(search: Search, node: Node, n_items: int, lone: int) -> tuple[int, int]:
    """Choose the rows that hold all of the branch, and list the words of those that hold enough.

    The words go to `search.met_values` and their places to `search.met_rows`. Returns the numbers
    of chosen rows and of words.
    """
    row, starts, holders = node.n_excluded + node.cursor - 1, search.masks, search.groups
    n_chosen, n_met = node.n_chosen, 0
    for at in range(0, node.row_words, LANES):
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
                    return _HELD_EARLIER, 0
                search.chosen[n_chosen] = node.row_ids[other]
                n_chosen += 1
                skip_if_twin(node, other, row, n_items)
        if search.min_items > 2:
            enough = _in_at_least(search.min_items, columns, starts, n_items)
        pending = lone + 0
        while pending:
            enough |= load(columns, starts[lowest_bit(pending)])
            pending &= pending - 1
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
def _list_later_rows(search: Search, n_met: int, row: int, row_ids: Ints) -> int:
    """Leave the candidates in `search.groups`. Which rows they are matters only to members."""
    met, places, groups = search.met_values, search.met_rows, search.groups
    first = n_met - 1
    while first > 0 and places[first - 1] >= row >> 6:
        first -= 1
    count = 0
    for at in range(first, n_met):
        bits = met[at] & (-1 << max(row - 64 * places[at], 0))
        if search.with_members:
            while bits:
                groups[count] = (row_ids[64 * places[at] + lowest_bit(bits)] << 32) | 1
                count += 1
                bits &= bits - 1
        count += popcount(bits)
    for at in range(0, 0 if search.with_members else count, LANES):
        store(groups, at, repeated(1))
    return count


@inline
def _write_masks(search: Search, columns: Words, n_items: int, n_met: int, masks: Words) -> int:
    """Those of the rows that meet the branch, in order. Returns how many there are."""
    met, places, parts = search.met_values, search.met_rows, search.spare
    n_rows = 0
    for first in range(0, n_items, 8):
        starts = shift(search.masks, first)
        n_rows = 0
        for at in range(n_met):
            word, part = shift(columns, places[at]), repeated(0)
            for bit in range(4):
                part = marked_bytes(part, word[starts[bit]], 1 << bit)
            if first + 4 < n_items:
                for bit in range(4, 8):
                    part = marked_bytes(part, word[starts[bit]], 1 << bit)
            store_chosen_bytes(shift_bytes(parts, n_rows), part, met[at])
            n_rows += popcount(met[at])
        for at in range(0, n_rows, LANES):
            part = load_bytes(parts, at) << repeated(first)
            store(masks, at, part | load(masks, at) if first else part)
        search.fuel -= n_rows >> 1
    return n_rows
