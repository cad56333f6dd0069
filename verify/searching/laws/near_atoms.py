"""Laws with a density that are close to a law on a few points, its *atoms*.

A bound by moments and quantiles is usually attained, or approached, at a law on two or three points. Claims here are
about laws with a density, so each atom becomes a narrow piece with a high hazard, and the gap after it a piece with
almost none. That is a `steps` law (one with a piecewise constant hazard), whose *name* spells out its numbers, so that
a violation at it can be certified and replayed like any other.

`Atoms` describes such a law in coordinates that suit hill climbing, and `law_near` builds it. Weights are given by the
distribution function F in each gap, as the log odds log(F/(1 - F)). H = -log(1 - F) is the cumulative hazard.

A claim is decided at the `steps` law itself, and not at the atoms. So the constants here bear only on how close
to an extreme law the search can come, and not on the truth of a result.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from verify.searching.laws.float_hazards import PiecewiseHazard, piecewise_hazard, round_float

_RELATIVE_WIDTH = 1e-4
"""An atom's width, as a share of the standard deviation or of the shortest gap, whichever is less."""

_LEAST_RELATIVE_WIDTH = 1e-6
"""An atom's least width, as a share of its distance from the first atom. A name has too few digits for less."""

_MASS_OF_A_GAP = 1e-8
"""The probability in a gap, as about this share of the probability below it or above it, whichever is less."""

_LEAST_HAZARD = 1e-12
"""The least hazard that `piecewise_hazard` accepts."""

_FINE_DIGITS = 6
"""The significant digits of an atom's hazard, which sets its weight, and of the law's shift."""

_LEAST_DISTANCE_FROM_QUANTILE = 1e-5
"""How close to a quantile's level, in log odds, F may lie in a gap and still be on the same side after rounding."""

_LARGEST_LOG = 25
"""The largest size that log odds, or the logarithm of a ratio of gaps, may have."""


class Level(NamedTuple):
    """A value of F that matters to a claim: the level of a quantile, or where an order statistic lies."""

    log_odds: float
    """The quantile's level, or the mode of the order statistic, in log odds."""
    spread: float = 0
    """About the standard deviation of the order statistic in log odds. It is 0 for a quantile."""


@dataclass(frozen=True)
class CumulativeWeight:
    """The value of F in one gap, which is the weight of all the atoms below it.

    It may be tied to one of the claim's levels, and then follows that level when the sample size n, the rank k or the
    quantile level τ changes.
    """

    coordinate: float
    """The number that the search varies. Its meaning depends on what the weight is tied to.

    - To nothing: it is the log odds of the weight.
    - To an order statistic: it is the number of spreads from the mode.
    - To a quantile: it is the logarithm of the distance from the level, in log odds. The quantile jumps from one atom
      to the next as the weight crosses its level, so a small step must not cross it.
    """
    level_index: int | None = None
    """The place of its level in the claim's list of levels, or None if it is tied to none."""
    side: int = 1
    """For a quantile's level, 1 if the weight is above it, and -1 if it is below."""

    def log_odds(self, levels: Sequence[Level]) -> float:
        """Return the log odds of the weight, when the claim's levels have these values."""
        if self.level_index is None:
            return self.coordinate
        level = levels[self.level_index]
        if level.spread:
            return level.log_odds + level.spread * self.coordinate
        distance = _LEAST_DISTANCE_FROM_QUANTILE + math.exp(min(self.coordinate, _LARGEST_LOG))
        return level.log_odds + self.side * distance


