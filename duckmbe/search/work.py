"""What a job runs: tasks, and searchers that take them. The CPU and the GPU both show this face."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.search.state import RECORD


class Task(NamedTuple):
    """Branches `first` to `stop` (exclusive) of the node that `path` leads to from the root."""

    path: tuple[int, ...]
    first: int
    stop: int
    is_shallow: bool = False  # just one branch's own results, without its subtree


class Found(NamedTuple):
    """Results as the kernel wrote them. Valid until the searcher next moves."""

    sizes: IntArray  # a row a result: left size, right size, missing edges
    members: IntArray  # each result's left nodes, then its right nodes; empty when only counting
    # If given, `members` has no left nodes, and this has each result's sums of their hash words.
    left_sums: WordArray | None = None

    @classmethod
    def nothing(cls) -> "Found":
        return cls(np.empty((0, RECORD), np.int32), np.empty(0, np.int32))

    def where(self, is_kept: NDArray[np.bool_]) -> "Found":
        """A copy of some of the results."""
        if self.left_sums is None:
            lengths, sums = self.sizes[:, 0] + self.sizes[:, 1], None
        else:
            lengths, sums = self.sizes[:, 1], self.left_sums[is_kept]
        kept = self.members[np.repeat(is_kept, lengths)] if len(self.members) else self.members
        return Found(self.sizes[is_kept], kept, sums)


class Searcher(Protocol):
    """One thread's hold on a kernel."""

    @property
    def is_busy(self) -> bool:
        """Whether part of the task is left."""

    @property
    def visited(self) -> int:
        """Search nodes so far, for the statistics."""

    @property
    def share_done(self) -> float:
        """A guess at the part of the whole search that this searcher has done."""

    def start(self, task: Task) -> None: ...

    def advance(self) -> Found:
        """Search until a page is full, a short time slice ends or the task is finished."""

    def call_away(self) -> None:
        """End the current time slice early. Any thread may call this."""

    def split(self) -> Task | None:
        """Give away part of the task, if there is any to spare."""


@dataclass(frozen=True)
class Work:
    graph: Graph  # numbered as the searchers report their members
    tasks: list[Task]
    new_searcher: Callable[[int], Searcher]  # given the thread's number
    threads: int
    algorithm: str
    parts: int = 1  # the tasks are about one such part of the whole search
    device: str = "cpu"
    device_reason: str = ""


class Capped:
    """A searcher whose kernel knows no size caps, without the results that are beyond them."""

    def __init__(self, searcher: Searcher, max_left: int, max_right: int) -> None:
        self._searcher, self._caps = searcher, (max_left, max_right)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._searcher, name)

    def advance(self) -> Found:
        found = self._searcher.advance()
        return found.where(np.all(found.sizes[:, :2] <= self._caps, axis=1))
