"""The records behind the report's pages that are not about one claim."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from bounds.balls import accuracy
from bounds.bandit.complexity import BOUNDS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.error import union_bound
from bounds.bandit.schedule import Q_SAR
from bounds.bias import largest_bias, scaled_biases
from bounds.laws import CATALOGUE, CONTROLS, Law, distribution
from bounds.numbers import rounded
from bounds.planning.midpoint import midpoint_bound
from bounds.planning.profiles import Exact
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from verify.comparison import compare
from verify.constant_values import constants
from verify.experiments.plan import plan
from verify.faults import errata
from verify.judge import ALPHA
from verify.records import Record, ceiling_figure, figure
from verify.settings.bandits import A, B, C, paper_environment
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.sample_model import unmet_by

_HALF = Fraction(1, 2)
_CURVE_RUNS = 20_000
_TITLES = {"env1": "Environment I", "env2": "Environment II"}


def _distributions(seed: int) -> Record:
    arms = [constants(name, n=100, tau=tau) for name in (A, B, C) for tau in ("0.5", "0.8")]
    return {"laws": [_law(distribution(name)) for name in (*CATALOGUE, *CONTROLS)], "constants": arms}


def _law(law: Law) -> Record:
    def short(values: Any) -> list[float]:
        return [float(f"{value:.5g}") for value in values]

    median, sizes = float(law.quantile(0.5)), list(range(2, 41))
    points = np.linspace(median / 1000, min(float(law.quantile(0.999)), 5 * median), 160)
    first = unmet_by(law, [ASSUMPTION_1])
    with accuracy():
        return {
            "name": law.name,
            "L": None if first else figure(law.hazard_floor(), 6),
            "median": median,
            "b": figure(largest_bias(law, _HALF)[0], 6),
            "first": first or f"holds: {law.assumptions.monotone.reason}",
            "second": unmet_by(law, [ASSUMPTION_2]) or "holds",
            "x": short(points),
            "density": short(law.density(points)),
            "hazard": short(law.hazard(points)),
            "n": sizes,
            "bias": short(scaled_biases(law, _HALF, sizes)),
        }


def _qsar(seed: int) -> Record:
    curves = [_curve(f"{title}, m = 5", paper_environment(name, 5), seed) for name, title in _TITLES.items()]
    environment = paper_environment("env1", 5)
    return {"curves": curves, "plan": plan(environment.arms, m=5, tau=_HALF, delta="0.05", seed=seed)}


def _curve(title: str, environment: Environment, seed: int) -> Record:
    points, runs = [], _CURVE_RUNS
    profiles = {arm: Exact(arm) for arm in environment.kinds}
    with accuracy():
        complexity = Complexity(environment)
        bites = {theorem: complexity.least_budget(theorem, fmpq(1)) for theorem in BOUNDS}
        for size in np.geomspace(500, 5 * max(bites.values()), 45):
            budget = int(rounded(size, 2))
            errors = simulate_policy(environment, Q_SAR, budget, runs=runs, seed=seed).errors
            low, high = clopper_pearson(errors, runs, ALPHA)
            point = {"budget": budget, "runs": runs, "error": errors / runs, "low": low, "high": high}
            point |= {theorem: figure(complexity.bound(theorem, budget), 6) for theorem in BOUNDS}
            midpoint = float(midpoint_bound(environment, budget, profiles, 1e-6, certified=False))
            points.append(
                point | {"union": ceiling_figure(union_bound(environment, budget)), "midpoint": max(midpoint, 1e-12)}
            )
            runs = runs if errors else 200  # past the last error seen, a few runs serve as a check
    return {"title": title, "bites_at": bites, "points": points}


SECTIONS: dict[str, Callable[[int], Any]] = {
    "qsar": _qsar,
    "errata": lambda seed: errata(),
    "distributions": _distributions,
    "comparisons": lambda seed: compare((A, B, C), n=[20, 100, 1000, 10**4, 10**6], tau=["0.5", "0.9"]),
}


def compute_section(task: tuple[str, int]) -> Any:
    """The record of one (section, seed)."""
    return SECTIONS[task[0]](task[1])
