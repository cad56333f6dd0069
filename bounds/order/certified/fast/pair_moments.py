"""E[(v - u)^power exp(alpha u + beta v)] in balls, for two neighbouring order statistics of a law on [0, ∞).

v is X_(k), the k-th largest of n draws, and u is X_(k+1). With F, S and f for the law's distribution function, survival
function and density, their joint density on u < v is a constant times

    F(u)^(n-k-1) f(u) · S(v)^(k-1) f(v).

That is a function of u times a function of v. A window that holds both draws with probability close to 1 is cut into
intervals, called panels. Where u and v lie in different panels, the integral splits into products of single integrals,
which Gauss rules enclose. Where they lie in the same panel, the rule of `certified.triangle` encloses it. What lies
outside the window is bounded, and added to the ball.

Floats choose the window, the panels and the rules. No constant of this file bears on the truth of an enclosure.
"""

import math
from functools import lru_cache
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from bounds.balls import log_size, tolerance, up_to, wanted_bits
from bounds.order.certified import exponential_tails, gauss, triangle
from bounds.order.certified.fast.edges import panel_between, split_point
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.triangle import RHO
from bounds.order.certified.weight import Weight

_MOST_STEPS = 6000
"""If the window is not covered after this many intervals have been integrated or split, the result is NaN."""

_SPARE_BITS = 12
"""The aim is this many bits more than are wanted, because callers add up several of these means, which cancel."""

_RULE_MARGIN = 10
"""The margin for `triangle.rule_size`. It leaves room for (v - u)^power, which uses up degrees of the rule."""

_MOST_EXTENSIONS = 200
_LEAST_START = 1e-200
"""The window grows at most this often to the right, and no closer than this to 0. What is left out widens the ball."""


def pair_mean(lower: ExactOrderStatistic, upper: ExactOrderStatistic, alpha: arb, beta: arb, power: int) -> arb:
    """E[(v - u)^power exp(alpha u + beta v)], where u is `lower` and v is `upper`, and the power is at most 2.

    `lower` must be the next rank after `upper`, in the same sample. The result is not finite if it could not be
    bounded.
    """
    if power == 0 and alpha.is_zero():
        return upper.expectation(0, beta)
    if power == 0 and beta.is_zero():
        return lower.expectation(0, alpha)
    if not (alpha.is_finite() and beta.is_finite()):
        return arb.nan()
    return _neighbours(lower, upper, ctx.prec).mean(alpha, beta, power)


@lru_cache(maxsize=10)
def _neighbours(lower: ExactOrderStatistic, upper: ExactOrderStatistic, _precision: int) -> "_Neighbours":
    return _Neighbours(lower, upper)


class _JointWeight(NamedTuple):
    """The two factors of the joint density on one panel."""

    in_u: Weight
    in_v: Weight
    log_mass: float
    """The log of a bound on the probability that either draw lies in the panel."""


class _Neighbours:
    """One pair of ranks at one precision. It keeps what all their integrals share."""

    def __init__(self, lower: ExactOrderStatistic, upper: ExactOrderStatistic) -> None:
        self.lower, self.upper = lower, upper
        self._weights: dict[tuple[float, float], _JointWeight] = {}
        self._means: dict[tuple[arb, arb, arb, arb, int], arb] = {}

    def mean(self, alpha: arb, beta: arb, power: int) -> arb:
        key = alpha.mid(), alpha.rad(), beta.mid(), beta.rad(), power
        if key not in self._means:
            self._means[key] = _Integral(self, alpha, beta, power).enclosure()
        return self._means[key]

    def weight(self, low: float, high: float) -> _JointWeight:
        if (low, high) not in self._weights:
            n, k = self.upper.n, self.upper.k
            panel = panel_between(self.upper.law, low, high)
            log_mass = log_size(self.lower.moments.mass(low, high) + self.upper.moments.mass(low, high))
            # `Weight(panel, a, b)` is F^a S^b f.
            self._weights[low, high] = _JointWeight(Weight(panel, n - k - 1, 0), Weight(panel, 0, k - 1), log_mass)
        return self._weights[low, high]


