"""The mean, variance, log-MGF and tails of X_(k), the k-th largest of n draws from any law, in floats.

With F and S the law's distribution and survival functions, H = -log S and R the inverse of H, X_(k) is R(y) for
y = H(X_(k)). Each moment is an integral over z = log(F/S), whose density is the same for every law
(`bounds.order.floats.density`). Integrands are held as logarithms, so a steep tilt exp(tilt·x) does not overflow.

The results are balls (a midpoint and a radius), but carry no guarantee: their radii do not cover the error of the
quadrature. They guide the search for counterexamples as they are, and `bounds.order.estimates` widens them before a
claim is checked. They also check the enclosures of `bounds.order.certified`, and share no density, tail or quadrature
with those. All the constants here are empirical.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from flint import arb
from scipy import special

from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.density import (
    log_density,
    log_odds,
    log_tail,
    y_from_log_odds,
)
from bounds.order.floats.log_space import from_log, log_sum
from bounds.order.floats.quadrature.adaptive import adaptive_rule
from bounds.order.floats.quadrature.panels import with_inner_edges
from bounds.order.location import around_mode, mode_and_spread
from bounds.order.statistic import OrderStatistic

_OUTWARD_EDGES = np.concatenate([[1.5, 3, 4.5, 6, 8], 11 * 2.0 ** np.arange(0, 24, 1.5)])
_EDGES = np.concatenate([-_OUTWARD_EDGES[::-1], [0], _OUTWARD_EDGES])
"""The starting panels, in spreads (about standard deviations) of z from its mode. They reach far, because a tilt can
move the mass far out."""

_MERE_ROUNDING = 1e-12
"""A relative error below this, in H or in a point, is not carried into the radius of a result."""

_FAR_LOG_PROBABILITY = 500
_TOO_HEAVY_RATIO = 1e205
_TOO_HEAVY_SIZE = 1e150
"""The mean is NaN if, where the tail of X_(k) has fallen by e^-500, x is above this size and this ratio to the centre.

