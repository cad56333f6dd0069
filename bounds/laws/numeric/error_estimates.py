"""A distribution's cumulative hazard H, hazard h and R, the inverse of H, computed in floats but given as intervals.

The input is a ball, an interval held as a midpoint and a radius. The output allows for the ball's width, for its
rounding to doubles, and for the distribution's (`Law`'s) own estimate of its error in H and in h. H never falls, so its
range on a ball comes from the two ends, and R(y) lies between any two points at which H is on either side of y. The
law's errors are estimates and not bounds, so what rests on this module is labelled `numeric`, and is no proof. The
constants are empirical, and the radii depend on them.
"""

import math

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.laws.law import Law

_ROUNDING = 1e-15
"""The relative error of an argument, once it has been shifted and scaled in doubles."""

_FARTHEST = 1e300
"""Beyond ± this a law's formulas may overflow. The hazard there is NaN, and a bound on H is taken from this point if
monotonicity allows that."""

_POINTS_IN_A_BALL = 9
"""The hazard need not be monotone, so it is sampled at this many points of a ball."""

_BRACKET_ATTEMPTS = 8
_WIDENING = 30
"""A bracket for a quantile is tried this often, and its margin in H grows by this factor each time."""


def cumulative_hazard_ends(law: Law, x: Real) -> tuple[float, float]:
    """Return the least and the greatest value that H may have on the ball. Either may be infinite."""
    base, z = _standardised(law, x)
    if z.is_nan() or not z.rad().is_finite():
        return 0.0, math.inf
    low, high = _doubles_around(z)
    return _least_H(base, low), _greatest_H(base, high)


def hazard(law: Law, x: Real) -> arb:
    """Return a ball for h on the ball x, taken from the right at a jump. It is NaN where h is infinite."""
    base, z = _standardised(law, x)
    if z < base.ends[0]:
        return arb(0)
    if not abs(z) < _FARTHEST:
        return arb.nan()
    is_one_double = z == float(z)
    if is_one_double:
        points = np.array([float(z)])
    else:
        low, high = _doubles_around(z)
        knots = base.knots[(base.knots > low) & (base.knots < high)]
        points = np.union1d(np.linspace(low, high, _POINTS_IN_A_BALL), knots)
    hazards, errors = base.hazard(points), base.error_of_hazard(points)
    with np.errstate(all="ignore"):
        # Between the samples, h strays from a straight line by about their second difference.
        between_points = np.abs(np.diff(hazards, 2)).max(initial=0)
        least = (hazards - errors).min() - between_points
        greatest = (hazards + errors).max() + between_points
    return _ball_between(least, greatest) / law.placement.scale


def r_transform(law: Law, y: arb) -> arb:
    """Return a ball for R(y), the x with H(x) = y. It is NaN if no bracket is found.

    The ends of the ball are two points at which H, with its error, lies on either side of y.
    """
    base, loc, scale = law.placement
    if y.is_zero():
        return loc + scale * end_of_support(base.ends[0])
    if not (y > 0 and y.is_finite()):
        return arb.nan()
    least_y, greatest_y = _doubles_around(y)
    guess = float(base.r_transform(float(y)))
    if not math.isfinite(guess):
        return arb.nan()
    # The margins only propose a bracket, from the law's own inverse in floats. It is accepted if H(low) <= y <= H(high)
    # for every y in the ball, with each error taken the unfavourable way. H never falls, so R(y) is then inside.
    margin_in_H = 2 * base.relative_error * greatest_y + 2 * base.uncertainty(guess)
    for attempt in range(_BRACKET_ATTEMPTS):
        low, high = base.r_transform([max(least_y - margin_in_H, 0), greatest_y + margin_in_H]).tolist()
        margin_in_x = 4 * _ROUNDING * 2**attempt * abs(guess)
        low, high = low - margin_in_x, high + margin_in_x
        is_low_enough = _greatest_H(base, _plus_rounding(low)) <= least_y
        if is_low_enough and _least_H(base, _minus_rounding(high)) >= greatest_y:
            return loc + scale * _ball_between(low, high)
        margin_in_H *= _WIDENING
    return arb.nan()


def end_of_support(end: float) -> arb:
    """Return a ball for one of a law's `ends`, which may have been rounded unless it is 0 or infinite."""
    return arb(end, _ROUNDING * abs(end)) if math.isfinite(end) else arb(end)


def _standardised(law: Law, x: Real) -> tuple[Law, arb]:
    """Return the law without its location and scale, and the point z = (x - loc)/scale that stands for x there.

    H(x) is that law's H(z), and h(x) is its h(z)/scale.
    """
    base, loc, scale = law.placement
    z = arb((x - loc) / scale) if arb(x).is_finite() else arb(x)
    return base, z


def _doubles_around(value: arb) -> tuple[float, float]:
    """Return a double below the ball and one above it, with room for rounding. Zero and infinity stay exact."""
    if not value.is_finite() or value.is_zero():
        return float(value), float(value)
    low = math.nextafter(float(value.lower()), -math.inf)
    high = math.nextafter(float(value.upper()), math.inf)
    return _minus_rounding(low), _plus_rounding(high)


def _plus_rounding(point: float) -> float:
    return point + _ROUNDING * abs(point) if math.isfinite(point) else point


def _minus_rounding(point: float) -> float:
    return point - _ROUNDING * abs(point) if math.isfinite(point) else point


def _least_H(law: Law, x: float) -> float:
    """Return H(x) less its estimated error."""
    start, end = law.ends
    if x <= start:
        return 0.0
    if x >= end:
        return math.inf
    x = min(x, _FARTHEST)  # H never falls, so its value farther left is still a lower bound
    level = float(law.cumulative_hazard(x))
    if level == math.inf:
        return law.least_overflow  # floats overflowed, so the true H is taken to be at least this
    return max(level - _error_of_H(law, x), 0.0)


def _greatest_H(law: Law, x: float) -> float:
    """Return H(x) plus its estimated error."""
    start, end = law.ends
    if x <= start:
        return 0.0
    if x >= end:
        return math.inf
    x = max(x, -_FARTHEST)  # H never falls, so its value farther right is still an upper bound
    level = float(law.cumulative_hazard(x))
    return level + _error_of_H(law, x) if level < math.inf else level


def _error_of_H(law: Law, x: float) -> float:
    return float(law.error_of_H(np.array([x]))[0])


def _ball_between(low: float, high: float) -> arb:
    if not (math.isfinite(low) and math.isfinite(high)):
        return arb.nan()
    return arb(float(low)).union(arb(float(high)))
