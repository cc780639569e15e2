"""Find the n best biplexes by branch and bound.

A merit demands large sides only once the smaller side's size is known roughly. So results are
sorted into *bands* by that size, and each band is searched with the least sizes that could place.
"""

import bisect
import dataclasses
import functools
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.core import core
from duckmbe.interface.request import Request
from duckmbe.kernels.biplex.plan import with_floor
from duckmbe.native.jit import in_python
from duckmbe.planning.planner import prepare, work_of
from duckmbe.search.floor import SCORE_SHIFT, Leaders, merit, merits_of, ranking_of
from duckmbe.search.tracker import Tracker, Waiting, in_background
from duckmbe.search.work import Found, Task, Work

Sizes = tuple[int, int]

# Each node of a small side may pick its misses freely, so ties can number trillions. They are all
# handed over, for the id to settle, only while they have no more members than this.
TIED_MEMBERS = 20_000_000
# Until n results are known, the score demanded falls by this factor at a time.
_DESCENT = 0.8


class _Band(NamedTuple):
    graph: Graph
    least: Sizes
    most: Sizes


class _Place(NamedTuple):
    """The n-th place: its merit, and how many results are better."""

    merit: int
    n_better: int


class BestBiplexes:
    def __init__(self, request: Request, required: Sides, tracker: Tracker) -> None:
        self._request, self._required, self._tracker = request, required, tracker
        self._ranking = 0
        self._bands: list[_Band] = []

    def results(self, graph: Graph) -> Generator[tuple[Graph, Found] | None, None, None]:
        """The best n and their ties, each batch with the graph that numbers its members."""
        self._ranking = ranking_of(self._request.rank_by, graph)
        self._bands = yield from in_background(lambda: list(_bands(graph, self._request)))
        if self._request.rank_by == "balanced":
            self._bands.reverse()
        last = yield from self._find_last_place()
        if not last.merit or (yield from self._has_few_ties(last.merit)):
            yield from self._reaching(last.merit, is_tie=False, with_members=True)
            return
        if last.n_better:
            yield from self._reaching(last.merit + 1, is_tie=False, with_members=True)
        n_wanted = self._request.n - last.n_better
        for found in self._reaching(last.merit, is_tie=True, with_members=True, threads=1):
            if found:
                searched, ties = found
                yield searched, ties.where(np.arange(len(ties.sizes)) < n_wanted)
                if (n_wanted := n_wanted - len(ties.sizes)) <= 0:
                    return
            yield None

    def _find_last_place(self) -> Waiting[_Place]:
        """Its merit is 0 if there are fewer than n results."""
        score = max((self._merit(band.most) >> SCORE_SHIFT for band in self._bands), default=0)
        lowest = min((self._merit(band.least) >> SCORE_SHIFT for band in self._bands), default=0)
        while True:
            leaders: Leaders[WordArray] = Leaders(self._request.n, self._request.rank_by)
            leaders.floor[0] = (score << SCORE_SHIFT) - 1
            for band in self._bands:
                if work := (yield from in_background(self._work, band, leaders.floor, 1)):
                    keep = leaders.keeper(work.graph, self._rater(work.graph))
                    yield from (None for _ in self._tracker.search(work, keep))
            merits = np.concatenate([np.empty(0, np.int64), *leaders.pages()])
            if len(merits) >= self._request.n:
                return _Place(int(leaders.floor[0]), int(np.sum(merits > leaders.floor[0])))
            if not score:
                return _Place(0, len(merits))
            score = int(score * _DESCENT) if score > lowest else 0

    def _has_few_ties(self, tied: int) -> Waiting[bool]:
        n_members = 0
        for found in self._reaching(tied, is_tie=True, with_members=False):
            if found and (n_members := n_members + int(found[1].sizes[:, :2].sum())) > TIED_MEMBERS:
                return False
            yield
        return True

    def _reaching(
        self, least: int, is_tie: bool, with_members: bool, threads: int | None = None
    ) -> Generator[tuple[Graph, Found] | None, None, None]:
        """The results with at least that merit, or with just that one. On one thread, in order."""
        for band in self._bands:
            work = yield from in_background(self._work, band, np.array([least]), 0, with_members)
            if work:
                work = dataclasses.replace(work, threads=threads or work.threads)
                select = self._selector(work.graph, least, is_tie)
                for found in self._tracker.search(work, select):
                    yield (work.graph, found) if found and len(found.sizes) else None

    def _work(
        self, band: _Band, floor: WordArray, margin: int, with_members: bool = False
    ) -> Work | None:
        """The search for the band's results that reach the floor, with the margin to spare."""
        least = int(floor[0]) + margin
        if self._merit(band.most) < least:
            return None
        lefts, rights = map(range, band.least, band.most)
        demands = (
            bisect.bisect_left(lefts, least, key=lambda size: self._merit((size, band.most[1]))),
            bisect.bisect_left(rights, least, key=lambda size: self._merit((band.most[0], size))),
        )
        request = dataclasses.replace(
            self._request,
            min_left=band.least[0] + demands[0],
            min_right=band.least[1] + demands[1],
            max_left=band.most[0],
            max_right=band.most[1],
        )
        plan = prepare(band.graph, request, self._required)
        if not plan.root.width:
            return None
        if request.algorithm == "auto":
            ranking = ranking_of(request.rank_by, plan.graph)
            plan = with_floor(plan, ranking, floor, margin, request.n)
        return work_of(plan, request, [Task((), 0, plan.root.width)], with_members)

    def _merit(self, sizes: Sizes) -> int:
        return in_python(merit)(self._ranking, *sizes, 0)

    def _rater(self, searched: Graph) -> Callable[[Found], WordArray]:
        return functools.partial(merits_of, ranking=ranking_of(self._request.rank_by, searched))

    def _selector(self, searched: Graph, least: int, is_tie: bool) -> Callable[[Found], Found]:
        rate = self._rater(searched)
        return lambda found: found.where(rate(found) == least if is_tie else rate(found) >= least)


def _bands(graph: Graph, request: Request) -> Iterator[_Band]:
    """Each result is in just one: that of its smaller side, or of its left if both would do."""
    k, low = request.k or 0, min(request.min_left, request.min_right)
    while low <= min(request.max_left, request.max_right):
        graph = core(graph, max(low, request.min_right) - k, max(low, request.min_left) - k)
        if min(graph.left.n_nodes, graph.right.n_nodes) < low:
            return
        high = low + low // 4
        # A side is no larger than the degree of any node of the other, and its k misses.
        most_left = min(_nth_largest(graph.right.degrees, low) + k, graph.left.n_nodes)
        most_right = min(_nth_largest(graph.left.degrees, low) + k, graph.right.n_nodes)
        for lefts, rights in (
            ((low, min(high, most_left)), (low, most_right)),
            ((high + 1, most_left), (low, min(high, most_right))),
        ):
            least = max(lefts[0], request.min_left), max(rights[0], request.min_right)
            most = min(lefts[1], request.max_left), min(rights[1], request.max_right)
            if least[0] <= most[0] and least[1] <= most[1]:
                yield _Band(graph, least, most)
        low = high + 1


def _nth_largest(values: IntArray, n: int) -> int:
    return int(np.partition(values, -n)[-n])
