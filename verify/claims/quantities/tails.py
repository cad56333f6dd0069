"""Tail probabilities of X_(k), the k-th largest of n draws. They are the left sides of the concentration inequalities.

Q is the law's tau-quantile, and Q_hat is its estimate, which is X_(k) at the estimator's rank. H is the cumulative
hazard, so one draw exceeds x with probability exp(-H(x)). R is the inverse of H, and L is the infimum of the hazard.

X_(k) exceeds x just when at least k of the n draws do, so every tail is a binomial tail. The `statistic` of the model
(the point being checked) computes it. `RenyiAbove` finds the same number by another route on purpose, so that Rényi's
representation, Theorem 6 of Zhang and Ong's paper, can be checked. A `closed_form` serves to show that two sides are
exactly equal.
"""

import math
from typing import ClassVar

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction
from bounds.symbols import L, k, tau
from verify.claims.base import Probability, Quantity
from verify.claims.model_protocols import Sample, SymbolicSample
from verify.claims.quantities.law import constant_hazard
from verify.claims.quantities.worst_case import WorstAbove, WorstBelow
from verify.claims.terms import E, P, Q, Q_hat, X

_RIGHT = 1
_LEFT = -1

_survival = sp.Function("survival")
"""In a closed form, survival(x) stands for exp(-H(x)). It is left undefined, so an identity in it holds for any law."""

_MAX_N_FOR_POLYNOMIAL = 100
"""The largest n at which a tail is written out as a polynomial. It limits SymPy's work: past it a tie is undecided."""


class Tail(Probability):
    """The probability that X_(k) deviates from a centre by at least a radius, which is the one argument.

    A subclass says which centre and which sides. By default a simulation checks the computed value.
    """

    sides: ClassVar[tuple[int, ...]]
    """The directions of deviation that count: 1 for above the centre, and -1 for below it."""
    about_quantile: ClassVar[bool] = False
    """Whether the centre is the quantile Q. If not, it is the mean of X_(k)."""
    deviation: ClassVar[sp.Expr]
    """The same deviation as a term of the language."""

    is_shortcut = True
    effort = 0.3

    @property
    def radius(self) -> sp.Expr:
        """The least deviation that counts."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return P(sp.Ge(self.deviation, self.radius, evaluate=False))

    @classmethod
    def centre(cls, model: Sample) -> arb:
        """Return the value that X_(k) deviates from."""
        return model.quantile if cls.about_quantile else model.statistic.mean()

    @classmethod
    def value(cls, model: Sample, radius: Real) -> arb:
        if not arb(radius).is_finite():
            return arb.nan()
        centre = cls.centre(model)
        statistic = model.statistic
        if cls.sides == (_RIGHT,):
            return statistic.above(centre + radius)
        if cls.sides == (_LEFT,):
            return statistic.below(centre - radius)
        # For a positive radius the two events are disjoint. Otherwise they cover everything, and the cap gives 1.
        both_tails = statistic.below(centre - radius) + statistic.above(centre + radius)
        return both_tails.min(arb(1))

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """Return a one-sided tail about Q as a tail of standard exponentials, if the hazard is constant far enough.

        H(X_(k)) is the k-th largest of n standard exponentials. If the hazard is constant from 0 to both Q and the
        threshold Q + offset, and never falls (the paper's Assumption 1), then it is L there, and
        H(Q + offset) = -log(1 - tau) + L·offset.
        """
        if not self.about_quantile or len(self.sides) > 1:
            return None
        (side,) = self.sides
        offset = side * self.radius
        if not constant_hazard(model.law, [arb(0), model.quantile, model.quantile + model.value(offset)]):
            return None
        exponential_tail = WorstAbove if side == _RIGHT else WorstBelow
        return exponential_tail(-sp.log(1 - tau) + L * offset)


class OrderRight(Tail):
    """P(X_(k) - E X_(k) >= radius)."""

    template = r"\mathbb{P}\left(X_{(k)} - \mathbb{E}X_{(k)} \ge #0\right)"
    sides = (_RIGHT,)
    deviation = X(k) - E(X(k))


class OrderLeft(Tail):
    """P(E X_(k) - X_(k) >= radius)."""

    template = r"\mathbb{P}\left(\mathbb{E}X_{(k)} - X_{(k)} \ge #0\right)"
    sides = (_LEFT,)
    deviation = E(X(k)) - X(k)


class QuantileRight(Tail):
    """P(Q_hat - Q >= radius)."""

    template = r"\mathbb{P}\left(\hat{Q}^\tau_n - Q^\tau \ge #0\right)"
    sides = (_RIGHT,)
    about_quantile = True
    deviation = Q_hat - Q


class QuantileLeft(Tail):
    """P(Q - Q_hat >= radius)."""

    template = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge #0\right)"
    sides = (_LEFT,)
    about_quantile = True
    deviation = Q - Q_hat


class QuantileBoth(Tail):
    """P(|Q_hat - Q| >= radius)."""

    template = r"\mathbb{P}\left(\left|\hat{Q}^\tau_n - Q^\tau\right| \ge #0\right)"
    sides = (_LEFT, _RIGHT)
    about_quantile = True
    deviation = abs(Q_hat - Q)


class Above(Probability):
    """P(X_(k) > threshold)."""

    template = r"\mathbb{P}\left(X_{(k)} > #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that X_(k) is to exceed."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return P(X(k) > self.threshold)

    @classmethod
    def value(cls, model: Sample, x: Real) -> arb:
        return model.statistic.above(arb(x))

    def closed_form(self, model: Sample) -> sp.Expr | None:
        """Return the binomial probability that at least k of the n draws exceed the threshold."""
        n = model.n
        if n > _MAX_N_FOR_POLYNOMIAL:
            return None
        p = _survival(self.threshold)
        return sp.Add(*(math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(model.k, n + 1)))


class RenyiAbove(Quantity):
    """P(R(E_k/k + ... + E_n/n) > threshold), for independent standard exponentials E_i.

    Rényi's representation says that this equals `Above`. The sum has the hypoexponential law with the rates k to n, so
    it exceeds y with the probability Σ w_i·exp(-i·y), and R of it exceeds x just when it exceeds H(x).
    """

    template = r"\mathbb{P}\left(R\left(\sum_{i=k}^{n} E_i / i\right) > #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that is to be exceeded."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, x: Real) -> arb:
        y = model.statistic.cumulative_hazard(arb(x))
        weights = _hypoexponential_weights(model.n, model.k)
        return sum(weight * (-rate * y).exp() for rate, weight in weights.items())

    def closed_form(self, model: Sample) -> sp.Expr | None:
        if model.n > _MAX_N_FOR_POLYNOMIAL:
            return None
        p = _survival(self.threshold)
        weights = _hypoexponential_weights(model.n, model.k)
        return sp.Add(*(sp.Rational(fraction(weight)) * p**rate for rate, weight in weights.items()))


def _hypoexponential_weights(n: int, k: int) -> dict[int, fmpq]:
    """Return w_i for each rate i from k to n. By partial fractions it is the product of j/(j - i) over the others."""
    rates = range(k, n + 1)
    weights = {}
    for i in rates:
        weights[i] = math.prod((fmpq(j, j - i) for j in rates if j != i), start=fmpq(1))
    return weights
