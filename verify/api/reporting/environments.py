"""The records behind a report's page on Q-SAR: its probability of error against its budget, in each environment.

Q-SAR is the algorithm of Zhang and Ong's paper. It spends a *budget* of pulls on K arms to find the m with the highest
tau-quantiles, and an *environment* is one such problem. The page covers the environments at which their Theorems 4 and
8 are checked by default, in a *sweep* over budgets. For each, it sets the simulated error beside these upper bounds:

    theorem4, theorem8  the paper's
    union               the union bound over the phases of the algorithm (`bounds.bandit.error_bounds`)
    midpoint, ours      the planner's bounds, summed over the phase of the first error (`bounds.planning.first_error`)

The *planner* is the code behind `plan`, and `ours` is its tightest argument. The last three bounds are computed here in
floats, for a figure. No verdict and no guaranteed budget depends on this file, and its constants choose only what is
drawn and how finely.
"""

import math
from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from flint import arb
from scipy.interpolate import PchipInterpolator

from bounds.balls import accuracy
from bounds.bandit.complexity import BOUNDS, Complexity
from bounds.bandit.environment import Environment, arm_specs
from bounds.bandit.error_bounds import log_floors_and_ceilings
from bounds.bandit.schedule import Q_SAR
from bounds.numbers import rational, rounded
from bounds.planning.first_error import FirstError
from bounds.planning.profiles import Exact
from simulations.bandit import simulate_policy
from simulations.budgets import needed_budget
from simulations.intervals import clopper_pearson
from verify.checking.curves.bandit_errors import error_lines
from verify.checking.curves.lines import CURVE_POINTS
from verify.checking.domains.bandits import default_arms, default_budgets
from verify.checking.judge import ALPHA_PER_CASE
from verify.experiments.guarantees import theorem_budget
from verify.results.curves import natural_logs_to_base_10
from verify.results.figures import Figure, figure, figure_from_log, parameter_figure
from verify.results.record import Json

TARGET_ERROR = 0.05
"""The probability of error at which the budget that a theorem asks for is compared with the one that is needed."""

_PAPERS_ENVIRONMENTS = {
    0: "Environment I, m = 5",
    2: "Environment II, m = 5",
    1: "Environment I, m = 1",
    3: "Environment II, m = 1",
}
"""The titles of the paper's own environments, by their index in `default_arms()`, in the order of the page."""

_PLAIN_RUNS = 4000
_PLAIN_BUDGET_MULTIPLES = (1 / 9, 1 / 3, 2 / 3, 3 / 2)
"""Q-SAR gets 4,000 runs, with no importance sampling, at each of these multiples of the budget that it needs."""

_BUDGET_DIGITS = 2
"""The significant digits of a budget that comes from `needed_budget`, which is right only to about 10%."""

_FIGURE_DIGITS = 6
_UNION_DIGITS = 4

_LEAST_MIDPOINT_BOUND = 1e-12
"""A smaller midpoint bound is shown as this, because the planner's sums then lose their digits in floats."""

# `FirstError.rough_bound` takes a *target*, the size of error that matters. To save time, it may loosen its bound by a
# small fraction of the target. So a target must lie near or below the bound that is expected.
_MIDPOINT_TARGET = 1e-6
_FIRST_TARGET = 0.1
_LEAST_TARGET = _LEAST_MIDPOINT_BOUND**2
"""The target for the midpoint bound, and the first and the least target for the line `ours`. That line leaves out a
bound that is not above the least target."""

_END_OF_OUR_LINE = 1e-7
_MAX_BUDGETS_ON_OUR_LINE = 12
"""The line `ours` stops once its bound is down to 1e-7, or once it has been computed at 12 budgets."""


class _Line(TypedDict):
    """A bound against the budget."""

    computed_at: list[int]
    """The budgets at which it was computed. Between them it is interpolated."""
    budget: Sequence[float]
    bound: list[float | None]
    """log10 of the bound at each of `budget`."""


class _DistinctArm(TypedDict):
    name: str
    copies: int
    quantile: Figure
    best: bool
    """Whether it is among the best m."""


