"""Where a formula may be unbounded inside the support, and the part of its mean that lies next to its poles.

Quadrature cannot tell an integrable pole from one that is not. So a short interval around each pole is taken out of the
integral. On it the density of the order statistic is nearly constant, and the formula is integrated from its series by
`bounds.order.certified.general.poles`, which either encloses that integral or shows it to be infinite.

X_(k) is the k-th largest of n draws. F, f, H and h are the law's distribution function, density, cumulative hazard and
hazard, and z = log(F/(1 - F)).

The density is in floats, so the result is an estimate. The *width* of X_(k) is about twice its standard deviation.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.arithmetic.running_error import EPSILON
from bounds.formulas.asymptotics import Diverges
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.certified.general import poles
from bounds.order.floats.density import log_density, log_odds
from bounds.order.floats.general.far_tails import LEFT, RIGHT
from bounds.order.floats.general.integral import Span
from bounds.order.floats.hazard_extrema import arguments_of_f_and_h, extrema_of, may_have_narrow_features
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.floats.resolution import bulk_of
from bounds.order.integrand.formula import Formula, H, f, h, quantile

POLE_REACH = 1e-8
"""The series is used within this share of the width of X_(k) from a pole. It bears on tightness."""

_CLEAR_OF_ERROR = 1e3
"""That interval is also at least this many times as wide as the error of the pole's place."""

_MOST_POLES = 40
"""A formula with more poles than this gets no value."""

_NEAR_SHARE = 1 / 64
"""Beside a pole, the density is sampled at the end of that interval and at this share of the way to it."""

_NEARLY_CONSTANT = 0.01
_LOG_DENSITY_ERROR = 1e-9
"""The logs of the two samples must agree to `_NEARLY_CONSTANT`, and each is taken to be off by `_LOG_DENSITY_ERROR`.
Both are empirical."""


@lru_cache(maxsize=1024)
def has_unbounded_law_function(expr: sp.Basic) -> bool:
    """Say whether a formula uses one of the law's functions that may be unbounded on a bounded interval."""
    return expr.has(f, h, H, quantile)


def may_be_unbounded(pointwise: FloatPointwise, formula: Formula) -> bool:
    """Say whether the formula can be unbounded near a finite point, and not only as a draw goes to infinity."""
    return has_unbounded_law_function(formula.expr) or bool(poles.singular_factors(pointwise, formula))


def may_meet_pole_of_law(pointwise: FloatPointwise, formula: Formula) -> bool:
    """Say whether a pole or a zero of the hazard, inside the support, may make the formula unbounded.

    Floats do not show how strong such a pole is, so the mean then gets no value.
    """
    law = pointwise.law
    if not (arguments_of_f_and_h(formula.expr) and may_have_narrow_features(law)):
        return False
    extrema = extrema_of(law)
    # `extent` is the whole support. A pole of the hazard does no harm if the formula is bounded over all of that.
    if extrema.has_pole and not poles.range_of(pointwise, formula, pointwise.extent).ball.is_finite():
        return True
    if not extrema.has_isolated_zero:
        return False
    # A zero of the hazard does harm only through a factor in f or h that the formula divides by, and that may be 0.
    divisors = (formula.of(divisor) for divisor in poles.divisors(pointwise, formula) if divisor.has(f, h))
    return not all(poles.range_of(pointwise, divisor, pointwise.extent).low > 0 for divisor in divisors)


class NearPoles(NamedTuple):
    """The part of a mean that lies next to poles."""

    finite_part: arb
    infinite_signs: frozenset[int] = frozenset()
    holes: tuple[Span, ...] = ()
    """The intervals of z that this accounts for, and that quadrature must leave out."""


def near_poles(pointwise: FloatPointwise, n: int, k: int, formula: Formula) -> NearPoles:
    """Integrate a formula in X_(k) next to each of its poles. Raises `NotShown` if a pole cannot be dealt with."""
    law = pointwise.law
    interior_poles = poles.interior_poles(pointwise, formula)
    if len(interior_poles) > _MOST_POLES:
        raise NotShown("there are too many poles")
    width = bulk_of(law, n, k).width
    finite_part = arb(0)
    infinite_signs = set()
    holes = []
    for pole in interior_poles:
        x = float(arb(pole))
        reach = _reach(pointwise, pole, width)
        for side in (LEFT, RIGHT):
            near, far = x + side * reach * _NEAR_SHARE, x + side * reach
            if pointwise.has_mass(*sorted((arb(near), arb(far)))) is False:
                continue
            density = _nearly_constant_density(law, n, k, np.array([near, far]))
            try:
                # This is the formula's integral over the `reach` on that side. It raises `NotShown` unless the formula
                # has no other pole within twice the reach, so nothing is counted twice.
                finite_part += density * poles.integral_beside(pointwise, formula, pole, side, arb(reach))
            except Diverges as divergence:
                infinite_signs.add(divergence.sign)
        low, high = log_odds(law.cumulative_hazard([x - reach, x + reach])).tolist()
        if -np.inf < low < high < np.inf:
            holes.append(Span(low, high))
    return NearPoles(finite_part, frozenset(infinite_signs), tuple(holes))


def _reach(pointwise: FloatPointwise, pole: Real, width: float) -> float:
    """Return how far from a pole its series is used, where `width` is that of the order statistic."""
    x = float(arb(pole))
    room = min(width, *(abs(x - end) for end in pointwise.law.ends))
    # x is computed as loc + scale·Z, so its rounding error grows with |loc|, which is `shift`, as well as with |x|.
    error_of_place = float(arb(pole).rad()) + EPSILON * (abs(x) + pointwise.shift)
    return max(POLE_REACH * room, _CLEAR_OF_ERROR * error_of_place)


def _nearly_constant_density(law: Law, n: int, k: int, two_points: Floats) -> arb:
    """Return the density of X_(k) on a short interval. Raises `NotShown` unless two points of it nearly agree."""
    with np.errstate(all="ignore"):
        y = law.cumulative_hazard(two_points)
        # `log_density` is that of z, and `log_odds` turns H into z. That of x has the further factor dz/dx = h/F.
        log_slope_of_z = np.log(law.hazard(two_points) / -np.expm1(-y))
        log_near, log_far = (log_density(n, k, log_odds(y)) + log_slope_of_z).tolist()
    change = abs(log_near - log_far)
    if not change < _NEARLY_CONSTANT:
        raise NotShown("the density vanishes or is unbounded at a pole")
    # The two points span nearly the whole interval, so twice their difference is taken to cover the rest of it.
    return arb(log_near, 2 * change + _LOG_DENSITY_ERROR).exp()
