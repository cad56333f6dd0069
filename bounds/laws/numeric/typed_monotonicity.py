"""Searching a hazard that a user has typed for two points which show that it is not monotone.

Four searches propose pairs of points, from the cheapest on:

1. Among samples in floats, and a few far beyond the range of doubles.
2. By bisection, where interval arithmetic on the derivative cannot rule out the wrong sign.
3. Around a dip or spike that is narrower than the spacing of doubles.
4. Around a dip or spike that lies outside their range.

`falls_between(hazard, a, b)` then gives a finding only if rigorous enclosures (balls of Arb) show that the hazard is
lower at b than at a. So a finding is `certified`, and a pair that shows nothing costs only time, provided that the pair
is in order (see `_Pair`). Finding no pair is no proof that the hazard is monotone. The constants decide only what is
found. `rate` evaluates the formula, `spans` encloses it on intervals of doubles, and `just_right_of` moves a point off
a jump.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.formulas.reference.derivatives import slope
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.infimum import infimum_in_balls
from bounds.formulas.reference.singularities import MAX_FLAGS_PER_CELL, NARROWEST, split_point
from bounds.formulas.reference.tree import Tree
from bounds.laws.arrays import Floats
from bounds.laws.findings import AssumptionCheck
from bounds.laws.hazard.double_accuracy import as_floats
from bounds.laws.hazard.sample_points import (
    ABOVE_GRID,
    BELOW_GRID,
    EXPONENTS_BEYOND_DOUBLES,
    SURVEY_GRID,
    around_power_of_two,
    just_right_of,
)
from bounds.laws.hazard.sampling import TypedHazardSampler
from bounds.laws.monotonicity import falls_between

_TINY, _HUGE = 1e-300, 1e300
"""The range in which doubles are safe from underflow and overflow."""

_ROUNDING = 1e-15
"""The relative error that is allowed for in a sample, on top of the error that comes with it."""

_NOTICEABLE = 1e-9
"""The least relative depth of a dip, or height of a spike, that is looked for between doubles or beyond them."""

_MOST_INTERVALS_IN_DOUBT = MAX_FLAGS_PER_CELL // 4
"""An interval of the grid is given up if more parts of it than this stay in doubt, as rounding is the likely cause."""

_NARROW = 8 * NARROWEST
"""The relative width of an interval that was narrowed as far as doubles allow."""

_MOST_NARROW_INTERVALS = 6
"""How many of those are searched in balls for a dip, and how many for a spike."""


class _Pair(NamedTuple):
    """Two points, with left < right. Nothing checks that, and in the other order a rise would be taken for a fall.

    Each search ensures it: by sorting, by going outward from a double to ever larger powers of two, or by pairing an
    end of an interval with a point inside it.
    """

    left: Real
    right: Real


def first_fall(rate: TypedHazardSampler, points: Floats, edges: Floats) -> AssumptionCheck | None:
    """Return a certified finding that the hazard falls somewhere, or None if no fall is found.

    `points` are worth sampling, and `edges` cut the half-line at the formula's singular points. Both increase.
    """
    pairs = _suspect_pairs(rate, points, edges, direction=1)
    return _first_confirmed(falls_between(rate.nonnegative_ball, left, right) for left, right in pairs)


def first_rise(rate: TypedHazardSampler, points: Floats, edges: Floats) -> AssumptionCheck | None:
    """Return a certified finding that the hazard rises somewhere, or None. The arguments are those of `first_fall`."""
    pairs = _suspect_pairs(rate, points, edges, direction=-1)
    return _first_confirmed(falls_between(rate.nonnegative_ball, right, left) for left, right in pairs)


def _first_confirmed(findings: Iterable[AssumptionCheck | None]) -> AssumptionCheck | None:
    return next((finding for finding in findings if finding is not None), None)


def _suspect_pairs(
    rate: TypedHazardSampler, points: Floats, edges: Floats, direction: Literal[1, -1]
) -> Iterator[_Pair]:
    """Yield pairs between which the hazard may move against `direction`, which is 1 for up and -1 for down."""
    should_rise = rate.tree if direction > 0 else ("neg", rate.tree)
    return chain(
        _among_samples(rate, points, direction),
        _with_negative_slope(should_rise),
        _between_doubles(rate, edges),
        _beyond_doubles(rate),
    )


def _among_samples(rate: TypedHazardSampler, points: Floats, direction: Literal[1, -1]) -> Iterator[_Pair]:
    """Look for a fall along the samples. To find a rise they are read from right to left."""
    points = points[::direction]
    hazards, errors = rate.sample(points)
    with np.errstate(all="ignore"):
        # Lower and upper bounds on each sample. A fall shows as an upper bound below an earlier lower bound.
        floors = np.minimum(hazards, _HUGE) * (1 - _ROUNDING) - errors
        ceilings = hazards * (1 + _ROUNDING) + errors + _TINY
        highest_so_far = np.fmax.accumulate(floors)
        relative_falls = np.nan_to_num(np.where(highest_so_far > 0, 1 - ceilings / highest_so_far, 0))
    if relative_falls.max() > 0:
        # For a message that is easy to read, take the first sizeable fall, from the last point still at the peak.
        sizeable_fall = min(relative_falls.max(), 0.5) / 2
        trough = int(np.argmax(relative_falls >= sizeable_fall))
        almost_highest = highest_so_far[trough] - relative_falls[trough] * highest_so_far[trough] / 100
        peak = np.flatnonzero(floors[:trough] >= almost_highest)[-1]
        left, right = sorted((points[peak], points[trough]))
        yield _Pair(just_right_of(left), just_right_of(right))

    # Compare the most extreme sample, and each point beyond doubles, with the next two points beyond doubles.
    extreme = np.nanargmax(floors) if direction > 0 else np.nanargmin(ceilings)
    far_points = [just_right_of(points[extreme]), *map(around_power_of_two, EXPONENTS_BEYOND_DOUBLES)]
    for index, nearer in enumerate(far_points):
        for farther in far_points[index + 1 : index + 3]:
            yield _Pair(nearer, farther)


def _with_negative_slope(tree: Tree) -> Iterator[_Pair]:
    """Bisect the intervals on which the formula's slope may be negative, and yield a pair where it certainly is."""
    low, high = SURVEY_GRID[:-1], SURVEY_GRID[1:]
    grid_interval = np.arange(len(SURVEY_GRID) - 1)  # the one in which each current interval lies
    while low.size:
        least_slope, greatest_slope = (np.broadcast_to(end, low.shape) for end in slope(tree, spans(tree, low, high)))
        surely_falls = greatest_slope < 0
        if surely_falls.any():
            first = np.argmax(surely_falls)
            yield _Pair(just_right_of(low[first]), just_right_of(split_point(low[first], high[first])))
        never_falls = least_slope >= -_TINY
        can_be_split = high - low > NARROWEST * high
        is_in_doubt = ~never_falls & ~surely_falls & can_be_split
        doubts_per_grid_interval = np.bincount(grid_interval[is_in_doubt], minlength=len(SURVEY_GRID))
        is_in_doubt &= (doubts_per_grid_interval <= _MOST_INTERVALS_IN_DOUBT)[grid_interval]

        low, high = low[is_in_doubt], high[is_in_doubt]
        cut = split_point(low, high)
        low, high = np.append(low, cut), np.append(cut, high)
        grid_interval = np.tile(grid_interval[is_in_doubt], 2)


