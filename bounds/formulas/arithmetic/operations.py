"""The operations of a formula, in each kind of arithmetic.

An arithmetic maps an operation's name to a function. `number` turns a `Fraction` into its numbers.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb, fmpq
from scipy import special

from bounds.balls import Real, exact
from bounds.formulas.arithmetic import stable_logs

Arithmetic = Mapping[str, Callable[..., Any]]

_FIELD: Arithmetic = {"add": operator.add, "mul": operator.mul, "div": operator.truediv, "neg": operator.neg}
_MEROMORPHIC = ("exp", "expm1", "erf", "erfc", "erfi", "sin", "cos", "sinh", "cosh", "tanh")
_WITH_CUTS = ("log", "log1p", "sqrt", "atan", "asinh")
_MAX_EXACT_BITS = 20_000

FLOAT: Arithmetic = {
    **_FIELD,
    **{name: getattr(np, name, None) or getattr(special, name) for name in _MEROMORPHIC + _WITH_CUTS},
    **stable_logs.FUNCTIONS,
    "number": np.float64,
    "pi": lambda: np.pi,
    "pow": np.power,
    "ipow": lambda base, power: np.power(base, float(power)),
    "gamma": special.gamma,
    "uppergamma": lambda shape, z: np.exp(stable_logs.log_uppergamma(shape, z)),
    "Abs": np.abs,
    "Min": np.minimum,
    "Max": np.maximum,
    "floor": np.floor,
    "ceiling": np.ceil,
}

MPMATH: Arithmetic = {
    **_FIELD,
    **{name: getattr(mpmath, name) for name in (*_MEROMORPHIC, *_WITH_CUTS, "gamma", "floor")},
    "number": lambda value: mpmath.mpf(value.numerator) / value.denominator,
    "pi": lambda: +mpmath.pi,
    "pow": operator.pow,
    "ipow": operator.pow,
    "uppergamma": mpmath.gammainc,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "ceiling": mpmath.ceil,
}


def _on_ball(name: str) -> Callable[[Real], arb]:
    method = getattr(arb, name)
    return lambda value: method(arb(value))


def _divide(top: Real, bottom: Real) -> Real:
    return arb.nan() if bottom == 0 else top / bottom


def _integer_power(base: Real, power: int) -> Real:
    if isinstance(base, fmpq):
        return base**power if base.height_bits() * power <= _MAX_EXACT_BITS else arb(base) ** power
    return base * base if power == 2 else base**power


def _extreme(pick: Callable[[fmpq, fmpq], fmpq]) -> Callable[[Real, Real], Real]:
    method = getattr(arb, pick.__name__)
    return lambda a, b: pick(a, b) if isinstance(a, fmpq) and isinstance(b, fmpq) else method(arb(a), arb(b))


BALL: Arithmetic = {
    **_FIELD,
    **{name: _on_ball(name) for name in (*_MEROMORPHIC, *_WITH_CUTS, "gamma", "zeta")},
    "number": exact,
    "pi": arb.pi,
    "div": _divide,
    "pow": lambda base, power: arb(base) ** arb(power),
    "ipow": _integer_power,
    "uppergamma": lambda shape, z: arb(z).gamma_upper(arb(shape)),
    "pair": lambda a, b: (arb(a), arb(b)),
    "beta_below": lambda shapes, z: arb(z).beta_lower(*shapes, regularized=True),
    "Abs": abs,
    "Min": _extreme(min),
    "Max": _extreme(max),
    "floor": lambda value: value.floor() * fmpq(1),
    "ceiling": lambda value: value.ceil() * fmpq(1),
}
"""Real balls. Rationals stay exact for as long as they can, so `floor(n*(1 - tau))` is never in doubt."""

_NOT_ANALYTIC = acb(arb.nan(), arb.nan())


def _cut_along_imaginary_axis(name: str) -> Callable[[acb], acb]:
    method = getattr(acb, name)
    return lambda z: _NOT_ANALYTIC if z.real.contains(0) and not abs(z.imag) < 1 else method(z)


ANALYTIC: Arithmetic = {
    **_FIELD,
    **{name: getattr(acb, name) for name in (*_MEROMORPHIC, "gamma")},
    "number": lambda value: acb(exact(value)),
    "pi": acb.pi,
    "log": lambda z: z.log(analytic=True),
    "log1p": lambda z: (1 + z).log(analytic=True),
    "sqrt": lambda z: z.sqrt(analytic=True),
    "atan": _cut_along_imaginary_axis("atan"),
    "asinh": _cut_along_imaginary_axis("asinh"),
    "pow": lambda base, power: base.pow(power, analytic=True),
    "ipow": operator.pow,
    "uppergamma": lambda shape, z: z.gamma_upper(shape) if z.real > 0 or z == 0 else _NOT_ANALYTIC,
}
"""Complex balls. A finite result proves the formula analytic on the ball: a branch cut gives NaN."""
