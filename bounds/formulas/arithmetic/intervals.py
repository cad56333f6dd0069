"""Rigorous interval arithmetic, with ends that are exact Arb numbers and may be infinite.

`bounds.formulas.program.evaluate(expr, lookup, RANGES)` takes an interval for each symbol, and gives an interval that
contains every value of the formula on them. Each operation is computed at the ends of its operands in balls (Arb's
midpoint-radius enclosures), and rounded outward. That is right because the operation is monotone there, or is split
into monotone cases. Balls alone would not do: a ball cannot hold [1e-20, 1] without holding 0, nor any half-line.

The result covers the values only where the formula is defined. So roots and logarithms ignore the part of an interval
below 0, and a finite result does not show that the formula is defined throughout.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.formulas.arithmetic.operations import Arithmetic

INF = arb.pos_inf()
ZERO = arb(0)
ONE = arb(1)

ABOVE_HALF_PI = 1.5708
"""A bound on |atan|. Enclosures are true only because it is at least π/2."""

_MAX_WHOLE_EXPONENT = 2**60
"""From this size on, a whole exponent is treated like any other. It bears only on tightness."""


class Range(NamedTuple):
    """A closed interval. Its ends are balls of radius 0, so comparing them is always decisive."""

    low: arb
    high: arb

    @property
    def ball(self) -> arb:
        """A ball that contains the interval, or NaN if an end is infinite."""
        return self.low.union(self.high) if self.low.is_finite() and self.high.is_finite() else arb.nan()


EVERYTHING = Range(-INF, INF)


def _down(value: arb) -> arb:
    """The lowest point of a ball. It is -∞ for a ball that is NaN or has an infinite radius."""
    if value.is_finite():
        return value.lower()
    return INF if value == INF else -INF


def _up(value: arb) -> arb:
    """The highest point of a ball. It is ∞ for a ball that is NaN or has an infinite radius."""
    if value.is_finite():
        return value.upper()
    return -INF if value == -INF else INF


def between(low: Real, high: Real) -> Range:
    """The interval from the lowest point of one ball to the highest of another."""
    return Range(_down(arb(low)), _up(arb(high)))


def around(value: Real) -> Range:
    """The interval that a ball or a rational covers."""
    return between(value, value)


def _number(value: Fraction | fmpq) -> Range:
    return around(value if isinstance(value, fmpq) else exact(value))


def _add(a: Range, b: Range) -> Range:
    return Range(_down(a.low + b.low), _up(a.high + b.high))


def _product_of_ends(a: arb, b: arb) -> arb:
    """0·∞ is 0 here, because an infinite end stands for finite values that have no bound."""
    if a.is_finite() and b.is_finite():
        return a * b
    if a.is_zero() or b.is_zero():
        return ZERO
    have_same_sign = (a > 0) == (b > 0)
    return INF if have_same_sign else -INF


def _multiply(a: Range, b: Range) -> Range:
    if a.low >= 0 and b.low >= 0:
        return Range(_down(_product_of_ends(a.low, b.low)), _up(_product_of_ends(a.high, b.high)))
    corners = [_product_of_ends(end_of_a, end_of_b) for end_of_a in a for end_of_b in b]
    return Range(min(map(_down, corners)), max(map(_up, corners)))


def _negated(a: Range) -> Range:
    return Range(-a.high, -a.low)


def _reciprocal(a: Range) -> Range:
    """An end at 0 gives a half-line. Nothing is known if 0 lies inside the interval, or is all of it."""
    if a.low >= 0 and a.high > 0:
        # In Arb 1/∞ is 0. 1/0 is not finite, which `_up` turns into ∞.
        return Range(_down(1 / a.high), _up(1 / a.low))
    if a.high <= 0 and a.low < 0:
        return _negated(_reciprocal(_negated(a)))
    return EVERYTHING


def _absolute(a: Range) -> Range:
    return a if a.low >= 0 else Range(max(-a.high, ZERO), max(-a.low, a.high))


def _integer_power(base: Range, exponent: int) -> Range:
    """For a positive exponent. An odd power rises with the base, and an even one with its absolute value."""
    low, high = _absolute(base) if exponent % 2 == 0 else base
    lowest = low**exponent if low.is_finite() else low
    highest = high**exponent if high.is_finite() else high
    return Range(_down(lowest), _up(highest))


def _power(base: Range, exponent: Range) -> Range:
    is_one_integer = exponent.low == exponent.high and exponent.low.is_integer()
    if is_one_integer and abs(exponent.low) < _MAX_WHOLE_EXPONENT:
        whole = int(exponent.low.unique_fmpz())
        if whole == 0:
            return Range(ONE, ONE)
        raised = _integer_power(base, abs(whole))
        return raised if whole > 0 else _reciprocal(raised)
    # A negative base has a real power only at a whole exponent, and exp(exponent·log(base)) would miss it. The ball of
    # an unbounded exponent is NaN, which counts as containing an integer.
    if base.low < 0 and exponent.ball.contains_integer():
        return EVERYTHING
    return RANGES["exp"](_multiply(exponent, RANGES["log"](base)))


def _increasing(
    function: Callable[[arb], arb], least: float = -math.inf, greatest: float = math.inf, start: float = -math.inf
) -> Callable[[Range], Range]:
    """Extend to intervals a function that never falls on (start, ∞), and stays between `least` and `greatest`."""
    bottom, top = arb(least), arb(greatest)

    def at_end(point: arb) -> arb:
        if point <= start:
            return bottom
        return top if point == INF else function(point)

    def apply(a: Range) -> Range:
        return Range(max(_down(at_end(a.low)), bottom), min(_up(at_end(a.high)), top))

    return apply


def _sinusoid(function: Callable[[arb], arb]) -> Callable[[Range], Range]:
    """Extend the sine or the cosine to intervals. On a finite interval, Arb itself bounds the function."""

    def apply(a: Range) -> Range:
        ball = a.ball
        return around(function(ball)) if ball.is_finite() else Range(-ONE, ONE)

    return apply


_cosh_of_nonnegative = _increasing(arb.cosh, least=1, start=0)
_erfc_of_negated = _increasing(lambda point: (-point).erfc(), least=0, greatest=2)

RANGES: Arithmetic[Range] = {
    "number": _number,
    "pi": lambda: around(arb.pi()),
    "add": _add,
    "mul": _multiply,
    "div": lambda a, b: _multiply(a, _reciprocal(b)),
    "ipow": _integer_power,
    "pow": _power,
    "exp": _increasing(arb.exp, least=0),
    "expm1": _increasing(arb.expm1, least=-1),
    "log": _increasing(arb.log, start=0),
    "log1p": _increasing(arb.log1p, start=-1),
    "sqrt": _increasing(arb.sqrt, least=0, start=0),
    "sinh": _increasing(arb.sinh),
    "cosh": lambda a: _cosh_of_nonnegative(_absolute(a)),
    "tanh": _increasing(arb.tanh, least=-1, greatest=1),
    "atan": _increasing(arb.atan, least=-ABOVE_HALF_PI, greatest=ABOVE_HALF_PI),
    "erf": _increasing(arb.erf, least=-1, greatest=1),
    "erfc": lambda a: _erfc_of_negated(_negated(a)),
    "sin": _sinusoid(arb.sin),
    "cos": _sinusoid(arb.cos),
    "floor": _increasing(arb.floor),
    "ceiling": _increasing(arb.ceil),
    "Abs": _absolute,
    "Min": lambda a, b: Range(min(a.low, b.low), min(a.high, b.high)),
    "Max": lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
}
"""The arithmetic of intervals. `bounds.formulas.arithmetic.operations` explains the names."""
