"""Cut a user's formula in x into pieces of (0, ∞), on each of which it is one analytic SymPy expression.

The formula comes as a tree (`bounds.formulas.reference.tree`), and may have `if`, `abs`, `min`, `max`, `floor` and
`ceil` in it. Operands are cut first. Each operation then cuts their pieces further, wherever the sign that chooses its
branch changes. A `sign_chart` gives open intervals, on each of which an analytic formula is strictly positive, strictly
negative or identically 0. So it also cuts at a root where the sign does not change, and no pole is left inside a piece.

So each cut rests on a sign that is proved for a whole interval, and each division, root and logarithm is shown to be
defined before SymPy may simplify it. Whatever cannot be shown raises `NotShown`. Nothing is said of the values at the
cuts themselves: the formula is a hazard rate, and changing it at single points does not change the distribution.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.errors import NotShown
from bounds.formulas.parse import UNARY
from bounds.formulas.program import evaluate
from bounds.formulas.reference.tree import COMPARISONS, Tree
from bounds.formulas.symbolic.sign_chart import (
    SIGN_BITS,
    may_be_singular,
    reparametrised,
    sign_chart,
    sign_of_constant,
    value_at,
)
from bounds.formulas.symbolic.signs import nonnegative, positive
from bounds.symbols import x

MAX_PIECES = 40
"""A formula with more pieces is given up on. It decides only which formulas are treated symbolically."""

_MAX_FLOOR_STEPS = MAX_PIECES - 8
"""How many steps of a floor are followed one by one. It leaves room for some other cuts."""

_SYMBOLS = {"x": x, "pi": sp.pi, "e": sp.E}
_ARITHMETIC: dict[str, Callable[..., sp.Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
}


class Piece(NamedTuple):
    """An open interval, and the analytic formula that holds on it. For a condition it is Python's True or False."""

    start: sp.Expr
    end: sp.Expr
    formula: sp.Expr


def pieces(tree: Tree) -> list[Piece]:
    """Cut the formula into pieces, in order from 0 to ∞.

    >>> tree = ("min", ("ceil", ("symbol", "x")), ("number", sp.Integer(2)))
    >>> pieces(tree)
    [Piece(start=0, end=1, formula=1), Piece(start=1, end=oo, formula=2)]
    """
    result = _cut(tree, sp.S.Zero, sp.oo)
    # A floor with too many steps is still there, as an unknown fraction: see `_floor_of_monotone`.
    if any(_has_unknown_fraction(piece.formula) for piece in result):
        raise NotShown("there is no last piece")
    return result


def singular_parts(formula: sp.Basic) -> list[sp.Expr]:
    """The parts that must stay clear of 0 for the formula to be analytic: arguments of logarithms, and some bases."""
    arguments = [argument for logarithm in formula.atoms(sp.log) for argument in logarithm.args]
    bases = [power.base for power in formula.atoms(sp.Pow) if may_be_singular(power)]
    return arguments + bases


def _cut(tree: Tree, start: sp.Expr, end: sp.Expr) -> list[Piece]:
    """The pieces of a formula or a condition between `start` and `end`."""
    match tree:
        case ("number", value):
            return [Piece(start, end, sp.Rational(value))]
        case ("symbol", name):
            return [Piece(start, end, _SYMBOLS[name])]
    name, first_operand, *other_operands = tree
    result = []
    for first in _cut(first_operand, start, end):
        result += _cut_given_first_operand(name, first, other_operands)
    return _merged(result)


def _cut_given_first_operand(name: str, first: Piece, other_operands: list[Tree]) -> list[Piece]:
    """The pieces of an operation within one piece of its first operand. An operand that is not needed is not cut."""
    if not other_operands:
        return _unary(name, first.start, first.end, first.formula)
    if name == "if":
        if_true, if_false = other_operands
        return _cut(if_true if first.formula else if_false, first.start, first.end)
    (second_operand,) = other_operands
    if name in ("and", "or"):
        decisive = name == "or"
        return [first] if first.formula is decisive else _cut(second_operand, first.start, first.end)
    result = []
    for second in _cut(second_operand, first.start, first.end):
        result += _binary(name, second.start, second.end, first.formula, second.formula)
    return result


