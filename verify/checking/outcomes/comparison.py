"""The outcome of one part (an inequality of a claim) at one point, at the working precision.

The part must have its smaller side on the left (`Part.upward`), so it says left <= right, left < right or
left == right.

- `inapplicable`: the point fails `where` (the condition under which the part is claimed), or a term is undefined there.
- `vacuous`: one side is so far out that the other cannot matter, as when a probability is bounded by 2.
- `holds`: the sides are apart in the order claimed, or are shown to be equal and the claim allows that.
- `violated`: they are apart and break the claim, or are shown to be equal and the claim is strict.
- `undecided`: anything else.

The point's *model* gives values as exact rationals or balls (intervals). `<` between balls is true only if it is true
of all their points, so an outcome from enclosures is certain. Balls that overlap decide nothing: only exact values
prove a tie, and rounding never refutes one.

A model that is not `certified` computes in floats, and its outcomes are only `numeric` evidence. Its sides count as
tied if they are the very same number and `_NUMERIC_MARGIN` has not already left them undecided, which in effect means
that both are 0. That gives `holds`, and never refutes a strict claim.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import Real, log_size
from bounds.errors import InputError, UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.runtime.work import OutOfWork
from verify.checking.models.base import Model
from verify.checking.outcomes.conditions import check_condition
from verify.checking.outcomes.equality import sides_are_equal
from verify.claims import Part
from verify.claims.quantities import Probability
from verify.claims.wording.hypotheses import condition_as_clause
from verify.results.cases import UNSETTLED_CONDITION

Outcome = Literal["holds", "violated", "vacuous", "inapplicable", "undecided"]

_NUMERIC_MARGIN = 1e-7
"""Sides in floats that are relatively closer than this are undecided, whatever their estimated errors.

It guards `numeric` evidence against an error that was underestimated. No certified outcome depends on it.
"""

_LARGEST_LOG_FOR_SYMPY = 1e15
"""No tie is tried between values whose logarithms are larger, as SymPy would stall. The case stays undecided."""

_TOO_CLOSE = "the sides are too close for floating point"
_NAN = arb.nan()


class Finding(NamedTuple):
    """An outcome, with the two sides that it rests on. They are NaN if they were not computed."""

    outcome: Outcome
    left: Real = _NAN
    right: Real = _NAN
    exact: bool = False
    """Whether the sides were shown to be exactly equal."""
    reason: str | None = None
    """A sentence for people."""
    cause: str | None = None
    """One of `verify.results.cases.CAUSES`, for code."""

    @property
    def sides(self) -> tuple[Real, Real]:
        return self.left, self.right

    @property
    def is_decided(self) -> bool:
        """Whether the outcome is anything but `undecided`. That includes `inapplicable` and `vacuous`."""
        return self.outcome != "undecided"


STOPPED = Finding(
    "undecided", reason="the limit of work was reached: check this case by itself, or raise --effort", cause="work"
)
"""The finding of every case that ran out of its allowance of computation (`verify.checking.work_limits`)."""


def finding_at(part: Part, model: Model) -> Finding:
    """Return the outcome of a part at a point: test its conditions, and then compare its sides."""
    try:
        return _unmet_condition(part, model) or _compare_sides(part, model)
    except UndefinedTerm as undefined:
        return Finding("inapplicable", reason=f"a term is undefined: {undefined}", cause="undefined")
    except OutOfWork:
        return STOPPED


def fails_regardless_of_conditions(part: Part, model: Model) -> bool:
    """Whether the sides have values, and break the inequality. The conditions are not tested."""
    try:
        return _compare_sides(part, model).outcome == "violated"
    except (InputError, UndefinedTerm):
        return False


def sides_as_typed(part: Part, finding: Finding) -> tuple[Real, Real]:
    """Return the left and the right side of the part as it was stated, from a finding about `part.upward`."""
    # If the part `is_complement`, it was stated as 1 - δ <= P(A), and the finding is about P(not A) <= δ.
    smaller, larger = (1 - finding.right, 1 - finding.left) if part.is_complement else finding.sides
    return (smaller, larger) if part.relation.startswith("<") else (larger, smaller)


def _unmet_condition(part: Part, model: Model) -> Finding | None:
    """Return the finding of a point that is not shown to meet the part's conditions, or None if it meets them."""
    where = check_condition(part.condition, model)
    if where.failed:
        return Finding("inapplicable", reason=f"the statement needs {_all_in_words(where.failed)}", cause="condition")
    # `part.defined` is what the sides needed as they were typed, such as k != 2 for (k - 2)/(k - 2).
    defined = check_condition(part.defined, model)
    if defined.failed:
        reason = f"a formula is undefined: it needs {_all_in_words(defined.failed)}"
        return Finding("inapplicable", reason=reason, cause="undefined")
    unsettled = where.unsettled if defined.unsettled is None else defined.unsettled
    if unsettled is None:
        return None
    return Finding("undecided", reason=f"it was not settled whether {_in_words(unsettled)}", cause=UNSETTLED_CONDITION)


