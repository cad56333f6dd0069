"""The derivative of a typed formula on many intervals at once: forward differentiation in interval arithmetic.

A slope that is not NaN also shows that the formula is continuous on the interval. At a corner it covers both sides.
"""

from typing import Any

import numpy as np

from bounds.formulas.reference.float_intervals import Span, apply
from bounds.formulas.reference.tree import COMPARISONS, LEAVES, Tree

_ZERO, _ONE, _TWO = ((np.float64(number), np.float64(number)) for number in range(3))
_ERF_SLOPE_AT_ZERO = (np.float64(1.1283791670955123), np.float64(1.1283791670955129))
_CONDITIONS = (*COMPARISONS, "and", "or", "not")


def slope(tree: Tree, values: dict[Tree, Span]) -> Span:
    """The span of the derivative in x, given what `spans` found for the same intervals."""
    slopes: dict[Tree, Span] = {}
    with np.errstate(all="ignore"):
        for node, value in values.items():
            if node == ("symbol", "x"):
                slopes[node] = _ONE
            elif node[0] in (*LEAVES, *_CONDITIONS) or np.ndim(value[0]) == 0:
                slopes[node] = _ZERO
            else:
                operands = node[1:]
                slopes[node] = _slope(
                    node[0], value, [values[each] for each in operands], [slopes[each] for each in operands]
                )
    return slopes[tree]


def _slope(name: str, value: Span, operands: list[Span], slopes: list[Span]) -> Span:
    first, first_slope = operands[0], slopes[0]
    last, last_slope = operands[-1], slopes[-1]
    match name:
        case "+" | "-":
            return _sum(first_slope, last_slope if name == "+" else apply("neg", last_slope))
        case "*":
            return _sum(_product(first_slope, last), _product(last_slope, first))
        case "/":
            return apply("/", _sum(first_slope, apply("neg", _product(last_slope, value))), last)
        case "**" if last_slope is _ZERO:
            return _product(first_slope, apply("*", last, apply("**", first, apply("-", last, _ONE))))
        case "**":
            of_logarithm = _sum(
                _product(last_slope, apply("log", first)), _product(first_slope, apply("/", last, first))
            )
            return _product(of_logarithm, value)
        case "neg":
            return apply("neg", first_slope)
        case "abs":
            return _continuous_choice(first[0] >= 0, first_slope, first[1] <= 0, apply("neg", first_slope))
        case "min" | "max":
            below, above = first[1] <= last[0], last[1] <= first[0]
            takes_first, takes_last = (below, above) if name == "min" else (above, below)
            return _continuous_choice(takes_first, first_slope, takes_last, last_slope)
        case "floor" | "ceil":
            level = np.where(value[0] == value[1], 0.0, np.nan)
            return level, level
        case "if":
            certain, possible = first
            low, high = (
                np.where(certain, yes, np.where(possible, np.nan, no)) for yes, no in zip(*slopes[1:], strict=True)
            )
            return low, high
    return _product(first_slope, _derivative(name, first, value))


def _derivative(name: str, argument: Span, value: Span) -> Span:
    match name:
        case "exp" | "expm1":
            return apply("exp", argument)
        case "log":
            return apply("/", _ONE, argument)
        case "log1p":
            return apply("/", _ONE, apply("+", _ONE, argument))
        case "sqrt":
            return apply("/", _ONE, apply("*", _TWO, value))
        case "sin" | "sinh" | "cosh":
            return apply({"sin": "cos", "sinh": "cosh", "cosh": "sinh"}[name], argument)
        case "cos":
            return apply("neg", apply("sin", argument))
        case "tanh":
            return apply("/", _ONE, apply("**", apply("cosh", argument), _TWO))
        case "atan":
            return apply("/", _ONE, apply("+", _ONE, apply("**", argument, _TWO)))
        case "erf" | "erfc":
            bell = apply("*", _ERF_SLOPE_AT_ZERO, apply("exp", apply("neg", apply("**", argument, _TWO))))
            return bell if name == "erf" else apply("neg", bell)
    raise KeyError(name)


def _sum(first: Span, second: Span) -> Span:
    if first is _ZERO:
        return second
    return first if second is _ZERO else apply("+", first, second)


def _product(slope: Span, factor: Span) -> Span:
    if slope is _ZERO:
        return _ZERO
    return factor if slope is _ONE else apply("*", slope, factor)


def _continuous_choice(takes_first: Any, first: Span, takes_second: Any, second: Span) -> Span:
    """The slope of whichever branch is taken, and where that is in doubt, what covers both."""
    low = np.where(takes_first, first[0], np.where(takes_second, second[0], np.minimum(first[0], second[0])))
    high = np.where(takes_first, first[1], np.where(takes_second, second[1], np.maximum(first[1], second[1])))
    return low, high
