"""The mean of any formula in two neighbours, in floats. A result is a ball whose radius estimates its error.

The neighbours are u = X_(j+1) and v = X_(j), where X_(j) is the j-th largest of n draws, and s is v - u. The mean is an
iterated integral: `conditional_mean` integrates over v given u, and `integral` then integrates over u. H is the law's
cumulative hazard.

Quadrature gives a number for any integrand, so three things are looked at first:

- Poles. They are followed only at s = 0 and at the ends of the support. A formula that may have any other gets NaN.
- Far tails, both as one draw runs out alone and as the two run out together.
- *Features*: expressions that change sign at a kink or a narrow peak. The range of integration is cut there. If they
  may mark off a region that the nodes could miss, the result is checked against interval arithmetic on `boxes`.

This checks the rigorous enclosures of `bounds.order.certified.general`, and shares no density or quadrature with it.
"""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import plus_or_minus
from bounds.errors import NotShown
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, Rounded
from bounds.laws.law import Law
from bounds.order.certified.general import poles
from bounds.order.floats.draws import Batch, rounded_points, values_of
from bounds.order.floats.general import boxes
from bounds.order.floats.general.conditional_mean import ConditionalMean
from bounds.order.floats.general.cuts import H_at_zeros
from bounds.order.floats.general.events import probability_given_lower
from bounds.order.floats.general.far_tails import (
    LEFT,
    RIGHT,
    Probes,
    TailIntegral,
    TailJudgement,
    judge_tail,
    probes_for,
)
from bounds.order.floats.general.integral import RULE, End, Ends, Integral
from bounds.order.floats.general.singularities import POLE_REACH, may_be_unbounded, may_meet_pole_of_law
from bounds.order.floats.hazard_extrema import offsets_from_extrema
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.floats.quadrature.adaptive import Effort
from bounds.order.floats.resolution import bulk_of
from bounds.order.integrand.formula import Formula, LawFunction, kinks_of, peaks_of, replaced, s, u, v
from bounds.order.location import around_mode

# These bear on speed and tightness.

_OUTER_EFFORT = Effort(RULE, tolerance=1e-3, rounds=20, most_panels=150)
_OUTWARD_EDGES = np.concatenate([[1.5, 3, 5, 8], 12 * 2.0 ** np.arange(0, 6), 12 * 8.0 ** np.arange(2, 6)])
"""The outer integral's edges on each side of the mode, in spreads (about standard deviations). They are few, because
each node is costly."""

_TOLERANCE = 1e-4
_SMOOTH_TOLERANCE = 3e-4
_CAREFUL_TOLERANCE = 1e-8
"""Tolerances of the inner integral. The last is for a law with no rigorous enclosures, where floats alone decide."""

_OUTER_PER_INNER_TOLERANCE = 3

_BOUNDARY_LAYER = np.array([0, 1, 6])
"""v feels a cut when H(u) is within a few times 1/j below it. So the outer integral is cut at these multiples too."""

# These are empirical. What they leave out can make a result wrong, which is why it is reported only as `numeric`.

_MOST_CUTS = 30
"""How many of the law's knots, and how many zeros of features in one draw, the integrals are cut at."""

_MOST_FEATURES = 12
"""How many features in both draws the inner integral is cut along."""

_HELD_SPREADS = (-12, -3, 0, 3, 12)
"""While one draw runs to an end or closes in on the other, that other is held at these distances from its mode."""


def mean(pointwise: FloatPointwise, n: int, j: int, formula: Formula) -> arb:
    """Return the mean of a formula in u, v and s. It may be infinite or NaN. Raises `UndefinedTerm` for ∞ − ∞."""
    if may_meet_pole_of_law(pointwise, formula) or _may_have_other_poles(pointwise, formula):
        return arb.nan()
    estimate = _by_quadrature(pointwise, n, j, formula)
    # A formula that `is_guide` only steers a search, so no outcome rests on its mean.
    needs_check = not formula.is_guide and estimate.is_finite() and _may_single_out_small_region(formula.expr)
    if not needs_check:
        return estimate
    return _reconciled(estimate, boxes.enclosure(pointwise.law, n, j, formula))


