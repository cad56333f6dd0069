"""The points of (0, ∞) at which a hazard that a user has typed is examined.

A formula may change its behaviour anywhere, even beyond the range of doubles, as `1 if x < 1e350 else 0.5` does. Its
value at a single point does not matter to the distribution. So the grid is made of powers of two, but the functions
here move a sample off the round numbers at which formulas jump. The points decide what sampling can notice. No proof
rests on them.

A ball is an interval of Arb, whose exponent has no limit. `arb((1, n))` is exactly 2**n.
"""

import math
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

SURVEY_GRID = np.exp2(np.concatenate([np.arange(-1008.0, -64, 16), np.arange(-64, 64), np.arange(64, 1017, 8)]))
"""Powers of two over the whole range of doubles: all of those from 2**-64 to 2**64, and fewer outside."""

EXPONENTS_BEYOND_DOUBLES = (1100, 1400, 2000, 4000, 20_000, 10**6)
"""The hazard is also sampled near these powers of two, in ball arithmetic."""

OFF_CENTRE = 0.47
"""The share of an interval at which to sample it once. Its exact middle is too often a round number."""

_FARTHEST_EXPONENT = 1400
"""The parser accepts sizes from about 1e-400 to 1e400, which lie between 2**-1400 and 2**1400."""

_OFFSET_BITS = 70
"""A relative offset of 2**-70 is far below the spacing of doubles, which is about 2**-53."""


class OuterInterval(NamedTuple):
    """The interval from `low` to `high`, which lies outside `SURVEY_GRID`.

    `start` and `end` are the finite, positive ends of the part of it in which a typed number can lie.
    """

    low: float
    high: float
    start: arb
    end: arb


BELOW_GRID = OuterInterval(0.0, SURVEY_GRID[0], arb((1, -_FARTHEST_EXPONENT)), arb(float(SURVEY_GRID[0])))
ABOVE_GRID = OuterInterval(SURVEY_GRID[-1], math.inf, arb(float(SURVEY_GRID[-1])), arb((1, _FARTHEST_EXPONENT)))


def around_power_of_two(bits: int) -> arb:
    """Return a narrow ball around 1.25·2**bits.

    A single point so far out would be a whole number, and so untypical: `ceil` and `floor` agree there.
    """
    return arb((1, bits)) * arb(1.25, 2.0**-100)


def just_right_of(point: float) -> fmpq:
    """Return the rational point + min(point, 1)·2**-70, at which a formula takes its value from the right."""
    numerator, denominator = float(point).as_integer_ratio()
    return fmpq((numerator << _OFFSET_BITS) + min(numerator, denominator), denominator << _OFFSET_BITS)
