"""The entry point of importance sampling: an environment and a budget go in, and an estimate of the error comes out.

The error is the probability that a bandit *policy*, such as Q-SAR, chooses a wrong set of the *environment*'s arms from
a *budget* of draws. `rare_error` has proposals fitted (`adaptation`), makes independent batches of weighted runs
(`batch`), and pools them. Each batch's mean weight is an unbiased estimate whatever the proposals are, because they are
fitted beforehand on other random numbers. If a *pilot* of a few ordinary Monte Carlo (*plain*) runs shows that errors
are common, plain runs are used instead.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.errors import InputError
from bounds.laws import Law
from bounds.order.floats.log_space import log_sum
from simulations.bandit import simulate_policy
from simulations.engine.batch import plan_for
from simulations.parallel.runner import Runner
from simulations.rare.adaptation import fitted_or_reused_proposals, fitted_proposals
from simulations.rare.batch import WeightSums, run_weighted_batch
from simulations.rare.failure_modes import overlap_of_supports
from simulations.rare.result import ErrorEstimate

_PILOT_SEED_OFFSET = 2**64
"""The pilot chooses the method, so it must not share random numbers with the runs, or the choice would bias them."""

# The constants below affect cost and variance, and which random numbers are drawn. None can bias the estimate.

_RUNS_PER_PILOT_RUN, _FEWEST_PILOT_RUNS, _MOST_PILOT_RUNS = 5, 20, 1000
"""The pilot has a fifth as many runs as were asked for, within these limits."""

_PILOT_RUNS_PER_ERROR, _FEWEST_PILOT_ERRORS = 50, 5
"""The error is common if one pilot run in 50 errs, and at least 5 do."""

_AFFORDABLE_WORK, _FEWEST_RUNS = 10**8, 100
"""By default, the runs times K² are kept to the first of these, but there are no fewer runs than the second."""

_LARGEST_BATCH, _BATCHES_PER_AFFORDABLE_WORK = 1000, 10
"""A batch has at most 1,000 runs, and at most a tenth of the affordable work."""


def check_rare(environment: Environment, policy: Policy) -> None:
    """Raise `InputError` unless the policy ranks by a quantile and every arm has a density."""
    if policy.by_mean:
        raise InputError(
            f"--rare is for policies that rank by a quantile, and {policy.name} ranks by the mean: drop one"
        )
    if not all(isinstance(arm, Law) for arm in environment.kinds):
        raise InputError(
            "--rare needs laws with densities, and recorded rewards have none: give --arms, or drop --rare"
        )


def affordable_runs(K: int, usual: int) -> int:
    """The default number of runs for K arms: the `usual` number, or fewer with very many arms, as a run costs K²."""
    return min(usual, max(_AFFORDABLE_WORK // K**2, _FEWEST_RUNS))


def rare_error(
    environment: Environment,
    policy: Policy,
    budget: int,
    *,
    runs: int,
    seed: int = 0,
    estimator: str = "paper",
    runner: Runner | None = None,
    pilot: bool = True,
    refit: bool = True,
) -> ErrorEstimate:
    """Estimate the policy's probability of error at this budget. The result does not depend on the `runner`.

    With `pilot`, a few plain runs come first, and if they often err, all the runs are plain. Without `refit`, proposals
    that were fitted for a somewhat smaller budget may be used, which saves time and adds variance.
    """
    check_rare(environment, policy)
    plan = plan_for(environment, policy, budget, estimator)
    # No error is possible if every good arm's rewards beat every bad arm's, whatever is drawn.
    if overlap_of_supports(environment) is None:
        return ErrorEstimate(runs, errors=0, log_error=-math.inf, spread=0.0, effective=0.0, impossible=True)

    if pilot:
        plain_runs = partial(simulate_policy, environment, policy, budget, estimator=estimator, runner=runner)
        pilot_runs = min(max(runs // _RUNS_PER_PILOT_RUN, _FEWEST_PILOT_RUNS), _MOST_PILOT_RUNS)
        pilot_errors = plain_runs(runs=pilot_runs, seed=seed + _PILOT_SEED_OFFSET).errors
        if pilot_errors >= max(pilot_runs // _PILOT_RUNS_PER_ERROR, _FEWEST_PILOT_ERRORS):
            return ErrorEstimate.of_plain_runs(plain_runs(runs=runs, seed=seed).errors, runs)

    find_proposals = fitted_proposals if refit else fitted_or_reused_proposals
    proposals = find_proposals(environment, policy, estimator, budget)
    stream_key = f"rare {policy.name} {estimator} {environment.K} {environment.m} {environment.tau} {budget}"
    # A batch keys its random stream by the seed, this key and its own index, so the batches are independent.
    task = partial(run_weighted_batch, proposals, plan, seed, stream_key)
    batches = list(enumerate(_even_batch_sizes(runs, environment.K)))
    results = (runner or Runner()).map(task, batches, f"{policy.name}, N = {budget}", threads=True)
    return _pooled(results, runs)


def _even_batch_sizes(runs: int, K: int) -> list[int]:
    """Divide the runs among as few batches as will hold them, with sizes that differ by at most 1."""
    largest = affordable_runs(K, _BATCHES_PER_AFFORDABLE_WORK * _LARGEST_BATCH) // _BATCHES_PER_AFFORDABLE_WORK
    batch_count = -(-runs // largest)  # the quotient, rounded up
    return [len(range(index, runs, batch_count)) for index in range(batch_count)]


def _pooled(batches: Sequence[WeightSums], runs: int) -> ErrorEstimate:
    """The mean weight of all the runs, with its standard error and its effective sample size.

    A batch makes many cheap *draws* of how a first error might come, each weighted by its likelihood ratio. It
    resamples them in proportion to weight, which keeps every expectation, and completes each one kept to a run. A run
    has the weight 0 unless its first error is the one drawn, so no way of erring is counted twice.

    Variance thus comes from two stages, the draws and the runs. Each has a sum of squared weights over the squared
    total, which is the inverse of Kish's effective sample size. The standard error adds the two variances, and the
    effective size is the smaller of the two.
    """
    errors = sum(batch.errors for batch in batches)
    if not errors:
        return ErrorEstimate(runs, errors=0, log_error=-math.inf, spread=0.0, effective=0.0)
    log_sums = np.array([[batch.log_total, batch.log_run_squares, batch.log_draw_squares] for batch in batches])
    with np.errstate(divide="ignore"):
        log_total, log_run_squares, log_draw_squares = map(float, log_sum(log_sums, axis=0))
    # `spread` is the relative standard error. For the mean of independent weights w, the variance over the squared mean
    # is estimated by sum(w²)/sum(w)² - 1/runs. The draws have the same formula, with each draw's contribution to the
    # total as its w. Their term is left without the subtraction, which only makes it larger.
    concentration_of_runs = math.exp(log_run_squares - 2 * log_total)
    concentration_of_draws = math.exp(log_draw_squares - 2 * log_total)
    return ErrorEstimate(
        runs,
        errors,
        log_error=min(log_total - math.log(runs), 0.0),  # a mean weight can exceed 1, but a probability cannot
        spread=math.sqrt(max(concentration_of_runs - 1 / runs, 0) + concentration_of_draws),
        effective=1 / max(concentration_of_runs, concentration_of_draws),
    )
