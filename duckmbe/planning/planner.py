"""From a request and a graph to the work that answers it."""

import dataclasses
from pkgutil import resolve_name

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.offload import gpu_work, work_if_better
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.interface.request import Request
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS
from duckmbe.search.shares import Shares, cut_at_roots, cut_by_sampling
from duckmbe.search.state import Plan
from duckmbe.search.tracker import Waiting, in_background, in_slices
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task, Work


def plan_search(
    graph: Graph, request: Request, required: Sides, with_members: bool
) -> Waiting[Work]:
    if request.needs_gpu:
        near = yield from in_background(around, graph, required)
        return (yield from in_background(gpu_work, near, request, with_members, "it was asked for"))
    plan = yield from in_background(prepare, graph, request, required)
    choice: Work | str = ""
    if (request.device, request.algorithm, request.k) == ("auto", "auto", None):
        choice = yield from in_background(work_if_better, plan, request, with_members)
    if isinstance(choice, Work):
        return choice
    tasks = (yield from cut(plan, request))[request.part]
    return dataclasses.replace(work_of(plan, request, tasks, with_members), device_reason=choice)


def prepare(graph: Graph, request: Request, required: Sides) -> Plan:
    sizes = request.min_left, request.min_right
    if request.k is None or (request.k == 0 and request.algorithm == "auto"):
        return resolve_name(BICLIQUE_ALGORITHMS[request.algorithm])(around(graph, required), *sizes)
    return resolve_name(BIPLEX_ALGORITHMS[request.algorithm])(graph, request.k, *sizes, required)


def cut(plan: Plan, request: Request) -> Waiting[Shares]:
    """The tasks of each of the request's parts."""
    if plan.is_sequential and request.parts > 1:
        raise DuckmbeError(
            f"'{request.algorithm}' cannot be cut into parts. Use algorithm := 'mbetm' or 'auto'."
        )
    if not plan.root.width:
        return [[] for _ in range(request.parts)]
    if request.parts == 1:
        return [[Task((), 0, plan.root.width)]]
    if plan.has_long_branches:
        return cut_at_roots(plan.root_costs.tolist(), request.parts)
    return (yield from in_slices(cut_by_sampling(plan, request.parts, request.most_bytes)))


def work_of(plan: Plan, request: Request, tasks: list[Task], with_members: bool) -> Work:
    threads = 1 if plan.is_sequential else request.threads
    return Work(
        plan.graph,
        tasks,
        lambda _: Walker(plan, with_members, request.most_bytes),
        threads,
        request.algorithm,
        parts=request.parts,
    )
