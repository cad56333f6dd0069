"""The probabilities and expectations that claims are about, as SymPy functions.

Each knows how it is typeset. The models in `verify.settings` compute them.
"""

from typing import Any, ClassVar

import sympy as sp


class Quantity(sp.Function):
    """A real number that depends on the distribution. In `template`, #0 and #1 stand for the arguments."""

    template: ClassVar[str]
    is_real = True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.template
        for index, argument in enumerate(self.args):
            text = text.replace(f"#{index}", printer._print(argument))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class Probability(Quantity):
    """A bound of 1 or more on one of these is vacuous."""


class Error(Probability):
    template = "e_N"


class Tail(Probability):
    """The chance of a deviation of at least the argument, on the given sides."""

    sides: ClassVar[tuple[int, ...]]
    about_quantile: ClassVar[bool] = False


class OrderRight(Tail):
    template = r"\mathbb{P}\left(X_{(k)} - \mathbb{E}X_{(k)} \ge #0\right)"
    sides = (1,)


class OrderLeft(Tail):
    template = r"\mathbb{P}\left(\mathbb{E}X_{(k)} - X_{(k)} \ge #0\right)"
    sides = (-1,)


class QuantileRight(Tail):
    template = r"\mathbb{P}\left(\hat{Q}^\tau_n - Q^\tau \ge #0\right)"
    sides, about_quantile = (1,), True


class QuantileLeft(Tail):
    template = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge #0\right)"
    sides, about_quantile = (-1,), True


class QuantileBoth(Tail):
    template = r"\mathbb{P}\left(\left|\hat{Q}^\tau_n - Q^\tau\right| \ge #0\right)"
    sides, about_quantile = (-1, 1), True


class LogMgfRight(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (X_{(k)} - \mathbb{E}X_{(k)})}"


class LogMgfLeft(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (\mathbb{E}X_{(k)} - X_{(k)})}"


class Bias(Quantity):
    template = r"\left|\mathbb{E}X_{(k)} - Q^\tau\right|"


class Entropy(Quantity):
    template = r"\mathrm{Ent}\left[e^{#0 X_{(k)}}\right]"


class Spacing(Quantity):
    """Spacing(j, tilt, g) is E[exp(tilt X_(j+1)) g(S_j)], for the spacing S_j = X_(j) - X_(j+1)."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        j, tilt, g = self.args
        below, gap = sp.Symbol(f"X_{{({printer._print(j + 1)})}}"), sp.Symbol(f"S_{{{printer._print(j)}}}")
        factors = [factor for factor in (sp.exp(tilt * below), g(gap)) if factor != 1]
        return rf"\mathbb{{E}}\left[{printer._print(sp.Mul(*factors, evaluate=False))}\right]"


class SquaredMinimum(Quantity):
    template = r"\mathbb{E}\left[\min(X_1, \ldots, X_{#0})^2\right]"


class RiseOfR(Quantity):
    template = r"R(#0 + #1) - R(#0)"


class SlopeOfR(Quantity):
    template = r"R'(#0)"


class HazardAtR(Quantity):
    template = r"h(R(#0))"


class Above(Probability):
    template = r"\mathbb{P}\left(X_{(k)} > #0\right)"


class RenyiAbove(Quantity):
    template = r"\mathbb{P}\left(R\left(\sum_{i=k}^{n} E_i / i\right) > #0\right)"


class JointLaplace(Quantity):
    template = r"\mathbb{E}\, e^{-#0 Y_{(k+1)} - #1 Y_{(k)}}"


class RenyiLaplace(Quantity):
    template = r"\frac{k}{k + #1} \prod_{i=k+1}^{n} \frac{i}{i + #0 + #1}"


class EntropyOfW(Quantity):
    template = r"\mathrm{Ent}\left[e^{#0 W}\right]"


class MgfOfW(Quantity):
    template = r"\mathbb{E}\left[e^{#0 W}\right]"


class TiltedMeanOfW(Quantity):
    template = r"\mathbb{E}\left[W e^{#0 W}\right]"


class SobolevSum(Quantity):
    template = r"\sum_i \mathbb{E}\left[e^{#0 W} \phi(-(#0)(W - W_i))\right]"


class MeanOfProduct(Quantity):
    template = r"\mathbb{E}[f(X) g(X)]"


class ProductOfMeans(Quantity):
    template = r"\mathbb{E}[f(X)]\, \mathbb{E}[g(X)]"


class WorstLogMgf(Quantity):
    """The centred log-MGF of Y_(k), the order statistic of n standard exponentials."""

    template = r"\sum_{i=k}^{n} \left[-\log\left(1 - \frac{u}{i}\right) - \frac{u}{i}\right]_{u = #0}"


class WorstAbove(Quantity):
    template = r"\mathbb{P}\left(Y_{(k)} \ge #0\right)"


class WorstBelow(Quantity):
    template = r"\mathbb{P}\left(Y_{(k)} \le #0\right)"


class WorstVariance(Quantity):
    template = r"\sum_{i=k}^{n} i^{-2}"
    is_positive = True


class Variance(Quantity):
    template = r"\mathrm{Var}\, X_{(k)}"


class SignedBias(Quantity):
    template = r"\left(\mathbb{E}X_{(k)} - Q^\tau\right)"


class SurvivalPast(Quantity):
    """The law's survival function, this far beyond the quantile."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = f"S({printer._print(sp.Symbol('Q') + self.args[0])})"
        return text if exp is None else f"{text}^{{{exp}}}"


class Divergence(Quantity):
    """The Kullback-Leibler divergence between two coins."""

    template = r"\mathrm{KL}\left(#0 \,\|\, #1\right)"


spread = sp.Symbol("spread", positive=True)
"""Roughly the standard deviation of X_(k). It scales default sweeps and is never part of a statement."""
