"""Estimating L, the infimum of a hazard rate h over the support, from samples of h in floats.

The infimum is either the limit of h at an end of the support or its value at a local minimum, here called a dip. The
limits are read from the trend of a few samples, and the lowest dips are refined by a grid search on ever shorter
intervals. The result is a ball (a midpoint and a radius) whose radius is an estimate: a dip that no sample shows is
missed. So what rests on it is labelled `numeric`, and is no proof. The constants are empirical, and the result depends
on all of them.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Protocol

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.laws.arrays import Floats, Indices

LARGEST_TRUSTED_ERROR = 1e-6
"""The largest relative error of a sampled hazard from which a trend or a dip is still read."""

_SETTLED = 1e-13
"""A hazard that falls by less than this share from one sample to the next is taken to have reached its limit."""

_VANISHED = 1e-290
"""A hazard that has sunk below this is taken to tend to 0."""

_NARROWEST_DIP = 1e-12
"""A dip between samples that are relatively closer than this is not refined, as few doubles lie between them."""

_DIPS_REFINED = 3
_REFINEMENTS = 15
_POINTS_PER_REFINEMENT = 17
"""Each refinement keeps 2 of 16 subintervals, so 15 of them narrow a dip by a factor of 2**45."""

_RISE_MARGIN = 4
"""A refined dip may lie below its lowest sample by this many times the rise from there to the neighbouring samples."""

_EXTENSION_FACTORS = 16.0 ** np.arange(1, 50)
"""The samples are extended toward an end by these factors, since the lowest dip may lie beyond every quantile."""


class SampledHazard(Protocol):
    """What this module needs of a `Law`."""

    ends: tuple[float, float]

    def hazard(self, x: ArrayLike) -> Floats: ...

    def error_of_hazard(self, points: Floats) -> Floats: ...


def infimum_from_samples(
    law: SampledHazard, survey: Floats, at_start: arb, far_hazards: Callable[[], list[arb]]
) -> arb:
    """Estimate L for a law whose support has a finite start.

    `survey` has increasing points all over the support. `at_start` is the limit of the hazard where the support
    starts, or NaN if that is infinite. `far_hazards` is called only if the hazard is falling at the end of the survey.
    """
    start, end = law.ends
    points = survey[(survey > start) & (survey < end)]
    before_last_tenth, at_last_point = law.hazard(points[[-len(points) // 10, -1]])
    # A hazard that is infinite at the start may have its lowest dip before the first point of the survey.
    if not at_start.is_finite():
        points = np.union1d(start + (points[0] - start) / _EXTENSION_FACTORS, points)

    far_out = arb.nan()
    if end == np.inf and at_last_point < before_last_tenth:
        hazards = far_hazards()
        shows_a_trend = len(hazards) > 1
        far_out = infimum_toward_an_end(hazards) if shows_a_trend else arb(0).union(arb(float(at_last_point)))
        may_rise_again = not far_out < at_last_point
        if may_rise_again:
            points = np.union1d(points, start + (points[-1] - start) * _EXTENSION_FACTORS)

    between_ends = _least_between(law, points[points > start])
    limits = [limit for limit in (at_start, far_out) if limit.is_finite()]
    return reduce(lower_of, limits, between_ends)


def infimum_toward_an_end(hazards: Sequence[arb]) -> arb:
    """Estimate the infimum of a hazard beyond the last of some samples, which close in fast on an end of the support.

    A hazard that is still falling there may fall to anything, so then the ball reaches down to 0.
    """
    previous, last = hazards[-2:]
    if last < _VANISHED and not last > previous:
        return arb(0)
    is_falling = last < previous * (1 - _SETTLED)
    return arb(0).union(last).nonnegative_part() if is_falling else last


def lower_of(first: arb, second: arb) -> arb:
    """Return the minimum of two hazards. A ball that lies below the other is kept as it is, so 0 stays exactly 0."""
    # A hazard is never negative, so an exact 0 is the minimum even if the other ball reaches below 0.
    if first.is_zero() or first <= second:
        return first
    if second.is_zero() or second <= first:
        return second
    return first.min(second).nonnegative_part()


def _least_between(law: SampledHazard, points: Floats) -> arb:
    """Estimate the least hazard from the first point to the last. It is NaN if no sample is finite."""
    hazards, errors = law.hazard(points), law.error_of_hazard(points)
    ceilings = np.nan_to_num(hazards + errors, nan=np.inf, posinf=np.inf)
    lowest = int(np.argmin(ceilings))
    if ceilings[lowest] == np.inf:
        return arb.nan()
    least = _hazard_ball(hazards[lowest], errors[lowest])
    dips = _dips(points, hazards, errors, ceilings)
    lowest_first = dips[np.argsort(ceilings[dips], kind="stable")]
    for index in lowest_first[:_DIPS_REFINED]:
        least = lower_of(_refine_dip(law, points[index - 1], points[index], points[index + 1]), least)
    return least


def _dips(points: Floats, hazards: Floats, errors: Floats, ceilings: Floats) -> Indices:
    """Return the indices of the local minima that are worth refining. `ceilings` are the hazards plus their errors."""
    inner = np.arange(1, len(points) - 1)
    here = ceilings[inner]
    with np.errstate(all="ignore"):
        is_local_minimum = (here <= ceilings[inner - 1]) & (here <= ceilings[inner + 1])
        is_deeper_than_error = np.fmax(hazards[inner - 1], hazards[inner + 1]) > here + errors[inner]
    has_room = points[inner + 1] - points[inner - 1] > _NARROWEST_DIP * np.abs(points[inner])
    is_accurate = errors[inner] <= LARGEST_TRUSTED_ERROR * here
    return inner[is_local_minimum & is_deeper_than_error & has_room & is_accurate]


def _refine_dip(law: SampledHazard, low: float, best: float, high: float) -> arb:
    """Estimate the least hazard between `low` and `high`, given the lowest sample so far, which is at `best`."""
    for _ in range(_REFINEMENTS):
        points = np.union1d(np.linspace(low, high, _POINTS_PER_REFINEMENT), best)
        hazards, errors = law.hazard(points), law.error_of_hazard(points)
        index = int(np.argmin(np.nan_to_num(hazards, nan=np.inf, posinf=np.inf)))
        low, best, high = points[max(index - 1, 0)], points[index], points[min(index + 1, len(points) - 1)]
    # Between the samples the hazard may sink by about as much as it rises to either side. One side may be a jump, so
    # the smaller rise counts.
    sides = hazards[max(index - 2, 0) : index], hazards[index + 1 : index + 3]
    rise = min((float(side.max() - hazards[index]) for side in sides if side.size), default=0.0)
    return _hazard_ball(hazards[index], errors[index] + _RISE_MARGIN * rise)


def _hazard_ball(hazard: float, error: float) -> arb:
    return arb(0) if hazard == 0 else arb(float(hazard), float(error)).nonnegative_part()
