"""Writing "does this goal follow from these formulas?" as a question about real polynomials. This file is trusted.

The proof kernel accepts the goal if Z3 answers `unsat`, so a bug here could prove something false. The question is
SMT-LIB text in the logic QF_NRA (quantifier-free nonlinear real arithmetic), so that a solver other than Z3 can be
asked the very same thing. It asserts the given formulas and the negation of the goal. Two things bring those into that
logic:

- Abstraction. A term that is not a polynomial or a quotient, such as exp(x) or E[U], becomes a real unknown. A formula
  that is not a comparison or a connective, such as "for all", becomes a Boolean unknown. Some true statements about the
  unknowns, from `abstraction.py`, are asserted too. Integers are relaxed to reals.
- Clearing denominators. A comparison of N/D with 0 becomes the same comparison of N·D with 0, if D is not 0.

If the goal fails somewhere that the given formulas hold, then the true values of the unknowns there solve the script.
So a script with no solution shows that the goal follows. The translation can lose a proof, and never makes one.

That needs every term to have a real value, and the caller passes only formulas that `syntax.py` has accepted. In them,
SymPy's own quotients, roots and logarithms occur only where the signs of the symbols make them defined. Any other is a
stand-in that always has a value, such as `Inverse`, which is 1/x and is 0 at 0. So SymPy cannot cancel an x/x that may
be 0/0, and x**(p/q) is the p-th power of a real root.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import sympy as sp

from verify.proofs.formulas import AtMost, Both, Compare, Either, Equal, Formula, If, Inverse, Less, Not, Refused
from verify.proofs.kernel import abstraction
from verify.proofs.kernel.abstraction import MAX_DEGREE, PointOnExp

_OPERATORS = {Both: "and", Either: "or", Not: "not", If: "=>", AtMost: "<=", Less: "<", Equal: "="}


@lru_cache(maxsize=2**12)
def question(goal: Formula, given: tuple[Formula, ...]) -> str:
    """Return an SMT-LIB script that has no solution only if the goal follows from the given formulas."""
    script = _Script()
    assertions = [script.formula(formula) for formula in (*given, ~goal)]
    assertions += [script.formula(relation) for relation in script.relations_between_unknowns()]
    assertions += list(script.side_assertions)
    asserted = [f"(assert {assertion})" for assertion in assertions]
    return "\n".join(["(set-logic QF_NRA)", *script.declarations, *asserted, "(check-sat)\n"])


class _Unknown(sp.Symbol):
    """A variable of the script. No well-formed formula holds one, so none can be confused with a user's symbol."""


class _Quotient(NamedTuple):
    """A polynomial over a product of polynomials, as SMT-LIB text. The denominator counts the power of each factor."""

    numerator: str
    denominator: Counter[str]


_OrderedSet = dict[str, None]
"""SMT-LIB expressions, each once and in the order in which they were met, so that the script is reproducible."""


