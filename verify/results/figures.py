"""Turn computed numbers into *figures*, which is how records and their JSON hold them.

A computed number is an exact rational, a float, or an Arb ball (a midpoint with a radius that bounds its error). It
may have hundreds of digits, or be as small as 1e-100000. Its figure is

    an int    for an exact whole number that any reader of JSON holds exactly
    a float   where a double keeps both its digits and its size
    a string  of decimal digits otherwise, such as "2.5e-1000"
    None      if nothing can be said

Two more kinds of string are figures: "inf" or "-inf" for an end of an interval, and a fraction such as "1/3" for an
exact parameter. `log_of_figure` cannot read a fraction.

The figure of a ball has only correct digits: every point of the ball rounds to it. A float carries no bound on its
error, so it is simply rounded. Where a ball is too wide for that, `ceiling_figure` and `interval_figures` round
outward, so that what they say is still true.

Whether an inequality holds is decided before this, on the computed numbers themselves. So the constants here affect
only what is shown.
"""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx, fmpq

from bounds.balls import SMALLEST_EXPONENT, Real, log10, right_digits, working_precision
from bounds.numbers import spelled

Figure = int | float | str | None
"""A number in a record: a double where that is enough, else a string, and None if it has no value."""

DOUBLE_DIGITS = 15
"""Any decimal of this many digits survives being stored in a double."""

_EXACT_INTEGERS_BELOW = 2**53
"""Below this size a double holds every integer, so a reader of JSON that has only doubles loses nothing."""

_SMALLEST_FLOAT_FIGURE = 1e-300
_LARGEST_FLOAT_FIGURE = 1e300
"""A figure between these sizes is a float. They lie safely inside the range in which doubles have all their digits."""

_SMALLEST_FOR_FAST_ROUNDING = 1e-290
_LARGEST_FOR_FAST_ROUNDING = 1e290
"""A float between these sizes is still between the two above after rounding, and so need not go through a ball."""

_LEAST_LOG_OF_A_FLOAT = -600
"""Above this, exp(log) is a normal double. It is about 1e-261."""

_TINY_EXPONENT = SMALLEST_EXPONENT + 1
_HUGE_EXPONENT = -SMALLEST_EXPONENT - 1
"""The extreme powers of 10 that are written out. A number beyond one of them is shown only as lying beyond it."""

_CEILING_DIGITS = 5
_CEILING_MARGIN = 1.0001
"""Rounding to 5 digits lowers a number by at most 5 parts in 100,000. The margin must exceed that for a true bound.

That assumes that all 5 digits are given. If the product with the margin is within its own rounding error of a tie, such
as 1.00045, `figure` gives only 4. Those can be lower by 45 parts in 100,000, which the margin does not cover.
"""

_LOG10_OF_NEARLY_ONE = -1e-4
"""A probability above 10 to this power gets the ceiling 1, so that the margin cannot take a ceiling past 1."""

_BITS_PER_DIGIT = 4
_SPARE_BITS = 96
_SPARE_DIGITS = 10
"""Extra precision for finding the ends of a ball. They are rounded outward at any precision: this keeps them tight."""


def figure(value: Real | float, digits: int = DOUBLE_DIGITS) -> Figure:
    """Return the correct digits of `value`, at most `digits` of them, or None if there are none.

    >>> figure(fmpq(3)), figure(arb("3.14159 +/- 0.00002")), figure(arb(10) ** -1000, 3), figure(arb(0, 1))
    (3, 3.1416, '1e-1000', None)
    """
    if isinstance(value, fmpq) and value.q == 1 and abs(value) < _EXACT_INTEGERS_BELOW:
        return int(value.p)
    if isinstance(value, float):
        has_moderate_size = value == 0 or _SMALLEST_FOR_FAST_ROUNDING < abs(value) < _LARGEST_FOR_FAST_ROUNDING
        if has_moderate_size and digits <= DOUBLE_DIGITS:
            return float(f"{value:.{digits}g}")
        value = arb(value)
    text, _ = right_digits(value, digits)
    return figure_from_text(text, digits)


def figure_from_text(text: str, digits: int = DOUBLE_DIGITS) -> Figure:
    """Return the figure for decimal text of up to `digits` digits: a float if that loses nothing, and else the text.

    Empty text, which stands for a number with no correct digit, gives None.
    """
    if not text:
        return None
    if digits > DOUBLE_DIGITS:
        return text
    number = float(text)
    keeps_its_size = text == "0" or _SMALLEST_FLOAT_FIGURE < abs(number) < _LARGEST_FLOAT_FIGURE
    return number if keeps_its_size else text


def log_of_figure(value: Figure) -> float:
    """Return the natural log of a figure, which may lie far below any double. It is NaN for a negative one or None.

    >>> round(log_of_figure("2e-1000"), 3), log_of_figure(0)
    (-2301.892, -inf)
    """
    if value is None:
        return math.nan
    mantissa_text, _, exponent_text = str(value).partition("e")
    mantissa = float(mantissa_text)
    if mantissa > 0:
        return math.log(mantissa) + int(exponent_text or 0) * math.log(10)
    return -math.inf if mantissa == 0 else math.nan


