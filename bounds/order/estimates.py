"""Values from floats in a form with which a claim can be checked: each is a ball whose radius estimates its error.

`FloatOrderStatistic` gives bare values, which is enough to guide a search for counterexamples. A law that is not
*certifiable* has no rigorous enclosures, so a verdict about it rests on floats, and must know how far off they may be.
Here each is widened for three errors: that of the quadrature, that of the arguments, and that of the law's own
functions, which is carried through the quantity to first order.

X_(k) is the k-th largest of n draws. H is the law's cumulative hazard, h its hazard and R the inverse of H. The error
constants are empirical, so the radii are not proofs. Results that rest on them are reported with `numeric` evidence,
and not as certified.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import arb

from bounds.balls import Real
from bounds.laws import Law
from bounds.laws.numeric import error_estimates
from bounds.order import order_statistic
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.location import around_mode
from bounds.order.probabilities import pointwise
from bounds.order.statistic import OrderStatistic

_QUADRATURE_ERROR = 1e-9
"""The error of a float integral, relative to the integral of its size. The rule itself aims at a tenth of this."""

_ROUNDING_OF_DRAW = 1e-14
"""The relative error that rounding gives to a value of X_(k)."""

_TILT_ERROR = 1e-13
"""The relative error that a tilt takes on when it is rounded to a double and multiplied by a draw."""

_SMALL_LOG_MGF = 9e-4
"""A log-MGF below this is safely among those that `FloatOrderStatistic` computes with a small *relative* error."""

_ERROR_OF_SMALL_LOG_MGF = 10
"""That relative error, in units of `_QUADRATURE_ERROR`."""

_CHORD_STEP = 2.0**-13
"""The relative step in the tilt over which the slope of the log-MGF is bracketed. It bears only on tightness."""


def best_statistic(law: Law, n: int, k: int) -> OrderStatistic:
    """Return X_(k) with enclosures if the law allows them, and else in floats with estimated errors."""
    return order_statistic(law, n, k) if law.certifiable else estimated_statistic(law, n, k)


@lru_cache(maxsize=512)
def estimated_statistic(law: Law, n: int, k: int) -> OrderStatistic:
    """Return X_(k) in floats with estimated errors, even if the law has enclosures."""
    return EstimatedOrderStatistic(law, n, k)


def best_pointwise(law: Law) -> Pointwise:
    """Return the law's functions with enclosures if it allows them, and else in floats with estimated errors."""
    return pointwise(law, certified=True) if law.certifiable else _CarefulPointwise(law)


class _CarefulPointwise(FloatPointwise):
    """The law's functions with the errors that it reports at each point, even at and past the ends of its support."""

    def __init__(self, law: Law) -> None:
        super().__init__(law)
        base, loc, scale = law.placement

        def placed(end: float) -> Real | None:
            return loc + scale * error_estimates.end_of_support(end) if math.isfinite(end) else None

        self.first, self.last = map(placed, base.ends)

    def _range_of_H(self, x: Real) -> tuple[float, float]:
        return error_estimates.cumulative_hazard_ends(self.law, x)

    def inverse(self, y: arb) -> arb:
        return error_estimates.r_transform(self.law, y)

    def h(self, x: Real) -> arb:
        return error_estimates.hazard(self.law, x)


class _Bulk(NamedTuple):
    """X_(k) at the mode of its log odds and about two standard deviations to either side, each with its error."""

    low: arb
    centre: arb
    high: arb


