"""Settling cases of equality. No precision separates equal sides, so their closed forms are compared."""

from collections import Counter
from dataclasses import replace

import sympy as sp

from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished, cache_with_time_limits, note_time_limit, within
from verify.checking.models.base import HOLDING_B, Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes import exact_zero
from verify.claims import Part
from verify.claims.quantities import Quantity

_SECONDS = 10
_TASK = "the exact comparison of two values that balls cannot tell apart"

_MOST_STOPS = 2
"""After so many, a formula is not tried at any further point. A sweep may have a tie at each of thousands."""

_stops: Counter[sp.Expr] = Counter()


def sides_are_equal(part: Part, model: Model) -> bool:
    """Whether both sides reduce to one expression, with the closed forms that hold in this case."""
    forms = ((quantity, model.closed_form(quantity)) for quantity in part.quantities)
    known = frozenset((quantity, form) for quantity, form in forms if form is not None)
    return _vanishes(part.sides, known) or is_zero_at(part.sides[0] - part.sides[1], model)


def is_zero_at(expr: sp.Expr, model: Model) -> bool:
    """Whether exact values show that a formula is 0 at this very point."""
    if not (isinstance(model, SampleModel) and model.certified and not model.forced_floor) or expr.has(*HOLDING_B):
        return False
    if _stops[expr] >= _MOST_STOPS:
        note_time_limit(f"{_TASK} was left out, as the clock had stopped it at other points")
        return False
    try:
        return within(_SECONDS, exact_zero.is_zero, expr, replace(model, b={}), task=_TASK)
    except OutOfTime:
        _stops[expr] += 1
        return False
    except Unfinished:
        return False


@cache_with_time_limits(maxsize=1024)
def _vanishes(sides: tuple[sp.Expr, sp.Expr], forms: frozenset[tuple[Quantity, sp.Expr]]) -> bool:
    difference = (sides[0] - sides[1]).xreplace(dict(forms))
    try:
        return difference == 0 or within(_SECONDS, vanishes, difference, task=_TASK)
    except Unfinished:
        return False
