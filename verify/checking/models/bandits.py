"""The model of a claim about the error of Q-SAR, the paper's algorithm, on one set of arms at one budget.

A *model* gives each symbol its value at one point. Q-SAR spends a budget of pulls to find the m arms with the highest
τ-quantiles. The bounds on its error, Theorems 4 and 8, are written in constants of the problem, such as its complexity
H. Those are made from each arm's gap (how far its quantile is from changing sides), least hazard rate L and bias
constant b (see `base`), and `bounds.bandit.complexity` computes them. The probability of error itself is the quantity
`verify.claims.quantities.Error`.
"""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.laws import Law
from bounds.symbols import H_tilde
from verify.checking.models.base import Model, Unmet
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Assumption
from verify.claims.assumptions import first_unmet_assumption


def why_no_complexity(environment: Environment) -> str | None:
    """Return why the complexity H is not defined for this environment, or None if it is."""
    if environment.minimize:
        return "the theorems are about the highest quantiles"
    for arm in environment.kinds:
        if not isinstance(arm, Law):
            return "recorded rewards have no density, so no L or b"
        if reason := first_unmet_assumption(arm, (ASSUMPTION_1, ASSUMPTION_2)) or why_no_b(arm, environment.tau):
            return f"{reason} ({arm.name})"
    return None


@dataclass(frozen=True, kw_only=True)
class BanditModel(Model):
    """Q-SAR on an environment (the arms, m and τ), with the budget that `params` gives."""

    environment: Environment

    precision_count = 1  # the error lies between a lower bound and a union bound, which more bits do not bring closer

    @property
    def budget(self) -> int:
        return int(self.params["budget"])

    @property
    def laws(self) -> Sequence[Law]:
        return [arm for arm in self.environment.kinds if isinstance(arm, Law)]

    @cached_property
    def _complexity(self) -> Complexity:
        # Each law's b, the supremum over n of n·|bias|, is known only within an interval. Where a claim needs it,
        # `self.b` holds the value at which the claim is being tried. With None, `Complexity` finds each b itself.
        b_of_law = self.b.__getitem__ if self.depends_on_b else None
        return Complexity(self.environment, b_of_law)

    def lookup(self, name: str) -> Real:
        return super().lookup(name) if name in self.params else self._complexity.lookup(name)

    def b_met(self, law: Law) -> arb:
        """Return the largest n·|bias| met in a scan over n, which is the lower end of the interval for b."""
        largest, _ = largest_bias(law, self.environment.tau)
        return largest

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        reason = why_no_complexity(self.environment)
        return Unmet("no-complexity", reason) if reason else None

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        """Return the constants that the bound uses, and as `bites_at` the least budget at which it is below 1."""
        # Only Theorem 8's bound has `H_tilde`. `TERMS` has the symbols of the constants that `Complexity` computes.
        theorem = "theorem8" if H_tilde in symbols else "theorem4"
        least_useful_budget = self._complexity.least_budget(theorem, fmpq(1))
        names = sorted(symbol.name for symbol in TERMS if symbol in symbols)
        return {name: self.lookup(name) for name in names} | {"bites_at": fmpq(least_useful_budget)}
