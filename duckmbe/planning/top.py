"""Find the sizes of the n best bicliques, through counting searches with high minimum sizes.

A score of s needs sides that minimum sizes can demand, once the smaller side's size is known
within a band. So each band is searched in turn with the least score that would still place, and a
search starts over when what it has found makes its own demands too weak.
"""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

from duckmbe.graph.bipartite import Graph
from duckmbe.graph.core import core
from duckmbe.interface.request import Request
from duckmbe.search.results import Tally
from duckmbe.search.tracker import Waiting, in_background

Sizes = tuple[int, int]
CountingSearch = Callable[[Graph, Sizes], Generator[Tally | None, None, None]]

_SCORES: dict[str, Callable[[int, int], int]] = {
    "edges": lambda left, right: left * right,
    "nodes": lambda left, right: left + right,
    "balanced": min,
}
# Until n results are known, the score demanded falls by this factor at a time.
_DESCENT = 0.75
# A search is not restarted sooner, and the time doubles, so restarts cost a bounded share.
_FIRST_PATIENCE = 0.005


class Pick(NamedTuple):
    """One search that yields some of the best: its minimum sizes, and the sizes to keep."""

    graph: Graph
    least: Sizes
    kept: set[Sizes]


class _Band(NamedTuple):
    is_left: bool  # the smaller side
    low: int
    high: int


class Ranking:
    def __init__(self, request: Request, count: CountingSearch) -> None:
        self._request = request
        self._score = _SCORES[request.rank_by]
        self._count = count
        self._known: Counter[Sizes] = Counter()  # at least this many results have those sizes
        self._floor = 0  # the n-th best score, once n are known
        self._cores: dict[int, Graph] = {}  # by least degree
        self._searched: list[tuple[Graph, Sizes]] = []

    def find(self, graph: Graph) -> Waiting[list[Pick]]:
        """The searches that yield the best n, and those tied with them on score and edges."""
        is_balanced = self._request.rank_by == "balanced"
        low, cores = min(self._request.min_left, self._request.min_right), []
        while self._request.n:
            graph = yield from in_background(core, graph, low, low)
            if not graph.n_edges:
                break
            high = low + low // 2 if is_balanced else low + low // 4
            self._cores[low] = graph
            cores.append((graph, low, high))
            low = high + 1
        if is_balanced and cores:  # its demands need no band, only a place to start
            cores = [(cores[0][0], cores[0][1], cores[-1][2])]
        for graph, low, high in cores:
            for is_left in True, False:
                yield from self._search_band(graph, _Band(is_left, low, high))
        return list(self._picks())

    def _search_band(self, graph: Graph, band: _Band) -> Waiting[None]:
        most_left, most_right = int(graph.right.degrees.max()), int(graph.left.degrees.max())
        demand = self._score(band.high, most_right if band.is_left else most_left)
        patience = _FIRST_PATIENCE
        while not self._is_searched(self._least_sizes(band, self._floor)):
            least = self._least_sizes(band, self._floor or demand)
            demand = int(demand * _DESCENT)
            if least[0] > most_left or least[1] > most_right:
                if self._floor or not demand:
                    return
            elif not self._is_searched(least):
                graph = self._cores[max(low for low in self._cores if low <= min(least))]
                if (yield from self._run(graph, band, least, patience)):
                    self._searched.append((graph, least))
                else:
                    patience *= 2

    def _least_sizes(self, band: _Band, score: int) -> Sizes:
        smaller, larger = band.low, score - band.high
        if self._request.rank_by == "edges":
            larger = -(-score // band.high)
        elif self._request.rank_by == "balanced":
            smaller = larger = max(score, band.low)
        left, right = (smaller, max(larger, smaller))[:: 1 if band.is_left else -1]
        return max(left, self._request.min_left), max(right, self._request.min_right)

    def _is_searched(self, sizes: Sizes) -> bool:
        return any(_covers(least, sizes) for _, least in self._searched)

    def _run(self, graph: Graph, band: _Band, least: Sizes, patience: float) -> Waiting[bool]:
        """Count with those minimum sizes. False if given up for stricter ones."""
        counted: Counter[Sizes] = Counter()
        deadline = time.monotonic() + patience
        search = self._count(graph, least)
        for tally in search:
            if tally is not None:
                for left, right, count in zip(*(part.tolist() for part in tally), strict=True):
                    if self._score(left, right) >= self._floor:
                        counted[left, right] += count
                self._known |= counted
                self._raise_floor()
            stricter = self._least_sizes(band, self._floor)
            if stricter != least and _covers(least, stricter) and time.monotonic() > deadline:
                search.close()
                return False
            yield
        return True

    def _raise_floor(self) -> None:
        def order(sizes: Sizes) -> tuple[int, int]:
            return self._score(*sizes), sizes[0] * sizes[1]

        total = 0
        for sizes in sorted(self._known, key=order, reverse=True):
            total += self._known[sizes]
            if total >= self._request.n:
                self._floor = self._score(*sizes)
                placed = {s: count for s, count in self._known.items() if order(s) >= order(sizes)}
                self._known = Counter(placed)
                return

    def _picks(self) -> Iterator[Pick]:
        waiting = set(self._known)
        for graph, least in self._searched:
            if kept := {sizes for sizes in waiting if _covers(least, sizes)}:
                waiting -= kept
                lefts, rights = zip(*kept, strict=True)
                yield Pick(graph, (min(lefts), min(rights)), kept)


def _covers(least: Sizes, sizes: Sizes) -> bool:
    return least[0] <= sizes[0] and least[1] <= sizes[1]
