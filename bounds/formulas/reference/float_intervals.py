"""Interval arithmetic in floats: the range of a formula in x that a user typed, on many intervals at once.

The formula is a tree (`bounds.formulas.reference.tree`). Each operation is done in NumPy at the ends of its operands,
where it is extreme unless its own rule says otherwise, and the result is widened by a bound on the rounding. So the
result contains every value of the formula, provided that NumPy's and SciPy's functions are as accurate as the constants
below assume. That is not proved, so what rests on this is labelled `numeric` and not `certified`.

This module serves to check `bounds.formulas.program` and `bounds.formulas.arithmetic`, so it must share no rewrite or
rule with them.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from bounds.formulas.reference.tree import COMPARISONS, VARIABLE, Tree, subtrees


class Span(NamedTuple):
    """Closed intervals, as the array of their lower ends and that of their upper ends. A constant's are scalars.

    NaN means that nothing is known, or that the formula may be undefined. The ends of a condition are booleans, with
    False < True: `low` says where it is certainly true, and `high` where it is possibly true.
    """

    low: Any
    high: Any


# The enclosures are true only if these errors are large enough.
_ARITHMETIC_ERROR = 2.3e-16
"""The relative error of + - * and /: a little over one unit in the last place."""

_LIBRARY_ERROR = 1e-15
"""The relative error of a library function such as exp."""

_UNDERFLOW_ERROR = 1e-320
"""An absolute error that covers subnormal results, for which a relative one does not hold."""

_ERFC_UNDERFLOW = 1e-305
"""SciPy's erfc may return 0 for a value up to this."""

_MAX_EXACT_INTEGER = 2**50
"""Below this, doubles do arithmetic on whole numbers exactly. It must be at most 2**53."""

_LARGEST_DOUBLE = np.finfo(float).max

_INCREASING: dict[str, Callable[[NDArray[np.float64]], NDArray[np.float64]]] = {
    "exp": np.exp,
    "expm1": np.expm1,
    "log": np.log,
    "log1p": np.log1p,
    "sqrt": np.sqrt,
    "sinh": np.sinh,
    "tanh": np.tanh,
    "atan": np.arctan,
    "erf": special.erf,
}

_EXACT_AND_MONOTONE = {"min": "minimum", "max": "maximum", "and": "logical_and", "or": "logical_or"}
"""NumPy's names for operations that need no rounding, and are non-decreasing in each operand."""


def spans(tree: Tree, low: ArrayLike, high: ArrayLike) -> dict[Tree, Span]:
    """The span of every node of the tree, for x from `low` to `high`. Operands come before the nodes that use them.

    >>> tree = ("floor", ("symbol", "x"))
    >>> spans(tree, np.array([0.2, 0.7]), np.array([0.6, 1.5]))[tree]
    Span(low=array([0., 0.]), high=array([0., 1.]))
    """
    span_of: dict[Tree, Span] = {}
    with np.errstate(all="ignore"):
        for node in subtrees(tree):
            if node in span_of:
                continue
            name, first, *others = node
            if node == VARIABLE:
                span_of[node] = Span(low, high)
            elif name == "number":
                span_of[node] = _number(first)
            elif name == "symbol":
                constant = np.float64(getattr(np, first))  # pi or e
                span_of[node] = _outward(constant, constant)
            else:
                span_of[node] = apply(name, span_of[first], *[span_of[operand] for operand in others])
    return span_of


def apply(name: str, a: Span, *rest: Span) -> Span:
    """Do one operation of a tree on the spans of its operands. The caller turns NumPy's warnings off."""
    if name in ("+", "-", "*", "/"):
        return _arithmetic(name, a, *rest)
    if name in _INCREASING:
        function = _INCREASING[name]
        return _hull([function(a.low), function(a.high)], _LIBRARY_ERROR)
    if name in COMPARISONS:
        return _comparison(name, a, *rest)
    match name:
        case "neg":
            return Span(-a.high, -a.low)
        case "not":
            return Span(~a.high, ~a.low)
        case "abs":
            return _absolute(a)
        case "cosh":
            return _hull(map(np.cosh, _absolute(a)), _LIBRARY_ERROR)
        case "erfc":
            return _erfc(a)
        case "sin" | "cos":
            return _sinusoid(name, a)
        case "**":
            return _power(a, *rest)
        case "if":
            return _branch(a, *rest)
    # What is left is exact and non-decreasing. floor and ceil need no entry, as NumPy uses the same names.
    monotone = getattr(np, _EXACT_AND_MONOTONE.get(name, name))
    return Span(monotone(a.low, *[b.low for b in rest]), monotone(a.high, *[b.high for b in rest]))


def _number(value: Fraction) -> Span:
    largest = Fraction(_LARGEST_DOUBLE)
    nearest = np.float64(min(value, largest) if value > 0 else max(value, -largest))
    return Span(nearest, nearest) if Fraction(nearest) == value else _outward(nearest, nearest)


def _outward(low: ArrayLike, high: ArrayLike, error: float | NDArray[np.float64] = _ARITHMETIC_ERROR) -> Span:
    """Widen intervals by a relative error. Rounding never carries a result across 0, so neither does this."""
    # A lower end that overflowed to ∞ is known only to be at least the largest double.
    lowest = np.minimum(low, _LARGEST_DOUBLE)
    highest = np.maximum(high, -_LARGEST_DOUBLE)
    below = lowest - np.abs(lowest) * error - _UNDERFLOW_ERROR
    above = highest + np.abs(highest) * error + _UNDERFLOW_ERROR
    return Span(
        # `signbit` tells 0.0 from -0.0, which may be a negative number that underflowed.
        np.where(np.signbit(lowest), below, np.maximum(below, 0)),
        np.where(highest < 0, np.minimum(above, -0.0), above),
    )


