"""E g(X_(k)) in balls, for any formula g in the k-th largest of n draws. It is a globally adaptive quadrature.

The support is cut into intervals, called `cells`. At all times each cell has a ball that holds its part of the mean,
and the result is their sum. The first ball is crude: the range of g on the cell, times anything from 0 to a bound on
its probability. The cell with the widest ball is then improved, in the first of these ways that applies:

1. A sliver, which is a narrow cell around a kink or a pole that is known only as a ball, keeps its ball or is bounded
   by `poles`.
2. A Gauss rule encloses it, if the integrand can be bounded on a Bernstein ellipse around it.
3. A cell that runs up to an end of the support or a pole is enclosed as a whole, or shown to be infinite (see `ends`).
4. It is split in two.

So the sum is an enclosure whenever the loop stops. Of the constants here, only `_POLE_REACH` and `_RHOS` bear on its
truth. The mean is infinite if some cell's part is, and no other part can be infinite with the opposite sign.
"""

import heapq
import math
from fractions import Fraction
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact, log_size, plus_or_minus, tolerance, up_to
from bounds.errors import NotShown, UndefinedTerm
from bounds.formulas import asymptotics
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.general import cells, ends, poles
from bounds.order.certified.general.accuracy import target_depth
from bounds.order.certified.general.factor import Factor
from bounds.order.certified.general.support import Place, Support, places_of
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, cost_of
from bounds.order.integrand.pointwise import Limits
from bounds.runtime.work import is_running_out

_MOST_STEPS = 1500
_MOST_WORK = 6000
"""Limits on the number of steps, and on that number times the formula's cost. Past either, the ball is left wider."""

_RHOS = (4, 2)
"""The Bernstein ellipses that are tried, in order. The smaller fits closer to a singularity. Each rho must be a power
of two: see `gauss.semi_axes`."""

_SMALLEST_RULE = 3
"""The size of rule for a panel that hardly matters."""

_LOG_MARGIN = 2
"""An error is negligible beside another if its log is lower by this much."""

_POLE_WIDENING = 16
"""A pole that is known only as a ball is widened by this many radii, so that the cells beside it are clear of it."""

_POLE_REACH = 8
"""The integral next to a pole is bounded out to this many radii of its sliver. `poles.integral_beside` checks that the
true pole is within half of that. The truth of the bound needs the whole sliver covered, so this must be at least 4."""


def mean(support: Support, n: int, k: int, formula: Formula, between: Limits | None = None, beside: Real = 0) -> arb:
    """An enclosure of the formula's mean, an infinity, or NaN if neither was found. Raises `UndefinedTerm` for ∞ − ∞.

    With `between`, only draws between those two values count, and the formula must be a probability. The error aimed at
    is relative to the result or to `beside`, whichever is larger.
    """
    return _Integral(support, n, k, formula, between).enclosure(log_size(arb(beside).abs_lower()))


def rule_size(log_peak: float, log_target: float, rho: int) -> int | None:
    """A size of Gauss rule whose error bound meets the target. None means that the cell should be split instead."""
    needed = gauss.nodes_needed(log_peak - log_target, rho)
    return _SMALLEST_RULE if needed <= _SMALLEST_RULE else gauss.shared_size_above(needed)


class _OpenCell(NamedTuple):
    """A cell that may still be improved. A heap yields the one with the widest ball first."""

    minus_log_radius: float
    low: Place
    high: Place
    part: arb
    """A ball that holds the cell's part of the mean."""

    is_crude: bool
    """False once the cell has been enclosed as an end. After that, only splitting can improve it."""


