"""Running error analysis on float arrays: each value carries a bound on how far it may be from the true one.

`bounds.formulas.program.evaluate(expr, lookup, ROUNDED)` takes a `Rounded` for each symbol, and gives one for the
formula. Each operation passes on the errors of its operands, and adds its own rounding. The errors of the operands need
not be small, so this also serves as midpoint-radius interval arithmetic.

The bounds are themselves rounded to nearest, and the rounding of a `Rounded.power` is not counted. So they are
estimates and not proofs. The constants here set the error bars of results that are labelled `numeric`. Callers turn
NumPy's warnings off.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.arithmetic.operations import FLOAT, Arithmetic

EPSILON = 4e-16
"""The relative error that is allowed for one operation: about two units in the last place."""

_SPECIAL_FUNCTION_ERROR = 4 * EPSILON
"""The relative error that is allowed for a library's tanh, erf and the like."""

_LARGE_POWER = 100
"""Past a scale of exp(this), log(1 + x) is taken as log(x), so that x itself is never formed."""

UNDERFLOW = 1e-300
"""A result below this may have lost all of its digits."""


class Rounded(NamedTuple):
    """The numbers (factor ± error)·exp(power). The power keeps a value such as exp(1000·x) within the range of doubles.

    Each field is a float or an array of floats, and the three broadcast together. NumPy has no type for that which can
    also be indexed. An error that is not known is infinite or NaN.
    """

    factor: Any
    error: Any = 0.0
    power: Any = 0.0

    @property
    def is_scaled(self) -> bool:
        """Whether the power may be other than 0. An array counts as scaled, whatever its elements are."""
        return isinstance(self.power, np.ndarray) or self.power != 0

    def unscaled(self) -> "Rounded":
        """The same numbers with a power of 0. They may overflow, and what underflows is added to the error."""
        if not self.is_scaled:
            return self
        scale = np.exp(self.power)
        lost = np.where((scale < UNDERFLOW) & (self.factor != 0), UNDERFLOW, 0)
        return Rounded(self.factor * scale, self.error * scale + lost)

    def negated(self) -> "Rounded":
        return Rounded(-self.factor, self.error, self.power)

    def log_size(self) -> NDArray[np.float64]:
        """The logarithm of the largest absolute value that each number may have."""
        return np.log(np.abs(self.factor) + self.error) + self.power


_Function = Callable[[NDArray[np.float64]], NDArray[np.float64]]


def apply_monotone(function: _Function, argument: Rounded, relative_error: float = EPSILON) -> Rounded:
    """Apply a function, and take its error from its values at the two ends of the argument's interval.

    That is right for a monotone function, or any that is furthest from its central value at an end. `relative_error`
    is that of computing the function itself.
    """
    centre, error, _ = argument.unscaled()
    value = function(centre)
    change = np.fmax(np.abs(function(centre - error) - value), np.abs(function(centre + error) - value))
    return Rounded(value, change + relative_error * np.abs(value))


def _number(value: Fraction) -> Rounded:
    nearest = np.float64(value)
    is_exact = float(nearest) == value
    return Rounded(nearest, 0.0 if is_exact else EPSILON * abs(nearest) + UNDERFLOW)


def _aligned(a: Rounded, b: Rounded) -> tuple[Rounded, Rounded]:
    """Write both values with the larger of their two powers. The power of a value that is exactly 0 is ignored."""
    if not (a.is_scaled or b.is_scaled):
        return a, b
    power_of_a = np.where((a.factor == 0) & (a.error == 0), -np.inf, a.power)
    power_of_b = np.where((b.factor == 0) & (b.error == 0), -np.inf, b.power)
    shared_power = np.maximum(power_of_a, power_of_b)
    shared_power = np.where(np.isfinite(shared_power), shared_power, 0.0)
    scale_of_a = np.exp(power_of_a - shared_power)
    scale_of_b = np.exp(power_of_b - shared_power)
    return (
        Rounded(a.factor * scale_of_a, a.error * scale_of_a, shared_power),
        Rounded(b.factor * scale_of_b, b.error * scale_of_b, shared_power),
    )


