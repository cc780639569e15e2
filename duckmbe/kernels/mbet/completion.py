"""Walk the obsolete part of the result tree: find each set's rows, report it and free it.

Below a top node, rows are bits over the top item's rows, kept as (word number, word) pairs
without the empty words. A node's children get their rows at once, and these are memoised by
item: the same item further down starts from them, not from the item's whole list.
"""

from duckmbe.kernels.mbet.layout import Search
from duckmbe.kernels.mbet.results import (
    FIRST_CHILD,
    IS_RESULT,
    ITEM,
    LEADS_TO_RESULT,
    MARKS,
    SIBLING,
    release,
    result_node,
)
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, Words, shift
from duckmbe.search.state import report

# The stack begins with the compressed lists of the current top. Then come levels: a header, an
# entry for each child, and the children's rows.
_OUTER, _NEXT_ENTRY, _ENTRIES_END, _LEVEL_END, _HEADER = range(5)
_NODE, _IS_KEPT, _ROWS, _N_PAIRS, _EARLIER_ROWS, _EARLIER_N_PAIRS, _ENTRY = range(7)
MEMO = 3


@step
def start_completing(search: Search, first_level: int, kept: Ints, n_kept: int) -> bool:
    """Begin at the root. Paths from `kept` on stay in the tree. False if the stack is short."""
    search.n_path = 0
    return _open_level(search, first_level, 0, kept[0] if n_kept else -1, 0, 0)


@step
def complete_next(search: Search, kept: Ints, n_kept: int) -> bool:
    """Enter or leave one node. `search.level` is 0 at the end. False if the stack is short."""
    level, depth = shift(search.stack, search.level), search.n_path
    search.fuel -= 30
    if level[_NEXT_ENTRY] == level[_ENTRIES_END]:
        _close_level(search, level)
        return True
    entry = shift(search.stack, level[_NEXT_ENTRY])
    node = result_node(search, entry[_NODE])
    search.path[depth] = node[ITEM]
    if depth == 0:
        _choose_top(search, node[ITEM], entry)
    limit = kept[depth + 1] if entry[_IS_KEPT] and depth + 1 < n_kept else -1
    has_obsolete_children = node[FIRST_CHILD] and (limit >= 0 or not entry[_IS_KEPT])
    search.n_path += 1
    if has_obsolete_children and not _open_level(
        search, level[_LEVEL_END], entry[_NODE], limit, entry[_ROWS], entry[_N_PAIRS]
    ):
        search.n_path -= 1
        return False
    level[_NEXT_ENTRY] += _ENTRY
    if not entry[_IS_KEPT]:
        if node[MARKS] & IS_RESULT:
            _report(search, shift(search.stack, entry[_ROWS]), entry[_N_PAIRS])
        release(search, entry[_NODE])
    search.n_path -= not has_obsolete_children
    return True


@step
def _open_level(search: Search, at: int, parent: int, limit: int, rows: int, n_pairs: int) -> bool:
    """List the children up to the item `limit` (-1: all), and unlink those below it."""
    n_children = 0
    number = result_node(search, parent)[FIRST_CHILD]
    while number:
        n_children += limit < 0 or result_node(search, number)[ITEM] <= limit
        number = result_node(search, number)[SIBLING]
        search.fuel -= 5
    end = at + _HEADER + n_children * _ENTRY
    search.stack_wanted = end + 2 * n_children * n_pairs + 2
    if search.stack_wanted > search.stack_length:
        return False

    level = shift(search.stack, at)
    level[_OUTER], level[_NEXT_ENTRY], level[_ENTRIES_END] = search.level, at + _HEADER, end
    entry = shift(level, _HEADER)
    link = shift(result_node(search, parent), FIRST_CHILD)
    while link[0]:
        number, node = link[0], result_node(search, link[0])
        if limit < 0 or node[ITEM] <= limit:
            entry[_NODE], entry[_IS_KEPT] = number, node[ITEM] == limit
            entry[_ROWS], entry[_N_PAIRS], entry[_EARLIER_ROWS] = end, 0, -1
            if parent and node[MARKS] & LEADS_TO_RESULT:
                _memoise(search, node[ITEM], entry, shift(search.stack, rows), n_pairs)
                end += 2 * entry[_N_PAIRS]
            entry = shift(entry, _ENTRY)
        if limit < 0 or node[ITEM] < limit:
            link[0] = node[SIBLING]
        else:
            link = shift(node, SIBLING)
    level[_LEVEL_END] = end
    search.level = at
    return True


