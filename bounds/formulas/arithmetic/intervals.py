"""Interval arithmetic on Arb endpoints, which may be infinite.

A ball cannot hold [1e-20, 1] without holding 0, nor any half-line. A formula is taken to be defined on its range, so
roots and logarithms ignore the part below 0.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.formulas.arithmetic.operations import Arithmetic

INF, ZERO, ONE = arb.pos_inf(), arb(0), arb(1)


class Range(NamedTuple):
    """The ends are exact."""

    low: arb
    high: arb

    @property
    def ball(self) -> arb:
        """Not finite unless both ends are."""
        return self.low.union(self.high) if self.low.is_finite() and self.high.is_finite() else arb.nan()


EVERYTHING = Range(-INF, INF)


def _down(value: arb) -> arb:
    return value.lower() if value.is_finite() else INF if value == INF else -INF


def _up(value: arb) -> arb:
    return value.upper() if value.is_finite() else -INF if value == -INF else INF


def between(low: Real, high: Real) -> Range:
    """From the lowest point of one ball to the highest of another."""
    return Range(_down(arb(low)), _up(arb(high)))


def around(value: Real) -> Range:
    return between(value, value)


def _add(a: Range, b: Range) -> Range:
    return Range(_down(a.low + b.low), _up(a.high + b.high))


def _times(a: arb, b: arb) -> arb:
    if a.is_finite() and b.is_finite():
        return a * b
    return ZERO if a.is_zero() or b.is_zero() else INF if (a > 0) == (b > 0) else -INF


def _mul(a: Range, b: Range) -> Range:
    if a.low >= 0 and b.low >= 0:
        return Range(_down(_times(a.low, b.low)), _up(_times(a.high, b.high)))
    corners = [_times(first, second) for first in a for second in b]
    return Range(min(map(_down, corners)), max(map(_up, corners)))


def _negated(a: Range) -> Range:
    return Range(-a.high, -a.low)


def _reciprocal(a: Range) -> Range:
    if a.low >= 0 and a.high > 0:
        return Range(_down(1 / a.high), _up(1 / a.low))
    return _negated(_reciprocal(_negated(a))) if a.high <= 0 and a.low < 0 else EVERYTHING


def _size(a: Range) -> Range:
    return a if a.low >= 0 else Range(max(-a.high, ZERO), max(-a.low, a.high))


def _rising(method: Callable[[arb], arb], least: float, most: float, start: float = -float("inf")) -> Any:
    """A function that rises from `least` to `most`, as its argument rises from `start` without end."""
    bottom, top = arb(least), arb(most)

    def at(point: arb) -> arb:
        return bottom if point <= start else top if point == INF else method(point)

    return lambda a: Range(max(_down(at(a.low)), bottom), min(_up(at(a.high)), top))


def _integer_power(a: Range, power: int) -> Range:
    low, high = _size(a) if power % 2 == 0 else a
    return Range(_down(low**power if low.is_finite() else low), _up(high**power if high.is_finite() else high))


def _power(base: Range, power: Range) -> Range:
    if power.low == power.high and power.low.is_integer() and abs(power.low) < 2**60:
        whole = int(power.low.unique_fmpz())
        found = _integer_power(base, abs(whole)) if whole else Range(ONE, ONE)
        return found if whole >= 0 else _reciprocal(found)
    if base.low < 0 and power.ball.contains_integer():
        return EVERYTHING
    return RANGES["exp"](_mul(power, RANGES["log"](base)))


def _wave(method: Callable[[arb], arb]) -> Callable[[Range], Range]:
    return lambda a: around(method(a.ball)) if a.ball.is_finite() else Range(-ONE, ONE)


def _number(value: Any) -> Range:
    return around(value if isinstance(value, fmpq) else exact(value))


_FAR = float("inf")
_EVEN = _rising(arb.cosh, 1, _FAR, 0)
_ERFC = _rising(lambda point: (-point).erfc(), 0, 2)

RANGES: Arithmetic = {
    "number": _number,
    "pi": lambda: around(arb.pi()),
    "add": _add,
    "mul": _mul,
    "div": lambda a, b: _mul(a, _reciprocal(b)),
    "ipow": _integer_power,
    "pow": _power,
    "exp": _rising(arb.exp, 0, _FAR),
    "expm1": _rising(arb.expm1, -1, _FAR),
    "log": _rising(arb.log, -_FAR, _FAR, 0),
    "log1p": _rising(arb.log1p, -_FAR, _FAR, -1),
    "sqrt": _rising(arb.sqrt, 0, _FAR, 0),
    "sinh": _rising(arb.sinh, -_FAR, _FAR),
    "cosh": lambda a: _EVEN(_size(a)),
    "tanh": _rising(arb.tanh, -1, 1),
    "atan": _rising(arb.atan, -1.5708, 1.5708),
    "erf": _rising(arb.erf, -1, 1),
    "erfc": lambda a: _ERFC(_negated(a)),
    "sin": _wave(arb.sin),
    "cos": _wave(arb.cos),
    "floor": _rising(arb.floor, -_FAR, _FAR),
    "ceiling": _rising(arb.ceil, -_FAR, _FAR),
    "Abs": _size,
    "Min": lambda a, b: Range(min(a.low, b.low), min(a.high, b.high)),
    "Max": lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
}
