"""Numbers that a user gives, read as exact fractions and checked, and fractions written back as text.

`0.8` is 4/5: a float means the decimal that it prints as, and not its binary value. A rank such as floor(n(1 - tau))
depends on that. The limits below decide which input is accepted, and bear on no value.
"""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from bounds.errors import InputError, quoted

Number = int | float | str | Fraction | Decimal

MAX_N = 10**12
"""The largest whole number that is accepted by default, as for a sample size."""

MAX_DIGITS = 300
"""The most significant digits that may be asked for in a result."""

MAX_EXPONENT = 400
"""The largest power of ten, up or down, in a number that is read from text, as a float is too."""

MAX_LENGTH = 200
"""The most characters in a number that is read from text."""

MIN_LEVEL = Fraction(1, 10**9)
"""How close a quantile level may come to 0 or to 1."""

_MAX_SPELLED_DIGITS = 40
"""`spelled` writes a fraction as a decimal if that is exact with up to this many significant digits."""

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"(?P<numerator>[+-]?{_DECIMAL})(?:\s*/\s*(?P<denominator>{_DECIMAL}))?")
_EXPONENT = re.compile(r"[eE]([+-]?[0-9]+)")


def rational(value: Number, name: str = "a number") -> Fraction:
    """Read `value` as an exact fraction. `name` is what an `InputError` calls it.

    >>> rational(0.8), rational("1/4"), rational("1e3")
    (Fraction(4, 5), Fraction(1, 4), Fraction(1000, 1))
    """
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return Fraction(value)
    text = str(value).strip()
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if match is None:
        raise InputError(f"{name} must be a finite number such as 3, 0.8, 1/4 or 1e6, not {quoted(text)}")
    if any(abs(int(exponent)) > MAX_EXPONENT for exponent in _EXPONENT.findall(text)):
        raise InputError(f"{name} is {quoted(text)}: keep its exponent within ±{MAX_EXPONENT}")
    numerator = Fraction(match["numerator"])
    denominator = Fraction(match["denominator"] or 1)
    if denominator == 0:
        raise InputError(f"{name} is {quoted(text)}, which divides by zero: give a finite number")
    return numerator / denominator


def integer(value: Number, name: str, least: int = 1, most: int = MAX_N) -> int:
    """Read `value` as a whole number from `least` to `most`."""
    number = rational(value, name)
    if number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {quoted(value)}")
    return int(number)


def level(value: Number, name: str = "tau") -> Fraction:
    """Read `value` as a quantile level, strictly between 0 and 1."""
    number = value if isinstance(value, Fraction) else rational(value, name)
    numerator, denominator = number.as_integer_ratio()  # integers compare much faster than fractions
    if not 0 < numerator < denominator:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {quoted(value)}")
    gap = min(numerator, denominator - numerator)  # over `denominator`, the distance from the nearer of 0 and 1
    if gap * MIN_LEVEL.denominator < denominator * MIN_LEVEL.numerator:
        raise InputError(f"{name} is {quoted(value)}: keep it at least {float(MIN_LEVEL)} from 0 and 1")
    return number


def rounded(value: float | Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Fraction:
    """Round `value` to `digits` significant decimal digits, in one of the `decimal` module's rounding modes."""
    numerator, denominator = value.as_integer_ratio()
    return Fraction(Context(prec=digits, rounding=rounding).divide(Decimal(numerator), Decimal(denominator)))


def spelled(value: Fraction | int) -> str:
    """Write `value` as short text that `rational` reads back exactly, within its limits of length and exponent.

    >>> spelled(Fraction(4, 5)), spelled(Fraction(1, 3)), spelled(10**20)
    ('0.8', '1/3', '1e+20')
    """
    value = Fraction(value)
    is_short_integer = value.denominator == 1 and abs(value) < 10**16
    if is_short_integer:
        return str(value)
    context = Context(prec=_MAX_SPELLED_DIGITS)
    decimal = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    if Fraction(decimal) == value:
        return f"{decimal.normalize(context):g}"
    return str(value)
