"""Searching along one parameter, with the others held, for the value at which a formula changes its sign.

The method is the usual one: step outward from the start by growing ratios until the sign changes, and then bisect.
Values are exact rationals with few digits, because they become the parameters of points that are checked and quoted.

The result is only a suggestion of where to check. No outcome depends on it, or on the constants here.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from bounds.balls import Real, fraction
from bounds.numbers import rounded

Function = Callable[[Fraction], Real | None]
"""A formula as a function of one parameter. It returns None where it has no value."""

_RATIOS = (Fraction(11, 10), *(Fraction(2) ** power for power in (1, 2, 4, 7, 11, 16, 24, 34, 48, 80)))
"""The factors by which the steps outward differ from the start."""

_REAL_BISECTIONS, _WHOLE_BISECTIONS = 44, 80
_BISECTION_DIGITS = 14
_LEVEL_DIGITS = 12


def sign_of(value: Real | None) -> int | None:
    """Return 1, −1 or 0, and None for None. An interval that holds 0 counts as 0: the point is tested again."""
    if value is None:
        return None
    if value > 0:
        return 1
    return -1 if value < 0 else 0


class Bracket(NamedTuple):
    """Two values of a parameter. The formula has a wanted sign at `inside`, and not at `outside`."""

    outside: Fraction
    inside: Fraction


class Axis(NamedTuple):
    """One parameter, with the least and the greatest value that it may take."""

    name: str
    low: Fraction
    high: Fraction
    is_whole: bool

    def allows(self, value: Fraction) -> bool:
        return self.low <= value <= self.high

    def clamped(self, value: Fraction) -> Fraction:
        return min(max(value, self.low), self.high)

    def shortened(self, value: Fraction, step: Fraction) -> Fraction:
        """Round a value that was reached by a step of this size, keeping about two digits of the step."""
        if self.is_whole:
            return Fraction(round(value))
        # A power of ten from about 1/300 to 1/30 of the step.
        unit = Fraction(10) ** math.floor(math.log10(step) - 1.5) if step > 1e-200 else Fraction(1)
        return round(value / unit) * unit

    def bracket(self, function: Function, start: Fraction, wanted: Sequence[int] | None = None) -> Bracket | None:
        """Return a bracket whose `inside` is just where the function takes a `wanted` sign. None if none is found.

        By default the wanted signs are the two that differ from the sign at `start`, or only 0 if the function has no
        value at `start`.
        """
        at_start = function(start)
        if wanted is None:
            start_sign = sign_of(at_start)
            wanted = [0] if start_sign is None else [sign for sign in (-1, 0, 1) if sign != start_sign]
        for end in self._outward(start):
            at_end = function(end)
            if sign_of(at_end) in wanted:
                wide = Bracket(start, end)
                return self._solved_if_linear(function, wide, at_start, at_end) or self._bisected(
                    function, wide, wanted
                )
        return None

    def _outward(self, start: Fraction) -> Iterator[Fraction]:
        """Yield values ever further from the start, on both sides of it."""
        size = abs(start) or Fraction(1)
        for ratio in _RATIOS:
            if self.name == "tau":  # scale the odds, so that the level stays between 0 and 1
                odds = 1 / start - 1
                candidates = [rounded(1 / (1 + odds * factor), _LEVEL_DIGITS) for factor in (ratio, 1 / ratio)]
            else:
                candidates = [start + size * (ratio - 1), start / ratio, start - size * (ratio - 1)]
            # A long step of n, k or tau that overshoots stops at the end of the range, which is worth trying.
            may_stop_at_end = self.name in ("n", "k", "tau") and ratio.denominator == 1
            for value in candidates:
                if self.is_whole:
                    value = Fraction(math.ceil(value) if value > start else math.floor(value))
                if self.allows(value) or may_stop_at_end:
                    yield self.clamped(value)

    def _solved_if_linear(
        self, function: Function, bracket: Bracket, at_outside: Real | None, at_inside: Real | None
    ) -> Bracket | None:
        """Take one exact secant step, which lands on the very zero of a linear function. None if it does not."""
        if not (isinstance(at_outside, fmpq) and isinstance(at_inside, fmpq) and at_outside != at_inside):
            return None
        outside, inside = bracket
        zero = outside + (inside - outside) * fraction(at_outside / (at_outside - at_inside))
        if not (min(bracket) <= zero <= max(bracket) and function(zero) == 0):
            return None
        if self.is_whole:
            zero = Fraction(math.ceil(zero) if inside > outside else math.floor(zero))
        return Bracket(outside, zero)

    def _bisected(self, function: Function, bracket: Bracket, wanted: Sequence[int]) -> Bracket:
        """Narrow the bracket until its ends are neighbours, or a wanted zero is met."""
        outside, inside = bracket
        for _ in range(_WHOLE_BISECTIONS if self.is_whole else _REAL_BISECTIONS):
            middle = self._middle(outside, inside)
            if middle in (outside, inside):
                break
            sign = sign_of(function(middle))
            if sign not in wanted:
                outside = middle
                continue
            inside = middle
            if sign == 0 and not self.is_whole:
                break
        return Bracket(outside, inside)

    def _middle(self, one_end: Fraction, other_end: Fraction) -> Fraction:
        """Return the rounded midpoint, which is the geometric mean for positive ends of very different sizes."""
        differ_in_size = 0 < 4 * min(one_end, other_end) < max(one_end, other_end)
        middle = rounded(math.sqrt(one_end * other_end), 2) if differ_in_size else (one_end + other_end) / 2
        return Fraction(math.floor(middle)) if self.is_whole else rounded(middle, _BISECTION_DIGITS)
