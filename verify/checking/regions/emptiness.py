"""For a region that moves could not enter: is it empty, and if not, where might a point of it be?

A *region* is the set of points that meet a claim's condition, and a *move* changes one parameter to get into it
(`region`). The solver Z3 is given a relaxation of the region's condition (`z3_encoding`), so "empty" is proved, while a
point is only a suggestion. For one law, the relaxation is tightened with enclosures of those of the law's terms that no
move can change. If the law is known only in floats, then "empty" is only as sure as those values.
"""

from typing import TYPE_CHECKING

import sympy as sp
from flint import arb

from bounds.balls import accuracy, fractions_around
from bounds.constants import expanded
from bounds.errors import UndefinedTerm
from bounds.runtime.work import OutOfWork
from bounds.symbols import L, L_or_zero, h_q
from verify.checking.models.base import SYMBOLS_WITH_B, Model
from verify.checking.outcomes.conditions import check_condition
from verify.checking.populations import Population
from verify.checking.regions.equalities import comparisons
from verify.checking.regions.region import Region
from verify.checking.request import Params, Request
from verify.claims.base import Quantity

if TYPE_CHECKING:
    from verify.checking.regions.z3_encoding import Answer

_FLOAT_ERROR = 1e-6
"""The relative error allowed to a term of a law that is known only in floats. "Empty" for such a law rests on it."""

_BALL_WIDENING = 1e-15
"""An enclosure is widened by this share of itself. It is true without that, so nothing rests on it."""

_LEAST_SAMPLE_SIZES = (0, 10**3, 10**6)
"""One suggestion is sought with n at least each of these."""


def is_empty(region: Region, given: Params | None = None) -> bool:
    """Whether it is shown that, for any law, no point of the region has the `given` values."""
    return _ask_z3(region.condition, region, given).is_empty


def is_empty_for(region: Region, population: Population, point: Params) -> bool:
    """Whether it is shown that this population has no point in the region, with the fixed parameters as in `point`."""
    given = {name: value for name, value in point.items() if name not in region.names}
    if is_empty(region, given):
        return True
    if not region.is_about_law:
        return False
    try:
        with accuracy():
            condition = _condition_for(region, region.domain.model(population, point, Request(trials=0)))
    except OutOfWork:
        return False
    return _ask_z3(condition, region, given).is_empty


def suggestions(region: Region, given: Params | None = None) -> list[Params]:
    """Return values of the parameters that may move, at several sizes of n, that may lie inside the region."""
    points = (_ask_z3(region.condition, region, given, least_n).suggestion for least_n in _LEAST_SAMPLE_SIZES)
    return [{name: value for name, value in point.items() if name in region.names} for point in points if point]


def _ask_z3(condition: sp.Basic, region: Region, given: Params | None, least_n: int = 0) -> "Answer":
    from verify.checking.regions.z3_encoding import solve  # Z3 is slow to load, and seldom needed

    return solve(condition, frozenset(region.whole), tuple((given or {}).items()), least_n)


def _condition_for(region: Region, model: Model) -> sp.Basic:
    """Return the region's condition for one law.

    A comparison that no move can change is replaced by its truth, and such a term is held inside its enclosure.
    """

    def is_fixed_by_law(expr: sp.Basic) -> bool:
        # It depends on the law (it is not plain), but on no parameter that may move (`names_in`). Nor may it depend on
        # the bias constant b, which is only bracketed, so that the model's value for it is not the only one possible.
        return not region.is_plain(expr) and not expr.has(*SYMBOLS_WITH_B) and not region.names_in(expr)

    truths = {}
    for comparison in filter(is_fixed_by_law, comparisons(region.condition)):
        truth = _truth_of(comparison, model)
        if truth is not None:
            truths[comparison] = sp.true if truth else sp.false
    condition = region.condition.xreplace(truths)

    clauses = [condition]
    relative_error = _BALL_WIDENING if model.certified else _FLOAT_ERROR
    for term in filter(is_fixed_by_law, sp.ordered(_outermost_terms(condition))):
        try:
            value = arb(model.value(term))
        except UndefinedTerm:
            # The term has no value at any point of this law. Every alternative of an `or` is evaluated, so no point can
            # meet the condition without it.
            return sp.false
        if ends := fractions_around(value * arb(1, relative_error)):
            low, high = map(sp.Rational, ends)
            clauses += [sp.Ge(term, low, evaluate=False), sp.Le(term, high, evaluate=False)]
    return sp.And(*clauses)


def _truth_of(comparison: sp.Basic, model: Model) -> bool | None:
    """Return whether the comparison is true, or None if that is not settled. One with an undefined term is false."""
    try:
        check = check_condition(expanded(comparison), model)
    except UndefinedTerm:
        return False
    except OutOfWork:
        return None
    if check.failed:
        return False
    return True if check.unsettled is None else None


def _outermost_terms(expr: sp.Basic) -> set[sp.Expr]:
    """Return the terms of the law in a formula, other than those inside another. The hazards L and h_q count too."""
    if isinstance(expr, Quantity) or expr in (L, L_or_zero, h_q):
        return {expr}
    return set().union(*map(_outermost_terms, expr.args))
