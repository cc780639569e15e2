"""Visit a random few of a search tree's nodes, each standing for those that were passed over.

Branches are taken in blocks, one at random from each, so every weighted sum is unbiased. Blocks
are sized to hold about equal work, going by what subtrees of the same width have cost so far.
Only exactly rounded arithmetic steers the walk, so it is the same on every machine.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from duckmbe.search.state import Plan
from duckmbe.search.walker import WIDTH, Walker
from duckmbe.search.work import Task

# In fuel. A subtree that is guessed to be small is searched whole, unless it passes the limit.
_SMALL = 30_000
_SMALL_LIMIT = 300_000
# Where a node keeps all its parent's later branches and is vast for its width, each branch tends
# to hold half of what is left. Uniform picks would nearly always miss that work.
_HALVING_SHARE = 0.8
_BLOCK = 4  # samples that one block leads to, roughly
_VAST = 1e150  # keeps products of weights finite


class Sample(NamedTuple):
    """A branch, perhaps with its subtree. The amounts include all that it stands for."""

    path: tuple[int, ...]
    results: float
    fuel: float


@dataclass
class _Level:
    path: tuple[int, ...]
    weight: float
    width: int
    fuel_before: float
    is_dense: bool = False
    next_branch: int = 0


class Sampler(Walker):
    def __init__(self, plan: Plan, most_bytes: int) -> None:
        super().__init__(plan, False, most_bytes)
        self._draw = random.Random(0)
        self._costs: dict[int, tuple[float, int]] = {}  # by class of width: fuel, subtrees
        self._total = 0.0

    def walk(self, n_samples: int) -> Iterator[Sample]:
        """Roughly that many samples, in the order of the search. Each walk sharpens the next."""
        self.start(Task((), 0, 0))
        levels = [_Level((), 1.0, self._plan.root.width, 0.0)]
        total, n_taken = 0.0, 0
        while levels:
            level = levels[-1]
            if level.next_branch == level.width:
                levels.pop()
                if levels:
                    self._learn(level.width, (total - level.fuel_before) / level.weight)
                continue
            if level.path:
                # Past the budget blocks widen fast, and at last take all that is left.
                overrun = max(n_taken // n_samples - 2, 0)
                block_fuel = max(self._total, total) * _BLOCK / n_samples * (1 << 2 * overrun)
                branch, weight = self._pick(level, block_fuel if overrun < 3 else _VAST * _VAST)
            else:
                branch, weight = self._pick_root(level, n_samples)
            path, weight = (*level.path, branch), min(level.weight * weight, _VAST)
            results, fuel, width = self._visit(path)
            total += weight * fuel
            n_taken += 1
            yield Sample(path, weight * results, weight * fuel)
            if width:
                keeps_all = width == level.width - branch - 1
                is_dense = keeps_all and self._guess(width) > max(width**5, _SMALL_LIMIT)
                levels.append(_Level(path, weight, width, total, is_dense))
        self._total = total

    def _pick(self, level: _Level, block_fuel: float) -> tuple[int, float]:
        branch_fuel = level.weight * self._guess(level.width) / level.width
        first = level.next_branch
        size = max(1, int(min(block_fuel / branch_fuel, level.width - first)))
        level.next_branch += size
        offset = int(self._draw.random() * size)
        if not level.is_dense:
            return first + offset, size
        halving = 63 - (int(self._draw.random() * 2**63) | 1).bit_length()
        if self._draw.random() < _HALVING_SHARE:
            offset = min(halving, size - 1)
        chance = math.ldexp(1, -min(offset + 1, size - 1)) if offset < 63 else 0.0
        return first + offset, 1 / (_HALVING_SHARE * chance + (1 - _HALVING_SHARE) / size)

    def _pick_root(self, level: _Level, n_samples: int) -> tuple[int, float]:
        bounds, first = self._plan.root_bounds, level.next_branch
        stop = int(np.searchsorted(bounds, bounds[first] + _BLOCK / n_samples, "right")) - 1
        level.next_branch = stop = min(max(stop, first + 1), level.width)
        span = float(bounds[stop] - bounds[first])
        point = bounds[first] + self._draw.random() * span
        branch = min(int(np.searchsorted(bounds, point, "right")) - 1, stop - 1)
        return branch, 1.0 if stop == first + 1 else span / float(
            bounds[branch + 1] - bounds[branch]
        )

    def _visit(self, path: tuple[int, ...]) -> tuple[int, int, int]:
        """Results, fuel, and the width of a child that is still to be sampled."""
        run, depth, fuel_before = self._run, len(path), self.fuel_spent
        run.depth = depth - 1
        results = len(self._take(path[-1]).sizes)
        fuel = self.fuel_spent - fuel_before
        width = int(self._frames[depth, WIDTH]) if run.depth == depth else 0
        if width and self._guess(width) <= _SMALL:
            # This ends with the subtree, as every frame above was aimed at a single branch.
            below = len(self._call(_SMALL_LIMIT).sizes)
            if not self.is_busy:
                self._learn(width, self.fuel_spent - fuel_before - fuel)
                return results + below, self.fuel_spent - fuel_before, 0
        return results, fuel, width

    def _guess(self, width: int) -> float:
        """The fuel of a subtree, from the nearest narrower class that has been seen."""
        own = _class_of(width)
        for steps in range(own):
            if (known := self._costs.get(own - steps)) is not None:
                return min(known[0] / known[1] * (1 << steps // 2), _VAST)
        return 20.0 * width * width

    def _learn(self, width: int, fuel: float) -> None:
        before, count = self._costs.get(_class_of(width), (0.0, 0))
        self._costs[_class_of(width)] = before + max(fuel, 1.0), count + 1


def likely_fuel(plan: Plan, most_bytes: int) -> float:
    """A rough guess at the whole search's work, within milliseconds."""
    return _fuels(plan, most_bytes, 64, 256)[-1]


def feared_fuel(plan: Plan, most_bytes: int) -> float:
    """A quicker guess. It is the highest of several, since a few samples mostly fall short."""
    return max(_fuels(plan, most_bytes, 8, 16, 32, 64))


def _fuels(plan: Plan, most_bytes: int, *walks: int) -> list[float]:
    sampler = Sampler(plan, most_bytes)
    return [sum(sample.fuel for sample in sampler.walk(n_samples)) for n_samples in walks]


def _class_of(width: int) -> int:
    """Four classes for each doubling."""
    return (width**4).bit_length()
