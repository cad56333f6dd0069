"""Running error analysis on float arrays: each value carries a bound on how far it may be off.

The errors of the inputs need not be small, so this also serves as midpoint-radius interval arithmetic. The bounds are
themselves rounded, which makes them estimates and not proofs.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bounds.formulas.arithmetic.operations import FLOAT, Arithmetic

EPSILON = 4e-16
"""The relative error of one operation: two units in the last place."""

UNDERFLOW = 1e-300
"""A result below this may have lost all of its digits."""


class Rounded(NamedTuple):
    """(factor ± error)·exp(power). As in `bounds.formulas.arithmetic.scaled_floats`, the power keeps
    exp(1000·x) in range.

    An error that is not known is infinite or NaN.
    """

    factor: Any
    error: Any = 0.0
    power: Any = 0.0

    @property
    def is_scaled(self) -> bool:
        return isinstance(self.power, np.ndarray) or self.power != 0

    def unscaled(self) -> "Rounded":
        if not self.is_scaled:
            return self
        unit = np.exp(self.power)
        lost = np.where((unit < UNDERFLOW) & (self.factor != 0), UNDERFLOW, 0)
        return Rounded(self.factor * unit, self.error * unit + lost)

    def negated(self) -> "Rounded":
        return Rounded(-self.factor, self.error, self.power)

    def log_size(self) -> Any:
        """The logarithm of the largest size that it may have."""
        return np.log(np.abs(self.factor) + self.error) + self.power


def through(function: Callable[[Any], Any], argument: Rounded, relative_error: float = EPSILON) -> Rounded:
    """A function that is furthest from its central value at an end of the argument's interval, as a monotone one is."""
    centre, error, _ = argument.unscaled()
    value = function(centre)
    change = np.fmax(np.abs(function(centre - error) - value), np.abs(function(centre + error) - value))
    return Rounded(value, change + relative_error * np.abs(value))


def _number(value: Fraction) -> Rounded:
    nearest = np.float64(value)
    return Rounded(nearest, 0.0 if float(nearest) == value else EPSILON * abs(nearest) + UNDERFLOW)


def _aligned(a: Rounded, b: Rounded) -> tuple[Rounded, Rounded]:
    """The same two values with one power. A term that is exactly 0 has no say in it."""
    if not (a.is_scaled or b.is_scaled):
        return a, b
    powers = [np.where((term.factor == 0) & (term.error == 0), -np.inf, term.power) for term in (a, b)]
    top = np.maximum(*powers)
    top = np.where(np.isfinite(top), top, 0.0)
    first, second = (np.exp(power - top) for power in powers)
    return Rounded(a.factor * first, a.error * first, top), Rounded(b.factor * second, b.error * second, top)


def _add(a: Rounded, b: Rounded) -> Rounded:
    a, b = _aligned(a, b)
    total = a.factor + b.factor
    return Rounded(total, a.error + b.error + EPSILON * np.abs(total), a.power)


def _multiply(a: Rounded, b: Rounded) -> Rounded:
    product = a.factor * b.factor
    error = np.abs(a.factor) * b.error + (np.abs(b.factor) + b.error) * a.error
    return Rounded(product, error + EPSILON * np.abs(product), a.power + b.power)


def _reciprocal(a: Rounded) -> Rounded:
    size = np.abs(a.factor)
    return Rounded(1 / a.factor, (a.error / np.maximum(size - a.error, 0) + EPSILON) / size, -a.power)


def _integer_power(base: Rounded, exponent: int) -> Rounded:
    size, times = np.abs(base.factor), float(exponent)
    raised = size**times
    error = times * ((size + base.error) ** (times - 1) * base.error + EPSILON * raised)
    return Rounded(np.copysign(raised, base.factor) if exponent % 2 else raised, error, base.power * times)


def _at_least(a: Rounded, least: float) -> Rounded:
    """A value that is below `least` only by its error is moved up to it."""
    return a._replace(factor=np.where((a.factor < least) & (a.factor + a.error >= least), least, a.factor))


