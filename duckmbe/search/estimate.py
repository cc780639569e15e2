"""How many results a search has and how long it takes, from a second's sampling."""

import math
import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

from duckmbe.search.sampling import Sampler
from duckmbe.search.state import Plan
from duckmbe.search.tracker import Waiting
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task

# In fuel and samples, not seconds, so that an estimate is the same on every run.
EXACT_FUEL = 150_000_000
_WARM_UP_SAMPLES = [100, 400]
_SAMPLES_PER_WALK = 1200
_WALKS = 6
# Standard errors. More than Student's 2.6 for 95%, as a few rare subtrees may hold much.
_RANGE = 3.5
_NARROWEST_RANGE = 1.1  # a few walks can agree by chance


class Estimate(NamedTuple):
    middle: float
    low: float
    high: float
    seconds: float  # on one thread
    is_exact: bool


class Walk(NamedTuple):
    """One sample's guess at the whole search."""

    results: float
    fuel: float


def sampled_walks(plan: Plan, most_bytes: int) -> Waiting[list[Walk]]:
    sampler = Sampler(plan, most_bytes)
    walks = []
    for n_samples in _WARM_UP_SAMPLES + [_SAMPLES_PER_WALK] * _WALKS:
        results = fuel = 0.0
        for sample in sampler.walk(n_samples):
            results += sample.results
            fuel += sample.fuel
            yield
        walks.append(Walk(results, fuel))
    return walks[-_WALKS:]


def estimate(
    plan: Plan, most_bytes: int, walks: Callable[[Plan, int], Waiting[list[Walk]]] = sampled_walks
) -> Waiting[Estimate]:
    """Yields now and then, so that the caller can give up."""
    began = time.perf_counter()
    walker = Walker(plan, False, most_bytes)
    walker.start(Task((), 0, plan.root.width))
    seen = 0
    while walker.is_busy and walker.fuel_spent < EXACT_FUEL:
        seen += len(walker.advance().sizes)
        yield
    seconds_so_far = time.perf_counter() - began
    if not walker.is_busy:
        return Estimate(seen, seen, seen, seconds_so_far, True)

    counts, fuels = zip(*(yield from walks(plan, most_bytes)), strict=True)
    count = max(statistics.fmean(counts), seen)
    # The range is a factor either way, since the error is skewed.
    factor = math.exp(_RANGE * statistics.stdev(counts) / math.sqrt(len(counts)) / max(count, 1))
    factor = max(factor, _NARROWEST_RANGE)
    seconds = seconds_so_far * max(statistics.fmean(fuels) / walker.fuel_spent, 1)
    return Estimate(count, max(count / factor, seen), max(count, 1) * factor, seconds, False)
