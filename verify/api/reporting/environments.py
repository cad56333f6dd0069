"""Q-SAR's error against the budget, in each default environment of Theorems 4 and 8, for the report's page."""

import math
from collections.abc import Sequence

import numpy as np
from flint import arb
from scipy.interpolate import PchipInterpolator

from bounds.balls import accuracy
from bounds.bandit.complexity import BOUNDS, Complexity
from bounds.bandit.environment import Environment, arm_specs
from bounds.bandit.error import log_floors_and_ceilings
from bounds.bandit.schedule import Q_SAR
from bounds.numbers import rational, rounded
from bounds.planning.first_error import FirstError
from bounds.planning.profiles import Exact
from simulations.bandit import simulate_policy
from simulations.budgets import needed_budget
from simulations.intervals import clopper_pearson
from verify.checking.curves.lines import POINTS
from verify.checking.curves.tracing import error_lines
from verify.checking.domains.bandits import default_arms, default_budgets
from verify.checking.judge import ALPHA
from verify.experiments.guarantees import theorem_budget
from verify.results.curves import logs
from verify.results.figures import figure, from_log, parameter_figure
from verify.results.record import Json

DELTA = 0.05
"""The error at which budgets are compared."""

_PAPERS = {0: "Environment I, m = 5", 2: "Environment II, m = 5", 1: "Environment I, m = 1", 3: "Environment II, m = 1"}
_PLAIN_RUNS, _PLAIN_MULTIPLES = 4000, (1 / 9, 1 / 3, 2 / 3, 3 / 2)
_LEAST = 1e-12
"""Below this, the planner's sums lose their digits in floats."""


def environment_curve(number: int, seed: int) -> Json:
    """Its `points` have no `error` yet at the budgets of the sweeps."""
    place = list(_PAPERS)[number] if number < len(_PAPERS) else number
    arms = default_arms()[place]
    environment = Environment(arms.arms, arms.m, arms.tau)
    K, m, tau = environment.K, environment.m, environment.tau
    least, needed = Q_SAR.least_budget(K, m, tau, "paper"), needed_budget(environment, math.log(DELTA), seed)
    ours = FirstError(environment, {arm: Exact(arm) for arm in environment.kinds})
    plain = {max(least, int(rounded(multiple * (needed or least), 2))) for multiple in _PLAIN_MULTIPLES}
    budgets = sorted({*plain, *(budget for theorem in BOUNDS for budget in default_budgets(environment, theorem))})
    with accuracy():
        complexity = Complexity(environment)
        bites = {theorem: complexity.least_budget(theorem, arb(1)) for theorem in BOUNDS}
        kinds = _kinds(environment)
        points = [
            {"budget": budget, **{theorem: figure(complexity.bound(theorem, budget), 6) for theorem in BOUNDS}}
            | {"union": from_log(ceiling, 4), "midpoint": _midpoint(ours, budget, ceiling)}
            | (_plain(environment, budget, seed) if budget in plain else {})
            for budget, ceiling in zip(budgets, log_floors_and_ceilings(environment, budgets)[1].tolist(), strict=True)
        ]
        lines = error_lines(environment, budgets[-1], list(BOUNDS))
    return {
        "title": _PAPERS.get(place, f"K = {K}, m = {m}, τ = {float(tau):g}"),
        "arms": arm_specs(arms.arms),
        "kinds": kinds,
        "K": K,
        "m": m,
        "tau": parameter_figure(tau),
        "bites_at": bites,
        "asks": {theorem: theorem_budget(environment, theorem, rational(DELTA, "delta"))[0] for theorem in BOUNDS},
        "least": least,
        "needed": needed and _to_two_digits(needed, least),
        "lines": lines,
        "ours": _ours(ours, max(least, (needed or least) / 2)),
        "points": points,
    }


def _to_two_digits(needed: float, least: int) -> int:
    """The least budget at which Q-SAR runs is exact, and no rounding may fall below it."""
    return least if needed == least else max(least, int(rounded(needed, 2)))


def _kinds(environment: Environment) -> list[Json]:
    """Each distinct arm: how many there are of it, its quantile, and whether it is among the best m."""
    best, quantiles = {environment.arms[index] for index in environment.best}, environment.quantiles()
    return [
        {"name": arm.name, "copies": copies, "quantile": figure(quantiles[arm], 6), "best": arm in best}
        for arm, copies in environment.kinds.items()
    ]


def _plain(environment: Environment, budget: int, seed: int) -> Json:
    errors = simulate_policy(environment, Q_SAR, budget, runs=_PLAIN_RUNS, seed=seed).errors
    low, high = clopper_pearson(errors, _PLAIN_RUNS, ALPHA)
    return {"runs": _PLAIN_RUNS, "error": errors / _PLAIN_RUNS, "low": low, "high": high} if errors else {}


def _midpoint(ours: FirstError, budget: int, log_ceiling: float) -> float:
    return _LEAST if log_ceiling < math.log(_LEAST) else max(ours.rough_bound(budget, 1e-6, "midpoint"), _LEAST)


def _ours(ours: FirstError, start: float) -> Json:
    """The planner's bound, at budgets that double until it is tiny. It is slow, so the line between is interpolated."""
    budgets, bounds = [int(start)], [ours.rough_bound(int(start), 0.1)]
    while bounds[-1] > 1e-7 and len(budgets) < 12:
        budgets.append(2 * budgets[-1])
        bounds.append(ours.rough_bound(budgets[-1], max(min(bounds[-1], 0.1) ** 3, _LEAST**2)))
    kept = {budget: math.log(bound) for budget, bound in zip(budgets, bounds, strict=True) if bound > _LEAST**2}
    if len(kept) < 2:
        return {"computed_at": list(kept), "budget": list(kept), "bound": logs(list(kept.values()))}
    line = np.geomspace(min(kept), max(kept), POINTS)
    heights = PchipInterpolator(list(kept), list(kept.values()))(line)
    return {"computed_at": list(kept), "budget": line.round(1).tolist(), "bound": logs(heights.tolist())}


def with_sweeps(curve: Json, theorems: Sequence[Json]) -> Json:
    """With the estimates that the theorems' cases made of this environment, and no point that has none."""
    found = {}
    for case in (case for theorem in theorems for case in theorem["cases"] if "simulated" in case):
        if (case["dist"], case["params"]["m"], case["params"]["tau"]) == (
            " ".join(curve["arms"]),
            curve["m"],
            curve["tau"],
        ):
            seen = case["simulated"]
            figures = {"runs": seen["trials"], "error": seen["estimate"], "low": seen["low"], "high": seen["high"]}
            found[case["params"]["budget"]] = figures | {
                key: seen.get(key, False) for key in ("approximate", "collapsed")
            }
    points = (point if "error" in point else point | found.get(point["budget"], {}) for point in curve["points"])
    return curve | {"points": [point for point in points if "error" in point]}
