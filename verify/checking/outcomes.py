"""From the values of a part at a point to its outcome."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import Real
from verify.checking.equality import sides_are_equal
from verify.checking.models.base import Model
from verify.claims import Part

_NUMERIC_MARGIN = 1e-7
_NAN = arb.nan()


class Finding(NamedTuple):
    """An outcome, with the values that it rests on. It is `exact` if the sides were shown to be equal."""

    outcome: str
    left: Real = _NAN
    right: Real = _NAN
    exact: bool = False
    reason: str | None = None
    cause: str | None = None


def find(part: Part, model: Model) -> Finding:
    """The outcome at the working precision."""
    for condition, cause, words in (
        (part.condition, "condition", "the statement needs"),
        (part.defined, "undefined", "a formula is undefined: it needs"),
    ):
        applies = model.holds(condition)
        if applies is None:
            return Finding("undecided", reason=f"it was not settled whether {sp.sstr(condition)}")
        if not applies:
            failing = (clause for clause in sp.And.make_args(condition) if model.holds(clause) is False)
            return Finding("inapplicable", reason=f"{words} {' and '.join(map(_spelled_out, failing))}", cause=cause)
    left, right = part.sides
    return _compare(part, model, model.value(left), model.value(right))


@lru_cache(maxsize=256)
def _spelled_out(clause: sp.Basic) -> str:
    return f"{clause.lhs} {clause.rel_op} {clause.rhs}" if clause.is_Relational else sp.sstr(clause)


def _compare(part: Part, model: Model, left: Real, right: Real) -> Finding:
    certified = model.certified
    if right == arb.pos_inf() or (part.bounds_probability and right >= 1):
        return Finding("vacuous", left, right)
    if not certified and abs(arb(left - right)) < _NUMERIC_MARGIN * abs(arb(right)):
        return Finding("undecided", left, right, reason="the sides are too close for floating point")
    if left < right or left > right:
        return Finding("holds" if left < right and not part.equality else "violated", left, right)
    if left == right or (certified and sides_are_equal(part, model)):
        return Finding("holds", left, right, exact=certified)
    known = arb(left).is_finite() and arb(right).is_finite()
    reason = "the sides overlap at the highest precision" if known else "a side is undefined or could not be bounded"
    return Finding("undecided", left, right, reason=reason)
