"""E g(X_(k)) in balls, for any formula g.

The cell with the widest enclosure is taken first. It gets a Gauss rule if that can be bounded, and else is split.
A cell at an end of the support, or at a pole, is enclosed as a whole by `bounds.formulas.asymptotics`.
"""

import heapq
import math
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, either_way, exact, log_size, tolerance, up_to, wanted_bits
from bounds.errors import UndefinedTerm
from bounds.formulas import asymptotics
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.general import cells, poles
from bounds.order.certified.general.factor import Factor
from bounds.order.certified.general.support import Place, Support, places_of
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, cost_of
from bounds.order.integrand.pointwise import Limits
from bounds.runtime.work import is_running_out

_MOST_CELLS = 1500
_MOST_WORK = 6000
"""The number of cells times the formula's cost."""

_RHOS = (4, 2)


def depth() -> float:
    """-log of the relative error aimed at."""
    return (wanted_bits() - 16) * math.log(2)


def rule_size(log_peak: float, log_target: float, rho: int) -> int | None:
    """A size of rule that meets the target, or None if splitting the cell would be cheaper."""
    needed = 1 + (log_peak - log_target + gauss.log_error(rho, 1)) / (2 * math.log(rho))
    return next((size for size in (3, *gauss.sizes()) if size >= needed), None)


def mean(support: Support, n: int, k: int, formula: Formula, between: Limits | None = None, beside: Real = 0) -> arb:
    """The enclosure, an infinity, or NaN if neither was found. Raises `UndefinedTerm` for ∞ − ∞.

    With `between`, only the draws between those two values count, and the formula is a probability.
    The error need only be small beside the result, or `beside` this.
    """
    return _Integral(support, n, k, formula, between).value(log_size(arb(beside).abs_lower()))


def _inexact_poles(support: Support, formula: Formula) -> list[arb]:
    """Those known only as balls, each widened so that the cells on either side are clear of it."""
    try:
        places = poles.interior_poles(support, formula)
    except NotShown:
        return []
    inexact = [place for place in places if not isinstance(support.z(place), fmpq)]
    return [
        place + arb(0, 16 * arb(place).rad() + (abs(place) + support.scale) * tolerance() ** 2) for place in inexact
    ]


