"""Means, variances and moment generating functions (MGFs) of order statistics and of their spacings.

X_(k) is the k-th largest of n draws, S_j = X_(j) - X_(j+1) is a spacing, Q is the law's tau-quantile, and L is the
infimum of its hazard rate. The integrals are done in `bounds.order`, through the `statistic` of the model (the point
being checked). A *tilt* is the λ of exp(λ·X). `is_shortcut` marks a method that serves only light-tailed laws: for any
other, the model integrates the `definition`.

Closed forms serve to show that two sides are exactly equal. Those here are for an exponential law, whose rate is L and
at which sharp bounds are attained. They rest on Rényi's representation: its spacings are independent, and S_j is
exponential with the rate j·L.
"""

import math

import sympy as sp
from flint import arb, fmpq
from sympy.printing.printer import Printer

from bounds.balls import Real, fraction
from bounds.order.spacings import MAX_N, exponential_terms, spacing_mean
from bounds.symbols import L, k
from verify.claims.base import Quantity, TiltedQuantity
from verify.claims.model_protocols import Sample, SymbolicSample
from verify.claims.quantities.worst_case import WorstLogMgf
from verify.claims.terms import E, Q, Q_hat, S, Var, X

_mgf = sp.Function("mgf")
"""In a closed form, mgf(j, tilt) stands for E[exp(tilt·X_(j))]. Where two sides are equal it cancels."""


class LogMgfRight(TiltedQuantity):
    """log E[exp(tilt·(X_(k) - E X_(k)))], from which Chernoff's method bounds the right tail."""

    template = r"\log \mathbb{E}\, e^{#0 (X_{(k)} - \mathbb{E}X_{(k)})}"
    effort = 0.7
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return sp.log(E(sp.exp(self.tilt * (X(k) - E(X(k))))))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.log_mgf(arb(tilt))

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """For an exponential law, L·X_(k) is the order statistic of standard exponentials.

        `WorstLogMgf(t)` is this same log-MGF for that statistic, at the tilt t.
        """
        return WorstLogMgf(self.tilt / L) if model.law.is_exponential else None


class LogMgfLeft(TiltedQuantity):
    """log E[exp(tilt·(E X_(k) - X_(k)))], from which Chernoff's method bounds the left tail."""

    template = r"\log \mathbb{E}\, e^{#0 (\mathbb{E}X_{(k)} - X_{(k)})}"
    effort = 0.7
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return sp.log(E(sp.exp(self.tilt * (E(X(k)) - X(k)))))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.log_mgf(-arb(tilt))

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """This is the closed form of `LogMgfRight`, at the opposite tilt."""
        return WorstLogMgf(-self.tilt / L) if model.law.is_exponential else None


class Bias(Quantity):
    """|E X_(k) - Q|, the size of the bias of the empirical quantile."""

    template = r"\left|\mathbb{E}X_{(k)} - Q^\tau\right|"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return abs(E(Q_hat) - Q)

    @classmethod
    def value(cls, model: Sample) -> arb:
        return abs(SignedBias.value(model))


class SignedBias(Quantity):
    """E X_(k) - Q, the bias of the empirical quantile."""

    template = r"\left(\mathbb{E}X_{(k)} - Q^\tau\right)"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return E(Q_hat) - Q

    @classmethod
    def value(cls, model: Sample) -> arb:
        return model.statistic.mean() - model.quantile


class Variance(Quantity):
    """The variance of X_(k)."""

    template = r"\mathrm{Var}\, X_{(k)}"
    is_shortcut = True

    def definition(self) -> sp.Expr:
        return Var(X(k))

    @classmethod
    def value(cls, model: Sample) -> arb:
        return model.statistic.variance()


class Entropy(TiltedQuantity):
    """The entropy Ent(Y) = E[Y log Y] - E[Y] log E[Y] of Y = exp(tilt·X_(k))."""

    template = r"\mathrm{Ent}\left[e^{#0 X_{(k)}}\right]"
    effort = 0.7
    is_shortcut = True

    def definition(self) -> sp.Expr:
        log_y = self.tilt * X(k)
        y = sp.exp(log_y)
        return E(log_y * y) - E(y) * sp.log(E(y))

    @classmethod
    def value(cls, model: Sample, tilt: Real) -> arb:
        return model.statistic.entropy(arb(tilt))


class SquaredMinimum(Quantity):
    """SquaredMinimum(size) is the mean square of the least of `size` draws."""

    template = r"\mathbb{E}\left[\min(X_1, \ldots, X_{#0})^2\right]"

    @property
    def size(self) -> sp.Expr:
        """The number of draws."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, size: fmpq) -> arb:
        draws = int(fraction(size))
        minimum = model.statistic_of(n=draws, k=draws)
        return minimum.expectation(power=2, tilt=arb(0))


class Spacing(Quantity):
    """Spacing(j, tilt, g) is E[exp(tilt·X_(j+1))·g(S_j)].

    g must not be negative, and must be a sum of terms c·s^p·exp(r·s) with p <= 2.
    """

    effort = 1.5
    is_shortcut = True

    @property
    def rank(self) -> sp.Expr:
        """The j of S_j."""
        return self.args[0]

    @property
    def tilt(self) -> sp.Expr:
        """The factor of X_(j+1) in the exponent."""
        return self.args[1]

    @property
    def function(self) -> sp.Lambda:
        """The function g of the spacing."""
        return self.args[2]

    def definition(self) -> sp.Expr:
        j, tilt, g = self.args
        return E(sp.exp(tilt * X(j + 1)) * g(S(j)))

    @classmethod
    def value(cls, model: Sample, j: fmpq, tilt: Real, g: sp.Lambda) -> arb:
        """Return the mean, or NaN where this method does not serve. The model then evaluates the `definition`."""
        rank = int(fraction(j))
        spacing_exists = 1 <= rank < model.n
        if not spacing_exists or model.n > MAX_N:
            return arb.nan()
        is_piecewise_law_in_floats = model.law.knots.size > 0 and not model.certified
        if is_piecewise_law_in_floats:
            return arb.nan()
        return spacing_mean(model.statistic_of(model.n, rank), tilt, g, model.lookup)

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """For an exponential law, S_j is exponential with the rate a = j·L, and is independent of X_(j+1).

        So the mean is a product, and each term of g has E[S_j^p·exp(r·S_j)] = p!·a/(a - r)^(p + 1).
        """
        if not model.law.is_exponential:
            return None
        j, tilt, g = self.args
        mean_of_g = sum(c * math.factorial(p) * j * L / (j * L - r) ** (p + 1) for c, p, r in exponential_terms(g))
        mgf_of_smaller_draw = 1 if tilt == 0 else _mgf(j + 1, tilt)
        return mean_of_g * mgf_of_smaller_draw

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        j, tilt, g = self.args
        smaller_draw = sp.Symbol(f"X_{{({printer._print(j + 1)})}}")
        spacing = sp.Symbol(f"S_{{{printer._print(j)}}}")
        factors = [factor for factor in (sp.exp(tilt * smaller_draw), g(spacing)) if factor != 1]
        return rf"\mathbb{{E}}\left[{printer._print(sp.Mul(*factors, evaluate=False))}\right]"
