"""Claims about Q-SAR's error, over environments of laws."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, accuracy
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Arm, Environment, arm_specs, read_arms
from bounds.bandit.error import error_floor, union_bound
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.bias import largest_bias, why_no_b
from bounds.bias_upper import b_upper, is_lower_estimate
from bounds.errors import InputError
from bounds.laws import Law, catalogue
from bounds.laws.numeric import SciPyLaw
from bounds.numbers import rounded
from simulations.bandit import MAX_RUNS, simulate_policy
from simulations.intervals import clopper_pearson
from simulations.order import Estimate
from verify.request import Params, Request
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2, Assumption, Model, Setting
from verify.settings.sample_model import b_between, proved_for, unmet_by

A, B, C = "absgauss(0,2)", "absgauss(3.5,2)", "exponential(1/4)"
_SIZES = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50)
_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(19, 20))
_MULTIPLES_OF_BITE = (Fraction(1, 300), Fraction(1, 15), Fraction(11, 10), Fraction(2), Fraction(6))


def paper_environment(name: str, m: int) -> Environment:
    """The paper's `env1` (medians, B is best) or `env2` (0.8-quantiles, C is best)."""
    if name == "env1":
        return Environment.read([f"15*{A}", f"{m}*{B}", f"5*{C}"], m, "0.5")
    return Environment.read([f"15*{A}", f"5*{B}", f"{m}*{C}"], m, "0.8")


def why_no_complexity(environment: Environment) -> str | None:
    """Why H is not defined for this environment, if it is not."""
    if environment.minimize:
        return "the theorems are about the highest quantiles"
    for arm in environment.kinds:
        if not isinstance(arm, Law):
            return "recorded rewards have no density, so no L or b"
        if reason := unmet_by(arm, (ASSUMPTION_1, ASSUMPTION_2)) or why_no_b(arm, environment.tau):
            return f"{reason} ({arm.name})"
    return None


@dataclass(frozen=True)
class Arms:
    """Arms, with the m and tau that a default sweep uses for them."""

    arms: tuple[Arm, ...]
    m: int = 1
    tau: Fraction = Fraction(1, 2)

    @property
    def name(self) -> str:
        return " ".join(arm_specs(self.arms))


@dataclass(frozen=True)
class Bandits(Setting):
    """Default budgets run from the least that works to several times where `theorem` stops being vacuous."""

    theorem: str
    shape = ("m", "tau", "budget")
    axis = "budget"
    subject_option = "arms"
    default_trials = 1000

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Arms]:
        if request.forced_floor or (request.trials or 0) > MAX_RUNS:
            raise InputError(f"{self.theorem} takes no --assume-L, and at most {MAX_RUNS:,} trials")
        if request.subjects:
            return [Arms(read_arms(request.subjects))]
        if "m" in request.values:
            raise InputError("m belongs to a set of arms: give --arms too")
        suited = [arms for arms in _default_arms() if not request.values or any(self.shapes(arms, request))]
        if not suited:
            raise InputError(
                "that budget and tau suit none of the default environments: raise the budget or give --arms"
            )
        return suited

    def shapes(self, subject: Arms, request: Request) -> Iterable[Params]:
        values = request.values
        for m, tau in product(values.get("m", [Fraction(subject.m)]), values.get("tau", [subject.tau])):
            try:
                environment = Environment.read(subject.arms, m, tau)
                for budget in values.get("budget") or map(Fraction, self.budgets(environment)):
                    Q_SAR.check_budget(environment.K, environment.m, tau, "paper", int(budget))
                    yield {"m": m, "tau": tau, "budget": budget}
            except InputError:
                if request.subjects:  # a default environment that does not suit the request is left out
                    raise

    def model(self, subject: Arms, params: Params, request: Request, certified: bool = True) -> Model:
        return BanditModel(subject, params, request, certified)

    def flags(self, subject: Arms) -> list[str] | None:
        if any(isinstance(arm, SciPyLaw) for arm in subject.arms):
            return None
        return [word for spec in arm_specs(subject.arms) for word in ("--arms", spec)]

    def budgets(self, environment: Environment) -> list[int]:
        least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
        budgets = {least, 500, 4000, 20_000}
        if not why_no_complexity(environment):
            with accuracy():
                bite = _complexity(environment, False, ctx.prec).least_budget(self.theorem, fmpq(1))
            budgets |= {int(rounded(bite * multiple, 3)) for multiple in _MULTIPLES_OF_BITE}
        return sorted(budget for budget in budgets if least <= budget <= MAX_BUDGET)