class _Integral:
    """One mean, while it is being refined."""

    def __init__(self, support: Support, n: int, k: int, formula: Formula, between: Limits | None) -> None:
        self._support, self._formula = support, formula
        self._n, self._k = n, k
        self._is_probability = between is not None
        first, last = between or (None, None)

        kinks = Crossings(formula, support).kinks()
        self._inexact_poles = [] if between else _inexact_poles(support, formula)
        cuts = [*kinks.points, *self._inexact_poles, *(limit for limit in (first, last) if limit is not None)]
        self._mesh = cells.Mesh(support, n, k, cuts, kinks.possible_poles)
        # The integrand is g·F^(n-k)·S^(k-1)·f, where F, S and f are the law's distribution function, survival function
        # and density. The mean is its integral times the normaliser. `is_complete` says that every kink of g was found,
        # and so is among the cuts.
        self._factor = Factor(support, formula, n - k, k - 1, kinks.is_complete)
        self._normaliser = exponential_tails.normaliser(n, k)

        self._open: list[_OpenCell] = []
        self._infinite_signs: set[int] = set()
        """The signs of the parts that have been shown to be infinite. Those parts count as 0 in the sum."""
        self._probed_ends: set[tuple[Place, int]] = set()

        # A cell's edges are rationals in the standard coordinate z = (x - loc)/scale. A limit that is known only as a
        # ball is taken at its outer end, so that no draw between the limits is missed.
        low = -math.inf if first is None else min(places_of(support.z(first)))
        high = math.inf if last is None else max(places_of(support.z(last)))
        for cell in cells.cells_between(self._mesh.edges, low, high):
            self._open_crudely(cell.low, cell.high)

    def enclosure(self, log_scale: float) -> arb:
        """The mean. Errors are measured against exp(log_scale), which grows as parts of the mean become known."""
        closed_total = arb(0)
        for _ in range(min(_MOST_STEPS, _MOST_WORK // cost_of(self._formula.expr))):
            if self._should_stop(closed_total, log_scale):
                break
            part = self._improve(heapq.heappop(self._open), log_scale)
            if part is None:
                continue
            closed_total += part
            if not closed_total.is_finite():
                break
            log_scale = max(log_scale, log_size(part.abs_lower()), log_size(closed_total.abs_lower()))

        if len(self._infinite_signs) > 1:
            raise UndefinedTerm("a mean is ∞ − ∞")
        total = closed_total + sum(cell.part for cell in self._open)
        if not total.is_finite():
            return arb.nan()
        return arb(math.inf * self._infinite_signs.pop()) if self._infinite_signs else total

    def _should_stop(self, closed_total: arb, log_scale: float) -> bool:
        log_widest = -self._open[0].minus_log_radius if self._open else -math.inf
        if log_widest == -math.inf:  # no cell is left with any width
            return True
        if self._infinite_signs:
            log_allowed = math.inf  # the other cells need only be bounded
        else:
            log_allowed = max(log_scale - target_depth(), log_size(closed_total.rad()) - _LOG_MARGIN)
        is_sharp = math.log(len(self._open)) + log_widest < log_allowed
        is_out_of_work = log_widest < math.inf and is_running_out()
        is_undefined = len(self._infinite_signs) > 1
        return is_sharp or is_out_of_work or is_undefined

    def _improve(self, cell: _OpenCell, log_scale: float) -> arb | None:
        """Takes one step on a cell, and returns its final ball if it now has one.

        None stands for three outcomes, none of which adds to the closed total. The cell was dropped because it cannot
        offset an infinite part, or it was reopened with its ball as an end, or it was split into two open cells.
        """
        low, high = cell.low, cell.high
        if self._cannot_offset_infinity(low, high):
            return None
        if self._mesh.is_sliver(low, high):
            return cell.part if cell.part.is_finite() else self._around_pole(low, high)

        if cell.is_crude:
            by_rule = self._by_rule(low, high, log_scale)
            if by_rule is not None:
                return by_rule
            as_end = None if self._is_probability else self._as_end(low, high)
            if as_end is not None:
                self._push(low, high, cell.part if cell.part.rad() < as_end.rad() else as_end, is_crude=False)
                return None

        cut = self._mesh.split(low, high)
        self._open_crudely(low, cut)
        self._open_crudely(cut, high)
        return None

    def _cannot_offset_infinity(self, low: Place, high: Place) -> bool:
        """Whether a part of the mean is infinite, and the formula on this cell is bounded on the opposite side."""
        if not self._infinite_signs:
            return False
        values = self._factor.range(low, high)
        # If g is bounded below here, the cell's part is not -∞, so a total of +∞ stands without it. Likewise for -∞.
        return (values.low if 1 in self._infinite_signs else values.high).is_finite()

    def _open_crudely(self, low: Place, high: Place) -> None:
        """Adds a cell with its crude ball, unless it lies in a gap of the support."""
        support = self._support
        if self._lies_in_gap(low, high):
            return
        values = self._factor.range(low, high)
        formula_ball = up_to(min(values.high, arb(1))) if self._is_probability else values.ball
        # `cells.mass` is only an upper bound, so the ball runs from 0. It therefore also holds for a sliver of which
        # only a part is between the limits.
        probability = up_to(cells.mass(support.base, self._n, self._k, low, high))
        self._push(low, high, formula_ball * probability, is_crude=True)

    def _lies_in_gap(self, low: Place, high: Place) -> bool:
        support = self._support
        if not (support.gaps and isinstance(low, Fraction) and isinstance(high, Fraction)):
            return False
        return support.has_mass(support.x(exact(low)), support.x(exact(high))) is False

    def _push(self, low: Place, high: Place, part: arb, is_crude: bool) -> None:
        if not part.is_finite():
            part = arb(0, math.inf)
        heapq.heappush(self._open, _OpenCell(-log_size(part.rad()), low, high, part, is_crude))

    def _by_rule(self, low: Place, high: Place, log_scale: float) -> arb | None:
        """The cell's part of the mean by a Gauss rule. None if no rule's error could be bounded well enough."""
        if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
            return None
        factor, panel = self._factor, cells.panel_on(self._support.base, low, high)
        # `peak.bound` bounds the integrand's size on the ellipse, and is finite only if the integrand is analytic
        # there. `gauss.enclosure` widens the rule's sum by the error bound that follows from it, so the choice of
        # `size` bears only on the ball's width.
        for rho in _RHOS:
            peak = factor.peak(panel, rho)
            if peak.bound.is_finite():
                break
        else:
            return None

        unit = self._normaliser * panel.half  # takes an integral over [-1, 1] to a part of the mean
        log_target = max(log_scale - log_size(unit), log_size(peak.at_centre)) - target_depth() - _LOG_MARGIN
        size = _SMALLEST_RULE if peak.bound.is_zero() else rule_size(log_size(peak.bound), log_target, rho)
        if size is None:
            return None
        values = factor.values(panel, size, factor.weights(panel, size))
        rule_sum = sum(value * weight for value, (_, weight) in zip(values, gauss.rule(size), strict=True))
        return gauss.enclosure(rule_sum, peak.bound, rho, size) * unit if arb(rule_sum).is_finite() else None

    def _as_end(self, low: Place, high: Place) -> arb | None:
        """The part of a cell with one singular edge, or None if not found. An infinite part is noted, and is 0."""
        low_is_singular, high_is_singular = low in self._mesh.ends, high in self._mesh.ends
        if low_is_singular == high_is_singular:
            return None
        edge, point = (high, low) if low_is_singular else (low, high)
        try:
            end = ends.end_cell(self._support.base, Fraction(edge), point)
        except NotShown:
            return None
        try:
            return self._integral_over(end)
        except asymptotics.Diverges as infinite:
            self._infinite_signs.add(infinite.sign)
            return arb(0)
        except NotShown:
            pass
        return arb(0) if self._finds_infinity_farther_on(end) else None

    def _finds_infinity_farther_on(self, end: ends.End) -> bool:
        """Whether the far part of an end cell is shown to be infinite. Each singular point is probed once on each side.

        If so, the infinity is noted, and the near part is opened as a cell of its own.
        """
        if (end.point, end.side) in self._probed_ends:
            return False
        self._probed_ends.add((end.point, end.side))
        for octaves in ends.FARTHER:
            far_part = end.farther(octaves)
            try:
                self._integral_over(far_part)
            except NotShown:
                continue
            except asymptotics.Diverges as infinite:
                self._infinite_signs.add(infinite.sign)
                self._open_crudely(*sorted((end.edge, far_part.edge)))
                return True
            break  # it is finite
        return False

    def _integral_over(self, end: ends.End) -> arb:
        """An end cell's part of the mean. Raises `Diverges` or `NotShown`."""
        # The series encloses the integrand at every point of the cell, as a density in log(t), where t runs to infinity
        # as the point moves from the cell's edge to the singular point. `integral` integrates it from each t on, and
        # `at_start` takes the t of the edge.
        return asymptotics.at_start(asymptotics.integral(self._factor.series(end))) * self._normaliser

    def _around_pole(self, low: Place, high: Place) -> arb:
        """A ball for the part of a sliver that holds a pole, or NaN. A side that is infinite is noted, and counts as 0.

        It is a bound on the integral of |g| next to the pole, times a bound on the density of X_(k) there.
        """
        support, formula = self._support, self._formula
        sliver = support.span(low, high).ball
        pole = next((pole for pole in self._inexact_poles if pole.overlaps(sliver)), None)
        if pole is None:
            return arb.nan()
        # With r for this radius, every point of the sliver is within 2r of `pole`, and the true pole is within reach/2
        # of `pole`. So the two integrals, each out to `reach` from the true pole, cover the sliver, and stay in
        # `nearby`.
        reach = _POLE_REACH * pole.union(sliver).rad()
        nearby = pole + arb(0, 2 * reach)
        F, S = support.tails(nearby)
        density_of_one_draw = support.f(nearby)
        density = self._normaliser * F ** (self._n - self._k) * S ** (self._k - 1) * density_of_one_draw

        size_of_formula = formula.of(sp.Abs(formula.expr, evaluate=False))
        bound = arb(0)
        for side in (-1, 1):
            try:
                try:
                    bound += abs(poles.integral_beside(support, size_of_formula, pole, side, reach))
                except asymptotics.Diverges:
                    # Only for the sign of g. This call must raise too: it can return only by bounding g with a series
                    # whose terms are each integrable, and then |g| would be integrable.
                    poles.integral_beside(support, formula, pole, side, reach)
            except asymptotics.Diverges as infinite:
                # The integral of g alone is infinite. A density that vanished at the pole could still make the mean
                # finite.
                if not density_of_one_draw > 0:
                    return arb.nan()
                self._infinite_signs.add(infinite.sign)
            except NotShown:
                return arb.nan()
        return plus_or_minus(bound * density)


def _inexact_poles(support: Support, formula: Formula) -> list[arb]:
    """The poles that are known only as balls, each widened so that the cells on either side are clear of it."""
    try:
        all_poles = poles.interior_poles(support, formula)
    except NotShown:
        return []
    widened = []
    for pole in all_poles:
        if not isinstance(support.z(pole), fmpq):
            least_radius = (abs(pole) + support.scale) * tolerance() ** 2
            widened.append(pole + arb(0, _POLE_WIDENING * arb(pole).rad() + least_radius))
    return widened
