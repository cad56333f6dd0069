"""A formula as a tree, exactly as a user typed it, and its value in balls (Arb's midpoint-radius intervals).

SymPy rewrites a formula while it builds it, and `bounds.formulas.program` rewrites it further. In a tree from
`from_text`, nothing is cancelled, merged or reordered. This module serves to check those rewrites, so it must share
none of them.

Arithmetic on rationals is exact, and everything else is done in Arb, so the result encloses the true value. A value
very close to a rational is held as that rational plus a ball: see `near_rational`. Conditions follow Kleene's
three-valued logic, in which None means that balls cannot tell.
"""

import ast
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, exact
from bounds.formulas.parse import Reader
from bounds.formulas.reference import near_rational
from bounds.formulas.reference.near_rational import NearRational

Tree = tuple[Any, ...]
"""A plain tuple of an operation's name and its operands, which are trees, as in ("neg", ("symbol", "x")).

    ("number", Fraction), ("symbol", name)    the `LEAVES`. The symbols "pi" and "e" are the constants.
    + - * / ** min max                        two operands
    neg abs floor ceil sqrt exp log ...       one operand
    < <= == != >= > and or not                the `CONDITIONS`
    ("if", condition, if_true, if_false)
"""

LEAVES = ("number", "symbol")

VARIABLE: Tree = ("symbol", "x")
"""The variable of a typed hazard rate."""

COMPARISONS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
"""For each comparison, the signs of left minus right that make it true."""

CONDITIONS = frozenset({*COMPARISONS, "and", "or", "not"})
"""The operations whose value is true or false, and not a number."""

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.And: "and", ast.Or: "or"}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}
_SYMPY_NAMES = {"Add": "+", "Mul": "*", "Pow": "**", "ceiling": "ceil"}
_CONSTANTS = {"pi": arb.pi, "e": arb.const_e}
_ALWAYS_DEFINED: dict[str, Callable[..., Real]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
    "abs": abs,
}

_MAX_EXACT_BITS = 20_000
_MAX_EXACT_FLOOR = 2**64
"""A longer power of a rational, or the floor of a larger ball, is left as a ball. These bear only on tightness."""


class Undefined(ArithmeticError):
    """The formula certainly has no real value at this point."""


# Building a tree


def from_text(reader: Reader, node: ast.expr) -> Tree:
    """The tree of a node of Python's syntax tree. The reader must have accepted that node already."""

    def convert(node: ast.expr) -> Tree:
        match node:
            case ast.Constant():
                return "number", reader.number(node)
            case ast.Name(id=name):
                return "symbol", name
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return convert(operand)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return "not", convert(operand)
            case ast.UnaryOp(operand=operand):
                return "neg", convert(operand)
            case ast.BinOp(op=op, left=left, right=right):
                return _OPERATORS[type(op)], convert(left), convert(right)
            case ast.BoolOp(op=op, values=values):
                return _chained(_OPERATORS[type(op)], [convert(value) for value in values])
            case ast.Compare(left=left, ops=ops, comparators=others):
                sides = [convert(side) for side in (left, *others)]
                links = [(_RELATIONS[type(op)], a, b) for op, (a, b) in zip(ops, pairwise(sides), strict=True)]
                return _chained("and", links)
            case ast.IfExp(test=test, body=body, orelse=orelse):
                return "if", convert(test), convert(body), convert(orelse)
            case ast.Call(func=ast.Name(id=name), args=[argument]):
                return "log" if name == "ln" else name, convert(argument)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return _chained(name, [convert(argument) for argument in arguments])
        raise TypeError(node)

    return convert(node)


def from_sympy(expr: sp.Basic) -> Tree:
    """The tree of a SymPy expression, term for term."""
    if expr.is_Rational:
        return "number", Fraction(expr.p, expr.q)
    if expr.is_Atom:
        return "symbol", "e" if expr is sp.E else str(expr)
    if isinstance(expr, sp.Piecewise):
        (value, condition), *later_cases = expr.args
        return "if", from_sympy(condition), from_sympy(value), from_sympy(sp.Piecewise(*later_cases))
    class_name = type(expr).__name__
    name = expr.rel_op if expr.is_Relational else _SYMPY_NAMES.get(class_name, class_name.lower())
    operands = [from_sympy(argument) for argument in expr.args]
    return _chained(name, operands) if len(operands) > 1 else (name, *operands)


def _chained(name: str, operands: list[Tree]) -> Tree:
    """Join any number of operands by a binary operation, from the left."""
    return reduce(lambda left, right: (name, left, right), operands)


def subtrees(tree: Tree) -> Iterator[Tree]:
    """Yield every node, each after its operands."""
    name, *operands = tree
    if name not in LEAVES:
        for operand in operands:
            yield from subtrees(operand)
    yield tree


# Evaluating a tree


def ball(tree: Tree, values: Mapping[str, Real], guess: bool = False) -> Any:
    """Enclose the formula's value, given those of its symbols. It stays exact while it is rational.

    For a condition the result is True, False, or None if balls cannot tell. Where they cannot choose a branch, the
    result covers both. Raises `Undefined` where the formula certainly has no value.

    With `guess`, two sides that agree to half the working precision count as equal. That settles ties such as
    sin(x)**2 + cos(x)**2 >= 1, but the result is then no longer an enclosure.

    >>> ball(("max", ("number", Fraction(3, 2)), ("ceil", ("symbol", "x"))), {"x": fmpq(7, 5)})
    2
    """
    name, *_ = tree
    if name in CONDITIONS:
        return _truth(tree, values, guess)
    return near_rational.plain(_number(tree, values, guess))


