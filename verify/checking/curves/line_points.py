"""The points of a smooth curve: both sides of a part (one inequality), in floats, at many values of one parameter.

A *line* is the checked points, or *cases*, that differ only in one parameter, its *axis*. The curve may run far beyond
those cases (see `_span`). Its values are evenly spaced, on a logarithmic scale if they differ much in size. All the
factors here only frame the picture, and no verdict depends on them.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from bounds.bandit.schedule import MAX_BUDGET
from bounds.errors import InputError
from bounds.numbers import rounded
from verify.checking.curves.lines import CURVE_POINTS, Line
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.outcomes.comparison import finding_at, sides_as_typed
from verify.checking.populations import Population
from verify.checking.request import Request
from verify.claims import Claim, Part, Ranks
from verify.results.figures import exact_parameter

_MOST_TRIED = 40 * CURVE_POINTS
"""Rounding merges values, so their number is raised until `CURVE_POINTS` distinct ones are left, up to this limit."""


class CurvePoint(NamedTuple):
    """A value `x` of the line's axis, the model that evaluates formulas there, and the sides in the claim's order."""

    x: Fraction
    model: Model
    left: arb
    right: arb


class Tracer:
    """Follows one part along one line."""

    def __init__(self, claim: Claim, part: Part, population: Population, line: Line, request: Request) -> None:
        self._part = part
        self._population = population
        self._line = line
        self._request = request
        self._domain = domain_of(claim.setting)
        self._largest_n = claim.setting.most if isinstance(claim.setting, Ranks) else MAX_BUDGET
        # A `fixed` parameter follows from the others by an equality in the claim's condition, so it is not held.
        solved_for = dict(part.fixed)
        self._held = {name: exact_parameter(value) for name, value in line.params.items() if name not in solved_for}
        self._is_whole = line.axis in ("n", "k", *part.whole)

    def points(self) -> list[CurvePoint]:
        """Return points that are evenly spread over as much of the line's span as the claim speaks of."""
        first_pass = self._points_between(*self._span())
        # Where the event is impossible, a logarithmic axis shows only the bound, so most points go elsewhere.
        visible = [point for point in first_pass if not self._is_impossible_event(point)]
        if len(visible) <= 1:
            visible = first_pass
        if not 1 < len(visible) < CURVE_POINTS:
            return first_pass

        start, end = visible[0].x, visible[-1].x
        second_pass = self._points_between(float(start), float(end))
        if len(second_pass) < len(visible):
            return first_pass
        beyond = [point for point in first_pass if not start <= point.x <= end]
        by_x = {point.x: point for point in (*second_pass, *beyond)}
        return [by_x[x] for x in sorted(by_x)]

    def _is_impossible_event(self, point: CurvePoint) -> bool:
        return self._part.bounds_probability and 0 in (point.left, point.right)

    def _span(self) -> tuple[float, float]:
        """Return the ends of the curve, which take in all the line's cases.

        The rank k and the level tau get all or nearly all of their range, and the sample size n starts at its least
        value. Any other parameter gets the range of its cases, widened.
        """
        axis = self._line.axis
        checked = [float(exact_parameter(case.params[axis])) for case in self._line.cases]
        low, high = min(checked), max(checked)
        if axis == "k":
            return 1, float(self._held["n"])
        if axis == "tau":
            return min(low, 0.01), max(high, 0.99)
        if axis == "n":
            least_n = max(1.0, float(self._held.get("k", 1)))
            return least_n, max(high, min(low + 10 * CURVE_POINTS, self._largest_n))
        low, high = self._widened(low, high)
        is_nonnegative = any(symbol.name == axis and symbol.is_nonnegative for symbol in self._part.ranges)
        return (max(low, 0) if is_nonnegative else low), high

    def _widened(self, low: float, high: float) -> tuple[float, float]:
        """Return the range of the cases along a free parameter, with room on both sides."""
        # A width that holds an integer for each point of the line.
        for_whole_values = CURVE_POINTS if self._is_whole else 0
        # The line's `focus` is its case that comes closest to failing.
        focus = float(exact_parameter(self._line.focus.params[self._line.axis]))
        if self._line.role == "counterexample" and focus > 0:
            return min(low, focus / 20), max(high, 2 * focus, focus / 20 + for_whole_values)
        if low <= 0:
            room = max(high - low, abs(high), 1e-9) / 4
            return low - room, max(high + room, low - room + 2 * for_whole_values)
        if low == high:
            return low / 12, high * 4.5
        return low / 1.5, max(high * 1.5, low / 1.5 + 2 * for_whole_values)

    def _points_between(self, low: float, high: float) -> list[CurvePoint]:
        return [point for point in map(self._point_at, self._values_between(low, high)) if point is not None]

    def _values_between(self, low: float, high: float) -> list[Fraction]:
        """Return about `CURVE_POINTS` distinct short decimals or integers from `low` to `high`."""
        is_logarithmic = low > 0 and self._line.axis != "tau" and high > 4 * low
        spaced = np.geomspace if is_logarithmic else np.linspace
        # A span that is narrow beside its distance from 0 needs more digits.
        digits = 4 + int(math.log10(max(abs(low), abs(high)) / (high - low or 1) + 1))

        def shortened(x: float) -> Fraction:
            if self._is_whole:
                return Fraction(round(x))
            return rounded(x, digits) if x else Fraction(0)

        values: list[Fraction] = []
        count = CURVE_POINTS
        while len(values) < CURVE_POINTS and count < _MOST_TRIED:
            values = sorted(set(map(shortened, spaced(low, high, count))))
            count += count // 8
        return values

    def _point_at(self, x: Fraction) -> CurvePoint | None:
        """Return the point at this value of the axis, or None if the claim has no finite sides there."""
        part = self._part
        try:
            # `rough` computes the law's values in floats, with no bound on their error, which is enough for a picture.
            model = self._domain.model(self._population, self._held | {self._line.axis: x}, self._request, rough=True)
            # The bias constant b is the supremum over n of n·|bias| of the empirical quantile. If the part depends on
            # b, `at_b_met` sets it to the largest value that a scan over n met, and not to an upper bound.
            model = model.at_b_met(part.symbols)
            # `upward` has the smaller side on the left. `sides_as_typed` goes back to the claim's own form.
            finding = finding_at(part.upward, model)
        except InputError:
            return None
        left, right = map(arb, sides_as_typed(part, finding))
        return CurvePoint(x, model, left.mid(), right.mid()) if left.is_finite() and right.is_finite() else None
