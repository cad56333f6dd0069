"""The chance that an order statistic lies far out."""

import math
from typing import Any, ClassVar

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction
from bounds.symbols import L, k, tau
from verify.claims.base import Probability, Quantity, Sample
from verify.claims.quantities.law import level_hazard
from verify.claims.quantities.worst_case import WorstAbove, WorstBelow
from verify.claims.terms import E, P, Q, Q_hat, X

_survival = sp.Function("survival")
_MOST_TERMS = 100


class Tail(Probability):
    """The chance of a deviation of at least the argument, on the given sides. Simulation witnesses each of these."""

    sides: ClassVar[tuple[int, ...]]
    deviation: ClassVar[sp.Expr]
    about_quantile: ClassVar[bool] = False
    is_shortcut = True
    effort = 0.3

    @property
    def radius(self) -> sp.Expr:
        """How large a deviation counts."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return P(sp.Ge(self.deviation, self.args[0], evaluate=False))

    @classmethod
    def centre(cls, model: Sample) -> arb:
        """What the order statistic deviates from."""
        return model.quantile if cls.about_quantile else model.statistic.mean()

    @classmethod
    def value(cls, model: Sample, radius: Real) -> arb:
        if not arb(radius).is_finite():
            return arb.nan()
        centre, statistic = cls.centre(model), model.statistic
        chances = [statistic.above(centre + radius) if s > 0 else statistic.below(centre - radius) for s in cls.sides]
        return chances[0] if len(chances) == 1 else (chances[0] + chances[1]).min(arb(1))

    def closed_form(self, model: Any) -> sp.Expr | None:
        if not self.about_quantile or len(self.sides) > 1:
            return None
        offset = self.sides[0] * self.args[0]
        if not level_hazard(model.law, [arb(0), model.quantile, model.quantile + model.value(offset)]):
            return None
        return (WorstAbove if self.sides[0] > 0 else WorstBelow)(-sp.log(1 - tau) + L * offset)


class OrderRight(Tail):
    template = r"\mathbb{P}\left(X_{(k)} - \mathbb{E}X_{(k)} \ge #0\right)"
    sides, deviation = (1,), X(k) - E(X(k))


class OrderLeft(Tail):
    template = r"\mathbb{P}\left(\mathbb{E}X_{(k)} - X_{(k)} \ge #0\right)"
    sides, deviation = (-1,), E(X(k)) - X(k)


class QuantileRight(Tail):
    template = r"\mathbb{P}\left(\hat{Q}^\tau_n - Q^\tau \ge #0\right)"
    sides, about_quantile, deviation = (1,), True, Q_hat - Q


class QuantileLeft(Tail):
    template = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge #0\right)"
    sides, about_quantile, deviation = (-1,), True, Q - Q_hat


class QuantileBoth(Tail):
    template = r"\mathbb{P}\left(\left|\hat{Q}^\tau_n - Q^\tau\right| \ge #0\right)"
    sides, about_quantile, deviation = (-1, 1), True, abs(Q_hat - Q)


class Above(Probability):
    template = r"\mathbb{P}\left(X_{(k)} > #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that X_(k) is to exceed."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return P(X(k) > self.args[0])

    @classmethod
    def value(cls, model: Sample, x: Real) -> arb:
        return model.statistic.above(arb(x))

    def closed_form(self, model: Sample) -> sp.Expr | None:
        n, s = model.n, _survival(*self.args)
        terms = (math.comb(n, j) * s**j * (1 - s) ** (n - j) for j in range(model.k, n + 1))
        return sp.Add(*terms) if n <= _MOST_TERMS else None


class RenyiAbove(Quantity):
    template = r"\mathbb{P}\left(R\left(\sum_{i=k}^{n} E_i / i\right) > #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that is to be exceeded."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, x: Real) -> arb:
        """The tail of a sum of independent exponentials with rates k to n, by partial fractions."""
        y = model.statistic.cumulative_hazard(arb(x))
        return sum(weight * (-rate * y).exp() for rate, weight in _weights(model).items())

    def closed_form(self, model: Sample) -> sp.Expr | None:
        if model.n > _MOST_TERMS:
            return None
        return sp.Add(*(sp.Rational(fraction(w)) * _survival(*self.args) ** i for i, w in _weights(model).items()))


def _weights(model: Sample) -> dict[int, fmpq]:
    rates = range(model.k, model.n + 1)
    return {i: math.prod((fmpq(j, j - i) for j in rates if j != i), start=fmpq(1)) for i in rates}
