"""A formula's value, or an event's truth, on arrays of draws, with running error analysis.

A formula is in one order statistic u, or in two neighbours u <= v and their spacing s = v - u. It may use the law's
distribution function F, its survival function, its density f, its hazard h, its cumulative hazard H and its quantile.
R is the inverse of H, and y stands for a value of H.

A *typed* hazard is one whose formula the user gave, and a *knot* is a point where a law's formula changes.

Each value is a `Rounded`, which means (factor ± error)·exp(power). The error of a draw may be its rounding error, or
half the width of a whole interval of draws. So the same code evaluates a formula at quadrature nodes and on simulated
draws, and does interval arithmetic on whole intervals. The errors are estimates, and are not rounded outward.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real, log_size
from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, UNDERFLOW, Rounded, apply_monotone
from bounds.formulas.program import evaluate
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Bools
from bounds.order.floats.hazard_extrema import extrema_of, typed_source
from bounds.order.floats.law_values import H_ERROR, HAZARD_ERROR, float_pointwise
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula

_LARGEST_LOG = 600
"""A constant whose logarithm is larger than this in size is held with a power, so that it stays within doubles."""

_MERE_ROUNDING = 1e-12
"""An argument of h with a relative error above this is an interval, and may hold an extremum of the hazard."""

_GOOD_ENOUGH = 1e-7
"""The relative error up to which a typed hazard is not computed again in balls. It bears on speed and tightness."""

_SHORT_RISE = 1e-5
"""Over a rise of H that is below this share of H, and of 1, the hazard is taken to be nearly constant."""

_SAME_SPACING = 1e3
"""Two values of a spacing agree if they differ by at most this many times the error of v - u. It is empirical."""

_SIGNS_THAT_SATISFY = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
"""The signs of the left side for which each comparison with 0 holds."""


class Batch(NamedTuple):
    """Arrays of draws, by the name of their variable."""

    values: Mapping[str, Rounded]
    """The values of u, or of u, v and s."""
    levels: Mapping[str, Rounded]
    """H at u and at v, where it is known. A draw that was made from its H has lost digits that this still has."""

    @property
    def size(self) -> int:
        return max((np.size(value.factor) for value in self.values.values()), default=1)


class Truth(NamedTuple):
    """Where an event surely happens, and where it may. They differ where a comparison lies within its error."""

    sure: Bools | np.bool_
    possible: Bools | np.bool_


# Making draws


def with_rounding_error(y: Floats) -> Rounded:
    """Return values of H, which are never negative, with the error of one rounding."""
    return Rounded(y, EPSILON * y)


def rounded_points(law: Law, x: Floats) -> Rounded:
    """Return points of the support with the error of their rounding."""
    # A point is computed as loc + scale·Z, and `shift` is |loc|. If the two terms cancel, their rounding remains.
    return Rounded(x, EPSILON * (np.abs(x) + float_pointwise(law).shift))


def _with_error_of_R(law: Law, x: Floats, y: Floats) -> Rounded:
    """Return the points x = R(y) with their rounding error, and with the error of R itself if SciPy computes it."""
    rounded = rounded_points(law, x)
    quantile_errors = float_pointwise(law).quantile_errors
    if quantile_errors is None:
        return rounded
    return Rounded(x, rounded.error + quantile_errors.at(y))


@lru_cache(maxsize=16)
def _cached_R(law: Law, y_as_bytes: bytes) -> Floats:
    """Return R on a flat array. It is cached because the terms about one order statistic mostly share their nodes."""
    return law.r_transform(np.frombuffer(y_as_bytes))


def one_draw(law: Law, y: Floats) -> Batch:
    """Return the draws u at which H is y."""
    costs.for_quantiles(law, y.size)
    x = _cached_R(law, y.tobytes()).reshape(y.shape)
    return Batch({"u": _with_error_of_R(law, x, y)}, {"u": with_rounding_error(y)})


def two_draws(law: Law, y: Floats, lower: Floats, rise: Floats) -> Batch:
    """Return neighbours u and v, and their spacing. u is `lower`, where H is y, and v is where H is y + `rise`."""
    costs.for_quantiles(law, np.broadcast(y, rise).size)
    upper_y = y + rise
    u = _with_error_of_R(law, lower, y)
    v = _with_error_of_R(law, law.r_transform(upper_y), upper_y)
    values = {"u": u, "v": v, "s": _spacing(law, u, v, y, rise)}
    return Batch(values, {"u": with_rounding_error(y), "v": with_rounding_error(upper_y)})


def _spacing(law: Law, u: Rounded, v: Rounded, y: Floats, rise: Floats) -> Rounded:
    """Return v - u, where H is y at u and rises by `rise` from there to v.

    For close draws the difference has lost its digits. The slope of R is 1/h, so rise/h gives them back, unless a knot
    lies between the draws. It is used where its error is the smaller, and it agrees with the difference.
    """
    spacing = np.maximum(v.factor - u.factor, 0)
    error = u.error + v.error
    is_close = rise < _SHORT_RISE * np.minimum(y, 1)
    if is_close.any():
        short_rise = np.broadcast_to(rise, spacing.shape)[is_close]
        by_slope_at_u = short_rise / law.hazard(np.broadcast_to(u.factor, spacing.shape)[is_close])
        by_slope_at_v = short_rise / law.hazard(v.factor[is_close])
        by_slope = (by_slope_at_u + by_slope_at_v) / 2
        error_by_slope = np.abs(by_slope_at_u - by_slope_at_v) + HAZARD_ERROR * by_slope_at_u
        agrees = np.abs(by_slope - spacing[is_close]) <= _SAME_SPACING * error[is_close]
        is_better = (error_by_slope < error[is_close]) & agrees
        spacing[is_close] = np.where(is_better, by_slope, spacing[is_close])
        error[is_close] = np.where(is_better, error_by_slope, error[is_close])
    return Rounded(spacing, error)


# Evaluating on draws


def values_of(law: Law, formula: Formula, draws: Batch, arithmetic: Arithmetic = ROUNDED) -> Rounded:
    """Evaluate a formula on the draws. A value that is the same for all of them may come back as one number."""
    costs.for_array(formula.expr, draws.size)
    with np.errstate(all="ignore"):
        return evaluate(formula.expr, _Scope(law, formula, draws).lookup, arithmetic)


def truth_of(law: Law, event: Formula, draws: Batch, arithmetic: Arithmetic = ROUNDED) -> Truth:
    """Evaluate an event, which is made of comparisons with 0. A comparison that has no value may or may not hold."""
    costs.for_array(event.expr, draws.size)
    lookup = _Scope(law, event, draws).lookup

    def truth(part: sp.Basic) -> Truth:
        if isinstance(part, sp.And | sp.Or):
            join = np.logical_and if isinstance(part, sp.And) else np.logical_or
            sure, possible = zip(*map(truth, part.args), strict=True)
            return Truth(reduce(join, sure), reduce(join, possible))
        if isinstance(part, sp.Rel):
            return _compare_with_zero(evaluate(part.lhs, lookup, arithmetic), part.rel_op)
        constant = np.bool_(bool(part))
        return Truth(constant, constant)

    with np.errstate(all="ignore"):
        return truth(event.expr)


def _compare_with_zero(value: Rounded, operator: str) -> Truth:
    factor, error, _ = value
    # Each test is the negation of ruling a sign out, so that NaN allows every sign.
    may_have_sign = {-1: ~(factor - error >= 0), 0: ~(np.abs(factor) > error), 1: ~(factor + error <= 0)}
    satisfying = _SIGNS_THAT_SATISFY[operator]
    may_hold = reduce(np.logical_or, [may_have_sign[sign] for sign in satisfying])
    may_fail = reduce(np.logical_or, [may_have_sign[sign] for sign in may_have_sign if sign not in satisfying])
    return Truth(sure=~may_fail, possible=may_hold)


class _Scope:
    """What each name in a formula stands for on one batch: a draw, one of the law's functions, or a constant."""

    _FUNCTIONS = frozenset({"H", "F", "survival", "h", "f", "quantile"})

    def __init__(self, law: Law, formula: Formula, draws: Batch) -> None:
        self._law = law
        self._formula = formula
        self._draws = draws

    def lookup(self, name: str) -> Rounded | Callable[[Rounded], Rounded]:
        if name in self._draws.values:
            return self._draws.values[name]
        if name in self._FUNCTIONS:
            return getattr(self, name)
        return _constant(self._formula.constant(name))

    def H(self, x: Rounded) -> Rounded:
        # If the argument is a draw itself, the H that it was made from is more accurate than H computed back from it.
        for name, known in self._draws.levels.items():
            if x is self._draws.values[name]:
                return known
        law = self._law
        y = apply_monotone(law.cumulative_hazard, x, H_ERROR + float_pointwise(law).table_error)
        x = x.unscaled()
        # Wholly past the support H is exactly infinite. Past the support's start, a tiny H may have underflowed to 0.
        is_past_support = x.factor - x.error >= law.ends[1]
        underflow = np.where(x.factor > law.ends[0], UNDERFLOW, 0)
        return Rounded(y.factor, np.where(is_past_support, 0, y.error + underflow))

    def F(self, x: Rounded) -> Rounded:
        return apply_monotone(lambda y: -np.expm1(-np.maximum(y, 0)), self.H(x))

    def survival(self, x: Rounded) -> Rounded:
        """Return exp(-H) with -H as its power, so that it does not underflow. Past the support it is exactly 0."""
        y, error_of_y, _ = self.H(x)
        # exp(-y ± error) lies within (1 ± expm1(error))·exp(-y).
        is_positive = y < np.inf
        return Rounded(
            np.where(is_positive, 1.0, 0.0),
            np.where(is_positive, np.expm1(error_of_y) + EPSILON, 0),
            np.where(is_positive, -y, 0),
        )

    def h(self, x: Rounded) -> Rounded:
        law = self._law
        hazard = _hazard_from_ends(law, x)
        is_interval = np.any(x.error > _MERE_ROUNDING * (np.abs(x.factor) + float_pointwise(law).shift))
        # h need not be monotone, so its values at the ends are widened to take in any extremum between them.
        return extrema_of(law).widened(hazard, x) if is_interval else hazard

    def f(self, x: Rounded) -> Rounded:
        survival = self.survival(x)
        factor, error, power = ROUNDED["mul"](self.h(x), survival)
        is_in_support = survival.factor > 0
        return Rounded(np.where(is_in_support, factor, 0), np.where(is_in_support, error, 0), power)

    def quantile(self, p: Rounded) -> Rounded:
        law = self._law
        costs.for_quantiles(law, 3 * np.size(p.factor))  # at the centre and both ends of each interval
        x = apply_monotone(lambda tau: law.quantile(np.clip(tau, 0, 1)), p, H_ERROR + float_pointwise(law).table_error)
        return x._replace(error=x.error + EPSILON * float_pointwise(law).shift)


