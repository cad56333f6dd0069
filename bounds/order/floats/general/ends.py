"""Whether the mean of a formula in X_(k), the k-th largest of n draws, is finite at each end of the support.

X_(k) is close to the right end only if k draws are, and close to the left end only if n - k + 1 are. So its tail is a
power of the law's own. At an infinite end, `far_tails` compares the formula's growth with that power. At a finite end
doubles come only within about 1e-16 of it, so the formula's series is integrated against the power instead.

This is a test in floats, and not a proof. To *judge* an end is to return an `End`, which tells `integral` whether the
part of the mean there is finite, infinite, borderline (for the quadrature to decide) or unknown.
"""

from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from bounds.balls import exact
from bounds.errors import NotShown
from bounds.formulas.arithmetic.intervals import around
from bounds.formulas.arithmetic.running_error import Rounded
from bounds.formulas.asymptotics import Diverges
from bounds.laws.law import Law
from bounds.order.certified.general import poles
from bounds.order.floats.density import log_odds
from bounds.order.floats.draws import Batch, values_of
from bounds.order.floats.general.far_tails import LEFT, RIGHT, TailIntegral, judge_tail, probes_for
from bounds.order.floats.general.integral import End, Ends
from bounds.order.floats.general.singularities import POLE_REACH, has_unbounded_law_function
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.floats.resolution import bulk_of
from bounds.order.integrand.formula import Formula

_SHARES_OF_STEP = np.array([1, 1 / 4, 1 / 16])
_LARGEST_DENOMINATOR = 100
_ORDER_TOLERANCE = 1e-5
"""A tail's order is measured between three points, and is accepted if both values are this close to a simple fraction.

These are empirical. A mean can be called infinite on the strength of that order.
"""


def judge_ends(pointwise: FloatPointwise, n: int, k: int, formula: Formula, may_be_unbounded: bool) -> Ends:
    """Judge both ends. `may_be_unbounded` says whether the formula can be unbounded near a finite point."""

    def judge(side: int, is_finite_end: bool, draws_beyond: int) -> End:
        if not is_finite_end:
            return _infinite_end(pointwise.law, formula, side, draws_beyond, may_be_unbounded)
        # An `End` is finite unless it is told otherwise, and a bounded formula has a finite mean.
        return _finite_end(pointwise, formula, side, draws_beyond) if may_be_unbounded else End()

    return Ends(
        left=judge(LEFT, is_finite_end=pointwise.first is not None, draws_beyond=n - k + 1),
        right=judge(RIGHT, is_finite_end=pointwise.last is not None, draws_beyond=k),
    )


def _infinite_end(law: Law, formula: Formula, side: int, draws_beyond: int, may_be_unbounded: bool) -> End:
    probes = probes_for(law, side, formula.expr)
    if probes is None:
        return End(TailIntegral.BORDERLINE, may_lose_digits=may_be_unbounded)
    with np.errstate(all="ignore"):
        values = values_of(law, formula, Batch({"u": probes.scaled()}, {"u": Rounded(probes.y)}))
        judgement = judge_tail(formula.expr, values, probes, draws_beyond)
    return End(judgement.integral, judgement.sign, may_lose_digits=may_be_unbounded)


def _finite_end(pointwise: FloatPointwise, formula: Formula, side: int, draws_beyond: int) -> End:
    law = pointwise.law
    end = pointwise.quantile(arb(1 if side == RIGHT else 0))
    if has_unbounded_law_function(formula.expr):  # those have no series, so the integrand's own decay must decide
        return End(TailIntegral.BORDERLINE, may_lose_digits=True)
    if poles.range_of(pointwise, formula, around(end)).ball.is_finite():
        return End()

    inward = -side
    reach = POLE_REACH * max(abs(float(arb(end))), bulk_of(law, 1, 1).width)
    order = _order_of_tail(law, float(arb(end)), inward * reach)
    if order is not None:
        order_of_density = order * draws_beyond - 1  # X_(k) is within d of the end with probability ~ d^(this + 1)
        try:
            # This integrates the formula times d^order_of_density over distances d up to `reach`. Only a divergence is
            # of use. Otherwise the end is taken as finite, which the quadrature checks by its decay.
            poles.integral_beside(pointwise, formula, end, inward, arb(reach), order_of_density)
        except Diverges as divergence:
            return End(TailIntegral.INFINITE, divergence.sign)
        except NotShown:
            pass
    return End(may_lose_digits=True)


def _order_of_tail(law: Law, end: float, step: float) -> fmpq | None:
    """Return the a for which a draw lies within d of an end with probability about c·d^a, as seen within one `step`.

    Return None unless a is a simple positive fraction.
    """
    points = end + step * _SHARES_OF_STEP
    with np.errstate(all="ignore"):
        # The log odds are log(F/S), with F = 1 - S the distribution function. They are about log F at the left end,
        # where the step is positive, and -log S at the right. The slope of a log tail in log d is a.
        log_tails = np.sign(step) * log_odds(law.cumulative_hazard(points))
        orders = np.diff(log_tails) / np.diff(np.log(np.abs(points - end)))
    if not np.isfinite(orders).all():
        return None
    order = Fraction(orders[-1]).limit_denominator(_LARGEST_DENOMINATOR)
    if order > 0 and np.allclose(orders, float(order), rtol=_ORDER_TOLERANCE, atol=0):
        return exact(order)
    return None
