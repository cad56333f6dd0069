"""A typed formula on many intervals at once, in floats rounded outward.

A span is a pair of arrays, low and high. NaN means that nothing is known, or that the formula may be undefined.
A condition is the span (certainly true, possibly true).
"""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from bounds.formulas.reference.tree import COMPARISONS, Tree, subtrees

Span = tuple[Any, Any]

_ULP, _LIBRARY_ERROR = 2.3e-16, 1e-15
_TINY, _HUGE = 1e-320, np.finfo(float).max
_RISING: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(np, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "sinh", "tanh")},
    "atan": np.arctan,
    "erf": special.erf,
}


def spans(tree: Tree, low: Any, high: Any) -> dict[Tree, Span]:
    """The span of every node, for x from `low` to `high`."""
    found: dict[Tree, Span] = {}
    with np.errstate(all="ignore"):
        for node in subtrees(tree):
            if node == ("symbol", "x"):
                found[node] = low, high
            elif node[0] == "number":
                found[node] = _number(node[1])
            elif node[0] == "symbol":
                found[node] = _outward(*[np.float64(getattr(np, node[1]))] * 2)
            elif node not in found:
                found[node] = apply(node[0], *(found[operand] for operand in node[1:]))
    return found


def _number(value: Fraction) -> Span:
    nearest = np.float64(min(value, Fraction(_HUGE)) if value > 0 else max(value, -Fraction(_HUGE)))
    return (nearest, nearest) if Fraction(nearest) == value else _outward(nearest, nearest)


def _outward(low: Any, high: Any, error: Any = _ULP) -> Span:
    """Rounding never carries a result across 0, so a span that ends at 0 keeps its sign."""
    low, high = np.minimum(low, _HUGE), np.maximum(high, -_HUGE)
    under, over = low - np.abs(low) * error - _TINY, high + np.abs(high) * error + _TINY
    return np.where(np.signbit(low), under, np.maximum(under, 0)), np.where(high < 0, np.minimum(over, -0.0), over)


def _hull(*values: Any, error: Any = _ULP) -> Span:
    return _outward(reduce(np.minimum, values), reduce(np.maximum, values), error)


def _unless(unknown: Any, span: Span) -> Span:
    return np.where(unknown, np.nan, span[0]), np.where(unknown, np.nan, span[1])


def _is_whole(span: Span) -> Any:
    return (span[0] == span[1]) & (span[0] == np.round(span[0])) & (np.abs(span[0]) < 2**50)


def _size(span: Span) -> Span:
    return np.maximum(np.maximum(span[0], -span[1]), 0), np.maximum(-span[0], span[1])


def apply(name: str, a: Span, *rest: Span) -> Span:
    """One operation of a formula, on the spans of its operands."""
    if name in ("+", "-", "*", "/"):
        return _arithmetic(name, a, *rest)
    if name in _RISING:
        return _hull(_RISING[name](a[0]), _RISING[name](a[1]), error=_LIBRARY_ERROR)
    if name in COMPARISONS:
        (b,) = rest
        possible = {-1: ~(a[0] >= b[1]), 0: ~((a[0] > b[1]) | (a[1] < b[0])), 1: ~(a[1] <= b[0])}
        may_fail = reduce(np.logical_or, (flag for sign, flag in possible.items() if sign not in COMPARISONS[name]))
        return ~may_fail, reduce(np.logical_or, (possible[sign] for sign in COMPARISONS[name]))
    match name:
        case "neg":
            return -a[1], -a[0]
        case "not":
            return ~a[1], ~a[0]
        case "abs":
            return _size(a)
        case "cosh":
            return _hull(*map(np.cosh, _size(a)), error=_LIBRARY_ERROR)
        case "erfc":  # SciPy's loses digits in proportion to the exponent, and flushes to 0 early
            low, high = _hull(*map(special.erfc, a), error=_LIBRARY_ERROR * (4 + np.clip(a[1], 0, 30) ** 2))
            return low, np.maximum(high, 1e-305)
        case "sin" | "cos":
            return _wave(name, a)
        case "**":
            return _power(a, *rest)
        case "if":
            yes, no = rest
            low = np.where(a[0], yes[0], np.where(a[1], np.minimum(yes[0], no[0]), no[0]))
            return low, np.where(a[0], yes[1], np.where(a[1], np.maximum(yes[1], no[1]), no[1]))
    monotone = getattr(
        np, {"min": "minimum", "max": "maximum", "and": "logical_and", "or": "logical_or"}.get(name, name)
    )
    return monotone(a[0], *(b[0] for b in rest)), monotone(a[1], *(b[1] for b in rest))


def _arithmetic(name: str, a: Span, b: Span) -> Span:
    if name in "+-":
        ends = [a[0] + b[0], a[1] + b[1]] if name == "+" else [a[0] - b[1], a[1] - b[0]]
    else:
        ends = [p * q if name == "*" else p / q for p in a for q in b]
    low, high = _hull(*ends)
    if np.any(whole := _is_whole(a)):  # whole numbers stay exact, so that floor(x) + 1 < 3 can be decided
        whole = whole & _is_whole(b) & _is_whole((ends[0], ends[0]))
        low, high = np.where(whole, ends[0], low), np.where(whole, ends[0], high)
    return _unless((b[0] <= 0) & (b[1] >= 0), (low, high)) if name == "/" else (low, high)


def _power(base: Span, power: Span) -> Span:
    whole = _is_whole(power)
    even = whole & (power[0] % 2 == 0)
    ends = [np.where(even, size, end) for size, end in zip(_size(base), base, strict=True)]
    pole = (base[0] <= 0) & (base[1] >= 0) & (power[0] < 0)
    unknown = pole | (~whole & (base[0] < 0)) | np.isnan(base[0]) | np.isnan(power[0])
    return _unless(unknown, _hull(*(np.power(p, q) for p in ends for q in power), error=_LIBRARY_ERROR))


def _wave(name: str, a: Span) -> Span:
    low, high = _hull(*map(getattr(np, name), a), error=_LIBRARY_ERROR)
    first, last = _hull(*((end - (name == "sin") * np.pi / 2) / (2 * np.pi) for end in a), error=_LIBRARY_ERROR)
    crest, trough = (np.floor(last - shift) >= np.ceil(first - shift) for shift in (0, 0.5))
    return _unless(np.isnan(a[0]), (np.where(trough, -1, low), np.where(crest, 1, high)))
