"""Laws whose hazard is piecewise constant or piecewise linear, computed in floats alone.

The families `steps` and `ramps` of `bounds.laws` are the same laws, but building one takes symbolic work, and a search
proposes thousands. So it uses `PiecewiseHazard`, whose name is that of the exact law. Only a law at which the claim is
to be checked rigorously is built from that name. Every number is rounded first, so that the name holds all its digits,
and the two laws agree.

Here h is the hazard, and H(x) = -log P(X > x) is its integral. The *knots* cut the support into pieces. At a distance d
into a piece that begins with h = r and H = y, and on which h has the slope s,

    h = r + s·d    and    H = y + d·(r + s·d/2).

The last piece has no end, and its slope is 0. No verdict rests on a value or a constant of this file.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from flint import arb
from numpy.typing import ArrayLike, NDArray

from bounds.laws.arrays import Floats
from bounds.laws.numeric.sampled_law import NumericLaw
from bounds.numbers import rational, spelled

KNOT_DIGITS = 10
_HEIGHT_DIGITS = 6
"""The significant digits that a name gives to a knot or a shift, and to a value of the hazard."""

_MOST_KNOTS = 6
_SMALLEST_NUMBER, _LARGEST_NUMBER = 1e-12, 1e12
_LARGEST_SHIFT = 1e6
"""Limits on the laws that are proposed, so that the exact law of the same name can be built."""

_LEAST_RELATIVE_GAP = 1e-8
"""Knots must differ by this share of their size, so that they still differ after rounding to `KNOT_DIGITS`."""

_FINITE_DISTANCE, _FINITE_RISE = 1e300, 1e200
"""These replace an infinite distance or rise in H on the last piece, where the slope of 0 times ∞ would be NaN."""

_TINY_RATE = 1e-300
"""It is added to the mean hazard in `r_transform`, which would divide 0 by 0 at y = 0 if the hazard starts at 0."""


class PiecewiseHazard(NumericLaw):
    """The law `steps(...)`, or `ramps(...)` if it `is_sloped`, moved right by `shift`. With no knot it is exponential.

    Make one with `piecewise_hazard`, which checks and rounds the numbers.
    """

    heights: tuple[float, ...]
    """The hazard at the start of each piece. There is one more than there are knots."""
    offsets: tuple[float, ...]
    """The distance of each knot from the lower end of the support, in increasing order."""

    def __init__(self, heights: tuple[float, ...], offsets: tuple[float, ...], is_sloped: bool, shift: float) -> None:
        self.heights = heights
        self.offsets = offsets
        self.is_sloped = is_sloped
        self.shift = shift
        self.ends = (shift, np.inf)

        # Each of these arrays has an entry for each piece.
        self._starts = np.array([0, *offsets])
        self._rates = np.array(heights)
        widths = np.diff(self._starts)
        slopes = np.diff(self._rates) / widths if is_sloped else np.zeros(len(widths))
        self._slopes = np.append(slopes, 0)
        mean_rates = self._rates[:-1] + self._slopes[:-1] * widths / 2
        self._y_at_starts = np.append(0, np.cumsum(widths * mean_rates))

    @cached_property
    def name(self) -> str:  # type: ignore[override]
        """The text from which `bounds.laws.distribution` builds the exact law. Most laws are never asked for it."""
        numbers = [self.heights[0]]
        for offset, height in zip(self.offsets, self.heights[1:], strict=True):
            numbers += [offset, height]
        arguments = ",".join(spelled(rational(number)) for number in numbers)
        name = f"{self.family}({arguments})"
        return f"shifted({name},{spelled(rational(self.shift))})" if self.shift else name

    @property
    def family(self) -> str:
        if not self.offsets:
            return "exponential"
        return "ramps" if self.is_sloped else "steps"

    @cached_property
    def knots(self) -> Floats:
        return self._starts[1:] + self.shift

    @property
    def y_at_knots(self) -> list[float]:
        """The value y = H(x) at each knot x, in a new list."""
        return self._y_at_starts[1:].tolist()

    @cached_property
    def far_hazard(self) -> float:
        return self.heights[-1]

    def least_hazard(self, certified: bool) -> arb:
        return arb(min(self.heights))

    def follows(self, trend: int) -> bool:
        """Whether the hazard never falls, for a trend of 1, or never rises, for -1. Every hazard follows 0."""
        return all(trend * change >= 0 for change in np.diff(self.heights))

    def _locate(self, x: Floats) -> tuple[NDArray[np.intp], Floats]:
        """Return the index of the piece that holds each x, and the distance of x from the start of that piece."""
        offset = x - self.shift
        piece = np.searchsorted(self._starts, offset, side="right") - 1
        return piece, offset - self._starts[piece]

    def _cumulative_hazard(self, x: Floats) -> Floats:
        piece, distance = self._locate(x)
        mean_rate = self._rates[piece]
        if self.is_sloped:
            mean_rate = mean_rate + self._slopes[piece] * distance / 2
        return self._y_at_starts[piece] + distance * mean_rate

    def _hazard(self, x: Floats) -> Floats:
        piece, distance = self._locate(x)
        return self._rates[piece] + self._slopes[piece] * np.minimum(distance, _FINITE_DISTANCE)

    def r_transform(self, y: ArrayLike) -> Floats:
        """Return the x at which H(x) = y.

        The distance into the piece is the rise in H divided by the mean hazard over that distance. Where h is linear,
        that mean is the average of its two end values, r and √(r² + 2·s·rise). This form of the quadratic formula has
        no cancellation.
        """
        target = np.maximum(y, 0)
        if not self.offsets:
            return self.shift + target / self.heights[0]
        piece = np.searchsorted(self._y_at_starts, target, side="right") - 1
        rise = target - self._y_at_starts[piece]
        first_rate = self._rates[piece]
        if self.is_sloped:
            last_rate_squared = first_rate * first_rate + 2 * self._slopes[piece] * np.minimum(rise, _FINITE_RISE)
            mean_rate = (first_rate + np.sqrt(np.maximum(last_rate_squared, 0))) / 2 + _TINY_RATE
        else:
            mean_rate = first_rate
        return self.shift + self._starts[piece] + rise / mean_rate


_cached_hazard = lru_cache(maxsize=512)(PiecewiseHazard)
"""Equal numbers give the same object, so that what was computed and cached for a law is found again."""


def piecewise_hazard(
    heights: Sequence[float], offsets: Sequence[float] = (), is_sloped: bool = False, shift: float = 0
) -> PiecewiseHazard | None:
    """Return the law with these numbers, rounded to the digits of a name. None if they are outside the limits above.

    >>> piecewise_hazard([1, 20 / 3], [0.5], shift=-2).name
    'shifted(steps(1,0.5,6.66667),-2)'
    """
    is_sloped = is_sloped and len(offsets) > 0
    rises_from_zero = is_sloped and heights[0] == 0
    must_be_positive = [*(heights[1:] if rises_from_zero else heights), *offsets]
    if shift:
        must_be_positive.append(abs(shift))
    sizes_are_moderate = all(_SMALLEST_NUMBER <= number <= _LARGEST_NUMBER for number in must_be_positive)
    knots_are_apart = all(after > before * (1 + _LEAST_RELATIVE_GAP) for before, after in pairwise(offsets))
    if not (sizes_are_moderate and knots_are_apart and abs(shift) <= _LARGEST_SHIFT and len(offsets) <= _MOST_KNOTS):
        return None
    short_heights = tuple(round_float(height, _HEIGHT_DIGITS) for height in heights)
    return _cached_hazard(short_heights, tuple(map(round_float, offsets)), is_sloped, round_float(shift))


def with_knots_at_y(
    heights: Sequence[float], y_at_knots: Sequence[float], is_sloped: bool, shift: float = 0
) -> PiecewiseHazard | None:
    """Return the law whose knots lie where H has these values. None if `piecewise_hazard` refuses it.

    A value of H fixes the probability below the knot, whatever the heights are.
    """
    mean_rates = np.add(heights[:-1], heights[1:]) / 2 if is_sloped else np.array(heights[:-1])
    with np.errstate(all="ignore"):
        widths = np.diff([0, *y_at_knots]) / mean_rates
        return piecewise_hazard(heights, np.cumsum(widths).tolist(), is_sloped, shift)


def scaled_hazard(law: PiecewiseHazard, factor: float) -> PiecewiseHazard | None:
    """Return the law of `factor` times a draw from this one. None if `piecewise_hazard` refuses it."""
    heights = [height / factor for height in law.heights]
    offsets = [offset * factor for offset in law.offsets]
    return piecewise_hazard(heights, offsets, law.is_sloped, law.shift * factor)


def round_float(value: float, digits: int = KNOT_DIGITS) -> float:
    """Round to this many significant decimal digits. An infinity or a NaN is returned as it is."""
    return float(f"{value:.{digits}g}") if math.isfinite(value) else value
