"""What an arithmetic is, and the four plain ones: NumPy floats, mpmath, real balls and complex balls.

An arithmetic maps the name of an operation to the function that carries it out, and `bounds.formulas.program` runs a
formula with it. A mathematical function goes by the name of its SymPy class, such as "exp", "Abs" or "ceiling". The
other operations are:

    number                 turns a `Fraction` into one of the arithmetic's values
    pi                     takes no operand
    add, mul, div, neg     the operations of a field
    pow                    any power
    ipow                   a power whose exponent is a positive Python integer
    log1p, expm1           log(1 + x) and exp(x) - 1

A ball is a midpoint and a radius, and the Arb library guarantees that the true result lies inside it. The arithmetics
of NumPy and mpmath give no such guarantee.
"""

import operator
from collections.abc import Callable, Mapping
from typing import TypeAlias, TypeVar

import mpmath
import numpy as np
from flint import acb, arb, fmpq
from scipy import special

from bounds.balls import Real, exact
from bounds.formulas.arithmetic import stable_logs

Value = TypeVar("Value")
"""A number as some arithmetic has it: a float array, a ball, an interval."""

Arithmetic: TypeAlias = Mapping[str, Callable[..., Value]]

_FIELD: Arithmetic = {"add": operator.add, "mul": operator.mul, "div": operator.truediv, "neg": operator.neg}

_MEROMORPHIC = ("exp", "expm1", "erf", "erfc", "erfi", "sin", "cos", "sinh", "cosh", "tanh")
"""Functions that are analytic in the complex plane except at poles. Each library has them under these names."""

_WITH_CUTS = ("log", "log1p", "sqrt", "atan", "asinh")
"""Functions that have a branch cut."""

_MAX_EXACT_BITS = 20_000
"""A power of a rational that would be longer than this becomes a ball. It bears only on speed and tightness."""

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
"""NumPy doubles, as scalars or arrays."""

MPMATH: Arithmetic = {
    **_FIELD,
    **{name: getattr(mpmath, name) for name in (*_MEROMORPHIC, *_WITH_CUTS, "gamma", "floor")},
    "number": lambda value: mpmath.mpf(value.numerator) / value.denominator,
    "pi": lambda: +mpmath.pi,  # the plus rounds it to the working precision
    "pow": operator.pow,
    "ipow": operator.pow,
    "uppergamma": mpmath.gammainc,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "ceiling": mpmath.ceil,
}
"""mpmath's floats, at its working precision."""


def _on_ball(name: str) -> Callable[[Real], arb]:
    """Arb's method of this name, as a function that takes rationals too."""
    method = getattr(arb, name)
    return lambda value: method(arb(value))


def _divide(numerator: Real, denominator: Real) -> Real:
    """Division by an exact 0 gives NaN, as it does for balls. FLINT's rationals would raise."""
    return arb.nan() if denominator == 0 else numerator / denominator


def _integer_power(base: Real, exponent: int) -> Real:
    if isinstance(base, fmpq):
        is_short_enough = base.height_bits() * exponent <= _MAX_EXACT_BITS
        return base**exponent if is_short_enough else arb(base) ** exponent
    return base * base if exponent == 2 else base**exponent


def _minimum(a: Real, b: Real) -> Real:
    return min(a, b) if isinstance(a, fmpq) and isinstance(b, fmpq) else arb(a).min(arb(b))


def _maximum(a: Real, b: Real) -> Real:
    return max(a, b) if isinstance(a, fmpq) and isinstance(b, fmpq) else arb(a).max(arb(b))


BALL: Arithmetic[Real] = {
    **_FIELD,
    **{name: _on_ball(name) for name in (*_MEROMORPHIC, *_WITH_CUTS, "gamma", "zeta")},
    "number": exact,
    "pi": arb.pi,
    "div": _divide,
    "pow": lambda base, power: arb(base) ** arb(power),
    "ipow": _integer_power,
    "uppergamma": lambda shape, z: arb(z).gamma_upper(arb(shape)),
    # An operation has at most two operands, so the regularised incomplete beta function takes its shapes as a pair.
    "pair": lambda a, b: (arb(a), arb(b)),
    "beta_below": lambda shapes, z: arb(z).beta_lower(*shapes, regularized=True),
    "Abs": abs,
    "Min": _minimum,
    "Max": _maximum,
    # The floor of a rational is one of FLINT's integers, and the product makes it a rational again.
    "floor": lambda value: value.floor() * fmpq(1),
    "ceiling": lambda value: value.ceil() * fmpq(1),
}
"""Real balls. Rationals stay exact for as long as they can, so the floor of a rational is exact."""

_NOT_ANALYTIC = acb(arb.nan(), arb.nan())


def _cut_along_imaginary_axis(name: str) -> Callable[[acb], acb]:
    """A function whose branch cuts run from i and from -i to infinity. A ball that may touch one gives NaN."""
    method = getattr(acb, name)

    def apply(z: acb) -> acb:
        may_touch_a_cut = z.real.contains(0) and not abs(z.imag) < 1
        return _NOT_ANALYTIC if may_touch_a_cut else method(z)

    return apply


def _complex_upper_gamma(shape: acb, z: acb) -> acb:
    """Γ(shape, z) to the right of its cut, which is the negative axis. Exactly 0 is allowed, for the value Γ(shape)."""
    return z.gamma_upper(shape) if z.real > 0 or z == 0 else _NOT_ANALYTIC


ANALYTIC: Arithmetic[acb] = {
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
    "uppergamma": _complex_upper_gamma,
}
"""Complex balls. A finite result proves the formula analytic on the ball.

Arb's value has no bound on a ball that holds a pole, and `analytic=True` makes it NaN on one that touches a branch cut.
Functions that are nowhere analytic, such as "Abs", have no entry.
"""
