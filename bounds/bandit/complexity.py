"""The complexities of Theorems 4 and 8, and the bounds on Q-SAR's error that they give."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.bandit import schedule
from bounds.bandit.environment import Environment, sorted_balls
from bounds.bias.estimate import largest_bias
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
        self._first = {arm: index for index, arm in reversed(list(enumerate(environment.arms)))}
        self.gaps = sorted_balls(environment.gaps())
        self._found: dict[sp.Symbol, Maximum] = {}

    def maximum(self, symbol: sp.Symbol) -> Maximum:
        if symbol not in self._found:
            terms = sorted(self._contenders(symbol), key=lambda term: (term.arm, term.j))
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

    def _contenders(self, symbol: sp.Symbol) -> list[Maximum]:
        """The terms that may be the largest. Others are ruled out a box at a time, by balls that hold the whole box."""
        term, level = expanded(TERMS[symbol]), exact(self.environment.tau)
        laws = [(law.hazard_floor(), self._b[law], self._first[law]) for law in self.laws]
        # Among equal gaps only the last can attain a maximum.
        places = [(fmpq(p), gap, p) for p, gap in enumerate(self.gaps, 1) if not _same(gap, self.gaps[p : p + 1])]
        axes = _Range.of(sorted(laws, key=lambda law: float(arb(law[0])))), _Range.of(places)
        turns, found, best = count(), list[Maximum](), arb.neg_inf()

        def box(law: _Range, place: _Range) -> tuple[float, int, arb, _Range, _Range]:
            known = {"tau": level, "L": law.first, "b": law.second, "j": place.first, "Delta": place.second}
            value = arb(evaluate(term, known.__getitem__))
            return -float(value.upper()) if value.is_finite() else -math.inf, -next(turns), value, law, place

        boxes = [box(*axes)]
        while boxes:
            *_, value, law, place = heappop(boxes)
            if value < best:
                continue
            if law.halves and (not place.halves or law.spread > place.spread):
                parts = [(half, place) for half in law.halves]
            else:
                parts = [(law, half) for half in place.halves]
            for part in parts:
                heappush(boxes, box(*part))
            if not parts:
                found.append(Maximum(value, law.number, place.number, arb(place.second)))
                best = best.max(value.lower()) if value.is_finite() else best
        return found


class _Range(NamedTuple):
    """Neighbouring laws (L and b) or places (j and Delta), as balls that hold them all. One alone has no halves."""

    first: Real
    second: Real
    number: int
    spread: float = 0
    halves: tuple["_Range", ...] = ()

    @staticmethod
    def of(items: Sequence[tuple[Real, Real, int]]) -> "_Range":
        if len(items) == 1:
            return _Range(*items[0])
        low, high = _Range.of(items[: len(items) // 2]), _Range.of(items[len(items) // 2 :])
        first, second = arb(low.first).union(arb(high.first)), arb(low.second).union(arb(high.second))
        spread = max(float(ball.rad() / ball.abs_upper()) for ball in (first, second))
        return _Range(first, second, low.number, spread, (low, high))


def _same(gap: arb, following: list[arb]) -> bool:
    return bool(following) and gap.mid() == following[0].mid() and gap.rad() == following[0].rad()