def quick_probability(pointwise: FloatPointwise, n: int, j: int, event: Formula) -> arb:
    """Return the probability of an event in u, v and s. It may miss a small region, so no outcome may rest on it."""
    law = pointwise.law
    compared = list(sp.ordered({comparison.lhs for comparison in event.expr.atoms(sp.Rel)}))
    cuts = H_at_zeros(pointwise, n, j, event, _those_in_one_draw(compared))
    given_lower = partial(probability_given_lower, law, j, event)
    integral = Integral(
        law, n, j + 1, given_lower, cuts, smooth=False, effort=_OUTER_EFFORT, outward_edges=_OUTWARD_EDGES
    )
    return integral.value()


def _reconciled(estimate: arb, from_boxes: arb) -> arb:
    """Combine the estimate from quadrature with the enclosure from boxes, which is wider but misses no small region."""
    if from_boxes.overlaps(estimate):
        # Keep the estimate's midpoint, usually the more accurate, and widen its ball to hold all that the boxes allow.
        return estimate + arb(0, (from_boxes - estimate.mid()).abs_upper())
    # Either the nodes missed a region, or the boxes left out a far tail. The nodes do see the tails, so a tail is taken
    # to be no larger than the estimate. If that is small, it only widens the boxes' ball. Otherwise either result may
    # be the right one, and the ball holds both.
    nodes_missed_nearly_all = abs(estimate) < from_boxes.rad()
    return from_boxes + plus_or_minus(estimate) if nodes_missed_nearly_all else from_boxes.union(estimate)


def _by_quadrature(pointwise: FloatPointwise, n: int, j: int, formula: Formula) -> arb:
    is_singular = may_be_unbounded(pointwise, formula)
    inner = _inner_integral(pointwise, n, j, formula, is_singular)

    left_tails = _far_tails(pointwise, n, j, formula, LEFT)
    right_tails = _far_tails(pointwise, n, j, formula, RIGHT)
    ends = Ends(_end_from(left_tails, is_singular), _end_from(right_tails, is_singular))
    infinite_signs = {tail.sign for tail in left_tails + right_tails if tail.integral is TailIntegral.INFINITE}
    infinite_signs |= _infinite_signs_at_ties(pointwise, n, j, formula)
    if infinite_signs:
        # The inner integrals may have no value, so the ends cannot be probed for an infinite part of the other sign.
        are_tails_known = not ends.any_tail_is(TailIntegral.UNKNOWN)
        is_settled = are_tails_known and (not is_singular or _is_bounded_on_one_side(pointwise, formula))
        # With the plain `Ends()`, `Integral` returns the infinity without integrating. An `UNKNOWN` end gives NaN.
        ends = Ends() if is_settled else Ends(left=End(TailIntegral.UNKNOWN))

    # Cuts are values of H. The outer integral is the mean of `inner` over u, which has the rank j + 1.
    cuts = (inner.cuts[:, None] - _BOUNDARY_LAYER / j).ravel()
    outer = Integral(
        pointwise.law,
        n,
        j + 1,
        inner,
        cuts[cuts > 0],
        inner.smooth,
        effort=_OUTER_EFFORT._replace(tolerance=_OUTER_PER_INNER_TOLERANCE * inner.tolerance),
        ends=ends,
        infinite_signs=frozenset(infinite_signs),
        may_have_pole=is_singular,
        magnitude=inner.magnitude if inner.smooth and ends == Ends() else None,
        outward_edges=_OUTWARD_EDGES,
    )
    return outer.value()


