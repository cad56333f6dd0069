"""Showing that two values are exactly equal. No precision separates equal sides, so their closed forms are compared.

There are two methods. The first replaces each built-in quantity (a named probability or mean) by its closed form, and
asks whether the sides are then the same function of the parameters, so one answer serves many points. The second
computes the exact values at one point (`exact_zero`).

SymPy does the work, in a separate process and under a time limit. True is a proof, and False means only "not shown". So
the limits here can leave a case undecided, and cannot make an outcome wrong. A *part* is one inequality of a claim, and
a *model* gives its terms their values at one point.
"""

from collections import Counter
from dataclasses import replace

import sympy as sp

from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished, cache_with_time_limits, note_time_limit, within
from verify.checking.models.base import SYMBOLS_WITH_B, Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes import exact_zero
from verify.claims import Part
from verify.claims.quantities import Quantity

_SECONDS = 10
_TASK = "the exact comparison of two values that balls cannot tell apart"

_MOST_TIMEOUTS = 2
"""After this many timeouts, this process gives up on a formula. A grid may have a tie at thousands of points."""

_timeouts: Counter[sp.Expr] = Counter()


def sides_are_equal(part: Part, model: Model) -> bool:
    """Whether the two sides of the part are shown to be equal at this point."""
    closed_forms = ((quantity, model.closed_form(quantity)) for quantity in part.quantities)
    known_forms = frozenset((quantity, form) for quantity, form in closed_forms if form is not None)
    left, right = part.sides
    return _are_same_function(left, right, known_forms) or is_zero_at(left - right, model)


def is_zero_at(expr: sp.Expr, model: Model) -> bool:
    """Whether exact values show that a formula is 0 at this very point."""
    if not isinstance(model, SampleModel):
        return False
    # Exact values come from the law's formulas. Those give neither an assumed L (`forced_floor`) nor the constant b.
    has_exact_values = model.certified and not model.forced_floor and not expr.has(*SYMBOLS_WITH_B)
    if not has_exact_values:
        return False
    if _timeouts[expr] >= _MOST_TIMEOUTS:
        note_time_limit(f"{_TASK} was left out, as the clock had stopped it at other points")
        return False
    try:
        # The model is pickled for the helper process. The formula does not need b, so that is left behind.
        return within(_SECONDS, exact_zero.is_zero, expr, replace(model, b={}), task=_TASK)
    # `OutOfTime` is a kind of `Unfinished`, so it must come first. Only it counts toward `_MOST_TIMEOUTS`: the other
    # kind is SymPy giving up by itself.
    except OutOfTime:
        _timeouts[expr] += 1
        return False
    except Unfinished:
        return False


@cache_with_time_limits(maxsize=1024)
def _are_same_function(left: sp.Expr, right: sp.Expr, closed_forms: frozenset[tuple[Quantity, sp.Expr]]) -> bool:
    """Whether the sides are shown to be equal for all values of their symbols, with these closed forms written in."""
    difference = (left - right).xreplace(dict(closed_forms))
    try:
        return difference == 0 or within(_SECONDS, vanishes, difference, task=_TASK)
    except Unfinished:
        return False
