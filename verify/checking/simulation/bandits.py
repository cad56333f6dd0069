"""Simulating the probability that Q-SAR, the paper's algorithm, recommends a wrong set of arms.

Plain runs come first, and give an exact Clopper-Pearson interval. If they see no error, importance sampling
(`simulations.rare`) estimates it instead, with an approximate interval. The constants only trade time against the width
of the interval.
"""

import math
from functools import lru_cache

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.order.tails import Estimate
from simulations.rare import RareError, rare_error
from verify.checking.models.bandits import BanditModel
from verify.claims.quantities import Error

_HOPELESS = 1e-9
"""Plain runs are skipped if the expected number of errors among them is shown to be below this."""

_COST_OF_RARE_RUN = 10
"""A run of importance sampling costs about as much as so many plain ones, so that many times fewer are made."""

_FEWEST_RARE_RUNS = 100

_RETRY_FACTOR = 10
"""If the importance weights collapse onto a few runs, there is one more try with so many times the runs."""


def simulate_error(model: BanditModel, runs: int, seed: int, alpha: float) -> Estimate:
    """Estimate Q-SAR's probability of error at the model's budget, for about the cost of so many plain runs."""
    could_see_an_error = not Error.value(model) * runs < _HOPELESS
    errors = _plain_errors(model.environment, model.budget, runs, seed) if could_see_an_error else 0
    if errors:
        return Estimate("q-sar", runs, errors, errors / runs, *clopper_pearson(errors, runs, alpha))
    return _by_importance_sampling(model, max(runs // _COST_OF_RARE_RUN, _FEWEST_RARE_RUNS), seed, alpha)


def _by_importance_sampling(model: BanditModel, runs: int, seed: int, alpha: float) -> Estimate:
    rare = _rare_error(model.environment, model.budget, runs, seed)
    if rare.collapsed:
        rare = _rare_error(model.environment, model.budget, _RETRY_FACTOR * rare.runs, seed)
    # The error may be far below the range of floats, so the figures are in units of exp(log_scale).
    log_scale = rare.log_error if rare.errors and not rare.collapsed else 0.0
    error, low, high = (math.exp(log - log_scale) for log in (rare.log_error, *rare.log_interval(alpha)))
    return Estimate("importance", rare.runs, rare.errors, error, low, high, log_scale, rare.collapsed)


# Theorems 4 and 8 bound the same error, so their cases share these runs.


@lru_cache(maxsize=64)
def _plain_errors(environment: Environment, budget: int, runs: int, seed: int) -> int:
    return simulate_policy(environment, Q_SAR, budget, runs=runs, seed=seed).errors


@lru_cache(maxsize=64)
def _rare_error(environment: Environment, budget: int, runs: int, seed: int) -> RareError:
    return rare_error(environment, Q_SAR, budget, runs=runs, seed=seed, pilot=False, refit=runs > _FEWEST_RARE_RUNS)
