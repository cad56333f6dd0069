"""The range of a formula, or of an event's indicator, while each draw lies in an interval.

The draws are two neighbouring order statistics u < v, and s = v - u is their spacing. A *box* gives each of these
symbols an interval, and interval arithmetic encloses the formula on it. An event is built from comparisons with 0. Its
indicator has the range [1, 1] if it happens on the whole box, [0, 0] if nowhere on it, and [0, 1] if neither was shown.
"""

from collections.abc import Mapping
from functools import reduce

import sympy as sp
from flint import arb

from bounds.formulas.arithmetic.intervals import RANGES, ZERO, Range
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.ties import is_tied, may_be_flat

_OFF_CENTRE = {"u": -7, "v": 5, "s": -7}
"""Each interval is probed at midpoint + radius/(its entry here), an arbitrary point. The entries for u and v differ, so
that u is not v there. The probe serves only to rule out quickly that a formula is 0 on the whole box, so no result's
truth depends on them."""


def box_of_pair(of_u: Range, of_v: Range) -> dict[str, Range]:
    """The intervals of u, v and s, given those of the two draws."""
    differences = RANGES["add"](of_v, Range(-of_u.high, -of_u.low))
    return {"u": of_u, "v": of_v, "s": Range(max(differences.low, ZERO), differences.high)}


def range_on_box(law: Pointwise, formula: Formula, box: Mapping[str, Range]) -> Range:
    """The range of a formula, or of an event's indicator. Each call is charged to the limit on work (`costs`)."""
    costs.for_cell(formula.expr)
    if isinstance(formula.expr, sp.Expr):
        return law.range_with(formula, box)
    return _indicator_range(law, formula, box)


def _indicator_range(law: Pointwise, event: Formula, box: Mapping[str, Range]) -> Range:
    expr = event.expr
    if isinstance(expr, sp.And | sp.Or):
        combine = RANGES["Min"] if isinstance(expr, sp.And) else RANGES["Max"]
        return reduce(combine, (_indicator_range(law, event.of(part), box) for part in expr.args))

    side = event.of(expr.lhs)
    low, high = law.range_with(side, box)
    # The range has exact ends, and one that is not known is infinite, never NaN. So at least one sign is possible. A
    # comparison with 0 depends only on the sign, so each possible sign is tried in it.
    is_sign_possible = {-1: low < 0, 0: low <= 0 <= high, 1: high > 0}
    outcomes = {bool(expr.func(sign, 0)) for sign, is_possible in is_sign_possible.items() if is_possible}
    if len(outcomes) > 1 and _is_zero_on(law, side, box):
        outcomes = {bool(expr.func(0, 0))}
    return Range(arb(1 if all(outcomes) else 0), arb(1 if any(outcomes) else 0))


def _is_zero_on(law: Pointwise, side: Formula, box: Mapping[str, Range]) -> bool:
    """Whether a formula is shown to be exactly 0 on the whole box. A nonzero value at one point says no quickly.

    True comes only from `is_tied`, which fixes the branches that the formula takes on these balls, and has SymPy cancel
    what is left. `may_be_flat` says whether it has any branches.
    """
    balls = {name: interval.ball for name, interval in box.items()}
    if not (may_be_flat(side.expr) and all(ball.is_finite() for ball in balls.values())):
        return False
    point = {name: (ball.mid() + ball.rad() / _OFF_CENTRE[name]).mid() for name, ball in balls.items()}
    if "v" in point:
        point["s"] = point["v"] - point["u"]
    value = law.value(side.expr, side.lookup_with(point))
    return not (value > 0 or value < 0) and is_tied(law, side, balls)
