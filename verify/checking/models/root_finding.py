"""Enclosing a zero of a formula in one real unknown, at one point of a claim.

The point's *model* evaluates the formula, in floats or in balls (intervals that contain the true value).

1. Scan a grid from about 1e-18 to 1e18 for changes of sign in floats, and refine each by Brent's method.
2. If the formula is exactly 0 at a simple rational next to that guess, the rational is the root.
3. Otherwise find two points around the guess at which the formula's balls have opposite signs, and bring them together
   by secant steps.
4. Check that the formula is continuous between them (`continuity`).

By the intermediate value theorem, the ball between the two points then holds a zero. Floats only say where to look, so
the constants here affect which roots are found and how tightly, and never whether an enclosure is true. If the model
itself is in floats, the signs in step 3, and so the root, are only estimates.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb, ctx

from bounds.balls import Real, exact
from bounds.errors import UndefinedTerm
from bounds.order.location import around_mode
from verify.checking.models.continuity import continuity, is_monotone
from verify.checking.models.samples import SampleModel
from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.definitions import unfolded

_GRID_SIZES = [1.5 * 2.0**power for power in (*range(-60, -12, 8), *range(-12, 13), *range(16, 61, 8))]
"""The absolute values on the grid: a factor of 2 apart near 1, and further apart elsewhere."""

_SPREADS = (-4, -2, -1, 0, 1, 2, 4)
"""The grid also has the values of a draw that lie these multiples of its rough standard deviation from its mode."""

_MOST_KNOTS = 30
_BESIDE_KNOT = 1e-9
"""The grid also has a point at this relative distance on each side of the law's first knots, and of its ends.

A knot is where one formula for the law gives way to the next, so the density may jump there.
"""

_MOST_GUESSES = 8

_SMALL_RESIDUAL = 1e-4
"""A change of sign is taken for a jump or a pole unless the formula falls to this share of its size at the ends."""

_GUESS_ERROR = 1e-9
"""The relative error allowed to a guess, when it is tested against the condition."""

_SIMPLE_DENOMINATOR = 10**4
_NEAR_SIMPLE = 1e-12
"""The largest denominator, and relative distance from the guess, of a rational that is tried as the exact root."""

_RADII = (1e-13, 1e-10, 1e-7, 1e-4)
"""How far from a guess the change of sign is looked for, as a share of the guess."""

_SECANT_GAIN = 2.0**-20
"""How much one secant step is expected to narrow a bracket. If it does not, the bracket stays as it was."""


class _Bracket(NamedTuple):
    """Two exact points, and the formula's values there, which have opposite signs."""

    low: arb
    high: arb
    value_at_low: arb
    value_at_high: arb


