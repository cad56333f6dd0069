"""Numbers read exactly: `0.8` is 4/5, and a float means the decimal it prints as."""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from bounds.errors import InputError, quoted

Number = int | float | str | Fraction | Decimal

MAX_N = 10**12
MAX_DIGITS = 300
MAX_EXPONENT = 400
MAX_LENGTH = 200
MIN_LEVEL = Fraction(1, 10**9)

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"([+-]?{_DECIMAL})(?:\s*/\s*({_DECIMAL}))?")


def rational(value: Number, name: str = "a number") -> Fraction:
    """`value` as an exact fraction.

    >>> rational(0.8), rational("1/4"), rational("1e3")
    (Fraction(4, 5), Fraction(1, 4), Fraction(1000, 1))
    """
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return Fraction(value)
    text = str(value).strip()
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if match is None:
        raise InputError(f"{name} must be a finite number such as 3, 0.8, 1/4 or 1e6, not {quoted(text)}")
    if any(abs(int(power)) > MAX_EXPONENT for power in re.findall(r"[eE]([+-]?[0-9]+)", text)):
        raise InputError(f"{name} is {quoted(text)}: keep its exponent within ±{MAX_EXPONENT}")
    top, bottom = Fraction(match[1]), Fraction(match[2] or 1)
    if bottom == 0:
        raise InputError(f"{name} is {quoted(text)}, which divides by zero: give a finite number")
    return top / bottom


def integer(value: Number, name: str, least: int = 1, most: int = MAX_N) -> int:
    """`value` as a whole number from `least` to `most`."""
    number = rational(value, name)
    if number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {quoted(value)}")
    return int(number)


def level(value: Number, name: str = "tau") -> Fraction:
    """`value` as a quantile level, strictly between 0 and 1."""
    number = value if isinstance(value, Fraction) else rational(value, name)
    top, bottom = number.as_integer_ratio()
    if not 0 < top < bottom:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {quoted(value)}")
    if min(top, bottom - top) * MIN_LEVEL.denominator < bottom * MIN_LEVEL.numerator:
        raise InputError(f"{name} is {quoted(value)}: keep it at least {float(MIN_LEVEL)} from 0 and 1")
    return number


def rounded(value: float | Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Fraction:
    """`value` cut to `digits` significant decimal digits."""
    top, bottom = value.as_integer_ratio()
    return Fraction(Context(prec=digits, rounding=rounding).divide(Decimal(top), Decimal(bottom)))


def spelled(value: Fraction | int) -> str:
    """Short text that `rational` reads back to exactly `value`."""
    value = Fraction(value)
    if value.denominator == 1 and abs(value) < 10**16:
        return str(value)
    decimal = Context(prec=40).divide(Decimal(value.numerator), Decimal(value.denominator))
    return f"{decimal.normalize(Context(prec=40)):g}" if Fraction(decimal) == value else str(value)
