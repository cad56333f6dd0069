"""How accurate the quantiles of a SciPy law are, and how far into its tails they can be trusted.

SciPy computes many tails as 1 - F, or by a quadrature, so they lose their digits long before they underflow. The test
is a round trip. With H = -log(1 - F) the cumulative hazard and R its inverse, take x = R(y) and compare H(x) with y.
That is done once for each law, on a grid of the log odds z = log(F/(1 - F)).

All the constants here are empirical. The error estimates of results about SciPy laws depend on them.
"""

from typing import NamedTuple

import numpy as np

from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.density import log_odds, y_from_log_odds

_FINE_RANGE = 40
_GRID = np.unique([-700, *range(-690, -40, 50), *range(-40, 40), *range(40, 700, 50), 700]).astype(float)
"""The values of z that are tested. They are 1 apart within ±`_FINE_RANGE`."""

_LOST_ERROR = 1e-3
_BULK = 8
"""A tail is trusted up to the first z beyond ±`_BULK` at which the round trip misses z by `_LOST_ERROR`."""

_STEPS_PER_UNIT = 100
"""The slope of x in z is measured over a step in z of 1 over this."""

_AT_END = 1e-6
"""A point is at an end of the support if it is within this share of the interquartile range from it."""


class QuantileErrors(NamedTuple):
    """The log of the error of x at each z of the grid, and the range of z from `first` to `last` that is trusted."""

    log_errors: Floats
    first: float
    last: float

    def at(self, y: Floats) -> Floats:
        """Return the error of R(y), by interpolation. It is NaN outside the trusted range."""
        z = log_odds(y)
        is_outside = (z < self.first) | (z > self.last)
        return np.where(is_outside, np.nan, np.exp(np.interp(z, _GRID, self.log_errors)))


def measure_quantile_errors(law: Law) -> QuantileErrors:
    """Run the round trip on the grid."""
    y = y_from_log_odds(_GRID)
    with np.errstate(all="ignore"):
        x = law.r_transform(y)
        error_of_y = law.error_of_H(x) + np.abs(law.cumulative_hazard(x) - y)
        error_of_z = error_of_y / -np.expm1(-y)  # dy/dz is F
        toward_centre = -np.sign(_GRID + 0.5)  # the 0.5 gives the point z = 0 a step too
        x_nearby = law.r_transform(y_from_log_odds(_GRID + toward_centre / _STEPS_PER_UNIT))
        error_of_x = _STEPS_PER_UNIT * np.abs(x - x_nearby) * np.fmin(error_of_z, 1)
        distance_from_end = np.minimum(np.abs(x - law.ends[0]), np.abs(law.ends[1] - x))

    # Next to a finite end, x is accurate although H there has lost its digits.
    lower_quartile, upper_quartile = law.quantile([0.25, 0.75])
    is_at_end = distance_from_end < _AT_END * abs(float(upper_quartile - lower_quartile))
    is_accurate = (error_of_z < _LOST_ERROR) | is_at_end
    is_lost = ~is_accurate | ~np.isfinite(error_of_x)

    # One point may be accurate by luck, so on the fine grid each takes the error of a worse neighbour.
    error_of_x = np.where(is_lost, 0, error_of_x)
    of_neighbours = np.maximum(np.roll(error_of_x, 1), np.roll(error_of_x, -1))
    error_of_x = np.maximum(error_of_x, np.where(np.abs(_GRID) < _FINE_RANGE, of_neighbours, 0))

    lost_on_left = _GRID[is_lost & (_GRID < -_BULK)]
    lost_on_right = _GRID[is_lost & (_GRID > _BULK)]
    trusted = _GRID[(lost_on_left.max(initial=-np.inf) < _GRID) & (lost_on_right.min(initial=np.inf) > _GRID)]
    first = trusted[0] if lost_on_left.size else -np.inf
    last = trusted[-1] if lost_on_right.size else np.inf
    return QuantileErrors(np.log(error_of_x + UNDERFLOW), first, last)
