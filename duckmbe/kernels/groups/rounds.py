"""The kernels that go through a list of roots. A right node's root is its number plus `n_left`.

Each stops once its thread has done `last_step` steps, and returns how many roots are done.
`sides` has the addresses of the left and the right side, for seeds and then for growth.
"""

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.kernels.groups.growth import grow
from duckmbe.kernels.groups.layout import Growing, Seeding, Side
from duckmbe.kernels.groups.seeds import find_seed
from duckmbe.native.jit import kernel
from duckmbe.native.memory import view

# A root that is in so many groups already would only lead to one of them again.
_MOST_TRIES = 2


@kernel
def score_seeds(
    seeding: int, sides: WordArray, n_left: int, roots: IntArray, last_step: int, scores: WordArray
) -> int:
    s = view(Seeding, seeding)
    for i in range(len(roots)):
        turn = int(roots[i] >= n_left)
        own, other = view(Side, sides[turn]), view(Side, sides[1 - turn])
        scores[i] = find_seed(s, own, other, roots[i] - turn * n_left)
        if s.steps >= last_step:
            return i + 1
    return len(roots)


@kernel
def grow_seeds(
    seeding: int,
    growing: int,
    sides: WordArray,
    n_left: int,
    roots: IntArray,
    last_step: int,
    tries: IntArray,
    sizes: IntArray,
    members: IntArray,
) -> int:
    """A group's sizes go to its root's row, and its left and right nodes to `members`."""
    s, g = view(Seeding, seeding), view(Growing, growing)
    n_members = 0
    for i in range(len(roots)):
        if tries[roots[i]] >= _MOST_TRIES:
            continue
        turn = int(roots[i] >= n_left)
        own, other = view(Side, sides[turn]), view(Side, sides[1 - turn])
        find_seed(s, own, other, roots[i] - turn * n_left)
        g.steps = 0
        own, other = view(Side, sides[2 + turn]), view(Side, sides[3 - turn])
        if grow(g, own, other, s.seed, s.seed_size):
            size = g.best_own + g.best_other
            sizes[i, turn], sizes[i, 1 - turn] = g.best_own, g.best_other
            for at in range(size):
                node = members[n_members + at] = g.best[(at + turn * g.best_own) % size]
                tries[node + n_left * (at >= sizes[i, 0])] += 1
            n_members += size
        s.steps += g.steps
        if s.steps >= last_step or n_members + len(tries) > len(members):
            return i + 1
    return len(roots)
