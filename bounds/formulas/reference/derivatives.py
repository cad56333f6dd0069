"""The range of the derivative in x of a formula that a user typed, on many intervals at once.

This is forward-mode automatic differentiation in the interval arithmetic of
`bounds.formulas.reference.float_intervals`: the chain rule is applied node by node, with a span (an interval for each
interval of x) for each value and each slope. A slope is NaN where the formula may jump. So on an interval where the
formula is defined, a slope that is not NaN also shows that it is continuous. At a corner the slope covers both
one-sided derivatives. That is all that the mean value theorem needs.

This module serves to check `bounds.formulas.program` and SymPy's derivatives, so it must use neither.
"""

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.reference.float_intervals import Span, apply
from bounds.formulas.reference.tree import CONDITIONS, LEAVES, VARIABLE, Tree

# `_ZERO` and `_ONE` are recognised with `is`, so that adding 0 or multiplying by 0 or 1 widens nothing.
_ZERO = Span(np.float64(0), np.float64(0))
_ONE = Span(np.float64(1), np.float64(1))
_TWO = Span(np.float64(2), np.float64(2))

_ERF_SLOPE_AT_ZERO = Span(np.float64(1.1283791670955123), np.float64(1.1283791670955129))
"""An enclosure of 2/√π."""


def slope(tree: Tree, values: dict[Tree, Span]) -> Span:
    """The span of the formula's derivative. `values` is what `float_intervals.spans` gave for arrays of intervals."""
    slopes: dict[Tree, Span] = {}
    with np.errstate(all="ignore"):
        # `values` lists operands before the nodes that use them. A node that does not depend on x has scalar ends.
        for node, value in values.items():
            name, *operands = node
            is_constant = np.ndim(value.low) == 0
            if node == VARIABLE:
                slopes[node] = _ONE
            elif name in LEAVES or name in CONDITIONS or is_constant:
                slopes[node] = _ZERO
            else:
                operand_values = [values[operand] for operand in operands]
                operand_slopes = [slopes[operand] for operand in operands]
                slopes[node] = _slope_of_operation(name, value, operand_values, operand_slopes)
    return slopes[tree]


def _slope_of_operation(name: str, value: Span, operands: list[Span], slopes: list[Span]) -> Span:
    """The slope of one node, from its own value and from the values and slopes of its operands."""
    if name == "if":
        condition, *_ = operands
        _, slope_if_true, slope_if_false = slopes
        return _slope_of_branch(condition, slope_if_true, slope_if_false)
    if len(operands) == 1:
        (a,), (da,) = operands, slopes
        return _slope_of_unary(name, value, a, da)
    (a, b), (da, db) = operands, slopes
    return _slope_of_binary(name, value, a, da, b, db)


def _slope_of_binary(name: str, value: Span, a: Span, da: Span, b: Span, db: Span) -> Span:
    """The slope of `value`, an operation on a and b, whose slopes are da and db."""
    match name:
        case "+":
            return _sum(da, db)
        case "-":
            return _sum(da, apply("neg", db))
        case "*":
            return _sum(_product(da, b), _product(db, a))
        case "/":  # (da - db·a/b)/b
            return apply("/", _sum(da, apply("neg", _product(db, value))), b)
        case "**" if db is _ZERO:  # da·b·a**(b - 1)
            return _product(da, apply("*", b, apply("**", a, apply("-", b, _ONE))))
        case "**":  # (db·log(a) + da·b/a)·a**b
            slope_of_logarithm = _sum(_product(db, apply("log", a)), _product(da, apply("/", b, a)))
            return _product(slope_of_logarithm, value)
        case "min":
            return _slope_of_continuous_choice(a.high <= b.low, da, b.high <= a.low, db)
        case "max":
            return _slope_of_continuous_choice(b.high <= a.low, da, a.high <= b.low, db)
    raise KeyError(name)


def _slope_of_unary(name: str, value: Span, a: Span, da: Span) -> Span:
    """The slope of `value`, a function of a, whose slope is da."""
    match name:
        case "neg":
            return apply("neg", da)
        case "abs":
            return _slope_of_continuous_choice(a.low >= 0, da, a.high <= 0, apply("neg", da))
        case "floor" | "ceil":
            zero_unless_it_jumps = np.where(value.low == value.high, 0.0, np.nan)
            return Span(zero_unless_it_jumps, zero_unless_it_jumps)
    return _product(da, _derivative(name, a, value))


def _derivative(name: str, argument: Span, value: Span) -> Span:
    """The derivative of a smooth function at `argument`, where the function itself is `value`."""
    match name:
        case "exp" | "expm1":
            return apply("exp", argument)
        case "log":
            return _reciprocal(argument)
        case "log1p":
            return _reciprocal(apply("+", _ONE, argument))
        case "sqrt":
            return _reciprocal(apply("*", _TWO, value))
        case "sin":
            return apply("cos", argument)
        case "cos":
            return apply("neg", apply("sin", argument))
        case "sinh":
            return apply("cosh", argument)
        case "cosh":
            return apply("sinh", argument)
        case "tanh":
            return _reciprocal(_square(apply("cosh", argument)))
        case "atan":
            return _reciprocal(apply("+", _ONE, _square(argument)))
        case "erf" | "erfc":
            slope_of_erf = apply("*", _ERF_SLOPE_AT_ZERO, apply("exp", apply("neg", _square(argument))))
            return slope_of_erf if name == "erf" else apply("neg", slope_of_erf)
    raise KeyError(name)


def _slope_of_branch(condition: Span, if_true: Span, if_false: Span) -> Span:
    """The slope of the branch of an `if` that is taken. Where that is in doubt the formula may jump, so it is NaN."""
    # A condition's span is two booleans: whether it is true on the whole interval, and whether it may be true in it.
    is_certain, is_possible = condition
    return Span(
        np.where(is_certain, if_true.low, np.where(is_possible, np.nan, if_false.low)),
        np.where(is_certain, if_true.high, np.where(is_possible, np.nan, if_false.high)),
    )


def _slope_of_continuous_choice(
    takes_first: NDArray[np.bool_], first: Span, takes_second: NDArray[np.bool_], second: Span
) -> Span:
    """The slope of the branch of `abs`, `min` or `max` that is taken. Where that is in doubt, it covers both."""
    low = np.where(takes_first, first.low, np.where(takes_second, second.low, np.minimum(first.low, second.low)))
    high = np.where(takes_first, first.high, np.where(takes_second, second.high, np.maximum(first.high, second.high)))
    return Span(low, high)


# `apply` gives NaN if an operand is NaN, so a jump in an operand reaches the slope of the whole. The shortcuts below
# drop no such NaN: `_ZERO` is the slope of a constant, whose term in the chain rule is absent.


def _sum(first: Span, second: Span) -> Span:
    if first is _ZERO:
        return second
    return first if second is _ZERO else apply("+", first, second)


def _product(slope: Span, factor: Span) -> Span:
    if slope is _ZERO:
        return _ZERO
    return factor if slope is _ONE else apply("*", slope, factor)


def _reciprocal(a: Span) -> Span:
    return apply("/", _ONE, a)


def _square(a: Span) -> Span:
    return apply("**", a, _TWO)