def _constant(value: Real) -> Rounded:
    """Convert a rational or a ball, of any size."""
    ball = arb(value)
    power = log_size(ball)
    if _LARGEST_LOG < abs(power) < np.inf:
        ball /= arb(power).exp()
    else:
        power = 0.0
    factor = float(ball)
    return Rounded(np.float64(factor), np.float64((ball - factor).abs_upper()), power)


def _hazard_from_ends(law: Law, x: Rounded) -> Rounded:
    """Return h at the centre of each interval, with an error that reaches its values at both ends.

    Where a typed hazard is steep, `law.hazard` turns to balls for its last digits, which takes too long for so
    many points. So its float formula is used wherever that is good enough, and its error is carried along.
    """
    typed = typed_source(law)
    if typed is None:
        return apply_monotone(law.hazard, x, HAZARD_ERROR)
    _, loc, scale = law.placement
    centre, radius, _ = x.unscaled()
    points = np.stack(np.broadcast_arrays(centre, centre - radius, centre + radius))
    # The typed formula is the hazard of Z = (X - loc)/scale on Z > 0. That of X is the same over the scale.
    unplaced = (points - float(loc)) / float(scale)
    is_inside = (unplaced > 0) & (unplaced < np.inf)
    hazards, errors = np.array(typed.rate.sample(np.where(is_inside, unplaced, 1.0), slack=np.inf)) / float(scale)
    is_poor = ~(is_inside & (errors <= _GOOD_ENOUGH * hazards))
    if is_poor.any():
        hazards[is_poor] = law.hazard(points[is_poor])
        errors[is_poor] = 0
    at_centre, at_left, at_right = hazards
    change = np.fmax(np.abs(at_left - at_centre), np.abs(at_right - at_centre))
    return Rounded(at_centre, change + errors.max(axis=0) + HAZARD_ERROR * at_centre)