@step
def _close_level(search: Search, level: Words) -> None:
    """A freed node keeps its item until the next one is made, which is after all this."""
    for at in range(search.level + _HEADER, level[_ENTRIES_END], _ENTRY):
        entry = shift(search.stack, at)
        if entry[_EARLIER_ROWS] >= 0:
            memo = shift(search.memo, MEMO * result_node(search, entry[_NODE])[ITEM])
            memo[0], memo[1] = entry[_EARLIER_ROWS], entry[_EARLIER_N_PAIRS]
    search.level = level[_OUTER]
    search.n_path -= 1


@step
def _choose_top(search: Search, item: int, entry: Words) -> None:
    """Number the item's rows, and give its entry all of them."""
    start, rows = search.item_start, search.item_rows
    if item != search.top_item:
        for at in range(start[search.top_item], start[search.top_item + 1]):
            search.top_place[rows[at]] = -1
        for at in range(start[item], start[item + 1]):
            search.top_place[rows[at]] = at - start[item]
        search.top_item = item
        search.n_tops += 1
        search.n_compressed = 0
    memo = _memo_of(search, item)
    entry[_ROWS], entry[_N_PAIRS] = memo[0], memo[1]


@inline
def _memo_of(search: Search, item: int) -> Words:
    """The item's latest memoised rows; at first, its list compressed under the current top."""
    memo = shift(search.memo, MEMO * item)
    if memo[2] != search.n_tops:
        pairs, length = shift(search.stack, search.n_compressed), 0
        for at in range(search.item_start[item], search.item_start[item + 1]):
            place = search.top_place[search.item_rows[at]]
            if place >= 0:
                if length == 0 or pairs[length - 2] != place >> 6:
                    pairs[length], pairs[length + 1] = place >> 6, 0
                    length += 2
                pairs[length - 1] |= 1 << (place & 63)
        search.fuel -= search.item_start[item + 1] - search.item_start[item]
        memo[0], memo[1], memo[2] = search.n_compressed, length >> 1, search.n_tops
        search.n_compressed += length
    return memo


@inline
def _memoise(search: Search, item: int, entry: Words, rows: Words, n_pairs: int) -> None:
    """Intersect the parent's rows with the item's, and let the outcome stand for the item."""
    memo = _memo_of(search, item)
    others, target = shift(search.stack, memo[0]), shift(search.stack, entry[_ROWS])
    one = other = length = 0
    while one < 2 * n_pairs and other < 2 * memo[1]:
        word, other_word = rows[one], others[other]
        target[length], target[length + 1] = word, rows[one + 1] & others[other + 1]
        length += 2 * ((word == other_word) & (target[length + 1] != 0))
        one += 2 * (word <= other_word)
        other += 2 * (other_word <= word)
    search.fuel -= one + other
    entry[_N_PAIRS], entry[_EARLIER_ROWS], entry[_EARLIER_N_PAIRS] = length >> 1, memo[0], memo[1]
    memo[0], memo[1] = entry[_ROWS], length >> 1


@inline
def _report(search: Search, rows: Words, n_pairs: int) -> None:
    n_rows = 0
    for pair in range(n_pairs):
        n_rows += popcount(rows[2 * pair + 1])
    if n_rows < search.min_rows:
        return
    members = report(search, search.n_path, n_rows, 0)
    if search.with_members:
        for i in range(search.n_path):
            members[i] = search.path[i]
        members = shift(members, search.n_path)
        top_rows = shift(search.item_rows, search.item_start[search.top_item])
        for pair in range(n_pairs):
            pending = rows[2 * pair + 1]
            while pending:
                members[0] = top_rows[64 * rows[2 * pair] + lowest_bit(pending)]
                members = shift(members, 1)
                pending &= pending - 1
