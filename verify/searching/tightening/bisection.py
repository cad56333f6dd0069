"""Steps and searches along the axis of a claim's constant, whose size may be anything from 1e-12 to 1e100.

The command `tighten` uses them to *bracket* the constant's best value, between a value that is refuted and a weaker one
at which no counterexample is found. As the size is unknown, steps are relative, and a search is an exponential one
followed by bisection. Values are fractions with few digits, which can be printed and typed exactly. The constants bear
on how tight a bracket is, and not on its truth.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from bounds.numbers import rounded

GAP = Fraction(19, 1000)
"""How far past the weakest refuted value `tighten` makes its next search, as a share of that value."""

_RESOLUTION = Fraction(1, 10**12)
"""Values that are closer than this are not told apart."""

_RELATIVE_TOLERANCE = Fraction(1, 1000)
"""Bisection ends when its interval is this share of the value."""

_DIGITS_OF_A_STEP, _DIGITS_OF_A_MIDPOINT = 4, 6

_FAR_APART = 4
"""Between two values whose ratio is at least this, bisection is in the logarithm."""

_FIRST_SHARE, _GROWTH, _SQUARED_FROM = Fraction(1, 200), 4, 8
"""An exponential search starts with a relative step of 1/200. The step grows fourfold, and from 8 on is squared."""

_SHARE_THAT_REACHES_ZERO = 1e6
"""Relative steps toward 0 never arrive, so a step that is larger than this goes to 0 itself."""


def step_from(value: Fraction, direction: int, share: Fraction, limit: Fraction) -> Fraction:
    """Return a round number above the value (for a direction of 1) or below it (for -1), and not past the limit.

    The distance is at most `share` of the smaller of the two numbers in size, unless that is below the resolution.

    >>> step_from(Fraction(1), 1, share=Fraction(1, 4), limit=Fraction(9))
    Fraction(5, 4)
    >>> step_from(Fraction(1), -1, share=Fraction(1, 4), limit=Fraction(0))
    Fraction(4, 5)
    """
    is_toward_zero = value * direction < 0
    distance = abs(value) * share / (1 + share) if is_toward_zero else abs(value) * share
    distance = max(distance, _RESOLUTION)
    if direction > 0:
        return min(rounded(value + distance, _DIGITS_OF_A_STEP, ROUND_FLOOR), limit)
    return max(rounded(value - distance, _DIGITS_OF_A_STEP, ROUND_CEILING), limit)


def last_true_toward(is_true: Callable[[Fraction], bool], start: Fraction, limit: Fraction, direction: int) -> Fraction:
    """Return how far a condition that is true at the start stays true on the way to the limit.

    The limit lies in this direction. It is itself the result if no value is found at which the condition is false.
    """
    value, share = start, _FIRST_SHARE
    while value != limit:
        is_toward_zero = value * direction < 0
        if is_toward_zero and share > _SHARE_THAT_REACHES_ZERO:
            next_value = Fraction(0)
        else:
            next_value = step_from(value, direction, share, limit)
        if not is_true(next_value):
            return last_true(is_true, true_at=value, false_at=next_value)
        value = next_value
        share *= _GROWTH if share < _SQUARED_FROM else share
    return value


def last_true(is_true: Callable[[Fraction], bool], true_at: Fraction, false_at: Fraction) -> Fraction:
    """Bisect, and return a value at which the condition is true, within 0.1% of one at which it is false."""
    while abs(false_at - true_at) > max(abs(true_at) * _RELATIVE_TOLERANCE, _RESOLUTION):
        middle = _middle(true_at, false_at)
        if is_true(middle):
            true_at = middle
        else:
            false_at = middle
    return true_at


def _middle(first: Fraction, second: Fraction) -> Fraction:
    """Return the geometric mean of two values that have one sign and are far apart, and else the arithmetic mean."""
    have_one_sign = first * second > 0
    if have_one_sign and not 1 / _FAR_APART < first / second < _FAR_APART:
        return rounded(math.copysign(math.sqrt(first * second), first), _DIGITS_OF_A_MIDPOINT)
    return rounded((first + second) / 2, _DIGITS_OF_A_MIDPOINT)
