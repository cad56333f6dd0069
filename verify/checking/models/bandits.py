"""Q-SAR on one environment, at one budget."""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.laws import Law
from bounds.symbols import H_tilde
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.order.tails import Estimate
from simulations.rare import RareError, rare_error
from verify.checking.models.base import Model, Unmet
from verify.checking.request import Request
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Assumption
from verify.claims.assumptions import unmet_by
from verify.claims.quantities import Error

_UNSEEN = 1e-9
_WORTH, _FEWEST_RUNS = 10, 100
"""A rare-event run costs about as much as so many plain ones, so that many times fewer are made."""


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


@dataclass(frozen=True, kw_only=True)
class BanditModel(Model):
    environment: Environment

    rungs = 1

    @property
    def budget(self) -> int:
        return int(self.params["budget"])

    @property
    def laws(self) -> Sequence[Law]:
        return [arm for arm in self.environment.kinds if isinstance(arm, Law)]

    @cached_property
    def _complexity(self) -> Complexity:
        return Complexity(self.environment, self.b.__getitem__ if self.b else None)

    def lookup(self, name: str) -> Real:
        return super().lookup(name) if name in self.params else self._complexity.lookup(name)

    def b_met(self, law: Law) -> arb:
        return largest_bias(law, self.environment.tau)[0]

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        reason = why_no_complexity(self.environment)
        return Unmet("no-complexity", reason) if reason else None

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        bite = self._complexity.least_budget("theorem8" if H_tilde in symbols else "theorem4", fmpq(1))
        names = sorted(symbol.name for symbol in TERMS if symbol in symbols)
        return {name: self.lookup(name) for name in names} | {"bites_at": fmpq(bite)}

    @classmethod
    def simulate(
        cls, models: Sequence["BanditModel"], left: sp.Expr, request: Request, alpha: float
    ) -> list[Estimate | None]:
        return [_estimate(model, request.trials or 0, request.seed, alpha) for model in models]


def _estimate(model: BanditModel, runs: int, seed: int, alpha: float) -> Estimate:
    """Plain runs, or if they see no error, a rare-event estimate. They are spared where they could not see one."""
    environment, budget = model.environment, model.budget
    errors = 0 if Error.value(model) * runs < _UNSEEN else _errors(environment, budget, runs, seed)
    if errors:
        return Estimate("q-sar", runs, errors, errors / runs, *clopper_pearson(errors, runs, alpha))
    found = _rare(environment, budget, max(runs // _WORTH, _FEWEST_RUNS), seed)
    found = _rare(environment, budget, _WORTH * found.runs, seed) if found.collapsed else found
    scale = found.log_error if found.errors and not found.collapsed else 0.0
    error, low, high = (math.exp(log - scale) for log in (found.log_error, *found.log_interval(alpha)))
    return Estimate("importance", found.runs, found.errors, error, low, high, scale, found.collapsed)


@lru_cache(maxsize=64)
def _errors(environment: Environment, budget: int, runs: int, seed: int) -> int:
    return simulate_policy(environment, Q_SAR, budget, runs=runs, seed=seed).errors


@lru_cache(maxsize=64)
def _rare(environment: Environment, budget: int, runs: int, seed: int) -> RareError:
    return rare_error(environment, Q_SAR, budget, runs=runs, seed=seed, pilot=False, refit=runs > _FEWEST_RUNS)