class BanditModel(Model):
    """The error is enclosed between a first-phase lower bound and the union bound, so more bits do not help."""

    rungs = 1

    def __init__(self, subject: Arms, params: Params, request: Request, certified: bool) -> None:
        laws = [arm for arm in dict.fromkeys(subject.arms) if isinstance(arm, Law)]
        super().__init__(subject, params, request, all(law.certifiable for law in laws))
        self.laws, self.budget = laws, int(params["budget"])
        self.environment = Environment(subject.arms, int(params["m"]), params["tau"])
        self._wide = False

    def lookup(self, name: str) -> Any:
        if name in self.params or name == "Error":
            return super().lookup(name)
        return _complexity(self.environment, self._wide, ctx.prec).lookup(name)

    def unmet(self, assumes: Sequence[Assumption], symbols: frozenset[sp.Symbol]) -> str | None:
        return why_no_complexity(self.environment)

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        return super().evidence(assumes) if all(proved_for(law, assumes) for law in self.laws) else "numeric"

    def with_b(self, low: Fraction, high: Fraction) -> Model | None:
        other = copy(self)
        other._wide = True
        return other if all(b_upper(law, self.environment.tau) or not law.certifiable for law in self.laws) else None

    @property
    def b_is_lower_estimate(self) -> bool:
        return any(is_lower_estimate(law, self.environment.tau) for law in self.laws)

    def details(self, symbols: frozenset[sp.Symbol]) -> dict[str, Real]:
        names = sorted({"H", "H_tilde", "C"} & set(map(str, symbols)))
        complexity = _complexity(self.environment, False, ctx.prec)
        bite = complexity.least_budget("theorem8" if "H_tilde" in names else "theorem4", fmpq(1))
        return {name: complexity.lookup(name) for name in names} | {"bites_at": fmpq(bite)}

    def error(self) -> arb:
        return _error(self.environment, self.budget)

    def simulate(self, left: sp.Expr, key: str, alpha: float) -> Estimate | None:
        runs = self.request.trials or 0
        errors = simulate_policy(self.environment, Q_SAR, self.budget, runs=runs, seed=self.request.seed).errors
        return Estimate("q-sar", runs, errors, errors / runs, *clopper_pearson(errors, runs, alpha))


@lru_cache(maxsize=64)
def _error(environment: Environment, budget: int) -> arb:
    with accuracy(32):
        return error_floor(environment, budget).union(union_bound(environment, budget).min(arb(1)))


@lru_cache(maxsize=256)
def _complexity(environment: Environment, wide: bool, _precision: int) -> Complexity:
    """With each b at the largest value met or, if `wide`, as a ball that reaches `b_upper`."""

    def b_of(law: Law) -> arb:
        attained = largest_bias(law, environment.tau)[0]
        ball = b_between(law, environment.tau, attained, Fraction(0), Fraction(1)) if wide else attained
        return arb.nan() if ball is None else ball

    return Complexity(environment, b_of)


@lru_cache(maxsize=1)
def _default_arms() -> list[Arms]:
    """The paper's four environments, then strided picks from the catalogue whose bounds bite within the limit."""
    papers = [paper_environment(name, m) for name in ("env1", "env2") for m in (5, 1)]
    found = [Arms(paper.arms, paper.m, paper.tau) for paper in papers]
    laws = [law for law in catalogue() if not law.knots.size and law.hazard(0) * law.quantile(0.5) > 0.15]
    laws = [law for law in laws if 0.1 < law.quantile(0.5) < 10]
    for number, (K, tau) in enumerate(product(_SIZES, _LEVELS)):
        if (number + number // 4) % 2 and K > 4:
            continue
        picks = {laws[(5 * number + 7 * step) % len(laws)] for step in range(min(K, 4))}
        ranked = sorted(picks, key=lambda law: (-law.quantile(float(tau)), law.name))
        arms = tuple(ranked[index * len(ranked) // K] for index in range(K))
        boundaries = [m for m in range(1, K) if arms[m - 1].quantile(float(tau)) > 1.05 * arms[m].quantile(float(tau))]
        if boundaries:
            found.append(replace(Arms(arms), m=boundaries[number % len(boundaries)], tau=tau))
    return found
