"""Means over a finite product space, for two textbook inequalities that Zhang and Ong's paper uses.

A space (`simulations.product_spaces`) has a few independent variables X = (X_1, X_2, ...), each with a few values of
rational probability, and these functions of them:

    W     an arbitrary function
    W_i   a function of all the variables but the i-th
    f, g  a function that is non-increasing in each variable, and one that is non-decreasing in each

Theorem 5, the modified logarithmic Sobolev inequality, says that `EntropyOfW` <= `SobolevSum`. Theorem 7, Harris'
inequality, says that `MeanOfProduct` <= `ProductOfMeans`. Every mean is a finite sum, so its value is an exact
rational or a ball (an interval that contains it), with no truncation error. A *tilt* is the λ of exp(λ·W).
"""

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from verify.claims.base import Quantity, TiltedQuantity
from verify.claims.model_protocols import FiniteSpacePoint

_w = sp.Symbol("w", real=True)
"""Stands for W in closed forms."""


class EntropyOfW(TiltedQuantity):
    """The entropy Ent(Y) = E[Y log Y] - E[Y] log E[Y] of Y = exp(tilt·W)."""

    template = r"\mathrm{Ent}\left[e^{#0 W}\right]"

    @classmethod
    def value(cls, model: FiniteSpacePoint, tilt: Real) -> arb:
        space = model.space
        is_y_constant = tilt == 0 or len(set(space.W)) == 1
        if is_y_constant:  # exactly 0, where the subtraction below would give only a ball around 0
            return arb(0)

        def y_log_y(w: fmpq) -> arb:
            y = arb(tilt * w).exp()
            return y * y.log()

        mean_of_y = MgfOfW.value(model, tilt)
        return space.mean_in_W(y_log_y) - mean_of_y * mean_of_y.log()

    def closed_form(self, model: FiniteSpacePoint) -> sp.Expr:
        y = sp.exp(self.tilt * _w)
        return _symbolic_mean(y * sp.log(y)) - _symbolic_mean(y) * sp.log(_symbolic_mean(y))


class MgfOfW(TiltedQuantity):
    """The moment generating function E[exp(tilt·W)]."""

    template = r"\mathbb{E}\left[e^{#0 W}\right]"

    @classmethod
    def value(cls, model: FiniteSpacePoint, tilt: Real) -> arb:
        return model.space.mean_in_W(lambda w: arb(tilt * w).exp())

    def closed_form(self, model: FiniteSpacePoint) -> sp.Expr:
        return _symbolic_mean(sp.exp(self.tilt * _w))


class TiltedMeanOfW(TiltedQuantity):
    """E[W·exp(tilt·W)], which is the derivative of the moment generating function."""

    template = r"\mathbb{E}\left[W e^{#0 W}\right]"

    @classmethod
    def value(cls, model: FiniteSpacePoint, tilt: Real) -> arb:
        return model.space.mean_in_W(lambda w: w * arb(tilt * w).exp())

    def closed_form(self, model: FiniteSpacePoint) -> sp.Expr:
        return _symbolic_mean(_w * sp.exp(self.tilt * _w))


class SobolevSum(TiltedQuantity):
    """The sum over i of E[exp(tilt·W)·φ(-tilt·(W - W_i))], where φ(x) = exp(x) - x - 1."""

    template = r"\sum_i \mathbb{E}\left[e^{#0 W} \phi(-(#0)(W - W_i))\right]"

    @classmethod
    def value(cls, model: FiniteSpacePoint, tilt: Real) -> arb:
        def phi(x: Real) -> arb:
            return arb(x).expm1() - x

        # `pairs` gives the probability of each value of (W, W_i), already summed over i.
        return sum(
            probability * arb(tilt * w).exp() * phi(tilt * (w_i - w))
            for (w, w_i), probability in model.space.pairs.items()
        )


class MeanOfProduct(Quantity):
    """E[f(X)·g(X)], for the space's non-increasing f and non-decreasing g."""

    template = r"\mathbb{E}[f(X) g(X)]"

    @classmethod
    def value(cls, model: FiniteSpacePoint) -> Real:
        space = model.space
        return space.mean(f * g for f, g in zip(space.f, space.g, strict=True))


class ProductOfMeans(Quantity):
    """E[f(X)]·E[g(X)], for the space's non-increasing f and non-decreasing g."""

    template = r"\mathbb{E}[f(X)]\, \mathbb{E}[g(X)]"

    @classmethod
    def value(cls, model: FiniteSpacePoint) -> Real:
        space = model.space
        return space.mean(space.f) * space.mean(space.g)


def _symbolic_mean(term: sp.Expr) -> sp.Expr:
    """Return the mean of a formula in W as an undefined function, with any constant factor taken outside.

    Nothing else about the mean is used, so an identity between such expressions holds on every space.
    """
    constant_factor, random_factor = term.as_independent(_w, as_Add=False)
    return constant_factor * sp.Function("mean")(random_factor)