def environment_record(number: int, seed: int) -> Json:
    """Return the record of the page's environment with this number, from 0. Besides the task itself, it has:

        bites_at  for each theorem, the least budget at which its bound is below 1
        asks      for each theorem, the budget that it asks for in order to meet `TARGET_ERROR`
        least     the least budget at which Q-SAR runs
        needed    the budget at which the simulated error meets `TARGET_ERROR`, or None if none was found
        lines     the theorems' bounds, the union bound and a lower bound, at many budgets
        ours      the planner's bound, at many budgets
        points    the bounds at a few budgets, with the simulated `error` at some

    The points at the budgets of the theorems' sweeps have no `error` yet: `with_errors_from_sweeps` adds it.
    """
    # The page reorders the paper's four environments, and has the rest in the order of `default_arms()`.
    index = list(_PAPERS_ENVIRONMENTS)[number] if number < len(_PAPERS_ENVIRONMENTS) else number
    arms = default_arms()[index]
    environment = Environment(arms.arms, arms.m, arms.tau)
    K, m, tau = environment.K, environment.m, environment.tau
    least = Q_SAR.least_budget(K, m, tau, "paper")
    needed = needed_budget(environment, math.log(TARGET_ERROR), seed)
    planner = FirstError(environment, {arm: Exact(arm) for arm in environment.kinds})

    typical_budget = needed or least
    plain_budgets = {_round_budget(multiple * typical_budget, least) for multiple in _PLAIN_BUDGET_MULTIPLES}
    sweep_budgets = {budget for theorem in BOUNDS for budget in default_budgets(environment, theorem)}
    budgets = sorted(plain_budgets | sweep_budgets)
    with accuracy():
        complexity = Complexity(environment)
        thresholds = {theorem: complexity.least_budget(theorem, arb(1)) for theorem in BOUNDS}
        distinct_arms = _distinct_arms(environment)
        _, log_union_bounds = log_floors_and_ceilings(environment, budgets)
        points = []
        for budget, log_union_bound in zip(budgets, log_union_bounds.tolist(), strict=True):
            point = _bounds_at(budget, complexity, planner, log_union_bound)
            if budget in plain_budgets:
                point |= _error_of_plain_runs(environment, budget, seed)
            points.append(point)
        lines = error_lines(environment, budgets[-1], list(BOUNDS))
    return {
        "title": _PAPERS_ENVIRONMENTS.get(index, f"K = {K}, m = {m}, τ = {float(tau):g}"),
        "arms": arm_specs(arms.arms),
        "kinds": distinct_arms,
        "K": K,
        "m": m,
        "tau": parameter_figure(tau),
        "bites_at": thresholds,
        "asks": {theorem: _budget_asked_by(theorem, environment) for theorem in BOUNDS},
        "least": least,
        "needed": _shown_needed_budget(needed, least),
        "lines": lines,
        "ours": _our_line(planner, first_budget=int(max(least, typical_budget / 2))),
        "points": points,
    }


def _round_budget(budget: float, least: int) -> int:
    """Round a budget to two digits, but not to below the least at which Q-SAR runs."""
    return max(least, int(rounded(budget, _BUDGET_DIGITS)))


def _shown_needed_budget(needed: float | None, least: int) -> int | None:
    """Round the budget that is needed, unless it is the least at which Q-SAR runs, which is exact."""
    if needed is None:
        return None
    return least if needed == least else _round_budget(needed, least)


def _budget_asked_by(theorem: str, environment: Environment) -> int:
    budget, _ = theorem_budget(environment, theorem, rational(TARGET_ERROR, "delta"))
    return budget


def _distinct_arms(environment: Environment) -> list[_DistinctArm]:
    best = {environment.arms[index] for index in environment.best}
    quantiles = environment.quantiles()
    return [
        _DistinctArm(name=arm.name, copies=copies, quantile=figure(quantiles[arm], _FIGURE_DIGITS), best=arm in best)
        for arm, copies in environment.kinds.items()
    ]