def _merged(unmerged: list[Piece]) -> list[Piece]:
    """Join neighbours that have the same formula, unless it is singular where they meet."""
    merged = unmerged[:1]
    for piece in unmerged[1:]:
        previous = merged[-1]
        is_condition = isinstance(piece.formula, bool)
        if piece.formula == previous.formula and (is_condition or _is_analytic_at(piece.formula, piece.start)):
            merged[-1] = piece._replace(start=previous.start)
        else:
            merged.append(piece)
    if len(merged) > MAX_PIECES:
        raise NotShown("there are too many pieces")
    return merged


def _is_analytic_at(formula: sp.Expr, point: sp.Expr) -> bool:
    try:
        return all(sign_of_constant(value_at(part, point)) != 0 for part in singular_parts(formula) if part.has(x))
    except NotShown:
        return False


def _by_sign(
    name: str, expr: sp.Expr, start: sp.Expr, end: sp.Expr, formula_for: Callable[[int], sp.Expr | None]
) -> list[Piece]:
    """Cut at the roots of `expr`. `formula_for` gives the operation `name` at a sign, or None if it is undefined."""
    result = [Piece(part.start, part.end, formula_for(part.sign)) for part in sign_chart(expr, start, end)]
    if any(piece.formula is None for piece in result):
        raise NotShown(f"{name} is undefined on a stretch")
    return result


def _unary(name: str, start: sp.Expr, end: sp.Expr, a: sp.Expr) -> list[Piece]:
    """The pieces of an operation on one operand, which is analytic between `start` and `end`."""
    match name:
        case "not":
            return [Piece(start, end, not a)]
        case "abs":
            return _by_sign(name, a, start, end, lambda sign_of_a: sign_of_a * a)
        case "floor":
            return _floor(a, start, end)
        case "ceil":
            return [piece._replace(formula=-1 * piece.formula) for piece in _floor(-1 * a, start, end)]
        case "log" | "log1p":
            argument = a + 1 if name == "log1p" else a
            return _by_sign(name, argument, start, end, lambda its_sign: sp.log(argument) if its_sign > 0 else None)
        case "sqrt":
            return _power(name, start, end, a, sp.S.Half)
    # What is left, such as exp, tanh and atan, is analytic on the whole real line.
    function = _ARITHMETIC.get(name) or UNARY[name]
    return [Piece(start, end, function(a))]


def _binary(name: str, start: sp.Expr, end: sp.Expr, a: sp.Expr, b: sp.Expr) -> list[Piece]:
    """The pieces of an operation on two operands, which are analytic between `start` and `end`."""
    if name in COMPARISONS:
        return _by_sign(name, a - b, start, end, lambda sign_of_gap: sign_of_gap in COMPARISONS[name])
    match name:
        case "/":
            return _by_sign(name, b, start, end, lambda sign_of_b: _quotient(a, b) if sign_of_b else None)
        case "min" | "max":
            return _min_or_max(name, start, end, a, b)
        case "**" if b.is_Integer and b >= 0:
            return [Piece(start, end, a**b)]
        case "**":
            return _power(name, start, end, a, b)
    return [Piece(start, end, _ARITHMETIC[name](a, b))]


