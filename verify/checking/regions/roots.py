"""The solution of an equality that has no closed form. Floats find it, and a change of sign in balls encloses it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, pairwise
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from bounds.balls import Real, exact
from bounds.errors import UndefinedTerm
from bounds.order.location import around_mode
from bounds.runtime.work import remembered
from verify.checking.models.samples import SampleModel
from verify.checking.regions.continuity import continuity, is_monotone
from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.definitions import unfolded

_SIZES = [1.5 * 2.0**power for power in (*range(-60, -12, 8), *range(-12, 13), *range(16, 61, 8))]
_SPREADS = (-4, -2, -1, 0, 1, 2, 4)
_RADII = (1e-13, 1e-10, 1e-7, 1e-4)
"""How far from a root in floats the change of sign is looked for, as a share of the root."""

_MOST_CANDIDATES = 8
_SECANT_GAIN = 2.0**-20
"""How much one secant step is expected to narrow a bracket. If it does not, the bracket stays as it was."""

EVALUATIONS = 40
"""About how many values of the formula one root takes."""


class Root(Quantity):
    """`Root(equation, condition, last)` is a zero of one `Lambda` at which another is true. It is NaN if none is found.

    Zeros are taken in order of size, the positive ones before the negative. It is the first, or with `last` the last.
    A monotone equation gives its zero even where the condition is false, which shows that there is no other.
    """

    template = r"\mathrm{root}\left(#0\right)"

    @property
    def effort(self) -> float:  # type: ignore[override]
        return 5 + EVALUATIONS / 4 * sum(term.effort for term in self.args[0].atoms(Quantity))

    @classmethod
    def value(cls, model: SampleModel, equation: sp.Lambda, condition: sp.Lambda, last: Real) -> Real:
        is_about_law_alone = _is_about_law_alone(equation, condition)
        params = () if is_about_law_alone else tuple(model.params.items())
        point = model.law, params, model.estimator, model.forced_floor
        key = "root", equation, condition, last != 0, point, model.certified, ctx.prec

        def solve() -> Real:
            return _Equation(model, equation).root(condition.expr, last != 0)

        # A case asks for its root once for each place where the parameter stood. The key has no value of b.
        return solve() if model.b else remembered(key, solve)

    def _sympystr(self, printer: Any) -> str:
        equation = self.args[0]
        return f"root in {printer._print(equation.variables[0])} of ({printer._print(equation.expr)})"


@lru_cache(maxsize=256)
def _is_about_law_alone(*formulas: sp.Lambda) -> bool:
    """Whether no parameter enters them, so that all the cases of one law share their root."""
    return not any(formula.free_symbols or formula.has(terms.Functional) for formula in map(unfolded, formulas))


class _Equation:
    """One equation at one point."""

    def __init__(self, model: SampleModel, equation: sp.Lambda) -> None:
        (self.symbol,), self.expr = equation.variables, equation.expr
        self.model, self.rough = model, replace(model, rough=True)
        self.is_monotone = is_monotone(self.expr, self.symbol)

    def root(self, condition: sp.Basic, last: bool) -> Real:
        excluded = arb.nan()
        for guess in islice(self._guesses(condition, last), _MOST_CANDIDATES):
            if (root := self._exact_zero(guess)) is None and (root := self._enclosed(guess)) is None:
                continue
            if self._allows(condition, self.model, root):
                return root
            if self.is_monotone and isinstance(root, arb):  # its ends have opposite signs, so it holds every zero
                excluded = root
        return excluded

    def _allows(self, condition: sp.Basic, model: SampleModel, at: Real) -> bool:
        """False only if the value is seen to lie outside the parameter's range or the condition."""
        try:
            is_outside = model.given(self.symbol.name, at).holds(condition) is False
        except UndefinedTerm:
            return False
        return not (is_outside or (self.symbol.is_nonnegative and at < 0))

    def _value(self, expr: sp.Expr, model: SampleModel, at: Real) -> arb:
        try:
            return arb(model.given(self.symbol.name, at).value(expr))
        except (UndefinedTerm, ZeroDivisionError):
            return arb.nan()

    def _guesses(self, condition: sp.Basic, last: bool) -> Iterator[float]:
        """Zeros in floats: points of a grid, or changes of sign between neighbours that are no jump and no pole."""
        from scipy.optimize import brentq  # slow to load, and seldom needed

        @cache
        def excess(at: float) -> float:
            value = self._value(self.expr, self.rough, arb(at))
            return float(value.mid()) if value.is_finite() else math.nan

        cells = self._cells()
        for near, far in reversed(cells) if last else cells:
            if excess(near) == 0:
                guess = near
            elif excess(near) < 0 < excess(far) or excess(far) < 0 < excess(near):
                try:
                    guess = brentq(excess, near, far, xtol=1e-300, rtol=1e-15, disp=False)
                except ValueError:  # it is undefined somewhere between
                    continue
            else:
                continue
            is_small = abs(excess(guess)) <= 1e-4 * max(abs(excess(near)), abs(excess(far))) or excess(guess) == 0
            has_one_zero = self.is_monotone and excess(near) != 0
            if is_small and (has_one_zero or self._allows(condition, self.rough, arb(guess, 1e-9 * abs(guess)))):
                yield guess

    def _cells(self) -> list[tuple[float, float]]:
        """Neighbours on a grid of every size, and of places in the law's body, outward from 0 on each side."""
        model, places = self.model, []
        if self.expr.has(Quantity) and not self.is_monotone:
            ranks = [(1, 1), (model.n, model.k)] if unfolded(self.expr).has(terms.Functional) else [(1, 1)]
            levels = np.concatenate([around_mode(*rank, _SPREADS) for rank in ranks])
            places += model.law.r_transform(levels).tolist()
            corners = [*model.law.knots[:30].tolist(), *model.law.ends]
            places += [corner * (1 + side * 1e-9) for corner in corners for side in (-1, 1)]
        cells: list[tuple[float, float]] = []
        for side in (1,) if self.symbol.is_nonnegative and not self.is_monotone else (1, -1):
            sizes = {0.0, *_SIZES, *(side * place for place in places if 0 < side * place < math.inf)}
            cells += pairwise(side * size for size in sorted(sizes))
        return cells

    def _exact_zero(self, guess: float) -> Real | None:
        """A simple rational next to the guess, if the formula is exactly 0 there."""
        simple = Fraction(guess).limit_denominator(10**4)
        is_near = abs(simple - Fraction(guess)) <= 1e-12 * abs(guess)
        return exact(simple) if is_near and self._value(self.expr, self.model, exact(simple)).is_zero() else None

    def _enclosed(self, guess: float) -> arb | None:
        """A ball with opposite signs at its ends, on which the formula is continuous. So it holds a zero."""
        size = abs(guess) or 1e-3 * float(self.model.spread)
        brackets = (self._bracket(arb(guess), arb(share * size)) for share in _RADII)
        if (bracket := next(filter(None, brackets), None)) is None:
            return None
        while self.model.certified and (narrower := self._narrowed(bracket)):
            bracket = narrower
        (low, _), (high, _) = bracket
        return ball if self._is_continuous_on(ball := low.union(high)) else None

    def _bracket(self, middle: arb, radius: arb) -> list[tuple[arb, arb]] | None:
        """The two ends, each with the formula's value, if those have opposite signs."""
        ends = (middle - radius).mid(), (middle + radius).mid()
        before, after = (self._value(self.expr, self.model, end) for end in ends)
        return list(zip(ends, (before, after), strict=True)) if before * after < 0 else None

    def _narrowed(self, bracket: list[tuple[arb, arb]]) -> list[tuple[arb, arb]] | None:
        """One secant step, unless the precision is used up."""
        (low, before), (high, after) = bracket
        width, zero = high - low, low - before * (high - low) / (after - before)
        least = abs(zero) * arb(2) ** (3 - ctx.prec) + arb(2) ** (-4 * ctx.prec)
        radius = (_SECANT_GAIN * width + 4 * zero.rad() + least).mid()
        return self._bracket(zero.mid(), radius) if radius < width / 8 else None

    def _is_continuous_on(self, ball: arb) -> bool:
        provisos, pointwise = continuity(self.expr, self.symbol), self.model.pointwise
        if provisos is None or not self._value(self.expr, self.model, ball).is_finite():
            return False
        if not all(abs(self._value(term, self.model, ball)) > 0 for term in provisos.nonzero):
            return False
        places = [self._value(term, self.model, ball) for term in provisos.smooth_at]
        return all(place < corner or place > corner for place in places for corner in pointwise.corners)