class _Script:
    """Translates formulas one after another, and collects their unknowns and true statements about the unknowns."""

    def __init__(self) -> None:
        self.declarations: list[str] = []
        self.side_assertions: _OrderedSet = {}
        self._unknowns: dict[sp.Basic, _Unknown] = {}
        self._positive_factors: set[str] = set()
        self._points_on_exp: list[PointOnExp] = []

    def formula(self, formula: Formula) -> str:
        """Return a formula as SMT-LIB."""
        if not isinstance(formula, Formula):
            raise Refused(f"{formula} is neither true nor false")
        if type(formula) not in _OPERATORS:
            return self._unknown_for(formula, "Bool")
        if isinstance(formula, Compare):
            return self._comparison(formula)
        if isinstance(formula, Not):
            return f"(not {self.formula(formula.operand)})"
        operator = _OPERATORS[type(formula)]
        operands = [self.formula(operand) for operand in formula.args]
        if not operands:
            return "true" if operator == "and" else "false"
        return _apply(operator, operands)

    def relations_between_unknowns(self) -> list[Formula]:
        """Return true statements that tie together the unknowns that have been met so far."""
        return [
            *abstraction.congruences(self._unknowns),
            *abstraction.laws_of_exp(self._points_on_exp, self._unknowns),
        ]

    def _comparison(self, comparison: Compare) -> str:
        """Return a comparison as one of a polynomial with 0. Where a divisor is 0, its truth is left unknown."""
        divisors: _OrderedSet = {}
        numerator, denominator = self._quotient(comparison.left - comparison.right, divisors)
        # An even power, or a factor that is known to be positive, does not change the sign.
        signed = [factor for factor, power in denominator.items() if power % 2 and factor not in self._positive_factors]
        polynomial = _apply("*", [numerator, *signed])
        if not denominator and comparison.left.is_integer and comparison.right.is_integer:
            # The difference is an integer, and none lies strictly between -1 and 0 or between 0 and 1.
            self.side_assertions[f"(or (<= {polynomial} (- 1)) (= {polynomial} 0) (>= {polynomial} 1))"] = None
        cleared = f"({_OPERATORS[type(comparison)]} {polynomial} 0)"
        if not divisors:
            return cleared
        # The cleared form is right only if no divisor is 0. Otherwise a free Boolean stands for the comparison, and can
        # take its true value, however division by 0 is defined.
        divides_by_zero = _apply("or", [f"(= {divisor} 0)" for divisor in divisors])
        return f"(ite {divides_by_zero} {self._unknown_for(comparison, 'Bool')} {cleared})"

    def _quotient(self, term: sp.Expr, divisors: _OrderedSet) -> _Quotient:
        """Return a quotient that equals the term unless one of `divisors` is 0. This adds to `divisors`."""
        if term.is_Rational:
            return _Quotient(_rational(term), Counter())
        if term.is_Add:
            return _sum([self._quotient(summand, divisors) for summand in term.args])
        if term.is_Mul:
            return _product([self._quotient(factor, divisors) for factor in term.args])
        base, power = _as_integer_power(term)
        if power == 1:
            name = term.name if isinstance(term, _Unknown) else self._unknown_for(term, "Real")
            return _Quotient(name, Counter())

        numerator, denominator = self._quotient(base, divisors)
        factors_below = list(denominator.elements())
        if power > 0:
            return _Quotient(_apply("*", [numerator] * power), Counter(factors_below * power))
        # A negative power turns the quotient over, so its numerator becomes a divisor.
        # If the base and each factor below it are positive, the numerator is too, and cannot be 0.
        if base.is_positive and self._positive_factors.issuperset(denominator):
            self._positive_factors.add(numerator)
        else:
            divisors[numerator] = None
        return _Quotient(_apply("*", ["1", *factors_below * -power]), Counter({numerator: -power}))

    def _unknown_for(self, expr: sp.Basic, sort: Literal["Real", "Bool"]) -> str:
        """Return the name of the unknown that stands for an expression, and declare it if it is new."""
        if expr not in self._unknowns:
            unknown = _Unknown(f"x{len(self._unknowns)}", real=True)
            self._unknowns[expr] = unknown
            self.declarations.append(f"(declare-const {unknown} {sort})")
            if sort == "Real":
                self._describe(expr, unknown)
        return str(self._unknowns[expr].name)

    def _describe(self, term: sp.Expr, unknown: _Unknown) -> None:
        """Assert what is true of a new unknown by itself. That may bring in further unknowns, for its arguments."""
        point = abstraction.point_on_exp(term, unknown)
        if point is not None:
            self._points_on_exp.append(point)
        assertions = [self.formula(fact) for fact in abstraction.properties_of(term, unknown)]
        self.side_assertions.update(dict.fromkeys(assertions))


def _as_integer_power(term: sp.Expr) -> tuple[sp.Expr, int]:
    """Write a term as base**power, where the base of x**(p/q) is the q-th root of x. Most terms have the power 1."""
    if isinstance(term, Inverse):
        return term.argument, -1
    if term.is_Pow and term.exp.is_Rational and abs(term.exp.p) <= MAX_DEGREE:
        root = sp.Pow(term.base, sp.Rational(1, term.exp.q), evaluate=term.exp.q == 1)
        return root, term.exp.p
    return term, 1


def _sum(summands: Sequence[_Quotient]) -> _Quotient:
    """Add quotients over a common denominator, which has each factor to its highest power in any of them."""
    common = Counter[str]()
    for summand in summands:
        common = common | summand.denominator
    numerators = [_apply("*", [numerator, *(common - denominator).elements()]) for numerator, denominator in summands]
    return _Quotient(_apply("+", numerators), common)


def _product(factors: Sequence[_Quotient]) -> _Quotient:
    denominator = Counter[str]()
    for factor in factors:
        denominator = denominator + factor.denominator
    return _Quotient(_apply("*", [factor.numerator for factor in factors]), denominator)


def _rational(number: sp.Rational) -> str:
    """Return a rational in SMT-LIB, which has no negative literals."""
    magnitude = str(abs(number.p)) if number.q == 1 else f"(/ {abs(number.p)} {number.q})"
    return magnitude if number.p >= 0 else f"(- {magnitude})"


def _apply(operator: str, operands: Sequence[str]) -> str:
    """Return (operator a b ...), or a lone operand as it is."""
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"
