"""Where something stops being true of a constant, between two values that may differ greatly in size."""

import math
from collections.abc import Callable
from fractions import Fraction

from bounds.numbers import rounded

NEAREST = Fraction(1, 10**12)
"""Values of a constant that are closer than this are not told apart."""


def last_true(is_true: Callable[[Fraction], bool], true_at: Fraction, false_at: Fraction) -> Fraction:
    """A value at which it is true, within about 1e-3 of its size from one at which it is false."""
    while abs(false_at - true_at) > max(abs(true_at) / 1000, NEAREST):
        middle = _middle(true_at, false_at)
        if is_true(middle):
            true_at = middle
        else:
            false_at = middle
    return true_at


def _middle(first: Fraction, second: Fraction) -> Fraction:
    """The geometric mean of two that have one sign and are far apart, and otherwise the arithmetic mean."""
    if first * second > 0 and not 1 / 4 < first / second < 4:
        return rounded(math.copysign(math.sqrt(first * second), first), 6)
    return rounded((first + second) / 2, 6)
