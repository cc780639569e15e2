"""With one side of a block held fixed, find and weigh the nodes that could stand on the other."""

from typing import Any

from duckmbe.kernels.groups.layout import EVEN_ODDS, SEARCH_FROM, UNIT, holds, neighbours_of
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints


@step
def count_edges(g: Any, side: Any, fixed: Ints, n_fixed: int, needed: int) -> int:
    """List the nodes with at least `needed` edges to the fixed ones, which are of `side`.

    Such a node is in one of the shortest `n_fixed - needed + 1` lists, so the hubs' lists are only
    asked about nodes that are known already.
    """
    counts, level_sums, candidates = g.counts, g.level_sums, g.candidates
    n_candidates = 0
    for i in range(n_fixed):
        nodes, count = neighbours_of(side, fixed[i])
        level = side.level[fixed[i]]
        is_open = i <= n_fixed - needed
        if is_open or count <= SEARCH_FROM * n_candidates:
            g.steps += count + 8
            for at in range(count):
                node = nodes[at]
                if counts[node]:
                    counts[node] += 1
                    level_sums[node] += level
                elif is_open:
                    counts[node], level_sums[node] = 1, level
                    candidates[n_candidates] = node
                    n_candidates += 1
        else:
            g.steps += SEARCH_FROM * n_candidates + 8
            for at in range(n_candidates):
                node = candidates[at]
                if holds(nodes, count, node):
                    counts[node] += 1
                    level_sums[node] += level
        if i == n_fixed - 1 or (i >= n_fixed - needed and n_candidates <= 2 * count):
            n_candidates = _keep_from(g, n_candidates, needed - (n_fixed - 1 - i))
    return n_candidates


@inline
def _keep_from(g: Any, n_candidates: int, least: int) -> int:
    counts, candidates = g.counts, g.candidates
    kept = 0
    for at in range(n_candidates):
        node = candidates[kept] = candidates[at]
        is_kept = counts[node] >= least
        counts[node] *= is_kept
        kept += is_kept
    return kept


@step
def weigh(g: Any, side: Any, fixed: Ints, n_fixed: int, free: Any, n_candidates: int) -> None:
    """Each candidate's bits: what its cells cost by chance, less its name.

    One with no more edges than expected would earn by its holes, so it earns nothing.
    """
    n_levels = 0
    for i in range(n_fixed):
        if i == 0 or side.level[fixed[i]] != g.levels[n_levels - 1]:
            g.levels[n_levels], g.level_counts[n_levels] = side.level[fixed[i]], 0
            n_levels += 1
        g.level_counts[n_levels - 1] += 1
    for at in range(n_candidates):
        g.expected[free.level[g.candidates[at]]] = -1.0
    for at in range(n_candidates):
        node = g.candidates[at]
        level, count = free.level[node], g.counts[node]
        if g.expected[level] < 0:
            empty_bits = expected = 0.0
            for i in range(n_levels):
                empty_bits += g.level_counts[i] * g.hole_bits[level + g.levels[i]]
                expected += g.level_counts[i] * g.chance[level + g.levels[i]]
            g.empty_bits[level], g.expected[level] = empty_bits, expected
            g.steps += n_levels
        odds_units = count * (level - EVEN_ODDS) + g.level_sums[node]
        earned = g.empty_bits[level] - odds_units / UNIT if count > g.expected[level] else 0.0
        g.bits[at] = earned - free.name_units[node] / UNIT
    g.steps += 8 * n_candidates