class _Integral:
    """One mean: the choice of its window, its panels and their rules."""

    def __init__(self, neighbours: _Neighbours, alpha: arb, beta: arb, power: int) -> None:
        self._neighbours = neighbours
        self._lower, self._upper = neighbours.lower, neighbours.upper
        self._alpha, self._beta, self._power = alpha, beta, power
        self._float_alpha, self._float_beta = float(alpha), float(beta)
        self._depth = (wanted_bits() + _SPARE_BITS) * math.log(2)

        # By Jensen's inequality, the mean of the exponential is at least this.
        scale = (alpha * self._lower.mean() + beta * self._upper.mean()).exp()
        self._log_scale = log_size(scale)
        mean_spacing = self._upper.mean() - self._lower.mean()
        self._negligible = scale * mean_spacing**power * tolerance() / 2**_SPARE_BITS

    def enclosure(self) -> arb:
        end, past_end = self._window_end()
        start, before_start = self._window_start(end)
        inner_edges = (edge for edge in self._upper.moments.edges if start < edge < end)
        edges = sorted({start, end, *inner_edges})  # the inner edges include the law's knots, so no panel holds one

        sums = _RunningSums(self._alpha, self._beta, self._power)
        waiting = list(pairwise(edges))[::-1]  # a stack, with the leftmost interval on top
        for _ in range(_MOST_STEPS):
            if not waiting:
                n, k = self._upper.n, self._upper.k
                # The joint density's constant n!/((k - 1)!·(n - k - 1)!) is n - k times the normaliser of X_(k) alone.
                # Outside the window either v > end, or u < start and v < end. The integrand is not negative, so each of
                # those two parts lies between 0 and its bound.
                return sums.total * exponential_tails.normaliser(n, k) * (n - k) + up_to(before_start + past_end)
            low, high = waiting.pop()
            size = self._rule_size(low, high)
            if size is not None:
                sums.add_panel(self._neighbours.weight(low, high), size)
                continue
            cut = split_point(low, high)
            if not low < cut < high:
                break
            waiting += [(cut, high), (low, cut)]
        return arb.nan()

    def _window_end(self) -> tuple[float, arb]:
        """An edge that v is very unlikely to pass, and a bound on the part of the mean where it does."""
        moments = self._upper.moments
        # The exponent is linear in u, and 0 <= u <= v, so it is at most `steepest` times v. The spacing is at most v.
        # So the part is at most E[v^power exp(steepest·v); v > end], which `moments.crude` bounds.
        steepest = (self._alpha + self._beta).max(self._beta).upper()
        centre = float(self._upper.mean())
        later_marks = (mark for mark in moments.marks if mark > centre)

        end = next(later_marks, None) or moments.beyond(centre)
        past_end = moments.crude(end, math.inf, self._power, steepest)
        for _ in range(_MOST_EXTENSIONS):
            if past_end < self._negligible:
                break
            end = next(later_marks, None) or moments.beyond(end, shortest=True)
            past_end = moments.crude(end, math.inf, self._power, steepest)
        return end, past_end

    def _window_start(self, end: float) -> tuple[float, arb]:
        """An edge that u is very unlikely to be below, and a bound on the part where it is and v is below `end`.

        The edge moves left through the marks (the edges that `Moments` lays around the bulk of v), and then by steps
        that double. It jumps to 0 once that is close and one rule covers the rest of the way.
        """
        centre = float(self._upper.mean())
        earlier_marks = [mark for mark in self._upper.moments.marks if 0 < mark < centre]
        start = earlier_marks.pop() if earlier_marks else split_point(0, centre)
        step = centre - start
        while True:
            before_start = self._bound_before(start, end)
            if before_start < self._negligible or start < _LEAST_START:
                return start, before_start
            next_start = earlier_marks.pop() if earlier_marks else split_point(max(start - step, 0), start)
            if next_start < step / 2 and self._rule_size(0.0, next_start) is not None:
                return 0.0, arb(0)
            # Past the marks a step is never less than the one before, which may have been next to nothing.
            last_move = start - next_start
            step = 2 * (last_move if earlier_marks else max(last_move, step))
            start = next_start

    def _bound_before(self, start: float, end: float) -> arb:
        """A bound on the part of the mean where u < start and v < end."""
        alpha, beta = self._alpha, self._beta
        # The exponent is linear, so it is largest at a corner: (0, end), (start, start), (start, end) or (0, 0).
        largest_exponent = (beta * end).max((alpha + beta) * start).max(alpha * start + beta * end).max(arb(0))
        return self._lower.moments.mass_below(start) * arb(end) ** self._power * largest_exponent.exp()

    def _rule_size(self, low: float, high: float) -> int | None:
        """A size of rule that is good enough on this panel. None means that it should be split instead."""
        alpha, beta = self._float_alpha, self._float_beta
        weight = self._neighbours.weight(low, high)
        steepest = max(alpha + beta, beta)
        log_contribution = weight.log_mass + max(steepest * high, steepest * low, (alpha + beta) * low)
        depth_needed = self._depth - (self._log_scale - log_contribution)

        unit_major, _ = gauss.semi_axes(RHO)
        growth_of_tilts = (abs(alpha) + abs(beta)) * (high - low) / 2 * unit_major
        log_growth = weight.in_u.log_growth(RHO) + weight.in_v.log_growth(RHO) + growth_of_tilts
        return triangle.rule_size(log_growth, depth_needed, self._depth, _RULE_MARGIN)