def _number(tree: Tree, values: Mapping[str, Real], guess: bool) -> Real | NearRational:
    """The value of a formula that is not a condition."""
    name, first, *others = tree
    if name == "number":
        return exact(first)
    if name == "symbol":
        return values[first] if first in values else _CONSTANTS[first]()
    if name == "if":
        return _branch(first, *others, values=values, guess=guess)
    operands = [_number(operand, values, guess) for operand in (first, *others)]
    sharper = near_rational.apply(name, *operands)
    if sharper is not None:
        return sharper
    return _apply(name, [near_rational.plain(operand) for operand in operands], guess)


def _branch(
    condition: Tree, if_true: Tree, if_false: Tree, *, values: Mapping[str, Real], guess: bool
) -> Real | NearRational:
    """The value of an `if`."""
    is_true = _truth(condition, values, guess)
    if is_true is not None:
        return _number(if_true if is_true else if_false, values, guess)
    try:
        return arb(ball(if_true, values, guess)).union(arb(ball(if_false, values, guess)))
    except Undefined:  # that branch may not be the one taken, so the formula is not certainly undefined
        return arb.nan()


def _truth(condition: Tree, values: Mapping[str, Real], guess: bool) -> bool | None:
    """Whether a condition holds, or None if balls cannot tell."""
    name, *operands = condition
    if name == "not":
        (operand,) = operands
        is_true = _truth(operand, values, guess)
        return None if is_true is None else not is_true
    left, right = operands
    if name in ("and", "or"):
        return _connective(left, right, values, guess, decisive=name == "or")
    gap = near_rational.difference(_number(left, values, guess), _number(right, values, guess))
    possible_signs = _possible_signs(_zero_if_guessed(gap, guess))
    if possible_signs <= COMPARISONS[name]:
        return True
    return None if possible_signs & COMPARISONS[name] else False


def _connective(left: Tree, right: Tree, values: Mapping[str, Real], guess: bool, decisive: bool) -> bool | None:
    """`or` if True is `decisive`, and `and` if False is. As in Python, a decisive left side hides the right one."""
    left_truth = _truth(left, values, guess)
    if left_truth is decisive:
        return decisive
    if left_truth is not None:
        return _truth(right, values, guess)
    try:
        return decisive if _truth(right, values, guess) is decisive else None
    except Undefined:  # the right side may not be reached
        return None


def _possible_signs(value: Real) -> set[int]:
    """The signs that a point of the ball may have. A comparison of balls is true only if all their points agree."""
    signs = set()
    if not value >= 0:
        signs.add(-1)
    if not value <= 0:
        signs.add(1)
    is_certainly_nonzero = value != 0
    if not is_certainly_nonzero:
        signs.add(0)
    return signs


def _zero_if_guessed(value: Real, guess: bool) -> Real:
    """With `guess`, take a ball around 0 as exactly 0 if it is narrow to half the working precision."""
    if guess and isinstance(value, arb):
        is_tight_around_zero = value.contains(0) and value.rad() < arb(2) ** -(ctx.prec // 2)
        if is_tight_around_zero:
            return fmpq(0)
    return value


def _apply(name: str, operands: list[Real], guess: bool) -> Real:
    """One operation on balls or rationals."""
    if name in _ALWAYS_DEFINED:
        return _ALWAYS_DEFINED[name](*operands)
    first, last = operands[0], operands[-1]
    match name:
        case "/" if last == 0:
            raise Undefined
        case "/":
            return first / last
        case "min" | "max":
            return _min_or_max(name, first, last)
        case "floor" | "ceil":
            return _floor_or_ceiling(name, first, guess)
        case "**":
            return _power(_zero_if_guessed(first, guess), last)
        case "sqrt":
            return _power(_zero_if_guessed(first, guess), fmpq(1, 2))
        case "log" if first <= 0:
            raise Undefined
        case "log1p" if first <= -1:
            raise Undefined
        case "uppergamma":
            return arb(last).gamma_upper(arb(first))
    return getattr(arb(first), name)()  # every other function is a method of Arb's with the same name


def _min_or_max(name: str, a: Real, b: Real) -> Real:
    """An operand is kept as it is, and so perhaps exact, if the order of the two is certain."""
    # Python's own min and max compare strictly, and so would pick wrongly between balls that touch at an end.
    if a <= b:
        return a if name == "min" else b
    if a >= b:
        return b if name == "min" else a
    return arb(a).min(arb(b)) if name == "min" else arb(a).max(arb(b))


def _floor_or_ceiling(name: str, value: Real, guess: bool) -> Real:
    """The result is an exact rational wherever the ball decides it."""
    rounded = value.floor() if name == "floor" else value.ceil()
    if not (isinstance(rounded, arb) and abs(value) < _MAX_EXACT_FLOOR):
        return rounded * fmpq(1)  # the product makes one of FLINT's integers a rational
    nearest = (value + 0.5).mid().floor().unique_fmpz()
    is_whole = _zero_if_guessed(value - nearest, guess) == 0
    integer = nearest if is_whole else rounded.unique_fmpz()
    return rounded if integer is None else fmpq(integer)


def _power(base: Real, exponent: Real) -> Real:
    divides_by_zero = base == 0 and exponent < 0
    is_root_of_negative = base < 0 and not arb(exponent).contains_integer()
    if divides_by_zero or is_root_of_negative:
        raise Undefined
    is_whole = isinstance(exponent, fmpq) and exponent.q == 1
    if is_whole and isinstance(base, fmpq) and base.height_bits() * abs(exponent) <= _MAX_EXACT_BITS:
        return base ** int(exponent.p)
    if base == 0 and exponent > 0:
        return fmpq(0)
    if is_whole and exponent > 0 and arb(base).contains(0):  # Arb's own power of such a ball may be NaN
        largest = abs(base).upper() ** arb(exponent)
        return arb(0, largest.upper())
    return arb(base) ** arb(exponent)
