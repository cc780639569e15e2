"""Grow a seed into a group: hold one side fixed, choose the best other side for it, and swap.

Candidates with equally many edges form a tier. The best side is a run of the fullest tiers, without
the nodes that do not pay their way, so twins are treated alike and nothing needs sorting by bits.
"""

import math
from typing import Any

from duckmbe.kernels.groups.candidates import count_edges, weigh
from duckmbe.kernels.groups.layout import UNIT, holds
from duckmbe.kernels.groups.verdict import own_density_bits
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift
from duckmbe.native.sorting import merge_sort

# After the free turns no node may join, so a block that would swing for ever settles.
_FREE_TURNS = 10
_MOST_TURNS = 24
_NEVER = -1e300


@step
def grow(g: Any, own: Any, other: Any, seed: Ints, seed_size: int) -> bool:
    """Whether the seed led to a group. The best one on the way is left in `g.best`."""
    fixed, earlier, chosen = g.fixed, g.earlier, g.chosen
    _copy(seed, seed_size, fixed)
    _sort(g, fixed, seed_size)
    n_fixed, n_earlier = seed_size, 0
    side, free = own, other
    best = surprise = 0.0  # the latter is that of the block of `fixed` and `earlier`
    for turn in range(_MOST_TURNS):
        needed = max(min(2, n_fixed), math.ceil(g.shares[1] * n_fixed - 1e-9))
        n_candidates = count_edges(g, side, fixed, n_fixed, needed)
        if surprise > best and _are_all_counted(g, earlier, n_earlier):
            best = surprise
            g.best_own, g.best_other = (n_earlier, n_fixed) if turn & 1 else (n_fixed, n_earlier)
            _copy(earlier if turn & 1 else fixed, g.best_own, g.best)
            _copy(fixed if turn & 1 else earlier, g.best_other, shift(g.best, g.best_own))
        weigh(g, side, fixed, n_fixed, free, n_candidates)
        if turn >= _FREE_TURNS:
            for at in range(n_candidates):
                if not holds(earlier, n_earlier, g.candidates[at]):
                    g.bits[at] = _NEVER
        n_chosen, edges, bits = _choose(g, free, n_fixed, n_candidates, chosen)
        for at in range(n_candidates):
            g.counts[g.candidates[at]] = 0
        _sort(g, chosen, n_chosen)
        if n_chosen == 0 or (
            n_chosen == n_earlier and _holds_all(chosen, n_chosen, earlier, n_chosen)
        ):
            break
        surprise = 0.0
        if (
            edges / (n_chosen * n_fixed) >= g.shares[0]
            and _qualifies(side, fixed, n_fixed)
            and _qualifies(free, chosen, n_chosen)
        ):
            surprise = bits - own_density_bits(edges, n_chosen * n_fixed)
            for i in range(n_fixed):
                surprise -= side.name_units[fixed[i]] / UNIT
        fixed, earlier, chosen = chosen, fixed, earlier
        n_fixed, n_earlier = n_chosen, n_fixed
        side, free = free, side
    return best > 0


@step
def _choose(g: Any, free: Any, n_fixed: int, n_candidates: int, chosen: Ints) -> Any:
    """The best side for the fixed one: its size, its edges and its members' bits."""
    lowest, density = _best_tiers(g, free, n_fixed, n_candidates, 0.0, 0.0)
    edge_cost = hole_cost = 0.0
    if 0 < density < 1:  # now that the density is known, members must pay for their cells too
        edge_cost, hole_cost = -math.log2(density), -math.log2(1 - density)
        lowest, density = _best_tiers(g, free, n_fixed, n_candidates, edge_cost, hole_cost)
    n_chosen = edges = 0
    bits = 0.0
    best = -1
    while True:
        runner_up, most = -1, _NEVER
        for at in range(n_candidates):
            node = g.candidates[at]
            count = g.counts[node]
            pays = g.bits[at] > count * edge_cost + (n_fixed - count) * hole_cost
            is_due = (pays and count >= lowest) or holds(free.required, free.n_required, node)
            if g.bits[at] > _NEVER and (is_due or at == best):
                chosen[n_chosen] = node
                n_chosen, edges, bits = n_chosen + 1, edges + count, bits + g.bits[at]
                g.bits[at] = _NEVER
            elif g.bits[at] > _NEVER and count * 1e6 + g.bits[at] > most:
                runner_up, most = at, count * 1e6 + g.bits[at]
        g.steps += n_candidates
        # Short of the least size, take the fullest of the rest, one by one.
        if n_chosen >= free.least or n_candidates < free.least or runner_up < 0:
            return n_chosen, edges, bits
        best = runner_up


@step
def _best_tiers(
    g: Any, free: Any, n_fixed: int, n_candidates: int, edge_cost: float, hole_cost: float
) -> Any:
    """The lowest tier of the most surprising run that is dense enough, and the run's density."""
    for count in range(n_fixed + 1):
        g.tier_sizes[count], g.tier_bits[count] = 0, 0.0
    size = edges = 0
    bits = 0.0
    for at in range(n_candidates):
        count = g.counts[g.candidates[at]]
        if holds(free.required, free.n_required, g.candidates[at]):
            size, edges = size + 1, edges + count
        elif g.bits[at] > count * edge_cost + (n_fixed - count) * hole_cost:
            g.tier_sizes[count] += 1
            g.tier_bits[count] += g.bits[at]
    lowest, density, best = n_fixed + 1, 0.0, _NEVER
    for count in range(n_fixed, 0, -1):
        if g.tier_sizes[count]:
            size, bits = size + g.tier_sizes[count], bits + g.tier_bits[count]
            edges += count * g.tier_sizes[count]
            surprise = bits - own_density_bits(edges, size * n_fixed)
            if surprise > best and edges / (size * n_fixed) >= g.shares[0]:
                lowest, density, best = count, edges / (size * n_fixed), surprise
    g.steps += n_candidates + n_fixed
    return lowest, density


@inline
def _are_all_counted(g: Any, nodes: Ints, count: int) -> bool:
    n_counted = 0
    for i in range(count):
        n_counted += g.counts[nodes[i]] > 0
    return n_counted == count


@step
def _qualifies(side: Any, nodes: Ints, count: int) -> bool:
    return count >= side.least and _holds_all(nodes, count, side.required, side.n_required)


@step
def _holds_all(nodes: Ints, count: int, wanted: Ints, n_wanted: int) -> bool:
    i = 0
    while i < n_wanted and holds(nodes, count, wanted[i]):
        i += 1
    return i == n_wanted


@step
def _copy(source: Ints, count: int, target: Ints) -> None:
    for i in range(count):
        target[i] = source[i]


@step
def _sort(g: Any, nodes: Ints, count: int) -> None:
    _copy(merge_sort(nodes, g.spare, count), count, nodes)
    g.steps += 16 * count
