"""Q-SAR on one environment, at one budget."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from bounds.bias import largest_bias, why_no_b
from bounds.laws import Law
from bounds.symbols import H_tilde
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.order import Estimate
from verify.checking.models.base import Model, Unmet
from verify.checking.request import Request
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Assumption
from verify.claims.assumptions import unmet_by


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
        runs = request.trials or 0
        counts = [_errors(model.environment, model.budget, runs, request.seed) for model in models]
        return [Estimate("q-sar", runs, count, count / runs, *clopper_pearson(count, runs, alpha)) for count in counts]


@lru_cache(maxsize=64)
def _errors(environment: Environment, budget: int, runs: int, seed: int) -> int:
    return simulate_policy(environment, Q_SAR, budget, runs=runs, seed=seed).errors
