"""A formula's value, or an event's truth, on arrays of draws. Rounding errors are carried along."""

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real, log_size
from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, UNDERFLOW, Rounded, through
from bounds.formulas.program import evaluate
from bounds.laws.law import Floats, Law
from bounds.order.floats.hazard_extrema import extrema_of, typed_source
from bounds.order.floats.law_values import H_ERROR, HAZARD_ERROR, rough
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula

_LARGEST_LOG = 600
_MERE_ROUNDING = 1e-12
_GOOD_ENOUGH = 1e-7
"""The relative error up to which a typed hazard is not computed again in balls."""

_SHORT_STEP = 1e-5
"""Over a rise of H that is below this share of H, and of 1, the hazard is all but constant."""


class Batch(NamedTuple):
    """The values of u, or of u, v and s; and H of those for which it is known."""

    values: Mapping[str, Rounded]
    levels: Mapping[str, Rounded]

    @property
    def size(self) -> int:
        return max((np.size(value.factor) for value in self.values.values()), default=1)


class Truth(NamedTuple):
    """Where an event surely happens, and where it may. They differ where a comparison lies within its error."""

    sure: Any
    possible: Any


def point(law: Law, x: Floats) -> Rounded:
    """Points of the support, with the error of their rounding."""
    return Rounded(x, EPSILON * (np.abs(x) + rough(law).shift))


def _point_at(law: Law, x: Floats, level: Floats) -> Rounded:
    """Points that were found from their H, with the error of that too."""
    rounded, errors = point(law, x), rough(law).quantile_errors
    return rounded if errors is None else Rounded(x, rounded.error + errors.at(level))


@lru_cache(maxsize=16)
def _inverse(law: Law, levels: bytes) -> Floats:
    """R on an array. The terms about one order statistic mostly ask for the same nodes."""
    return law.r_transform(np.frombuffer(levels))


def one_draw(law: Law, level: Floats) -> Batch:
    """The draws at which H has these values."""
    costs.for_quantiles(law, level.size)
    return Batch(
        {"u": _point_at(law, _inverse(law, level.tobytes()).reshape(level.shape), level)},
        {"u": Rounded(level, EPSILON * level)},
    )


def two_draws(law: Law, level: Floats, lower: Floats, rise: Floats) -> Batch:
    """Neighbours: the `lower` one has H = `level`, and H rises by `rise` from there to the other."""
    costs.for_quantiles(law, np.broadcast(level, rise).size)
    u, v = _point_at(law, lower, level), _point_at(law, law.r_transform(level + rise), level + rise)
    gap, error = np.maximum(v.factor - u.factor, 0), u.error + v.error
    if (close := rise < _SHORT_STEP * np.minimum(level, 1)).any():
        # The difference has lost its digits, and the slope of R gives them back, unless a knot lies between.
        places, rises = (np.broadcast_to(array, gap.shape)[close] for array in (lower, rise))
        first, last = (rises / law.hazard(x) for x in (places, v.factor[close]))
        by_slope, doubt = (first + last) / 2, np.abs(first - last) + HAZARD_ERROR * first
        is_better = (doubt < error[close]) & (np.abs(by_slope - gap[close]) <= 1e3 * error[close])
        gap[close] = np.where(is_better, by_slope, gap[close])
        error[close] = np.where(is_better, doubt, error[close])
    levels = {"u": Rounded(level, EPSILON * level), "v": Rounded(level + rise, EPSILON * (level + rise))}
    return Batch({"u": u, "v": v, "s": Rounded(gap, error)}, levels)


def values_of(law: Law, formula: Formula, draws: Batch, arithmetic: Arithmetic = ROUNDED) -> Rounded:
    """A value that is the same for all draws may come back as one number."""
    costs.for_array(formula.expr, draws.size)
    with np.errstate(all="ignore"):
        return evaluate(formula.expr, _lookup(law, formula, draws), arithmetic)


