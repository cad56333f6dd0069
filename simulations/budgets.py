"""The budget at which Q-SAR's error falls to a target, read off a ladder of estimates."""

import math
from functools import lru_cache

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from simulations.bandit import simulate_policy
from simulations.intervals import FALSE_ALARM, clopper_pearson
from simulations.rare import rare_error

_PLAIN_RUNS, _FEWEST_ERRORS, _RARE_RUNS = 1000, 10, 100
_LOG_UNCOMMON = math.log(clopper_pearson(_FEWEST_ERRORS - 1, _PLAIN_RUNS, FALSE_ALARM)[1])
"""An error that plain runs saw too seldom to measure is below this, even if its rare-event estimate collapses."""


def needed_budget(environment: Environment, log_target: float, seed: int) -> float | None:
    """Good to about 10%: the log of the error is taken to be straight between budgets a factor of 2 apart.

    None if the target is out of reach, or if an estimate collapses on the way.
    """
    budget = least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    before: tuple[int, float] | None = None
    while budget <= MAX_BUDGET:
        found = _log_error(environment, budget, seed, before is None or before[1] > -3)
        if found is None and budget == least and log_target >= _LOG_UNCOMMON:
            return least
        if found is not None and found <= log_target:
            if before is None or before[0] < budget / 4:
                return budget if budget == least else None
            return before[0] + (budget - before[0]) * (before[1] - log_target) / (before[1] - found)
        before = before if found is None else (budget, found)
        # The log of the error falls no faster than the budget grows, so far below the target rungs can be skipped.
        budget *= 2 ** max(1, int(math.log2(log_target / found)) - 1) if found is not None and found < -20 else 2
    return None


@lru_cache(maxsize=256)
def _log_error(environment: Environment, budget: int, seed: int, maybe_common: bool) -> float | None:
    errors = maybe_common and simulate_policy(environment, Q_SAR, budget, runs=_PLAIN_RUNS, seed=seed).errors
    if errors >= _FEWEST_ERRORS:
        return math.log(errors / _PLAIN_RUNS)
    found = rare_error(environment, Q_SAR, budget, runs=_RARE_RUNS, seed=seed, pilot=False, refit=False)
    if found.collapsed:
        found = rare_error(environment, Q_SAR, budget, runs=4 * _RARE_RUNS, seed=seed, pilot=False)
    return None if found.collapsed else found.log_error