class EstimatedOrderStatistic(OrderStatistic):
    """The values of `FloatOrderStatistic`, widened by the errors of its quadrature, its arguments and its law."""

    def __init__(self, law: Law, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._floats = order_statistic(law, n, k, certified=False)

    @property
    def _pointwise(self) -> Pointwise:
        return best_pointwise(self.law)

    @cached_property
    def _bulk(self) -> _Bulk:
        return _Bulk(*(self.r_transform(arb(y)) for y in around_mode(self.n, self.k, [-2, 0, 2]).tolist()))

    @cached_property
    def _error_of_a_draw(self) -> arb:
        """How far off a typical value of X_(k) may be, or NaN if that is not known.

        It takes the median of three errors, since a point where H is flat says nothing of the draws around it.
        """
        bulk = self._bulk
        if not all(point.is_finite() for point in bulk):
            return arb.nan()
        _, median_error, _ = sorted(point.rad() for point in bulk)
        rounding = self.law.relative_error * (bulk.high - bulk.low) + _ROUNDING_OF_DRAW * abs(bulk.centre)
        return (2 * median_error + rounding).abs_upper()

    def mean(self) -> arb:
        mean = self._floats.mean()
        bulk = self._bulk
        size_of_integral = abs(bulk.high - bulk.low) + abs(mean - bulk.centre)  # it is of the distance from the centre
        return _widened(mean, _QUADRATURE_ERROR * size_of_integral + self._error_of_a_draw)

    def variance(self) -> arb:
        variance = self._floats.variance()
        error = self._error_of_a_draw
        # The standard deviation sd moves by at most that error, so the variance moves by (sd + error)² - sd².
        from_draws = error * (2 * variance.abs_upper().sqrt() + error)
        return _widened(variance, _QUADRATURE_ERROR * variance + from_draws)

    def diverges(self, tilt: arb) -> bool:
        # A larger tilt only makes the right tail's part larger, so it is enough that the least tilt diverges.
        return self._floats.diverges(tilt.lower() - _TILT_ERROR * abs(tilt).upper())

    def expectation(self, power: int, tilt: arb) -> arb:
        def at_exact(tilt: arb) -> arb:
            value = self._floats.expectation(power, tilt)
            # The slope in x of log(x^power·exp(tilt·x)).
            sensitivity = abs(tilt) + (power / abs(self._bulk.centre) if power else 0)
            return _widened(value, value * (_QUADRATURE_ERROR + sensitivity * self._error_of_a_draw))

        return _over_ball(at_exact, tilt)

    def log_mgf(self, tilt: arb) -> arb:
        def at_exact(tilt: arb) -> arb:
            value = self._floats.log_mgf(tilt)
            size = value.abs_upper()
            from_quadrature = _QUADRATURE_ERROR * (
                _ERROR_OF_SMALL_LOG_MGF * size if size < _SMALL_LOG_MGF else 1 + size
            )
            # If each draw moves by at most e, a centred draw moves by at most 2e, and the log-MGF by 2·|tilt|·e. A
            # small value is about (tilt·sd)²/2, which moves by tilt²·sd·e, or √(2·value)·|tilt|·e. The 4 covers both
            # cases.
            from_draws = 4 * size.sqrt().min(arb(1)) * abs(tilt) * self._error_of_a_draw
            return _widened(value, from_quadrature + from_draws)

        return _over_ball(at_exact, tilt)

    def entropy(self, tilt: arb) -> arb:
        """Return Ent exp(tilt·X_(k)), by the tighter of two formulas.

        At a small tilt t the two terms of the definition cancel. With K the centred log-MGF, the entropy is also
        E exp(t·X_(k))·(t·K'(t) - K(t)). K is convex, so its chords on either side of t bracket its slope.
        """
        direct = super().entropy(tilt)
        if not direct.is_finite() or direct.rel_accuracy_bits() > -math.log2(_CHORD_STEP):
            return direct
        before, here, after = (self.log_mgf(tilt * (1 + side * _CHORD_STEP)) for side in (-1, 0, 1))
        tilt_times_slope = (here - before).union(after - here) / _CHORD_STEP
        by_chords = self.expectation(0, tilt) * (tilt_times_slope - here)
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
    """Add an error to the radius of a finite value. The result is NaN if the error is not known."""
    if not value.is_finite():
        return value
    return value + arb(0, error.abs_upper()) if error.is_finite() else arb.nan()


def _over_ball(function: Callable[[arb], arb], tilt: arb) -> arb:
    """Return the range of a function that is monotone on each side of 0, over a ball and what rounding adds to it.

    The centred log-MGF is such a function, as it is convex and least at 0. A moment E[X^p·exp(tilt·X)] is one if X ≥ 0.
    Otherwise a turning point inside the ball may be missed, by an amount of second order in its radius.
    """
    if tilt.is_zero():
        return function(tilt)
    if not tilt.is_finite():
        return arb.nan()
    wider = tilt * arb(1, _TILT_ERROR)
    at_lower, at_upper = function(wider.lower()), function(wider.upper())
    if not (at_lower.is_finite() and at_upper.is_finite()):
        is_same_infinity = at_lower == at_upper
        return at_lower if is_same_infinity else arb.nan()
    values = at_lower.union(at_upper)
    return values.union(function(arb(0))) if wider.contains(0) else values
