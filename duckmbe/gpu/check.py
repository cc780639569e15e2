"""Compare a device with the CPU on a small graph, before it is given a search unasked."""

import random

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.devices import Device, NoDevice, fit
from duckmbe.gpu.searcher import GpuSearcher
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import by_rising_degree, row_costs
from duckmbe.search.state import bounds_of
from duckmbe.search.walker import Walker
from duckmbe.search.work import Searcher, Task

_CHECK_BYTES = 1 << 30
# By device number. A device that was merely full is tried again.
verdicts: dict[int, bool] = {}


def checked(device: Device) -> Device:
    """Raises NoDevice if it gets the small graph wrong, or cannot search it."""
    if device.number not in verdicts:
        try:
            verdicts[device.number] = _matches_the_cpu(device)
        except DuckmbeError as cause:
            raise NoDevice(str(cause)) from None
    if not verdicts[device.number]:
        raise NoDevice(f"GPU {device.number} did not match the CPU on a small graph")
    return device


def _matches_the_cpu(device: Device) -> bool:
    """On a graph with a dense and a sparse part."""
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
    search = by_rising_degree(graph, 1, 1)
    bounds = bounds_of(row_costs(search.graph))
    searcher = GpuSearcher(device, fit(device, search.graph), search, bounds, with_members=True)
    return _all_results(searcher, search.graph) == expected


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