def _all_in_words(clauses: Sequence[sp.Basic]) -> str:
    return " and ".join(map(_in_words, clauses))


@lru_cache(maxsize=256)
def _in_words(clause: sp.Basic) -> str:
    return "what no point can give" if clause is sp.false else condition_as_clause(clause)


def is_vacuous(part: Part, left: Real, right: Real) -> bool:
    """Whether one side is so far out that the other, whatever it is, cannot break the claim."""
    if part.equality:
        return False
    is_strict = part.relation == "<"
    # A probability on the left is at most 1, and one on the right is at least 0.
    if part.bounds_probability and (right > 1 if is_strict else right >= 1):
        return True
    if isinstance(part.right, Probability) and (left < 0 if is_strict else left <= 0):
        return True
    if is_strict:
        return bool((is_infinite(left) or is_infinite(right)) and left < right)
    return bool(right == arb.pos_inf() or left == arb.neg_inf())


def _compare_sides(part: Part, model: Model) -> Finding:
    left_formula, right_formula = part.sides
    left = model.value(left_formula)
    right = model.value(right_formula)
    if is_vacuous(part, left, right):
        return Finding("vacuous", left, right)
    if not model.certified and abs(arb(left - right)) < _NUMERIC_MARGIN * abs(arb(right)):
        return Finding("undecided", left, right, reason=_TOO_CLOSE)
    if left < right:
        return Finding("violated" if part.equality else "holds", left, right)
    if left > right:
        return Finding("violated", left, right)
    return _compare_overlapping(part, model, left, right)


def _compare_overlapping(part: Part, model: Model, left: Real, right: Real) -> Finding:
    """Return the finding for sides that are not apart: they are equal, too close to tell, or unknown."""
    if is_infinite(left) and left == right:
        return Finding("inapplicable", reason="both sides are infinite", cause="undefined")
    are_finite = arb(left).is_finite() and arb(right).is_finite()
    if _is_tie(part, model, left, right, are_finite):
        if part.relation == "<":
            reason = "the sides are equal, and the claim is strict"
            return Finding("violated", left, right, exact=model.certified, reason=reason)
        return Finding("holds", left, right, exact=model.certified)
    if not are_finite:
        return Finding("undecided", left, right, reason="a side is undefined or could not be bounded")
    reason = "the sides overlap at the highest precision" if model.certified else _TOO_CLOSE
    return Finding("undecided", left, right, reason=reason)


def _is_tie(part: Part, model: Model, left: Real, right: Real, are_finite: bool) -> bool:
    """Whether the sides are shown to be equal. `==` between balls is true only if both are the same single point."""
    if not model.certified:  # floats that are equal may support a claim, and never refute a strict one
        return bool(left == right) and part.relation != "<"
    if left == right:
        return True
    if not are_finite or _LARGEST_LOG_FOR_SYMPY < abs(log_size(arb(right))) < math.inf:
        return False
    # By symbolic algebra, with closed forms for the terms that have them.
    return sides_are_equal(part, model)
