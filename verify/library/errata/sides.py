"""A formula that an erratum displays, and the comparison of its two sides at one point, its *witness*.

A side is an exact number, a ball (an interval of Arb's, a midpoint with a rigorous radius) that encloses it, or only a
bound on it. An order is reported only if it holds for every value that the sides may have: balls must not overlap, and
a bound must point the right way. Equality needs exact numbers or a symbolic proof. Anything else is `undecided`, which
confirms nothing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, accuracy, exact
from bounds.constants import expanded
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import within
from bounds.typeset import latex
from reports.typesetting.plain_text import plain_formula
from simulations.parallel.runner import Runner
from verify.checking.request import Request
from verify.checking.sweep import sweep
from verify.library import get_claim
from verify.results.cases import Case
from verify.results.figures import figure, interval_figures
from verify.results.proofs import CheckedFormula, CheckedSide

DIGITS = 6
"""The significant digits of a side that are shown, which is as many as the report shows for a claim's sides."""

SYMBOLIC_SECONDS = 10
"""The processor time allowed for one symbolic computation. Running out raises an error, and gives no wrong answer."""

AT_LEAST = "at least"
AT_MOST = "at most"

_TRUE_IF = {"≤": ("<", "="), "≥": (">", "="), "<": ("<",), ">": (">",), "=": ("=",), "≈": ("≈",)}
"""For each relation that a formula may claim, the findings that bear it out."""

_LATEX_OF_RELATION = {"≤": r"\le", "≥": r"\ge", "≈": r"\approx"}

_HALF_A_HUNDREDTH = fmpq(1, 200)
"""Two sides are ≈ if they differ by less than this, so that they agree to the two decimals of the paper's tables."""

Point = Mapping[sp.Symbol, int | Fraction]
"""Exact values for some symbols."""


@dataclass(frozen=True)
class Limit:
    """A side of which only a lower or an upper bound is known."""

    kind: str
    """`AT_LEAST` or `AT_MOST`."""
    value: arb


Side: TypeAlias = int | Fraction | Real | sp.Expr | Limit
"""The value of a side. A SymPy number may be infinite, or `zoo` for a side that is undefined."""


@dataclass(frozen=True)
class Sides:
    """The values of a formula's two sides at its witness."""

    at: str
    """The witness: words, with LaTeX between dollar signs."""
    left: Side
    right: Side
    evidence: str | None = None
    """What the values rest on, if that is more than the arithmetic which compares them."""
    replay: str | None = None
    """A shell command that computes them again, if there is one."""


@dataclass(frozen=True)
class Formula:
    """A relation between two sides, as it is displayed, with the means to compute both at a witness."""

    left: str
    """The left side, in LaTeX that needs no package."""
    relation: str
    """One of ≤, ≥, <, >, = and ≈."""
    right: str
    sides: Callable[[], Sides]
    """Computes the two sides. It is not called until the erratum is checked."""
    where: str = ""
    """The conditions under which it is claimed: words, with LaTeX between dollar signs."""
    is_quoted: bool = False
    """Whether the paper prints this formula. If not, it is our rendering of what the paper's words or step say."""


class _Comparison(NamedTuple):
    finding: str
    """How the left side compares with the right: a sign, `undefined` or `undecided`."""
    evidence: str
    """What that rests on: `exact`, `certified` or `symbolic`."""


# Computing the sides


def spelled(point: Point) -> str:
    r"""Return the values as text, with LaTeX between dollar signs.

    >>> spelled({sp.Symbol("tau"): Fraction(1, 2), sp.Symbol("n"): 4})
    '$\\tau = 1/2$, $n = 4$'
    """
    return ", ".join(f"${latex(symbol)} = {value}$" for symbol, value in point.items())


def value_at(point: Point, expr: sp.Expr) -> sp.Expr:
    """Return the exact value of an expression at a point, with the paper's constants written out."""
    return expanded(expr).subs({symbol: sp.Rational(value) for symbol, value in point.items()})


def one_case(claim_id: str, **options: Any) -> Case:
    """Check one case of a claim, with no simulation: one of its inequalities, for one law and one set of values.

    The options are those of `Request.read`. If they pick out more cases than one, or none, this raises `ValueError`.
    """
    request = Request.read(trials=0, digits=DIGITS, **options)
    (cases,) = sweep([get_claim(claim_id)], request, Runner())
    (case,) = cases
    return case


def sides_of_case(at: str, claim_id: str, **options: Any) -> Sides:
    """Return the sides of one case of a claim. They are rounded, which can hide their order but never reverse it."""
    case = one_case(claim_id, **options)
    return Sides(at, arb(str(case.value)), arb(str(case.bound)), case.evidence, case.replay)