@dataclass(frozen=True)
class Atoms:
    """A law on a few points."""

    weights: tuple[CumulativeWeight, ...]
    """One for each gap, in any order. There is one more atom than there are gaps."""
    log_gaps: tuple[float, ...]
    """For each gap but the first, the logarithm of its length over that of the first."""
    span: float = 1
    """The distance from the first atom to the last."""
    start: float = 0
    """The position of the first atom, in units of the span."""

    @property
    def coordinates(self) -> list[float]:
        """The numbers that fix the law up to its location and scale: those of the weights, and then of the gaps."""
        return [*(weight.coordinate for weight in self.weights), *self.log_gaps]

    def with_coordinates(self, coordinates: Sequence[float]) -> Self:
        """Return a copy that has these `coordinates`."""
        count = len(self.weights)
        pairs = zip(self.weights, coordinates[:count], strict=True)
        weights = tuple(replace(weight, coordinate=coordinate) for weight, coordinate in pairs)
        return replace(self, weights=weights, log_gaps=tuple(coordinates[count:]))

    @property
    def offsets(self) -> list[float]:
        """The distance of each atom from the first."""
        gaps = np.exp(np.clip([0, *self.log_gaps], -_LARGEST_LOG, _LARGEST_LOG))
        distances = np.cumsum(gaps)
        return [0, *(self.span * distances / distances[-1]).tolist()]


class NearAtoms(PiecewiseHazard):
    """A `steps` law that remembers the atoms that it approximates, so that the search can go on varying them."""

    def __init__(self, steps: PiecewiseHazard, atoms: Atoms) -> None:
        super().__init__(steps.heights, steps.offsets, steps.is_sloped, steps.shift)
        self.atoms = atoms


@lru_cache(maxsize=512)
def law_near(atoms: Atoms, levels: tuple[Level, ...] = ()) -> NearAtoms | None:
    """Return a `steps` law close to these atoms. None if a weight or a gap is too small for the digits of a name.

    `levels` are the claim's levels, to which weights may be tied.
    """
    log_odds_in_gaps = sorted(weight.log_odds(levels) for weight in atoms.weights)
    if not all(abs(log_odds) < _LARGEST_LOG for log_odds in log_odds_in_gaps):
        return None
    cumulative_hazards = np.logaddexp(0, log_odds_in_gaps).tolist()  # H in each gap
    offsets = atoms.offsets
    width = _RELATIVE_WIDTH * min(_standard_deviation(offsets, cumulative_hazards), *np.diff(offsets))

    heights: list[float] = []
    knots: list[float] = []
    reached = 0.0  # H at the latest knot
    for index, target in enumerate(cumulative_hazards):
        # The knots are rounded first, and the atom's hazard makes up for that, so that its weight keeps its digits.
        atom_start = round_float(offsets[index])
        atom_end = round_float(atom_start + max(width, _LEAST_RELATIVE_WIDTH * atom_start))
        gap_end = round_float(offsets[index + 1])
        if not (atom_start < atom_end < gap_end and target > reached):
            return None
        atom_width = atom_end - atom_start
        gap_width = gap_end - atom_end
        atom_hazard = round_float((target - reached) / atom_width, _FINE_DIGITS)
        # Over the gap, H rises by about `_MASS_OF_A_GAP` times min(H, 1).
        gap_hazard = round_float(max(_MASS_OF_A_GAP * min(target, 1) / gap_width, _LEAST_HAZARD), digits=1)
        reached += atom_hazard * atom_width + gap_hazard * gap_width
        heights += [atom_hazard, gap_hazard]
        knots += [atom_end, gap_end]

    # The last atom is an exponential tail, whose mean is the atom's width.
    heights.append(round_float(1 / max(width, _LEAST_RELATIVE_WIDTH * atoms.span), digits=1))
    steps = piecewise_hazard(heights, knots, shift=round_float(atoms.start * atoms.span, _FINE_DIGITS))
    return NearAtoms(steps, atoms) if steps else None


def _standard_deviation(positions: Sequence[float], cumulative_hazards: Sequence[float]) -> float:
    """Return the standard deviation of the law on these points that has these values of H between them."""
    survivals = np.exp(np.negative(cumulative_hazards))
    probabilities = -np.diff([1, *survivals, 0])
    mean = probabilities @ positions
    return math.sqrt(probabilities @ (positions - mean) ** 2)
