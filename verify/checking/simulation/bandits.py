"""Simulating the probability that Q-SAR, the paper's algorithm, recommends a wrong set of arms.

Plain runs come first, and give an exact Clopper-Pearson interval. If they see no error, importance sampling
(`simulations.rare`) estimates it instead, with an approximate interval. The constants only trade time against the width
of the interval.
"""

import math
from functools import lru_cache

from simulations.error_estimates import ImportanceSampling, Sampling, Stage, estimate_error
from simulations.intervals import clopper_pearson
from simulations.order.estimate import Estimate
from verify.checking.models.bandits import BanditModel
from verify.claims.quantities import Error

_HOPELESS = 1e-9
"""Plain runs are skipped if the expected number of errors among them is shown to be below this."""

_COST_OF_RARE_RUN = 10
"""A run of importance sampling costs about as much as this many plain ones, so the runs are divided by it."""

_FEWEST_RARE_RUNS = 100

_RETRY_FACTOR = 10
"""If the importance weights collapse onto a few runs, there is one more try with this many times the runs."""


def simulate_error(model: BanditModel, runs: int, seed: int, alpha: float) -> Estimate:
    """Estimate Q-SAR's probability of error at the model's budget, for about the cost of `runs` plain runs."""
    # `Error.value` is an interval around the true error, and `<` is true only if it is true of the whole interval.
    could_see_an_error = not Error.value(model) * runs < _HOPELESS
    rare_runs = max(runs // _COST_OF_RARE_RUN, _FEWEST_RARE_RUNS)
    fallback = ImportanceSampling(
        fewest_plain_errors=1,
        runs=rare_runs,
        retry_runs=_RETRY_FACTOR * rare_runs,
        seed=seed,
        refit_first=rare_runs > _FEWEST_RARE_RUNS,
    )
    stages = (Stage(runs, seed),) if could_see_an_error else ()
    result = _shared_estimate(model.environment, model.budget, Sampling(stages, fallback=fallback))
    if result.plain:
        errors = result.errors
        return Estimate("q-sar", runs, errors, errors / runs, *clopper_pearson(errors, runs, alpha))

    # The error may be far below the range of floats, so the figures are in units of exp(log_scale).
    log_scale = result.log_error if result.errors and not result.collapsed else 0.0
    error, low, high = (math.exp(log - log_scale) for log in (result.log_error, *result.log_interval(alpha)))
    return Estimate("importance", result.runs, result.errors, error, low, high, log_scale, result.collapsed)


_shared_estimate = lru_cache(maxsize=64)(estimate_error)
"""Theorems 4 and 8 bound the same error, so their cases share these runs."""