# Comparing them


def checked(formula: Formula) -> CheckedFormula:
    """Compute and compare the formula's sides at its witness, and return the record of that."""
    in_latex = f"{formula.left} {_LATEX_OF_RELATION.get(formula.relation, formula.relation)} {formula.right}"
    with accuracy():
        sides = formula.sides()
        finding, evidence = _compared(sides.left, sides.right, to_two_decimals=formula.relation == "≈")
        return CheckedFormula(
            latex=in_latex,
            text=plain_formula(in_latex),
            relation=formula.relation,
            where=formula.where,
            is_quoted=formula.is_quoted,
            at=sides.at,
            left=_recorded(sides.left),
            right=_recorded(sides.right),
            found=finding,
            holds=None if finding == "undecided" else finding in _TRUE_IF[formula.relation],
            evidence=sides.evidence or evidence,
            replay=sides.replay,
        )


def _compared(left: Side, right: Side, to_two_decimals: bool) -> _Comparison:
    """Return how the sides compare. A comparison of balls is true only if it holds for all of their points.

    With `to_two_decimals`, neither side may be a `Limit`, because its bound would be taken for its value.
    """
    if left is sp.zoo or right is sp.zoo:
        return _Comparison("undefined", "exact")
    if left is sp.oo and right is sp.oo:
        return _Comparison("=", "symbolic")

    left_value, right_value = _number(left), _number(right)
    is_exact = isinstance(left_value, fmpq) and isinstance(right_value, fmpq)
    evidence = "exact" if is_exact else "certified"
    if to_two_decimals:
        return _Comparison(_agreement(abs(left_value - right_value)), evidence)

    # A lower bound on the left side cannot show that it is the smaller, nor can an upper bound on the right.
    can_show_less = not _is_limit(left, AT_LEAST) and not _is_limit(right, AT_MOST)
    can_show_greater = not _is_limit(left, AT_MOST) and not _is_limit(right, AT_LEAST)
    if can_show_less and left_value < right_value:
        return _Comparison("<", evidence)
    if can_show_greater and left_value > right_value:
        return _Comparison(">", evidence)
    if is_exact and left_value == right_value:
        return _Comparison("=", evidence)
    if _are_symbolically_equal(left, right):
        return _Comparison("=", "symbolic")
    return _Comparison("undecided", evidence)


def _agreement(distance: Real) -> str:
    """Return whether two sides this far apart agree to two decimals: ≈, ≠ or `undecided`."""
    if distance < _HALF_A_HUNDREDTH:
        return "≈"
    if distance > _HALF_A_HUNDREDTH:
        return "≠"
    return "undecided"


def _are_symbolically_equal(left: Side, right: Side) -> bool:
    if not (isinstance(left, sp.Expr) and isinstance(right, sp.Expr)):
        return False
    return is_identically_zero(left - right)


def is_identically_zero(expr: sp.Expr) -> bool:
    """Whether the expression is shown symbolically to be 0 for all values of its symbols."""
    return within(SYMBOLIC_SECONDS, vanishes, expr)


def _is_limit(side: Side, kind: str) -> bool:
    return isinstance(side, Limit) and side.kind == kind


def _number(side: Side) -> Real:
    """Return a side, or the bound that is known on it, as an exact fraction or a ball."""
    if isinstance(side, Limit):
        return side.value
    if isinstance(side, int | Fraction):
        return exact(side)
    if side is sp.oo:
        return arb.pos_inf()
    return evaluate(side) if isinstance(side, sp.Expr) else side


# Recording them


def _recorded(side: Side) -> CheckedSide:
    """Return a side as it is stored and shown. A lower bound is rounded down, and an upper bound up."""
    if side is sp.zoo:
        return CheckedSide(value=None, text="undefined")
    if side is sp.oo:
        return CheckedSide(value="inf", text="∞")
    if isinstance(side, Limit):
        low, high = interval_figures(side.value, DIGITS) or (None, None)
        end = low if side.kind == AT_LEAST else high
        return CheckedSide(value=end, text=f"{side.kind} {_text(end)}", limit=side.kind)
    value = figure(_number(side), DIGITS)
    return CheckedSide(value=value, text=_text(value))


def _text(value: float | str | None) -> str:
    """Return a figure as it is shown. None means that there is no figure."""
    if value is None:
        return "unknown"
    return value if isinstance(value, str) else f"{value:.{DIGITS}g}"
