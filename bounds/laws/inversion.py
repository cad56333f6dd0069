"""Quantiles in floats: solving H(x) = y for x, where H is a cumulative hazard and h = H' is the hazard rate.

The method is Newton's, safeguarded by bisection. H never falls, so a table of its values gives a bracket around each
root, and every evaluation of H narrows that bracket. A Newton step that would leave the bracket is replaced by its
midpoint. The constants set the accuracy of float quantiles. No rigorous enclosure rests on them:
`certified/ball_inversion.py` takes such a quantile only as a first guess.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bounds.laws.arrays import FloatFunction, Floats

NEWTON_TOLERANCE = 1e-8
"""Newton's method stops once its step and residual are relatively this small, which leaves an error near its square."""

_MOST_ITERATIONS = 120
"""Enough for bisection alone to narrow a bracket between positive points to neighbouring doubles."""

_NARROWEST_BRACKET = 4e-16
"""The relative width of a bracket whose ends are about two doubles apart."""

_LARGE_EXPONENTS = np.arange(104.0, 1000, 8)
_GRID = np.exp2(np.concatenate([-_LARGE_EXPONENTS[::-1], np.arange(-100, 100, 0.25), _LARGE_EXPONENTS]))
"""Where H is tabulated: four points to an octave from 2**-100 to 2**100, and fewer out to the limits of doubles."""


class Brackets(NamedTuple):
    """Increasing `points` from 0 on, and the values of H at them."""

    points: Floats
    levels: Floats


def tabulate_brackets(H: FloatFunction, knots: Floats) -> Brackets:
    """Tabulate H for `invert`. The `knots`, where H may have a corner, are among the points.

    After x = 0, the table runs from the first point at which H is positive to the first at which it is infinite.
    """
    points = np.union1d(_GRID, [0.0, *knots])
    levels = np.maximum.accumulate(H(points))
    first_positive = max(1, int(np.searchsorted(levels, 0, side="right")))
    first_infinite = int(np.searchsorted(levels, np.inf))
    kept = np.r_[0, first_positive : min(len(levels), first_infinite + 1)]
    return Brackets(points[kept], levels[kept])


def invert(H: FloatFunction, h: FloatFunction, xs: Floats, ys: Floats, y: ArrayLike) -> Floats:
    """Solve H(x) = y for each y, given a table `ys` of the values of H at the points `xs`, from H(0) = 0 on.

    The result is 0 where y ≤ 0, and infinite where y lies beyond the table.
    """
    shaped_targets = np.asarray(y, dtype=float)
    targets = shaped_targets.ravel()
    above = np.clip(np.searchsorted(ys, targets), 1, len(ys) - 1)
    low, high = xs[above - 1], xs[above]
    H_low, H_high = ys[above - 1], ys[above]
    with np.errstate(all="ignore"):
        # The first guess takes H to be a power of x in the bracket, or a straight line where H starts from 0.
        share_of_log_rise = np.log(targets / H_low) / np.log(H_high / H_low)
        by_power = low * (high / low) ** share_of_log_rise
        by_line = low + (high - low) * targets / H_high
        guesses = np.where(H_low == 0, by_line, by_power)
        roots = np.where(targets <= 0, 0.0, np.where(targets > ys[-1], np.inf, guesses))

        unsolved = np.flatnonzero((targets > 0) & (targets <= ys[-1]) & np.isfinite(targets))
        x, low, high, targets = roots[unsolved], low[unsolved], high[unsolved], targets[unsolved]
        for _ in range(_MOST_ITERATIONS):
            if not unsolved.size:
                break
            residual = H(x) - targets
            is_left_of_root = residual < 0
            low = np.where(is_left_of_root, x, low)
            high = np.where(is_left_of_root, high, x)

            newton = x - residual / h(x)
            stays_in_bracket = (newton >= low) & (newton <= high)
            has_small_residual = np.abs(residual) <= NEWTON_TOLERANCE * targets
            has_small_step = np.abs(newton - x) <= NEWTON_TOLERANCE * x
            x = np.where(stays_in_bracket, newton, (low + high) / 2)
            roots[unsolved] = x

            has_converged = stays_in_bracket & has_small_residual & has_small_step
            goes_on = ~has_converged & (high - low > _NARROWEST_BRACKET * high)
            unsolved = unsolved[goes_on]
            x, low, high, targets = x[goes_on], low[goes_on], high[goes_on], targets[goes_on]
    return roots.reshape(shaped_targets.shape)
