"""What a job runs: tasks, and searchers that take them. The CPU and the GPU both show this face."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from duckmbe.graph.adjacency import IntArray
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

    @classmethod
    def nothing(cls) -> "Found":
        return cls(np.empty((0, RECORD), np.int32), np.empty(0, np.int32))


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