class _TiltedWeight(NamedTuple):
    """One factor of the integrand on a panel: a weight times its exponential. The other fields leave out `height`."""

    height: arb
    """The exponential at the centre of the panel."""

    row: arb_mat
    """The values at the nodes."""

    bound: arb
    """A bound on its size over the ellipse."""

    moments: list[arb]
    """Entry j encloses its integral over the panel against (x - centre)^j."""


def _tilted_weight(weight: Weight, factor: TiltedPower, size: int) -> _TiltedWeight:
    panel = weight.panel
    major = panel.on_ellipse(RHO).major
    # The rules' errors need a function that is analytic on the panel's Bernstein ellipse, of semi-major axis `major`.
    # This bound is finite only if the weight is analytic there. The exponential over its value at the centre is
    # exp(tilt·(x - centre)), which `factor.exponentials` gives at the nodes. Its size is at most exp(|tilt|·major).
    bound = weight.bound(RHO)
    if factor.has_no_tilt:
        row = weight.row(size)
    else:
        row = arb_mat(1, size, list(map(mul, weight.values(size), factor.exponentials(panel, size))))
        bound *= (abs(factor.tilt) * major).exp()
    # The rule is on [-1, 1], with x - centre = half·node. So sum j gains half^j, and dx gives one more half. The rule's
    # error needs a bound over the ellipse, on which |x - centre| is at most `major`.
    rule_sums = (row * gauss.plain_powers(size, factor.power)).entries()
    moments = [
        gauss.enclosure(rule_sum * panel.half**j, bound * major**j, RHO, size) * panel.half
        for j, rule_sum in enumerate(rule_sums)
    ]
    return _TiltedWeight(factor.height(panel), row, bound, moments)


class _RunningSums:
    """The integral over u < v, without the density's constant, as panels are added from left to right.

    For v in the newest panel, v - u is written as (centre - u) + (v - centre), and its power is expanded. Both terms
    are small, so little cancels. All earlier panels then enter through their moments about that centre.
    """

    def __init__(self, alpha: arb, beta: arb, power: int) -> None:
        self.total = arb(0)
        self._power = power
        self._factor_in_u = TiltedPower(alpha, power)
        self._factor_in_v = TiltedPower(beta, power)
        self._centre = arb(0)
        self._earlier_moments = [arb(0)] * (power + 1)
        """Entry j is the integral of the factor in u against (centre - u)^j, over all panels so far."""

    def add_panel(self, weight: _JointWeight, size: int) -> None:
        power, panel = self._power, weight.in_u.panel
        in_u = _tilted_weight(weight.in_u, self._factor_in_u, size)
        in_v = _tilted_weight(weight.in_v, self._factor_in_v, size)

        # Move the earlier moments to the new centre: centre - u is (old centre - u) + shift.
        shift = panel.centre - self._centre
        shift_powers = [shift**j for j in range(power + 1)]
        earlier = [_moment_of_sum(self._earlier_moments, shift_powers, j) for j in range(power + 1)]

        with_u_earlier = _moment_of_sum(earlier, in_v.moments, power)
        on_unit_triangle = triangle.enclosure(in_u.row, in_v.row, in_u.bound, in_v.bound, power)
        # That triangle is -1 < u < v < 1. Scaling it to the panel gives a factor `half` for du, for dv and for each
        # v - u.
        with_u_here = in_u.height * on_unit_triangle * panel.half ** (power + 2)
        self.total += in_v.height * (with_u_earlier + with_u_here)

        # The panel's own moments are of u - centre, so the odd ones change sign.
        own = [-moment if j % 2 else moment for j, moment in enumerate(in_u.moments)]
        self._earlier_moments = [before + in_u.height * moment for before, moment in zip(earlier, own, strict=True)]
        self._centre = panel.centre


def _moment_of_sum(first: list[arb], second: list[arb], power: int) -> arb:
    """The moment of a + b with this power, by the binomial theorem, from the moments of independent a and b."""
    return sum(math.comb(power, j) * first[power - j] * second[j] for j in range(power + 1))