class _Integral:
    def __init__(self, support: Support, n: int, k: int, formula: Formula, between: Limits | None) -> None:
        cuts, kinks, solved = Crossings(formula, support).kinks()
        first, last = between or (None, None)
        self._poles = [] if between else _inexact_poles(support, formula)
        cuts += [*self._poles, *(end for end in (first, last) if end is not None)]
        self.mesh = cells.Mesh(support, n, k, cuts, kinks)
        self.factor, self.scale = Factor(support, formula, n - k, k - 1, solved), exponential_tails.normaliser(n, k)
        self.base, self.n, self.k, self.is_chance = support.base, n, k, between is not None
        self.infinities: set[int] = set()
        self._probed: set[tuple[Place, int]] = set()
        self._queue: list[tuple[float, Place, Place, arb, bool]] = []
        low = -math.inf if first is None else places_of(support.z(first))[0]
        high = math.inf if last is None else places_of(support.z(last))[1]
        for cell in cells.cells_between(self.mesh.edges, low, high):
            self._enqueue(*cell)

    def value(self, size: float) -> arb:
        total, queue = arb(0), self._queue
        for _ in range(min(_MOST_CELLS, _MOST_WORK // cost_of(self.factor.formula.expr))):
            enough = math.inf if self.infinities else max(size - depth(), log_size(total.rad()) - 2)
            log_widest = -queue[0][0] if queue else -math.inf
            is_sharp = log_widest == -math.inf or math.log(len(queue)) + log_widest < enough
            must_make_do = log_widest < math.inf and is_running_out()
            if is_sharp or must_make_do or len(self.infinities) > 1:
                break
            _, low, high, area, fresh = heapq.heappop(queue)
            if self._cannot_offset_infinity(low, high):
                continue
            if self.mesh.is_sliver(low, high):
                area = area if area.is_finite() else self._around_pole(low, high)
            elif fresh and (by_rule := self._by_rule(low, high, size)) is not None:
                area = by_rule
            elif fresh and not self.is_chance and (whole := self._by_growth(low, high)) is not None:
                self._push(low, high, area if area.rad() < whole.rad() else whole, False)
                continue
            else:
                self._split(low, high)
                continue
            if not (total := total + area).is_finite():
                break
            size = max(size, log_size(area.abs_lower()), log_size(total.abs_lower()))
        if len(self.infinities) > 1:
            raise UndefinedTerm("a mean is ∞ − ∞")
        total += sum(area for *_, area, _ in queue)
        if not total.is_finite():
            return arb.nan()
        return arb(math.inf * self.infinities.pop()) if self.infinities else total

    def _cannot_offset_infinity(self, low: Place, high: Place) -> bool:
        """Whether a part of the mean is infinite, and the formula on this cell is bounded on the opposite side."""
        if not self.infinities:
            return False
        values = self.factor.range(low, high)
        return (values.low if 1 in self.infinities else values.high).is_finite()

    def _around_pole(self, low: Place, high: Place) -> arb:
        """A bound on the integral over a sliver that holds a pole, or NaN. One that is infinite is noted."""
        support, formula = self.factor.support, self.factor.formula
        sliver = support.span(low, high).ball
        pole = next((pole for pole in self._poles if pole.overlaps(sliver)), None)
        if pole is None:
            return arb.nan()
        reach = 8 * pole.union(sliver).rad()
        near = pole + arb(0, 2 * reach)
        below, above = support.tails(near)
        density = self.scale * below ** (self.n - self.k) * above ** (self.k - 1) * support.f(near)
        bound = arb(0)
        for side in (-1, 1):
            try:
                bound += abs(
                    poles.integral_beside(support, formula.of(sp.Abs(formula.expr, evaluate=False)), pole, side, reach)
                )
            except asymptotics.Diverges:
                try:
                    poles.integral_beside(support, formula, pole, side, reach)
                except asymptotics.Diverges as infinite:
                    if not support.f(near) > 0:
                        return arb.nan()
                    self.infinities.add(infinite.sign)
                except NotShown:
                    return arb.nan()
            except NotShown:
                return arb.nan()
        return either_way(bound * density)

    def _split(self, low: Place, high: Place) -> None:
        cut = self.mesh.split(low, high)
        self._enqueue(low, cut)
        self._enqueue(cut, high)

    def _enqueue(self, low: Place, high: Place) -> None:
        support = self.factor.support
        if support.gaps and isinstance(low, Fraction) and isinstance(high, Fraction):
            start, end = support.x(exact(low)), support.x(exact(high))
            if support.has_mass(start, end) is False:
                return
        values = self.factor.range(low, high)
        ball = up_to(min(values.high, arb(1))) if self.is_chance else values.ball
        self._push(low, high, ball * up_to(cells.mass(self.base, self.n, self.k, low, high)), True)

    def _push(self, low: Place, high: Place, found: arb, fresh: bool) -> None:
        found = found if found.is_finite() else arb(0, math.inf)
        heapq.heappush(self._queue, (-log_size(found.rad()), low, high, found, fresh))

    def _by_rule(self, low: Place, high: Place, log_total: float) -> arb | None:
        if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
            return None
        panel = cells.panel(self.base, low, high)
        unit = self.scale * panel.half
        for rho in _RHOS:
            peak, typical = self.factor.peak(panel, rho)
            if peak.is_finite():
                target = max(log_total - log_size(unit), log_size(typical)) - depth() - 2
                if (size := 3 if peak.is_zero() else rule_size(log_size(peak), target, rho)) is None:
                    return None
                values = self.factor.values(panel, size, self.factor.weights(panel, size))
                area = sum(value * weight for value, (_, weight) in zip(values, gauss.rule(size), strict=True))
                return (area + either_way(gauss.error(peak, rho, size))) * unit if arb(area).is_finite() else None
        return None

    def _by_growth(self, low: Place, high: Place) -> arb | None:
        """The cell's integral. One that is infinite is noted, and then counts as 0."""
        if (low in self.mesh.ends) == (high in self.mesh.ends):
            return None
        edge, point = (high, low) if low in self.mesh.ends else (low, high)
        try:
            end = cells.end(self.base, Fraction(edge), point)
        except NotShown:
            return None
        found = self._on_end(end)
        if found is None and (point, end.side) not in self._probed:
            self._probed.add((point, end.side))
            for far in map(end.farther, cells.FARTHER):
                beyond = self._on_end(far)
                if isinstance(beyond, int):
                    self._enqueue(*sorted((edge, far.edge)))
                    return arb(0)
                if beyond is not None:
                    break
        return arb(0) if isinstance(found, int) else found

    def _on_end(self, end: cells.End) -> arb | int | None:
        """The integral, or its sign if it is infinite."""
        try:
            return asymptotics.at_start(asymptotics.integral(self.factor.series(end))) * self.scale
        except asymptotics.Diverges as found:
            self.infinities.add(found.sign)
            return found.sign
        except NotShown:
            return None
