"""The records of the biplex engine.

The graph numbers its nodes in one range, left before right. A search node numbers its own
*places* the same way, but starts the right side at a whole word.
"""

from duckmbe.native.jit import inline
from duckmbe.native.memory import Ints, Words, shift
from duckmbe.search.state import Frame, Run

# A node's sets of places.
CHOSEN = 0
CANDIDATES = 1
EXCLUDED = 2
OPEN = 3  # chosen, and may yet run out of misses
FULL = 4  # may have k or more misses among the chosen and the candidates
OVERFULL = 5  # may have more than k
BRANCHING = 6
N_SETS = 7

# Up to this many chosen nodes, their rows of bits are cheaper to combine than a sweep.
FEW_CHOSEN = 8


class Node(Frame):
    left_words: int
    right_words: int
    used: int  # words of the frame's space, but for `branches`
    sets: Words
    nodes: Ints  # the graph's node at each place
    is_matrix: int  # else the graph's own lists serve, through `Search.place`
    matrix: Words  # for each side: every place's first word of neighbours, every second word, ...
    is_leaf: int  # then each branch is a result; see `leaves`
    branches: Ints  # the place that each branch chooses; in a leaf, its choice of the candidates
    stratum: int  # for an estimate
    weight: int


class Search(Run):
    k: int
    min_left: int
    min_right: int
    matrix_blocks: int
    look_up_cost: int
    narrow: int  # see `branching.NARROW`
    leaf_candidates: int
    at_most: Words  # see `leaves.choices_with_at_most`
    n_left: int
    n_right: int
    n_required: int
    start: Words
    neighbours: Ints
    roots: Ints
    rank: Ints  # where a node stands among the roots: past them if it is none, -1 if required
    witnesses: Ints  # by branch: an earlier twin's branch that may show it barren, or -1
    witness: int  # the last one that was tried
    is_barren: int
    # For a search of the best few: see `floor`.
    is_ranked: int
    ranking: int
    floor: Words
    margin: int  # 1 leaves out what only ties with the floor
    batch: int  # after so many results, the floor may rise
    # For an estimate: see `thinning`.
    is_thinned: int
    lot: int
    least_weights: Words  # by stratum
    allowances: Words  # the fuel that each may spend before its least weight rises
    further_allowance: int
    results_by_weight: Words
    fuel_by_weight: Words  # a row a stratum
    # The current root's neighbourhood.
    near: Ints
    n_near: int
    place: Ints  # -1 for nodes outside it
    # Scratch, for one branch at a time.
    tally: Ints  # all zero between branches
    touched: Ints
    sources: Ints
    row: Words
    free: Words
    live_words: Words  # those of a side that have a chosen node or a candidate
    n_live_words: int
    beyond: Words
    counts: Words
    room: Words


@inline
def node_space(words: int) -> int:
    """For a node's sets and branches."""
    return (N_SETS + 32) * words + 1


@inline
def set_of(node: Node, kind: int, words: int) -> Words:
    """One of the node's sets. `words` is the sum of both sides', which callers often know."""
    return shift(node.sets, kind * words)
