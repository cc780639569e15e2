"""The search within a matrix of bits."""

from duckmbe.kernels.top.bounds import could_place, is_enough, narrow, shared_items
from duckmbe.kernels.top.layout import ROW, Node, Search, Side
from duckmbe.kernels.top.results import offer
from duckmbe.native.bits import lowest_bit
from duckmbe.native.bitsets import pack, size
from duckmbe.native.jit import inline, step
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import Words, as_ints, shift, view
from duckmbe.search.state import lacks_space, push


@step
def take_branch(search: Search, node: Node) -> bool:
    """Take the node's next branch. False if the next depth needs more space first."""
    child, branch, words = shift(node, 1), node.cursor, node.row_words
    if lacks_space(search, child, node.n_rows * (words + 1) + 16 * words + 2 * LANES):
        return False
    node.cursor += 1
    search.fuel -= 20 + words
    items = shift(node.masks, branch * words)
    n_items = size(items, words)
    most_rows = min(node.n_chosen + branch + 1, node.most_rows)
    if not is_enough(search, most_rows, n_items) or _is_excluded(search, node, items, branch + 1):
        return True

    search.visited += 1
    search.fuel -= branch * (2 + words // 4)
    search.chosen[node.n_chosen] = node.row_ids[branch]
    n_chosen = node.n_chosen + 1
    count = 0
    for row in range(branch):
        width = shared_items(shift(node.masks, row * words), items, words)
        search.chosen[n_chosen] = node.row_ids[row]
        n_chosen += width == n_items
        search.candidates[count] = (width << 32) | row
        count += (width >= node.least_items) & (width < n_items)
    if n_items <= view(Side, search.side).max_items and could_place(search, n_chosen, n_items):
        offer(search, node, items, n_items, n_chosen)

    for at in range(words):
        search.live[at] = items[at]
    child.n_chosen = n_chosen
    count, fewest = narrow(search, node, child, count, n_items)
    if count and _open_child(search, node, count):
        push(search, child, count)
        child.cursor = fewest - 1
    return True


@inline
def _is_excluded(search: Search, node: Node, items: Words, first: int) -> bool:
    """Whether a row from `first` on holds all the items."""
    words = node.row_words
    used = 0
    while used < words - 1 and items[used] == 0:
        used += 1
    for row in range(first, node.n_rows):
        mask, at = shift(node.masks, row * words), used
        while at < words and items[at] & ~mask[at] == 0:
            at += 1
        if at == words:
            search.fuel -= row - first
            return True
    search.fuel -= node.n_rows - first
    return False


@step
def _open_child(search: Search, node: Node, count: int) -> bool:
    """Copy the candidates and the excluded rows that still count. False if one holds all items."""
    child, rows, live, words = shift(node, 1), search.candidates, search.live, node.row_words
    n_items = size(live, words)
    search.fuel -= (count + node.n_rows - node.cursor) * (4 + words // 2)
    for row in range(node.cursor, node.n_rows):
        width = shared_items(shift(node.masks, row * words), live, words)
        if width == n_items:
            return False
        rows[count] = row
        count += width >= child.least_items
    is_packed = 2 * ((n_items + 63) >> 6) <= words
    child.n_rows = count
    child.row_words = (n_items + 63) >> 6 if is_packed else words
    child.masks = child.space
    child.row_ids = as_ints(shift(child.masks, count * child.row_words))
    for i in range(count):
        row = rows[i] & ROW
        child.row_ids[i] = node.row_ids[row]
        source, target = shift(node.masks, row * words), shift(child.masks, i * child.row_words)
        if is_packed:
            pack(source, live, words, target, 1)
        else:
            for at in range(words):
                target[at] = source[at] & live[at]
    child.item_ids = node.item_ids
    if is_packed:
        child.item_ids = kept = shift(child.row_ids, count)
        for at in range(words):
            bits = live[at]
            while bits:
                kept[0] = node.item_ids[64 * at + lowest_bit(bits)]
                kept = shift(kept, 1)
                bits &= bits - 1
    return True
