"""Values from floats as a verdict may use them: each is a ball whose radius estimates its error.

The search needs only a guide, and uses the float routes bare.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

from flint import arb

from bounds.balls import Real
from bounds.laws import Law
from bounds.laws.numeric import error_estimates
from bounds.order import order_statistic
from bounds.order.floats.law_values import Rough
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.location import around_mode
from bounds.order.probabilities import pointwise
from bounds.order.statistic import OrderStatistic

_QUADRATURE_ERROR = 1e-9
"""Of a float integral, relative to the integral of its size. The rule itself aims at a tenth of this."""

_ROUNDING = 1e-14
_TILT_ERROR = 1e-13
_SMALL_LOG_MGF = 9e-4
_STEP = 2.0**-13


def best_statistic(law: Law, n: int, k: int) -> OrderStatistic:
    """X_(k) of n draws: in enclosures if the law allows it, and else in floats with their errors."""
    return order_statistic(law, n, k) if law.certifiable else estimated_statistic(law, n, k)


@lru_cache(maxsize=512)
def estimated_statistic(law: Law, n: int, k: int) -> OrderStatistic:
    return EstimatedOrderStatistic(law, n, k)


def best_pointwise(law: Law) -> Pointwise:
    """The law's functions: in enclosures if it allows that, and else in floats with their errors."""
    return pointwise(law, certified=True) if law.certifiable else _Checked(law)


class _Checked(Rough):
    """`Rough`, with the errors that the law itself reports at each point. That is too slow for an integrand."""

    def __init__(self, law: Law) -> None:
        super().__init__(law)
        base, loc, scale = law.placement
        self.first, self.last = (
            loc + scale * error_estimates.end_of_support(end) if math.isfinite(end) else None for end in base.ends
        )

    def _levels(self, x: Real) -> tuple[float, float]:
        return error_estimates.cumulative_hazard_ends(self.law, x)

    def inverse(self, y: arb) -> arb:
        return error_estimates.r_transform(self.law, y)

    def h(self, x: Real) -> arb:
        return error_estimates.hazard(self.law, x)


class EstimatedOrderStatistic(OrderStatistic):
    """The values of `FloatOrderStatistic`, widened by the errors of its quadrature, its arguments and its law."""

    def __init__(self, law: Law, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._floats = order_statistic(law, n, k, certified=False)

    @property
    def _pointwise(self) -> Pointwise:
        return best_pointwise(self.law)

    @cached_property
    def _bulk(self) -> list[arb]:
        """X_(k) at its mode, and two spreads to either side."""
        return [self.r_transform(arb(level)) for level in around_mode(self.n, self.k, [-2, 0, 2]).tolist()]

    @cached_property
    def _error_of_a_draw(self) -> arb:
        """The middle one of three, since a point on a flat stretch of F says nothing of the draws around it."""
        if not all(point.is_finite() for point in self._bulk):
            return arb.nan()
        low, centre, high = self._bulk
        rounding = self.law.relative_error * (high - low) + _ROUNDING * abs(centre)
        return (2 * sorted(point.rad() for point in self._bulk)[1] + rounding).abs_upper()

    def mean(self) -> arb:
        mean, (low, centre, high) = self._floats.mean(), self._bulk
        size = abs(high - low) + abs(mean - centre)
        return _widened(mean, _QUADRATURE_ERROR * size + self._error_of_a_draw)

    def variance(self) -> arb:
        variance, error = self._floats.variance(), self._error_of_a_draw
        return _widened(variance, _QUADRATURE_ERROR * variance + error * (2 * variance.abs_upper().sqrt() + error))

    def diverges(self, tilt: arb) -> bool:
        return self._floats.diverges(tilt.lower() - _TILT_ERROR * abs(tilt).upper())

    def expectation(self, power: int, tilt: arb) -> arb:
        def at(tilt: arb) -> arb:
            value = self._floats.expectation(power, tilt)
            sensitivity = abs(tilt) + (power / abs(self._bulk[1]) if power else 0)
            return _widened(value, value * (_QUADRATURE_ERROR + sensitivity * self._error_of_a_draw))

        return _over(at, tilt)

    def log_mgf(self, tilt: arb) -> arb:
        def at(tilt: arb) -> arb:
            value = self._floats.log_mgf(tilt)
            size = value.abs_upper()
            # A small value is integrated without its term of first order, so its error shrinks with it.
            quadrature = _QUADRATURE_ERROR * (10 * size if size < _SMALL_LOG_MGF else 1 + size)
            return _widened(value, quadrature + 4 * size.sqrt().min(arb(1)) * abs(tilt) * self._error_of_a_draw)

        return _over(at, tilt)

    def entropy(self, tilt: arb) -> arb:
        """At a small tilt t its two terms cancel. With K the log-MGF, it is also E exp(t X)·(t K'(t) - K(t))."""
        direct = super().entropy(tilt)
        if not direct.is_finite() or direct.rel_accuracy_bits() > -math.log2(_STEP):
            return direct
        before, here, after = (self.log_mgf(tilt * (1 + side * _STEP)) for side in (-1, 0, 1))
        scaled_slope = (here - before).union(after - here) / _STEP  # K is convex, so its chords bracket its slope
        by_chords = self.expectation(0, tilt) * (scaled_slope - here)
        return by_chords if by_chords.rad() < direct.rad() else direct

    def cumulative_hazard(self, x: arb) -> arb:
        return self._pointwise.H(x)

    def above(self, x: arb) -> arb:
        return self._pointwise.tail(self.n, self.k, x, upper=True)

    def below(self, x: arb) -> arb:
        return self._pointwise.tail(self.n, self.k, x, upper=False)

    def r_transform(self, y: arb) -> arb:
        return self._pointwise.inverse(y)

    def hazard(self, x: arb) -> arb:
        return self._pointwise.h(x)


def _widened(value: arb, error: arb) -> arb:
    if not value.is_finite():
        return value
    return value + arb(0, error.abs_upper()) if error.is_finite() else arb.nan()


def _over(function: Callable[[arb], arb], tilt: arb) -> arb:
    """A function that is monotone on each side of 0, over the ball and what rounding adds to it."""
    if tilt.is_zero():
        return function(tilt)
    if not tilt.is_finite():
        return arb.nan()
    wider = tilt * arb(1, _TILT_ERROR)
    first, last = function(wider.lower()), function(wider.upper())
    if not (first.is_finite() and last.is_finite()):
        return first if first == last else arb.nan()
    return first.union(last).union(function(arb(0))) if wider.contains(0) else first.union(last)
