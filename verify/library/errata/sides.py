"""A formula that an erratum displays, and the comparison of its two sides at a witness."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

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
"""As many as a statement's page shows of a case."""

AT_LEAST, AT_MOST = "at least", "at most"

_TRUE_IF = {"≤": ("<", "="), "≥": (">", "="), "<": ("<",), ">": (">",), "=": ("=",), "≈": ("≈",)}
"""For each relation that a formula may claim, the findings that bear it out. ≈ is agreement to two decimals."""

_COMMANDS = {"≤": r"\le", "≥": r"\ge", "≈": r"\approx"}
_HALF_A_HUNDREDTH = fmpq(1, 200)

Point = Mapping[sp.Symbol, int | Fraction]


@dataclass(frozen=True)
class Limit:
    """A side of which only a floor or a ceiling is known. `kind` is `AT_LEAST` or `AT_MOST`."""

    kind: str
    value: arb


Side: TypeAlias = int | Fraction | Real | sp.Expr | Limit
"""A SymPy number may be infinite, or `zoo` for a side that is undefined."""


@dataclass(frozen=True)
class Sides:
    """Both sides at the witness that `at` describes. `evidence` is given only if the arithmetic does not fix it."""

    at: str
    left: Side
    right: Side
    evidence: str | None = None
    replay: str | None = None


@dataclass(frozen=True)
class Formula:
    """`left` and `right` are LaTeX that needs no package. `where` is words, with LaTeX between dollar signs.

    A formula `is_quoted` if the paper prints it. Otherwise it is our rendering of what the paper's words or step say.
    """

    left: str
    relation: str
    right: str
    sides: Callable[[], Sides]
    where: str = ""
    is_quoted: bool = False


def spelled(point: Point) -> str:
    r"""The values, as words with formulas.

    >>> spelled({sp.Symbol("tau"): Fraction(1, 2), sp.Symbol("n"): 4})
    '$\\tau = 1/2$, $n = 4$'
    """
    return ", ".join(f"${latex(symbol)} = {value}$" for symbol, value in point.items())


def value_at(point: Point, expr: sp.Expr) -> sp.Expr:
    """The expression as an exact number, with the paper's constants written out."""
    return expanded(expr).subs({symbol: sp.Rational(value) for symbol, value in point.items()})


def one_case(name: str, **options: Any) -> Case:
    ((case,),) = sweep([get_claim(name)], Request.read(trials=0, digits=DIGITS, **options), Runner())
    return case


def sides_of_case(at: str, name: str, **options: Any) -> Sides:
    """The sides of one case of a claim. They are rounded, which can hide their order but never reverse it."""
    case = one_case(name, **options)
    return Sides(at, arb(str(case.value)), arb(str(case.bound)), case.evidence, case.replay)


def checked(formula: Formula) -> CheckedFormula:
    """The formula with its sides computed and compared."""
    written = f"{formula.left} {_COMMANDS.get(formula.relation, formula.relation)} {formula.right}"
    with accuracy():
        sides = formula.sides()
        found, evidence = _compared(sides.left, sides.right, formula.relation == "≈")
        return CheckedFormula(
            latex=written,
            text=plain_formula(written),
            relation=formula.relation,
            where=formula.where,
            is_quoted=formula.is_quoted,
            at=sides.at,
            left=_recorded(sides.left),
            right=_recorded(sides.right),
            found=found,
            holds=None if found == "undecided" else found in _TRUE_IF[formula.relation],
            evidence=sides.evidence or evidence,
            replay=sides.replay,
        )


def _compared(left: Side, right: Side, is_rough: bool) -> tuple[str, str]:
    """How the sides stand (a sign, `undefined` or `undecided`), and on what evidence."""
    if left is sp.zoo or right is sp.zoo:
        return "undefined", "exact"
    if left is sp.oo and right is sp.oo:
        return "=", "symbolic"
    first, second = _number(left), _number(right)
    is_exact = isinstance(first, fmpq) and isinstance(second, fmpq)
    evidence = "exact" if is_exact else "certified"
    if is_rough:
        if abs(first - second) < _HALF_A_HUNDREDTH:
            return "≈", evidence
        return "≠" if abs(first - second) > _HALF_A_HUNDREDTH else "undecided", evidence
    if first < second and _kind(left) != AT_LEAST and _kind(right) != AT_MOST:
        return "<", evidence
    if first > second and _kind(left) != AT_MOST and _kind(right) != AT_LEAST:
        return ">", evidence
    if is_exact and first == second:
        return "=", evidence
    if isinstance(left, sp.Expr) and isinstance(right, sp.Expr) and within(10, vanishes, left - right):
        return "=", "symbolic"
    return "undecided", evidence


def _kind(side: Side) -> str | None:
    return side.kind if isinstance(side, Limit) else None


def _number(side: Side) -> Real:
    if isinstance(side, Limit):
        return side.value
    if isinstance(side, int | Fraction):
        return exact(side)
    if side is sp.oo:
        return arb.pos_inf()
    return evaluate(side) if isinstance(side, sp.Expr) else side


def _recorded(side: Side) -> CheckedSide:
    """A floor is rounded down, and a ceiling up."""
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
    if value is None:
        return "unknown"
    return value if isinstance(value, str) else f"{value:.{DIGITS}g}"
