"""Ball arithmetic with Arb: how precisely to compute, how to get in and out of balls, and which digits to print.

A ball (`flint.arb`) is a midpoint and a radius, and every operation gives a ball that contains the true result. A
comparison of balls is true only if it is true of all their points. So `a > 0` and `a <= 0` can both be false, and
`not a > 0` does not mean `a <= 0`. A ball that is not finite says nothing about the number.

Because a ball always encloses its value, no precision in this file bears on truth. Too low a precision gives a wide
ball, and so fewer digits or an undecided comparison.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ContextDecorator
from fractions import Fraction
from functools import cache, lru_cache
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz

from bounds.runtime.threads import exclusive

Real: TypeAlias = arb | fmpq
"""A real number: an exact rational for as long as it is one, and else a ball."""

# Precision

BASE_BITS = 64
"""The accuracy, in bits, of a first attempt."""

GUARD_BITS = 64
"""The working precision exceeds the accuracy asked for by this much, because an n-th power loses log2(n) bits."""

_LEAST_WANTED_BITS = 24
"""The accuracy that is aimed at where the working precision leaves no room for the guard bits."""

_SPARE_BITS = 14
"""Bits beyond the digits that are asked for, so that a ball seldom straddles the point where rounding changes."""


class _Precision(ContextDecorator):
    """A scope that holds the process's lock and sets Arb's working precision.

    It is a class for speed: a check opens a dozen scopes for each of many points, and a scope written with
    `contextmanager` would take five times as long.
    """

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._outer_precisions: list[int] = []  # a stack, since a decorated function may call itself

    def __enter__(self) -> None:
        exclusive.__enter__()
        try:
            outer_precision = ctx.prec
            ctx.prec = self._bits
        except BaseException:
            exclusive.__exit__()
            raise
        self._outer_precisions.append(outer_precision)

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._outer_precisions.pop()
        exclusive.__exit__()


def working_precision(bits: int) -> _Precision:
    """A scope in which Arb works with this many bits. Other threads wait for it to end before they compute."""
    return _Precision(bits)


def accuracy(bits: int = BASE_BITS) -> AbstractContextManager[object]:
    """Open a scope in which integrals and sums aim at `bits` correct bits.

    Args:
        bits: The relative accuracy to aim at. Arb works with 64 guard bits more than this.

    Returns:
        A context manager. Other threads wait for it to end before they compute.

    >>> from flint import arb
    >>> with accuracy(200):
    ...     arb(2).sqrt().rel_accuracy_bits() > 200
    True
    """
    return _Precision(bits + GUARD_BITS)


def wanted_bits() -> int:
    """The number of correct bits that the enclosing `accuracy` scope asks for."""
    return max(ctx.prec - GUARD_BITS, _LEAST_WANTED_BITS)


def tolerance() -> arb:
    """The relative error that the enclosing `accuracy` scope aims at."""
    return _power_of_two(-wanted_bits())


@cache
def _power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def rising_precisions(digits: int = 15, rungs: int = 4) -> Iterator[int]:
    """The accuracies, in bits, at which to try a computation in turn. `rungs` is the number of attempts.

    The first usually yields `digits` decimal digits, and the step from one to the next doubles each time.

    >>> list(rising_precisions(15, 4))
    [64, 128, 256, 512]
    """
    first = max(BASE_BITS, math.ceil(digits * math.log2(10)) + _SPARE_BITS)
    return (first + BASE_BITS * (2**attempt - 1) for attempt in range(rungs))


# Fractions, floats and balls

_MAX_FRACTION_BITS = 2**28
"""The largest binary exponent of a ball that `fraction` converts. It only guards memory."""

_MODERATE_BITS = 2**14
"""With B for this number, `fractions_around` rounds a size below 2**-B outward, and gives None from 2**B on."""


def exact(value: Fraction | int) -> fmpq:
    """Convert a Python rational to FLINT's, which mixes with balls without being rounded first."""
    return fmpq(value.numerator, value.denominator)


def fraction(value: Real) -> Fraction:
    """Convert a rational, or the midpoint of a ball, to a Python fraction.

    Raises `OverflowError` if that is too long to write out. FLINT would try, and crash the process.
    """
    if isinstance(value, arb) and value.is_finite():
        _, exponent = value.mid().man_exp()
        if abs(exponent) > _MAX_FRACTION_BITS:
            raise OverflowError("a number is too large or too small to write as a fraction")
    number = value if isinstance(value, fmpq) else value.mid().fmpq()
    return Fraction(int(number.p), int(number.q))


def fractions_around(value: Real) -> tuple[Fraction, Fraction] | None:
    """Two fractions of moderate length, one at most the number and one at least it.

    None means that the number is too large for that, or is not finite.
    """
    if isinstance(value, fmpq):
        return fraction(value), fraction(value)
    if not abs(value) < _power_of_two(_MODERATE_BITS):
        return None
    return -_fraction_above(-value.lower()), _fraction_above(value.upper())


def _fraction_above(point: arb) -> Fraction:
    """The point itself as a fraction, rounded up if it is too close to 0 to write out."""
    if abs(point) < _power_of_two(-_MODERATE_BITS):
        return Fraction(1, 2**_MODERATE_BITS) if point > 0 else Fraction(0)
    return fraction(point)


def up_to(bound: arb) -> arb:
    """A ball that contains every number from 0 to |bound|."""
    return arb(0).union(bound.abs_upper())


