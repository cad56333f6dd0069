"""Looseness as a user would count it: how many times too wide a radius is, and how many times too many the samples."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.errors import UndefinedTerm
from bounds.order.floats.looseness import Tails
from bounds.runtime.work import OutOfWork
from simulations.budgets import needed_budget
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.claims import Bandits, Claim, Part
from verify.claims.definitions import folded
from verify.claims.quantities import Quantity, Tail
from verify.claims.terms import P
from verify.results.cases import Case
from verify.results.figures import Figure, exactly, log_of


@lru_cache(maxsize=256)
def tail_of(part: Part) -> Tail | None:
    """The tail that the part bounds from above, if it does. For a law with a density, > is the same as ≥."""
    side, other = part.upward.sides
    if _is_from_below(part):
        side = folded(P(sp.to_nnf(~other.args[0], simplify=False)))
    if isinstance(side, P) and isinstance(event := side.args[0], sp.Gt | sp.Lt):
        side = folded(P(sp.Ge(event.gts, event.lts, evaluate=False)))
    return side if isinstance(side, Tail) and not part.equality else None


def _is_from_below(part: Part) -> bool:
    """Whether it says P(A) ≥ c, with a c that is not written as 1 − δ."""
    return isinstance(part.upward.sides[1], P) and not part.upward.sides[0].has(Quantity)


def radius_of(part: Part, model: Model) -> float | None:
    """At a point whose sides have been computed."""
    if (tail := tail_of(part)) is not None and isinstance(model, SampleModel) and model.estimator != "linear":
        with suppress(UndefinedTerm, OutOfWork):
            radius = float(arb(model.value(tail.args[0])))
            return float(f"{radius:.6g}") if 1e-290 < radius < 1e290 else None
    return None


def with_factors(claim: Claim, part: Part, population: Any, cases: Sequence[Case], request: Request) -> list[Case]:
    """The cases of one part and population, each with the factors that it has. They are solved for all at once."""
    found = list(cases)
    if isinstance(claim.setting, Bandits):
        return [_of_budget(claim, population, case, request) for case in cases]
    places = [at for at, case in enumerate(cases) if case.radius and case.outcome in ("holds", "violated")]
    if places and (tail := tail_of(part)) is not None:
        with accuracy():
            tails = _tails(claim, part, tail, population, [cases[at] for at in places], request)
        for at, radius, samples, capped in zip(places, tails.radius_factors(), *tails.sample_factors(), strict=True):
            fields: dict[str, Any] = {"radius_factor": None if math.isnan(radius) else _short(radius)}
            if cases[at].outcome == "holds":
                fields |= {"sample_factor": _short(samples), "sample_factor_is_capped": bool(capped)}
            found[at] = replace(cases[at], **fields)
    return found


def _tails(claim: Claim, part: Part, tail: Tail, law: Any, cases: list[Case], request: Request) -> Tails:
    domain = domain_of(claim.setting)

    @cache
    def shape(*values: tuple[str, Figure]) -> tuple[int, int, float]:
        model = domain.model(law, {name: exactly(value) for name, value in values}, request, rough=True)
        assert isinstance(model, SampleModel)
        return model.n, model.k, float(tail.centre(model))

    shapes = (shape(*(item for item in case.params.items() if item[0] in ("n", "k", "tau"))) for case in cases)
    n, k, centre = np.array(list(shapes)).T
    return Tails(
        law,
        tail.sides,
        n,
        k,
        centre,
        radius=np.array([case.radius for case in cases]),
        log_bound=np.array([log_of(_upper_side(part, case)) for case in cases]),
        shares=np.array([_share_above(case.params["tau"]) for case in cases]) if tail.about_quantile else None,
        estimator=getattr(claim.setting, "estimator", "paper"),
    )


@lru_cache(maxsize=256)
def _share_above(tau: Figure) -> float:
    return float(1 - exactly(tau))


def _upper_side(part: Part, case: Case) -> Figure:
    if part.is_complement:
        return (case.details or {}).get("complement_bound")
    small, large = (case.value, case.bound)[:: 1 if part.relation[0] == "<" else -1]
    return 1 - float(small or 0) if _is_from_below(part) else large


def _of_budget(claim: Claim, arms: Any, case: Case, request: Request) -> Case:
    """Finding the budget needed takes thousands of runs, which is not forced on a user who asked for few."""
    if case.outcome != "holds" or (request.trials or 0) < (1 if len(arms.arms) <= 50 else 1000):
        return case
    params = {name: exactly(value) for name, value in case.params.items()}
    model: Any = domain_of(claim.setting).model(arms, params, request)
    needed = needed_budget(model.environment, log_of(case.bound), request.seed)
    return replace(case, sample_factor=float(f"{model.budget / needed:.2g}")) if needed else case


def _short(factor: float) -> float:
    return float(f"{factor:.3g}")