def _between_doubles(rate: TypedHazardSampler, edges: Floats) -> Iterator[_Pair]:
    """Look in the narrowest intervals for a dip or a spike. Either goes both down and up, so it serves both searches.

    A spike is treated as a dip of minus the hazard.
    """
    is_narrow = np.diff(edges) <= _NARROW * edges[1:]
    low, high = edges[:-1][is_narrow] * (1 - NARROWEST), edges[1:][is_narrow] * (1 + NARROWEST)
    at_ends, _ = rate.sample(np.stack([low, high]))
    least, greatest = spans(rate.tree, low, high)[rate.tree]
    for sign, lower_bounds in ((1, least), (-1, -greatest)):
        thresholds = _noticeably_below((sign * at_ends).min(axis=0))
        for index in np.flatnonzero(lower_bounds < thresholds)[:_MOST_NARROW_INTERVALS]:
            start, end = arb(float(low[index])), arb(float(high[index]))
            yield from _around_a_dip(rate, start, end, float(thresholds[index]), sign)


def _beyond_doubles(rate: TypedHazardSampler) -> Iterator[_Pair]:
    """Look for a dip or a spike at a place that the formula names but that no double reaches."""
    for interval in (BELOW_GRID, ABOVE_GRID):
        least, greatest = spans(rate.tree, np.float64(interval.low), np.float64(interval.high))[rate.tree]
        at_ends = np.array([as_floats(rate.ball(end)).value for end in (interval.start, interval.end)])
        for sign, lower_bound in ((1, least), (-1, -greatest)):
            threshold = float(_noticeably_below((sign * at_ends).min()))
            if -np.inf < lower_bound < threshold:
                yield from _around_a_dip(rate, interval.start, interval.end, threshold, sign)


def _noticeably_below(values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return values - _NOTICEABLE * np.abs(values) - _TINY


def _around_a_dip(rate: TypedHazardSampler, start: arb, end: arb, threshold: float, sign: int) -> Iterator[_Pair]:
    """If `sign` times the hazard is below the threshold at some point, pair that point with each end."""
    point = infimum_in_balls(rate, start, end, threshold, sign).point
    if point is not None:
        yield _Pair(start, point)
        yield _Pair(point, end)
