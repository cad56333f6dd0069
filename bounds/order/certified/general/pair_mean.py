"""E g(u, v) in balls for two neighbouring order statistics, where g is a sum of products p(u)·q(v).

v is X_(j), the j-th largest of n draws, and u is X_(j+1). With F, S and f for the law's distribution function, survival
function and density, their joint density on u < v is a product too: a constant times

    F(u)^(n-j-1) f(u) · S(v)^(j-1) f(v).

The support is cut into intervals, called `cells`. Where u and v lie in different cells, the integral is a product of
two single integrals. Where they lie in the same cell, it is an integral over a triangle. Each cell holds balls for its
single integrals and its triangle. They are crude at first, and later come from Gauss rules (see `certified.triangle`)
or from asymptotic series at an end of the support (see `ends`).

The cells that widen the total most are refined, a round at a time. The total is an enclosure after every round, so no
constant or stopping rule of this file bears on its truth. They decide only how wide it is, and how long it takes.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import Literal, NamedTuple

from flint import arb, arb_mat

from bounds.balls import log_size, up_to
from bounds.errors import NotShown
from bounds.formulas import asymptotics
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.order.certified import exponential_tails, gauss, triangle
from bounds.order.certified.general import cells, ends
from bounds.order.certified.general.accuracy import target_depth
from bounds.order.certified.general.factor import Factor, Peak
from bounds.order.certified.general.support import Place, Support
from bounds.order.certified.panel import Panel
from bounds.order.certified.triangle import RHO
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, cost_of
from bounds.runtime.work import is_running_out

_MOST_CELLS = 3000
_MOST_ROUNDS = 150
_MOST_WORK = 9000
"""Limits on the cells, on the rounds, and on the number of refinements times the cost of all the products."""

_LOG_MARGIN = 3
"""One cell's error is negligible beside another error if its log is lower by this much."""

_LOG_FLOOR_RANGE = 9
"""Refining stops early if the worst open cell's error is negligible beside the worst finished cell's, but only while
their logs differ by less than this. Past that, the open cells are refined on towards the target."""

_LOG_BATCH_RANGE = 14
"""A round refines every open cell whose log error is within this much of the worst."""

_SPARE_DEPTH, _SPARE_DEPTH_PER_LOG_N = 4, 1.5
"""Each rule aims exp(4) below the target. If there are several products, they cancel, and it aims n^1.5 lower still."""

_RULE_MARGIN = 8
"""The margin for `triangle.rule_size`."""

_ZERO = arb(0)
_UNKNOWN = arb(0, math.inf)


def mean(support: Support, n: int, j: int, products: Sequence[tuple[Formula, Formula]]) -> arb:
    """An enclosure of the mean, or NaN if none was found. Each product is a pair (p, q), both written in the symbol u.

    Raises `asymptotics.Diverges` if a part of the integral is infinite. Its sign is 0 if that is not known.
    """
    return _Integral(support, n, j, products).enclosure()


class _Product(NamedTuple):
    """One term p(u)·q(v), each factor with its share of the joint density."""

    in_u: Factor
    in_v: Factor


class _CellIntegrals(NamedTuple):
    """Enclosures of the integrals over one cell, without the density's constant."""

    low: Place
    high: Place
    in_u: list[arb]
    """For each product, the integral of its factor in u."""

    in_v: list[arb]
    """For each product, the integral of its factor in v."""

    triangle: arb
    """The integral of the sum of all the products, where both draws lie in the cell."""

    stage: Literal["crude", "as an end", "finished"]
    """A cell that was enclosed as an end can still be split. One that is finished has a Gauss rule, or is a sliver: a
    narrow cell around a kink that is known only as a ball, which keeps its crude balls."""


