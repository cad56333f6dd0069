"""Asking Z3 whether a step of a printed proof follows from its hypotheses, over the reals.

The step is a SymPy inequality or equation. Each term in it that is not a quotient of polynomials becomes a new real
variable, of which only a few true things are asserted: its sign, for exp two bounds from its tangent at 0, and for sqrt
that its square is the argument. Integers are relaxed to reals. So if Z3 finds no counterexample, there is none. But a
counterexample that it does find may be spurious, and has to be checked.

The proof kernel has a translation of its own (`kernel/smtlib.py`), which is trusted for `proved`. This one serves only
the audit of the paper's text, and no claim is proved by it.
"""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import sympy as sp
import z3

WORK = 10_000_000
"""Z3's limit on one question, in its own units, so that no clock is involved. Reaching it can only lose a proof.

A test shows that every step of the library needs less than a fiftieth of it.
"""

_DIGITS = 20
"""To how many decimals an irrational coordinate is rounded. The rounded point is checked, so any number would do."""

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Answer(NamedTuple):
    """Whether a statement was shown to follow, and if not, perhaps a point at which to look for a failure."""

    is_proved: bool
    suspect_point: dict[str, Fraction] | None


def follows(statement: sp.Basic, given: Sequence[sp.Basic]) -> Answer:
    """Ask whether the statement follows from `given`. It raises `ValueError` if those contradict each other."""
    translation = _Translation()
    hypotheses = [translation.formula(condition) for condition in given]
    conclusion = translation.formula(statement)
    known = [*translation.facts, *hypotheses]
    if _solver(translation.context, known).check() == z3.unsat:
        raise ValueError("the hypotheses contradict each other")
    solver = _solver(translation.context, [*known, z3.Not(conclusion)])
    result = solver.check()
    if result != z3.sat:
        return Answer(result == z3.unsat, None)
    model = solver.model()
    point = {
        symbol.name: _as_fraction(model.eval(variable, model_completion=True))
        for symbol, variable in translation.variables.items()
    }
    return Answer(False, point)


def _solver(context: z3.Context, assertions: Sequence[z3.BoolRef]) -> z3.Solver:
    """Return a solver with a named tactic. Z3's default for this logic moves from one to the next by the clock."""
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(rlimit=WORK, ctrl_c=False)  # Ctrl-C must not pass for an answer
    solver.add(*assertions)
    return solver


def _as_fraction(number: z3.ArithRef) -> Fraction:
    rational = number if z3.is_rational_value(number) else number.approx(_DIGITS)
    return rational.as_fraction()


class _Translation:
    """Translates statements into Z3's terms, and collects their `variables` and the `facts` that are true of those."""

    def __init__(self) -> None:
        self.context = z3.Context()  # in a shared one, the work would depend on what was asked before
        self.variables: dict[sp.Symbol, z3.ArithRef] = {}
        self.facts: list[z3.BoolRef] = []

    def formula(self, statement: sp.Basic) -> z3.BoolRef:
        """Translate a statement. A comparison counts as true only where its denominator is not zero."""
        if statement in (sp.true, sp.false):
            return z3.BoolVal(bool(statement), self.context)
        if isinstance(statement, sp.And):
            return z3.And(*map(self.formula, statement.args))
        if isinstance(statement, sp.Or):
            return z3.Or(*map(self.formula, statement.args))
        difference = sp.together(self._rational_function(statement.lhs - statement.rhs))
        numerator, denominator = map(self._polynomial, sp.fraction(difference))
        compare = _RELATIONS[statement.rel_op]
        return z3.Or(z3.And(denominator > 0, compare(numerator, 0)), z3.And(denominator < 0, compare(0, numerator)))

    def _rational_function(self, expr: sp.Expr) -> sp.Expr:
        """Return the expression with a symbol in the place of each term that is not a quotient of polynomials."""
        if expr.is_Rational:
            return expr
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self._rational_function, expr.args))
        # The odd powers of one square root share a symbol, and so do exp(x) and exp(-x).
        is_power_of_square_root = expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2
        if is_power_of_square_root and expr.exp != sp.S.Half:
            return self._rational_function(sp.sqrt(expr.base)) ** expr.exp.p
        if isinstance(expr, sp.exp) and expr.exp.could_extract_minus_sign():
            return 1 / self._rational_function(1 / expr)
        stand_in = expr if expr.is_Symbol else sp.Symbol(f"[{expr}]")
        if stand_in not in self.variables:
            self.variables[stand_in] = z3.Real(stand_in.name, self.context)
            self._add_facts_about(expr, stand_in)
        return stand_in

    def _add_facts_about(self, expr: sp.Expr, stand_in: sp.Symbol) -> None:
        """Assert what is known of a new variable from the term that it stands for."""
        variable = self.variables[stand_in]
        if expr.is_positive:
            self.facts.append(variable >= 1 if expr.is_integer else variable > 0)
        elif expr.is_nonnegative:
            self.facts.append(variable >= 0)
        if isinstance(expr, sp.exp):
            # exp(x) ≥ 1 + x, and the same at -x, which is exp(x)·(1 - x) ≤ 1.
            exponent = expr.exp
            tangent = self.formula(sp.Ge(stand_in, 1 + exponent, evaluate=False))
            mirrored_tangent = self.formula(sp.Le(stand_in * (1 - exponent), 1, evaluate=False))
            self.facts.append(z3.Implies(self._has_no_pole(exponent), z3.And(tangent, mirrored_tangent)))
        elif expr.is_Pow and expr.exp == sp.S.Half:
            is_the_root = z3.And(variable >= 0, self.formula(sp.Eq(stand_in**2, expr.base, evaluate=False)))
            self.facts.append(z3.Implies(self.formula(sp.Ge(expr.base, 0, evaluate=False)), is_the_root))

    def _has_no_pole(self, expr: sp.Expr) -> z3.BoolRef:
        return self._polynomial(sp.denom(sp.together(self._rational_function(expr)))) != 0

    def _polynomial(self, expr: sp.Expr) -> z3.ArithRef:
        if expr.is_Rational:
            return z3.RealVal(str(expr), self.context)
        if expr.is_Symbol:
            return self.variables[expr]
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return reduce(operator.mul, [self._polynomial(expr.base)] * int(expr.exp))
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, map(self._polynomial, expr.args))
        raise ValueError(f"{expr} is not a polynomial")
