"""A law's functions at single points, in floats. Each value is a ball whose radius estimates its error.

F, S = 1 - F and f are the distribution function, the survival function and the density. H = -log S is the cumulative
hazard, h its derivative and R its inverse. All but f and h are monotone, so each is evaluated at both ends of its
argument's ball, widened for rounding, and the result spans the two values.

The error constants here are empirical. Estimated radii depend on them, and so do `numeric` results: those that rest on
floats. A law is *certifiable* if it also has rigorous enclosures. A *knot* is a point where its formula changes.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.arithmetic.intervals import INF, ONE, ZERO
from bounds.formulas.arithmetic.running_error import EPSILON, UNDERFLOW
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.law import Law
from bounds.laws.numeric import error_estimates
from bounds.laws.numeric.quadrature_law import QuadratureLaw
from bounds.laws.numeric.scipy_law import SciPyLaw
from bounds.order.floats.density import log_tail
from bounds.order.floats.log_space import from_log
from bounds.order.floats.scipy_errors import QuantileErrors, measure_quantile_errors
from bounds.order.integrand.pointwise import Pointwise

H_ERROR = 1e-13
"""The relative error of H in floats, where the law reports no more."""

HAZARD_ERROR = 1e-11
"""The relative error of a hazard in floats. It is often the exponential of a difference of logarithms."""

HUGE = 1e300
"""A size that is close to overflow, but can still be added to or scaled a little."""

_TAIL_ERROR = 1e-13
"""The relative error of a tail of an order statistic is this, times 1 plus the size of its logarithm."""

_REMOTE_LOG_TAIL = -1e9
"""A tail whose logarithm is below this has no correct digits. For a certifiable law, where floats only guide a search,
it is returned as a bare best guess."""

_MOST_KNOTS = 60
"""At most this many knots of a law that has no formula are counted as corners."""

_VALUES_OF_H_IN_BULK = [0.01, 0.7, 5.0]
"""About the 1st, 50th and 99th percentiles."""

_SAMPLES_FOR_MASS = 35
"""How many points of an interval, counting its ends, are laid out in the search for a positive hazard."""


class FloatPointwise(Pointwise):
    """The float implementation of `Pointwise`, the interface through which events are solved.

    For a law that is not certifiable, the verdicts on claims rest on these values, so they come from the careful and
    slow `bounds.laws.numeric.error_estimates`. For any other law they mostly guide a search, and take fixed relative
    errors.
    """

    def __init__(self, law: Law) -> None:
        self.law = law
        base, loc, scale = law.placement

        def placed(end: float) -> Real | None:
            return loc + scale * fmpq(*end.as_integer_ratio()) if math.isfinite(end) else None

        self.first, self.last = (placed(float(end)) for end in base.ends)
        self.shift = abs(float(loc))
        """A point is computed as loc + scale·Z, so its rounding error is in proportion to its own size plus this."""

    @cached_property
    def corners(self) -> list[Real]:  # type: ignore[override]
        """The finite ends of the support, and the knots at which the hazard changes formula."""
        knots = self.piece_edges if self.has_formula else map(arb, self.law.knots[:_MOST_KNOTS].tolist())
        return [x for x in (self.first, self.last, *knots) if x is not None]

    @cached_property
    def _is_from_scipy(self) -> bool:
        base, _, _ = self.law.placement
        return isinstance(base, SciPyLaw)

    @property
    def has_known_knots(self) -> bool:
        """Whether the law lists every corner and jump of its density. SciPy does not."""
        return not self._is_from_scipy

    @cached_property
    def quantile_errors(self) -> QuantileErrors | None:
        """The measured errors of a SciPy law's quantiles. None for any other law."""
        return measure_quantile_errors(self.law) if self._is_from_scipy else None

    @cached_property
    def table_error(self) -> float:
        """The relative error of H that the law itself reports, at its worst over the bulk. A tabulated H has one."""
        points = self.law.rough_r_transform(_VALUES_OF_H_IN_BULK).tolist()
        return max(self.law.uncertainty(x) / y for x, y in zip(points, _VALUES_OF_H_IN_BULK, strict=True))

    def inverse(self, y: arb) -> arb:
        """Return R(y)."""
        if y.is_nan():
            return y
        if not self.law.certifiable:
            return error_estimates.r_transform(self.law, y)
        centre = float(y)
        error = float(y.rad()) + H_ERROR * centre
        low, high = self.law.r_transform([centre - error, centre + error]).tolist()
        if math.isfinite(high):
            error_of_law = self.law.uncertainty(high)
            if error_of_law > error:
                widened = [centre - error - error_of_law, centre + error + error_of_law]
                low, high = self.law.r_transform(widened).tolist()
        return _spanning(low, high, EPSILON * (max(abs(low), abs(high)) + self.shift))

    def _range_of_H(self, x: Real) -> tuple[float, float]:
        """Return the least and the greatest that H may be on a ball."""
        is_before_support = (self.first is not None and x <= self.first) or arb(x) == -INF
        if is_before_support:
            return 0.0, 0.0
        is_past_support = (self.last is not None and x >= self.last) or arb(x) == INF
        if is_past_support:
            return math.inf, math.inf
        if not self.law.certifiable:
            return error_estimates.cumulative_hazard_ends(self.law, x)
        left, right = self._doubles_around(arb(x))
        least, greatest = self.law.cumulative_hazard((left, right)).tolist()
        error_of_law = self.law.uncertainty(right) + UNDERFLOW
        if least < math.inf:
            least = max(least * (1 - H_ERROR) - error_of_law, 0)
        return least, greatest * (1 + H_ERROR) + error_of_law

    def _doubles_around(self, x: arb) -> tuple[float, float]:
        """Return the ends of a ball, moved outward by the rounding error of a point."""
        centre = float(x)
        error = float(x.rad()) + EPSILON * (min(abs(centre), HUGE) + self.shift)
        return centre - error, centre + error

    def H(self, x: Real) -> arb:
        if arb(x).is_nan():
            return arb.nan()
        least, greatest = self._range_of_H(x)
        return INF if least == math.inf else _spanning(least, greatest, 0)

    def tails(self, x: Real) -> tuple[arb, arb]:
        """Return F(x) and S(x)."""
        if arb(x).is_nan():
            return arb.nan(), arb.nan()
        least, greatest = self._range_of_H(x)
        least_F, greatest_S = _F_and_S(least)
        greatest_F, least_S = _F_and_S(greatest)
        return least_F.union(greatest_F), greatest_S.union(least_S)

    def f(self, x: Real) -> arb:
        _, survival = self.tails(x)
        return survival if survival.is_zero() else self.h(x) * survival

    def h(self, x: Real) -> arb:
        """Return the hazard. At a jump, an exact point gets the value on the right, and a ball gets both sides."""
        if not self.law.certifiable:
            return error_estimates.hazard(self.law, x)
        ball = arb(x)
        if not ball.is_finite():
            return arb.nan()
        left, right = self._doubles_around(ball)
        if ball.is_zero():
            points = [float(ball)]
        elif isinstance(x, fmpq) or ball.is_exact():
            points = [float(ball), right]
        else:
            points = [left, right]
        hazards = self.law.hazard(points)
        least, greatest = float(hazards.min()), float(hazards.max())
        return _spanning(least, greatest, HAZARD_ERROR * greatest)

    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        """Return the probability that the k-th largest of n draws lies above x if `upper`, and else below it."""
        if arb(x).is_nan():
            return arb.nan()
        log_at_left, log_at_right = (log_tail(n, k, y, upper) for y in self._range_of_H(x))
        log_larger = max(log_at_left, log_at_right)
        if self.law.certifiable and log_larger < _REMOTE_LOG_TAIL:
            return from_log(log_larger)
        relative_error = _TAIL_ERROR * (1 - max(log_larger, -HUGE))
        return from_log(log_at_left).union(from_log(log_at_right)) * arb(1, relative_error)

    def has_mass(self, low: Real | None, high: Real | None) -> bool | None:
        """Say whether a draw can fall between two points, where None is no limit. Return None if that is not known."""
        base, _, _ = self.law.placement
        if isinstance(base, PiecewiseAnalyticLaw):  # its formulas say where the gaps are
            return super().has_mass(low, high)
        start = self.first if low is None else low
        if start is None or high is None:
            return True
        if self.H(start) < self.H(high):
            return True
        inside = np.linspace(float(arb(start)), float(arb(high)), _SAMPLES_FOR_MASS)[1:-1]
        if (self.law.hazard(inside) > 0).any():
            return True
        # No hazard was seen. Far out in a tail of a SciPy law, that only means that its density has underflowed.
        is_gap = isinstance(base, QuadratureLaw) or 0 < self.H(start) < INF
        return not is_gap


@lru_cache(maxsize=256)
def float_pointwise(law: Law) -> FloatPointwise:
    """Return the law's functions in floats. The object is shared, so the law's errors are measured only once."""
    return FloatPointwise(law)


def _F_and_S(y: float) -> tuple[arb, arb]:
    """Return F and S at a point where H is y."""
    if y == math.inf:
        return ONE, ZERO
    return -arb(-y).expm1(), arb(-y).exp()


def _spanning(low: float, high: float, error: float) -> arb:
    """Return a ball that reaches `error` past both numbers, or NaN if one of the three is not finite."""
    if not math.isfinite(low + high + error):
        return arb.nan()
    return arb((low + high) / 2, abs(high - low) / 2 + error)