def _bounds_at(budget: int, complexity: Complexity, planner: FirstError, log_union_bound: float) -> Json:
    """Return one of the `points`: the budget, and each bound there."""
    point: Json = {"budget": budget}
    for theorem in BOUNDS:
        point[theorem] = figure(complexity.bound(theorem, budget), _FIGURE_DIGITS)
    point["union"] = figure_from_log(log_union_bound, _UNION_DIGITS)
    if log_union_bound < math.log(_LEAST_MIDPOINT_BOUND):  # the error is known to be below what would be shown
        point["midpoint"] = _LEAST_MIDPOINT_BOUND
    else:
        point["midpoint"] = max(planner.rough_bound(budget, _MIDPOINT_TARGET, "midpoint"), _LEAST_MIDPOINT_BOUND)
    return point


def _error_of_plain_runs(environment: Environment, budget: int, seed: int) -> dict[str, float]:
    """Return the share of runs that err, with its Clopper-Pearson interval. If none errs, there is nothing to draw."""
    errors = simulate_policy(environment, Q_SAR, budget, runs=_PLAIN_RUNS, seed=seed).errors
    if not errors:
        return {}
    low, high = clopper_pearson(errors, _PLAIN_RUNS, ALPHA_PER_CASE)
    return {"runs": _PLAIN_RUNS, "error": errors / _PLAIN_RUNS, "low": low, "high": high}


def _our_line(planner: FirstError, first_budget: int) -> _Line:
    """Return the planner's bound as a line. It is slow to compute, so its log is interpolated between a few budgets.

    The interpolant is piecewise cubic and monotone (PCHIP), so it adds no bumps of its own.
    """
    bounds = _bounds_at_doubling_budgets(planner, first_budget)
    budgets = [budget for budget, bound in bounds.items() if bound > _LEAST_TARGET]
    log_bounds = [math.log(bounds[budget]) for budget in budgets]
    if len(budgets) < 2:
        return _Line(computed_at=budgets, budget=list(budgets), bound=natural_logs_to_base_10(log_bounds))
    grid = np.geomspace(min(budgets), max(budgets), CURVE_POINTS)
    interpolated = PchipInterpolator(budgets, log_bounds)(grid)
    return _Line(
        computed_at=budgets, budget=grid.round(1).tolist(), bound=natural_logs_to_base_10(interpolated.tolist())
    )


def _bounds_at_doubling_budgets(planner: FirstError, first_budget: int) -> dict[int, float]:
    """Return the planner's bound by budget, doubling the budget until the bound is tiny."""
    budget = first_budget
    bound = planner.rough_bound(budget, _FIRST_TARGET)
    bounds = {budget: bound}
    while bound > _END_OF_OUR_LINE and len(bounds) < _MAX_BUDGETS_ON_OUR_LINE:
        budget *= 2
        # The error falls exponentially, so doubling the budget about squares the bound. Its cube is a lower target.
        target = max(min(bound, _FIRST_TARGET) ** 3, _LEAST_TARGET)
        bound = planner.rough_bound(budget, target)
        bounds[budget] = bound
    return bounds


def with_errors_from_sweeps(environment: Json, theorems: Sequence[Json]) -> Json:
    """Return an `environment_record` whose points all have a simulated error.

    A point that lacks one takes it from a case of the theorems' stored records, and is dropped if no case has one.
    """
    errors_by_budget = {}
    for theorem in theorems:
        for case in theorem["cases"]:
            if "simulated" in case and _is_case_of(case, environment):
                errors_by_budget[case["params"]["budget"]] = _error_of_case(case["simulated"])

    points = []
    for point in environment["points"]:
        if "error" in point:
            points.append(point)
        elif point["budget"] in errors_by_budget:
            points.append(point | errors_by_budget[point["budget"]])
    return environment | {"points": points}


def _is_case_of(case: Json, environment: Json) -> bool:
    params = case["params"]
    has_same_arms = case["dist"] == " ".join(environment["arms"])
    return has_same_arms and params["m"] == environment["m"] and params["tau"] == environment["tau"]


def _error_of_case(simulated: Json) -> Json:
    """Return a case's `Simulated` record with the keys of a point."""
    return {
        "runs": simulated["trials"],
        "error": simulated["estimate"],
        "low": simulated["low"],
        "high": simulated["high"],
        "approximate": simulated.get("approximate", False),
        "collapsed": simulated.get("collapsed", False),
    }
