"""Finding wide gaps in the support of a SciPy distribution, which reports only the two ends of its support.

The quantile function jumps across a gap, so a quadrature over quantiles must be cut there or it may miss the mass
beyond. A gap shows as an interval on which a tail probability stays constant, and beyond which it shrinks again. It is
looked for at distances from the median that double each time, so a narrower gap is missed. The constants are
empirical, and results about a distribution with a gap, which are estimates and not proofs, depend on them.
"""

import numpy as np

from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.laws.arrays import FloatFunction, Floats
from bounds.laws.numeric.scipy_adapter import SciPyAdapter
from bounds.laws.numeric.scipy_tails import ERROR_OF_SUBTRACTION

_DISTANCES = np.exp2(np.concatenate([np.arange(-2.0, 64), np.arange(64, 1000, 8)]))
"""The distances from the median at which a tail is sampled, in interquartile ranges."""

_POINTS_PER_CALL = 8
"""A tail is sampled this many points at a time, so that SciPy is not asked far beyond where it vanishes."""

_FLAT = 1e-3
"""A tail that loses less than this share of itself from one distance to the next is in a gap."""

_ROUNDING_RANGE = 100
"""A tail that levels off within this factor of the error of 1 - cdf may have done so by rounding alone."""


def points_in_gaps(scipy: SciPyAdapter) -> Floats:
    """Return a point in each wide gap of the support, in increasing order."""
    lower_quartile, median, upper_quartile = scipy.quartiles()
    spread = upper_quartile - lower_quartile
    with np.errstate(all="ignore"):
        left = _gaps_in_tail(lambda x: np.log(scipy.cdf(x)), median, -spread, scipy.start)
        right = _gaps_in_tail(scipy.log_survival, median, spread, scipy.end)

        # Where a tail levels off by rounding and not for a gap, the density does not vanish.
        tails = np.exp(scipy.log_survival(right))
        is_tiny = (tails > ERROR_OF_SUBTRACTION / _ROUNDING_RANGE) & (tails < _ROUNDING_RANGE * ERROR_OF_SUBTRACTION)
        is_rounding = is_tiny & (scipy.log_density(right) > np.log(UNDERFLOW))

        # The last bin of a histogram may hold so little that the tail before it has already rounded to 0.
        start_of_last_bin = scipy.bin_edges[-2:-1]
        before_lost_bin = start_of_last_bin[scipy.log_survival(start_of_last_bin) == -np.inf]
    return np.unique(np.concatenate([left, right[~is_rounding], before_lost_bin]))


def _gaps_in_tail(log_tail: FloatFunction, median: float, step: float, end: float) -> Floats:
    """Return the flattest point of each interval on which a tail all but stops shrinking, and after which it goes on.

    The tail is followed from the median toward that `end` of the support, in multiples of `step`, until it vanishes.
    """
    points = median + step * _DISTANCES
    points = points[np.abs(points - median) < abs(end - median)]
    log_tails = np.empty(0)
    while len(log_tails) < len(points) and np.isfinite(log_tails).all():
        done = len(log_tails)
        log_tails = np.append(log_tails, log_tail(points[done : done + _POINTS_PER_CALL]))
    # The tail is 0 at a finite end. That closes a gap which reaches past the last point.
    if np.isfinite(end):
        log_tails = np.append(log_tails, -np.inf)

    losses = -np.diff(log_tails)
    gaps = []
    flattest = None  # the index of the least loss in the current gap, or None outside a gap
    for index, loss in enumerate(losses.tolist()):
        if abs(loss) < _FLAT:
            if flattest is None or abs(loss) < abs(losses[flattest]):
                flattest = index
        elif flattest is not None and loss > 0:
            gaps.append(points[flattest] / 2 + points[flattest + 1] / 2)
            flattest = None
    return np.array(gaps)
