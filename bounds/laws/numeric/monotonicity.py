"""Looking for two points which show that a typed hazard is not monotone. Finding none is no proof that it is."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.formulas.reference.derivatives import slope
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.infimum import NARROWEST, infimum_in_balls
from bounds.formulas.reference.singularities import FEW, middle
from bounds.formulas.reference.tree import Tree
from bounds.laws.assumptions import falls_between
from bounds.laws.hazard.sampling import (
    BEYOND_DOUBLES,
    OUTER_CELLS,
    SURVEYED,
    TypedRate,
    around_power_of_two,
    as_floats,
    just_right_of,
)
from bounds.laws.law import Finding, Floats

Pair = tuple[Real, Real]
"""Two points, in increasing order."""

_NEGLIGIBLE = 1e-300
_NOTICEABLE = 1e-9
_MOST_NARROW_CELLS = 6


def first_fall(rate: TypedRate, points: Floats, edges: Floats) -> Finding | None:
    """The finding that the hazard falls somewhere. `points` are worth sampling, and `edges` are its landmarks."""
    pairs = _suspects(rate, points, edges, direction=1)
    return next(filter(None, (falls_between(rate.nonnegative_ball, left, right) for left, right in pairs)), None)


def first_rise(rate: TypedRate, points: Floats, edges: Floats) -> Finding | None:
    """The finding that it rises somewhere."""
    pairs = _suspects(rate, points, edges, direction=-1)
    return next(filter(None, (falls_between(rate.nonnegative_ball, right, left) for left, right in pairs)), None)


def _suspects(rate: TypedRate, points: Floats, edges: Floats, direction: int) -> Iterator[Pair]:
    """Pairs between which the hazard may move against `direction`, the plainest first."""
    signed = rate.tree if direction > 0 else ("neg", rate.tree)
    return chain(
        _among_samples(rate, points, direction),
        _by_slope(signed),
        _in_narrow_cells(rate, edges),
        _beyond_doubles(rate),
    )


def _among_samples(rate: TypedRate, points: Floats, direction: int) -> Iterator[Pair]:
    """A rise from left to right is a fall from right to left."""
    points = points[::direction]
    values, errors = rate.sample(points)
    with np.errstate(all="ignore"):
        floors = np.minimum(values, 1e300) * (1 - 1e-15) - errors
        ceilings = values * (1 + 1e-15) + errors + _NEGLIGIBLE
        highest = np.fmax.accumulate(floors)
        drops = np.nan_to_num(np.where(highest > 0, 1 - ceilings / highest, 0))
    if drops.max() > 0:
        low = int(np.argmax(drops >= min(drops.max(), 0.5) / 2))
        high = np.flatnonzero(floors[:low] >= highest[low] - drops[low] * highest[low] / 100)[-1]
        left, right = sorted((points[high], points[low]))
        yield just_right_of(left), just_right_of(right)
    extreme = np.nanargmax(floors) if direction > 0 else np.nanargmin(ceilings)
    far = [just_right_of(points[extreme]), *map(around_power_of_two, BEYOND_DOUBLES)]
    yield from ((left, right) for index, left in enumerate(far) for right in far[index + 1 : index + 3])


def _by_slope(tree: Tree) -> Iterator[Pair]:
    """Split the cells on which the slope may be negative.

    Give up on a stretch in which many cells stay in doubt, as that comes from rounding and not from a fall.
    """
    low, high, home = SURVEYED[:-1], SURVEYED[1:], np.arange(len(SURVEYED) - 1)
    while low.size:
        least, most = (np.broadcast_to(end, low.shape) for end in slope(tree, spans(tree, low, high)))
        for index in np.flatnonzero(most < 0)[:1]:
            yield just_right_of(low[index]), just_right_of(middle(low[index], high[index]))
        in_doubt = ~(least >= -_NEGLIGIBLE) & ~(most < 0) & (high - low > NARROWEST * high)
        in_doubt &= (np.bincount(home[in_doubt], minlength=len(SURVEYED)) <= FEW // 4)[home]
        low, high, home = low[in_doubt], high[in_doubt], home[in_doubt]
        cut = middle(low, high)
        low, high, home = np.append(low, cut), np.append(cut, high), np.tile(home, 2)


def _in_narrow_cells(rate: TypedRate, edges: Floats) -> Iterator[Pair]:
    """A dip or a spike that lies between neighbouring doubles goes both down and up."""
    is_narrow = np.diff(edges) <= 8 * NARROWEST * edges[1:]
    low, high = edges[:-1][is_narrow] * (1 - NARROWEST), edges[1:][is_narrow] * (1 + NARROWEST)
    at_ends = rate.sample(np.stack([low, high]))[0]
    least, most = spans(rate.tree, low, high)[rate.tree]
    for sign, bounds in ((1, least), (-1, -most)):
        levels = _noticeably_below((sign * at_ends).min(axis=0))
        for index in np.flatnonzero(bounds < levels)[:_MOST_NARROW_CELLS]:
            start, end = arb(float(low[index])), arb(float(high[index]))
            yield from _around_a_dip(rate, start, end, float(levels[index]), sign)


def _beyond_doubles(rate: TypedRate) -> Iterator[Pair]:
    """A formula may name a place that no double reaches."""
    for cell in OUTER_CELLS:
        least, most = spans(rate.tree, np.float64(cell.low), np.float64(cell.high))[rate.tree]
        at_ends = np.array([as_floats(rate.ball(end))[0] for end in (cell.start, cell.end)])
        for sign, bound in ((1, least), (-1, -most)):
            level = float(_noticeably_below((sign * at_ends).min()))
            if -np.inf < bound < level:
                yield from _around_a_dip(rate, cell.start, cell.end, level, sign)


def _noticeably_below(values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return values - _NOTICEABLE * np.abs(values) - _NEGLIGIBLE


def _around_a_dip(rate: TypedRate, start: arb, end: arb, level: float, sign: int) -> Iterator[Pair]:
    """The way into, and the way out of, a point at which sign times the hazard is below the level."""
    point = infimum_in_balls(rate, start, end, level, sign).point
    if point is not None:
        yield start, point
        yield point, end
