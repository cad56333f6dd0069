"""The budget at which Q-SAR's simulated probability of error falls to a target. It is an estimate, and no guarantee.

Q-SAR is a bandit algorithm, and its *budget* is the number of draws that it may make. *Plain* runs are ordinary Monte
Carlo. A *crossing* is a budget at which the error passes the target, and a *bracket* is two budgets around one.

There are two searches. Both get the error at a budget from `estimate_error`, and both search with
`bounds.planning.budgets.bracket_crossing`. They differ in what they give those two:

| | `needed_budget` | `budget_with_interval` |
|---|---|---|
| The target | Any, however small | One that plain runs can resolve |
| The error at a budget | A few plain runs, or importance sampling | Many plain runs, which may stop early |
| The budgets tried | Doublings of the least budget | Three-digit budgets, by false position |
| The answer | Interpolated, and rough | As close as the noise allows, with a range |
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.numbers import rounded
from bounds.planning.budgets import (
    Bracket,
    Probe,
    bracket_crossing,
    bracket_round_budgets,
    crossing_budgets,
    interpolated_budget,
)
from simulations.error_estimates import EarlyStop, ImportanceSampling, Sampling, Stage, estimate_error
from simulations.intervals import FALSE_ALARM, clopper_pearson
from simulations.parallel.runner import Runner
from simulations.rare import ErrorEstimate

# The constants of `needed_budget`. They affect only its cost and its accuracy.

_PLAIN_RUNS, _FEWEST_PLAIN_ERRORS = 1000, 10
"""The plain runs at one budget, and how many of them must err. With fewer errors, importance sampling takes over."""

_IMPORTANCE_RUNS, _IMPORTANCE_RETRY_RUNS = 100, 400
"""The runs of importance sampling, and those of a second attempt if the first *collapses*: a few runs carry nearly all
the weight, so the estimate cannot be trusted."""

_LOG_UNMEASURED = math.log(clopper_pearson(_FEWEST_PLAIN_ERRORS - 1, _PLAIN_RUNS, FALSE_ALARM)[1])
"""An upper confidence limit on the log of an error that the plain runs saw too seldom to measure."""

_LOG_COMMON = -3
"""Once the log of the error is no more than this, plain runs would see too few errors at twice the budget."""

_LOG_EXPONENTIAL_DECAY = -20
"""Below this, the log of the error is taken to be about proportional to the budget."""

_WIDEST_BRACKET = 4
"""The largest ratio of two budgets between which the log of the error is taken to be straight."""

# The constants of `budget_with_interval`. Only the first three bear on the confidence of its range.

_STAGES = 4
"""The runs at one budget are made in this many stages, with a confidence interval after each."""

_ASSUMED_BUDGETS = 60
"""The number of budgets among which the allowed probability of a miss, `FALSE_ALARM`, is divided. It is an allowance,
and nothing enforces it.

`estimate_error` draws from a random stream that is keyed by the budget as well as the seed. So runs at different
budgets are independent, although they share their seeds. Whether a budget is tried depends only on other runs, so each
of its intervals still misses with a probability of at most `_ALPHA`, given that it is tried.

