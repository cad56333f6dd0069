"""Looseness as a user would count it: how many times too wide a radius is, and how many times too many the samples.

Finished cases (records of one inequality, or *part*, at one point) go in, and come out with up to two more figures. For
a tail bound P(deviation ≥ r) ≤ δ at n draws:

- `radius_factor` is r, over the least radius that the deviation exceeds with probability at most δ;
- `sample_factor` is n, over a sample size at which it first comes to exceed r with probability at most δ. The tail is
  not monotone in n, so a still smaller size may do.

For a bound on the error of Q-SAR, the paper's bandit algorithm, `sample_factor` is the budget of pulls, over the budget
at which the simulated error meets the bound.

The factors are estimates in floats, and no outcome depends on them. They are added after the outcomes are decided,
because `bounds.order.floats.looseness` solves for all the cases of a law at once.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.laws import Law
from bounds.order.floats.looseness import TailBoundCases
from simulations.budgets import needed_budget
from verify.checking.domains import domain_of
from verify.checking.models.samples import SampleModel
from verify.checking.populations import Arms, Population
from verify.checking.request import Request
from verify.checking.tail_bounds import bounds_probability_from_below, tail_of
from verify.claims import Claim, Levels, Part
from verify.claims.quantities import Tail
from verify.results.cases import Case
from verify.results.figures import Figure, exact_parameter, log_of_figure

_MANY_ARMS = 50
_TRIALS_FOR_MANY_ARMS = 1000
"""Finding the budget needed takes thousands of runs.

With over `_MANY_ARMS` arms, it is skipped if the user asked for fewer trials than this.
"""


class _Statistic(NamedTuple):
    """The k-th largest of n draws, and the mean or the quantile that its deviation is measured from."""

    n: int
    k: int
    centre: float


def with_factors(
    claim: Claim, part: Part, population: Population, cases: Sequence[Case], request: Request
) -> list[Case]:
    """Return the cases of one part and one law or set of arms, each with the factors that it has."""
    if isinstance(population, Arms):
        return [_with_budget_factor(population, case, request) for case in cases]
    results = list(cases)
    indices = [index for index, case in enumerate(cases) if case.radius and case.outcome in ("holds", "violated")]
    if not indices:
        return results
    tail = tail_of(part)
    if tail is None or not isinstance(population, Law):
        return results

    with accuracy():
        tails = _as_arrays(claim, part, tail, population, [cases[index] for index in indices], request)
    factors = zip(indices, tails.radius_factors(), *tails.sample_factors(), strict=True)
    for index, radius_factor, sample_factor, is_capped in factors:
        results[index] = _with_tail_factors(cases[index], radius_factor, sample_factor, bool(is_capped))
    return results


def _with_tail_factors(case: Case, radius_factor: float, sample_factor: float, is_capped: bool) -> Case:
    """Add the radius factor unless it is NaN, and the sample factor if the case holds."""
    of_radius = None if math.isnan(radius_factor) else _three_digits(radius_factor)
    if case.outcome != "holds":
        return replace(case, radius_factor=of_radius)
    of_samples = _three_digits(sample_factor)
    return replace(case, radius_factor=of_radius, sample_factor=of_samples, sample_factor_is_capped=is_capped)


def _as_arrays(claim: Claim, part: Part, tail: Tail, law: Law, cases: list[Case], request: Request) -> TailBoundCases:
    """Collect the cases' tail bounds into the arrays that the solver takes."""
    domain = domain_of(claim.setting)

    @cache
    def statistic_at(shape: tuple[tuple[str, Figure], ...]) -> _Statistic:
        model = domain.model(law, {name: exact_parameter(value) for name, value in shape}, request, rough=True)
        assert isinstance(model, SampleModel)
        return _Statistic(model.n, model.k, float(tail.centre(model)))

    n, k, centre = np.array([statistic_at(_shape_of(case)) for case in cases]).T
    return TailBoundCases(
        law,
        tail.sides,
        n,
        k,
        centre,
        radius=np.array([case.radius for case in cases]),
        log_bound=np.array([log_of_figure(_bound_on_tail(part, case)) for case in cases]),
        shares=np.array([_share_above(case.params["tau"]) for case in cases]) if tail.about_quantile else None,
        estimator=claim.setting.estimator if isinstance(claim.setting, Levels) else "paper",
    )


def _shape_of(case: Case) -> tuple[tuple[str, Figure], ...]:
    return tuple((name, value) for name, value in case.params.items() if name in ("n", "k", "tau"))


@lru_cache(maxsize=256)
def _share_above(tau: Figure) -> float:
    """Return 1 − τ. It is subtracted exactly, so that a level close to 1 keeps its digits."""
    return float(1 - exact_parameter(tau))


def _bound_on_tail(part: Part, case: Case) -> Figure:
    """Return δ, from the record of a case whose part amounts to P(deviation ≥ r) ≤ δ."""
    # The part was written as P(A) ≥ 1 − δ. The record keeps δ itself, whose digits 1 − δ may have lost.
    if part.is_complement:
        return (case.details or {}).get("complement_bound")
    # `value` is the left side as it was written, and `bound` is the right side.
    smaller, larger = (case.value, case.bound) if part.relation.startswith("<") else (case.bound, case.value)
    # Any other lower bound P(A) ≥ c has δ = 1 − c. If the record has no figure for c (None), then δ is taken as 1,
    # which claims nothing. What remains is an upper bound, whose larger side is δ.
    return 1 - float(smaller or 0) if bounds_probability_from_below(part) else larger


def _with_budget_factor(arms: Arms, case: Case, request: Request) -> Case:
    """Add the sample factor to a case of Q-SAR that holds, if simulation can find the budget that is needed."""
    fewest_trials = 1 if len(arms.arms) <= _MANY_ARMS else _TRIALS_FOR_MANY_ARMS
    if case.outcome != "holds" or (request.trials or 0) < fewest_trials:
        return case
    m, tau, budget = (exact_parameter(case.params[name]) for name in ("m", "tau", "budget"))
    needed = needed_budget(Environment(arms.arms, int(m), tau), log_of_figure(case.bound), request.seed)
    return replace(case, sample_factor=float(f"{int(budget) / needed:.2g}")) if needed else case


def _three_digits(factor: float) -> float:
    return float(f"{factor:.3g}")
