"""E g(X_(j+1), X_(j)) in balls, for a g that is a sum of products.

On u < v the joint density is a product too. So the integral is a sum over pairs of cells, plus a triangle for each
cell with itself. The cells that widen the total most are refined, a round at a time.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from flint import arb, arb_mat

from bounds.balls import either_way, log_size, up_to
from bounds.formulas import asymptotics
from bounds.formulas.asymptotics import GROWTH
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.general import cells
from bounds.order.certified.general.factor import Factor
from bounds.order.certified.general.single_mean import depth
from bounds.order.certified.general.support import Place, Support
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, cost_of
from bounds.runtime.work import is_running_out

_MOST_CELLS, _MOST_ROUNDS = 3000, 150
_MOST_WORK = 9000
"""The number of cells that may be refined, times the cost of all the products."""

_RHO = 4
_ZERO, _WIDE = arb(0), arb(0, math.inf)


class _Cell(NamedTuple):
    """For each product, the integral of its factor in u and of its factor in v; and the whole triangle."""

    low: Place
    high: Place
    in_u: list[arb]
    in_v: list[arb]
    triangle: arb
    state: str


def mean(support: Support, n: int, j: int, products: Sequence[tuple[Formula, Formula]]) -> arb:
    """The enclosure, or NaN. Raises `growth.Diverges` if a part is infinite, with its sign or else 0."""
    return _Integral(support, n, j, products).value()


class _Integral:
    def __init__(self, support: Support, n: int, j: int, products: Sequence[tuple[Formula, Formula]]) -> None:
        kinks = [Crossings(f, support).kinks() for pair in products for f in pair]
        solved = all(whole for *_, whole in kinks)
        self.mesh = cells.Mesh(support, n, j, [cut for cuts, *_ in kinks for cut in cuts])
        self.factors = [
            (Factor(support, a, n - j - 1, 0, solved), Factor(support, b, 0, j - 1, solved)) for a, b in products
        ]
        self.base, self.n, self.j, self.scale = support.base, n, j, exponential_tails.normaliser(n, j) * (n - j)
        self._spare = 4 + 1.5 * math.log(n) * (len(products) > 1)  # the products cancel
        self._refinements_left = _MOST_WORK // sum(cost_of(a.expr) + cost_of(b.expr) - 1 for a, b in products)

    def value(self) -> arb:
        found = [self._crude(*cell) for cell in cells.cells_between(self.mesh.edges)]
        for _ in range(_MOST_ROUNDS):
            total, errors = self._total(found)
            open_errors = [error for cell, error in zip(found, errors, strict=True) if cell.state != "done"]
            settled = max((e for cell, e in zip(found, errors, strict=True) if cell.state == "done"), default=-math.inf)
            target = (log_size(total.abs_lower()) if total.is_finite() else -math.inf) - depth()
            worst = max(open_errors, default=-math.inf)
            # These margins, in units of log, only say when to stop. The enclosure holds whenever that is.
            is_sharp = worst <= target - 3
            is_small_beside_settled_error = settled - 9 < worst <= settled - 3
            has_used_its_cells = len(found) > _MOST_CELLS or self._refinements_left <= 0
            must_make_do = total.is_finite() and is_running_out()
            if is_sharp or is_small_beside_settled_error or has_used_its_cells or must_make_do:
                break
            least = max(target - 3, worst - 14) if worst < math.inf else worst
            found = [
                new
                for cell, error in zip(found, errors, strict=True)
                for new in (self._refined(cell, target) if cell.state != "done" and error >= least else [cell])
            ]
        total = self._total(found)[0]
        return total * self.scale if total.is_finite() else arb.nan()

    def _total(self, found: list[_Cell]) -> tuple[arb, list[float]]:
        """The sum, and the log of about how much of its radius is due to each cell."""
        total, errors = sum(cell.triangle for cell in found), [cell.triangle.rad() for cell in found]
        for term in range(len(self.factors)):
            before = [_ZERO, *accumulate(cell.in_u[term] for cell in found[:-1])]
            after = [*reversed(list(accumulate(cell.in_v[term] for cell in found[:0:-1]))), _ZERO]
            for index, cell in enumerate(found):
                first, second = cell.in_u[term], cell.in_v[term]
                if index:
                    total += before[index] * second
                    errors[index] += second.rad() * _finite(before[index])
                if index < len(found) - 1:
                    errors[index] += first.rad() * _finite(after[index])
        return total, list(map(log_size, errors))

    def _refined(self, cell: _Cell, log_target: float) -> list[_Cell]:
        low, high = cell[:2]
        self._refinements_left -= 1
        if self._refinements_left < 0:
            return [cell]
        if self.mesh.is_sliver(low, high):
            return [cell._replace(state="done")]
        if cell.state == "fresh" and (better := self._by_rule(cell, log_target) or self._by_growth(cell)):
            return [better]
        cut = self.mesh.split(low, high)
        return [self._crude(low, cut), self._crude(cut, high)]

    def _crude(self, low: Place, high: Place) -> _Cell:
        (f0, s0), (f1, s1), m, j = (
            cells.tails_at(self.base, low),
            cells.tails_at(self.base, high),
            self.n - self.j,
            self.j,
        )
        of_u, of_v = (f1**m - f0**m) / m, (s0**j - s1**j) / j
        both = min(
            (of_u * of_v).abs_upper(), (cells.mass(self.base, self.n, j + 1, low, high) / self.scale).abs_upper()
        )
        spans = [[_or_wide(factor.range(low, high).ball) for factor in pair] for pair in self.factors]
        triangle = sum(a * b for a, b in spans) * up_to(both)
        return _Cell(low, high, [a * of_u for a, _ in spans], [b * of_v for _, b in spans], triangle, "fresh")

    def _by_rule(self, cell: _Cell, log_target: float) -> _Cell | None:
        low, high = cell[:2]
        if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
            return None
        panel, peaks = cells.panel(self.base, low, high), []
        for pair in self.factors:
            peaks.append([factor.peak(panel, _RHO) for factor in pair])
            if not all(peak.is_finite() for peak, _ in peaks[-1]):
                return None
        # A cell far out in the tails needs fewer digits of its own.
        most = log_size(sum(a * b for (a, _), (b, _) in peaks))
        typical = log_size(sum(a * b for (_, a), (_, b) in peaks))
        weight = log_size(
            cells.mass(self.base, self.n, self.j, low, high) + cells.mass(self.base, self.n, self.j + 1, low, high)
        )
        weight += log_size(sum((a.range(low, high).ball * b.range(low, high).ball for a, b in self.factors), _ZERO))
        own = min(max(weight - log_size(self.scale) - log_target, 7), depth() + self._spare)
        needed = ((most - typical if most > -math.inf else 0) + own + 8) / (2 * math.log(_RHO))
        if (size := next((size for size in gauss.sizes() if size > needed), None)) is None:
            return None
        weights = [factor.weights(panel, size) for factor in self.factors[0]]
        column = arb_mat(size, 1, [weight for _, weight in gauss.rule(size)])
        sums: tuple[list[arb], list[arb]] = [], []
        triangle = _ZERO
        for pair, ((peak_u, _), (peak_v, _)) in zip(self.factors, peaks, strict=True):
            rows = [arb_mat(1, size, f.values(panel, size, w)) for f, w in zip(pair, weights, strict=True)]
            for found, row, peak in zip(sums, rows, (peak_u, peak_v), strict=True):
                found.append(((row * column)[0, 0] + either_way(gauss.error(peak, _RHO, size))) * panel.half)
            triangle += (rows[0] * gauss.triangle(size) * rows[1].transpose())[0, 0]
            triangle += either_way(peak_u * peak_v * gauss.triangle_error(_RHO, size, 0))
        return _Cell(low, high, *sums, triangle * panel.half**2, "done") if triangle.is_finite() else None

    def _by_growth(self, cell: _Cell) -> _Cell | None:
        """At the right end v runs beyond u, and at the left end u runs beyond v."""
        right = cell.high == self.mesh.high
        if right == (cell.low == self.mesh.low):
            return None
        edge, point = cell[:2] if right else cell[1::-1]
        try:
            end = cells.end(self.base, Fraction(edge), point)
            inner = [_finite_integral(pair[right].series(end)) for pair in self.factors]
            outer = (
                GROWTH["mul"](pair[not right].series(end), part) for pair, part in zip(self.factors, inner, strict=True)
            )
            triangle = asymptotics.at_start(asymptotics.integral(reduce(GROWTH["add"], outer)))
        except NotShown:
            return None
        sums = list(map(asymptotics.at_start, inner))
        found = _Cell(
            cell.low, cell.high, cell.in_u if right else sums, sums if right else cell.in_v, triangle, "tried"
        )
        return found if triangle.is_finite() and not cell.triangle.rad() < triangle.rad() else None


def _finite_integral(series: asymptotics.Series) -> asymptotics.Series:
    """That one product is infinite does not give the sign of their sum."""
    try:
        return asymptotics.integral(series)
    except asymptotics.Diverges:
        raise asymptotics.Diverges(0) from None


def _or_wide(ball: arb) -> arb:
    return ball if ball.is_finite() else _WIDE


def _finite(ball: arb) -> arb:
    """A cell is not to blame for another that has no bound yet."""
    return ball.abs_upper() if ball.is_finite() else arb(1)
