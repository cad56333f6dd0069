"""Simpler versions of a piecewise hazard, and the order in which one law is simpler than another.

This is shrinking, as in property testing. The caller tries each version in turn, keeps the first at which the claim
still fails, and starts again. It takes only a law of lower `complexity`, so the loop ends. A version need not resemble
the original, nor meet the claim's assumptions: the result is checked afresh. So this file decides how simple a
counterexample looks, and not whether it is one.

A piecewise hazard is constant (`steps`) or linear (`ramps`) between *knots*, and its *heights* are the hazard rates at
the start of each piece. A law's *name* spells out those numbers, as in steps(1,0.5,6).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bounds.laws import Law
from verify.searching.laws.float_hazards import (
    KNOT_DIGITS,
    PiecewiseHazard,
    piecewise_hazard,
    round_float,
    scaled_hazard,
)

_SHIFT_DIGITS = (1, 2, 4)
_MOST_HEIGHT_DIGITS = 3
"""The numbers of digits to which a shift is rounded, and the most to which a height is."""

_HEIGHT_CEILINGS = (10, 100, 1000)
"""The hazard is capped at these multiples of its first positive value."""

_DISCOUNT_FOR_EXPONENTIAL = 12
"""This many characters of an exponential's name are not counted. It is the simplest law, though its name is long."""


class Simplification(NamedTuple):
    """A law that may be simpler than another."""

    law: Law | None
    """None if it could not be built."""
    scale: float = 1
    """About how many times as large its draws are as the other's. Lengths and rates in the claim must follow."""


class Complexity(NamedTuple):
    """A sort key for laws, in which the least is the simplest."""

    characters: int
    has_slopes: bool
    nonzero_digits: int


def complexity(law: Law) -> Complexity:
    """Rank a law by the length of its name, then put steps before ramps, and then round numbers before others."""
    name = law.name
    discount = _DISCOUNT_FOR_EXPONENTIAL if name.startswith("exponential") else 0
    nonzero_digits = sum(character in "123456789" for character in name)
    return Complexity(len(name) - discount, "ramps" in name, nonzero_digits)


def hazard_simplifications(law: PiecewiseHazard) -> Iterator[Simplification]:
    """Yield versions of the law that may have shorter names, with the boldest changes first."""
    first_rate = next(height for height in law.heights if height)
    yield Simplification(piecewise_hazard([1]), scale=first_rate)
    yield Simplification(scaled_hazard(law, first_rate), scale=first_rate)  # its first rate is 1
    for versions in (_with_rounder_shift(law), _with_one_knot_less(law), _flatter(law, first_rate), _rounder(law)):
        yield from map(Simplification, versions)


def _with_rounder_shift(law: PiecewiseHazard) -> Iterator[PiecewiseHazard | None]:
    for shift in (0, *(round_float(law.shift, digits) for digits in _SHIFT_DIGITS)):
        yield piecewise_hazard(law.heights, law.offsets, law.is_sloped, shift)


def _with_one_knot_less(law: PiecewiseHazard) -> Iterator[PiecewiseHazard | None]:
    """Remove each knot in turn, with the height on its left, and then with the height on its right."""
    for knot in range(len(law.offsets)):
        for piece in (knot, knot + 1):
            yield piecewise_hazard(_without(law.heights, piece), _without(law.offsets, knot), law.is_sloped, law.shift)


def _flatter(law: PiecewiseHazard, first_rate: float) -> Iterator[PiecewiseHazard | None]:
    """Turn ramps into steps, and then cap the hazard at each ceiling that it exceeds."""
    if law.is_sloped:
        yield piecewise_hazard(law.heights, law.offsets, False, law.shift)
    for multiple in _HEIGHT_CEILINGS:
        ceiling = multiple * first_rate
        if max(law.heights) > ceiling:
            heights = [min(height, ceiling) for height in law.heights]
            yield piecewise_hazard(heights, law.offsets, law.is_sloped, law.shift)


def _rounder(law: PiecewiseHazard) -> Iterator[PiecewiseHazard | None]:
    """Round one knot or one height at a time, to the fewest digits first."""
    for digits in range(1, KNOT_DIGITS):
        for offsets in _with_one_rounded(law.offsets, digits):
            yield piecewise_hazard(law.heights, offsets, law.is_sloped, law.shift)
        if digits <= _MOST_HEIGHT_DIGITS:
            for heights in _with_one_rounded(law.heights, digits):
                yield piecewise_hazard(heights, law.offsets, law.is_sloped, law.shift)


def _with_one_rounded(values: Sequence[float], digits: int) -> Iterator[list[float]]:
    """Yield a copy of the list for each value that rounding changes, with only that value rounded."""
    for index, value in enumerate(values):
        shorter = round_float(value, digits)
        if shorter != value:
            yield [*values[:index], shorter, *values[index + 1 :]]


def _without(values: Sequence[float], index: int) -> list[float]:
    return [*values[:index], *values[index + 1 :]]
