"""Freely shaped hazards in floats alone. The search makes thousands, and only a suspect is ever read as a real law."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.laws.law import Floats
from bounds.laws.numeric.float_laws import NumericLaw
from bounds.numbers import rational, spelled

MOST_KNOTS = 6
DIGITS = 10
_LEAST, _MOST = 1e-12, 1e12


class Sketch(NumericLaw):
    """`steps`, or `ramps` if it is `sloped`, moved right by `shift`. With no knot it is an exponential."""

    def __init__(self, heights: tuple[float, ...], places: tuple[float, ...], sloped: bool, shift: float) -> None:
        self.heights, self.places, self.sloped, self.shift = heights, places, sloped, shift
        self.ends = (shift, np.inf)
        self._starts, self._rates = np.array([0, *places]), np.array(heights)
        widths = np.diff(self._starts)
        self._slopes = np.append(np.diff(self._rates) / widths * sloped, 0)
        self.levels = np.append(0, np.cumsum(widths * (self._rates[:-1] + self._slopes[:-1] * widths / 2)))
        """H at 0 and at each knot."""

    @cached_property
    def name(self) -> str:  # type: ignore[override]
        values = [
            self.heights[0],
            *(value for pair in zip(self.places, self.heights[1:], strict=True) for value in pair),
        ]
        name = f"{self.family}({','.join(spelled(rational(value)) for value in values)})"
        return f"shifted({name},{spelled(rational(self.shift))})" if self.shift else name

    @property
    def family(self) -> str:
        return ("ramps" if self.sloped else "steps") if self.places else "exponential"

    @cached_property
    def knots(self) -> Floats:
        return self._starts[1:] + self.shift

    @cached_property
    def far_hazard(self) -> float:
        return self.heights[-1]

    def least_hazard(self, certified: bool) -> arb:
        return arb(min(self.heights))

    def _cumulative_hazard(self, x: Floats) -> Floats:
        piece = np.searchsorted(self._starts, x - self.shift, side="right") - 1
        gone = x - self.shift - self._starts[piece]
        return self.levels[piece] + gone * (self._rates[piece] + (self._slopes[piece] * gone / 2 if self.sloped else 0))

    def _hazard(self, x: Floats) -> Floats:
        piece = np.searchsorted(self._starts, x - self.shift, side="right") - 1
        return self._rates[piece] + self._slopes[piece] * np.minimum(x - self.shift - self._starts[piece], 1e300)

    def r_transform(self, y: ArrayLike) -> Floats:
        goal = np.maximum(y, 0)
        if not self.places:
            return self.shift + goal / self.heights[0]
        piece = np.searchsorted(self.levels, goal, side="right") - 1
        left, rate = goal - self.levels[piece], self._rates[piece]
        if self.sloped:
            square = rate * rate + 2 * self._slopes[piece] * np.minimum(left, 1e200)
            rate = (rate + np.sqrt(np.maximum(square, 0))) / 2 + 1e-300
        return self.shift + self._starts[piece] + left / rate


def sketch(
    heights: Sequence[float], places: Sequence[float] = (), sloped: bool = False, shift: float = 0
) -> Sketch | None:
    """With every number cut to what a name can hold. None if the families would refuse it."""
    numbers = [*heights[sloped and len(places) > 0 and heights[0] == 0 :], *places, *([abs(shift)] if shift else [])]
    apart = all(after > before * (1 + 1e-8) for before, after in pairwise(places))
    if (
        not (apart and all(_LEAST <= number <= _MOST for number in numbers) and abs(shift) <= 1e6)
        or len(places) > MOST_KNOTS
    ):
        return None
    return _shared(tuple(cut(h, 6) for h in heights), tuple(map(cut, places)), sloped and bool(places), cut(shift))


_shared = lru_cache(maxsize=512)(Sketch)


def at_levels(heights: Sequence[float], levels: Sequence[float], sloped: bool, shift: float = 0) -> Sketch | None:
    """The sketch whose knots lie where H has these values."""
    rates = (np.add(heights[:-1], heights[1:]) / 2) if sloped else np.array(heights[:-1])
    with np.errstate(all="ignore"):
        return sketch(heights, np.cumsum(np.diff([0, *levels]) / rates).tolist(), sloped, shift)


def cut(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}") if math.isfinite(value) else value
