"""From a request and a graph to the work that answers it."""

import dataclasses
from pkgutil import resolve_name
from typing import cast

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.offload import gpu_work, reason_without_cupy, work_if_better
from duckmbe.graph.adjacency import WordArray
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.interface.request import Request
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS
from duckmbe.planning.engines import best_turn, prepare_itemsets
from duckmbe.search.results import is_listed
from duckmbe.search.shares import Shares, cut_at_roots, cut_by_sampling
from duckmbe.search.state import NO_CAP, Plan
from duckmbe.search.tracker import Waiting, in_background, in_slices
from duckmbe.search.walker import Walker
from duckmbe.search.work import Capped, Searcher, Task, Work

# Each side's labels and hash words. None will do for an unlisted side, if nobody reads the ids.
Tables = tuple[WordArray | None, WordArray | None]
NO_IDS: Tables = None, None


def plan_search(
    graph: Graph,
    request: Request,
    required: Sides,
    with_members: bool,
    tables: Tables | None = None,
) -> Waiting[Work]:
    """With the tables, a side that `request.lists` leaves out need not be listed at all."""
    if request.needs_gpu:
        near = yield from in_background(around, graph, required)
        work = yield from in_background(gpu_work, near, request, with_members, "it was asked for")
        return _capped(work, request)
    plan = yield from in_background(prepare, graph, request, required)
    choice: Work | str = ""
    if (request.device, request.algorithm, request.k) == ("auto", "auto", None):
        choice = reason_without_cupy() or (
            yield from in_background(work_if_better, plan, request, with_members)
        )
    if isinstance(choice, Work):
        return _capped(choice, request)
    tasks = (yield from cut(plan, request))[request.part]
    work = yield from in_background(work_of, plan, request, tasks, with_members, tables)
    return dataclasses.replace(work, device_reason=choice)


def plan_itemsets(graph: Graph, request: Request, required: Sides, tables: Tables) -> Waiting[Work]:
    sizes = request.min_left, request.min_right
    plan = with_caps((yield from in_background(prepare_itemsets, graph, *sizes, required)), request)
    tasks = (yield from cut(plan, request))[request.part]
    return (yield from in_background(work_of, plan, request, tasks, True, tables))


def prepare(graph: Graph, request: Request, required: Sides) -> Plan:
    sizes = request.min_left, request.min_right
    if request.k is not None and (request.k > 0 or request.algorithm != "auto"):
        prepare_biplexes = resolve_name(BIPLEX_ALGORITHMS[request.algorithm])
        return with_caps(prepare_biplexes(graph, request.k, *sizes, required), request)
    prepare_bicliques = resolve_name(BICLIQUE_ALGORITHMS[request.algorithm])
    plan = with_caps(prepare_bicliques(around(graph, required), *sizes), request)
    return best_turn(plan, *sizes, request.most_bytes) if request.algorithm == "auto" else plan


def with_caps(plan: Plan, request: Request) -> Plan:
    max_left, max_right = _caps(request, plan.graph)
    return dataclasses.replace(plan, max_left=max_left, max_right=max_right)


def _caps(request: Request, searched: Graph) -> tuple[int, int]:
    caps = request.max_left, request.max_right
    return caps[::-1] if searched.is_flipped else caps


def _capped(work: Work, request: Request) -> Work:
    caps = _caps(request, work.graph)
    if caps == (NO_CAP, NO_CAP):
        return work
    return dataclasses.replace(
        work, new_searcher=lambda slot: cast(Searcher, Capped(work.new_searcher(slot), *caps))
    )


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


def work_of(
    plan: Plan,
    request: Request,
    tasks: list[Task],
    with_members: bool,
    tables: Tables | None = None,
) -> Work:
    if with_members and tables and plan.summing and not is_listed(request.lists, plan.graph)[0]:
        plan = with_caps(plan.summing(tables[plan.graph.is_flipped]), request)
    threads = 1 if plan.is_sequential else request.threads
    return Work(
        plan.graph,
        tasks,
        lambda _: Walker(plan, with_members, request.most_bytes),
        threads,
        request.algorithm,
        parts=request.parts,
    )
