"""The complexities of Theorems 4 and 8, and the bounds on Q-SAR's error that they give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.bandit import schedule
from bounds.bandit.environment import Environment, sorted_balls
from bounds.bias import largest_bias
from bounds.constants import expanded
from bounds.formulas.program import evaluate
from bounds.laws import Law
from bounds.symbols import C, Delta, H, H_tilde, K, L, alpha, alpha_tilde, beta, beta_tilde, budget, j, log_bar, tau

TERMS: dict[sp.Symbol, sp.Expr] = {
    H: 8 * j / (1 - tau) * (4 * alpha / (L**2 * Delta**2) + beta / (L**2 * Delta)),
    H_tilde: 8 * j / (1 - tau) * (4 * alpha_tilde / (L**2 * Delta**2) + beta_tilde / (L**2 * Delta)),
    C: L**2 * Delta**2 / (8 * (4 * alpha_tilde + beta_tilde * Delta)),
}
"""Each is the maximum of its term over arms (which fix L and b) and over j (Delta is the j-th smallest gap)."""

BOUNDS = {
    "theorem4": 2 * K**2 * sp.exp(-(budget - K) / (log_bar * H)),
    "theorem8": 2 * K**2 * sp.exp(-(budget - K) / (log_bar * H_tilde) + C),
}


@dataclass(frozen=True)
class Maximum:
    """A complexity, with the index of the arm and the place j of the gap that attain it."""

    value: arb
    arm: int
    j: int
    gap: arb


class Complexity:
    """The symbols of `BOUNDS` for one environment of laws, at the precision in force when it is made."""

    def __init__(self, environment: Environment, b_of: Callable[[Law], Real] | None = None) -> None:
        self.environment = environment
        self.laws = [arm for arm in environment.kinds if isinstance(arm, Law)]
        self._b: Mapping[Law, Real] = {
            law: b_of(law) if b_of else largest_bias(law, environment.tau)[0] for law in self.laws
        }
        self.gaps = sorted_balls(environment.gaps())
        self._found: dict[sp.Symbol, Maximum] = {}

    def maximum(self, symbol: sp.Symbol) -> Maximum:
        if symbol not in self._found:
            # Among equal gaps only the last can attain a maximum.
            places = [p for p, gap in enumerate(self.gaps, 1) if p == len(self.gaps) or not _same(gap, self.gaps[p])]
            terms = [term for law in self.laws for term in self._terms(symbol, law, places)]
            top = max(terms, key=lambda term: term.value.mid())
            self._found[symbol] = Maximum(reduce(arb.max, (term.value for term in terms)), top.arm, top.j, top.gap)
        return self._found[symbol]

    def lookup(self, name: str) -> Real:
        size = self.environment.K
        if name in (K.name, log_bar.name):
            return exact(size if name == K.name else schedule.log_bar(size))
        return self.maximum(next(symbol for symbol in TERMS if symbol.name == name)).value

    def bound(self, theorem: str, at: int) -> arb:
        """The theorem's bound on the error at this budget."""
        return evaluate(BOUNDS[theorem], lambda name: fmpq(at) if name == budget.name else self.lookup(name))

    def least_budget(self, theorem: str, target: Real) -> int:
        """The least budget at which the bound is below `target`. Its logarithm is linear in the budget."""
        log_bound = sp.expand_log(sp.log(BOUNDS[theorem]), force=True)
        start, slope = (evaluate(part, self.lookup) for part in (log_bound.subs(budget, 0), log_bound.diff(budget)))
        return int(((arb(target).log() - start) / slope).upper().mid().fmpq().floor()) + 1

    def _terms(self, symbol: sp.Symbol, law: Law, places: list[int]) -> list[Maximum]:
        known = {"tau": exact(self.environment.tau), "L": law.hazard_floor(), "b": self._b[law]}
        index, term = self.environment.arms.index(law), expanded(TERMS[symbol])
        values = (evaluate(term, {**known, "j": fmpq(p), "Delta": self.gaps[p - 1]}.__getitem__) for p in places)
        return [Maximum(arb(value), index, p, self.gaps[p - 1]) for p, value in zip(places, values, strict=True)]


def _same(first: arb, second: arb) -> bool:
    return first.mid() == second.mid() and first.rad() == second.rad()
