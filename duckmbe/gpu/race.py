"""Time the GPU and the CPU on one sample of a job.

Their trees differ, so no part of one is a part of the other. The sample is a smaller job of the
same shape: a random share of the nodes that are branched on, with all their edges.
"""

import bisect
import dataclasses
import math
import time
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph
from duckmbe.interface.request import Request
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS
from duckmbe.search.job import Job
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.state import Plan
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task, Work

SAMPLE_FUEL = 3e8  # for each CPU thread
RACE_SECONDS = 0.6  # for each device at most
_SHARES = np.geomspace(1 / 1024, 1, 63)
_POLL_SECONDS = 0.02


class Sample(NamedTuple):
    graph: Graph
    request: Request

    def plan(self) -> Plan:
        prepare = resolve_name(BICLIQUE_ALGORITHMS["auto"])
        return prepare(self.graph, self.request.min_left, self.request.min_right)

    def on_cpu(self, with_members: bool) -> Work:
        plan, request = self.plan(), self.request
        tasks = [Task((), 0, plan.root.width)] if plan.root.width else []
        return Work(
            plan.graph,
            tasks,
            lambda _: Walker(plan, with_members, request.most_bytes),
            request.threads,
            request.algorithm,
        )


class _Lap(NamedTuple):
    n_results: int
    seconds: float
    is_finished: bool


def sample_of(graph: Graph, request: Request) -> Sample:
    """The smallest sample that keeps the CPU's threads busy for a moment."""
    sides = [identity(graph.left.n_nodes), identity(graph.right.n_nodes)]
    side = int(graph.two_hop_cost() >= graph.flipped().two_hop_cost())  # as `orient` turns it
    lots, name = np.random.default_rng(0).random(len(sides[side])), ["min_left", "min_right"][side]

    def sample(share: float) -> Sample:
        sides[side] = np.flatnonzero(lots < share).astype(np.int32)
        least = {name: math.ceil(share * getattr(request, name))}
        return Sample(graph.induced(*sides), dataclasses.replace(request, **least))

    def fuel(share: float) -> float:
        plan = sample(share).plan()
        return likely_fuel(plan, request.most_bytes) if plan.root.width else 0

    wanted, shares = SAMPLE_FUEL * request.threads, _SHARES.tolist()
    return sample(shares[bisect.bisect_left(shares[:-1], wanted, key=fuel)])


def race(on_gpu: Work, on_cpu: Work) -> tuple[bool, str]:
    """Whether the GPU is faster, and the reason to give, which has both rates."""
    laps = [_lap(on_gpu), _lap(on_cpu)]
    if any(lap.n_results for lap in laps):
        gpu, cpu = (lap.n_results / lap.seconds for lap in laps)
        rates = f"the GPU found {gpu:,.0f} results a second and the CPU {cpu:,.0f}"
    else:
        gpu, cpu = (lap.is_finished / lap.seconds for lap in laps)
        rates = f"the GPU finished {gpu:,.1f} times a second and the CPU {cpu:,.1f}"
    return gpu > cpu, f"the {'GPU' if gpu > cpu else 'CPU'} is faster: on a sample, {rates}"


def _lap(work: Work) -> _Lap:
    """Setting up is left out, since a long job would not notice it."""
    searchers = [work.new_searcher(slot) for slot in range(work.threads if work.tasks else 0)]
    job = Job(dataclasses.replace(work, new_searcher=searchers.__getitem__), lambda _: None)
    began = time.perf_counter()
    try:
        while not job.is_finished and time.perf_counter() < began + RACE_SECONDS:
            job.next_page(_POLL_SECONDS)
        return _Lap(job.n_results, max(time.perf_counter() - began, 1e-6), job.is_finished)
    finally:
        job.cancel()
        job.join(RACE_SECONDS)
