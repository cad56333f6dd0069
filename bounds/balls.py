"""Arb balls: scoped precision, exact conversion, and decimal digits that are all right."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ContextDecorator
from fractions import Fraction
from functools import cache, lru_cache
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz

from bounds.runtime.threads import exclusive

GUARD_BITS = 64
"""Working precision exceeds the accuracy asked of an integral by this much: F^n costs log2(n) bits."""

BASE_BITS = 64
SMALLEST_EXPONENT = -999_999_999
"""Below 10 to this power a number is reported only as being below it."""

_HALF = arb(0.5)
_MODERATE_BITS = 2**14
_MOST_FRACTION_BITS = 2**28

Real: TypeAlias = arb | fmpq
"""A real number: exact while it is rational, else a ball."""


class _Precision(ContextDecorator):
    """A class, because a sweep opens a dozen scopes for each case and a generator would take five times as long."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._outer: list[int] = []

    def __enter__(self) -> None:
        exclusive.__enter__()
        try:
            outer, ctx.prec = ctx.prec, self._bits
        except BaseException:
            exclusive.__exit__()
            raise
        self._outer.append(outer)

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._outer.pop()
        exclusive.__exit__()


def working_precision(bits: int) -> _Precision:
    """A scope in which Arb works with this many bits. Other threads wait for it to end before they compute."""
    return _Precision(bits)


def accuracy(bits: int = BASE_BITS) -> AbstractContextManager[object]:
    """A scope in which integrals and sums aim at `bits` correct bits."""
    return _Precision(bits + GUARD_BITS)


def wanted_bits() -> int:
    """The accuracy of the enclosing `accuracy` scope."""
    return max(ctx.prec - GUARD_BITS, 24)


def tolerance() -> arb:
    """The relative error aimed at in the enclosing `accuracy` scope."""
    return _power_of_two(-wanted_bits())


@cache
def _power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def rising_precisions(digits: int = 15, rungs: int = 4) -> Iterator[int]:
    """Rising accuracies in bits, starting from one that usually yields `digits` digits."""
    first = max(BASE_BITS, math.ceil(digits * math.log2(10)) + 14)
    return (first + BASE_BITS * (2**rung - 1) for rung in range(rungs))


def exact(value: Fraction | int) -> fmpq:
    """A Python rational as Arb's own, which mixes with balls without rounding first."""
    return fmpq(value.numerator, value.denominator)


def fraction(value: Real) -> Fraction:
    """A rational, or the midpoint of a ball, as a Python fraction.

    Raises `OverflowError` if that is too long to write out. FLINT would try, and crash the process.
    """
    if isinstance(value, arb) and value.is_finite() and abs(value.mid().man_exp()[1]) > _MOST_FRACTION_BITS:
        raise OverflowError("a number is too large or too small to write as a fraction")
    number = value if isinstance(value, fmpq) else value.mid().fmpq()
    return Fraction(int(number.p), int(number.q))


def fractions_around(value: Real) -> tuple[Fraction, Fraction] | None:
    """Fractions of moderate length below and above a number. None if it is too large for that, or is not finite."""
    if isinstance(value, fmpq):
        return fraction(value), fraction(value)
    if not abs(value) < _power_of_two(_MODERATE_BITS):
        return None
    tiny = Fraction(1, 2**_MODERATE_BITS)

    def at_least(end: arb) -> Fraction:
        if abs(end) < _power_of_two(-_MODERATE_BITS):
            return tiny if end > 0 else Fraction(0)
        return fraction(end)

    return -at_least(-value.lower()), at_least(value.upper())


def up_to(bound: arb) -> arb:
    """A ball that holds every number from 0 to `bound`."""
    return arb(0).union(bound.abs_upper())


def either_way(bound: arb) -> arb:
    """A ball that holds every number of size at most `bound`."""
    return arb(0, bound.abs_upper()) if bound.is_finite() else arb.nan()


def log_size(value: arb) -> float:
    """log of the size of the ball's far end, as a float: -inf for zero, and inf for a ball that says nothing."""
    size = value.abs_upper()
    if 1e-300 < (number := float(size)) < 1e300:
        return math.log(number)
    return -math.inf if size.is_zero() else float(size.log()) if size.is_finite() else math.inf


def log10(value: Real) -> float:
    """log10 of the size of the ball's far end, as a float: -inf for zero."""
    size = arb(value).abs_upper()
    return -math.inf if size.is_zero() else float(size.log() / arb.const_log10())


def right_digits(value: Real, most: int) -> tuple[str, int]:
    """The decimal that every point of the ball rounds to, and its number of digits (0: there is none).

    >>> right_digits(arb("3.14159 +/- 0.00002"), 10)
    ('3.1416', 5)
    """
    ball = arb(value)
    if ball.is_zero():
        return "0", most
    if most <= 15 and 1e-200 < abs(rough := float(ball)) < 1e200 and ctx.prec >= 96:  # the usual case, sooner
        shift = most - 1 - math.floor(math.log10(abs(rough)))
        mantissa = int((abs(ball) * _power_of_ten(shift, ctx.prec) + _HALF).floor().unique_fmpz() or 0)
        if 10 ** (most - 1) < mantissa < 10**most:
            return "-" * (rough < 0) + _decimal(mantissa, -shift), most
    if not ball.is_finite() or ball.contains(0) or abs(log10(ball)) > -SMALLEST_EXPONENT:
        return "", 0
    with working_precision(max(ctx.prec, 4 * most + 96)):
        size = abs(arb(value))
        exponent = int((size.upper().log() / arb.const_log10()).mid().floor().unique_fmpz())
        for digits in range(min(most, int(size.rel_accuracy_bits() * 0.302) + 2), 0, -1):
            shift = digits - 1 - exponent
            scaled = abs(value) * fmpq(10) ** shift if abs(shift) < 2000 and isinstance(value, fmpq) else None
            nearest = (
                (size * arb(10) ** shift + 0.5).floor().unique_fmpz()
                if scaled is None
                else (scaled + fmpq(1, 2)).floor()
            )
            if nearest:
                return ("-" if ball < 0 else "") + _decimal(nearest, -shift), digits
    return "", 0


@lru_cache(maxsize=2048)
def _power_of_ten(exponent: int, _precision: int) -> arb:
    return arb(10) ** exponent


def _decimal(mantissa: fmpz | int, exponent: int) -> str:
    text = str(mantissa)
    point = len(text) + exponent
    text = text.rstrip("0")
    if not -4 < point <= 16:
        return f"{text[0]}.{text[1:]}".rstrip(".") + f"e{point - 1}"
    if point <= 0:
        return "0." + "0" * -point + text
    return f"{text[:point].ljust(point, '0')}.{text[point:]}".rstrip(".")


def to_digits(compute: Callable[[], Real], digits: int) -> str:
    """Run `compute` at rising precision until `digits` digits are right; fewer if the ladder runs out."""
    for bits in rising_precisions(digits, rungs=5):
        with accuracy(bits):
            text, found = right_digits(compute(), digits)
        if found >= digits:
            break
    return text
