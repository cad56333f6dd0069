"""Two families of distributions on [0, ∞), with a piecewise constant (`steps`) or piecewise linear (`ramps`) hazard.

Both take the hazard at 0, and then in turn a knot (a point where a new piece begins) and the hazard there. On the piece
that begins at the knot `start`, the hazard is `level` + `rise`·(x - start), so its integral, the cumulative hazard H,
is a quadratic that starts from `before`.

A falling piece has a formula of its own with -`rise`, so that `rise` is never negative. The sign of the hazard's slope
then follows from the formula alone. So `hazard_proofs.py` proves once, for all parameters, that the hazard is
non-decreasing on a rising piece and non-increasing on a falling one.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.reference.tree import ball, from_sympy
from bounds.laws.certified.parameters import call_text, check_range
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import Piece
from bounds.laws.hazard.formula import HazardFormulas
from bounds.symbols import x

MAX_KNOTS = 30
"""A limit on input. The formulas would hold for more knots, but each knot adds a piece to check and to integrate."""

_LEAST_KNOT_RATIO = 1 + sp.Rational(1, 10**9)
"""The certified integrals identify a knot by its value as a double, and so rely on knots being kept apart."""

_height, _knot = sp.symbols("height knot", positive=True)
"""Symbols for `check_range`, which requires a value to be positive if its symbol is, and puts the symbol's name in the
error message."""

_start, _before, _level, _rise = sp.symbols("start before level rise", nonnegative=True)
_RISING_PIECE = HazardFormulas(_before + _level * (x - _start) + _rise * (x - _start) ** 2 / 2)
_FALLING_PIECE = HazardFormulas(_RISING_PIECE.H.xreplace({_rise: -_rise}))


class _Corner(NamedTuple):
    """The hazard is `height` at x = `knot`."""

    knot: sp.Expr
    height: sp.Expr


def steps(*values: sp.Expr) -> SymbolicLaw:
    """Return `steps(h0, x1, h1, x2, h2, ...)`, whose hazard is h0 up to x1, then h1 up to x2, and so on."""
    corners = _read_corners("steps", values)
    slopes = [sp.S.Zero] * len(corners)
    return _law(call_text("steps", values), corners, slopes, partial(_area_under_hazard, values, is_sloped=False))


def ramps(*values: sp.Expr) -> SymbolicLaw:
    """Return `ramps(h0, x1, h1, ...)`, whose hazard runs straight from (0, h0) to (x1, h1) and on, and ends level."""
    corners = _read_corners("ramps", values)
    slopes = [(right.height - left.height) / (right.knot - left.knot) for left, right in pairwise(corners)]
    slopes.append(sp.S.Zero)
    return _law(call_text("ramps", values), corners, slopes, partial(_area_under_hazard, values, is_sloped=True))


def _read_corners(family: str, values: Sequence[sp.Expr]) -> list[_Corner]:
    """Check the arguments, and pair each height with its knot. The first knot is 0."""
    if len(values) % 2 == 0 or len(values) > 2 * MAX_KNOTS + 1:
        raise InputError(f"write {family}(h0, x1, h1, ...), with a height after each of at most {MAX_KNOTS} knots")
    # A ramp from a hazard of 0 is positive straight after x = 0, so the support is still [0, ∞). A first step of height
    # 0 would move the start of the support to the next knot, and `ramps(0)` would have no mass at all.
    may_start_at_zero = family == "ramps" and len(values) > 1
    for index, value in enumerate(values):
        if may_start_at_zero and index == 0 and value == 0:
            continue
        check_range(family, _knot if index % 2 else _height, value)
    knots = [sp.S.Zero, *values[1::2]]
    if not all((right - left * _LEAST_KNOT_RATIO).is_positive for left, right in pairwise(knots)):
        raise InputError(f"{family}: give the knots in increasing order, distinct in their first 9 digits")
    return [_Corner(knot, height) for knot, height in zip(knots, values[::2], strict=True)]


def _law(name: str, corners: list[_Corner], slopes: list[sp.Expr], typed_H: Callable[[fmpq], Real]) -> SymbolicLaw:
    """Build the law whose hazard leaves each corner with the matching slope.

    `typed_H` computes H straight from the arguments that the user typed. The law checks its pieces against it.
    """
    pieces = []
    H_at_knot = sp.S.Zero
    for index, ((knot, height), slope) in enumerate(zip(corners, slopes, strict=True)):
        form = _FALLING_PIECE if slope.is_negative else _RISING_PIECE
        pieces.append(Piece(knot, form, {_start: knot, _before: H_at_knot, _level: height, _rise: abs(slope)}))
        if index + 1 < len(corners):
            width = corners[index + 1].knot - knot
            H_at_knot += height * width + slope * width**2 / 2
    return SymbolicLaw(name, pieces, typed_H)


def _area_under_hazard(values: Sequence[sp.Expr], point: fmpq, is_sloped: bool) -> Real:
    """Compute H at a point straight from the arguments, as a sum of rectangles or trapezoids.

    This is the definition against which the pieces are cross-checked, so it deliberately shares no code with them.
    """
    # Evaluate each argument to an exact rational, or to a ball (an interval of Arb) if it is a constant such as log(2).
    # The {} gives the values of its symbols, of which it has none.
    height, *later_values = (ball(from_sympy(value), {}) for value in values)
    area = start = fmpq(0)
    for knot, next_height in zip(later_values[::2], later_values[1::2], strict=True):
        # If the point lies inside the knot's ball, this is False, and the piece on the left is used. H is continuous,
        # so the error is at most of the order of the ball's radius, far below the cross-check's tolerance.
        is_past_knot = knot <= point
        end = knot if is_past_knot else point
        height_at_end = height + (next_height - height) * (end - start) / (knot - start) if is_sloped else height
        area += (end - start) * (height + height_at_end) / 2
        if not is_past_knot:
            return area
        start, height = knot, next_height
    return area + (point - start) * height