def _power(base: Rounded, exponent: Rounded) -> Rounded:
    if np.ndim(exponent.factor) and np.all(base.factor > 0):  # 2^x overflows as exp(x) would
        return _exp(_multiply(exponent, _log(base)))
    times, times_error, _ = exponent.unscaled()
    is_whole = np.all(times == np.round(times))
    if not is_whole:
        base = _at_least(base, 0)
    size = np.abs(base.factor)
    raised = size**times
    smallest, largest = np.maximum(size - base.error, 0), size + base.error
    error = np.maximum(np.abs(smallest**times - raised), np.abs(largest**times - raised))
    log_base = np.where(largest > 0, np.abs(np.log(largest) + base.power), 0)
    error = error + (raised + error) * (np.expm1(log_base * times_error) + EPSILON)
    may_change_sign = is_whole & (base.error > size)
    power = base.power * times if base.is_scaled else 0.0
    return Rounded(np.power(base.factor, times), np.where(may_change_sign, error + 2 * raised, error), power)


def _exp(a: Rounded) -> Rounded:
    power, error, _ = a.unscaled()
    return Rounded(np.float64(1), np.expm1(error) + EPSILON, power)


def _expm1(a: Rounded) -> Rounded:
    power, error, _ = a.unscaled()
    factor = np.expm1(np.minimum(power, 0)) - np.expm1(-np.maximum(power, 0))
    slope = np.exp(np.minimum(power, 0))
    return Rounded(factor, slope * np.expm1(error) + EPSILON * np.abs(factor), np.maximum(power, 0))


def _log(a: Rounded) -> Rounded:
    value = np.log(a.factor) + a.power
    return Rounded(value, -np.log1p(-np.minimum(a.error / a.factor, 1)) + EPSILON * np.abs(value))


def _log1p(a: Rounded) -> Rounded:
    small = through(lambda x: np.log1p(np.maximum(x, -1)), a)
    if not a.is_scaled:
        return small
    large, overflows = _log(a), a.power > 100
    return Rounded(np.where(overflows, large.factor, small.factor), np.where(overflows, large.error, small.error))


def _hyperbolic(is_odd: bool) -> Callable[[Rounded], Rounded]:
    def apply(a: Rounded) -> Rounded:
        x, error, _ = a.unscaled()
        fall = np.expm1(-2 * np.abs(x)) / 2
        factor = np.copysign(fall, x) if is_odd else 1 + fall
        return Rounded(factor, np.expm1(error) + EPSILON * np.abs(factor), np.abs(x))

    return apply


def _wave(function: Callable[[Any], Any]) -> Callable[[Rounded], Rounded]:
    def apply(a: Rounded) -> Rounded:
        x, error, _ = a.unscaled()
        value = function(x)
        return Rounded(value, np.minimum(error, 2) + EPSILON * np.abs(value))

    return apply


def _larger(a: Rounded, b: Rounded) -> Rounded:
    first, second = _aligned(a, b)
    lead = first.factor - second.factor
    is_first = lead > 0
    # The smaller one counts only as far as its error lets it overtake.
    error = np.where(is_first, first.error, second.error)
    error = np.maximum(error, np.where(is_first, second.error, first.error) - np.abs(lead))
    close = Rounded(np.maximum(first.factor, second.factor), error, first.power)
    if not first.is_scaled:
        return close
    is_clear = np.abs(lead) > first.error + second.error  # the winner then keeps its own scale
    winner = (np.where(is_first, mine, other) for mine, other in zip(a, b, strict=True))
    return Rounded(*(np.where(is_clear, own, shared) for own, shared in zip(winner, close, strict=True)))


def _monotone(name: str) -> Callable[[Rounded], Rounded]:
    is_exact = name in ("floor", "ceiling")

    def apply(a: Rounded) -> Rounded:
        value = through(FLOAT[name], a, 0.0 if is_exact else 4 * EPSILON)
        return value._replace(error=value.error + UNDERFLOW) if name == "erfc" else value

    return apply


ROUNDED: Arithmetic = {
    **{name: _monotone(name) for name in ("floor", "ceiling", "tanh", "atan", "asinh", "erf", "erfc", "erfi")},
    "number": _number,
    "pi": lambda: Rounded(np.float64(np.pi), EPSILON),
    "add": _add,
    "mul": _multiply,
    "div": lambda a, b: _multiply(a, _reciprocal(b)),
    "ipow": _integer_power,
    "pow": _power,
    "sqrt": lambda a: _power(a, Rounded(np.float64(0.5))),
    "exp": _exp,
    "expm1": _expm1,
    "log": _log,
    "log1p": _log1p,
    "sinh": _hyperbolic(is_odd=True),
    "cosh": _hyperbolic(is_odd=False),
    "sin": _wave(np.sin),
    "cos": _wave(np.cos),
    "Abs": lambda a: a._replace(factor=np.abs(a.factor)),
    "Max": _larger,
    "Min": lambda a, b: _larger(a.negated(), b.negated()).negated(),
}
