"""Freely shaped hazards: `steps` (piecewise constant) and `ramps` (piecewise linear)."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import sympy as sp
from flint import fmpq

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.reference.tree import ball, from_sympy
from bounds.laws.certified.family import call_text, check_range
from bounds.laws.certified.symbolic import Piece, SymbolicLaw
from bounds.laws.hazard.formula import Form
from bounds.symbols import x

MAX_KNOTS = 30

_height, _knot = sp.symbols("height knot", positive=True)
_start, _before, _level, _rise = sp.symbols("start before level rise", nonnegative=True)
_RISING = Form(_before + _level * (x - _start) + _rise * (x - _start) ** 2 / 2)
_FALLING = Form(_RISING.H.xreplace({_rise: -_rise}))


def steps(*values: sp.Expr) -> SymbolicLaw:
    """`steps(h0, x1, h1, x2, h2, ...)`: the hazard is h0 up to x1, then h1 up to x2, and so on."""
    knots, heights = _split("steps", values)
    return _law(call_text("steps", values), knots, heights, [sp.S.Zero] * len(knots), partial(_area, values, False))


def ramps(*values: sp.Expr) -> SymbolicLaw:
    """`ramps(h0, x1, h1, ...)`: the hazard runs straight from (0, h0) to (x1, h1) and on, then stays level."""
    knots, heights = _split("ramps", values)
    slopes = [(h1 - h0) / (x1 - x0) for (x0, h0), (x1, h1) in pairwise(zip(knots, heights, strict=True))]
    return _law(call_text("ramps", values), knots, heights, [*slopes, sp.S.Zero], partial(_area, values, True))


def _split(name: str, values: Sequence[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    if len(values) % 2 == 0 or len(values) > 2 * MAX_KNOTS + 1:
        raise InputError(f"write {name}(h0, x1, h1, ...), with a height after each of at most {MAX_KNOTS} knots")
    for index, value in enumerate(values):
        if not (name == "ramps" and index == 0 and value == 0 and len(values) > 1):
            check_range(name, _knot if index % 2 else _height, value)
    knots = [sp.S.Zero, *values[1::2]]
    if not all((right - left * (1 + sp.Rational(1, 10**9))).is_positive for left, right in pairwise(knots)):
        raise InputError(f"{name}: give the knots in increasing order, distinct in their first 9 digits")
    return knots, list(values[::2])


def _area(values: Sequence[sp.Expr], sloped: bool, point: fmpq) -> Real:
    """H straight from the numbers given, as rectangles or trapezoids."""
    height, *rest = (ball(from_sympy(value), {}) for value in values)
    total = start = fmpq(0)
    for knot, following in zip(rest[::2], rest[1::2], strict=True):
        end = knot if knot <= point else point
        reached = height + (following - height) * (end - start) / (knot - start) if sloped else height
        total += (end - start) * (height + reached) / 2
        if end is point:
            return total
        start, height = knot, following
    return total + (point - start) * height


def _law(
    name: str, knots: list[sp.Expr], heights: list[sp.Expr], slopes: list[sp.Expr], area: Callable[[fmpq], Real]
) -> SymbolicLaw:
    pieces: list[Piece] = []
    before = sp.S.Zero
    for index, (knot, height, slope) in enumerate(zip(knots, heights, slopes, strict=True)):
        if index:
            span = knot - knots[index - 1]
            before += heights[index - 1] * span + slopes[index - 1] * span**2 / 2
        values = {_start: knot, _before: before, _level: height, _rise: abs(slope)}
        pieces.append(Piece(knot, _FALLING if slope.is_negative else _RISING, values))
    return SymbolicLaw(name, pieces, area)