class _Integral:
    """One mean, while it is being refined."""

    def __init__(self, support: Support, n: int, j: int, products: Sequence[tuple[Formula, Formula]]) -> None:
        self._base, self._n, self._j = support.base, n, j
        all_kinks = [Crossings(formula, support).kinks() for product in products for formula in product]
        solved = all(kinks.is_complete for kinks in all_kinks)
        self._mesh = cells.Mesh(support, n, j, [point for kinks in all_kinks for point in kinks.points])
        # `Factor(support, g, a, b, solved)` is g·F^a·S^b·f. `solved` says that every kink of g is an edge of the cells.
        self._products = [
            _Product(Factor(support, p, n - j - 1, 0, solved), Factor(support, q, 0, j - 1, solved))
            for p, q in products
        ]
        # The joint density's constant, n!/((j - 1)!·(n - j - 1)!). `normaliser` is n!/((j - 1)!·(n - j)!).
        self._normaliser = exponential_tails.normaliser(n, j) * (n - j)
        lost_to_cancellation = _SPARE_DEPTH_PER_LOG_N * math.log(n) if len(products) > 1 else 0
        self._spare_depth = _SPARE_DEPTH + lost_to_cancellation
        cost = sum(cost_of(p.expr) + cost_of(q.expr) - 1 for p, q in products)
        self._refinements_left = _MOST_WORK // cost

    def enclosure(self) -> arb:
        partition = [self._crude(cell.low, cell.high) for cell in cells.cells_between(self._mesh.edges)]
        for _ in range(_MOST_ROUNDS):
            total, log_errors = self._total_and_errors(partition)
            log_target = (log_size(total.abs_lower()) if total.is_finite() else -math.inf) - target_depth()
            rated = list(zip(partition, log_errors, strict=True))
            worst_open = max((error for cell, error in rated if cell.stage != "finished"), default=-math.inf)
            worst_finished = max((error for cell, error in rated if cell.stage == "finished"), default=-math.inf)

            meets_target = worst_open <= log_target - _LOG_MARGIN
            has_reached_floor = worst_finished - _LOG_FLOOR_RANGE < worst_open <= worst_finished - _LOG_MARGIN
            has_used_its_cells = len(partition) > _MOST_CELLS or self._refinements_left <= 0
            is_out_of_work = total.is_finite() and is_running_out()
            if meets_target or has_reached_floor or has_used_its_cells or is_out_of_work:
                break

            # While some cells have no bound at all, only those are refined.
            has_unbounded_cell = worst_open == math.inf
            threshold = math.inf if has_unbounded_cell else max(log_target - _LOG_MARGIN, worst_open - _LOG_BATCH_RANGE)
            partition = []
            for cell, error in rated:
                is_due = cell.stage != "finished" and error >= threshold
                partition += self._refined(cell, log_target) if is_due else [cell]

        total, _ = self._total_and_errors(partition)
        return total * self._normaliser if total.is_finite() else arb.nan()

    def _total_and_errors(self, partition: list[_CellIntegrals]) -> tuple[arb, list[float]]:
        """The integral over u < v, and for each cell the log of about how much of its radius is due to that cell."""
        total = sum(cell.triangle for cell in partition)
        errors = [cell.triangle.rad() for cell in partition]
        for term in range(len(self._products)):
            in_u = [cell.in_u[term] for cell in partition]
            in_v = [cell.in_v[term] for cell in partition]
            # For each cell but the first, the integral in u over the cells to its left. Likewise in v to the right.
            u_on_left = list(accumulate(in_u[:-1]))
            v_on_right = list(accumulate(reversed(in_v[1:])))[::-1]
            for index, on_left in enumerate(u_on_left, start=1):
                total += on_left * in_v[index]
                errors[index] += in_v[index].rad() * _size_for_blame(on_left)
            for index, on_right in enumerate(v_on_right):
                errors[index] += in_u[index].rad() * _size_for_blame(on_right)
        return total, list(map(log_size, errors))

    def _refined(self, cell: _CellIntegrals, log_target: float) -> list[_CellIntegrals]:
        """The cell with better balls, or its two halves. It is unchanged once the refinements have run out."""
        self._refinements_left -= 1
        if self._refinements_left < 0:
            return [cell]
        if self._mesh.is_sliver(cell.low, cell.high):
            return [cell._replace(stage="finished")]
        if cell.stage == "crude":
            better = self._by_rule(cell.low, cell.high, log_target) or self._as_end(cell)
            if better is not None:
                return [better]
        cut = self._mesh.split(cell.low, cell.high)
        return [self._crude(cell.low, cut), self._crude(cut, cell.high)]

    def _crude(self, low: Place, high: Place) -> _CellIntegrals:
        """Each formula's range on the cell, times the exact integral of its share of the density."""
        n, j = self._n, self._j
        at_low, at_high = cells.tails_at(self._base, low), cells.tails_at(self._base, high)
        mass_in_u = (at_high.F ** (n - j) - at_low.F ** (n - j)) / (n - j)
        mass_in_v = (at_low.S**j - at_high.S**j) / j
        # Two bounds on the triangle's mass. It lies inside the square in which u and v each range over the cell. It
        # also lies inside the event that X_(j+1) is in the cell, whose probability is at most `cells.mass`. That is
        # divided by the density's constant, which all these integrals leave out.
        mass_of_square = (mass_in_u * mass_in_v).abs_upper()
        mass_with_u_here = (cells.mass(self._base, n, j + 1, low, high) / self._normaliser).abs_upper()
        mass_of_triangle = up_to(min(mass_of_square, mass_with_u_here))

        in_u, in_v, sum_of_products = [], [], _ZERO
        for product in self._products:
            p = _ball_or_unknown(product.in_u.range(low, high).ball)
            q = _ball_or_unknown(product.in_v.range(low, high).ball)
            in_u.append(p * mass_in_u)
            in_v.append(q * mass_in_v)
            sum_of_products += p * q
        return _CellIntegrals(low, high, in_u, in_v, sum_of_products * mass_of_triangle, "crude")

    def _by_rule(self, low: Place, high: Place, log_target: float) -> _CellIntegrals | None:
        """The cell's integrals by Gauss rules. None if their errors could not be bounded well enough."""
        if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
            return None
        panel = cells.panel_on(self._base, low, high)
        peaks = self._peaks(panel)
        size = None if peaks is None else self._rule_size(low, high, peaks, log_target)
        if peaks is None or size is None:
            return None

        first_product = self._products[0]  # all products have the same weights
        weights_in_u, weights_in_v = first_product.in_u.weights(panel, size), first_product.in_v.weights(panel, size)
        in_u, in_v, on_unit_triangle = [], [], _ZERO
        for product, (peak_u, peak_v) in zip(self._products, peaks, strict=True):
            row_u = arb_mat(1, size, product.in_u.values(panel, size, weights_in_u))
            row_v = arb_mat(1, size, product.in_v.values(panel, size, weights_in_v))
            # Each integral is a rule's sum, widened by its error bound from the peaks. That of the triangle is over -1
            # < u < v < 1, and is scaled to the panel below.
            in_u.append(_single_integral(row_u, peak_u.bound, panel))
            in_v.append(_single_integral(row_v, peak_v.bound, panel))
            on_unit_triangle += triangle.enclosure(row_u, row_v, peak_u.bound, peak_v.bound)
        if not on_unit_triangle.is_finite():
            return None
        return _CellIntegrals(low, high, in_u, in_v, on_unit_triangle * panel.half**2, "finished")

    def _peaks(self, panel: Panel) -> list[tuple[Peak, Peak]] | None:
        """For each product, the peaks of its factors in u and in v. None as soon as one has no finite bound.

        A peak's `bound` is on the factor's size over the Bernstein ellipse `RHO` around the panel. It is finite only if
        the factor is analytic there, and a Gauss rule's error is at most a multiple of it.
        """
        peaks = []
        for product in self._products:
            peak_u, peak_v = product.in_u.peak(panel, RHO), product.in_v.peak(panel, RHO)
            if not (peak_u.bound.is_finite() and peak_v.bound.is_finite()):
                return None
            peaks.append((peak_u, peak_v))
        return peaks

    def _rule_size(self, low: Place, high: Place, peaks: list[tuple[Peak, Peak]], log_target: float) -> int | None:
        """A size of rule that is good enough on this cell. None means that it should be split instead."""
        log_on_ellipse = log_size(sum(in_u.bound * in_v.bound for in_u, in_v in peaks))
        log_at_centre = log_size(sum(in_u.at_centre * in_v.at_centre for in_u, in_v in peaks))
        log_growth = log_on_ellipse - log_at_centre if log_on_ellipse > -math.inf else 0

        base, n, j = self._base, self._n, self._j
        either_draw_here = cells.mass(base, n, j, low, high) + cells.mass(base, n, j + 1, low, high)
        formula = sum((p.range(low, high).ball * q.range(low, high).ball for p, q in self._products), _ZERO)
        log_contribution = log_size(either_draw_here) + log_size(formula) - log_size(self._normaliser)
        full_depth = target_depth() + self._spare_depth
        return triangle.rule_size(log_growth, log_contribution - log_target, full_depth, _RULE_MARGIN)

    def _as_end(self, cell: _CellIntegrals) -> _CellIntegrals | None:
        """The integrals of the first or the last cell by asymptotic series. None unless that narrows its triangle.

        The outer draw is the one nearer to the end of the support: v on the right, and u on the left. It is integrated
        first, from the inner draw to the end. The inner draw's single integrals stay crude, as no other cell lies
        beyond this one to use them.
        """
        is_last, is_first = cell.high == self._mesh.high, cell.low == self._mesh.low
        if is_last == is_first:
            return None
        edge, point = (cell.low, cell.high) if is_last else (cell.high, cell.low)
        outer_factors = [product.in_v if is_last else product.in_u for product in self._products]
        inner_factors = [product.in_u if is_last else product.in_v for product in self._products]
        try:
            # A series is a function of a point that moves from the cell's edge to the end. `asymptotics.integral`
            # integrates from that point to the end, and `at_start` puts the point at the edge, which covers the whole
            # cell.
            end = ends.end_cell(self._base, Fraction(edge), point)
            outer_integrals = [_integral_of_one_term(factor.series(end)) for factor in outer_factors]
            terms = (
                GROWTH["mul"](factor.series(end), outer_integral)
                for factor, outer_integral in zip(inner_factors, outer_integrals, strict=True)
            )
            on_triangle = asymptotics.at_start(asymptotics.integral(reduce(GROWTH["add"], terms)))
        except NotShown:
            return None
        if not on_triangle.is_finite() or cell.triangle.rad() < on_triangle.rad():
            return None
        over_whole_cell = list(map(asymptotics.at_start, outer_integrals))
        better = cell._replace(triangle=on_triangle, stage="as an end")
        return better._replace(in_v=over_whole_cell) if is_last else better._replace(in_u=over_whole_cell)


def _single_integral(row: arb_mat, bound: arb, panel: Panel) -> arb:
    """The integral of one factor over a panel, from its values at the Gauss nodes and its bound on the ellipse."""
    size = row.ncols()
    # The column of zeroth powers is the rule's weights.
    rule_sum = (row * gauss.plain_powers(size, 0))[0, 0]
    return gauss.enclosure(rule_sum, bound, RHO, size) * panel.half


def _integral_of_one_term(series: Series) -> Series:
    """`asymptotics.integral`, but a divergence has the sign 0: one infinite product does not give the sign of a sum."""
    try:
        return asymptotics.integral(series)
    except asymptotics.Diverges:
        raise asymptotics.Diverges(0) from None


def _ball_or_unknown(ball: arb) -> arb:
    """The ball, or the whole line if it is not finite."""
    return ball if ball.is_finite() else _UNKNOWN


def _size_for_blame(others: arb) -> arb:
    """By how much other cells magnify a cell's error. It is 1 if they have no bound yet, as that is not its fault."""
    return others.abs_upper() if others.is_finite() else arb(1)