class Equation:
    """The equation `formula(x) = 0`, where all other symbols have their values in the model."""

    def __init__(self, model: SampleModel, formula: sp.Lambda) -> None:
        (self._unknown,) = formula.variables
        self._expr = formula.expr
        self._model = model
        self._float_model = replace(model, uses_floats=True)
        self._is_monotone = is_monotone(self._expr, self._unknown)

    def root(self, condition: sp.Basic, last: bool) -> Real:
        """Return the first zero found that may meet the condition, or with `last` the last. NaN if there is none.

        Zeros are in order of absolute value, the positive ones before the negative. A monotone equation returns its
        zero even if that fails the condition, which shows that no other value can meet both.
        """
        only_zero = arb.nan()
        for guess in islice(self._guesses(condition, last), _MOST_GUESSES):
            root = self._exact_zero(guess)
            if root is None:
                root = self._enclosed(guess)
            if root is None:
                continue
            if self._may_meet(condition, self._model, root):
                return root
            if self._is_monotone and isinstance(root, arb):  # its ends have opposite signs, so it holds every zero
                only_zero = root
        return only_zero

    def _may_meet(self, condition: sp.Basic, model: SampleModel, at: Real) -> bool:
        """Return False only if the value is seen to lie outside the unknown's range or the condition."""
        try:
            fails_condition = model.given(self._unknown.name, at).holds(condition) is False
        except UndefinedTerm:
            return False
        is_out_of_range = self._unknown.is_nonnegative and at < 0
        return not (fails_condition or is_out_of_range)

    def _value(self, expr: sp.Expr, model: SampleModel, at: Real) -> arb:
        """Return a formula's value with the unknown at this value, or NaN if it is undefined there."""
        try:
            return arb(model.given(self._unknown.name, at).value(expr))
        except (UndefinedTerm, ZeroDivisionError):
            return arb.nan()

    # Guessing in floats

    def _guesses(self, condition: sp.Basic, last: bool) -> Iterator[float]:
        """Yield zeros in floats: points of the grid, and changes of sign between them that are no jump and no pole."""
        from scipy.optimize import brentq  # slow to load, and seldom needed

        @cache
        def residual(at: float) -> float:
            value = self._value(self._expr, self._float_model, arb(at))
            return float(value.mid()) if value.is_finite() else math.nan

        intervals = self._grid_intervals()
        if last:
            intervals.reverse()
        for near, far in intervals:
            if residual(near) == 0:
                guess = near
            elif residual(near) < 0 < residual(far) or residual(far) < 0 < residual(near):
                try:
                    guess = brentq(residual, near, far, xtol=1e-300, rtol=1e-15, disp=False)
                except ValueError:  # the formula is undefined somewhere between
                    continue
            else:
                continue
            size_at_guess = abs(residual(guess))
            size_at_ends = max(abs(residual(near)), abs(residual(far)))
            is_zero = size_at_guess <= _SMALL_RESIDUAL * size_at_ends or size_at_guess == 0
            if not is_zero:
                continue
            is_only_zero = self._is_monotone and residual(near) != 0
            if is_only_zero or self._may_meet(condition, self._float_model, arb(guess, _GUESS_ERROR * abs(guess))):
                yield guess

    def _grid_intervals(self) -> list[tuple[float, float]]:
        """Return the pairs of neighbours on the grid, outward from 0: first the positive side, then the negative."""
        may_follow_the_law = self._expr.has(Quantity) and not self._is_monotone
        law_points = self._points_of_the_law() if may_follow_the_law else []
        # A monotone equation is also solved outside the unknown's range, to show that it has no zero inside.
        signs = (1,) if self._unknown.is_nonnegative and not self._is_monotone else (1, -1)
        intervals: list[tuple[float, float]] = []
        for sign in signs:
            sizes = {0.0, *_GRID_SIZES, *(sign * point for point in law_points if 0 < sign * point < math.inf)}
            intervals += pairwise(sign * size for size in sorted(sizes))
        return intervals

    def _points_of_the_law(self) -> list[float]:
        """Return points near which the law's functions change: in the bulk of a draw, and beside each knot and end."""
        law = self._model.law
        statistics = [(1, 1)]  # pairs (n, k), of which this is a single draw
        if unfolded(self._expr).has(terms.Functional):
            statistics.append((self._model.n, self._model.k))
        cumulative_hazards = np.concatenate([around_mode(n, k, _SPREADS) for n, k in statistics])
        in_bulk = law.r_transform(cumulative_hazards).tolist()
        corners = [*law.knots[:_MOST_KNOTS].tolist(), *law.ends]
        return [*in_bulk, *(corner * (1 + side * _BESIDE_KNOT) for corner in corners for side in (-1, 1))]

    # Confirming a guess

    def _exact_zero(self, guess: float) -> Real | None:
        """Return a simple rational next to the guess if the formula is exactly 0 there, and else None."""
        simple = Fraction(guess).limit_denominator(_SIMPLE_DENOMINATOR)
        is_near = abs(simple - Fraction(guess)) <= _NEAR_SIMPLE * abs(guess)
        if is_near and self._value(self._expr, self._model, exact(simple)).is_zero():
            return exact(simple)
        return None

    def _enclosed(self, guess: float) -> arb | None:
        """Return a ball around the guess that is shown to hold a zero, or None if none is found."""
        size = abs(guess) or 1e-3 * float(self._model.spread)  # a guess of 0 has no size of its own
        brackets = (self._bracket(arb(guess), arb(share * size)) for share in _RADII)
        bracket = next(filter(None, brackets), None)
        if bracket is None:
            return None
        while self._model.certified and (narrower := self._narrowed(bracket)):
            bracket = narrower
        ball = bracket.low.union(bracket.high)
        return ball if self._is_continuous_on(ball) else None

    def _bracket(self, middle: arb, radius: arb) -> _Bracket | None:
        """Return the bracket with this middle and radius, or None unless its ends are shown to have opposite signs."""
        low, high = (middle - radius).mid(), (middle + radius).mid()
        value_at_low = self._value(self._expr, self._model, low)
        value_at_high = self._value(self._expr, self._model, high)
        return _Bracket(low, high, value_at_low, value_at_high) if value_at_low * value_at_high < 0 else None

    def _narrowed(self, bracket: _Bracket) -> _Bracket | None:
        """Take one secant step. Returns None if it misses the zero, or if the precision is used up."""
        low, high, value_at_low, value_at_high = bracket
        width = high - low
        zero = low - value_at_low * width / (value_at_high - value_at_low)
        # A few units in the last place, and a floor for a zero at 0.
        resolution = abs(zero) * arb(2) ** (3 - ctx.prec) + arb(2) ** (-4 * ctx.prec)
        radius = (_SECANT_GAIN * width + 4 * zero.rad() + resolution).mid()
        is_worth_a_step = radius < width / 8
        return self._bracket(zero.mid(), radius) if is_worth_a_step else None

    def _is_continuous_on(self, ball: arb) -> bool:
        """Whether the formula is shown to be continuous on the ball.

        `continuity` reads from its form what could make it jump. That is ruled out if the formula is finite, no term of
        `nonzero` is 0 (such as the density at a quantile), and no argument in `smooth_at`, of a density or a hazard,
        meets a corner: a knot of the law, or an end of its support.
        """
        provisos = continuity(self._expr, self._unknown)
        pointwise = self._model.pointwise
        if provisos is None or not self._value(self._expr, self._model, ball).is_finite():
            return False
        if not all(abs(self._value(term, self._model, ball)) > 0 for term in provisos.nonzero):
            return False
        arguments = [self._value(term, self._model, ball) for term in provisos.smooth_at]
        return all(argument < corner or argument > corner for argument in arguments for corner in pointwise.corners)
