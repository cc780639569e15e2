"""The searches that yield the best n bicliques."""

import dataclasses
from collections.abc import Iterable, Iterator

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.interface.request import Request
from duckmbe.kernels.top.plan import prepare
from duckmbe.kernels.top.ranked import Sizes
from duckmbe.planning.planner import work_of
from duckmbe.search.floor import Leaders
from duckmbe.search.work import Task, Work


def top_work(graph: Graph, request: Request, required: Sides, leaders: Leaders) -> Work:
    """The branch and bound, which reads the leaders' floor."""
    least, most = (request.min_left, request.min_right), (request.max_left, request.max_right)
    plan = prepare(around(graph, required), least, most, leaders)
    tasks = [Task((), 0, plan.root.width)] if plan.root.width else []
    return work_of(plan, request, tasks, with_members=True)


def listing(request: Request, sizes: Iterable[Sizes]) -> Iterator[tuple[Request, set[Sizes]]]:
    """Requests whose minimum sizes let an enumerator reach the given ones, and which each keeps."""
    waiting = set(sizes)
    while waiting:
        min_left, min_right = min(waiting)
        kept = {(left, right) for left, right in waiting if right >= min_right}
        waiting -= kept
        yield dataclasses.replace(request, min_left=min_left, min_right=min_right), kept