def truth_of(law: Law, event: Formula, draws: Batch, arithmetic: Arithmetic = ROUNDED) -> Truth:
    """An event is made of comparisons with 0. One that has no value may or may not hold."""
    costs.for_array(event.expr, draws.size)
    lookup = _lookup(law, event, draws)

    def truth(part: sp.Basic) -> Truth:
        if isinstance(part, sp.And | sp.Or):
            join = np.logical_and if isinstance(part, sp.And) else np.logical_or
            return Truth(*(reduce(join, column) for column in zip(*map(truth, part.args), strict=True)))
        if not isinstance(part, sp.Rel):
            return Truth(np.bool_(bool(part)), np.bool_(bool(part)))
        factor, error, _ = evaluate(part.lhs, lookup, arithmetic)
        may_have = {-1: ~(factor - error >= 0), 0: ~(np.abs(factor) > error), 1: ~(factor + error <= 0)}
        may_hold = reduce(np.logical_or, [may_have[sign] for sign in _SIGNS[part.rel_op]])
        may_fail = reduce(np.logical_or, [may_have[sign] for sign in may_have if sign not in _SIGNS[part.rel_op]])
        return Truth(~may_fail, may_hold)

    with np.errstate(all="ignore"):
        return truth(event.expr)


_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
"""The signs of the left side for which each comparison with 0 holds."""


def _constant(value: Real) -> Rounded:
    ball = arb(value)
    size = log_size(ball)
    power = size if _LARGEST_LOG < abs(size) < np.inf else 0.0
    if power:
        ball /= arb(power).exp()
    factor = float(ball)
    return Rounded(np.float64(factor), np.float64((ball - factor).abs_upper()), power)


def _hazard_at_ends(law: Law, x: Rounded) -> Rounded:
    """h at the centre and both ends of each interval.

    On a steep flank a typed hazard turns to balls for its last digits, which takes too long for so many points.
    """
    if (typed := typed_source(law)) is None:
        return through(law.hazard, x, HAZARD_ERROR)
    _, loc, scale = law.placement
    centre, radius, _ = x.unscaled()
    points = np.stack(np.broadcast_arrays(centre, centre - radius, centre + radius))
    unplaced = (points - float(loc)) / float(scale)
    is_inside = (unplaced > 0) & (unplaced < np.inf)
    values, errors = np.array(typed.rate.sample(np.where(is_inside, unplaced, 1.0), slack=np.inf)) / float(scale)
    if (is_poor := ~(is_inside & (errors <= _GOOD_ENOUGH * values))).any():
        values[is_poor], errors[is_poor] = law.hazard(points[is_poor]), 0
    change = np.fmax(np.abs(values[1] - values[0]), np.abs(values[2] - values[0]))
    return Rounded(values[0], change + errors.max(axis=0) + HAZARD_ERROR * values[0])


def _lookup(law: Law, formula: Formula, draws: Batch) -> Callable[[str], Any]:
    known_levels = {id(draws.values[name]): level for name, level in draws.levels.items()}

    def H(x: Rounded) -> Rounded:
        if id(x) in known_levels:
            return known_levels[id(x)]
        level = through(law.cumulative_hazard, x, H_ERROR + rough(law).table_error)
        x = x.unscaled()
        beyond = x.factor - x.error >= law.ends[1]
        lost = np.where(x.factor > law.ends[0], UNDERFLOW, 0)
        return Rounded(level.factor, np.where(beyond, 0, level.error + lost))

    def F(x: Rounded) -> Rounded:
        return through(lambda level: -np.expm1(-np.maximum(level, 0)), H(x))

    def survival(x: Rounded) -> Rounded:
        level, error, _ = H(x)
        inside = level < np.inf
        return Rounded(inside * 1.0, np.where(inside, np.expm1(error) + EPSILON, 0), np.where(inside, -level, 0))

    def h(x: Rounded) -> Rounded:
        hazard = _hazard_at_ends(law, x)
        is_interval = np.any(x.error > _MERE_ROUNDING * (np.abs(x.factor) + rough(law).shift))
        return extrema_of(law).widened(hazard, x) if is_interval else hazard

    def f(x: Rounded) -> Rounded:
        above = survival(x)
        factor, error, power = ROUNDED["mul"](h(x), above)
        return Rounded(np.where(above.factor > 0, factor, 0), np.where(above.factor > 0, error, 0), power)

    def quantile(p: Rounded) -> Rounded:
        costs.for_quantiles(law, 3 * np.size(p.factor))  # at the centre and both ends of each interval
        x = through(lambda level: law.quantile(np.clip(level, 0, 1)), p, H_ERROR + rough(law).table_error)
        return x._replace(error=x.error + EPSILON * rough(law).shift)

    functions = {"H": H, "F": F, "survival": survival, "h": h, "f": f, "quantile": quantile}

    def lookup(name: str) -> Any:
        if name in draws.values:
            return draws.values[name]
        return functions.get(name) or _constant(formula.constant(name))

    return lookup