def figure_from_log(log: float, digits: int) -> Figure:
    """Return the figure with this natural log, to `digits` digits. The number may lie far below any double.

    >>> figure_from_log(log_of_figure("2e-1000"), 3)
    '2.00e-1000'
    """
    if log > _LEAST_LOG_OF_A_FLOAT or log == -math.inf:
        return figure(math.exp(log), digits)
    log_base_10 = log / math.log(10)
    exponent = math.floor(log_base_10)
    mantissa = 10 ** (log_base_10 - exponent)
    # Rounding may turn 9.99... into 10, which then carries 1 into the exponent.
    mantissa_text, _, carry = f"{mantissa:.{digits - 1}e}".partition("e")
    return figure_from_text(f"{mantissa_text}e{exponent + int(carry)}", digits)


def ceiling_figure(value: Real, probability: bool = False) -> Figure:
    """Return a short number that is at least the absolute value of `value`, for a ball that is too wide to have digits.

    With `probability`, the value is known to be at most 1, and so is the result. None means that the ball is NaN, or is
    too large to write out.

    >>> ceiling_figure(arb(0.25, 0.25))
    0.50005
    """
    log_size = log10(value)
    if math.isnan(log_size) or log_size > -SMALLEST_EXPONENT:
        return None
    if log_size < _TINY_EXPONENT:
        return f"1e{_TINY_EXPONENT}"
    if probability and log_size > _LOG10_OF_NEARLY_ONE:
        return 1.0
    return figure(arb(value).abs_upper() * _CEILING_MARGIN, _CEILING_DIGITS)


def interval_figures(value: Real, digits: int = DOUBLE_DIGITS) -> list[Figure] | None:
    """Return the two ends of a ball, rounded outward to `digits` digits, or None for a ball that says nothing.

    An infinite end is "inf" or "-inf".

    >>> interval_figures(arb(1.125, 0.0625), 3), interval_figures(arb.neg_inf())
    ([1.06, 1.19], ['-inf', '-inf'])
    """
    with working_precision(max(ctx.prec, _BITS_PER_DIGIT * digits + _SPARE_BITS)):
        ball = arb(value)
        if ball.is_finite():
            return [_end_figure(ball.lower(), digits, ROUND_FLOOR), _end_figure(ball.upper(), digits, ROUND_CEILING)]
        if ball == arb.pos_inf():
            return ["inf", "inf"]
        if ball == arb.neg_inf():
            return ["-inf", "-inf"]
        return None


def _end_figure(end: arb, digits: int, rounding: str) -> Figure:
    """Round one end of a ball in the direction `rounding`, which is `ROUND_FLOOR` or `ROUND_CEILING`."""
    if end.is_zero():
        return 0.0
    rounds_up = rounding == ROUND_CEILING
    rounds_away_from_zero = (end > 0) == rounds_up
    sign = "-" if end < 0 else ""

    log_size = log10(end)
    if log_size > _HUGE_EXPONENT:
        return f"{sign}inf" if rounds_away_from_zero else f"{sign}1e{_HUGE_EXPONENT}"
    if log_size < _TINY_EXPONENT:
        return f"{sign}1e{_TINY_EXPONENT}" if rounds_away_from_zero else 0.0

    # Converting to decimal has an error of its own: the end lies within (middle ± radius)·10^exponent.
    middle, radius, exponent = map(int, end.mid_rad_10exp(digits + _SPARE_DIGITS))
    outermost = middle + radius if rounds_up else middle - radius
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.create_decimal(f"{outermost}e{exponent}").normalize(context)
    return figure_from_text(f"{rounded:e}", digits)


def parameter_figure(value: Fraction) -> Figure:
    """Return a parameter exactly: as a number if its printed decimal is exact, and else as text.

    >>> parameter_figure(Fraction(3)), parameter_figure(Fraction(1, 10)), parameter_figure(Fraction(1, 3))
    (3, 0.1, '1/3')
    """
    numerator, denominator = value.as_integer_ratio()
    if denominator == 1 and abs(numerator) < _EXACT_INTEGERS_BELOW:
        return numerator
    return _ratio_figure(numerator, denominator)


@lru_cache(maxsize=4096)
def _ratio_figure(numerator: int, denominator: int) -> Figure:
    """Return the figure of a parameter that is not a small integer. Two ints are faster to hash than a `Fraction`."""
    value = Fraction(numerator, denominator)
    as_float = float(value)
    prints_exactly = Fraction(repr(as_float)) == value
    return as_float if prints_exactly else spelled(value)


def exact_parameter(parameter: Figure) -> Fraction:
    """Return the exact value of a parameter from its figure. This is the inverse of `parameter_figure`."""
    return Fraction(str(parameter))
