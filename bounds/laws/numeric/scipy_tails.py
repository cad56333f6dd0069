"""What can be learnt about the tails of a SciPy distribution, which makes no promise about their accuracy.

Many families compute the survival function S as 1 - F, or F by a quadrature, and so have few digits in a tail. Their
log density is nearly always a plain formula, and stays accurate much farther out. So the density is used here to
estimate the error of the cumulative hazard H = -log S, and to see how heavy a tail is after S has underflowed.

F is the distribution function, and a level is a value of H. All results here are estimates and not proofs. The
constants are empirical, and the error bars of results about a SciPy distribution depend on them.
"""

import numpy as np

from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.laws.arrays import FloatFunction, Floats
from bounds.laws.findings import AssumptionCheck
from bounds.laws.numeric.scipy_adapter import SciPyAdapter

ERROR_OF_SUBTRACTION = 1e-15
"""The absolute error of a probability that SciPy computes as 1 minus another."""

_LARGEST_ERROR = 1e-7
"""The most that SciPy's quadrature is taken to leave as the absolute error of a probability."""

_ERROR_OF_SUBNORMAL = 1e-323
"""The absolute error of a probability that is about to underflow."""

_SAFETY_FACTOR = 10
"""The error of a tail is taken to be this many times its disagreement with the density."""

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)

_FAR_DECAYS = np.array([1e12, 1e13, 1e14])
"""The distances at which a tail is compared with an exponential one, in units of the exponential's mean."""

_TAIL_INDEX_DISTANCES = 10.0 ** np.arange(16, 113, 16)
"""The distances at which the power of a tail is measured, in units of the size of the law's bulk."""

_LIGHT_TAIL_INDEX = 4
"""A density that underflows after one measured index above this is taken to fall faster than any power."""


def error_from_density(scipy: SciPyAdapter, H: FloatFunction, points: Floats) -> Floats:
    """Estimate the error in H at each point, beyond its rounding.

    Over a short step toward the median, the smaller tail must grow by the integral of the density. The mismatch
    estimates the error of the tail, and that error divided by S is the error of H.
    """
    levels = H(points)
    with np.errstate(all="ignore"):
        is_left = levels < np.log(2)
        survival = np.exp(-levels)
        tail = np.where(is_left, -np.expm1(-levels), survival)

        # The step adds about a quarter to the tail. It is short beside the distance to an end, where f may have a pole.
        distance_to_end = np.minimum(np.abs(points - scipy.start), np.abs(scipy.end - points))
        step = np.minimum(tail / 4 / np.exp(scipy.log_density(points)), distance_to_end / 2)
        inner_points = points + np.where(is_left, step, -step)

        half_step = (inner_points - points)[:, None] / 2
        densities = np.exp(scipy.log_density(points[:, None] + half_step * (1 + _GAUSS_NODES)))
        mass_by_density = np.abs(half_step * densities) @ _GAUSS_WEIGHTS
        inner_levels = H(inner_points)
        mass_by_tail = np.abs(np.where(is_left, -np.expm1(-inner_levels), np.exp(-inner_levels)) - tail)

        error_of_tail = np.minimum(_SAFETY_FACTOR * np.abs(mass_by_tail - mass_by_density), _LARGEST_ERROR)
        # Where the comparison gave no number, the tail is taken to be as good as 1 minus another probability.
        error_of_tail = np.nan_to_num(error_of_tail, nan=ERROR_OF_SUBTRACTION)
        # A tail that has nearly underflowed is too small to compare. Its error is that of a subnormal double.
        error_of_tail = np.where(tail > UNDERFLOW, error_of_tail, _ERROR_OF_SUBNORMAL)
        # Where S has underflowed to 0 there is nothing to divide by, and no error is reported.
        error_of_H = np.where(survival > 0, error_of_tail / survival, 0)
    # H = 0 may be a small F that was lost in computing 1 - S.
    return np.where(levels == 0, ERROR_OF_SUBTRACTION, error_of_H)


def fall_beyond(scipy: SciPyAdapter, point: float, hazard: float) -> AssumptionCheck | None:
    """Return a finding that the hazard falls somewhere beyond a point where it is `hazard`, or None if none shows.

    If it never fell, the tail would shrink at least as fast as exp(-hazard·distance). A log density that has lost less
    than half as much, very far out, is evidence that the tail shrinks more slowly.
    """
    with np.errstate(all="ignore"):
        far_points = point + _FAR_DECAYS / hazard
        log_densities = np.asarray(scipy.log_density(far_points), dtype=float)
    is_too_heavy = np.all(np.isfinite(log_densities) & (log_densities > -_FAR_DECAYS / 2))
    if not (is_too_heavy and np.all(np.diff(log_densities) < 0)):  # a density that stops falling is a numerical fault
        return None
    reason = f"the hazard falls, from {hazard:.3g} at x = {point:.3g}, as the density at x = {far_points[0]:.3g} shows"
    return AssumptionCheck(False, "numeric", reason)


def tail_indices_from_density(scipy: SciPyAdapter) -> list[list[float]]:
    """For each unbounded tail, estimate the power of 1/|x| at which it falls, at a few points ever farther out.

    The density falls by one power more than the tail. A tail's list is empty if too little is known of it.
    """
    lower_quartile, median, upper_quartile = scipy.quartiles()
    distances = (upper_quartile - lower_quartile + abs(median)) * _TAIL_INDEX_DISTANCES
    ends = ((-1, scipy.start), (1, scipy.end))
    return [_indices_of_one_tail(scipy, side, distances) for side, end in ends if np.isinf(end)]


def _indices_of_one_tail(scipy: SciPyAdapter, side: int, distances: Floats) -> list[float]:
    with np.errstate(all="ignore"):
        log_densities = np.asarray(scipy.log_density(side * distances), dtype=float)
        indices = -np.diff(log_densities) / np.diff(np.log(distances)) - 1
    farthest_known = indices[np.isfinite(indices)][-3:].tolist()
    if len(farthest_known) > 1:
        return farthest_known
    # The density gave at most one index before it underflowed. With none, or with one steep one, the tail is taken to
    # fall faster than any power, and so has infinite indices. One shallow index does not explain the underflow, so then
    # nothing is concluded.
    if not farthest_known or farthest_known[0] > _LIGHT_TAIL_INDEX:
        return [np.inf, np.inf]
    return []
