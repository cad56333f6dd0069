"""Quantities of Y_(k), the k-th largest of n standard exponentials.

Under Assumption 1 of Zhang and Ong's paper, a law's hazard rate never falls and is at least L > 0. Its order statistic
X_(k) is then an increasing function of Y_(k) with a slope of at most 1/L, so it is no more dispersed than Y_(k)/L. That
makes the exponential the worst case, and these quantities the right sides of the sharp bounds. They depend on n and k,
and not on the law of the model (the point being checked).

The formulas come from Rényi's representation: Y_(k) has the law of E_k/k + ... + E_n/n, for independent standard
exponentials E_i. `JointLaplace` alone does without it, because the representation, which is the paper's Theorem 6, is
checked against it.
"""

import math

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.order.certified import exponential_tails
from bounds.symbols import k, n
from verify.claims.base import Quantity, TiltedQuantity
from verify.claims.model_protocols import Sample
from verify.claims.terms import harmonic


class WorstLogMgf(TiltedQuantity):
    """log E[exp(tilt·(Y_(k) - E Y_(k)))]. It is finite for a tilt below k."""

    template = r"\sum_{i=k}^{n} \left[-\log\left(1 - \frac{u}{i}\right) - \frac{u}{i}\right]_{u = #0}"

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return exponential_tails.log_mgf(model.n, model.k, arb(tilt))


class _WorstTail(Quantity):
    """A tail of Y_(k), on one side of a threshold."""

    @property
    def threshold(self) -> sp.Expr:
        """The point that Y_(k) is compared with."""
        return self.args[0]


class WorstAbove(_WorstTail):
    """P(Y_(k) >= threshold)."""

    template = r"\mathbb{P}\left(Y_{(k)} \ge #0\right)"

    @classmethod
    def value(cls, model: Sample, y: Real) -> arb:
        return exponential_tails.above(model.n, model.k, arb(y))


class WorstBelow(_WorstTail):
    """P(Y_(k) <= threshold)."""

    template = r"\mathbb{P}\left(Y_{(k)} \le #0\right)"

    @classmethod
    def value(cls, model: Sample, y: Real) -> arb:
        return exponential_tails.below(model.n, model.k, arb(y))


class WorstVariance(Quantity):
    """The variance of Y_(k), which is 1/k² + ... + 1/n²."""

    template = r"\sum_{i=k}^{n} i^{-2}"
    is_positive = True

    def definition(self) -> sp.Expr:
        return harmonic(n, 2) - harmonic(k - 1, 2)

    @classmethod
    def value(cls, model: Sample) -> arb:
        return exponential_tails.variance(model.n, model.k)


class _LaplaceTransform(Quantity):
    """E[exp(-first·Y_(k+1) - second·Y_(k))], the joint Laplace transform of two neighbours.

    The two subclasses compute it independently. Rational arguments give exact rationals, so their equality is settled.
    """

    @property
    def first(self) -> sp.Expr:
        """The weight of Y_(k+1), the smaller draw."""
        return self.args[0]

    @property
    def second(self) -> sp.Expr:
        """The weight of Y_(k), the larger draw."""
        return self.args[1]


class JointLaplace(_LaplaceTransform):
    """The joint Laplace transform of Y_(k+1) and Y_(k), from their joint density."""

    template = r"\mathbb{E}\, e^{-#0 Y_{(k+1)} - #1 Y_{(k)}}"

    @classmethod
    def value(cls, model: Sample, first: Real, second: Real) -> Real:
        """Integrate against the density c·(1 - exp(-u))^(n-k-1)·exp(-u - k·v) of Y_(k+1) = u and Y_(k) = v > u.

        Here c = k·(n - k)·C(n, k). The integral over v gives exp(-(k + second)·u)/(k + second). The binomial theorem
        then turns the integrand in u into a sum of exponentials.
        """
        n, k = model.n, model.k
        normaliser = k * (n - k) * math.comb(n, k)
        integrals_in_u = ((-1) ** i * math.comb(n - k - 1, i) / (k + 1 + i + first + second) for i in range(n - k))
        return normaliser * sum(integrals_in_u) / (k + second)


class RenyiLaplace(_LaplaceTransform):
    """The joint Laplace transform of Y_(k+1) and Y_(k), as Rényi's representation gives it."""

    template = r"\frac{k}{k + #1} \prod_{i=k+1}^{n} \frac{i}{i + #0 + #1}"

    @classmethod
    def value(cls, model: Sample, first: Real, second: Real) -> Real:
        """Multiply the transforms E[exp(-a·E_i/i)] = i/(i + a). E_k is in Y_(k) alone, and each later E_i in both."""
        of_E_k = model.k / (model.k + second)
        of_later_terms = (i / (i + first + second) for i in range(model.k + 1, model.n + 1))
        return math.prod(of_later_terms, start=of_E_k)
