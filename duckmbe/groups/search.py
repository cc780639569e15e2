"""The search for groups, from a whole graph to a ranked list.

Every node is the root of one seed, the best seeds are grown, and the distinct results are kept.
A strong group can hide a weaker one among its members, so these are then tried again without the
edges that are explained. The budgets count steps and follow from the graph's size alone, and `n`
only cuts the list, so the answer is the same on any machine load and number of threads.
"""

import numpy as np

from duckmbe.graph.adjacency import IntArray, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.groups.chance import fit
from duckmbe.groups.field import Demands, Field
from duckmbe.groups.judge import Group, Judge
from duckmbe.groups.passes import Pass, growing, scoring
from duckmbe.kernels.groups.layout import NO_SEED
from duckmbe.search.tracker import Tracker, Waiting, in_background, in_slices

# A pass may take so many steps for each edge, and on a small graph so many in all.
_STEPS_PER_EDGE = 32
_SEEDING_STEPS = 1 << 27
_GROWING_STEPS = 1 << 28
_MOST_STEPS_PER_EDGE = 1 << 10
# The share of the work that is done after each round.
_ROUNDS = (0.7, 0.9, 1.0)


def find_groups(
    whole: Graph, demands: Demands, required: Sides, threads: int, tracker: Tracker
) -> Waiting[list[Group]]:
    """All groups found, by falling surprise. The graph must be unpruned: its degrees matter."""
    if not whole.n_edges:
        return []
    model = yield from in_slices(fit(whole))
    field = yield from in_background(Field.of, whole, model, demands, required)
    search = _Search(field, threads, tracker)
    n_left = field.graph.left.n_nodes
    roots = identity(n_left + field.graph.right.n_nodes)
    groups: list[Group] = []
    unexplained = field
    for before, after in zip((0.0, *_ROUNDS), _ROUNDS, strict=False):
        if before:
            unexplained = yield from in_background(field.keeping, ~search.judge.is_claimed)
        yield from search.round(unexplained, roots, (before, after))
        known = set(map(id, groups))
        groups = yield from in_slices(search.judge.distinct())
        new = [np.append(g.lefts, g.rights + n_left) for g in groups if id(g) not in known]
        if not new:
            break
        roots = np.unique(np.concatenate(new)).astype(np.int32)
    return [_renumbered(group, field.graph) for group in groups]


class _Search:
    def __init__(self, field: Field, threads: int, tracker: Tracker) -> None:
        self.judge = Judge(field)
        self._threads, self._tracker = threads, tracker
        n_edges = max(field.graph.n_edges, 1)
        self._steps_per_edge = min(
            max(_STEPS_PER_EDGE, _SEEDING_STEPS // n_edges), _MOST_STEPS_PER_EDGE
        )
        self._growing_steps = max(_STEPS_PER_EDGE * n_edges, _GROWING_STEPS)

    def round(self, field: Field, roots: IntArray, progress: tuple[float, float]) -> Waiting[None]:
        """Bring the blocks that grow from the roots before the judge."""
        if not len(roots):
            return
        near, places = field, [field]
        if any(map(len, field.required)):
            # Growth in the whole field can drift away from the required nodes.
            near = yield from in_background(field.near_required)
            places.append(near)
        shares = np.linspace(*progress, len(places) + 2).tolist()
        scores = np.empty(len(roots), np.int64)
        plan = Pass(near, roots, self._steps_per_edge, (shares[0], shares[1]))
        yield from self._tracker.search(scoring(plan, scores, self._threads), lambda _: None)
        roots = yield from in_background(_best_first, roots, scores)
        budget = int(self._growing_steps * (progress[1] - progress[0]))
        for i, place in enumerate(places if len(roots) else [], start=1):
            plan = plan._replace(roots=roots, progress=(shares[i], shares[i + 1]))
            yield from self._tracker.search(growing(plan, place, budget), self.judge.hear)


def _best_first(roots: IntArray, scores: np.ndarray) -> IntArray:
    has_seed = scores != NO_SEED
    return roots[has_seed][np.argsort(-scores[has_seed], kind="stable")]


def _renumbered(group: Group, graph: Graph) -> Group:
    lefts, rights = graph.left_origin[group.lefts], graph.right_origin[group.rights]
    left_order, right_order = np.argsort(lefts), np.argsort(rights)
    inside = group.inside[np.append(left_order, right_order + len(lefts))]
    return group._replace(lefts=lefts[left_order], rights=rights[right_order], inside=inside)
