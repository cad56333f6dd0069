"""A formula exactly as it was typed, and its value in balls.

SymPy rewrites a formula while it builds it. Here nothing is cancelled, merged or reordered, so this is the route
against which every rewrite is checked.
"""

import ast
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, exact
from bounds.formulas.parse import Reader
from bounds.formulas.reference import near_rational

Tree = tuple[Any, ...]
"""An operation's name and its operands. The leaves are `("number", Fraction)` and `("symbol", name)`."""

LEAVES = ("number", "symbol")
COMPARISONS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
"""The signs of left minus right that make each true."""

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.And: "and", ast.Or: "or"}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}
_NAMES = {"Add": "+", "Mul": "*", "Pow": "**", "ceiling": "ceil", "ln": "log"}
_PLAIN: dict[str, Callable[..., Real]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
    "abs": abs,
}
_MAX_EXACT_BITS = 20_000


class Undefined(ArithmeticError):
    """The formula certainly has no real value there."""


def from_text(reader: Reader, node: ast.expr) -> Tree:
    """The tree of a node that the reader has accepted."""

    def tree(node: ast.expr) -> Tree:
        match node:
            case ast.Constant():
                return "number", reader.number(node)
            case ast.Name(id=name):
                return "symbol", name
            case ast.UnaryOp(op=op, operand=operand):
                name = "not" if isinstance(op, ast.Not) else "neg"
                return tree(operand) if isinstance(op, ast.UAdd) else (name, tree(operand))
            case ast.BinOp(op=op, left=left, right=right):
                return _OPERATORS[type(op)], tree(left), tree(right)
            case ast.BoolOp(op=op, values=values):
                return _joined(_OPERATORS[type(op)], *map(tree, values))
            case ast.Compare(left=left, ops=ops, comparators=others):
                sides = [tree(side) for side in (left, *others)]
                return _joined("and", *((_RELATIONS[type(op)], *sides[i : i + 2]) for i, op in enumerate(ops)))
            case ast.IfExp(test=test, body=body, orelse=orelse):
                return "if", tree(test), tree(body), tree(orelse)
            case ast.Call(func=ast.Name(id=name), args=args):
                return _joined(name, *map(tree, args)) if args[1:] else (_NAMES.get(name, name), tree(args[0]))
        raise TypeError(node)

    return tree(node)


def from_sympy(expr: sp.Basic) -> Tree:
    """The tree of an expression, term for term."""
    if expr.is_Rational:
        return "number", Fraction(expr.p, expr.q)
    if expr.is_Atom:
        return "symbol", "e" if expr is sp.E else str(expr)
    if isinstance(expr, sp.Piecewise):
        (value, test), *rest = expr.args
        return ("if", from_sympy(test), from_sympy(value), from_sympy(sp.Piecewise(*rest)))
    name = expr.rel_op if expr.is_Relational else _NAMES.get(type(expr).__name__, type(expr).__name__.lower())
    operands = [from_sympy(arg) for arg in expr.args]
    return _joined(name, *operands) if operands[1:] else (name, *operands)


def _joined(name: str, *operands: Tree) -> Tree:
    return reduce(lambda left, right: (name, left, right), operands)


def subtrees(tree: Tree) -> Iterator[Tree]:
    """Every node, each after its operands."""
    for operand in () if tree[0] in LEAVES else tree[1:]:
        yield from subtrees(operand)
    yield tree


def ball(tree: Tree, values: Mapping[str, Real], guess: bool = False) -> Any:
    """An enclosure of the value, exact while it is rational. A condition is True, False or None.

    Where balls cannot choose a branch, the result covers both. With `guess`, sides that agree to half the
    working precision count as equal instead, and the result is no longer an enclosure.

    >>> ball(("max", ("number", Fraction(3, 2)), ("ceil", ("symbol", "x"))), {"x": fmpq(7, 5)})
    2
    """
    return near_rational.plain(_value(tree, values, guess))


def _value(tree: Tree, values: Mapping[str, Real], guess: bool) -> Any:
    name, *operands = tree
    if name == "number":
        return exact(operands[0])
    if name == "symbol":
        return values[tree[1]] if tree[1] in values else {"pi": arb.pi, "e": arb.const_e}[tree[1]]()
    first = _value(operands[0], values, guess)
    if name == "if":
        if first is None:
            return _either(*(lambda branch=branch: ball(branch, values, guess) for branch in operands[1:]))
        return _value(operands[1 if first else 2], values, guess)
    if name == "not":
        return None if first is None else not first
    if name in ("and", "or"):
        decisive = name == "or"
        if first is decisive:
            return first
        second = (
            _either(lambda: ball(operands[1], values, guess)) if first is None else ball(operands[1], values, guess)
        )
        return second if first is not None or second is decisive else None
    args = [first, *(_value(operand, values, guess) for operand in operands[1:])]
    if name in COMPARISONS:
        possible, wanted = _signs(_settled(near_rational.difference(*args), guess)), COMPARISONS[name]
        return True if possible <= wanted else None if possible & wanted else False
    if (kept := near_rational.apply(name, *args)) is not None:
        return kept
    args = [near_rational.plain(arg) for arg in args]
    return _PLAIN[name](*args) if name in _PLAIN else _apply(name, args, guess)


def _either(*branches: Callable[[], Any]) -> Any:
    """What covers branches that may not be taken, and so need not be defined."""
    try:
        return reduce(lambda a, b: arb(a).union(arb(b)), (branch() for branch in branches))
    except Undefined:
        return arb.nan()


def _signs(value: Real) -> set[int]:
    return {sign for sign, ruled_out in ((-1, value >= 0), (0, value != 0), (1, value <= 0)) if not ruled_out}


def _settled(value: Real, guess: bool) -> Real:
    near = guess and isinstance(value, arb) and value.contains(0) and value.rad() < arb(2) ** -(ctx.prec // 2)
    return fmpq(0) if near else value


def _apply(name: str, args: list[Any], guess: bool) -> Real:
    value = args[0]
    match name:
        case "/" if args[1] == 0:
            raise Undefined
        case "/":
            return value / args[1]
        case "min" | "max":
            pick, other = {"min": min, "max": max}[name], args[1]
            return pick(value, other) if value <= other or value >= other else getattr(arb(value), name)(arb(other))
        case "floor" | "ceil":
            whole = getattr(value, name)()
            if isinstance(whole, arb) and abs(value) < 2**64:
                nearest = (value + 0.5).mid().floor().unique_fmpz()
                found = nearest if _settled(value - nearest, guess) == 0 else whole.unique_fmpz()
                return whole if found is None else fmpq(found)
            return whole * fmpq(1)
        case "**" | "sqrt":
            return _power(_settled(value, guess), args[1] if name == "**" else fmpq(1, 2))
        case "log" | "log1p" if value <= (0 if name == "log" else -1):
            raise Undefined
        case "uppergamma":
            return arb(args[1]).gamma_upper(arb(value))
    return getattr(arb(value), name)()


def _power(base: Real, power: Real) -> Real:
    if (base == 0 and power < 0) or (base < 0 and not arb(power).contains_integer()):
        raise Undefined
    whole = isinstance(power, fmpq) and power.q == 1
    if whole and isinstance(base, fmpq) and base.height_bits() * abs(power) <= _MAX_EXACT_BITS:
        return base ** int(power.p)
    if base == 0 and power > 0:
        return fmpq(0)
    if whole and power > 0 and arb(base).contains(0):
        return arb(0, (abs(base).upper() ** arb(power)).upper())
    return arb(base) ** arb(power)
