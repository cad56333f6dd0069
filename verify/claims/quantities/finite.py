"""Quantities of functions W, f and g on a finite product space."""

from typing import Protocol

import sympy as sp
from flint import arb

from bounds.balls import Real
from simulations.product_spaces import ProductSpace
from verify.claims.base import Quantity

_w = sp.Symbol("w", real=True)


class Finite(Protocol):
    @property
    def space(self) -> ProductSpace: ...


class EntropyOfW(Quantity):
    template = r"\mathrm{Ent}\left[e^{#0 W}\right]"

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    @classmethod
    def value(cls, model: Finite, tilt: Real) -> arb:
        space = model.space
        if tilt == 0 or len(set(space.W)) == 1:
            return arb(0)
        mean = MgfOfW.value(model, tilt)
        return space.mean_in_W(lambda w: (y := arb(tilt * w).exp()) * y.log()) - mean * mean.log()

    def closed_form(self, model: Finite) -> sp.Expr:
        y = sp.exp(self.args[0] * _w)
        return _mean(y * sp.log(y)) - _mean(y) * sp.log(_mean(y))


class MgfOfW(Quantity):
    template = r"\mathbb{E}\left[e^{#0 W}\right]"

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    @classmethod
    def value(cls, model: Finite, tilt: Real) -> arb:
        return model.space.mean_in_W(lambda w: arb(tilt * w).exp())

    def closed_form(self, model: Finite) -> sp.Expr:
        return _mean(sp.exp(self.args[0] * _w))


class TiltedMeanOfW(Quantity):
    template = r"\mathbb{E}\left[W e^{#0 W}\right]"

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    @classmethod
    def value(cls, model: Finite, tilt: Real) -> arb:
        return model.space.mean_in_W(lambda w: w * arb(tilt * w).exp())

    def closed_form(self, model: Finite) -> sp.Expr:
        return _mean(_w * sp.exp(self.args[0] * _w))


class SobolevSum(Quantity):
    template = r"\sum_i \mathbb{E}\left[e^{#0 W} \phi(-(#0)(W - W_i))\right]"

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]

    @classmethod
    def value(cls, model: Finite, tilt: Real) -> arb:
        terms = ((weight, tilt * w, tilt * (other - w)) for (w, other), weight in model.space.pairs.items())
        return sum(weight * arb(power).exp() * (arb(drop).expm1() - drop) for weight, power, drop in terms)


class MeanOfProduct(Quantity):
    template = r"\mathbb{E}[f(X) g(X)]"

    @classmethod
    def value(cls, model: Finite) -> Real:
        return model.space.mean(f * g for f, g in zip(model.space.f, model.space.g, strict=True))


class ProductOfMeans(Quantity):
    template = r"\mathbb{E}[f(X)]\, \mathbb{E}[g(X)]"

    @classmethod
    def value(cls, model: Finite) -> Real:
        return model.space.mean(model.space.f) * model.space.mean(model.space.g)


def _mean(term: sp.Expr) -> sp.Expr:
    """The mean over any finite space, of which only linearity is used."""
    factor, rest = term.as_independent(_w, as_Add=False)
    return factor * sp.Function("mean")(rest)
