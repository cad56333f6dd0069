"""Z3 on a region that plain moves cannot enter: is it empty, and if not, where is a point of it?

Whatever is not arithmetic becomes an unknown. So "empty" is proved, while a point is only a suggestion.
"""

import operator
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import accuracy, fractions_around
from bounds.errors import UndefinedTerm
from bounds.formulas.constant_values import enclosures, is_constant
from bounds.runtime.work import OutOfWork
from bounds.symbols import L, L_or_zero, h_q
from verify.checking.models.base import HOLDING_B, Model
from verify.checking.outcomes.comparison import find
from verify.checking.regions.equalities import comparisons
from verify.checking.regions.region import Region
from verify.checking.request import Params, Request
from verify.claims import Part, terms
from verify.claims.base import Probability, Quantity

_EFFORT = 300_000
"""Z3's own measure of work, so that the answer does not depend on the machine."""

_FLOAT_ERROR = 1e-6
"""The relative error allowed to a term of a law that is known only in floats."""

_RELATIONS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}


def is_empty(region: Region, given: Params | None = None) -> bool:
    """Whether it is shown that no point has the `given` values."""
    return _solved(region.condition, frozenset(region.whole), tuple((given or {}).items()), 0)[0]


def is_empty_for(region: Region, population: Any, point: Params) -> bool:
    """Whether it is shown that this law has no point in the region, with the fixed parameters at these values."""
    given = {name: value for name, value in point.items() if name not in region.names}
    if is_empty(region, given):
        return True
    if not region.is_about_law:
        return False
    try:
        with accuracy():
            condition = _for_one_law(region, region.domain.model(population, point, Request(trials=0)))
    except OutOfWork:
        return False
    return _solved(condition, frozenset(region.whole), tuple(given.items()), 0)[0]


def _for_one_law(region: Region, model: Model) -> sp.Basic:
    """The condition, with what the judge knows of the comparisons and the terms that no move can change."""

    def is_settled(expr: sp.Basic) -> bool:
        return not (region.is_plain(expr) or expr.has(*HOLDING_B)) and not region.names_in(expr)

    truths = {}
    for comparison in filter(is_settled, comparisons(region.condition)):
        outcome = find(Part("", sp.S.Zero, sp.S.One, comparison), model).outcome
        if outcome != "undecided":
            truths[comparison] = sp.false if outcome == "inapplicable" else sp.true
    condition = region.condition.xreplace(truths)
    clauses = [condition]
    for term in filter(is_settled, sp.ordered(_outermost_terms(condition))):
        try:
            value = arb(model.value(term))
        except UndefinedTerm:
            return sp.false
        if ends := fractions_around(value * arb(1, 1e-15 if model.certified else _FLOAT_ERROR)):
            low, high = map(sp.Rational, ends)
            clauses += [sp.Ge(term, low, evaluate=False), sp.Le(term, high, evaluate=False)]
    return sp.And(*clauses)


def _outermost_terms(expr: sp.Basic) -> set[sp.Expr]:
    if isinstance(expr, Quantity) or expr in (L, L_or_zero, h_q):
        return {expr}
    return set().union(*map(_outermost_terms, expr.args))


def suggestions(region: Region, given: Params | None = None) -> list[Params]:
    """Values of the parameters, at several sizes of n, that may lie inside."""
    found = (
        _solved(region.condition, frozenset(region.whole), tuple((given or {}).items()), n)[1]
        for n in (0, 10**3, 10**6)
    )
    return [{name: value for name, value in point.items() if name in region.names} for point in found if point]


@lru_cache(maxsize=256)
def _solved(
    condition: sp.Basic, whole: frozenset[str], given: tuple[tuple[str, Fraction], ...], least: int
) -> tuple[bool, Params]:
    import z3  # it is slow to load, and seldom needed

    unknowns: dict[sp.Basic, Any] = {}
    solver = z3.Solver()
    solver.set(rlimit=_EFFORT)

    def term(expr: sp.Basic) -> Any:
        if expr.is_Rational or expr in (sp.true, sp.false):
            return z3.RealVal(str(expr)) if expr.is_Rational else z3.BoolVal(bool(expr))
        if expr.is_Relational:
            return getattr(operator, _RELATIONS[expr.rel_op])(*map(term, expr.args))
        joins = {sp.And: z3.And, sp.Or: z3.Or, sp.Add: operator.add, sp.Mul: operator.mul}
        joins |= {sp.Min: lambda a, b: z3.If(a < b, a, b), sp.Max: lambda a, b: z3.If(a < b, b, a)}
        if expr.func in joins:
            return reduce(joins[expr.func], map(term, expr.args))
        if isinstance(expr, sp.Abs):
            return z3.Abs(term(expr.args[0]))
        if isinstance(expr, sp.floor | sp.ceiling):
            sign = 1 if isinstance(expr, sp.floor) else -1
            return sign * z3.ToReal(z3.ToInt(sign * term(expr.args[0])))
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= 6:
            product = reduce(operator.mul, [term(expr.base)] * abs(int(expr.exp)))
            return product if expr.exp > 0 else 1 / product
        return unknown(expr)

    def unknown(expr: sp.Basic) -> Any:
        if expr not in unknowns:
            is_whole = expr.is_Symbol and expr.name in whole
            found = unknowns[expr] = z3.ToReal(z3.FreshInt()) if is_whole else z3.FreshReal()
            solver.add(
                found > 0
                if expr.is_positive and expr.is_Symbol and expr.name != "L"
                else found >= 0
                if expr.is_nonnegative
                else True
            )
            if isinstance(expr, Probability | terms.F | terms.survival):
                solver.add(found <= 1)
            if is_constant(expr) and (ends := fractions_around(next(enclosures(expr)))):
                low, high = (term(sp.Rational(end)) for end in ends)
                solver.add(low <= found, found <= high)
            elif expr.is_Pow and expr.exp == sp.S.Half:
                solver.add(z3.Implies(term(expr.base) >= 0, z3.And(found >= 0, found * found == term(expr.base))))
        return unknowns[expr]

    solver.add(term(condition))
    named = {expr.name: found for expr, found in unknowns.items() if expr.is_Symbol}
    solver.add(named.get("tau", 0) < 1, named.get("n", least) >= least)
    solver.add(*(named[name] == z3.RealVal(str(value)) for name, value in given if name in named))
    if (answer := solver.check()) != z3.sat:
        return answer == z3.unsat, {}
    values = {name: solver.model().eval(found, True) for name, found in named.items()}
    return False, {name: value.as_fraction() for name, value in values.items() if z3.is_rational_value(value)}
