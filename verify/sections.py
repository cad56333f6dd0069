"""The records behind the report's pages that are not about one claim."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from bounds.balls import accuracy
from bounds.bandit.complexity import BOUNDS, Complexity
from bounds.bandit.error import union_bound
from bounds.bandit.schedule import Q_SAR
from bounds.bias import largest_bias, scaled_biases
from bounds.bias_upper import is_lower_estimate
from bounds.laws import CATALOGUE, CONTROLS, Law, distribution
from bounds.numbers import rounded
from bounds.planning.midpoint import midpoint_bound
from bounds.planning.profiles import Exact
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.parallel import Runner
from verify.comparison import compare
from verify.constant_values import constants
from verify.experiments.plan import plan
from verify.faults import errata
from verify.judge import ALPHA
from verify.records import Record, ceiling_figure, figure
from verify.settings.bandits import A, B, C, paper_environment
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.sample_model import unmet_by

SECTIONS = ("errata", "distributions", "qsar", "comparisons")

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
            "b_is_lower_estimate": is_lower_estimate(law, _HALF),
            "first": first or f"holds: {law.assumptions.monotone.reason}",
            "second": unmet_by(law, [ASSUMPTION_2]) or "holds",
            "x": short(points),
            "density": short(law.density(points)),
            "hazard": short(law.hazard(points)),
            "n": sizes,
            "bias": short(scaled_biases(law, _HALF, sizes)),
        }


def _plan(seed: int) -> Record:
    return plan(paper_environment("env1", 5).arms, m=5, tau=_HALF, delta="0.05", seed=seed)


def _curve(name: str, seed: int) -> Record:
    environment, points, runs = paper_environment(name, 5), [], _CURVE_RUNS
    profiles = {arm: Exact(arm) for arm in environment.kinds}
    with accuracy():
        complexity = Complexity(environment)
        bites = {theorem: complexity.least_budget(theorem, fmpq(1)) for theorem in BOUNDS}
        for size in np.geomspace(500, 5 * max(bites.values()), 45):
            budget = int(rounded(size, 2))
            errors = simulate_policy(environment, Q_SAR, budget, runs=runs, seed=seed).errors
            low, high = clopper_pearson(errors, runs, ALPHA)
            point: Record = {"budget": budget, "runs": runs, "error": errors / runs, "low": low, "high": high}
            point |= {theorem: figure(complexity.bound(theorem, budget), 6) for theorem in BOUNDS}
            midpoint = float(midpoint_bound(environment, budget, profiles, 1e-6, certified=False))
            points.append(
                point | {"union": ceiling_figure(union_bound(environment, budget)), "midpoint": max(midpoint, 1e-12)}
            )
            runs = runs if errors else 200  # past the last error seen, a few runs serve as a check
    return {"title": f"{_TITLES[name]}, m = 5", "bites_at": bites, "points": points}


_PIECES: dict[str, Callable[[int], Any]] = {
    "plan": _plan,
    "errata": lambda seed: errata(),
    "env1": partial(_curve, "env1"),
    "env2": partial(_curve, "env2"),
    "distributions": _distributions,
    "comparisons": lambda seed: compare((A, B, C), n=[20, 100, 1000, 10**4, 10**6], tau=["0.5", "0.9"]),
}


def _compute(task: tuple[str, int]) -> Any:
    return _PIECES[task[0]](task[1])


def compute_sections(seed: int, runner: Runner) -> Record:
    """The record of each of `SECTIONS`."""
    done = runner.map(_compute, [(name, seed) for name in _PIECES], "other pages", key=repr)
    pieces = dict(zip(_PIECES, done, strict=True))
    pieces["qsar"] = {"curves": [pieces[name] for name in _TITLES], "plan": pieces["plan"]}
    return {name: pieces[name] for name in SECTIONS}
