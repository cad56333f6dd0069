"""The mean of any formula in X_(k), the k-th largest of n draws, in floats, as a ball with an estimated radius.

Quadrature gives a number for any integrand, even one whose integral is infinite. So the formula is studied first: for
its kinks and narrow peaks (`cuts`), for its growth at the ends of the support (`ends`) and for its poles
(`singularities`). `integral` then integrates the rest. A mean is NaN unless it is seen to be finite or infinite.

This checks `bounds.order.certified.general.single_mean`, and shares no density or quadrature with it.
"""

from dataclasses import replace

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats
from bounds.order.floats.density import log_odds
from bounds.order.floats.draws import one_draw, values_of
from bounds.order.floats.general.cuts import H_at, H_at_zeros
from bounds.order.floats.general.ends import judge_ends
from bounds.order.floats.general.integral import RULE, Integral, Span
from bounds.order.floats.general.singularities import may_be_unbounded, may_meet_pole_of_law, near_poles
from bounds.order.floats.hazard_extrema import offsets_from_extrema
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.floats.quadrature.adaptive import Effort
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, kinks_of, peaks_of
from bounds.order.integrand.pointwise import Limits

_EFFORT = Effort(RULE, tolerance=1e-7, rounds=36, most_panels=5000)
_CAREFUL_EFFORT = _EFFORT._replace(tolerance=1e-9)
"""The second is for a law with no rigorous enclosures, where floats alone decide. Both bear on speed and tightness."""

_MERE_ROUNDING = 1e-12
"""The radius of a limit is ignored if it is below this share of the limit."""


def mean(pointwise: FloatPointwise, n: int, k: int, formula: Formula, between: Limits | None = None) -> arb:
    """Return the mean of a formula in u = X_(k). It may be infinite or NaN. Raises `UndefinedTerm` for ∞ − ∞.

    With `between`, only the draws between those two limits count. The formula must then be a conditional probability,
    or otherwise of size at most 1, because neither its poles nor its tails are looked at.
    """
    if may_meet_pole_of_law(pointwise, formula):
        return arb.nan()
    integral = _integral_cut_at_features(pointwise, n, k, formula)
    if between is not None:
        return _between_limits(pointwise, integral, between)

    may_have_pole = may_be_unbounded(pointwise, formula)
    ends = judge_ends(pointwise, n, k, formula, may_have_pole)
    if not may_have_pole:
        return replace(integral, ends=ends).value()
    try:
        poles = near_poles(pointwise, n, k, formula)
    except NotShown:
        return arb.nan()
    # `near_poles` has integrated over a short interval around each pole. Those are the `holes`, which the quadrature
    # leaves out. They add up to `finite_part`, apart from any that diverge, whose signs are the `infinite_signs`.
    integral = replace(integral, ends=ends, may_have_pole=True, holes=poles.holes, infinite_signs=poles.infinite_signs)
    away_from_poles = integral.value()
    return away_from_poles + poles.finite_part if away_from_poles.is_finite() else away_from_poles


def _integral_cut_at_features(pointwise: FloatPointwise, n: int, k: int, formula: Formula) -> Integral:
    """Set up the integral, with cuts at the formula's kinks and peaks and at the extrema of the hazard."""
    law = pointwise.law
    # The kinks that were solved for are values of x. Each feature is an expression that changes sign where a cut is
    # wanted. `H_at` and `H_at_zeros` turn both into values y of the cumulative hazard H, in which `Integral` works.
    solved_kinks, _, has_every_kink = Crossings(formula, pointwise).kinks()
    features = peaks_of(formula.expr)
    if not has_every_kink:
        features += kinks_of(formula.expr)
    features += offsets_from_extrema(law, formula.expr)
    cuts = np.append(H_at(law, solved_kinks), H_at_zeros(pointwise, n, k, formula, features))

    def function(y: Floats) -> Rounded:
        return values_of(law, formula, one_draw(law, y))

    smooth = has_every_kink and pointwise.has_known_knots
    return Integral(law, n, k, function, cuts, smooth, _EFFORT if law.certifiable else _CAREFUL_EFFORT)


def _between_limits(pointwise: FloatPointwise, integral: Integral, between: Limits) -> arb:
    """Integrate between the centres of two limits. The probability of each limit's own ball is added to the error."""

    def log_odds_at(limit: Real | None, default: float) -> float:
        return default if limit is None else float(log_odds(H_at(pointwise.law, [limit])[0]))

    low, high = between
    total = replace(integral, limits=Span(log_odds_at(low, -np.inf), log_odds_at(high, np.inf))).value()
    for limit in between:
        if isinstance(limit, arb) and limit.rad() > _MERE_ROUNDING * abs(limit.mid()):
            # The true limit is somewhere in its ball, and the formula's size is at most 1. So taking the centre moves
            # the mean by at most the probability that X_(k) lies in that ball.
            total += arb(0, 1) * pointwise.between(integral.n, integral.k, limit.lower(), limit.upper())
    return total
