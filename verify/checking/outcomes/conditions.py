"""Whether a point meets a condition, such as the `where` under which a claim is made: yes, no, or not settled.

A condition is comparisons joined by `and`, `or` and `not`, in Kleene's three-valued logic, with None for "not settled".
The point's *model* gives values as exact rationals or balls (intervals). A comparison is settled by rationals, or by
balls that do not overlap. Balls of nonzero width cannot show that two sides are equal, so a tie goes to their exact
values (`equality`). True and False are therefore as sure as the model's values are.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb

from verify.checking.models.base import Model
from verify.checking.outcomes.equality import is_zero_at
from verify.claims.quantities import Quantity
from verify.claims.terms import Functional, Possible


class ConditionCheck(NamedTuple):
    """What was learnt of the clauses of a conjunction. The point meets it if none failed and none is unsettled."""

    failed: Sequence[sp.Basic]
    unsettled: sp.Basic | None


_MET = ConditionCheck((), None)


def check_condition(condition: sp.Basic, model: Model) -> ConditionCheck:
    """Test the clauses that `and` joins, a stage at a time, and stop after the first stage in which any fails.

    Raises `UndefinedTerm` if a clause that is reached has no value.
    """
    if condition is sp.true:
        return _MET
    unsettled = None
    for clauses in _stages(condition):
        truths = {clause: _truth_of(clause, model) for clause in clauses}
        if failed := [clause for clause, truth in truths.items() if truth is False]:
            return ConditionCheck(failed, unsettled)
        unsettled = next((clause for clause, truth in truths.items() if truth is None), unsettled)
    return ConditionCheck((), unsettled)


@lru_cache(maxsize=1024)
def _stages(condition: sp.Basic) -> list[list[sp.Basic]]:
    """Group a conjunction's clauses so that one can guard the terms of another, as k < n guards E(S(k)) > 1."""
    clauses = list(sp.ordered(sp.And.make_args(condition)))
    by_stage = sp.sift(clauses, _stage_of)
    return [by_stage[stage] for stage in sorted(by_stage)]


def _stage_of(clause: sp.Basic) -> int:
    """Return 0 for a clause in symbols alone, 2 for one with a P, an E or a Var, and 1 for any other.

    `Possible(event)` says whether an event has positive probability. It guards such a term, so it goes in stage 1.
    """
    if clause.atoms(Functional) - clause.atoms(Possible):
        return 2
    return 1 if clause.has(Quantity) else 0


def _truth_of(condition: sp.Basic, model: Model) -> bool | None:
    truth = model.holds(condition)
    if truth is not None:
        return truth
    if condition.is_Relational:
        return _truth_of_near_tie(condition, model)

    truths = [_truth_of(clause, model) for clause in condition.args]
    if isinstance(condition, sp.Not):
        (inner,) = truths
        return None if inner is None else not inner
    decisive = isinstance(condition, sp.Or)  # one true clause decides an `or`, and one false clause an `and`
    if decisive in truths:
        return decisive
    return None if None in truths else not decisive


def _truth_of_near_tie(comparison: sp.Rel, model: Model) -> bool | None:
    """Settle overlapping sides by the sign of their difference, in which common terms cancel. It may be exactly 0."""
    difference = comparison.lhs - comparison.rhs
    value = model.value(difference)
    if value > 0:
        sign = 1
    elif value < 0:
        sign = -1
    elif arb(value).is_finite() and is_zero_at(difference, model):
        sign = 0
    else:
        return None
    return bool(comparison.func(sign, 0))
