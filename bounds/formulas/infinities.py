"""The value of a formula on the extended real line, where a term such as a mean may be ∞ or −∞.

Ball arithmetic (Arb's midpoint-radius intervals) does not tell 2·∞, which is ∞, from ∞ − ∞, which is undefined. So the
formula is evaluated one operation at a time. The indeterminate forms of a sum and a product raise `UndefinedTerm`, and
any other operation on an infinite operand is done in interval arithmetic, whose ends may be infinite. A power is not
treated as indeterminate: 1**∞ and ∞**0 come out as 1.
"""

from collections.abc import Callable

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.intervals import INF, RANGES, around
from bounds.formulas.program import evaluate


def is_infinite(value: Real) -> bool:
    """Whether the value is exactly ∞ or −∞. A ball that merely has no bound is not."""
    return isinstance(value, arb) and abs(value) == INF


def with_infinities(expr: sp.Expr, leaf: Callable[[sp.Expr], Real]) -> Real:
    """The value of `expr`, which may be ∞ or −∞, or NaN if an operand is not known.

    `leaf` gives the value of a number, a symbol, or a call of a function that interval arithmetic lacks, such as a
    mean. The messages say "a side" because `expr` is one side of an inequality that is being checked.
    """
    is_elementary_operation = expr.is_Add or expr.is_Mul or expr.is_Pow or type(expr).__name__ in RANGES
    if not is_elementary_operation:
        return leaf(expr)
    operands = [with_infinities(argument, leaf) for argument in expr.args]
    if not all(is_infinite(operand) or arb(operand).is_finite() for operand in operands):
        return arb.nan()

    infinite_signs = {1 if operand > 0 else -1 for operand in operands if is_infinite(operand)}
    if expr.is_Add and infinite_signs == {-1, 1}:
        raise UndefinedTerm("a side is ∞ − ∞")
    if expr.is_Mul and infinite_signs and any(operand == 0 for operand in operands):  # to SymPy, ∞/∞ is ∞·(1/∞)
        raise UndefinedTerm("a side is 0·∞ or ∞/∞")

    values = {f"a{index}": operand for index, operand in enumerate(operands)}
    operation = _on_placeholders(expr, list(values))
    if not infinite_signs:
        return evaluate(operation, values.__getitem__)
    interval = evaluate(operation, lambda name: around(values[name]), RANGES)
    return interval.low if interval.low == interval.high else interval.ball


def _on_placeholders(expr: sp.Expr, names: list[str]) -> sp.Expr:
    """The outermost operation of `expr`, on symbols of these names. Rationals stay, so whole powers stay whole."""
    placeholders = [
        argument if argument.is_Rational else sp.Symbol(name) for name, argument in zip(names, expr.args, strict=True)
    ]
    return expr.func(*placeholders)
