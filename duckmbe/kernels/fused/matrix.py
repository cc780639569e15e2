"""Dense search nodes, where a row is several machine words.

Each child packs the branch's items into as few words as they need.
"""

from duckmbe.kernels.fused.branch import close_branch
from duckmbe.kernels.fused.layout import MATRIX, WORD_ITEMS, WORD_ROWS, Node, Search
from duckmbe.native.bits import extract_bits, lowest_bit, popcount
from duckmbe.native.bitsets import pack
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Words, as_ints, shift
from duckmbe.search.state import lacks_space, push

_TWINS_WITHIN = 16


@inline
def prefers_matrix(n_items: int, n_rows: int, n_candidates: int, sweep_cost: int) -> bool:
    """Whether a word of every row, for each branch, costs less than the lists' sweeps."""
    return n_rows * ((n_items + 63) >> 6) < sweep_cost // max(n_candidates, 1)


@step
def fill_matrix(node: Node, n_items: int) -> None:
    """Turn a list node into a matrix node, in the memory at `node.masks`."""
    masks, row_words = node.masks, (n_items + 63) >> 6
    for at in range((node.n_excluded + node.width) * row_words):
        masks[at] = 0
    for item in range(n_items):
        for at in range(node.item_start[item], node.item_start[item + 1]):
            masks[node.item_rows[at] * row_words + (item >> 6)] |= 1 << (item & 63)
    node.form = MATRIX
    node.n_words = row_words


@inline
def _has_twin_before(node: Node, branch: Words) -> bool:
    """Whether a recent branch had the same items. Candidates are sorted, so twins lie close."""
    row_words = node.n_words
    for back in range(1, min(node.cursor, _TWINS_WITHIN)):
        at = 0
        while at < row_words and branch[at] == branch[at - back * row_words]:
            at += 1
        if at == row_words:
            return True
    return False


@step
def take_matrix_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child = shift(node, 1)
    masks, row_words = node.masks, node.n_words
    n_rows = node.n_excluded + node.width
    if lacks_space(search, child, n_rows * (row_words + 3) + 32 * row_words + 128):
        return False
    branch = shift(masks, (node.n_excluded + node.cursor) * row_words)
    node.cursor += 1
    search.fuel -= 20
    if _has_twin_before(node, branch):
        return True
    search.fuel -= n_rows * row_words
    items = search.items
    n_items = 0
    for at in range(row_words):
        bits = branch[at]
        while bits:
            items[n_items] = 64 * at + lowest_bit(bits)
            n_items += 1
            bits &= bits - 1
    if n_items < search.min_items:
        return True

    as_masks = n_items <= WORD_ITEMS and n_rows <= WORD_ROWS
    n_met = 0
    for row in range(n_rows):
        mask = shift(masks, row * row_words)
        value = 0
        if as_masks:
            for at in range(row_words - 1, -1, -1):
                value = (value << popcount(branch[at])) | extract_bits(mask[at], branch[at])
        else:
            for at in range(row_words):
                value += popcount(mask[at] & branch[at])
        search.met_rows[n_met] = row
        search.met_values[n_met] = value
        n_met += (popcount(value) if as_masks else value) >= search.min_items
    width = close_branch(search, node, items, n_items, n_met, as_masks)
    if width == 0:
        return True

    n_rows = child.n_excluded + width
    child.form = MATRIX
    child.n_words = (n_items + 63) >> 6
    child.masks = child.space
    child.item_ids = as_ints(shift(child.masks, n_rows * child.n_words + 1))
    child.row_ids = shift(child.item_ids, n_items)
    for i in range(n_items):
        child.item_ids[i] = node.item_ids[items[i]]
    for row in range(n_rows):
        source = search.order[row]
        child.row_ids[row] = node.row_ids[source]
        target = shift(child.masks, row * child.n_words)
        pack(shift(masks, source * row_words), branch, row_words, target, 1)
    push(search, child, width)
    return True
