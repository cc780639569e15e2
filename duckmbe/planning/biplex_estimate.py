"""Sample a biplex search inside its kernel.

Most biplexes are slight variants of a few blocks, so a few subtrees hold nearly all of them. To
meet those takes a hundred times the samples that `search/sampling.py` can afford.
"""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from duckmbe.kernels.biplex.thinning import N_STRATA, N_WEIGHTS, ROOT_STRATA
from duckmbe.search.estimate import Walk
from duckmbe.search.state import Plan, Run
from duckmbe.search.tracker import Waiting
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task

# In fuel. Each walk tells the next how large the strata are.
_WARM_UPS = [4e6, 1e7, 3e7]
WALK_FUEL = 1e8
_WALKS = 5
_FEWEST_WALKS = 2  # where single branches are so long that walks overrun
# A root that is passed over may have held everything, so their strata get more.
_SHARES = np.where(np.arange(N_STRATA) < ROOT_STRATA, 4.0, 1.0)
_OVERRUN = 2  # of its quota, after which a stratum is thinned further
_COUNTLESS = 2.0**80  # far beyond the largest count that is told
_WEIGHTS = np.ldexp(1.0, np.arange(N_WEIGHTS))


def thinned_walks(plan: Plan, most_bytes: int) -> Waiting[list[Walk]]:
    walks: list[Walk] = []
    costs, spent = np.zeros(N_STRATA), 0
    for number, budget in enumerate(_WARM_UPS + [WALK_FUEL] * _WALKS):
        quotas = _quota(costs, budget) * _SHARES if number else budget / N_STRATA * _SHARES
        run = plan.new_run()
        run.is_thinned, run.lot = 1, int(np.random.PCG64(number).random_raw() >> 1)
        run.least_weights = np.clip(np.frexp(costs / quotas)[1], 0, N_WEIGHTS - 1).astype(np.int64)
        run.allowances = (_OVERRUN * quotas).astype(np.int64)
        run.further_allowance = int(quotas[-1] / 2)
        run.results_by_weight = np.zeros(N_WEIGHTS, np.int64)
        run.fuel_by_weight = np.zeros((N_STRATA, N_WEIGHTS), np.int64)
        walker = _started(plan, run, most_bytes)
        results = 0.0
        while walker.is_busy and results < _COUNTLESS:
            walker.advance()
            results = float((run.results_by_weight * _WEIGHTS).sum())
            yield
        costs = (run.fuel_by_weight * _WEIGHTS).sum(axis=1)
        walks.append(Walk(results, float(costs.sum())))
        if results >= _COUNTLESS:
            return walks[-1:] * _FEWEST_WALKS
        spent += walker.fuel_spent
        if len(walks) > _FEWEST_WALKS and spent > 1.5 * _WALKS * WALK_FUEL:
            break
    return walks[-max(len(walks) - len(_WARM_UPS), _FEWEST_WALKS) :]


def _started(plan: Plan, run: Run, most_bytes: int) -> Walker:
    walker = Walker(dataclasses.replace(plan, new_run=lambda: run), False, most_bytes)
    walker.start(Task((), 0, plan.root.width))
    return walker


def _quota(costs: NDArray[np.float64], budget: float) -> float:
    """The fuel for one share, such that the strata together spend the budget."""
    quota = budget / _SHARES.sum()
    while quota < budget and np.minimum(costs, quota * _SHARES).sum() < budget:
        quota *= 1.25
    return quota
