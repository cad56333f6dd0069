"""E[X_(k)^power exp(tilt X_(k))] in balls, with the neglected tails inside the ball.

Floats choose the panels and the rules. Whatever they choose, the error of that choice is bounded in balls.
"""

import heapq
import math
from bisect import bisect_right
from functools import cached_property
from itertools import pairwise

from flint import arb, ctx

from bounds.balls import either_way, log_size, up_to, wanted_bits
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.fast import midpoint_rule
from bounds.order.certified.fast.panels import Cell, Edge, edge, panel, split_point
from bounds.order.certified.fast.tilt import Tilt
from bounds.order.location import around_mode

_MOST_PANELS = 4000
_SPREADS = (-10, -1.5, 1.5, 10)
_FIRST_PANELS, _WINDOW = 8, 16
_ROOM = 4
"""The sides of a window weigh up to exp of this more than what lies outside it."""

_UNBOUNDED, _ONE = arb.pos_inf(), arb(1)


class Moments:
    """Integrals against the density of X_(k), for a certifiable law.

    `marks` are edges around its mass. `edges` adds 0, infinity and the knots, which may lie far from all of it.
    """

    def __init__(self, law: SymbolicLaw, n: gauss.Rank, k: gauss.Rank) -> None:
        self.law, self.n, self.k = law, n, k
        self._known: dict[tuple[float, int], tuple[Edge, arb, arb]] = {}
        self._masses: dict[tuple[float, float, int], arb] = {}
        self._cells: dict[tuple[float, float, int], Cell] = {}
        self._found: dict[tuple[int, arb, arb, int], arb] = {}
        marks = (law.rough_r_transform if n < 10**7 else law.r_transform)(around_mode(float(n), float(k), _SPREADS))
        self._width, self.marks = _round_edges(*marks.tolist())
        self._middle = float(marks[1] + marks[2]) / 2
        self.edges: list[float] = sorted({0.0, math.inf, *self.marks, *law.knots.tolist()})

    @cached_property
    def _concave(self) -> bool:
        return self.law.tail_kind == "light"

    def expectation(self, power: int, tilt: arb) -> arb:
        """The enclosure; not finite if the integral diverges or could not be bounded."""
        if not tilt.is_finite():
            return arb.nan()
        key = power, tilt.mid(), tilt.rad(), ctx.prec
        if key not in self._found:
            found = self._by_midpoints(power, tilt)
            self._found[key] = self._by_gauss(power, tilt) if found is None else found
        return self._found[key]

    def _by_midpoints(self, power: int, tilt: arb) -> arb | None:
        """None unless the mass lies on a few equal panels, clear of 0 and of every knot."""
        centre, width = self._middle, self._width / 2
        if not (
            min(self.k, self.n - self.k) >= midpoint_rule.LEAST_RANK
            and width > 1e-12 * centre
            and abs(tilt) * width < 16
        ):
            return None
        # By Jensen's inequality, the integral is at least about the factor's value at the centre.
        log_target = float(tilt) * centre + power * math.log(centre) - (wanted_bits() + 2) * math.log(2)
        peak = (centre + float(tilt) * (width / 3) ** 2) / width
        first, last = max(math.floor(peak) - 1, 1), max(math.ceil(peak) + 1, 2)
        while log_size(below := self.crude(0.0, first * width, power, tilt)) > log_target - _ROOM:
            if (first := first - 1) < 1 or last - first > _WINDOW:
                return None
        while log_size(above := self.crude(last * width, math.inf, power, tilt)) > log_target - _ROOM:
            if (last := last + 1) - first > _WINDOW:
                return None
        ends = [step * width for step in range(first, last + 1)]
        if any(ends[0] * (1 - 1e-9) <= knot <= ends[-1] * (1 + 1e-9) for knot in self.law.knots):
            return None
        scale, cells = exponential_tails.normaliser(self.n, self.k), [self._cell(*pair) for pair in pairwise(ends)]
        area = midpoint_rule.integral(self.law, cells, ends, Tilt(tilt, power), log_target - log_size(scale))
        return None if area is None else area * scale + up_to(below + above)

    def _by_gauss(self, power: int, tilt: arb) -> arb:
        """Intervals are taken heaviest first. Each is integrated, or split, or is light enough to be bounded."""
        queue: list[tuple[float, float, float, arb]] = []

        def enqueue(low: float, high: float) -> None:
            bound = self.crude(low, high, power, tilt)
            heapq.heappush(queue, (-log_size(bound), low, high, bound))

        for low, high in pairwise(self.edges):
            enqueue(low, high)
        factor, scale, depth = (
            Tilt(tilt, power),
            exponential_tails.normaliser(self.n, self.k),
            (wanted_bits() + 2) * math.log(2),
        )
        total, log_total, log_scale = arb(0), -math.inf, log_size(scale)
        for _ in range(_MOST_PANELS):
            if not queue or math.log(len(queue)) - queue[0][0] < log_total - depth:
                break
            _, low, high, bound = heapq.heappop(queue)
            if (
                self._may_fit(low, high)
                and (part := _area(self._cell(low, high), factor, log_total - log_scale, depth)) is not None
            ):
                total += part * scale
                log_total = log_size(total.abs_lower())
            elif low < (cut := self.beyond(low) if high == math.inf else split_point(low, high)) < high:
                enqueue(low, cut)
                enqueue(cut, high)
            elif bound.is_finite():
                total += up_to(bound)
            else:
                return arb.nan()
        return total + up_to(sum((bound for *_, bound in queue), arb(0)))

    def beyond(self, edge: float, shortest: bool = False) -> float:
        """Right of an edge past the marks: twice as far from the centre, or a quarter farther if `shortest`."""
        step = (abs(edge - self.marks[len(self.marks) // 2]) or edge) / (4 if shortest else 1)
        return split_point(edge + step / 2, edge + 1.5 * step)

    def mass_below(self, edge: float) -> arb:
        """A bound on P(X_(k) < edge)."""
        point, density, decay = self._at(edge)
        bound = (self.n * point.f).abs_upper().min(_ONE)
        return bound.min((density / decay).abs_upper()) if decay < 0 else bound

    def mass(self, low: float, high: float) -> arb:
        """A bound on the chance that X_(k) lies between two finite edges."""
        key = low, high, ctx.prec
        if key not in self._masses:
            _, density, decay = self._at(low)
            self._masses[key] = self.mass_below(high).min(density / decay) if decay > 0 else self.mass_below(high)
        return self._masses[key]

    def crude(self, low: float, high: float, power: int, tilt: arb) -> arb:
        """A bound on the part of the expectation between two edges, which needs no smoothness."""
        if high == math.inf:
            return self._far_tail(*self._at(low), power, tilt)
        first, last, bound = self._at(low), self._at(high), self.mass(low, high)
        if not tilt.is_zero():
            bound *= (tilt * first[0].x).max(tilt * last[0].x).exp()
            if self._concave and abs(float(tilt)) * (high - low) > 8:
                bound = min((found for found in _tangents(first, last, tilt) if found < bound), default=bound)
        return (bound * last[0].x ** power if power else bound).abs_upper()

    def _far_tail(self, start: Edge, density: arb, decay: arb, power: int, tilt: arb) -> arb:
        """With u = H(x) - H(start), the density of u is at most density·exp(-decay·u), and u bounds x."""
        if not start.x > 0:
            return _UNBOUNDED
        rate = start.hazard.lower()
        if self._concave:  # x <= start + u/rate, then Minkowski's inequality (power <= 2)
            decay -= tilt.max(arb(0)) / rate
            reach = start.x + 2 / (rate * decay)
        elif tilt <= 0 and float(start.x) >= max(self.law.knots, default=0):
            # On the last piece x h(x) does not fall, so x <= start·exp(u/(start·rate)).
            decay -= power / (start.x * rate)
            reach = start.x
        else:
            return _UNBOUNDED
        if not (decay > 0 and rate > 0):
            return _UNBOUNDED
        return (density * (tilt * start.x).exp() * reach**power / decay).abs_upper()

    def _at(self, place: float) -> tuple[Edge, arb, arb]:
        """The edge, and the density and decay of Y_(k) there."""
        key = place, ctx.prec
        if key not in self._known:
            point = edge(self.law, place)
            self._known[key] = point, *exponential_tails.density_and_decay(self.n, self.k, point.s, point.f)
        return self._known[key]

    def _may_fit(self, low: float, high: float) -> bool:
        """False if the interval is plainly too many standard deviations wide for one rule."""
        if high >= 2 * low:
            return high < math.inf
        (start, _, first), (end, _, last) = self._at(low), self._at(high)
        return not (last - first) * (end.y - start.y) > 2 * wanted_bits()

    def _cell(self, low: float, high: float) -> Cell:
        key = low, high, ctx.prec
        if key not in self._cells:
            self._cells[key] = Cell(panel(self.law, low, high), self.n - self.k, self.k - 1)
        return self._cells[key]


def _round_edges(first: float, left: float, right: float, last: float) -> tuple[float, list[float]]:
    """A width, about twice that from `left` to `right`, and edges so far apart from about `first` to `last`."""
    if not (1e-290 < right - left < 1e290 and right < 100 * left):
        return 0.0, sorted({point for point in (first, left, right, last) if point < math.inf} or {1.0})
    width = 2.0 ** round(1 + math.log2(right - left))
    middle = round((left + right) / 2 / width)
    below, above = math.floor(first / width), math.ceil(min(last, right + _FIRST_PANELS * width) / width)
    steps = range(max(below, middle - _FIRST_PANELS // 2), min(above, middle + _FIRST_PANELS // 2) + 1)
    return width, [step * width for step in steps]


def _tangents(first: tuple[Edge, arb, arb], last: tuple[Edge, arb, arb], tilt: arb) -> list[arb]:
    """Bounds on the tilted mass between two edges, from a line above its log density in y, through either end.

    R is concave, so it lies below its tangents and above its chord.
    """
    chord = (last[0].x - first[0].x) / (last[0].y - first[0].y)
    bounds = []
    for sign, (point, density, decay) in ((1, first), (-1, last)) if tilt > 0 or tilt < 0 else ():
        fall = sign * (decay - tilt * (1 / point.hazard if tilt > 0 else chord))
        if fall > 0:
            bounds.append((density * (tilt * point.x).exp() / fall).abs_upper())
    return bounds


def _area(cell: Cell, factor: Tilt, log_total: float, depth: float) -> arb | None:
    """The panel's integral, to within exp(-depth) of itself or of the total so far. None if it should be split."""
    panel, sizes, best = cell.panel, gauss.sizes(), None
    unit, centre = factor.height(panel) * panel.half, float(panel.centre)
    if not centre > 0:
        return None
    target = max(log_total - log_size(unit), cell.log_middle + factor.power * math.log(centre)) - depth
    for rho in (4,) if depth < 70 else (4, 8, 32):
        peak = factor.peak(cell, rho)
        needed = 1 + (log_size(peak) - target + gauss.log_error(rho, 1)) / (2 * math.log(rho))
        if not needed < (best[0] if best else sizes[-1]):
            break
        best = sizes[bisect_right(sizes, needed)], rho, peak
    if best is None:
        return None
    size, rho, peak = best
    return (factor.area(cell, size) + either_way(gauss.error(peak, rho, size))) * unit