def _inner_integral(pointwise: FloatPointwise, n: int, j: int, formula: Formula, is_singular: bool) -> ConditionalMean:
    """Set up the integral over v given u. A feature in one draw is a fixed cut, and any other moves with u."""
    law = pointwise.law
    features = (*kinks_of(formula.expr), *peaks_of(formula.expr), *offsets_from_extrema(law, formula.expr))
    at_knots = law.cumulative_hazard(law.knots[:_MOST_CUTS])
    at_features = H_at_zeros(pointwise, n, j, formula, _those_in_one_draw(features))[:_MOST_CUTS]
    cuts = np.append(at_features, at_knots)
    in_both_draws = [feature for feature in features if _needs_both_draws(feature)][:_MOST_FEATURES]

    has_every_knot = pointwise.has_known_knots and law.knots.size <= _MOST_CUTS
    smooth = has_every_knot and not _has_kinks(formula.expr)
    if not law.certifiable:
        tolerance = _CAREFUL_TOLERANCE
    elif smooth:
        tolerance = _SMOOTH_TOLERANCE
    else:
        tolerance = _TOLERANCE
    return ConditionalMean(law, n, j, formula, cuts, in_both_draws, smooth, in_logs=is_singular, tolerance=tolerance)


# The form of the formula


def _needs_both_draws(expr: sp.Expr) -> bool:
    return expr.has(s) or (expr.has(u) and expr.has(v))


