"""The two passes over the roots, as work for the shared threads: score their seeds, grow the best.

Both count steps, not seconds, and neither depends on how it is cut into tasks and slices.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.groups.field import Field
from duckmbe.kernels.groups.layout import new_growing, new_seeding
from duckmbe.kernels.groups.rounds import grow_seeds, score_seeds
from duckmbe.search.state import RECORD
from duckmbe.search.work import Found, Task, Work

_SLICE_STEPS = 4_000_000
_SLICE_ROOTS = 1 << 14


class Pass(NamedTuple):
    field: Field  # where seeds are sought
    roots: IntArray
    steps_per_edge: int
    progress: tuple[float, float]  # the whole search's share done, before and after


class _Searcher:
    """Goes through a range of the roots."""

    def __init__(self, plan: Pass, slot: int, *others: Field) -> None:
        graph = plan.field.graph
        self._plan = plan
        self._n_left = graph.left.n_nodes
        self._n_nodes = max(graph.left.n_nodes, graph.right.n_nodes)
        self._sides = [side for field in (plan.field, *others) for side in field.sides]
        self._addresses = np.array([side.address for side in self._sides], np.int64)
        self._seeding = new_seeding(self._n_nodes, plan.steps_per_edge)
        self._next = self._stop = 0
        self._n_done = 0
        self._share_before = plan.progress[0] * (slot == 0)

    @property
    def is_busy(self) -> bool:
        return self._next < self._stop

    @property
    def visited(self) -> int:
        return self._seeding.visited

    @property
    def share_done(self) -> float:
        before, after = self._plan.progress
        return self._share_before + (after - before) * self._part_done()

    def start(self, task: Task) -> None:
        self._next, self._stop = task.first, task.stop

    def call_away(self) -> None:
        """A slice is short as it is."""

    def _part_done(self) -> float:
        return self._n_done / len(self._plan.roots)

    def _slice(self) -> slice:
        return slice(self._next, min(self._stop, self._next + _SLICE_ROOTS))

    def _move_on(self, n_roots: int) -> None:
        self._next += n_roots
        self._n_done += n_roots


class _Scorer(_Searcher):
    def __init__(self, plan: Pass, slot: int, scores: WordArray) -> None:
        super().__init__(plan, slot)
        self._scores = scores

    def advance(self) -> Found:
        part, seeding = self._slice(), self._seeding
        roots, last_step = self._plan.roots[part], seeding.steps + _SLICE_STEPS
        self._move_on(
            score_seeds(
                seeding.address, self._addresses, self._n_left, roots, last_step, self._scores[part]
            )
        )
        return Found.nothing()

    def split(self) -> Task | None:
        if self._stop - self._next < 2:
            return None
        task = Task((), (self._next + self._stop) // 2, self._stop)
        self._stop = task.first
        return task


class _Grower(_Searcher):
    def __init__(self, plan: Pass, within: Field, budget: int) -> None:
        super().__init__(plan, 0, within)
        demands = within.demands
        self._budget = budget
        self._growing = new_growing(self._n_nodes, demands.min_density, demands.member_share)
        self._tries = np.zeros(self._n_left + within.graph.right.n_nodes, np.int32)
        self._members = np.empty(2 * len(self._tries) + _SLICE_ROOTS, np.int32)

    def advance(self) -> Found:
        roots, seeding = self._plan.roots[self._slice()], self._seeding
        sizes = np.zeros((len(roots), RECORD), np.int32)
        n_done = grow_seeds(
            seeding.address,
            self._growing.address,
            self._addresses,
            self._n_left,
            roots,
            min(seeding.steps + _SLICE_STEPS, self._budget),
            self._tries,
            sizes,
            self._members,
        )
        self._move_on(n_done)
        if seeding.steps >= self._budget:
            self._stop = self._next
        return Found(sizes[sizes[:, 0] > 0], self._members[: sizes.sum()])

    def split(self) -> None:
        """Whether a seed is grown depends on what grew before it."""

    def _part_done(self) -> float:
        return min(1.0, max(super()._part_done(), self._seeding.steps / self._budget))


def scoring(plan: Pass, scores: WordArray, threads: int) -> Work:
    """Fills in each root's score."""
    return _work(plan, lambda slot: _Scorer(plan, slot, scores), threads)


def growing(plan: Pass, within: Field, budget: int) -> Work:
    """Finds the blocks that the roots' seeds grow into, in the roots' order, for so many steps."""
    return _work(plan, lambda _slot: _Grower(plan, within, budget), 1)


def _work(plan: Pass, new_searcher: Callable[[int], _Scorer | _Grower], threads: int) -> Work:
    return Work(plan.field.graph, [Task((), 0, len(plan.roots))], new_searcher, threads, "groups")
