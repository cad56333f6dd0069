"""Laws that are close to a few points. A bound by moments and quantiles is usually attained, or neared, at one.

Each is a `steps` law: a high hazard at each atom, and almost none between. So it can be certified and replayed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from verify.searching.laws.float_hazards import Sketch, cut, sketch

_BLUR = 1e-4
"""An atom's width, as a share of the standard deviation or of the least gap."""

_NARROWEST = 1e-6
"""An atom's least width, as a share of its distance from the first. A name has too few digits for less."""

_LEAK = 1e-8
"""The mass in a gap, as a share of the mass below it or above it."""

_LEAST_HAZARD = 1e-12
_NEAREST = 1e-5
"""How close to a quantile's level, in log odds, a boundary may lie and still be on its own side after rounding."""

_FARTHEST = 25
"""The most that log odds, or the log of a ratio of gaps, may be."""


class Level(NamedTuple):
    """A value of F at which a claim looks, in log odds. For a quantile it is exact, and its `spread` is 0. For an
    order statistic it is the mode, with the spread about it."""

    log_odds: float
    spread: float = 0


@dataclass(frozen=True)
class Boundary:
    """The weight of all the atoms below a gap. It may follow one of the claim's levels, whose index is `level`.

    The `coordinate` is what the search climbs on:
    - with no level, the log odds of the weight;
    - at an order statistic, the number of spreads from its mode;
    - at a quantile, the log of the distance in log odds, on this `side`. The quantile jumps from one atom to the next
      there, so a small move must not cross over.
    """

    coordinate: float
    level: int | None = None
    side: int = 1

    def log_odds(self, levels: Sequence[Level]) -> float:
        if self.level is None:
            return self.coordinate
        centre, spread = levels[self.level]
        if spread:
            return centre + spread * self.coordinate
        return centre + self.side * (_NEAREST + math.exp(min(self.coordinate, _FARTHEST)))


@dataclass(frozen=True)
class Atoms:
    """One more atom than there are boundaries. `log_gaps` has the log of each later gap over the first.

    The first atom lies at `start` times the `span`, and the last lies one `span` beyond it.
    """

    boundaries: tuple[Boundary, ...]
    log_gaps: tuple[float, ...]
    span: float = 1
    start: float = 0

    @property
    def coordinates(self) -> list[float]:
        """Those of the weights and of the positions."""
        return [*(boundary.coordinate for boundary in self.boundaries), *self.log_gaps]

    def at(self, coordinates: Sequence[float]) -> Self:
        count = len(self.boundaries)
        moved = (replace(each, coordinate=value) for each, value in zip(self.boundaries, coordinates, strict=False))
        return replace(self, boundaries=tuple(moved), log_gaps=tuple(coordinates[count:]))

    @property
    def positions(self) -> list[float]:
        """From the first atom."""
        ends = np.cumsum(np.exp(np.clip([0, *self.log_gaps], -_FARTHEST, _FARTHEST)))
        return [0, *(self.span * ends / ends[-1]).tolist()]


class NearAtoms(Sketch):
    """A sketch that remembers the atoms that it stands for."""

    def __init__(self, steps: Sketch, atoms: Atoms) -> None:
        super().__init__(steps.heights, steps.places, steps.sloped, steps.shift)
        self.atoms = atoms


@lru_cache(maxsize=512)
def law_near(atoms: Atoms, levels: tuple[Level, ...] = ()) -> NearAtoms | None:
    """None if `steps` cannot hold it."""
    log_odds = sorted(boundary.log_odds(levels) for boundary in atoms.boundaries)
    if not all(abs(each) < _FARTHEST for each in log_odds):
        return None
    cumulative_hazards, positions = np.logaddexp(0, log_odds).tolist(), atoms.positions
    weights = -np.diff([1, *np.exp(np.negative(cumulative_hazards)), 0])
    deviation = math.sqrt(weights @ (positions - weights @ positions) ** 2)
    width = _BLUR * min(deviation, *np.diff(positions))
    heights, knots, reached = [], [], 0.0
    for index, goal in enumerate(cumulative_hazards):
        # Knots are rounded first, and the heights make up for it, so that the weights keep their digits.
        begins, following = cut(positions[index]), cut(positions[index + 1])
        ends = cut(begins + max(width, _NARROWEST * begins))
        if not (begins < ends < following and goal > reached):
            return None
        high = cut((goal - reached) / (ends - begins), 6)
        low = cut(max(_LEAK * min(goal, 1) / (following - ends), _LEAST_HAZARD), 1)
        reached += high * (ends - begins) + low * (following - ends)
        heights += [high, low]
        knots += [ends, following]
    heights.append(cut(1 / max(width, _NARROWEST * atoms.span), 1))
    steps = sketch(heights, knots, shift=cut(atoms.start * atoms.span, 6))
    return NearAtoms(steps, atoms) if steps else None