def _hull(values: Iterable[NDArray[np.float64]], error: float | NDArray[np.float64] = _ARITHMETIC_ERROR) -> Span:
    """The intervals that contain all these arrays of rounded values."""
    arrays = list(values)
    return _outward(reduce(np.minimum, arrays), reduce(np.maximum, arrays), error)


def _unknown_where(is_unknown: NDArray[np.bool_], span: Span) -> Span:
    return Span(np.where(is_unknown, np.nan, span.low), np.where(is_unknown, np.nan, span.high))


def _is_one_integer(span: Span) -> NDArray[np.bool_]:
    return (span.low == span.high) & (span.low == np.round(span.low)) & (np.abs(span.low) < _MAX_EXACT_INTEGER)


def _contains_zero(span: Span) -> NDArray[np.bool_]:
    return (span.low <= 0) & (span.high >= 0)


def _absolute(span: Span) -> Span:
    return Span(np.maximum(np.maximum(span.low, -span.high), 0), np.maximum(-span.low, span.high))


def _arithmetic(name: str, a: Span, b: Span) -> Span:
    """A sum, a difference, a product or a quotient. Each is extreme at ends of its operands."""
    if name == "+":
        corners = [a.low + b.low, a.high + b.high]
    elif name == "-":
        corners = [a.low - b.high, a.high - b.low]
    elif name == "*":
        corners = [end_of_a * end_of_b for end_of_a in a for end_of_b in b]
    else:
        corners = [end_of_a / end_of_b for end_of_a in a for end_of_b in b]
    result = _hull(corners)

    # Whole numbers are not widened, so that floor(x) + 1 < 3 can be decided.
    a_is_integer = _is_one_integer(a)
    if np.any(a_is_integer):
        value = corners[0]
        # A sum, a difference or a product of whole numbers is whole, so it is exact if it is small. A quotient a/b that
        # is not whole is at least 1/|b| from any whole number. That is a share 1/|a| of it, and more than rounding can
        # cover. So a quotient that comes out whole is exact too.
        is_exact = a_is_integer & _is_one_integer(b) & _is_one_integer(Span(value, value))
        result = Span(np.where(is_exact, value, result.low), np.where(is_exact, value, result.high))
    return _unknown_where(_contains_zero(b), result) if name == "/" else result


def _comparison(name: str, a: Span, b: Span) -> Span:
    # Each sign of a - b is possible unless it is ruled out. NaN rules nothing out.
    is_possible = {
        -1: ~(a.low >= b.high),
        0: ~((a.low > b.high) | (a.high < b.low)),
        1: ~(a.high <= b.low),
    }
    true_signs = COMPARISONS[name]
    may_hold = reduce(np.logical_or, [is_possible[sign] for sign in true_signs])
    may_fail = reduce(np.logical_or, [is_possible[sign] for sign in is_possible if sign not in true_signs])
    return Span(~may_fail, may_hold)


def _branch(condition: Span, if_true: Span, if_false: Span) -> Span:
    """The span of the branch that is taken, and where that is in doubt, one that covers both."""
    is_certain, is_possible = condition
    low = np.where(is_possible, np.minimum(if_true.low, if_false.low), if_false.low)
    high = np.where(is_possible, np.maximum(if_true.high, if_false.high), if_false.high)
    return Span(np.where(is_certain, if_true.low, low), np.where(is_certain, if_true.high, high))


def _power(base: Span, exponent: Span) -> Span:
    """Where it is defined, a power is monotone in each operand, once an even power has dropped the base's sign."""
    is_whole = _is_one_integer(exponent)
    is_even = is_whole & (exponent.low % 2 == 0)
    size = _absolute(base)
    ends_of_base = [np.where(is_even, size.low, base.low), np.where(is_even, size.high, base.high)]
    corners = [np.power(end_of_base, end_of_exponent) for end_of_base in ends_of_base for end_of_exponent in exponent]

    may_have_pole = _contains_zero(base) & (exponent.low < 0)
    may_be_root_of_negative = ~is_whole & (base.low < 0)
    has_unknown_operand = np.isnan(base.low) | np.isnan(exponent.low)  # NumPy takes NaN**0 and 1**NaN to be 1
    return _unknown_where(may_have_pole | may_be_root_of_negative | has_unknown_operand, _hull(corners, _LIBRARY_ERROR))


def _erfc(a: Span) -> Span:
    """SciPy's erfc(z) loses digits in proportion to z², until it underflows before z = 30."""
    error = _LIBRARY_ERROR * (4 + np.clip(a.high, 0, 30) ** 2)
    result = _hull(map(special.erfc, a), error)
    return Span(result.low, np.maximum(result.high, _ERFC_UNDERFLOW))


def _sinusoid(name: str, a: Span) -> Span:
    """The sine or the cosine lies between its values at the ends, unless the interval holds a crest or a trough."""
    function, first_crest = (np.sin, np.pi / 2) if name == "sin" else (np.cos, 0.0)
    at_ends = _hull(map(function, a), _LIBRARY_ERROR)
    # Counted in periods from the first crest, crests are at the integers and troughs halfway between them.
    periods = _hull([(end - first_crest) / (2 * np.pi) for end in a], _LIBRARY_ERROR)
    has_crest = np.floor(periods.high) >= np.ceil(periods.low)
    has_trough = np.floor(periods.high - 0.5) >= np.ceil(periods.low - 0.5)
    result = Span(np.where(has_trough, -1, at_ends.low), np.where(has_crest, 1, at_ends.high))
    return _unknown_where(np.isnan(a.low), result)
