"""Give up a search node whose results cannot be among the best.

The floor rises while threads share the tree, so it only ever removes a whole node.
"""

from duckmbe.kernels.biplex.layout import CHOSEN, Node, Search, set_of
from duckmbe.kernels.biplex.misses import count_missing_edges
from duckmbe.kernels.biplex.settle import ration
from duckmbe.native.bitsets import size
from duckmbe.native.jit import step
from duckmbe.native.memory import shift
from duckmbe.search.floor import merit


@step
def may_place(search: Search, node: Node) -> bool:
    """Rations bound each side, and every node that they admit brings a missing edge.

    Without those edges the bound would stay above the countless results that tie with the best.
    """
    left_words, right_words = node.left_words, node.right_words
    chosen = set_of(node, CHOSEN, left_words + right_words)
    most_left = most_right = n_rationed = 0
    for side in range(2):
        own_words, other_words = (right_words, left_words) if side else (left_words, right_words)
        rationed, _ = ration(search, node, side, own_words, other_words)
        unrationed = size(shift(chosen, (1 - side) * own_words), other_words)
        unrationed += size(search.free, other_words)
        most = min(unrationed + rationed, search.max_left if side else search.max_right)
        most_left, most_right = (most, most_right) if side else (most_left, most)
        n_rationed += max(most - unrationed, 0)
    least = search.floor[0] + search.margin
    if merit(search.ranking, most_left, most_right, n_rationed) < least:
        return False
    n_missing = n_rationed + count_missing_edges(search, node)
    return merit(search.ranking, most_left, most_right, n_missing) >= least
