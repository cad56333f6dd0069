"""Asking the SMT solver Z3 whether a condition on the parameters can be true.

Arithmetic with small whole powers, comparisons, min, max, abs, floor and ceiling are translated exactly. Any other term
(a logarithm, a mean, the least hazard rate L) becomes an unknown real number, with only constraints that are true of
it. This is a relaxation: every point that meets the condition gives a solution of Z3's problem. So "unsatisfiable"
proves that there is no such point, while a solution is only a suggestion.

The solution that a point gives sets each unknown to its term's value there. So the argument covers the points at which
every term is a finite real number. Z3 leaves a quotient by 0 unspecified, which only adds solutions.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp
import z3

from bounds.balls import fractions_around
from bounds.formulas.constant_values import enclosures, is_constant
from verify.checking.request import Params
from verify.claims import terms
from verify.claims.base import Probability

_RESOURCE_LIMIT = 300_000
"""In Z3's own count of steps, so that the machine's speed does not matter. Past it, nothing is shown."""

_LARGEST_POWER = 6
"""A higher power becomes an unknown. That loses proofs, and cannot make a wrong one."""

_Operation = Callable[[z3.ExprRef, z3.ExprRef], z3.ExprRef]

_RELATIONS: dict[str, _Operation] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_ASSOCIATIVE_OPERATIONS: dict[type[sp.Basic], _Operation] = {
    sp.And: z3.And,
    sp.Or: z3.Or,
    sp.Add: operator.add,
    sp.Mul: operator.mul,
    sp.Min: lambda first, second: z3.If(first < second, first, second),
    sp.Max: lambda first, second: z3.If(first < second, second, first),
}


class Answer(NamedTuple):
    is_empty: bool
    """Whether it is proved that no point meets the condition."""
    suggestion: Params
    """The rational values in Z3's solution, if it found one."""


@lru_cache(maxsize=256)
def solve(condition: sp.Basic, whole: frozenset[str], given: tuple[tuple[str, Fraction], ...], least_n: int) -> Answer:
    """Ask for a point with τ < 1, n >= `least_n`, the `given` values, and whole numbers for the `whole` parameters."""
    solver = z3.Solver()
    solver.set(rlimit=_RESOURCE_LIMIT)
    encoder = _Encoder(solver, whole)
    solver.add(encoder.encode(condition))

    variables = {expr.name: unknown for expr, unknown in encoder.unknowns.items() if expr.is_Symbol}
    solver.add(variables.get("tau", 0) < 1, variables.get("n", least_n) >= least_n)
    solver.add(*(variables[name] == z3.RealVal(str(value)) for name, value in given if name in variables))
    result = solver.check()
    if result != z3.sat:
        return Answer(result == z3.unsat, {})
    values = {name: solver.model().eval(variable, model_completion=True) for name, variable in variables.items()}
    return Answer(False, {name: value.as_fraction() for name, value in values.items() if z3.is_rational_value(value)})


class _Encoder:
    """Translates SymPy into Z3, and tells the solver what is known of each unknown that it introduces."""

    def __init__(self, solver: z3.Solver, whole: frozenset[str]) -> None:
        self._solver = solver
        self._whole = whole
        self.unknowns: dict[sp.Basic, z3.ArithRef] = {}

    def encode(self, expr: sp.Basic) -> z3.ExprRef:
        if expr.is_Rational:
            return z3.RealVal(str(expr))
        if expr in (sp.true, sp.false):
            return z3.BoolVal(bool(expr))
        if expr.is_Relational:
            return _RELATIONS[expr.rel_op](self.encode(expr.lhs), self.encode(expr.rhs))
        if expr.func in _ASSOCIATIVE_OPERATIONS:
            return reduce(_ASSOCIATIVE_OPERATIONS[expr.func], map(self.encode, expr.args))
        if isinstance(expr, sp.Abs):
            (argument,) = expr.args
            return z3.Abs(self.encode(argument))
        if isinstance(expr, sp.floor | sp.ceiling):  # `ToInt` is the floor, and ceiling(x) = −floor(−x)
            (argument,) = expr.args
            sign = 1 if isinstance(expr, sp.floor) else -1
            return sign * z3.ToReal(z3.ToInt(sign * self.encode(argument)))
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= _LARGEST_POWER:
            product = reduce(operator.mul, [self.encode(expr.base)] * abs(int(expr.exp)))
            return product if expr.exp > 0 else 1 / product
        return self._unknown_for(expr)

    def _unknown_for(self, expr: sp.Basic) -> z3.ArithRef:
        if expr not in self.unknowns:
            is_whole = expr.is_Symbol and expr.name in self._whole
            self.unknowns[expr] = z3.ToReal(z3.FreshInt()) if is_whole else z3.FreshReal()
            self._constrain(self.unknowns[expr], expr)
        return self.unknowns[expr]

    def _constrain(self, unknown: z3.ArithRef, expr: sp.Basic) -> None:
        """Add what is certainly true of a term: its sign, its range, and what a square root squares to."""
        self._solver.add(_sign_constraint(unknown, expr))
        if isinstance(expr, Probability | terms.F | terms.survival):
            self._solver.add(unknown <= 1)
        if is_constant(expr) and (ends := fractions_around(next(enclosures(expr)))):
            low, high = (self.encode(sp.Rational(end)) for end in ends)
            self._solver.add(low <= unknown, unknown <= high)
        elif expr.is_Pow and expr.exp == sp.S.Half:
            is_defined = self.encode(expr.base) >= 0
            self._solver.add(z3.Implies(is_defined, z3.And(unknown >= 0, unknown * unknown == self.encode(expr.base))))


def _sign_constraint(unknown: z3.ArithRef, expr: sp.Basic) -> z3.BoolRef | bool:
    """Return what SymPy knows of the term's sign.

    L is declared positive, as in the paper, but it is 0 for some laws. So only the other symbols are taken to be
    strictly positive, and a formula is at most taken not to be negative.
    """
    if expr.is_positive and expr.is_Symbol and expr.name != "L":
        return unknown > 0
    return unknown >= 0 if expr.is_nonnegative else True
