"""How many digits of a computed value are correct, and how many are worth showing.

Values are balls: a midpoint and a radius. A *figure* is a number as a record holds it (`verify.results.figures`). These
functions choose precisions and figures. No outcome's truth depends on them, or on the constants here.
"""

import math
from decimal import Decimal
from itertools import chain

from flint import arb

from bounds.balls import Real, log10, right_digits
from verify.results.figures import DOUBLE_DIGITS, Figure, figure

NUMERIC_DIGITS = 9
"""The most digits that are recorded of a value from floats."""

FEW_DIGITS = 5
"""An enclosure with fewer correct digits than this is recorded, and printed, as an interval."""

_SPARE_DIGITS = 3
_BITS_PER_DIGIT = 3.33
"""log2(10), rounded up."""

_AMPLE_BITS = 40
"""A ball with more correct bits than this plainly has `FEW_DIGITS`, which saves counting them."""

_NEGLIGIBLE_LOG10 = -1e6
"""The precision is not raised for the digits of a value below 10 to this power."""

_MOST_SHARED_DIGITS = 36
"""Two sides that agree in this many digits are not printed at the length that would show them to differ."""


def is_sharp(value: Real, digits: int) -> bool:
    """Whether more precision would add nothing that a reader who asked for `digits` digits could use.

    If `digits` fits in a double, `_SPARE_DIGITS` fewer will do. If it is larger, `_SPARE_DIGITS` more are required.
    """
    ball = arb(value)
    needed = digits - _SPARE_DIGITS if digits <= DOUBLE_DIGITS else digits + _SPARE_DIGITS
    has_its_digits = ball.rel_accuracy_bits() > _BITS_PER_DIGIT * needed
    return has_its_digits or not ball.is_finite() or log10(ball) < _NEGLIGIBLE_LOG10


def is_wide(value: Real, digits: int = FEW_DIGITS) -> bool:
    """Whether an enclosure has too few correct digits to be shown as one number. A rational is never wide."""
    if not isinstance(value, arb):
        return False
    if value.rel_accuracy_bits() > _AMPLE_BITS and 1e-300 < abs(float(value)) < 1e300:
        return False
    needed = min(digits, FEW_DIGITS)
    # A narrow ball may straddle a rounding boundary at one length, so the next length is tried too.
    for length in (needed, needed + 1):
        _, correct_count = right_digits(value, length)
        if correct_count >= needed:
            return False
    return True


def figure_inside(interval: list[Figure], shown: Figure, value: arb) -> Figure:
    """Return `shown`, the figure of `value`, unless rounding took it out of the interval that is printed beside it.

    In that case return the shortest rounding of the midpoint that lies inside, if there is one.
    """
    if shown is None:
        return None
    low, high = (Decimal(str(end)) for end in interval)
    roundings = (figure(value.mid(), digits) for digits in range(1, DOUBLE_DIGITS + 1))
    for candidate in chain([shown], roundings):
        if candidate is not None and low <= Decimal(str(candidate)) <= high:
            return candidate
    return shown


def is_much_sharper(estimate: arb, enclosure: arb) -> bool:
    """Whether a nonzero estimate from floats lies in the enclosure, and has at least one more digit than it."""
    is_inside = enclosure.is_finite() and enclosure.contains(estimate.mid())
    return bool(is_inside and abs(estimate) > 0 and estimate.rad() < enclosure.rad() / 10)


def figure_of_estimate(estimate: arb, digits: int) -> Figure:
    """Round a nonzero estimate from floats to at most `digits` digits, ending at the first that its error reaches."""
    digits = min(digits, NUMERIC_DIGITS)
    if estimate.rad() > 0:
        first_uncertain_digit = 1 + math.floor(log10(estimate)) - math.floor(log10(estimate.rad()))
        digits = min(digits, first_uncertain_digit)
    return figure(estimate.mid(), digits)


def digits_to_differ(left: Real, right: Real) -> int:
    """Return how many digits show that two values differ, or 0 if that is more than anyone would read."""
    shared = max(log10(left), log10(right)) - log10(arb(left - right).abs_lower())
    return math.ceil(shared) + _SPARE_DIGITS if shared < _MOST_SHARED_DIGITS else 0