def _those_in_one_draw(parts: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Return the parts that have only one of the draws, each written in u."""
    return [replaced(part, {v: u}) for part in parts if not _needs_both_draws(part)]


@lru_cache(maxsize=256)
def _has_kinks(expr: sp.Basic) -> bool:
    """Say whether there may be a kink other than at the ends of the support, at the law's knots and at s = 0."""
    arguments = (argument for call in expr.atoms(LawFunction) for argument in call.args)
    may_pass_knot_elsewhere = any(argument not in (u, v) for argument in arguments)
    return may_pass_knot_elsewhere or bool(kinks_of(expr)) or expr.has(sp.floor, sp.ceiling)


@lru_cache(maxsize=256)
def _may_single_out_small_region(expr: sp.Expr) -> bool:
    """Say whether kinks, jumps or peaks may mark off a region that lies between the nodes of the outer integral.

    That takes a curved feature, or two that cross. A feature in one draw is a cut of the outer integral, and one in s
    alone is met by the inner integral at every outer node.
    """
    jumps = [argument for call in expr.atoms(sp.floor, sp.ceiling) for argument in call.args]
    peaks = [peak for peak in peaks_of(expr) if peak.is_Add]
    features = {*kinks_of(expr), *jumps, *peaks}
    oblique = [feature for feature in features if _needs_both_draws(feature) and feature.has(u, v)]
    may_cross = bool(oblique) and len(features) > 1
    return may_cross or not all(_is_straight(feature) for feature in oblique)


def _is_straight(feature: sp.Expr) -> bool:
    return bool(feature.is_polynomial(u, v, s) and sp.total_degree(feature, u, v, s) <= 1)


# Poles


def _may_have_other_poles(pointwise: FloatPointwise, formula: Formula) -> bool:
    """Say whether the formula may have a pole while the draws are apart and inside the support."""
    # These are the factors of divisors and of the arguments of logarithms, at whose zeros the formula may be unbounded.
    # `may_vanish` looks only where the draws are apart and inside the support, so it passes over s itself.
    for factor in poles.singular_factors(pointwise, formula):
        if not poles.may_vanish(pointwise, formula.of(factor)):
            continue
        if _needs_both_draws(factor):
            return True
        try:
            if poles.interior_poles(pointwise, formula.of(1 / replaced(factor, {v: u}))):
                return True
        except NotShown:
            return True
    return False


def _infinite_signs_at_ties(pointwise: FloatPointwise, n: int, j: int, formula: Formula) -> set[int]:
    """Return the signs with which the integral over small spacings is infinite, with u held at a few places."""
    if s not in poles.singular_factors(pointwise, formula):
        return set()
    law = pointwise.law
    reach = arb(POLE_REACH * bulk_of(law, n, j + 1).width)
    held = law.r_transform(around_mode(n, j + 1, _HELD_SPREADS))
    return {poles.sign_of_divergence_at_ties(pointwise, formula, arb(x, reach), reach) for x in held.tolist()} - {0}


def _is_bounded_on_one_side(pointwise: FloatPointwise, formula: Formula) -> bool:
    """Say whether the formula is bounded above or below, so that its mean cannot be ∞ − ∞."""
    values = poles.range_of(pointwise, formula, pointwise.extent)
    return values.low.is_finite() or values.high.is_finite()


# Far tails


def _far_tails(pointwise: FloatPointwise, n: int, j: int, formula: Formula, side: int) -> list[TailJudgement]:
    """Judge each path on which the draws can run out on the `LEFT` or the `RIGHT`. A finite end has none."""
    end = pointwise.last if side == RIGHT else pointwise.first
    if end is not None:
        return []
    law = pointwise.law
    probes = probes_for(law, side, formula.expr)
    if probes is None:
        return [TailJudgement(TailIntegral.BORDERLINE, 0)]
    with np.errstate(all="ignore"):
        return [*_outer_draw_alone(law, n, j, formula, side, probes), _both_draws(law, n, j, formula, side, probes)]


def _roles(n: int, j: int, side: int) -> tuple[str, str, int]:
    """Return the names of the outer and the inner draw on one side, and how many draws lie as far out as the outer."""
    return ("v", "u", j) if side == RIGHT else ("u", "v", n - j)


def _outer_draw_alone(law: Law, n: int, j: int, formula: Formula, side: int, probes: Probes) -> list[TailJudgement]:
    """Judge the tail as the outer draw runs out through the probes, once for each place at which the inner is held."""
    outer, inner, draws_beyond = _roles(n, j, side)
    held = law.r_transform(around_mode(n, j, _HELD_SPREADS))
    held = held[side * (probes.x[0] - held) > 0]
    far, near = probes.scaled(), rounded_points(law, held[:, None])
    spacing = ROUNDED["Abs"](ROUNDED["add"](far, near.negated()))
    values = values_of(law, formula, Batch({outer: far, inner: near, "s": spacing}, {outer: Rounded(probes.y)}))
    factors, errors, powers = (np.broadcast_to(field, (len(held), len(probes.x))) for field in values)
    # The probes are points x ever farther out. The probability that `draws_beyond` draws pass x falls like that power
    # of one draw's tail, and `judge_tail` asks whether the values outgrow that.
    return [judge_tail(formula.expr, row, probes, draws_beyond) for row in map(Rounded, factors, errors, powers)]


def _both_draws(law: Law, n: int, j: int, formula: Formula, side: int, probes: Probes) -> TailJudgement:
    """Judge the tail as the inner draw runs out through the probes, with the outer one a typical spacing beyond it."""
    outer, inner, draws_beyond = _roles(n, j, side)
    far = probes.scaled()
    # A probe's *depth* is about -log P(a draw is beyond it). Each draw beyond is deeper by a standard exponential, so
    # the nearest is deeper by 1/draws_beyond on average. `probes.slope`, the slope of |x| in the depth, makes that a
    # distance. `Rounded(a, error, p)` is a·exp(p), and `probes.y` is H at the probes.
    spacing = Rounded(np.float64(1), EPSILON, np.log(probes.slope / draws_beyond))
    farther = ROUNDED["add"](far, spacing if side == RIGHT else spacing.negated())
    values = values_of(law, formula, Batch({outer: farther, inner: far, "s": spacing}, {inner: Rounded(probes.y)}))
    return judge_tail(formula.expr, values, probes, draws_beyond + 1)


def _end_from(tails: list[TailJudgement], is_singular: bool) -> End:
    """Sum up one end for the outer integral. An infinite tail is not recorded here, since the caller collects those."""
    integrals = {tail.integral for tail in tails}
    if TailIntegral.UNKNOWN in integrals:
        return End(TailIntegral.UNKNOWN)
    may_have_pole_at_finite_end = is_singular and not tails
    is_undecided = TailIntegral.BORDERLINE in integrals or may_have_pole_at_finite_end
    return End(TailIntegral.BORDERLINE if is_undecided else TailIntegral.FINITE, may_lose_digits=is_singular)
