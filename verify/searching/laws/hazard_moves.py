"""Drawing and varying freely shaped hazards. Knots are placed by where the order statistic lives, or at a threshold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bounds.order.floats.statistic import log_odds
from bounds.order.location import around_mode, mode_and_spread
from verify.searching.laws.float_hazards import DIGITS, Sketch, at_levels, cut, sketch

Rank = tuple[int, int]
"""n and k."""


@dataclass(frozen=True)
class Shaper:
    """`trend` is 1 if the hazard may only rise, -1 if it may only fall, and else 0.

    It may start at 0 unless it is `floored`. `shifts` holds the directions in which the support may be moved.
    """

    rng: np.random.Generator
    trend: int
    floored: bool
    shifts: tuple[int, ...]

    def drawn(self, rank: Rank) -> Sketch | None:
        rng = self.rng
        if not self.trend and rng.random() < 0.35:
            return self._in_clumps(rank)
        levels = sorted(self._level(rank) for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 4])))
        heights = np.cumprod([1, *(self._jump() for _ in levels)]).tolist()
        if (sloped := rng.random() < 0.25) and not self.floored and self.trend >= 0 and rng.random() < 0.5:
            heights[0] = 0
        return at_levels(heights, levels, sloped)

    def _in_clumps(self, rank: Rank) -> Sketch | None:
        """Close to a law on two or three points, which is where a bound by moments is usually attained."""
        law, length = sketch([1]), 10 ** self.rng.uniform(1.5, 4)
        for _ in range(self.rng.choice([1, 1, 2])):
            law = law and self._with_gap(law, self._level(rank), length * 10 ** (0.3 * self.rng.normal()))
        return law

    def _with_gap(self, law: Sketch, level: float, length: float) -> Sketch | None:
        """An almost empty stretch, which ends where H has this value."""
        heights, levels, mass = law.heights, law.levels[1:].tolist(), 1e-6 * level
        index = int(np.searchsorted(levels, level))
        heights = (*heights[: index + 1], mass / length, *heights[index:])
        return at_levels(heights, [*levels[:index], level - mass, level, *levels[index:]], False, law.shift)

    def _level(self, rank: Rank) -> float:
        """Most lie within a few spreads. The others are far out, or in the body of the law."""
        rng, kind = self.rng, self.rng.random()
        if kind < 0.8:
            return float(around_mode(*rank, np.clip(rng.normal() * (1.3 if kind < 0.55 else 6), -25, 60)))
        return (float(around_mode(*rank, 0)) if kind < 0.9 else 1) * 10 ** rng.uniform(-1.5, 0.7)

    def _jump(self) -> float:
        return (1 + 10 ** self.rng.uniform(-0.7, 3.3)) ** (self.trend or int(self.rng.choice([-1, 1])))

    def _checked(self, law: Sketch | None) -> Sketch | None:
        return law if law and all(self.trend * step >= 0 for step in np.diff(law.heights)) else None

    def varied(self, law: Sketch, rank: Rank) -> Sketch | None:
        """A knot moves or goes or comes, or the hazard changes on one side of a knot."""
        rng, heights, levels = self.rng, list(law.heights), law.levels[1:].tolist()
        move, index, size = rng.random(), int(rng.integers(len(levels) or 1)), rng.normal() * rng.choice([0.1, 0.5, 2])
        if not levels or move < 0.1:
            index = int(np.searchsorted(levels, level := self._level(rank)))
            return self._split(law, index, level, self._jump() ** rng.random())
        if move < 0.15:
            del levels[index], heights[index + int(rng.random() < 0.5)]
        elif move < 0.55:
            spread = mode_and_spread(*rank)[1] if rng.random() < 0.8 else 1
            moved = np.logaddexp(0, log_odds(levels) + size * spread).tolist()
            # The two ends of a gap move as one.
            near = [move < 0.22 or abs(level / levels[index] - 1) < 1e-3 for level in levels]
            levels = sorted(np.where(near, moved, levels).tolist())
        else:
            last = index + 2 if move < (0.7 if self.trend else 0.85) else None
            heights[index + 1 : last] = [height * math.exp(1.5 * size) for height in heights[index + 1 : last]]
        return self._checked(at_levels(heights, levels, law.sloped != (move > 0.97), law.shift))

    def _split(self, law: Sketch, index: int, level: float, jump: float) -> Sketch | None:
        heights, levels = law.heights, law.levels[1:].tolist()
        heights = (*heights[: index + 1], *(height * jump for height in heights[index:]))
        return self._checked(at_levels(heights, [*levels[:index], level, *levels[index:]], law.sloped, law.shift))

    def with_knot(self, law: Sketch, place: float) -> Sketch | None:
        """A new knot here, with a jump that is often large, or a gap."""
        if not self.trend and self.rng.random() < 0.4 and (level := float(law.cumulative_hazard(place))) > 0:
            return self._with_gap(law, level, (place - law.shift) * 10 ** self.rng.uniform(-1, 3))
        jump = self._jump() if self.rng.random() < 0.4 else 1e4 ** (self.trend or int(self.rng.choice([-1, 1])))
        return self._split(law, int(np.searchsorted(law.knots, place)), float(law.cumulative_hazard(place)), jump)

    def shifted(self, law: Sketch, rank: Rank) -> Sketch | None:
        """So that 0 lies in the body of the law, or near the order statistic, or well to one side."""
        rng, kind = self.rng, self.rng.random()
        level = float(around_mode(*rank, 2 * rng.normal())) if kind < 0.4 else rng.exponential()
        place = float(law.r_transform(level)) - law.shift
        shift = cut(-place if kind < 0.7 else float(rng.choice([-1, 1])) * place * 10 ** rng.uniform(0, 2), 4)
        return sketch(law.heights, law.places, law.sloped, shift if np.sign(shift) in self.shifts else 0)


def knot_moved(law: Sketch, place: float) -> Sketch | None:
    """The nearest knot goes here, and those beyond it follow."""
    index = int(np.argmin(np.abs(law.knots - place)))
    moved = [knot + (place - law.knots[index]) * (position >= index) for position, knot in enumerate(law.places)]
    return sketch(law.heights, moved, law.sloped, law.shift)


def carried(law: Sketch, before: Rank, after: Rank) -> Sketch | None:
    """The knots keep their places, in spreads from the order statistic."""
    spreads = (log_odds(law.levels[1:]) - mode_and_spread(*before)[0]) / mode_and_spread(*before)[1]
    return at_levels(law.heights, around_mode(*after, spreads).tolist(), law.sloped, law.shift)


def stretched(law: Sketch, factor: float) -> Sketch | None:
    return sketch([h / factor for h in law.heights], [x * factor for x in law.places], law.sloped, law.shift * factor)


def plainer(law: Sketch) -> Iterator[tuple[Sketch | None, float]]:
    """Sketches that may have shorter names, each with the factor by which it is stretched."""
    heights, places, unit = law.heights, law.places, next(height for height in law.heights if height)

    def changed(values: Sequence[float], index: int, value: float) -> list[float]:
        return [*values[:index], value, *values[index + 1 :]]

    yield sketch([1]), unit
    yield stretched(law, unit), unit
    yield from (
        (sketch(heights, places, law.sloped, shift), 1) for shift in (0, *(cut(law.shift, d) for d in (1, 2, 4)))
    )
    for index in range(len(places)):
        for gone in (index, index + 1):
            rest = [*heights[:gone], *heights[gone + 1 :]], [*places[:index], *places[index + 1 :]]
            yield sketch(*rest, law.sloped, law.shift), 1
    if law.sloped:
        yield sketch(heights, places, False, law.shift), 1
    for ceiling in (10 * unit, 100 * unit, 1000 * unit):
        if max(heights) > ceiling:
            yield sketch([min(height, ceiling) for height in heights], places, law.sloped, law.shift), 1
    for digits in range(1, DIGITS):
        for index, place in enumerate(places):
            if cut(place, digits) != place:
                yield sketch(heights, changed(places, index, cut(place, digits)), law.sloped, law.shift), 1
        for index, height in enumerate(heights if digits < 4 else ()):
            if cut(height, digits) != height:
                yield sketch(changed(heights, index, cut(height, digits)), places, law.sloped, law.shift), 1
