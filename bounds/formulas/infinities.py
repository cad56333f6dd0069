"""A formula whose terms may be infinite. Balls do not keep ∞·2 apart from ∞ − ∞."""

from collections.abc import Callable

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.intervals import INF, RANGES, around
from bounds.formulas.program import evaluate


def is_infinite(value: Real) -> bool:
    return isinstance(value, arb) and abs(value) == INF


def with_infinities(expr: sp.Expr, leaf: Callable[[sp.Expr], Real]) -> Real:
    """The value, which may be ∞ or −∞. `leaf` gives that of a number, a symbol or a function that is not elementary."""
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or type(expr).__name__ in RANGES):
        return leaf(expr)
    values = [with_infinities(arg, leaf) for arg in expr.args]
    signs = {bool(value > 0) for value in values if is_infinite(value)}
    if any(not (is_infinite(value) or arb(value).is_finite()) for value in values):
        return arb.nan()
    if expr.is_Add and len(signs) > 1:
        raise UndefinedTerm("a side is ∞ − ∞")
    if expr.is_Mul and signs and any(value == 0 for value in values):
        raise UndefinedTerm("a side is 0·∞ or ∞/∞")
    names = {f"a{index}": value for index, value in enumerate(values)}
    step = expr.func(*(arg if arg.is_Rational else sp.Symbol(name) for name, arg in zip(names, expr.args, strict=True)))
    if not signs:
        return evaluate(step, names.__getitem__)
    low, high = found = evaluate(step, lambda name: around(names[name]), RANGES)
    return low if low == high else found.ball