def _add(a: Rounded, b: Rounded) -> Rounded:
    a, b = _aligned(a, b)
    total = a.factor + b.factor
    return Rounded(total, a.error + b.error + EPSILON * np.abs(total), a.power)


def _multiply(a: Rounded, b: Rounded) -> Rounded:
    product = a.factor * b.factor
    error = np.abs(a.factor) * b.error + (np.abs(b.factor) + b.error) * a.error
    return Rounded(product, error + EPSILON * np.abs(product), a.power + b.power)


def _reciprocal(a: Rounded) -> Rounded:
    """1/x changes by at most e/(|x|·(|x| - e)) within an error e. That is infinite if the interval reaches 0."""
    size = np.abs(a.factor)
    least_size = np.maximum(size - a.error, 0)
    return Rounded(1 / a.factor, (a.error / least_size + EPSILON) / size, -a.power)


def _integer_power(base: Rounded, exponent: int) -> Rounded:
    """By the mean value theorem, x**n changes by at most n·(|x| + e)**(n - 1)·e within an error e.

    That needs n ≥ 1. The compiler turns a negative power into a division.
    """
    size = np.abs(base.factor)
    n = float(exponent)
    raised = size**n
    error = n * ((size + base.error) ** (n - 1) * base.error + EPSILON * raised)
    if exponent % 2:
        raised = np.copysign(raised, base.factor)
    return Rounded(raised, error, base.power * n)


def _lifted_to_zero(a: Rounded) -> Rounded:
    """Move to 0 each value that is negative only within its error, so that it has a root."""
    may_be_zero = (a.factor < 0) & (a.factor + a.error >= 0)
    return a._replace(factor=np.where(may_be_zero, 0, a.factor))


def _power(base: Rounded, exponent: Rounded) -> Rounded:
    exponent_is_array = np.ndim(exponent.factor) > 0
    if exponent_is_array and np.all(base.factor > 0):  # 2**x overflows as exp(x) would, and so needs a scale
        return _exp(_multiply(exponent, _log(base)))
    p, error_of_p, _ = exponent.unscaled()
    is_whole = np.all(p == np.round(p))
    if not is_whole:
        base = _lifted_to_zero(base)

    # The error of the base: |x|**p is monotone in |x|, so it changes most at an end.
    size = np.abs(base.factor)
    raised = size**p
    smallest, largest = np.maximum(size - base.error, 0), size + base.error
    error = np.maximum(np.abs(smallest**p - raised), np.abs(largest**p - raised))

    # The error of the exponent: moving it by d multiplies the result by exp(d·log|x|).
    log_base = np.where(largest > 0, np.abs(np.log(largest) + base.power), 0)
    error = error + (raised + error) * (np.expm1(log_base * error_of_p) + EPSILON)

    # If the base may lie across 0, an odd power may have the other sign, which is up to 2·raised farther off.
    may_change_sign = is_whole & (base.error > size)
    error = np.where(may_change_sign, error + 2 * raised, error)
    return Rounded(np.power(base.factor, p), error, base.power * p if base.is_scaled else 0.0)


def _exp(a: Rounded) -> Rounded:
    """The argument becomes the power, so the result overflows only if the argument itself does.

    Within an error e, exp(x) changes by at most exp(x)·expm1(e), which is expm1(e) on the scale exp(x).
    """
    x, error, _ = a.unscaled()
    return Rounded(np.float64(1), np.expm1(error) + EPSILON, x)


def _expm1(a: Rounded) -> Rounded:
    """For x > 0 this is -expm1(-x)·exp(x), and for x < 0 it needs no scale. One term of `factor` is always 0."""
    x, error, _ = a.unscaled()
    negative_part, positive_part = np.minimum(x, 0), np.maximum(x, 0)
    factor = np.expm1(negative_part) - np.expm1(-positive_part)
    # The value changes as exp(x) does, by at most exp(x)·expm1(error). `slope` is exp(x) on the result's scale.
    slope = np.exp(negative_part)
    return Rounded(factor, slope * np.expm1(error) + EPSILON * np.abs(factor), positive_part)


