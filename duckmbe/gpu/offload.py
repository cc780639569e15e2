"""Decide whether a biclique search runs on the GPU, and lay out its work there."""

import functools
import random
import sys
from importlib.util import find_spec

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.devices import NoDevice, find_devices, fit
from duckmbe.gpu.searcher import GpuSearcher
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import by_rising_degree, row_costs
from duckmbe.interface.request import Request
from duckmbe.planning.algorithms import GPU_ALGORITHM
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.shares import cut_at_roots
from duckmbe.search.state import Plan, bounds_of
from duckmbe.search.walker import Walker
from duckmbe.search.work import Searcher, Task, Work

# For each CPU thread: about half a minute.
LARGE_FUEL = 30e9
_CHECK_BYTES = 1 << 30


def gpu_work(graph: Graph, request: Request, with_members: bool, reason: str) -> Work:
    """Raises NoDevice if the GPU cannot take the search."""
    devices = find_devices()
    search = by_rising_degree(graph, request.min_left, request.min_right)
    costs = row_costs(search.graph)
    tasks, sizes, bounds = [], [], bounds_of(costs)
    if len(costs):
        tasks = [Task((), 0, len(costs))]
        if request.parts > 1:
            tasks = cut_at_roots(costs.tolist(), request.parts)[request.part]
        sizes = [fit(device, search.graph) for device in devices]

    def new_searcher(slot: int) -> Searcher:
        return GpuSearcher(devices[slot], sizes[slot], search, bounds, with_members)

    return Work(
        search.graph, tasks, new_searcher, len(devices), GPU_ALGORITHM, request.parts, "gpu", reason
    )


def work_if_better(plan: Plan, request: Request, with_members: bool) -> Work | str:
    """The GPU's work for a large job, or else the reason to stay on the CPU."""
    if not sys.modules.get("cupy") and not _is_installed():
        return "cupy is not installed"
    if request.parts > 1:
        return "shares must be the same on every machine"
    if not plan.root.width or likely_fuel(plan, request.most_bytes) < LARGE_FUEL * request.threads:
        return "the job is small"
    if fault := _fault_in_this_process():
        return fault
    try:
        graph = plan.graph.flipped() if plan.graph.is_flipped else plan.graph
        return gpu_work(graph, request, with_members, "the job is large")
    except NoDevice as cause:
        return str(cause)


@functools.cache
def _is_installed() -> bool:
    return find_spec("cupy") is not None


@functools.cache
def _fault_in_this_process() -> str | None:
    """Every device must match the CPU on a small graph with a dense and a sparse part."""
    from duckmbe.kernels.fused.plan import prepare  # other searches need not load this engine

    draw = random.Random(0)
    shapes = [(90, 7, 0.8), (60, 60, 0.2)]
    edges = [
        (100 * block + a, 100 * block + b)
        for block, (n_left, n_right, density) in enumerate(shapes)
        for a in range(n_left)
        for b in range(n_right)
        if draw.random() < density
    ]
    lefts, rights = np.array(edges, np.int32).T.copy()
    graph = Graph.from_edges(lefts, rights, 200, 200)
    plan = prepare(graph, 1, 1)
    expected = _all_results(Walker(plan, True, _CHECK_BYTES), plan.graph)
    try:
        work = gpu_work(graph, Request(), True, "")
        for slot in range(work.threads):
            if _all_results(work.new_searcher(slot), work.graph) != expected:
                return f"GPU {slot} did not match the CPU on a small graph"
    except DuckmbeError as cause:
        return str(cause)
    return None


def _all_results(searcher: Searcher, graph: Graph) -> list[list[list[int]]]:
    results = []
    searcher.start(Task((), 0, graph.right.n_nodes))
    while searcher.is_busy:
        sizes, members = searcher.advance()[:2]
        sides = np.split(members, np.cumsum(sizes[:, :2]))
        for items, rows in zip(sides[:-1:2], sides[1::2], strict=True):
            named = [
                graph.left_origin.take(items, mode="clip"),
                graph.right_origin.take(rows, mode="clip"),
            ]
            results.append(
                [sorted(side.tolist()) for side in named[:: -1 if graph.is_flipped else 1]]
            )
    return sorted(results)
