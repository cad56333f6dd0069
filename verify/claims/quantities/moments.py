"""Means, variances and MGFs of order statistics and of their spacings."""

import math
from typing import Any

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction
from bounds.order.spacings import MAX_N, spacing_mean, terms_of
from bounds.symbols import L, k
from verify.claims.base import Quantity, Sample
from verify.claims.quantities.worst_case import WorstLogMgf
from verify.claims.terms import E, Q, Q_hat, S, Var, X

_mgf = sp.Function("mgf")


class LogMgfRight(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (X_{(k)} - \mathbb{E}X_{(k)})}"
    effort = 0.7
    is_shortcut = True

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return sp.log(E(sp.exp(self.args[0] * (X(k) - E(X(k))))))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.log_mgf(arb(tilt))

    def closed_form(self, model: Any) -> sp.Expr | None:
        return WorstLogMgf(self.args[0] / L) if model.law.is_exponential else None


class LogMgfLeft(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (\mathbb{E}X_{(k)} - X_{(k)})}"
    effort = 0.7
    is_shortcut = True

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return sp.log(E(sp.exp(self.args[0] * (E(X(k)) - X(k)))))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.log_mgf(-arb(tilt))

    def closed_form(self, model: Any) -> sp.Expr | None:
        return WorstLogMgf(-self.args[0] / L) if model.law.is_exponential else None


class Bias(Quantity):
    template = r"\left|\mathbb{E}X_{(k)} - Q^\tau\right|"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return abs(E(Q_hat) - Q)

    @classmethod
    def value(cls, model: Sample) -> arb:
        return abs(SignedBias.value(model))


class SignedBias(Quantity):
    template = r"\left(\mathbb{E}X_{(k)} - Q^\tau\right)"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return E(Q_hat) - Q

    @classmethod
    def value(cls, model: Sample) -> arb:
        return model.statistic.mean() - model.quantile


class Variance(Quantity):
    template = r"\mathrm{Var}\, X_{(k)}"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return Var(X(k))

    @classmethod
    def value(cls, model: Sample) -> arb:
        return model.statistic.variance()


class Entropy(Quantity):
    template = r"\mathrm{Ent}\left[e^{#0 X_{(k)}}\right]"
    effort = 0.7
    is_shortcut = True

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        power = self.args[0] * X(k)
        return E(power * sp.exp(power)) - E(sp.exp(power)) * sp.log(E(sp.exp(power)))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.entropy(arb(tilt))


class SquaredMinimum(Quantity):
    template = r"\mathbb{E}\left[\min(X_1, \ldots, X_{#0})^2\right]"

    @property
    def size(self) -> sp.Expr:
        """The number of draws."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, size: fmpq) -> arb:
        count = int(fraction(size))
        return model.statistic_of(count, count).expectation(2, arb(0))


class Spacing(Quantity):
    """Spacing(j, tilt, g) is E[exp(tilt X_(j+1)) g(S_j)], for the spacing S_j = X_(j) - X_(j+1)."""

    effort = 1.5
    is_shortcut = True

    @property
    def rank(self) -> sp.Expr:
        """j."""
        return self.args[0]

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[1]

    @property
    def function(self) -> sp.Lambda:
        """g, as a SymPy `Lambda`."""
        return self.args[2]

    def definition(self) -> sp.Expr:
        j, tilt, g = self.args
        return E(sp.exp(tilt * X(j + 1)) * g(S(j)))

    @classmethod
    def value(cls, model: Sample, j: fmpq, tilt: Real, g: sp.Lambda) -> arb:
        rank = int(fraction(j))
        if not 1 <= rank < model.n <= MAX_N or (model.law.knots.size and not model.certified):
            return arb.nan()
        return spacing_mean(model.statistic_of(model.n, rank), tilt, g, model.lookup)

    def closed_form(self, model: Any) -> sp.Expr | None:
        """Under a constant hazard, S_j is exponential with rate jL, and independent of X_(j+1)."""
        if not model.law.is_exponential:
            return None
        j, tilt, g = self.args
        mean = sum(c * math.factorial(p) * j * L / (j * L - r) ** (p + 1) for c, p, r in terms_of(g))
        return mean * (_mgf(j + 1, tilt) if tilt != 0 else 1)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        j, tilt, g = self.args
        below, gap = sp.Symbol(f"X_{{({printer._print(j + 1)})}}"), sp.Symbol(f"S_{{{printer._print(j)}}}")
        factors = [factor for factor in (sp.exp(tilt * below), g(gap)) if factor != 1]
        return rf"\mathbb{{E}}\left[{printer._print(sp.Mul(*factors, evaluate=False))}\right]"