The tail then falls about as 1/x or more slowly, and much of the mean lies beyond the largest double.
"""

_SMALL_LOG_MGF = 1e-3
"""A log-MGF up to this is computed again in a form that does not cancel."""

_SMALL_LOG_MGF_ACCURACY = 1e-9
"""The relative accuracy asked of that second computation."""

_TAYLOR_BELOW = 1e-4
_EXPONENTIAL_ABOVE = 30
"""To nine digits, e^u - 1 - u is two terms of its series where |u| is below `_TAYLOR_BELOW`, and is e^u where u is
above `_EXPONENTIAL_ABOVE`."""


class FloatOrderStatistic(OrderStatistic):
    """X_(k) in floats, good to about ten digits. If the law's own H has fewer, means, tails and R get a radius."""

    accuracy = 1e-10
    """The relative accuracy that the quadrature aims at."""

    def __init__(self, law: Law, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._mode, self._spread = map(float, mode_and_spread(n, k))

    def x_at(self, z: Floats) -> Floats:
        """Return the value of X_(k) at log odds z."""
        return self.law.r_transform(y_from_log_odds(z))

    def rule(self, log_factor: Callable[[Floats], Floats], accuracy: float | None = None) -> tuple[Floats, Floats]:
        """Return nodes in z, and the logs of their terms, whose sum is the mean of exp(log_factor(z)).

        A node at which the factor is infinite or NaN counts for nothing. `accuracy` overrides that of the class.
        """
        n, k = self.n, self.k
        edges = self._mode + _EDGES * self._spread
        # The integrand may have a corner at a knot, where the law's formula changes, so panels end there.
        if self.law.knots.size:
            edges = with_inner_edges(edges, log_odds(self.law.cumulative_hazard(self.law.knots)))

        def log_integrand(z: Floats) -> Floats:
            log_values = log_factor(z)
            return np.where(log_values < np.inf, log_density(n, k, z) + log_values, -np.inf)

        with np.errstate(all="ignore"):
            return adaptive_rule(log_integrand, edges, accuracy or self.accuracy)

    def mean(self) -> arb:
        return arb(self._mean, self._error_of_mean)

    @cached_property
    def _mean(self) -> float:
        # Far out, the tail of X_(k) falls like exp(-k·y), so it loses the factor e^-500 as y rises by 500/k.
        y_at_mode_and_far_out = y_from_log_odds(self._mode) + np.array([0, _FAR_LOG_PROBABILITY / self.k])
        centre, far_out = self.law.r_transform(y_at_mode_and_far_out).tolist()
        is_too_heavy = not far_out < centre * _TOO_HEAVY_RATIO and far_out > _TOO_HEAVY_SIZE
        if is_too_heavy:
            return math.nan
        # Integrating the distance from the centre keeps the error small beside the spread, however large n is.
        nodes, log_terms = self.rule(lambda z: np.log(np.abs(self.x_at(z) - centre)))
        # x rises with z, so x - centre has the sign of z - mode.
        return centre + float(np.sign(nodes - self._mode) @ np.exp(log_terms))

    @cached_property
    def _error_of_mean(self) -> float:
        """The law's error in R, taken three spreads above the mode so as to cover the bulk of X_(k)."""
        return self._error_of_R(float(around_mode(self.n, self.k, 3)))

    def _error_of_R(self, y: float) -> float:
        """Return how far off R(y) may be, for a law that knows H to fewer digits than a double has. Else return 0."""
        # `uncertainty` is the law's estimate of the error in H at a point. If H is off by that much at R(y), then the
        # true R(y) lies between the computed R at y less the error and at y plus the error.
        error_of_H = self.law.uncertainty(float(self.law.rough_r_transform([y])[0]))
        if not _MERE_ROUNDING * y < error_of_H < math.inf:
            return 0.0
        low, high = self.law.r_transform([y - error_of_H, y + error_of_H])
        return float(high - low) / 2

    def variance(self) -> arb:
        return arb(self._variance)

    @cached_property
    def _variance(self) -> float:
        _, log_terms = self.rule(lambda z: 2 * np.log(np.abs(self.x_at(z) - self._mean)))
        return float(np.exp(log_terms).sum())

    def diverges(self, tilt: arb) -> bool:
        # The tail falls like exp(-k·H(x)), and far out H has the slope `far_hazard`, an estimate of the hazard's limit.
        return bool(tilt > 0) and float(tilt) >= self.k * self.law.far_hazard

    def expectation(self, power: int, tilt: arb) -> arb:
        if self.diverges(tilt):
            return arb.pos_inf()
        from_positive_values = self._expectation_on_one_side(power, tilt, side=1)
        if power == 0 or self.law.ends[0] >= 0:
            return from_positive_values
        return from_positive_values + (-1) ** power * self._expectation_on_one_side(power, tilt, side=-1)

    def _expectation_on_one_side(self, power: int, tilt: arb, side: int) -> arb:
        """The mean of |X_(k)|^power·exp(tilt·X_(k)) where X_(k) has the sign `side`. A power of 0 covers both signs."""
        rate = float(tilt)

        def log_factor(z: Floats) -> Floats:
            x = self.x_at(z)
            # The factor exp(tilt·mean) is taken out here, and put back below in a ball, where it cannot overflow.
            # On the other side of 0 the logarithm is NaN, and `rule` drops the node.
            return rate * (x - self._mean) + special.xlogy(power, side * x)

        with np.errstate(all="ignore"):
            _, log_terms = self.rule(log_factor)
            return from_log(float(log_sum(log_terms))) * (tilt * self._mean).exp()

    def log_mgf(self, tilt: arb) -> arb:
        direct = super().log_mgf(tilt)
        if not abs(tilt) > 0 or direct > _SMALL_LOG_MGF:
            return direct

        # u = tilt·(X_(k) - mean) has mean 0, so E e^u is 1 + E(e^u - 1 - u), and that integrand is never negative.
        def log_factor(z: Floats) -> Floats:
            u = float(tilt) * (self.x_at(z) - self._mean)
            excess = np.where(np.abs(u) < _TAYLOR_BELOW, u * u / 2 * (1 + u / 3), np.expm1(u) - u)
            return np.where(u > _EXPONENTIAL_ABOVE, u, np.log(excess))

        with np.errstate(all="ignore"):
            _, log_terms = self.rule(log_factor, _SMALL_LOG_MGF_ACCURACY)
            return arb(math.log1p(np.exp(log_terms).sum()))

    def above(self, x: arb) -> arb:
        return self._tail(x, upper=True)

    def below(self, x: arb) -> arb:
        return self._tail(x, upper=False)

    def _tail(self, x: arb, upper: bool) -> arb:
        """Return a tail at x. If x or the law's H is uncertain beyond rounding, span the tails at both extremes."""
        if x.is_nan():
            return x
        y = float(self.law.cumulative_hazard(float(x)))
        error_of_H = self.law.uncertainty(float(x))
        is_x_uncertain = x.rad() > _MERE_ROUNDING * abs(x.mid())
        is_H_uncertain = _MERE_ROUNDING * y < error_of_H < math.inf
        if not (x.is_finite() and (is_x_uncertain or is_H_uncertain)):
            return from_log(log_tail(self.n, self.k, y, upper))
        # H rises with x, and a tail is monotone in y, so the extremes are at the ends.
        y_at_ends = self.law.cumulative_hazard([float(x.lower()), float(x.upper())])
        least_y, greatest_y = (y_at_ends + np.array([-error_of_H, error_of_H])).tolist()
        at_least_y = from_log(log_tail(self.n, self.k, least_y, upper))
        return at_least_y.union(from_log(log_tail(self.n, self.k, greatest_y, upper)))

    def cumulative_hazard(self, x: arb) -> arb:
        return arb(float(self.law.cumulative_hazard(float(x))))

    def r_transform(self, y: arb) -> arb:
        return arb(float(self.law.r_transform(float(y))), self._error_of_R(float(y)))

    def hazard(self, x: arb) -> arb:
        return arb(float(self.law.hazard(float(x))))
