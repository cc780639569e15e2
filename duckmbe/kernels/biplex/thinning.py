"""Walk a random part of the tree, in which each branch stands for a power of two of them.

Branches fall into *strata*: by their node's candidates, or for a root by its degree. A stratum has
a least weight. A lighter branch is taken only with the chance that makes up the difference, so
weighted sums are unbiased. The top of the tree, where little work decides much, is walked whole.
"""

from duckmbe.kernels.biplex.layout import CANDIDATES, Node, Search, set_of
from duckmbe.kernels.biplex.tally import degree
from duckmbe.native.bits import bit_length, shift_down
from duckmbe.native.bitsets import size
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import shift

ROOT_STRATA = 32
_FINENESS = 3  # 2**this strata for each doubling of the candidates
N_STRATA = ROOT_STRATA + (32 << _FINENESS)
# Weights are given by their exponents. A stratum whose least weight reaches this is closed.
N_WEIGHTS = 128


@inline
def _stratum_of(search: Search, node: Node, depth: int) -> int:
    return node.stratum if depth else bit_length(degree(search, search.roots[node.cursor]))


@step
def is_drawn(search: Search, node: Node) -> bool:
    """Whether to take the node's next branch. A branch that must wait for space draws the same."""
    least = search.least_weights[_stratum_of(search, node, search.depth)]
    doublings = least - node.weight
    is_lucky = doublings <= 0 or (doublings < 63 and shift_down(search.lot, 64 - doublings) == 0)
    if is_lucky and least < N_WEIGHTS:
        return True
    _draw(search)
    search.fuel -= 5
    return False


@step
def weigh_branch(search: Search, node: Node, depth: int, n_results: int, fuel: int) -> None:
    """After a branch of the node at that depth: add up what it found and cost."""
    stratum = _stratum_of(search, node, depth)
    weight = max(node.weight, search.least_weights[stratum])
    search.results_by_weight[weight] += n_results
    search.fuel_by_weight[N_WEIGHTS * stratum + weight] += fuel
    search.allowances[stratum] -= fuel
    if search.allowances[stratum] < 0:  # it is larger than was thought
        search.allowances[stratum] = search.further_allowance
        search.least_weights[stratum] += 1 + (weight > search.least_weights[stratum])
    if search.depth > depth:
        child = shift(node, 1)
        words = child.left_words + child.right_words
        n_candidates = size(set_of(child, CANDIDATES, words), words)
        coarseness = max(bit_length(n_candidates) - _FINENESS - 1, 0)
        child.stratum = ROOT_STRATA + (coarseness << _FINENESS) + (n_candidates >> coarseness)
        child.weight = weight
    _draw(search)


@inline
def _draw(search: Search) -> None:
    """Knuth's linear congruential generator, of which only the high bits are used."""
    search.lot = search.lot * 6364136223846793005 + 1442695040888963407
