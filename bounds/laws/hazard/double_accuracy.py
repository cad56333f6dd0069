"""Computing a value in ball arithmetic to the accuracy of a double, where a formula would cancel or overflow in floats.

A ball is an interval of Arb, held as a midpoint and a radius. The computation is repeated at rising precision until its
ball is narrow enough. Ball arithmetic encloses the true value at any precision, so the constants affect only speed and
tightness.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import arb

from bounds.balls import Real, working_precision

FIRST_BITS = 128
LAST_BITS = 2048
_GROWTH = 4
"""The factor by which the precision rises from one attempt to the next."""

_ENOUGH_BITS = 56
"""The 53 bits of a double, and a few to spare."""

NEARLY_ALL_BITS = 50
"""A ball with more correct bits than this is about as good as a double. Callers ignore wider ones in a trend."""

_HUGE = 1e300
"""A number beyond this is too close to overflow to be used as a double."""


class FloatWithError(NamedTuple):
    value: float
    error: float


def to_double_accuracy(compute: Callable[[], Real], most: float = LAST_BITS, least: int = FIRST_BITS) -> arb:
    """Call `compute` at rising precision, from `least` bits on, until its result is as accurate as a double.

    Once the precision has reached `most` bits, the ball is returned however wide it is.
    """
    bits = least
    while True:
        with working_precision(bits):
            value = arb(compute())
        if value.rel_accuracy_bits() > _ENOUGH_BITS or bits >= most:
            return value
        bits *= _GROWTH


def as_floats(value: arb) -> FloatWithError:
    """Return the midpoint and radius of a ball as floats. A huge number is infinite, and a huge radius gives NaN.

    The error does not include the rounding of the midpoint to a double.
    """
    if value > _HUGE:
        return FloatWithError(math.inf, 0.0)
    if value < -_HUGE:
        return FloatWithError(-math.inf, 0.0)
    if value.rad() < _HUGE:
        return FloatWithError(float(value), float(value.rad()))
    return FloatWithError(math.nan, math.nan)
