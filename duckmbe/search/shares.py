"""Cut a search into disjoint shares of about equal work, the same way on every machine."""

import heapq
import itertools
from collections.abc import Generator, Iterator

from duckmbe.search.sampling import Sampler
from duckmbe.search.state import Plan
from duckmbe.search.work import Task

_SAMPLES_PER_SHARE = 48
_FEWEST_SAMPLES = 1024
# Each share has stretches from all over the tree, so that errors of the sample even out.
_STRETCHES_PER_SHARE = 4
_TO_THE_END = 2**31 - 1

Path = tuple[int, ...]
Shares = list[list[Task]]


def cut_by_sampling(plan: Plan, parts: int, most_bytes: int) -> Generator[None, None, Shares]:
    """Cut the order of the search wherever its sampled work says, deep inside heavy roots too.

    Yields now and then, so that the caller can give up.
    """
    sampler = Sampler(plan, most_bytes)
    wanted = max(_SAMPLES_PER_SHARE * parts, _FEWEST_SAMPLES)
    for n_samples in 100, wanted // 4, wanted:
        samples = []
        for sample in sampler.walk(n_samples):
            samples.append((sample.path, sample.fuel))
            yield
    return _deal(samples, plan.root.width, parts)


def cut_at_roots(root_costs: list[float], parts: int) -> Shares:
    """For a search that cannot be sampled."""
    return _deal([((root,), cost) for root, cost in enumerate(root_costs)], len(root_costs), parts)


def _deal(costs: list[tuple[Path, float]], n_roots: int, parts: int) -> Shares:
    reached = list(itertools.accumulate((cost for _, cost in costs), initial=0.0))
    scale = parts * _STRETCHES_PER_SHARE / max(reached[-1], 1.0)
    starts: dict[int, tuple[Path, float]] = {0: ((0,), 0.0)}
    for (path, _), before in zip(costs, reached, strict=False):
        starts.setdefault(int(before * scale), (path, before))
    stretches = [
        (after - before, start, stop)
        for (start, before), (stop, after) in itertools.pairwise(
            [*starts.values(), ((n_roots,), reached[-1])]
        )
    ]
    shares: Shares = [[] for _ in range(parts)]
    loads = [(0.0, part) for part in range(parts)]
    for cost, start, stop in sorted(stretches, reverse=True):  # each to the lightest share so far
        load, part = loads[0]
        heapq.heapreplace(loads, (load + cost, part))
        shares[part] += [task for task in _between(start, stop) if task.first < task.stop]
    return shares


def _between(start: Path, stop: Path) -> Iterator[Task]:
    """The tasks from one branch up to another, where a branch comes before its subtree."""
    shared = next((d for d, (a, b) in enumerate(zip(start, stop, strict=False)) if a != b), None)
    if shared is None:  # the stop lies under the start
        shared = len(start) - 1
    else:
        first = start[-1]
        for depth in range(len(start) - 1, shared, -1):
            yield Task(start[:depth], first, _TO_THE_END)
            first = start[depth - 1] + 1
        yield Task(start[:shared], first, stop[shared])
    for depth in range(shared, len(stop) - 1):
        yield Task(stop[:depth], stop[depth], stop[depth] + 1, is_shallow=True)
        yield Task(stop[: depth + 1], 0, stop[depth + 1])