def plus_or_minus(bound: arb) -> arb:
    """The ball 0 ± |bound|, which turns a bound on an error into a term that can be added."""
    return arb(0, bound.abs_upper()) if bound.is_finite() else arb.nan()


def log_size(value: arb) -> float:
    """The logarithm of the largest absolute value in the ball: -inf for zero, and inf for a ball that is not finite."""
    size = value.abs_upper()
    as_double = float(size)
    if 1e-300 < as_double < 1e300:  # well inside the range of doubles, whose logarithm is faster
        return math.log(as_double)
    if size.is_zero():
        return -math.inf
    return float(size.log()) if size.is_finite() else math.inf


def log10(value: Real) -> float:
    """The decimal logarithm of the largest absolute value in the ball, or -inf for zero."""
    size = arb(value).abs_upper()
    return -math.inf if size.is_zero() else float(size.log() / arb.const_log10())


# Decimal digits
#
# A number is rounded to d digits by scaling it to have d digits before the point, adding 1/2 and taking the floor.
# The digits are printed only if that floor is one integer for the whole ball, so every printed digit is correct.

SMALLEST_EXPONENT = -999_999_999
"""A number below 10 to this power is reported only as being below it."""

_HALF = arb(0.5)

_DIGITS_PER_BIT = 0.302
"""log10(2), rounded up. It only chooses how many digits to try first."""

_SHORTCUT_DIGITS = 15
_SHORTCUT_BITS = 96
"""For up to 15 digits, at a precision of 96 bits or more, a double chooses the power of ten to scale by. The rounding
is still done in balls, and a wrong choice is detected."""

_MAX_EXACT_SHIFT = 2000
"""A rational is scaled by 10**shift exactly if |shift| is below this, and else in balls, where a value exactly halfway
between two roundings may cost a digit."""


def right_digits(value: Real, most: int) -> tuple[str, int]:
    """The longest decimal, of up to `most` significant digits, to which every point of the ball rounds.

    Returns its text and its number of digits, or `("", 0)` if not even one digit is known.

    >>> right_digits(arb("3.14159 +/- 0.00002"), 10)
    ('3.1416', 5)
    """
    ball = arb(value)
    if ball.is_zero():
        return "0", most
    if most <= _SHORTCUT_DIGITS and ctx.prec >= _SHORTCUT_BITS:
        text = _all_digits_of_ordinary_number(ball, most)
        if text is not None:
            return text, most
    has_no_leading_digit = not ball.is_finite() or ball.contains(0)
    if has_no_leading_digit or abs(log10(ball)) > -SMALLEST_EXPONENT:
        return "", 0
    sign = "-" if ball < 0 else ""
    with working_precision(max(ctx.prec, 4 * most + 96)):  # a digit takes under 4 bits, and the exponent needs some too
        size = abs(arb(value))
        exponent = int((size.upper().log() / arb.const_log10()).mid().floor().unique_fmpz())
        plausible_digits = int(size.rel_accuracy_bits() * _DIGITS_PER_BIT) + 2
        for digits in range(min(most, plausible_digits), 0, -1):
            shift = digits - 1 - exponent
            if isinstance(value, fmpq) and abs(shift) < _MAX_EXACT_SHIFT:
                mantissa = (abs(value) * fmpq(10) ** shift + fmpq(1, 2)).floor()
            else:
                mantissa = (size * arb(10) ** shift + 0.5).floor().unique_fmpz()
            if mantissa:
                return sign + _decimal_text(mantissa, -shift), digits
    return "", 0


def _all_digits_of_ordinary_number(ball: arb, digits: int) -> str | None:
    """A faster route for a narrow ball of moderate size. None means that the general route must decide."""
    midpoint = float(ball)
    if not 1e-200 < abs(midpoint) < 1e200:
        return None
    shift = digits - 1 - math.floor(math.log10(abs(midpoint)))
    rounded = (abs(ball) * _power_of_ten(shift, ctx.prec) + _HALF).floor().unique_fmpz()
    if rounded is None:
        return None
    mantissa = int(rounded)
    if not 10 ** (digits - 1) < mantissa < 10**digits:  # next to a power of ten, the double may have chosen wrongly
        return None
    sign = "-" if midpoint < 0 else ""
    return sign + _decimal_text(mantissa, -shift)


@lru_cache(maxsize=2048)
def _power_of_ten(exponent: int, _precision: int) -> arb:
    """10**exponent at the working precision, which is an argument so that it is part of the cache's key."""
    return arb(10) ** exponent


def _decimal_text(mantissa: fmpz | int, exponent: int) -> str:
    """Write mantissa·10**exponent without trailing zeros, in scientific notation where Python's floats would be."""
    digits = str(mantissa)
    point = len(digits) + exponent  # how many digits come before the decimal point
    digits = digits.rstrip("0")
    if not -4 < point <= 16:
        return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"
    if point <= 0:
        return "0." + "0" * -point + digits
    return f"{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")


def to_digits(compute: Callable[[], Real], digits: int) -> str:
    """Run `compute` at rising precision until `digits` digits are correct, and return them.

    If five attempts are not enough, the text has only the correct digits of the last attempt, and may be empty.
    """
    for bits in rising_precisions(digits, rungs=5):
        with accuracy(bits):
            text, digits_right = right_digits(compute(), digits)
        if digits_right >= digits:
            break
    return text