If the search tries T budgets on average, the union bound then gives T/60 times `FALSE_ALARM` for the probability that
any interval misses. So the confidence that is stated for the range holds only if T is at most 60. T is usually far
less, but can be more if the error stays close to the target over a very wide range of budgets. This number also sets
the width of the intervals, and thereby which targets `can_resolve` accepts.
"""

_ALPHA = FALSE_ALARM / (_ASSUMED_BUDGETS * _STAGES)
"""The probability that one interval misses."""

_PILOT_ERRORS, _PILOT_TOLERANCE = 50, 0.2
"""The *pilot* is a first search with few runs, which only says where the main one starts. It makes enough runs to
expect 50 errors at the target, if that many are allowed, and brackets the crossing to within 20%."""

_SHARE_OF_GUARANTEE, _FIRST_PULLS_PER_ARM = 0.75, 200
"""The pilot starts at this share of a guaranteed budget if one is known, and otherwise at this many pulls an arm."""

_BUDGET_NOISE = 0.5
"""The relative noise in the budget is taken to be this share of the relative standard error of the estimate."""

_MANY_ARMS = 50
"""With more arms, each budget is costly to try. So the bracket is left wider, and the answer is interpolated."""

_RANGE_TOLERANCE, _MANY_ARMS_TOLERANCE = 3, 8
"""The width of a bracket, in units of that noise: for the ends of the range, and for everything with many arms."""


def needed_budget(environment: Environment, log_target: float, seed: int) -> float | None:
    """The budget at which the log of Q-SAR's error is `log_target`, to about 10%.

    That figure is a rule of thumb, and no bound. The log of the error is roughly proportional to the budget, so the two
    have about the same relative error. The noisiest plain estimate, 10 errors in 1000, has a log of -4.6 ± 0.3, or 7%.
    The tests check one problem with two arms against its exact error, to 15%, at the targets 0.05 and 1e-40.

    The result is the least budget at which Q-SAR runs, if that already meets the target. It is None in two cases:

    - No budget that was tried is seen to meet the target. The scan stops when its next step would pass `MAX_BUDGET`, so
      a crossing may still lie between its last budget and that limit.
    - No failing budget was measured within a factor `_WIDEST_BRACKET` of the one that meets the target. Either the
      estimates below that one collapsed, or the scan reached it by a jump of three or more doublings.
    """
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    if least > MAX_BUDGET:
        return None
    scan = _DoublingScan(environment, log_target, seed, least)
    failing, meeting = bracket_crossing(scan.log_error_at, log_target, [least], scan.next_budget)
    if meeting is None:
        return None
    if meeting.budget == least:
        return least
    if failing is None or failing.budget < meeting.budget / _WIDEST_BRACKET:
        return None
    return interpolated_budget(failing, meeting, log_target)


class _DoublingScan:
    """The values and the steps of a search that goes up from the least budget until the target is met."""

    def __init__(self, environment: Environment, log_target: float, seed: int, least: int) -> None:
        self._environment = environment
        self._log_target = log_target
        self._seed = seed
        self._least = least
        self._may_be_common = True

    def log_error_at(self, budget: int) -> float | None:
        """The log of the error, or None if its estimate collapses. Budgets must be asked for in rising order."""
        estimate = _quick_estimate(self._environment, budget, self._seed, with_plain_runs=self._may_be_common)
        if not estimate.collapsed:
            self._may_be_common = estimate.log_error > _LOG_COMMON
            return estimate.log_error
        # The least budget needs no interpolation, so there it is enough that the plain runs show the target to be met.
        # It is the first budget tried, so they were made, and they saw too few errors, or there would be no weights.
        if budget == self._least and self._log_target >= _LOG_UNMEASURED:
            return _LOG_UNMEASURED
        return None

    def next_budget(self, bracket: Bracket, probes: Sequence[Probe]) -> int | None:
        if bracket.meeting:
            return None
        budget, log_error = probes[-1]
        doublings = 1
        if log_error is not None and log_error < _LOG_EXPONENTIAL_DECAY:
            # If the log of the error is proportional to the budget, this goes to at most half the budget that is
            # needed. The exception is when that allows no doubling: one is made anyway, and may pass the crossing.
            doublings = max(1, int(math.log2(self._log_target / log_error)) - 1)
        following = budget * 2**doublings
        return following if following <= MAX_BUDGET else None


@lru_cache(maxsize=256)
def _quick_estimate(environment: Environment, budget: int, seed: int, *, with_plain_runs: bool) -> ErrorEstimate:
    """A rough estimate of the error. It is cached because scans for different targets try the same budgets."""
    stages = (Stage(_PLAIN_RUNS, seed),) if with_plain_runs else ()
    fallback = ImportanceSampling(_FEWEST_PLAIN_ERRORS, _IMPORTANCE_RUNS, _IMPORTANCE_RETRY_RUNS, seed)
    return estimate_error(environment, budget, Sampling(stages, fallback=fallback))


class BudgetWithInterval(NamedTuple):
    """Where the simulated error crosses a target, and where the ends of its confidence interval do."""

    budget: int
    low: int
    """A budget at which the whole interval is above the target, or the least budget if none was found."""
    high: int | None
    """A budget at which the whole interval is at or below the target. None means that even the largest is not one."""


def can_resolve(target: float, runs: int) -> bool:
    """Whether this many runs are enough for `budget_with_interval`: seeing no error must rule out half the target."""
    _, high = clopper_pearson(0, runs, _ALPHA)
    return high <= target / 2


def budget_with_interval(
    environment: Environment,
    target: float,
    *,
    runs: int,
    seed: int,
    estimator: str = "paper",
    guaranteed: int | None = None,
    runner: Runner | None = None,
) -> BudgetWithInterval | None:
    """The budget at which Q-SAR's error crosses `target`, from up to `runs` plain runs at each budget tried.

    The pilot starts a little below the `guaranteed` budget, if one is known. None means that the simulated error is
    above the target even at the largest budget.
    """
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, estimator)
    # The stages and the pilot each have a seed of their own, which no other value of `seed` uses.
    *stage_seeds, pilot_seed = range(seed * (_STAGES + 1), (seed + 1) * (_STAGES + 1))
    pilot_stage = Stage(min(math.ceil(_PILOT_ERRORS / target), runs), pilot_seed)
    pilot = _ErrorCurve(environment, Sampling((pilot_stage,), estimator=estimator), runner)
    stages = tuple(Stage(len(range(index, runs, _STAGES)), stage_seeds[index]) for index in range(_STAGES))
    curve = _ErrorCurve(environment, Sampling(stages, EarlyStop(target, _ALPHA), estimator=estimator), runner)

    first_guess = int(_SHARE_OF_GUARANTEE * guaranteed) if guaranteed else _FIRST_PULLS_PER_ARM * environment.K
    guess = _pilot_budget(pilot, target, least, max(least, first_guess))

    # Near the target, runs·target errors are expected, so the relative standard error is 1 over the root of that.
    noise = _BUDGET_NOISE / math.sqrt(runs * target)
    has_many_arms = environment.K > _MANY_ARMS
    tolerance = _MANY_ARMS_TOLERANCE * noise if has_many_arms else noise
    range_tolerance = (_MANY_ARMS_TOLERANCE if has_many_arms else _RANGE_TOLERANCE) * noise

    failing, meeting = bracket_round_budgets(least, curve.error_at, target, guess, tolerance)
    if meeting is None:
        return None
    budget = meeting.budget
    # A search gives a budget that is `failing` (its value is above the target) and one that is `meeting` (it is not).
    # Where even the lower limit fails, the budget is too small, and where even the upper limit meets, it is enough.
    low = crossing_budgets(least, curve.lower_limit_at, target, budget, range_tolerance, curve.tried(least)).failing
    high = crossing_budgets(budget, curve.upper_limit_at, target, budget, range_tolerance, curve.tried(budget)).meeting
    if has_many_arms and failing:
        budget = int(rounded(interpolated_budget(failing, meeting, target), 3))
    return BudgetWithInterval(budget, low or least, high)


class _ErrorCurve:
    """The error from plain runs, as a function of the budget. Each budget is simulated only once."""

    def __init__(self, environment: Environment, sampling: Sampling, runner: Runner | None) -> None:
        self._environment = environment
        self._sampling = sampling
        self._runner = runner
        self._estimates: dict[int, ErrorEstimate] = {}

    def tried(self, least: int) -> list[int]:
        """The budgets of at least `least` that have been simulated."""
        return [budget for budget in self._estimates if budget >= least]

    def error_at(self, budget: int) -> float:
        estimate = self._estimate_at(budget)
        return estimate.errors / estimate.runs

    def smoothed_error_at(self, budget: int) -> float:
        """The error with half an error added, so that a count of 0 still has a logarithm to interpolate."""
        estimate = self._estimate_at(budget)
        return (estimate.errors + 0.5) / estimate.runs

    def lower_limit_at(self, budget: int) -> float:
        low, _ = self._interval_at(budget)
        return low

    def upper_limit_at(self, budget: int) -> float:
        _, high = self._interval_at(budget)
        return high

    def _interval_at(self, budget: int) -> tuple[float, float]:
        estimate = self._estimate_at(budget)
        return clopper_pearson(estimate.errors, estimate.runs, _ALPHA)

    def _estimate_at(self, budget: int) -> ErrorEstimate:
        if budget not in self._estimates:
            self._estimates[budget] = estimate_error(self._environment, budget, self._sampling, self._runner)
        return self._estimates[budget]


def _pilot_budget(pilot: _ErrorCurve, target: float, least: int, guess: int) -> int:
    """The geometric mean of a rough bracket of the crossing."""
    crossing = crossing_budgets(least, pilot.smoothed_error_at, target, guess, _PILOT_TOLERANCE)
    low = crossing.failing or least
    high = crossing.meeting or low
    return math.isqrt(low * high)
