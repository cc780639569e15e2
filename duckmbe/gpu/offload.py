"""Decide whether a biclique search runs on the GPU, and lay out its work there."""

import dataclasses
import functools
import sys
from importlib.util import find_spec

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.check import checked
from duckmbe.gpu.devices import Device, find_devices, fit, usable
from duckmbe.gpu.race import race, sample_of
from duckmbe.gpu.searcher import GpuSearcher
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import by_rising_degree, row_costs
from duckmbe.interface.request import Request
from duckmbe.planning.algorithms import GPU_ALGORITHM
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.shares import cut_at_roots
from duckmbe.search.state import NO_CAP, Plan, bounds_of
from duckmbe.search.work import Searcher, Task, Work

# For each CPU thread: about half a minute. A shorter job could not repay the race.
LARGE_FUEL = 30e9


def gpu_work(
    graph: Graph,
    request: Request,
    with_members: bool,
    reason: str,
    devices: list[Device] | None = None,
) -> Work:
    """On those of the devices, or of all, that have room. Raises NoDevice if none has."""
    devices = devices or find_devices()
    search = by_rising_degree(graph, request.min_left, request.min_right)
    costs = row_costs(search.graph)
    tasks, fitted, bounds = [], [], bounds_of(costs)
    if len(costs):
        tasks = [Task((), 0, len(costs))]
        if request.parts > 1:
            tasks = cut_at_roots(costs.tolist(), request.parts)[request.part]
        fitted = usable(devices, lambda device: (device, fit(device, search.graph)))

    def new_searcher(slot: int) -> Searcher:
        return GpuSearcher(*fitted[slot], search, bounds, with_members)

    threads = len(fitted or devices)
    return Work(
        search.graph, tasks, new_searcher, threads, GPU_ALGORITHM, request.parts, "gpu", reason
    )


def work_if_better(plan: Plan, request: Request, with_members: bool) -> Work | str:
    """The GPU's work for a large job that it does faster, or else the reason to stay on the CPU."""
    if reason := reason_without_cupy():
        return reason
    if request.parts > 1:
        return "shares must be the same on every machine"
    if not plan.root.width or likely_fuel(plan, request.most_bytes) < LARGE_FUEL * request.threads:
        return "the job is small"
    if plan.summing:
        return "the graph is tall, and only the CPU merges its equal nodes"
    if (plan.max_left, plan.max_right) != (NO_CAP, NO_CAP):
        return "only the CPU prunes by the greatest sizes"
    graph = plan.graph.flipped() if plan.graph.is_flipped else plan.graph
    try:
        devices = usable(find_devices(), checked)
        work = gpu_work(graph, request, with_members, "", devices)
        # The sample would also fit devices that have no room for the job.
        devices = [device for device, _ in usable(devices, lambda d: (d, fit(d, work.graph)))]
        sample = sample_of(graph, request)
        on_gpu = gpu_work(sample.graph, sample.request, with_members, "", devices)
        is_faster, reason = race(on_gpu, sample.on_cpu(with_members))
    except DuckmbeError as cause:
        return str(cause)
    return dataclasses.replace(work, device_reason=reason) if is_faster else reason


def reason_without_cupy() -> str | None:
    """Answers at once, so it needs no thread."""
    return None if sys.modules.get("cupy") or _is_installed() else "cupy is not installed"


@functools.cache
def _is_installed() -> bool:
    return find_spec("cupy") is not None
