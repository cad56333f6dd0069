"""Deciding polynomial statements over the reals with Z3.

Whatever is not a polynomial becomes a new variable that keeps only a few true facts. That can lose a
proof, and never makes one. Integers are relaxed to reals.
"""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp
import z3

WORK = 10_000_000
"""Z3's limit on one question, in its own units, so that no clock is involved. Reaching it can only lose a proof.

A test shows that every step of the library needs less than a fiftieth of it.
"""

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class _Translation:
    def __init__(self) -> None:
        self.context = z3.Context()  # in a shared one, the work would depend on what was asked before
        self.variables: dict[sp.Expr, Any] = {}
        self.facts: list[Any] = []

    def formula(self, statement: sp.Basic) -> Any:
        """A comparison counts as true only where its denominator is not zero."""
        if statement in (sp.true, sp.false):
            return z3.BoolVal(bool(statement), self.context)
        if isinstance(statement, sp.And | sp.Or):
            return (z3.And if isinstance(statement, sp.And) else z3.Or)(*map(self.formula, statement.args))
        top, bottom = map(self._polynomial, sp.fraction(sp.together(self._abstract(statement.lhs - statement.rhs))))
        compare = _RELATIONS[statement.rel_op]
        return z3.Or(z3.And(bottom > 0, compare(top, 0)), z3.And(bottom < 0, compare(0, top)))

    def _abstract(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Rational:
            return expr
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self._abstract, expr.args))
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2 and expr.exp != sp.S.Half:
            return self._abstract(sp.sqrt(expr.base)) ** expr.exp.p
        if isinstance(expr, sp.exp) and expr.args[0].could_extract_minus_sign():
            return 1 / self._abstract(1 / expr)
        stand_in = expr if expr.is_Symbol else sp.Symbol(f"[{expr}]")
        if stand_in not in self.variables:
            self.variables[stand_in] = z3.Real(stand_in.name, self.context)
            self._constrain(expr, stand_in)
        return stand_in

    def _constrain(self, expr: sp.Expr, stand_in: sp.Symbol) -> None:
        variable = self.variables[stand_in]
        if expr.is_positive:
            self.facts.append(variable >= 1 if expr.is_integer else variable > 0)
        elif expr.is_nonnegative:
            self.facts.append(variable >= 0)
        if isinstance(expr, sp.exp):
            tangent = self.formula(sp.Ge(stand_in, 1 + expr.args[0], evaluate=False))
            mirrored = self.formula(sp.Le(stand_in * (1 - expr.args[0]), 1, evaluate=False))
            self.facts.append(z3.Implies(self._defined(expr.args[0]), z3.And(tangent, mirrored)))
        elif expr.is_Pow and expr.exp == sp.S.Half:
            root = z3.And(variable >= 0, self.formula(sp.Eq(stand_in**2, expr.base, evaluate=False)))
            self.facts.append(z3.Implies(self.formula(sp.Ge(expr.base, 0, evaluate=False)), root))

    def _defined(self, expr: sp.Expr) -> Any:
        return self._polynomial(sp.denom(sp.together(self._abstract(expr)))) != 0

    def _polynomial(self, expr: sp.Expr) -> Any:
        if expr.is_Rational:
            return z3.RealVal(str(expr), self.context)
        if expr.is_Symbol:
            return self.variables[expr]
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return reduce(operator.mul, [self._polynomial(expr.base)] * int(expr.exp))
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, map(self._polynomial, expr.args))
        raise ValueError(f"{expr} is not a polynomial")


def _solver(context: z3.Context, assertions: Sequence[Any]) -> z3.Solver:
    """The method is named because Z3's default for this logic changes from one method to the next by the clock."""
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(rlimit=WORK, ctrl_c=False)  # Ctrl-C must not pass for an answer
    solver.add(*assertions)
    return solver


def follows(statement: sp.Basic, given: Sequence[sp.Basic]) -> tuple[bool, dict[str, Fraction] | None]:
    """Whether the statement follows from `given`, and if not, perhaps a point at which to look for a failure."""
    translation = _Translation()
    hypotheses, conclusion = [translation.formula(fact) for fact in given], translation.formula(statement)
    known = [*translation.facts, *hypotheses]
    if _solver(translation.context, known).check() == z3.unsat:
        raise ValueError("the hypotheses contradict each other")
    solver = _solver(translation.context, [*known, z3.Not(conclusion)])
    answer = solver.check()
    if answer != z3.sat:
        return answer == z3.unsat, None
    values = {symbol.name: solver.model().eval(variable, True) for symbol, variable in translation.variables.items()}
    return False, {name: (v if z3.is_rational_value(v) else v.approx(20)).as_fraction() for name, v in values.items()}
