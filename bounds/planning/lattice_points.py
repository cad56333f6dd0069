"""Choosing the lattice to which a phase's estimates are rounded.

A bandit algorithm should choose the *good* arms and not the *bad* ones. A *score* is an arm's estimate, signed so that
bad arms do harm by rising and good arms by falling. A lattice is a rising array of scores (see `lattice`). Its points
cut the whole line into cells, of which the outer two are unbounded, so a tail that the lattice leaves out still counts.
Rounding is always in the harmful direction, so any lattice gives a true bound, and the choices here affect only its
tightness. There is one exception: an event that compares sums of two scores needs points that are *exactly* equally
spaced, and so must not be given an `uneven_lattice`.
"""

import math
from typing import NamedTuple

import numpy as np

from bounds.laws.arrays import Floats
from bounds.planning.lattice import ArmGroup
from bounds.planning.tail_tables import Shape

_NEARLY_SURE = 0.98
"""An arm's scores are taken to end, on the harmless side, where it is past them with this probability."""

_LEAST_STEP_IN_ULPS = 64
"""A step is at least about this many spacings of doubles. That keeps every point an exact double, as the bounds on sums
require."""

_LEAST_STEP = 1e-300
"""This does the same for a lattice at 0, where the spacing of doubles is subnormal."""


class Estimates(NamedTuple):
    """The good or the bad arms, with the sample size and rank of their estimates in each of some phases."""

    arms: ArmGroup
    shapes: list[Shape]

    def reach(self, probability: float) -> Floats:
        """Return, for each arm, about the score at which its harmful tail has this probability."""
        return self.arms.reach(self.shapes, probability)


def even_lattice(good: Estimates, bad: Estimates, negligible: float, about: int, *, for_sums: bool) -> Floats:
    """Return roughly `about` equally spaced points, over the scores at which good and bad arms can meet.

    Tails below `negligible` are ignored. If the sides then cannot meet, the lattice is one point between them.
    """
    # Apart from those tails, no good score is below `start` and no bad score is above `end`.
    start = float(good.reach(negligible).min())
    end = float(bad.reach(negligible).max())
    if end < start:
        return np.array([start / 2 + end / 2])
    if not for_sums:
        return equally_spaced(start, end, about)

    # A sum event is B + B' >= G + G', for bad scores B, B' <= end and good scores G, G' >= start. So it needs B' >=
    # 2·start - end and G' <= 2·end - start. The lattice is extended toward those limits, but only as far as the arms'
    # scores are likely to go.
    lowest_bad = bad.reach(_NEARLY_SURE).min()
    highest_good = good.reach(_NEARLY_SURE).max()
    low = np.clip(lowest_bad, 2 * start - end, start)
    high = np.clip(highest_good, end, 2 * end - start)
    return equally_spaced(float(low), float(high), about)


def uneven_lattice(good: Estimates, bad: Estimates, negligible: float, about: int) -> Floats:
    """Return points that follow the quantiles of the two sides, which suits heavy tails and close atoms.

    A point is also put between each two neighbours, so that two atoms do not share a cell.
    """
    # `spread` has a row for each arm and a column for each of a range of levels, out to the tail `negligible`. At each
    # level, the most harmful arm of a side gives the point.
    of_lowest_good = good.arms.spread(good.shapes, negligible, about // 2).min(axis=0)
    of_highest_bad = bad.arms.spread(bad.shapes, negligible, about // 2).max(axis=0)
    quantiles = np.unique(np.concatenate([of_lowest_good, of_highest_bad]))
    midpoints = quantiles[1:] / 2 + quantiles[:-1] / 2
    return np.unique(np.concatenate([quantiles, midpoints]))


def equally_spaced(low: float, high: float, about: int) -> Floats:
    """Return roughly `about` doubles, exactly equally spaced, that reach past both `low` and `high`.

    They are whole multiples of a step that is 1 or 1.5 times a power of two. So different phases often have the same
    points, and share the work of bounding the arms there.
    """
    least_exact_step = _LEAST_STEP_IN_ULPS * math.ulp(max(abs(low), abs(high)))
    ideal_step = max((high - low) / about, least_exact_step, _LEAST_STEP)
    power_of_two = 2.0 ** math.floor(math.log2(ideal_step))
    allowed_steps = (power_of_two, 1.5 * power_of_two, 2 * power_of_two)
    step = min(allowed_steps, key=lambda allowed: abs(math.log(allowed / ideal_step)))
    return np.arange(math.floor(low / step) - 1, math.ceil(high / step) + 2).astype(np.float64) * step
