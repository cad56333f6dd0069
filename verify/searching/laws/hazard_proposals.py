"""Random piecewise hazards, and random mutations of one.

The search for a counterexample tries laws whose hazard rate is constant or linear between a few *knots*. The hazard's
values there are its *heights*. A claim's *class* of laws may require them to rise, or to fall.

In a large sample, the order statistic X_(k) (the k-th largest of n draws) depends on only a narrow part of the law. A
knot that is placed blindly would miss that part. So knots are placed by probability, and not by x:

- y = H(x) = -log S(x) is the cumulative hazard, where S = 1 - F is the survival function;
- z = log(F/S) is the log odds. In z, X_(k) is close to normal, with a mode and a *spread* (about a standard deviation)
  that depend on n and k alone. See `bounds.order.location`.

Most knots are drawn a few spreads from that mode, and keep their y when the heights change.

A function here returns None if its law is too extreme for `float_hazards`, or if a change of heights has broken the
monotonicity that the class requires. Every constant is a tuning choice: only the probability of finding a
counterexample depends on it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bounds.order.floats.density import log_odds
from bounds.order.location import around_mode, mode_and_spread
from verify.searching.laws.classes import AllowedHazards
from verify.searching.laws.float_hazards import PiecewiseHazard, piecewise_hazard, round_float, with_knots_at_y
from verify.searching.random_steps import normal_step, random_sign

# A new law. A pair named LOG10 is an interval from which a power of ten is drawn uniformly.
_PROBABILITY_OF_CLUSTERS = 0.35
_KNOT_COUNTS = (1, 1, 1, 2, 2, 3, 4)
_PROBABILITY_OF_SLOPES = 0.25
_PROBABILITY_OF_STARTING_AT_ZERO = 0.5
_LOG10_JUMP = (-0.7, 3.3)  # at a knot, the hazard is multiplied or divided by 1 plus this

# A gap is a piece that holds almost no probability.
_GAP_COUNTS = (1, 1, 2)
_LOG10_GAP_LENGTH = (1.5, 4)
_SD_OF_LOG10_GAP_LENGTH = 0.3  # among the gaps of one law
_RISE_OVER_GAP = 1e-6  # the rise in H over a gap, as a share of H

# Where a new knot goes. One uniform number chooses the first place whose limit is above it, and else the law's body.
_CLOSE_TO_MODE_BELOW, _AROUND_MODE_BELOW, _FAR_FROM_MODE_BELOW = 0.55, 0.8, 0.9
_SD_WHEN_CLOSE, _SD_WHEN_AROUND = 1.3, 6  # in spreads
_SPREADS_FROM_MODE = (-25, 60)
_LOG10_FACTOR_OF_Y = (-1.5, 0.7)

# Mutations. One uniform number chooses the first whose limit is above it, and else changes all heights past a knot.
_ADD_KNOT_BELOW = 0.1
_REMOVE_KNOT_BELOW = 0.15
_MOVE_ALL_KNOTS_BELOW = 0.22
_MOVE_ONE_KNOT_BELOW = 0.55
_ONE_MONOTONE_HEIGHT_BELOW, _ONE_FREE_HEIGHT_BELOW = 0.7, 0.85  # the first is for a class with a trend
_TOGGLE_SLOPES_ABOVE = 0.97  # steps also become ramps, or ramps steps
_STEP_SCALES = (0.1, 0.5, 2)
_LOG_HEIGHT_PER_STEP = 1.5
_PROBABILITY_OF_STEP_IN_SPREADS = 0.8  # otherwise a knot's step is in units of z
_SAME_GAP = 1e-3  # knots whose y differ by less than this share are taken for the two ends of a gap

# A knot at a given x.
_PROBABILITY_OF_GAP_AT_X = 0.4
_LOG10_RELATIVE_GAP_LENGTH = (-1, 3)
_PROBABILITY_OF_USUAL_JUMP = 0.4
_LARGE_JUMP = 1e4

# Shifts. One uniform number chooses where 0 goes: the first place whose limit is above it, and else far to one side.
_ZERO_NEAR_STATISTIC_BELOW, _ZERO_IN_BODY_BELOW = 0.4, 0.7
_SD_OF_ZERO = 2  # in spreads
_LOG10_FAR_SHIFT = (0, 2)
_SHIFT_DIGITS = 4


class Rank(NamedTuple):
    """The order statistic that a claim is mainly about: the k-th largest of n draws."""

    n: int
    k: int


@dataclass(frozen=True)
class HazardProposals:
    """Draws and mutates the piecewise hazards that one class of laws allows."""

    rng: np.random.Generator
    allowed: AllowedHazards

    # New laws

    def draw(self, rank: Rank) -> PiecewiseHazard | None:
        """Draw a hazard with a few knots, most of them near this order statistic."""
        rng, trend = self.rng, self.allowed.trend
        if trend == 0 and rng.random() < _PROBABILITY_OF_CLUSTERS:
            return self._draw_clusters(rank)
        knot_count = rng.choice(_KNOT_COUNTS)
        y_at_knots = sorted(self._draw_y(rank) for _ in range(knot_count))
        jumps = [self._draw_jump() for _ in range(knot_count)]
        heights = np.cumprod([1, *jumps]).tolist()
        is_sloped = rng.random() < _PROBABILITY_OF_SLOPES
        may_start_at_zero = is_sloped and not self.allowed.must_start_positive and trend >= 0
        if may_start_at_zero and rng.random() < _PROBABILITY_OF_STARTING_AT_ZERO:
            heights[0] = 0
        return with_knots_at_y(heights, y_at_knots, is_sloped)

    def _draw_clusters(self, rank: Rank) -> PiecewiseHazard | None:
        """Draw an exponential that is cut by one or two long gaps.

        That is close to a law on two or three points, which is where a bound by moments is usually attained.
        """
        law = piecewise_hazard([1])
        typical_length = 10 ** self.rng.uniform(*_LOG10_GAP_LENGTH)
        for _ in range(self.rng.choice(_GAP_COUNTS)):
            if law is None:
                break
            y = self._draw_y(rank)
            length = typical_length * 10 ** (_SD_OF_LOG10_GAP_LENGTH * self.rng.normal())
            law = _with_gap(law, y, length)
        return law

    def _draw_y(self, rank: Rank) -> float:
        """Draw the value of H at a new knot."""
        rng = self.rng
        choice = rng.random()
        if choice < _AROUND_MODE_BELOW:
            deviation = _SD_WHEN_CLOSE if choice < _CLOSE_TO_MODE_BELOW else _SD_WHEN_AROUND
            spreads = np.clip(rng.normal() * deviation, *_SPREADS_FROM_MODE)
            return float(around_mode(rank.n, rank.k, spreads))
        typical_y = float(around_mode(rank.n, rank.k, 0)) if choice < _FAR_FROM_MODE_BELOW else 1
        return typical_y * 10 ** rng.uniform(*_LOG10_FACTOR_OF_Y)

    def _draw_jump(self) -> float:
        """Draw the ratio of the hazard after a knot to the hazard before it."""
        size = 1 + 10 ** self.rng.uniform(*_LOG10_JUMP)
        return size ** self._draw_direction()

    def _draw_direction(self) -> int:
        """Return 1 for a rise or -1 for a fall, at random if the class allows both."""
        return self.allowed.trend or random_sign(self.rng)

    # Mutations

    def mutated(self, law: PiecewiseHazard, rank: Rank) -> PiecewiseHazard | None:
        """Add, remove or move a knot, or change the hazard beyond a knot."""
        rng = self.rng
        heights, y_at_knots = list(law.heights), law.y_at_knots
        choice = rng.random()
        knot = int(rng.integers(len(y_at_knots) or 1))
        step = normal_step(rng, _STEP_SCALES)

        if not y_at_knots or choice < _ADD_KNOT_BELOW:
            y = self._draw_y(rank)
            softened_jump = self._draw_jump() ** rng.random()
            return self._with_jump(law, int(np.searchsorted(y_at_knots, y)), y, softened_jump)
        if choice < _REMOVE_KNOT_BELOW:
            lost_piece = knot + 1 if rng.random() < 0.5 else knot
            del y_at_knots[knot]
            del heights[lost_piece]
        elif choice < _MOVE_ONE_KNOT_BELOW:
            moving_knot = None if choice < _MOVE_ALL_KNOTS_BELOW else knot
            y_at_knots = self._moved_in_log_odds(y_at_knots, moving_knot, step, rank)
        else:
            one_height_below = _ONE_MONOTONE_HEIGHT_BELOW if self.allowed.trend else _ONE_FREE_HEIGHT_BELOW
            last_piece = knot + 1 if choice < one_height_below else len(heights) - 1
            for piece in range(knot + 1, last_piece + 1):
                heights[piece] *= math.exp(_LOG_HEIGHT_PER_STEP * step)

        is_sloped = not law.is_sloped if choice > _TOGGLE_SLOPES_ABOVE else law.is_sloped
        return self._if_in_class(with_knots_at_y(heights, y_at_knots, is_sloped, law.shift))

    def _moved_in_log_odds(self, y_at_knots: list[float], knot: int | None, step: float, rank: Rank) -> list[float]:
        """Return the knots' values of H after a step in z: of the knot with this index, or for None, of them all.

        The two ends of a gap move together.
        """
        _, spread = mode_and_spread(rank.n, rank.k)
        unit = spread if self.rng.random() < _PROBABILITY_OF_STEP_IN_SPREADS else 1
        moved = np.logaddexp(0, log_odds(y_at_knots) + step * unit).tolist()  # y = log(1 + exp(z))
        does_move = [knot is None or abs(y / y_at_knots[knot] - 1) < _SAME_GAP for y in y_at_knots]
        return sorted(np.where(does_move, moved, y_at_knots).tolist())

    def with_knot_at(self, law: PiecewiseHazard, x: float) -> PiecewiseHazard | None:
        """Add a knot at x. A gap begins there, or the hazard jumps, often by a large factor."""
        rng = self.rng
        wants_gap = self.allowed.trend == 0 and rng.random() < _PROBABILITY_OF_GAP_AT_X
        y = float(law.cumulative_hazard(x))
        if wants_gap and y > 0:
            length = (x - law.shift) * 10 ** rng.uniform(*_LOG10_RELATIVE_GAP_LENGTH)
            return _with_gap(law, y, length)
        is_usual_jump = rng.random() < _PROBABILITY_OF_USUAL_JUMP
        jump = self._draw_jump() if is_usual_jump else _LARGE_JUMP ** self._draw_direction()
        return self._with_jump(law, int(np.searchsorted(law.knots, x)), y, jump)

    def shifted(self, law: PiecewiseHazard, rank: Rank) -> PiecewiseHazard | None:
        """Shift the law so that 0 lies near the order statistic, or in the law's body, or well to one side.

        If the class allows no shift in the direction that was drawn, the support starts at 0 instead.
        """
        rng = self.rng
        choice = rng.random()
        if choice < _ZERO_NEAR_STATISTIC_BELOW:
            y = float(around_mode(rank.n, rank.k, _SD_OF_ZERO * rng.normal()))
        else:
            y = rng.exponential()  # H at one draw from any law is a standard exponential
        offset = float(law.r_transform(y)) - law.shift
        if choice < _ZERO_IN_BODY_BELOW:
            shift = -offset
        else:
            shift = random_sign(rng) * offset * 10 ** rng.uniform(*_LOG10_FAR_SHIFT)
        shift = round_float(shift, _SHIFT_DIGITS)
        if np.sign(shift) not in self.allowed.shift_signs:
            shift = 0
        return piecewise_hazard(law.heights, law.offsets, law.is_sloped, shift)

    def _with_jump(self, law: PiecewiseHazard, piece: int, y: float, jump: float) -> PiecewiseHazard | None:
        """Split the piece with this index where H = y, and multiply the hazard beyond that point by `jump`."""
        heights = [*law.heights[: piece + 1], *(height * jump for height in law.heights[piece:])]
        y_at_knots = law.y_at_knots
        y_at_knots.insert(piece, y)
        return self._if_in_class(with_knots_at_y(heights, y_at_knots, law.is_sloped, law.shift))

    def _if_in_class(self, law: PiecewiseHazard | None) -> PiecewiseHazard | None:
        return law if law and law.follows(self.allowed.trend) else None


def _with_gap(law: PiecewiseHazard, y: float, length: float) -> PiecewiseHazard | None:
    """Insert a piece of this length and almost no probability, which ends where H = y. The result has no slopes."""
    rise = _RISE_OVER_GAP * y
    y_at_knots = law.y_at_knots
    piece = int(np.searchsorted(y_at_knots, y))
    heights = [*law.heights[: piece + 1], rise / length, *law.heights[piece:]]
    y_at_knots[piece:piece] = [y - rise, y]
    return with_knots_at_y(heights, y_at_knots, is_sloped=False, shift=law.shift)


def with_nearest_knot_at(law: PiecewiseHazard, x: float) -> PiecewiseHazard | None:
    """Move the knot that is nearest to x onto it. The knots beyond that one move by the same distance."""
    nearest = int(np.argmin(np.abs(law.knots - x)))
    distance = x - law.knots[nearest]
    offsets = [*law.offsets[:nearest], *(offset + distance for offset in law.offsets[nearest:])]
    return piecewise_hazard(law.heights, offsets, law.is_sloped, law.shift)


def with_knots_following(law: PiecewiseHazard, before: Rank, after: Rank) -> PiecewiseHazard | None:
    """Move the knots from one order statistic to another, so that each stays as many spreads from the mode."""
    mode, spread = mode_and_spread(before.n, before.k)
    spreads = (log_odds(law.y_at_knots) - mode) / spread
    y_at_knots = around_mode(after.n, after.k, spreads).tolist()
    return with_knots_at_y(law.heights, y_at_knots, law.is_sloped, law.shift)