def _log(a: Rounded) -> Rounded:
    """The logarithm changes most at the lower end of the interval, and without bound if that reaches 0."""
    value = np.log(a.factor) + a.power
    relative_error = np.minimum(a.error / a.factor, 1)
    return Rounded(value, -np.log1p(-relative_error) + EPSILON * np.abs(value))


def _log1p(a: Rounded) -> Rounded:
    direct = apply_monotone(lambda x: np.log1p(np.maximum(x, -1)), a)
    if not a.is_scaled:
        return direct
    as_log = _log(a)
    is_large = a.power > _LARGE_POWER
    return Rounded(np.where(is_large, as_log.factor, direct.factor), np.where(is_large, as_log.error, direct.error))


def _hyperbolic(is_odd: bool) -> Callable[[Rounded], Rounded]:
    """Make sinh if `is_odd`, and else cosh. In size they are (1 ∓ exp(-2|x|))/2 times exp(|x|)."""

    def apply(a: Rounded) -> Rounded:
        x, error, _ = a.unscaled()
        half_expm1 = np.expm1(-2 * np.abs(x)) / 2
        # At a distance d from x, either function's slope is at most exp(|x| + d), or exp(d) on the scale exp(|x|). Its
        # integral over d up to the error is expm1(error).
        factor = np.copysign(half_expm1, x) if is_odd else 1 + half_expm1
        return Rounded(factor, np.expm1(error) + EPSILON * np.abs(factor), np.abs(x))

    return apply


def _sinusoid(function: _Function) -> Callable[[Rounded], Rounded]:
    """Extend the sine or the cosine. Its slope is at most 1, and its values lie at most 2 apart."""

    def apply(a: Rounded) -> Rounded:
        x, error, _ = a.unscaled()
        value = function(x)
        return Rounded(value, np.minimum(error, 2) + EPSILON * np.abs(value))

    return apply


def _maximum(a: Rounded, b: Rounded) -> Rounded:
    first, second = _aligned(a, b)
    lead = first.factor - second.factor
    first_is_larger = lead > 0
    # The smaller one counts only as far as its error lets it overtake.
    error_of_larger = np.where(first_is_larger, first.error, second.error)
    error_of_smaller = np.where(first_is_larger, second.error, first.error)
    error = np.maximum(error_of_larger, error_of_smaller - np.abs(lead))
    on_shared_scale = Rounded(np.maximum(first.factor, second.factor), error, first.power)
    if not first.is_scaled:
        return on_shared_scale
    # A clear winner keeps its own scale, since on the other's it may have underflowed.
    is_clear = np.abs(lead) > first.error + second.error
    return _where(is_clear, _where(first_is_larger, a, b), on_shared_scale)


def _where(condition: NDArray[np.bool_], if_true: Rounded, if_false: Rounded) -> Rounded:
    return Rounded(
        np.where(condition, if_true.factor, if_false.factor),
        np.where(condition, if_true.error, if_false.error),
        np.where(condition, if_true.power, if_false.power),
    )


def _monotone(name: str, relative_error: float) -> Callable[[Rounded], Rounded]:
    return lambda a: apply_monotone(FLOAT[name], a, relative_error)


def _erfc(a: Rounded) -> Rounded:
    """Far to the right it underflows to 0, which is not exact."""
    value = apply_monotone(FLOAT["erfc"], a, _SPECIAL_FUNCTION_ERROR)
    return value._replace(error=value.error + UNDERFLOW)


ROUNDED: Arithmetic[Rounded] = {
    **{name: _monotone(name, relative_error=0.0) for name in ("floor", "ceiling")},
    **{name: _monotone(name, _SPECIAL_FUNCTION_ERROR) for name in ("tanh", "atan", "asinh", "erf", "erfi")},
    "erfc": _erfc,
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
    "sin": _sinusoid(np.sin),
    "cos": _sinusoid(np.cos),
    "Abs": lambda a: a._replace(factor=np.abs(a.factor)),
    "Max": _maximum,
    "Min": lambda a, b: _maximum(a.negated(), b.negated()).negated(),
}
"""The arithmetic of running errors. `bounds.formulas.arithmetic.operations` explains the names."""
