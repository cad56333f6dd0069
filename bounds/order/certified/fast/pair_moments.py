"""E[(v - u)^power exp(alpha u + beta v)] for two neighbours u = X_(j+1) and v = X_(j), in balls.

On u < v the joint density is a function of u times a function of v, so the integral is a sum over pairs of panels,
plus a triangle for each panel with itself.
"""

import math
from functools import lru_cache
from itertools import pairwise
from operator import mul

from flint import arb, arb_mat, ctx

from bounds.balls import either_way, log_size, tolerance, up_to, wanted_bits
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.fast.panels import Cell, panel, split_point
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.certified.fast.tilt import Tilt, plain_powers

_MOST_PANELS = 6000
_RHO = 4
_SPARE_BITS = 12
"""The terms of a function of the spacing cancel."""


def pair_mean(lower: ExactOrderStatistic, upper: ExactOrderStatistic, alpha: arb, beta: arb, power: int) -> arb:
    """The enclosure. Where it splits into means of one order statistic, those serve."""
    if power == 0 and (alpha.is_zero() or beta.is_zero()):
        return upper.expectation(0, beta) if alpha.is_zero() else lower.expectation(0, alpha)
    if not (alpha.is_finite() and beta.is_finite()):
        return arb.nan()
    return _neighbours(lower, upper, ctx.prec).mean(alpha, beta, power)


@lru_cache(maxsize=10)
def _neighbours(lower: ExactOrderStatistic, upper: ExactOrderStatistic, _precision: int) -> "_Neighbours":
    return _Neighbours(lower, upper)


class _Neighbours:
    """All the integrals of one pair of ranks, at one precision."""

    def __init__(self, lower: ExactOrderStatistic, upper: ExactOrderStatistic) -> None:
        self.lower, self.upper = lower, upper
        self._cells: dict[tuple[float, float], tuple[Cell, Cell, float]] = {}
        self._found: dict[tuple[object, ...], arb] = {}

    def mean(self, alpha: arb, beta: arb, power: int) -> arb:
        key = alpha.mid(), alpha.rad(), beta.mid(), beta.rad(), power
        if key not in self._found:
            self._found[key] = self._integral(alpha, beta, power)
        return self._found[key]

    def _integral(self, alpha: arb, beta: arb, power: int) -> arb:
        # The integral is about this large at least, by Jensen's inequality.
        scale = (alpha * self.lower.mean() + beta * self.upper.mean()).exp()
        start, end, outside = self._window(alpha, beta, power, scale)
        inner = sorted({start, end, *(edge for edge in self.upper.moments.edges if start < edge < end)})
        spans, sums, log_scale = list(pairwise(inner))[::-1], _Sums(alpha, beta, power), log_size(scale)
        for _ in range(_MOST_PANELS):
            if not spans:
                n, k = self.upper.n, self.upper.k
                return sums.total * exponential_tails.normaliser(n, k) * (n - k) + outside
            low, high = spans.pop()
            if size := self._size(low, high, float(alpha), float(beta), log_scale):
                sums.add(*self._on(low, high)[:2], size)
            elif low < (cut := split_point(low, high)) < high:
                spans += [(cut, high), (low, cut)]
            else:
                break
        return arb.nan()

    def _window(self, alpha: arb, beta: arb, power: int, scale: arb) -> tuple[float, float, arb]:
        """Edges that hold u and v all but surely, and a ball for what lies outside them."""
        low, high = self.lower.moments, self.upper.moments
        target = scale * (self.upper.mean() - self.lower.mean()) ** power * tolerance() / 2**_SPARE_BITS
        steepest = (alpha + beta).max(beta).upper()  # as 0 <= u <= v, the exponent is at most this times v
        centre = float(self.upper.mean())
        ends = iter(edge for edge in high.marks if centre < edge)
        end = next(ends, None) or high.beyond(centre)
        for _ in range(200):
            if (beyond := high.crude(end, math.inf, power, steepest)) < target:
                break
            end = next(ends, None) or high.beyond(end, shortest=True)
        else:
            beyond = high.crude(end, math.inf, power, steepest)
        starts = [edge for edge in high.marks if 0 < edge < centre] or [split_point(0, centre)]
        start, step = starts.pop(), 0.0
        while True:
            most = (beta * end).max((alpha + beta) * start).max(alpha * start + beta * end).max(arb(0))
            before = low.mass_below(start) * arb(end) ** power * most.exp()
            if before < target or start < 1e-200:
                return start, end, up_to(before + beyond)
            step = step or centre - start
            nearer = starts.pop() if starts else split_point(max(start - step, 0), start)
            if nearer < step / 2 and self._size(0.0, nearer, float(alpha), float(beta), log_size(scale)):
                return 0.0, end, up_to(beyond)
            start, step = nearer, 2 * max(start - nearer, 0 if starts else step)  # the first may be next to nothing

    def _on(self, low: float, high: float) -> tuple[Cell, Cell, float]:
        """The parts of the density in u and in v, and the log of the chance that either lies on the panel."""
        if (low, high) not in self._cells:
            upper, cell = self.upper, panel(self.upper.law, low, high)
            mass = log_size(self.lower.moments.mass(low, high) + upper.moments.mass(low, high))
            self._cells[low, high] = Cell(cell, upper.n - upper.k - 1, 0), Cell(cell, 0, upper.k - 1), mass
        return self._cells[low, high]

    def _size(self, low: float, high: float, alpha: float, beta: float, log_scale: float) -> int | None:
        """A rule that is good enough here, if any is. A panel far out in the tails needs fewer digits of its own."""
        u, v, weight = self._on(low, high)
        steepest = max(alpha + beta, beta)
        weight += max(steepest * high, steepest * low, (alpha + beta) * low)
        depth = (wanted_bits() + _SPARE_BITS) * math.log(2)
        growth = u.peak(_RHO)[1] - u.log_middle + v.peak(_RHO)[1] - v.log_middle
        growth += (abs(alpha) + abs(beta)) * (high - low) / 2 * gauss.semi_axes(_RHO)[0]
        needed = (growth + max(depth - max(log_scale - weight, 0), 7) + 10) / (2 * math.log(_RHO))
        return next((size for size in gauss.sizes() if size > needed), None)


