"""H, the hazard and the quantiles of a law from floats, each with an estimate of its error.

That covers the width of the argument, its rounding to a double, and the law's own error in H and in the hazard.
It is an estimate and not a bound, so evidence from here is numeric.
"""

import math

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.laws.law import Law

_ROUNDING = 1e-15
"""The relative error of an argument, once it has been shifted and scaled in doubles."""

_FARTHEST = 1e300
_POINTS_IN_A_BALL = 9
_WIDENINGS = 8


def cumulative_hazard_ends(law: Law, x: Real) -> tuple[float, float]:
    """The least and the greatest that H may be on the ball. Either may be infinite."""
    base, z = _standardised(law, x)
    if z.is_nan() or not z.rad().is_finite():
        return 0.0, math.inf
    low, high = _doubles_around(z)
    return _least_H(base, low), _greatest_H(base, high)


def hazard(law: Law, x: Real) -> arb:
    """h(x), from the right at a jump. NaN where it is infinite."""
    base, z = _standardised(law, x)
    if z < base.ends[0]:
        return arb(0)
    if not abs(z) < _FARTHEST:
        return arb.nan()
    if z == float(z):
        points = np.array([float(z)])
    else:
        low, high = _doubles_around(z)
        knots = base.knots[(base.knots > low) & (base.knots < high)]
        points = np.union1d(np.linspace(low, high, _POINTS_IN_A_BALL), knots)
    values, errors = base.hazard(points), base.error_of_hazard(points)
    with np.errstate(all="ignore"):
        between_points = np.abs(np.diff(values, 2)).max(initial=0)
        least, greatest = (values - errors).min() - between_points, (values + errors).max() + between_points
    return _ball(least, greatest) / law.placement[2]


def r_transform(law: Law, y: arb) -> arb:
    """R(y): between two points at which H, error and all, lies on either side of y. NaN if none are found."""
    base, loc, scale = law.placement
    if y.is_zero():
        return loc + scale * end_of_support(base.ends[0])
    if not (y > 0 and y.is_finite()):
        return arb.nan()
    least, greatest = _doubles_around(y)
    guess = float(base.r_transform(float(y)))
    if not math.isfinite(guess):
        return arb.nan()
    margin = 2 * base.relative_error * greatest + 2 * base.uncertainty(guess)
    for widening in range(_WIDENINGS):
        low, high = base.r_transform([max(least - margin, 0), greatest + margin]).tolist()
        slack = 4 * _ROUNDING * 2**widening * abs(guess)
        low, high = low - slack, high + slack
        if _greatest_H(base, _outward(low, 1)) <= least and _least_H(base, _outward(high, -1)) >= greatest:
            return loc + scale * _ball(low, high)
        margin *= 30
    return arb.nan()


def end_of_support(end: float) -> arb:
    """An end as the law gives it. Any but 0 may have been rounded."""
    return arb(end, _ROUNDING * abs(end)) if math.isfinite(end) else arb(end)


def _standardised(law: Law, x: Real) -> tuple[Law, arb]:
    """The law without its location and scale, and the point that stands for x there."""
    base, loc, scale = law.placement
    return base, arb((x - loc) / scale) if arb(x).is_finite() else arb(x)


def _doubles_around(value: arb) -> tuple[float, float]:
    if not value.is_finite() or value.is_zero():
        return float(value), float(value)
    low, high = float(value.lower()), float(value.upper())
    return _outward(math.nextafter(low, -math.inf), -1), _outward(math.nextafter(high, math.inf), 1)


def _outward(point: float, direction: int) -> float:
    return point + direction * _ROUNDING * abs(point) if math.isfinite(point) else point


def _least_H(law: Law, x: float) -> float:
    start, end = law.ends
    if x <= start or x >= end:
        return 0.0 if x <= start else math.inf
    x = min(x, _FARTHEST)
    level = float(law.cumulative_hazard(x))
    if level == math.inf:
        return law.least_overflow
    return max(level - float(law.error_of_H(np.array([x]))[0]), 0.0)


def _greatest_H(law: Law, x: float) -> float:
    start, end = law.ends
    if x <= start or x >= end:
        return 0.0 if x <= start else math.inf
    x = max(x, -_FARTHEST)
    level = float(law.cumulative_hazard(x))
    return level + float(law.error_of_H(np.array([x]))[0]) if level < math.inf else level


def _ball(low: float, high: float) -> arb:
    return arb(float(low)).union(arb(float(high))) if math.isfinite(low) and math.isfinite(high) else arb.nan()
