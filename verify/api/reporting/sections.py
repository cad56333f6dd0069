"""The records behind the report's pages that are not about one claim."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from bounds.balls import accuracy
from bounds.bandit.complexity import BOUNDS
from bounds.bandit.environment import Sample
from bounds.bandit.paper import A, B, C, paper_environment
from bounds.bias.estimate import largest_bias, scaled_biases
from bounds.bias.upper_bound import is_lower_estimate
from bounds.laws import CATALOGUE, CONTROLS, Law, distribution
from simulations.parallel.runner import Job, Runner
from verify.api.reporting.environments import DELTA, environment_curve, with_sweeps
from verify.checking.domains.bandits import default_arms
from verify.claims import ASSUMPTION_1, ASSUMPTION_2
from verify.claims.assumptions import unmet_by
from verify.experiments.compare import compare
from verify.experiments.constants import constants
from verify.experiments.plan import plan
from verify.experiments.reproduce import reproduction
from verify.library.errata import errata
from verify.library.published import PUBLISHED_RUNS
from verify.results.experiments import Plan, Reproduction
from verify.results.figures import figure
from verify.results.record import Json
from verify.results.values import Comparison

SECTIONS = ("errata", "distributions", "qsar", "comparisons")

_HALF = Fraction(1, 2)


class Section(NamedTuple):
    """The work behind a page, and how its results become the page's record, followed by the records of `claims`."""

    jobs: list[Job]
    record: Callable[..., Any]
    claims: tuple[str, ...] = ()


def _distributions(seed: int) -> Json:
    arms = [constants(name, n=100, tau=tau) for name in (A, B, C) for tau in ("0.5", "0.8")]
    return {"laws": [_law(distribution(name)) for name in (*CATALOGUE, *CONTROLS)], "constants": arms}


def _law(law: Law) -> Json:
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


def _plan(seed: int) -> Plan:
    return plan(paper_environment("env1", 5).arms, m=5, tau=_HALF, delta=DELTA, seed=seed)


def _qsar(done: list[Any], *theorems: Json) -> Json:
    planned, *environments = done
    curves = [with_sweeps(curve, theorems) for curve in environments]
    # The first is the environment that was planned, and the planner's estimate rests on many more runs.
    curves[0]["needed"] = planned["budgets"]["simulated"]
    verdicts = {theorem["id"]: {key: theorem.get(key) for key in ("verdict", "standing")} for theorem in theorems}
    return {"curves": curves, "plan": planned, "delta": DELTA, "theorems": verdicts}


def _comparisons(seed: int) -> list[Comparison]:
    return compare((A, B, C), n=[20, 100, 1000, 10**4, 10**6], tau=["0.5", "0.9"])


def _reproduction(vaccine: Sequence[Sample], seed: int) -> Reproduction:
    return reproduction(vaccine, PUBLISHED_RUNS, seed, Runner())


def _job(name: str, compute: Callable[[int], Any], seed: int, seconds: float) -> Job:
    return Job(compute, seed, lambda seed: f"{name} {seed}", 1000 * seconds)


def section(name: str, seed: int) -> Section:
    """One of `SECTIONS`."""
    if name == "errata":  # these rest on the audit of proofs, which the main process holds
        return Section([], lambda _: errata())
    if name == "qsar":
        jobs = [_job(f"environment {i}", partial(environment_curve, i), seed, 2) for i in range(len(default_arms()))]
        return Section([_job("plan", _plan, seed, 20), *jobs], _qsar, tuple(BOUNDS))
    compute, seconds = {"distributions": (_distributions, 4), "comparisons": (_comparisons, 2)}[name]
    return Section([_job(name, compute, seed, seconds)], itemgetter(0))


def reproduction_section(vaccine: Sequence[Sample], seed: int) -> Section:
    name = f"reproduction with {len(vaccine)} vaccine arms"
    return Section([_job(name, partial(_reproduction, vaccine), seed, 20 + 8 * bool(vaccine))], itemgetter(0))
