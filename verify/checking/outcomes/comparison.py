"""From the values of a part at a point to its outcome."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import Real, log_size
from bounds.errors import InputError, UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.runtime.work import OutOfWork
from verify.checking.models.base import Model
from verify.checking.outcomes.equality import is_zero_at, sides_are_equal
from verify.claims import Part
from verify.claims.quantities import Probability, Quantity
from verify.claims.terms import Functional, Possible
from verify.claims.wording.hypotheses import as_a_clause
from verify.results.cases import UNSETTLED_CONDITION

_NUMERIC_MARGIN = 1e-7
_TOO_CLOSE = "the sides are too close for floating point"
_NAN = arb.nan()


class Finding(NamedTuple):
    """An outcome, with the values that it rests on. It is `exact` if the sides were shown to be equal."""

    outcome: str
    left: Real = _NAN
    right: Real = _NAN
    exact: bool = False
    reason: str | None = None
    cause: str | None = None

    @property
    def sides(self) -> tuple[Real, Real]:
        return self.left, self.right


STOPPED = Finding(
    "undecided", reason="the limit of work was reached: check this case by itself, or raise --effort", cause="work"
)


def find(part: Part, model: Model) -> Finding:
    """The outcome at the working precision, for a part whose smaller side is the left."""
    try:
        return _find(part, model)
    except UndefinedTerm as undefined:
        return Finding("inapplicable", reason=f"a term is undefined: {undefined}", cause="undefined")
    except OutOfWork:
        return STOPPED


def fails_regardless_of_conditions(part: Part, model: Model) -> bool:
    """Whether the sides break the inequality. The conditions are not tested, so a side may have no value."""
    left, right = part.sides
    try:
        return _compare(part, model, model.value(left), model.value(right)).outcome == "violated"
    except (InputError, UndefinedTerm):
        return False


def _find(part: Part, model: Model) -> Finding:
    unsettled = None
    for condition, cause, words in (
        (part.condition, "condition", "the statement needs"),
        (part.defined, "undefined", "a formula is undefined: it needs"),
    ):
        for clauses in _stages(condition):
            truths = {clause: _holds(clause, model) for clause in clauses}
            if failing := [clause for clause, truth in truths.items() if truth is False]:
                return Finding(
                    "inapplicable", reason=f"{words} {' and '.join(map(_spelled_out, failing))}", cause=cause
                )
            unsettled = next((clause for clause, truth in truths.items() if truth is None), unsettled)
    if unsettled is not None:
        reason = f"it was not settled whether {_spelled_out(unsettled)}"
        return Finding("undecided", reason=reason, cause=UNSETTLED_CONDITION)
    left, right = part.sides
    return _compare(part, model, model.value(left), model.value(right))


@lru_cache(maxsize=1024)
def _stages(condition: sp.Basic) -> list[list[sp.Basic]]:
    """Its clauses. Those with terms come last, because a term may need the others, and cannot be computed without."""
    clauses = [] if condition is sp.true else list(sp.ordered(sp.And.make_args(condition)))
    stages = sp.sift(
        clauses, lambda clause: clause.has(Quantity) + bool(clause.atoms(Functional) - clause.atoms(Possible))
    )
    return [stages[stage] for stage in sorted(stages)]


def _holds(condition: sp.Basic, model: Model) -> bool | None:
    """Balls never show that two sides are equal, so a tie goes to their exact values."""
    if (found := model.holds(condition)) is not None:
        return found
    if condition.is_Relational:
        excess = condition.lhs - condition.rhs
        if (sign := model.value(excess)) > 0 or sign < 0:
            return bool(condition.func(1 if sign > 0 else -1, 0))
        return bool(condition.func(0, 0)) if arb(sign).is_finite() and is_zero_at(excess, model) else None
    truths, decisive = [_holds(clause, model) for clause in condition.args], isinstance(condition, sp.Or)
    if isinstance(condition, sp.Not):
        return None if truths[0] is None else not truths[0]
    return decisive if decisive in truths else None if None in truths else not decisive


@lru_cache(maxsize=256)
def _spelled_out(clause: sp.Basic) -> str:
    return "what no point can give" if clause is sp.false else as_a_clause(clause)


def is_vacuous(part: Part, left: Real, right: Real) -> bool:
    """Whether one side is so far out that the other, whatever it is, cannot break the claim."""
    if part.equality:
        return False
    if part.relation == "<":
        beyond = (part.bounds_probability and right > 1) or (isinstance(part.right, Probability) and left < 0)
        return bool(beyond or ((is_infinite(left) or is_infinite(right)) and left < right))
    beyond = (part.bounds_probability and right >= 1) or (isinstance(part.right, Probability) and left <= 0)
    return bool(beyond or right == arb.pos_inf() or left == arb.neg_inf())


def _compare(part: Part, model: Model, left: Real, right: Real) -> Finding:
    certified, strict = model.certified, part.relation == "<"
    if is_vacuous(part, left, right):
        return Finding("vacuous", left, right)
    if not certified and abs(arb(left - right)) < _NUMERIC_MARGIN * abs(arb(right)):
        return Finding("undecided", left, right, reason=_TOO_CLOSE)
    if left < right or left > right:
        return Finding("holds" if left < right and not part.equality else "violated", left, right)
    known = arb(left).is_finite() and arb(right).is_finite()
    if is_infinite(left) and left == right:
        return Finding("inapplicable", reason="both sides are infinite", cause="undefined")
    writable = known and not 1e15 < abs(log_size(arb(right))) < math.inf  # SymPy would stall on such an exponent
    if (left == right and (certified or not strict)) or (certified and writable and sides_are_equal(part, model)):
        reason = "the sides are equal, and the claim is strict" if strict else None
        return Finding("violated" if strict else "holds", left, right, exact=certified, reason=reason)
    if not known:
        return Finding("undecided", left, right, reason="a side is undefined or could not be bounded")
    reason = "the sides overlap at the highest precision" if certified else _TOO_CLOSE
    return Finding("undecided", left, right, reason=reason)
