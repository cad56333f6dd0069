"""E[X_(k)^power exp(tilt X_(k))] in balls, for the k-th largest of n draws from a law on [0, ∞).

The midpoint rule is tried first, on a window around the mode. If it does not apply, an adaptive Gauss-Legendre
quadrature takes over. Either way the half-line is cut into intervals, and each one adds a ball to the total: a rule's
sum widened by its error bound, or all of [0, B] for a bound B from `crude_bounds`. So the total holds the true value. A
*panel* is an interval that gets a rule, an *edge* is an end of an interval, and a *knot* is a point where the law's
formula changes.

Floats choose the intervals and the rules, and balls bound the error of whatever they choose. So the constants of this
file bear only on width and speed, except for `_LEAST_RELATIVE_WIDTH`, `_KNOT_CLEARANCE` and the rhos, which say what
truth needs of them. A *depth* is minus the log of a relative error.
"""

import heapq
import math
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from bounds.balls import log_size, up_to, wanted_bits
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.fast import crude_bounds, midpoint_rule
from bounds.order.certified.fast.crude_bounds import EdgeWithTangent
from bounds.order.certified.fast.edges import edge_at, panel_between, split_point
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.mass import mass_bound, tangent_at, union_bound
from bounds.order.certified.weight import Rank, Weight
from bounds.order.location import around_mode

_SPARE_BITS = 2
"""Each panel aims at this many bits more than are wanted of the total."""

_DEVIATIONS = (-10, -1.5, 1.5, 10)
"""Distances from the mode, in about standard deviations. The inner two set the spacing of the first edges, and the
outer two their extent."""

_ROUGH_QUANTILES_BELOW = 10**7
"""From this n on, X_(k) is so concentrated that quantiles with a few digits would miss it."""

_MOST_FIRST_INTERVALS = 8
"""At most this many equal intervals are laid around the mode to begin with."""

_SKEW_RATIO = 100
"""If the inner quantiles differ by this factor, equal intervals do not suit the density."""

_MOST_STEPS = 4000
"""After this many intervals have been integrated or split, all that are left count with their crude bounds."""

_RHOS, _RHOS_WHEN_DEEP, _DEEP = (4,), (4, 8, 32), 70
"""The Bernstein ellipses that are tried. Larger ones save enough nodes to be worth their cost only past the depth
`_DEEP`. Each rho must be a power of two: see `gauss.semi_axes`."""

_MOST_WINDOW_PANELS = 16
"""The midpoint rule is given up if its window would need more panels than this."""

_LEAST_RELATIVE_WIDTH = 1e-12
"""Panels of the window must be wider than this times their distance from 0, so that their edges are exact floats and
equally spaced. The truth of an enclosure needs that. Any value well above 1e-16 would do."""

_STEEPEST_TILT = 16
"""The midpoint rule is not tried if tilt·x changes by more than this across one panel."""

_SIDE_MARGIN = 4
"""The midpoint rule's error at the sides of its window is up to about exp of this times what lies outside it."""

_KNOT_CLEARANCE = 1e-9
"""The window keeps this relative distance from each knot, which is far more than a knot's rounding to a float. The
truth of an enclosure needs the window to lie in one piece. Any value well above 1e-16 would do."""


