"""Budgets that are proved: Theorem 4's, and the least that our arguments give for what is known of the arms."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from bounds.balls import accuracy, exact
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Arm, Environment
from bounds.bandit.schedule import Q_SAR, log_bar
from bounds.bias.upper_bound import b_upper
from bounds.laws import Law
from bounds.planning.budgets import certified_budget, crossing_budgets, lowest_nearby
from bounds.planning.first_error import ARGUMENTS, FirstError, FirstErrorOnward
from bounds.planning.larger_budgets import safe_from
from bounds.planning.obstacles import obstacle
from bounds.planning.profiles import Banded, Exact, Profile, WorstCase
from bounds.planning.union import Union
from verify.checking.models.bandits import why_no_complexity
from verify.claims import ASSUMPTION_1
from verify.claims.assumptions import proved_for, unmet_by
from verify.experiments.task import Given
from verify.results.experiments import Argument, Basis
from verify.results.figures import ceiling_figure

_Bound = Callable[..., Any]
_JAGGED_BELOW, _FEW_ARMS = 10_000, 8
"""Small budgets are worth a search past the first crossing, and few arms make a longer one cheap."""


@dataclass(frozen=True)
class Question:
    """The budget for an error of `delta`, by one `standard`: paper, sharp, exact or population.

    With `and_larger`, it also asks from which budget all larger ones are safe. That about doubles the work.
    """

    given: Given
    delta: Fraction
    estimator: str
    standard: str
    all_arguments: bool = False
    and_larger: bool = False

    @property
    def least(self) -> int:
        environment = self.given.environment
        return Q_SAR.least_budget(environment.K, environment.m, environment.tau, self.estimator)


class _Knowledge(NamedTuple):
    """What a standard knows of each arm. It is `sure` if all of that is certified."""

    profiles: Mapping[Arm, Profile]
    rests_on: str
    sure: bool


def no_budget(reason: str) -> Basis:
    return Basis(budget=None, safe_from=None, guarantee=False, rests_on=reason)


def guarantee(question: Question) -> tuple[Basis, list[Argument]]:
    """The least budget over the arguments, and the budget of each one that was carried through."""
    if question.standard == "paper":
        return _paper(question), []
    with accuracy(32):
        known = _knowledge(question)
        if isinstance(known, str):
            basis, budgets = no_budget(known), dict.fromkeys(_arguments(question), None)
        else:
            basis, budgets = _least(question, known)
    return basis, [Argument(argument=name, standard=question.standard, budget=size) for name, size in budgets.items()]


def _arguments(question: Question) -> list[str]:
    union = ["union"] * (question.standard != "population")
    return [*ARGUMENTS, *union] if question.all_arguments else [ARGUMENTS[0]]


def _least(question: Question, known: _Knowledge) -> tuple[Basis, dict[str, Any]]:
    environment, delta = question.given.environment, question.delta
    first_error = FirstError(environment, known.profiles, question.estimator)
    bounds: dict[str, _Bound] = {
        name: cache(partial(first_error.bound, target=float(delta), argument=name)) for name in ARGUMENTS
    }

    def rough(name: str, least: int, guess: int) -> int | None:
        chance = partial(bounds[name], certified=False)
        start = crossing_budgets(least, chance, float(delta), guess)[1]
        if start and start < _JAGGED_BELOW:
            patience = 12 if environment.K <= _FEW_ARMS else 4
            return lowest_nearby(least, start, lambda size: chance(size) <= float(delta), patience)
        return start

    def meets(name: str, size: int) -> bool:
        return bool(bounds[name](size) <= exact(delta))

    def certified(name: str, start: int | None) -> int | None:
        return start and certified_budget(start, partial(meets, name))

    best = ARGUMENTS[0]
    found = {best: certified(best, rough(best, question.least, first_error.guess(question.least, float(delta))))}
    if question.standard != "population":
        bounds["union"] = cache(Union(environment, known.profiles, question.estimator).bound)
        start = rough("union", question.least, found[best] or question.least)
        if question.all_arguments or (start or math.inf) < (found[best] or math.inf):
            found["union"] = certified("union", start)
    for name in ARGUMENTS[1:] if question.all_arguments else ():  # these bound larger events, so they cannot win
        found[name] = (least := found[best]) and certified(name, rough(name, least, 2 * least))
    best = min(found, key=lambda name: found[name] or math.inf)
    rows = {name: found[name] for name in (*ARGUMENTS, "union") if name in found}
    if (budget := found[best]) is None:
        return no_budget(obstacle(environment, known.profiles, question.estimator)), rows
    onward = FirstErrorOnward(environment, known.profiles, question.estimator)
    basis = Basis(
        budget=budget,
        safe_from=safe_from(onward, delta, budget, partial(meets, best)) if question.and_larger else None,
        guarantee=known.sure,
        evidence="certified" if known.sure else "numeric",
        error_at_most=ceiling_figure(bounds[best](budget)),
        rests_on=known.rests_on,
        argument=best,
    )
    return basis, rows


def _knowledge(question: Question) -> _Knowledge | str:
    """Or the reason why the standard does not apply."""
    environment, ranking = question.given.environment, question.given.ranking
    laws = [arm for arm in environment.kinds if isinstance(arm, Law)]
    recorded, sure = len(laws) < len(environment.kinds), all(law.certifiable for law in laws)
    if question.standard == "population" and ranking:
        bands = f"the laws lying in the file's {float(100 * question.given.confidence):.12g}% confidence bands"
        return _Knowledge({band.sample: Banded(band) for band in ranking.bands}, bands, True)
    if question.standard == "exact":
        file = "the file's empirical distribution, not the law behind it"
        rests_on = file if recorded else "the arms being exactly these laws"
        return _Knowledge({arm: Exact(arm) for arm in environment.kinds}, rests_on, sure)
    if recorded:
        return "recorded rewards have no density, so no L"
    if reasons := [f"{reason} ({law.name})" for law in laws if (reason := unmet_by(law, [ASSUMPTION_1]))]:
        return reasons[0]
    sure = sure and all(proved_for(law, [ASSUMPTION_1]) for law in laws)
    worst: dict[Arm, Profile] = {law: WorstCase(law, environment.tau) for law in laws}
    return _Knowledge(worst, "Assumption 1, and each arm's L and gap", sure)


def _paper(question: Question) -> Basis:
    environment, delta, estimator = question.given.environment, question.delta, question.estimator
    if reason := why_no_complexity(environment) or (
        "Theorem 4 is about the paper's estimator" * (estimator != "paper")
    ):
        return no_budget(reason)
    budget, sure = theorem_budget(environment, "theorem4", delta)
    rests_on = "Theorem 4: Assumptions 1 and 2, and each arm's L, b and gap" + "; b is a lower estimate" * (not sure)
    return Basis(
        budget=budget,
        safe_from=budget,  # the theorem's bound falls as the budget grows
        guarantee=sure,
        evidence="certified" if sure else "numeric",
        rests_on=rests_on,
    )


def theorem_budget(environment: Environment, theorem: str, delta: Fraction) -> tuple[int, bool]:
    """The budget that `theorem4` or `theorem8` asks for, and whether it rests on a proved bound for every arm's b."""
    uppers = {law: b_upper(law, environment.tau) for law in environment.kinds if isinstance(law, Law)}
    known = {law: exact(most) for law, most in uppers.items() if most}
    sure = len(known) == len(uppers)
    with accuracy():
        budget = Complexity(environment, known.__getitem__ if sure else None).least_budget(theorem, exact(delta))
    if theorem == "theorem4":  # it has a condition on the budget, and Theorem 8 has none
        K = environment.K
        budget = max(budget, math.ceil(4 * K * log_bar(K) / (1 - environment.tau)) + K)
    return budget, sure