def _quotient(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    """The quotient, in lowest terms if it is a ratio of polynomials."""
    quotient = numerator / denominator
    may_cancel = quotient.is_rational_function(x) and numerator.has(x) and denominator.has(x)
    return sp.cancel(quotient) if may_cancel else quotient


def _min_or_max(name: str, start: sp.Expr, end: sp.Expr, a: sp.Expr, b: sp.Expr) -> list[Piece]:
    if_a_is_larger, if_b_is_larger = (a, b) if name == "max" else (b, a)
    gap = a - b
    if _has_unknown_fraction(gap):  # the two may then touch, and a sign chart knows only strict signs
        # `nonnegative` seeks a proof for all x > 0, and `reparametrised` maps that half-line onto the piece.
        if nonnegative(reparametrised(gap, start, end)):
            return [Piece(start, end, if_a_is_larger)]
        if nonnegative(reparametrised(b - a, start, end)):
            return [Piece(start, end, if_b_is_larger)]
    return _by_sign(name, gap, start, end, lambda sign_of_gap: if_a_is_larger if sign_of_gap > 0 else if_b_is_larger)


def _power(name: str, start: sp.Expr, end: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> list[Piece]:
    """The pieces of a power that is not defined for every base."""

    def formula_for(sign_of_base: int) -> sp.Expr | None:
        if sign_of_base == 0:
            return sp.S.Zero if positive(reparametrised(exponent, start, end)) else None
        return base**exponent if sign_of_base > 0 or exponent.is_Integer else None

    return [_without_abs(piece) for piece in _by_sign(name, base, start, end, formula_for)]


def _without_abs(piece: Piece) -> Piece:
    """SymPy turns the root of a square into `Abs`. Its argument has one sign wherever the square is not 0."""

    def with_known_sign(argument: sp.Expr) -> sp.Expr:
        first, *others = sign_chart(argument, piece.start, piece.end)
        if others:
            raise NotShown(f"{argument} changes sign")
        return first.sign * argument

    return piece._replace(formula=piece.formula.replace(sp.Abs, with_known_sign))


def _floor(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[Piece]:
    """The pieces of floor(expr), found on each interval where `expr` is monotone."""
    if _has_unknown_fraction(expr):
        raise NotShown("the floor of an unknown fraction")
    result = []
    for low, high, slope in sign_chart(expr.diff(x), start, end):
        result += _floor_of_monotone(expr, low, high, slope)
    return result


def _floor_of_monotone(expr: sp.Expr, start: sp.Expr, end: sp.Expr, slope: int) -> list[Piece]:
    """Step from one whole value to the next, for a formula whose derivative has the sign `slope`.

    If there are too many steps, the last piece is `expr` less an unknown fraction in [0, 1), written with a new symbol.
    A later operation may still get rid of that, as min(floor(x), 3) does.
    """
    whole = _floor_just_after(expr, start, slope)
    if slope == 0:
        return [Piece(start, end, whole)]
    next_crossing = 1 if slope > 0 else 0  # a rising formula leaves its floor at whole + 1, and a falling one at whole
    result = []
    for _ in range(_MAX_FLOOR_STEPS):
        before_crossing, *after_crossing = sign_chart(expr - whole - next_crossing, start, end)
        result.append(Piece(start, before_crossing.end, whole))
        if not after_crossing:
            return result
        start = before_crossing.end
        whole += slope
    # odds/(1 + odds) takes every value in [0, 1), a range that SymPy's assumptions cannot state directly.
    odds = sp.Dummy(nonnegative=True)
    return [*result, Piece(start, end, expr - odds / (1 + odds))]


def _floor_just_after(expr: sp.Expr, point: sp.Expr, slope: int) -> sp.Integer:
    """The floor of a monotone formula just to the right of a point."""
    value = value_at(expr, point)
    with accuracy(SIGN_BITS):
        nearest = sp.Integer(int((arb(evaluate(value)) + 0.5).mid().floor().unique_fmpz()))
    side = sign_of_constant(value - nearest)
    is_below_nearest = side < 0 or (side == 0 and slope < 0)
    return nearest - 1 if is_below_nearest else nearest


def _has_unknown_fraction(expr: sp.Expr) -> bool:
    """Whether the formula holds a symbol that `_floor_of_monotone` made for an unknown fraction."""
    return bool(expr.free_symbols - {x})