class _Sums:
    """The integral so far, as panels are added from left to right."""

    def __init__(self, alpha: arb, beta: arb, power: int) -> None:
        self.total, self._power, self._tilts = arb(0), power, (Tilt(alpha, power), Tilt(beta, power))
        # The integrals of the u part times (centre - u)^j, over the panels so far, about the last centre.
        self._earlier, self._centre = [arb(0)] * (power + 1), arb(0)

    def add(self, u: Cell, v: Cell, size: int) -> None:
        power, cell = self._power, u.panel
        (row_u, height_u, peak_u, of_u), (row_v, height_v, peak_v, of_v) = map(
            self._part, (u, v), self._tilts, [size] * 2
        )
        shift, self._centre = cell.centre - self._centre, cell.centre
        earlier = [_expanded(self._earlier, [shift**i for i in range(j + 1)]) for j in range(power + 1)]
        triangle = (row_u * gauss.triangle(size, power) * row_v.transpose())[0, 0]
        triangle += either_way(peak_u * peak_v * gauss.triangle_error(_RHO, size, power))
        self.total += height_v * (_expanded(earlier, of_v) + height_u * triangle * cell.half ** (power + 2))
        self._earlier = [
            e + height_u * (-m if j % 2 else m) for j, (e, m) in enumerate(zip(earlier, of_u, strict=True))
        ]

    def _part(self, cell: Cell, tilt: Tilt, size: int) -> tuple[arb_mat, arb, arb, list[arb]]:
        """The values, the tilt's height at the centre, their peak, and their moments. All are in units of that."""
        span, peak, height = cell.panel, cell.peak(_RHO)[0], arb(1)
        major = span.ellipse(_RHO)[0]
        if tilt.flat:
            row = cell.row(size)
        else:
            row = arb_mat(1, size, list(map(mul, cell.values(size), tilt.factors(span, size))))
            peak, height = peak * (abs(tilt.tilt) * major).exp(), tilt.height(span)
        error, moments = gauss.error(peak, _RHO, size), (row * plain_powers(size, self._power)).entries()
        return (
            row,
            height,
            peak,
            [(m * span.half**j + either_way(error * major**j)) * span.half for j, m in enumerate(moments)],
        )


def _expanded(first: list[arb], second: list[arb]) -> arb:
    """The mean of (a + b)^power by the binomial theorem, where `second` holds the moments of b up to that power."""
    power = len(second) - 1
    return sum(math.comb(power, j) * first[power - j] * moment for j, moment in enumerate(second))