class Moments:
    """Integrals against the density of X_(k), for a law that is `certifiable`.

    That density is a `normaliser` times F^(n-k)·S^(k-1)·f, where F, S and f are the law's distribution function,
    survival function and density. n and k need not be integers, but the bounds on `mass` need 1 <= k <= n.

    `marks` are edges around the bulk of X_(k). `edges` adds 0, infinity and the law's knots, which may lie far from it.
    """

    def __init__(self, law: SymbolicLaw, n: Rank, k: Rank) -> None:
        self.law, self.n, self.k = law, n, k
        # The last part of each key is the working precision.
        self._tangents: dict[tuple[float, int], EdgeWithTangent] = {}
        self._masses: dict[tuple[float, float, int], arb] = {}
        self._weights: dict[tuple[float, float, int], Weight] = {}
        self._expectations: dict[tuple[int, arb, arb, int], arb] = {}

        inverse_of_H = law.rough_r_transform if n < _ROUGH_QUANTILES_BELOW else law.r_transform
        far_left, left, right, far_right = inverse_of_H(around_mode(float(n), float(k), _DEVIATIONS)).tolist()
        self._centre = (left + right) / 2
        self._spacing, self.marks = _first_edges(far_left, left, right, far_right)
        self.edges: list[float] = sorted({0.0, math.inf, *self.marks, *law.knots.tolist()})

    def expectation(self, power: int, tilt: arb) -> arb:
        """E[X_(k)^power exp(tilt X_(k))], for a power of at most 2. It is not finite if it could not be bounded."""
        if not tilt.is_finite():
            return arb.nan()
        key = power, tilt.mid(), tilt.rad(), ctx.prec
        if key not in self._expectations:
            by_midpoints = self._by_midpoints(power, tilt)
            self._expectations[key] = self._by_gauss(power, tilt) if by_midpoints is None else by_midpoints
        return self._expectations[key]

    def crude(self, low: float, high: float, power: int, tilt: arb) -> arb:
        """A bound on the part of the expectation between two edges, which needs no smoothness. `high` may be ∞."""
        if high == math.inf:
            return crude_bounds.past_edge(self.law, self._at(low), power, tilt)
        mass = self.mass(low, high)
        return crude_bounds.between_edges(self.law, self._at(low), self._at(high), high - low, mass, power, tilt)

    def mass(self, low: float, high: float) -> arb:
        """A bound on the probability that X_(k) lies between two finite edges."""
        key = low, high, ctx.prec
        if key not in self._masses:
            start, end = self._at(low), self._at(high)
            # In the variable y = -log S(x), the density of X_(k) is log-concave. So an edge's `tangent` to the log
            # density bounds all the mass on the side away from the mode. The fallback is n·F(high), since X_(k) is
            # stochastically at least X_(n), which is below `high` with probability 1 - (1 - F(high))^n.
            self._masses[key] = mass_bound(start.tangent, end.tangent, union_bound(self.n, end.edge.F))
        return self._masses[key]

    def mass_below(self, edge: float) -> arb:
        """A bound on P(X_(k) < edge)."""
        end = self._at(edge)
        return mass_bound(None, end.tangent, union_bound(self.n, end.edge.F))

    def beyond(self, edge: float, shortest: bool = False) -> float:
        """The next edge to the right of one past the marks.

        It is about twice as far from the middle mark, or a quarter farther if `shortest`.
        """
        distance = abs(edge - self.marks[len(self.marks) // 2]) or edge
        step = distance / 4 if shortest else distance
        return split_point(edge + step / 2, edge + 1.5 * step)

    def _by_midpoints(self, power: int, tilt: arb) -> arb | None:
        """The expectation by the midpoint rule. None unless a few equal panels hold it, clear of 0 and every knot."""
        width = self._spacing / 2
        is_central_rank = min(self.k, self.n - self.k) >= midpoint_rule.LEAST_RANK
        # The spacing is a power of two, or 0 if equal panels do not suit. So a multiple of `width` is an exact float as
        # long as the multiplier is far below 2^53, which this test ensures.
        has_equal_panels = width > _LEAST_RELATIVE_WIDTH * self._centre
        if not (is_central_rank and has_equal_panels and abs(tilt) * width < _STEEPEST_TILT):
            return None

        # By Jensen's inequality, the integral is at least about the factor's value at the centre.
        log_target = float(tilt) * self._centre + power * math.log(self._centre) - _depth()
        window = self._window(width, power, tilt, log_target - _SIDE_MARGIN)
        if window is None or self._holds_knot(window.edges[0], window.edges[-1]):
            return None

        normaliser = exponential_tails.normaliser(self.n, self.k)
        weights = [self._weight(low, high) for low, high in pairwise(window.edges)]
        factor = TiltedPower(tilt, power)
        # The rule bounds its own error by a contour integral, given equally spaced edges inside one piece of the law.
        inside = midpoint_rule.enclosure(self.law, weights, window.edges, factor, log_target - log_size(normaliser))
        return None if inside is None else inside * normaliser + up_to(window.outside)

    def _window(self, width: float, power: int, tilt: arb, log_negligible: float) -> "_Window | None":
        """Panels of this width, with a negligible part on either side. None if they are too many, or reach 0."""
        # A panel is about three standard deviations wide. A tilt moves a normal mode by the tilt times the variance.
        tilted_mode = (self._centre + float(tilt) * (width / 3) ** 2) / width
        first = max(math.floor(tilted_mode) - 1, 1)
        last = max(math.ceil(tilted_mode) + 1, 2)
        while log_size(on_left := self.crude(0.0, first * width, power, tilt)) > log_negligible:
            first -= 1
            if first < 1 or last - first > _MOST_WINDOW_PANELS:
                return None
        while log_size(on_right := self.crude(last * width, math.inf, power, tilt)) > log_negligible:
            last += 1
            if last - first > _MOST_WINDOW_PANELS:
                return None
        return _Window([index * width for index in range(first, last + 1)], on_left + on_right)

    def _holds_knot(self, low: float, high: float) -> bool:
        return any(low * (1 - _KNOT_CLEARANCE) <= knot <= high * (1 + _KNOT_CLEARANCE) for knot in self.law.knots)

    def _by_gauss(self, power: int, tilt: arb) -> arb:
        """The expectation by adaptive Gauss rules.

        The interval with the largest crude bound is integrated or split, until all that are left are negligible.
        """
        waiting: list[_Interval] = []

        def enqueue(low: float, high: float) -> None:
            bound = self.crude(low, high, power, tilt)
            heapq.heappush(waiting, _Interval(-log_size(bound), low, high, bound))

        # These edges include every knot, and intervals are only ever split, so no panel holds a knot inside it.
        for low, high in pairwise(self.edges):
            enqueue(low, high)
        factor = TiltedPower(tilt, power)
        normaliser = exponential_tails.normaliser(self.n, self.k)
        log_normaliser = log_size(normaliser)
        depth = _depth()

        total, log_total = arb(0), -math.inf
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            log_all_waiting = math.log(len(waiting)) - waiting[0].minus_log_bound
            if log_all_waiting < log_total - depth:
                break
            _, low, high, bound = heapq.heappop(waiting)

            if self._may_fit_one_rule(low, high):
                integral = _on_panel(self._weight(low, high), factor, log_total - log_normaliser, depth)
                if integral is not None:
                    total += integral * normaliser
                    log_total = log_size(total.abs_lower())
                    continue

            cut = self.beyond(low) if high == math.inf else split_point(low, high)
            if low < cut < high:
                enqueue(low, cut)
                enqueue(cut, high)
            elif bound.is_finite():  # floats can split it no further
                total += up_to(bound)
            else:
                return arb.nan()
        return total + up_to(sum((interval.bound for interval in waiting), arb(0)))

    def _may_fit_one_rule(self, low: float, high: float) -> bool:
        """False if an interval is infinite, or plainly too many standard deviations wide. That saves making a panel."""
        if high >= 2 * low:
            return high < math.inf
        start, end = self._at(low), self._at(high)
        # `H` is the cumulative hazard at an edge, and `decay` is minus the slope in H of the log density. For a normal
        # density the decay rises by width/variance, so this product is the square of the width in standard deviations.
        squared_width = (end.tangent.decay - start.tangent.decay) * (end.edge.H - start.edge.H)
        return not squared_width > 2 * wanted_bits()

    def _at(self, place: float) -> EdgeWithTangent:
        key = place, ctx.prec
        if key not in self._tangents:
            edge = edge_at(self.law, place)
            self._tangents[key] = EdgeWithTangent(edge, tangent_at(self.n, self.k, edge.F, edge.S))
        return self._tangents[key]

    def _weight(self, low: float, high: float) -> Weight:
        """The density of X_(k) on a panel, without its normaliser."""
        key = low, high, ctx.prec
        if key not in self._weights:
            self._weights[key] = Weight(panel_between(self.law, low, high), self.n - self.k, self.k - 1)
        return self._weights[key]


class _Window(NamedTuple):
    """Equally spaced edges, and a bound on the part of the expectation that lies outside them."""

    edges: list[float]
    outside: arb


class _Interval(NamedTuple):
    """An interval that has only its crude bound so far. A heap yields the one with the largest bound first."""

    minus_log_bound: float
    low: float
    high: float
    bound: arb


def _depth() -> float:
    return (wanted_bits() + _SPARE_BITS) * math.log(2)


def _first_edges(far_left: float, left: float, right: float, far_right: float) -> tuple[float, list[float]]:
    """A spacing, and edges at that spacing that run from about `far_left` to about `far_right`.

    The spacing is the power of two nearest to twice the distance from `left` to `right`. If equal intervals do not
    suit, it is 0, and the edges are the four points themselves.
    """
    is_safe_in_floats = 1e-290 < right - left < 1e290
    if not (is_safe_in_floats and right < _SKEW_RATIO * left):
        finite_points = {point for point in (far_left, left, right, far_right) if point < math.inf}
        return 0.0, sorted(finite_points or {1.0})
    spacing = 2.0 ** round(1 + math.log2(right - left))
    middle = round((left + right) / 2 / spacing)
    finite_right = min(far_right, right + _MOST_FIRST_INTERVALS * spacing)
    first = max(math.floor(far_left / spacing), middle - _MOST_FIRST_INTERVALS // 2)
    last = min(math.ceil(finite_right / spacing), middle + _MOST_FIRST_INTERVALS // 2)
    return spacing, [index * spacing for index in range(first, last + 1)]


def _on_panel(weight: Weight, factor: TiltedPower, log_total: float, depth: float) -> arb | None:
    """The integral of a weight times the factor over its panel. None means that the panel should be split instead.

    The error aimed at is exp(-depth) times this integral or times the total so far, whichever is larger.
    """
    panel = weight.panel
    centre = float(panel.centre)
    if not centre > 0:
        return None
    # The factor's sums and bounds leave out its `height`, exp(tilt·centre). `half` is half the panel's width.
    unit = factor.height(panel) * panel.half  # takes an integral over [-1, 1] to one over the panel
    log_at_centre = weight.log_at_centre + factor.power * math.log(centre)
    log_target = max(log_total - log_size(unit), log_at_centre) - depth

    # The ellipse for rho has the panel's ends as foci. If the integrand is analytic on it and at most M in size, a rule
    # with N nodes errs by at most 64·M/(15·(rho² - 1)·rho^(2N - 2)), which `gauss.enclosure` adds in balls.
    # `factor.bound` is such an M, and is finite only if the integrand is analytic there. Otherwise no size will do.
    best: tuple[int, int, arb] | None = None
    size_to_beat = math.inf
    for rho in _RHOS if depth < _DEEP else _RHOS_WHEN_DEEP:
        bound = factor.bound(weight, rho)
        size = gauss.shared_size_above(gauss.nodes_needed(log_size(bound) - log_target, rho))
        if size is None or size > size_to_beat:
            break
        best = size, rho, bound
        size_to_beat = size
    if best is None:
        return None
    size, rho, bound = best
    return gauss.enclosure(factor.rule_sum(weight, size), bound, rho, size) * unit
