"""Quantities of Y_(k), the order statistic of n standard exponentials."""

import math

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.order.certified import exponential_tails
from bounds.symbols import k, n
from verify.claims.base import Quantity, Sample
from verify.claims.terms import harmonic


class WorstLogMgf(Quantity):
    """The centred log-MGF of Y_(k)."""

    template = r"\sum_{i=k}^{n} \left[-\log\left(1 - \frac{u}{i}\right) - \frac{u}{i}\right]_{u = #0}"

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return exponential_tails.log_mgf(model.n, model.k, arb(tilt))


class WorstAbove(Quantity):
    template = r"\mathbb{P}\left(Y_{(k)} \ge #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that Y_(k) is compared with."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, y: Real) -> arb:
        return exponential_tails.above(model.n, model.k, arb(y))


class WorstBelow(Quantity):
    template = r"\mathbb{P}\left(Y_{(k)} \le #0\right)"

    @property
    def threshold(self) -> sp.Expr:
        """The point that Y_(k) is compared with."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, y: Real) -> arb:
        return exponential_tails.below(model.n, model.k, arb(y))


class WorstVariance(Quantity):
    template = r"\sum_{i=k}^{n} i^{-2}"
    is_positive = True

    def definition(self) -> sp.Expr:
        return harmonic(n, 2) - harmonic(k - 1, 2)

    @classmethod
    def value(cls, model: Sample) -> arb:
        return exponential_tails.variance(model.n, model.k)


class JointLaplace(Quantity):
    template = r"\mathbb{E}\, e^{-#0 Y_{(k+1)} - #1 Y_{(k)}}"

    @property
    def first(self) -> sp.Expr:
        """The weight of Y_(k+1) in the exponent."""
        return self.args[0]

    @property
    def second(self) -> sp.Expr:
        """The weight of Y_(k) in the exponent."""
        return self.args[1]

    @classmethod
    def value(cls, model: Sample, first: Real, second: Real) -> Real:
        """From the joint density of two neighbouring order statistics, integrated term by term."""
        n, k = model.n, model.k
        terms = ((-1) ** i * math.comb(n - k - 1, i) / (k + 1 + i + first + second) for i in range(n - k))
        return k * (n - k) * math.comb(n, k) * sum(terms) / (k + second)


class RenyiLaplace(Quantity):
    template = r"\frac{k}{k + #1} \prod_{i=k+1}^{n} \frac{i}{i + #0 + #1}"

    @property
    def first(self) -> sp.Expr:
        """The weight of Y_(k+1) in the exponent."""
        return self.args[0]

    @property
    def second(self) -> sp.Expr:
        """The weight of Y_(k) in the exponent."""
        return self.args[1]

    @classmethod
    def value(cls, model: Sample, first: Real, second: Real) -> Real:
        factors = (i / (i + first + second) for i in range(model.k + 1, model.n + 1))
        return math.prod(factors, start=model.k / (model.k + second))
