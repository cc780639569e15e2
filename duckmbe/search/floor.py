"""The best n results so far, and the floor that a further one must reach to join them.

A result's *merit* is its score and then its edges, as one integer. The floor is the n-th best
merit, in one word that all threads read. A kernel may skip whatever cannot reach it.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.native.jit import inline, kernel
from duckmbe.search.work import Found

PageT = TypeVar("PageT")

EDGES, NODES, BALANCED, LEFT, RIGHT = range(5)
_CODES = {"edges": EDGES, "nodes": NODES, "balanced": BALANCED, "left": LEFT, "right": RIGHT}
# A merit is `score << SCORE_SHIFT | edges`. No graph has more edges than fit there.
SCORE_SHIFT = 31
MOST_EDGES = (1 << SCORE_SHIFT) - 1
# Results wait, since better ones may yet displace them. Past this many members they go on.
HELD_MEMBERS = 1 << 22


def ranking_of(rank_by: str, searched: Graph) -> int:
    """The code for `merit`, by the sides of the graph that a kernel searches."""
    code = _CODES[rank_by]
    return LEFT + RIGHT - code if searched.is_flipped and code >= LEFT else code


@inline
def merit(ranking: int, n_left: int, n_right: int, n_missing: int) -> int:
    """It never falls as a side grows, so upper bounds on the sizes give one on the merit."""
    score = edges = min(n_left * n_right - n_missing, MOST_EDGES)
    if ranking == NODES:
        score = min(n_left + n_right, MOST_EDGES)
    elif ranking == BALANCED:
        score = min(n_left, n_right)
    elif ranking != EDGES:
        score = n_left if ranking == LEFT else n_right
    return (score << SCORE_SHIFT) | edges


def merits_of(found: Found, ranking: int) -> WordArray:
    merits = np.empty(len(found.sizes), np.int64)
    _rate(ranking, found.sizes, merits)
    return merits


class Leaders(Generic[PageT]):
    """Takes the results of one or more searches. Each result must come just once."""

    def __init__(self, n: int, rank_by: str) -> None:
        self.n, self.rank_by = n, rank_by
        self.floor = np.zeros(1, np.int64)
        self._lock = threading.Lock()
        self._merits = [np.empty(0, np.int64)]
        self._n_merits = 0
        self._held: list[tuple[Callable[[Found], PageT], Found, WordArray]] = []
        self._n_held = 0
        self._sifted_at = 0

    def keeper(
        self, searched: Graph, make_page: Callable[[Found], PageT]
    ) -> Callable[[Found], PageT | None]:
        """What a search should call in place of `make_page`. Most pages come from `pages`."""
        ranking = ranking_of(self.rank_by, searched)

        def keep(found: Found) -> PageT | None:
            merits = merits_of(found, ranking)
            with self._lock:
                self._count(merits[merits >= self.floor[0]])
                found, merits = self._placing(found, merits)
                if not len(merits):
                    return None
                if self._n_held + len(found.members) > HELD_MEMBERS:
                    self._sift()
                if self._n_held + len(found.members) <= HELD_MEMBERS:
                    self._held.append((make_page, found, merits))
                    self._n_held += len(found.members)
                    return None
            return make_page(found)

        return keep

    def pages(self) -> Iterator[PageT]:
        """After the searches: the results held back that are still among the best."""
        self._raise_floor()
        self._sift()
        for make_page in dict.fromkeys(maker for maker, _, _ in self._held):
            sizes, members, sums = zip(
                *(found for maker, found, _ in self._held if maker is make_page), strict=True
            )
            all_sums = None if sums[0] is None else np.concatenate(sums)
            yield make_page(Found(np.concatenate(sizes), np.concatenate(members), all_sums))

    def _count(self, merits: WordArray) -> None:
        self._merits.append(merits)
        self._n_merits += len(merits)
        if self._n_merits >= self.n + self.n // 64:  # a large n is not selected anew each time
            self._raise_floor()

    def _raise_floor(self) -> None:
        if self._n_merits >= self.n > 0:
            best = np.partition(np.concatenate(self._merits), -self.n)[-self.n :]
            self._merits, self._n_merits = [best], self.n
            self.floor[0] = max(self.floor[0], best[0])

    def _placing(self, found: Found, merits: WordArray) -> tuple[Found, WordArray]:
        is_kept = merits >= self.floor[0]
        return found.where(is_kept), merits[is_kept]

    def _sift(self) -> None:
        if self._sifted_at != self.floor[0]:
            self._sifted_at = int(self.floor[0])
            self._held = [
                (make_page, *self._placing(found, merits))
                for make_page, found, merits in self._held
                if merits.max() >= self._sifted_at
            ]
            self._n_held = sum(len(found.members) for _, found, _ in self._held)


@kernel
def _rate(ranking: int, sizes: IntArray, merits: WordArray) -> None:
    for at in range(len(sizes)):
        merits[at] = merit(ranking, sizes[at, 0], sizes[at, 1], sizes[at, 2])
