"""A typed formula in x, cut into smooth pieces on (0, ∞).

Each cut rests on a sign that is proved for a whole interval, and each division, root and logarithm is shown to be
defined before SymPy may simplify it. Whatever cannot be shown raises `NotShown`. Single points do not matter to a law.
"""

import operator
from collections.abc import Callable, Iterator
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.formulas.parse import UNARY
from bounds.formulas.program import evaluate
from bounds.formulas.reference.tree import COMPARISONS, Tree, Undefined, ball, from_sympy
from bounds.formulas.symbolic.signs import nonnegative, positive, vanishes
from bounds.symbols import x

Stretch = tuple[sp.Expr, sp.Expr, Any]
"""The ends of an open interval, and what holds on it."""

MAX_PIECES = 40
_OPERATORS: dict[str, Callable[..., sp.Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
}
_BITS = 512


class NotShown(Exception):
    """A step could not be justified on its whole interval."""


def pieces(tree: Tree) -> list[Stretch]:
    """The formula on each stretch, from 0 to ∞.

    >>> pieces(("min", ("ceil", ("symbol", "x")), ("number", sp.Integer(2))))
    [(0, 1, 1), (1, oo, 2)]
    """
    found = _cut(tree, sp.S.Zero, sp.oo)
    if any(formula.free_symbols - {x} for *_, formula in found):
        raise NotShown("there is no last piece")
    return found


def on(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """`expr` reparametrised so that x > 0 covers the open interval from `start` to `end`."""
    return expr.xreplace({x: start + (x if end is sp.oo else (end - start) * x / (1 + x))})


def at(expr: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The value at a point where every part of `expr` is continuous, which makes it the limit too."""
    if not expr.has(x) or expr == x:
        return expr.xreplace({x: point})
    args = [at(arg, point) for arg in expr.args]
    if expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0):
        side = sign(args[0])
        if not (side > 0 or (side < 0 and expr.exp.is_Integer) or (side == 0 and sign(args[1]) > 0)):
            raise NotShown(f"{expr} is singular at {point}")
        return sp.Pow(*args) if side else sp.S.Zero
    if isinstance(expr, sp.log) and sign(args[0]) <= 0:
        raise NotShown(f"{expr} is singular at {point}")
    return expr.func(*args)


def sign(number: sp.Expr) -> int:
    """The sign of a constant, from a ball or an identity."""
    try:
        with accuracy(_BITS):
            value = ball(from_sympy(number), {})
    except (Undefined, KeyError, AttributeError):
        raise NotShown(f"{number} is not a real number") from None
    if value > 0 or value < 0:
        return 1 if value > 0 else -1
    if value == 0 or (arb(value).is_finite() and vanishes(number)):
        return 0
    raise NotShown(f"the sign of {number} is not known")


def signs(expr: sp.Expr, start: sp.Expr, end: sp.Expr, depth: int = 2) -> list[Stretch]:
    """Stretches on which `expr`, analytic between `start` and `end`, is -1, 0 or 1 throughout."""
    if not expr.free_symbols:
        return [(start, end, sign(expr))]
    alone = expr.free_symbols == {x}
    if alone and expr.is_rational_function(x) and all(atom.is_Rational for atom in expr.atoms() - {x}):
        top = sp.Poly(sp.numer(sp.together(expr)), x)
        if top.domain.is_ZZ or top.domain.is_QQ:
            return _between(expr, start, end, _roots(top, start, end))
    for side in (1, -1):
        if positive(on(side * expr, start, end)):
            return [(start, end, side)]
    if vanishes(expr):
        return [(start, end, 0)]
    if not (alone and depth):
        raise NotShown(f"the sign of {expr} is not known")
    slopes = signs(expr.diff(x), start, end, depth - 1)
    return [found for low, high, slope in slopes for found in _monotone(expr, low, high, slope)]


def _roots(polynomial: sp.Poly, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
    found: list[sp.Expr] = []
    for factor, _ in polynomial.factor_list()[1]:
        for root in factor.real_roots():  # one with no closed form is fine only if it lies outside
            if isinstance(root.as_coeff_Mul()[1], sp.CRootOf):
                near = sp.Rational(root.evalf(60))
                reach = abs(near) / 10**50
                if not (_less(near + reach, start) or _less(end, near - reach)):
                    raise NotShown(f"{root} has no closed form")
            elif _less(start, root) and _less(root, end):
                found.append(root)
    return sorted(found, key=cmp_to_key(lambda a, b: 1 if _less(b, a) else -1))


def _monotone(expr: sp.Expr, start: sp.Expr, end: sp.Expr, slope: int) -> list[Stretch]:
    """A strictly monotone function has at most one root, so any root that checks out is the only one."""
    if slope == 0:
        return _between(expr, start, end, [])
    for edge, outward in ((start, -1), (end, 1)):
        try:
            if edge is not sp.oo and sign(at(expr, edge)) * slope * outward <= 0:
                return [(start, end, -outward * slope)]
        except NotShown:
            continue
    for root in sp.solve(expr, x, simplify=False, check=False):
        try:
            if _less(start, root) and _less(root, end) and sign(at(expr, root)) == 0:
                return [(start, root, -slope), (root, end, slope)]
        except NotShown:
            continue
    raise NotShown(f"the root of {expr} is not known")


def _less(a: sp.Expr, b: sp.Expr) -> bool:
    return a is not sp.oo and (b is sp.oo or sign(b - a) > 0)


def _between(expr: sp.Expr, start: sp.Expr, end: sp.Expr, roots: list[sp.Expr]) -> list[Stretch]:
    return [(low, high, sign(at(expr, _inside(low, high)))) for low, high in pairwise([start, *roots, end])]


def _inside(start: sp.Expr, end: sp.Expr) -> sp.Expr:
    return start + 1 if end is sp.oo else (start + end) / 2


def _cut(tree: Tree, start: sp.Expr, end: sp.Expr) -> list[Stretch]:
    name, *operands = tree
    if name == "number":
        return [(start, end, sp.Rational(operands[0]))]
    if name == "symbol":
        return [(start, end, {"x": x, "pi": sp.pi, "e": sp.E}[operands[0]])]
    found: list[Stretch] = []
    for low, high, first in _cut(operands[0], start, end):
        if name == "if":
            found += _cut(operands[1 if first else 2], low, high)
        elif name in ("and", "or"):
            found += [(low, high, first)] if first is (name == "or") else _cut(operands[1], low, high)
        elif operands[1:]:
            found += [
                part for a, b, second in _cut(operands[1], low, high) for part in _apply(name, a, b, first, second)
            ]
        else:
            found += _apply(name, low, high, first)
    return _merged(found)


def _merged(found: list[Stretch]) -> list[Stretch]:
    """Join neighbours with one formula, unless it is singular where they meet."""
    merged = found[:1]
    for start, end, formula in found[1:]:
        if formula == merged[-1][2] and (isinstance(formula, bool) or _analytic_at(formula, start)):
            start = merged.pop()[0]
        merged.append((start, end, formula))
    if len(merged) > MAX_PIECES:
        raise NotShown("there are too many pieces")
    return merged


def _analytic_at(formula: sp.Expr, point: sp.Expr) -> bool:
    try:
        return all(sign(at(inner, point)) for inner in singular_parts(formula) if inner.has(x))
    except NotShown:
        return False


def singular_parts(formula: sp.Basic) -> list[sp.Expr]:
    """What must stay clear of 0 for the formula to be analytic."""
    bases = [power.base for power in formula.atoms(sp.Pow) if not (power.exp.is_Integer and power.exp > 0)]
    return [atom.args[0] for atom in formula.atoms(sp.log)] + bases


def _apply(name: str, start: sp.Expr, end: sp.Expr, a: Any, b: Any = None) -> list[Stretch]:
    def by_sign(expr: sp.Expr, choose: Callable[[int], Any]) -> list[Stretch]:
        found = [(low, high, choose(side)) for low, high, side in signs(expr, start, end)]
        if any(formula is None for *_, formula in found):
            raise NotShown(f"{name} is undefined on a stretch")
        return found

    if name in COMPARISONS:
        return by_sign(a - b, lambda side: side in COMPARISONS[name])
    match name:
        case "not":
            return [(start, end, not a)]
        case "/":
            return by_sign(b, lambda side: _quotient(a, b) if side else None)
        case "abs":
            return by_sign(a, lambda side: side * a)
        case "min" | "max":
            for larger, smaller in ((a, b), (b, a)):
                if (a - b).free_symbols - {x} and nonnegative(on(larger - smaller, start, end)):
                    return [(start, end, larger if name == "max" else smaller)]
            return by_sign(a - b, lambda side: a if (side > 0) == (name == "max") else b)
        case "floor" | "ceil":
            flip = 1 if name == "floor" else -1
            return [(low, high, flip * whole) for low, high, whole in _floor(flip * a, start, end)]
        case "log" | "log1p":
            inner = a + int(name == "log1p")
            return by_sign(inner, lambda side: sp.log(inner) if side > 0 else None)
        case "**" if b.is_Integer and b >= 0:
            return [(start, end, a**b)]
        case "**" | "sqrt":
            power = sp.S.Half if name == "sqrt" else b
            found = by_sign(a, lambda side: _power(a, power, side, start, end))
            # SymPy turns the root of a square into Abs, which has one sign wherever the base is not 0.
            return [(low, high, _without_abs(formula, low, high)) for low, high, formula in found]
    return [(start, end, (_OPERATORS.get(name) or UNARY[name])(*([a] if b is None else [a, b])))]


def _quotient(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    rational = (top / bottom).is_rational_function(x) and top.has(x) and bottom.has(x)
    return sp.cancel(top / bottom) if rational else top / bottom


def _power(base: sp.Expr, power: sp.Expr, side: int, start: sp.Expr, end: sp.Expr) -> sp.Expr | None:
    if side == 0:
        return sp.S.Zero if positive(on(power, start, end)) else None
    return base**power if side > 0 or power.is_Integer else None


def _without_abs(formula: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    def opened(inner: sp.Expr) -> sp.Expr:
        (*_, side), *others = signs(inner, start, end)
        if others:
            raise NotShown(f"{inner} changes sign")
        return side * inner

    return formula.replace(sp.Abs, opened)


def _floor(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> Iterator[Stretch]:
    """Step from one whole value to the next. If the steps never end, the rest is `expr` less an unknown fraction."""
    if expr.free_symbols - {x}:
        raise NotShown("the floor of an unknown fraction")
    for low, high, slope in signs(expr.diff(x), start, end):
        first = at(expr, low)
        with accuracy(_BITS):
            whole = sp.Integer(int((arb(evaluate(first)) + 0.5).mid().floor().unique_fmpz()))
        side = sign(first - whole)
        whole -= int(side < 0 or (side == 0 and slope < 0))
        for _ in range(MAX_PIECES - 8):
            (_, step, _), *more = signs(expr - whole - int(slope > 0), low, high) if slope else [(low, high, 0)]
            yield low, step, whole
            if not more:
                break
            low, whole = step, whole + slope
        else:
            odds = sp.Dummy(nonnegative=True)
            yield low, high, expr - odds / (1 + odds)
