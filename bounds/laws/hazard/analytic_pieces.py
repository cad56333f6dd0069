"""A law (distribution) whose cumulative hazard H is analytic in pieces, and rigorous enclosures of its functions.

A piece is an interval on which one analytic formula gives H, and a knot is a point at which two pieces meet. As in
`law.py`, h = H' is the hazard, S = exp(-H) and F = 1 - S are the two tails, f is the density and R the inverse of H.

The enclosures are balls, Arb's midpoint-radius intervals. A ball may straddle a knot. A function is then evaluated by
the formula of every piece that the ball may touch, and the union of the results contains its true value at each point
of the ball.
"""

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb, ctx

from bounds.balls import Real, accuracy, working_precision
from bounds.formulas.arithmetic.operations import ANALYTIC, BALL, FLOAT, Arithmetic
from bounds.formulas.program import Program, evaluate
from bounds.laws.arrays import Floats
from bounds.laws.hazard.double_accuracy import to_double_accuracy
from bounds.laws.hazard.formula import HazardFormulas
from bounds.laws.law import Law
from bounds.symbols import x

BoundProgram = Callable[[Any], list[Any]]
"""What `Program.bind` returns: a function from the variable to the list of outputs, in the arithmetic's own numbers."""

NARROW_BALL_BITS = 32
"""On a ball with fewer correct bits, a monotone function is enclosed from its ends. This affects only tightness."""

_LEAST_PARAMETER_BITS = 64
"""Parameters are evaluated with at least this precision, which is enough to round them to doubles."""

_PLAIN_BALLS = {
    **BALL,
    **{name: getattr(arb, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "erfc")},
    "div": operator.truediv,
    "number": lambda value: arb(BALL["number"](value)),
}
"""Ball arithmetic in which every number is an `arb`. It is faster than `BALL`, which keeps rationals exact."""

_ARITHMETIC_BY_TYPE = {float: FLOAT, arb: _PLAIN_BALLS, acb: ANALYTIC}


@dataclass(eq=False)
class Piece:
    """The formula `form` for H, from `start` up to the start of the next piece. `values` are those of its parameters.

    A program is a compiled formula. Binding it to the parameters computes all that depends only on them, so bound
    programs are kept, for each precision.
    """

    start: sp.Expr
    form: HazardFormulas
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    _bound: dict[Hashable, BoundProgram] = field(default_factory=dict, repr=False)

    def formula(self, expr: sp.Expr) -> sp.Expr:
        """Put this piece's parameters into one of the expressions of its `form`."""
        return expr.xreplace(self.values)

    def function(self, program: Program, kind: type, many: bool = False) -> BoundProgram:
        """Turn one of the programs of the `form` into a function, with this piece's parameters.

        `kind` is the type of its argument: `float` for an array, `arb` for a real ball, or `acb` for a complex one.
        With `many` the function takes a list of such arguments, and each of its outputs is a list.
        """
        precision = 0 if kind is float else ctx.prec
        key = (program, kind, precision, many)
        if key not in self._bound:
            with working_precision(max(ctx.prec, _LEAST_PARAMETER_BITS)), np.errstate(all="ignore"):
                parameters = {symbol.name: kind(arb(evaluate(value))) for symbol, value in self.values.items()}
                self._bound[key] = program.bind(_ARITHMETIC_BY_TYPE[kind], parameters.__getitem__, many)
        return self._bound[key]

    def bound(self, program: Program, arithmetic: Arithmetic, lift: Callable[[Real], object]) -> BoundProgram:
        """Bind a program as `function` does, but in any other arithmetic. `lift` converts a parameter to that.

        The result is kept under the arithmetic's `id`. So that must be a constant, always given with the same `lift`.
        """
        key = (program, id(arithmetic), ctx.prec, False)
        if key not in self._bound:
            parameters = {symbol.name: lift(evaluate(value)) for symbol, value in self.values.items()}
            self._bound[key] = program.bind(arithmetic, parameters.__getitem__)
        return self._bound[key]


class PiecewiseAnalyticLaw(Law):
    """The base of the laws that are analytic in pieces. It has all that follows from the pieces alone.

    Its subclasses in `certified/` add the floats, the quantiles and the assumptions. Balls are computed at Arb's
    working precision. `L`, `ball_H` and `ball_tails` are written for a law on [0, ∞) with a formula for H.
    """

    has_hazard_formula = True
    """Whether the pieces have formulas for H and h. If not, they give only the density, and h is computed as f/S."""

    def __init__(self, name: str, pieces: Sequence[Piece]) -> None:
        self.name = name
        self.pieces = tuple(pieces)
        self._starts_by_precision: dict[int, list[arb]] = {}

    @cached_property
    def L(self) -> sp.Expr:
        """The hazard at 0, exactly. This is the paper's L when the hazard is non-decreasing."""
        first = self.pieces[0]
        return first.formula(first.form.hazard).xreplace({x: sp.S.Zero})

    def hazard_floor(self) -> Real:
        return evaluate(self.L)

    @cached_property
    def knots(self) -> Floats:
        with accuracy():
            return np.array([float(start) for start in self.starts()[1:]])

    def starts(self) -> list[arb]:
        """Enclose the point at which each piece begins."""
        if ctx.prec not in self._starts_by_precision:
            self._starts_by_precision[ctx.prec] = [arb(evaluate(piece.start)) for piece in self.pieces]
        return self._starts_by_precision[ctx.prec].copy()

    def pieces_at(self, point: arb) -> Sequence[Piece]:
        """Return the pieces in which a point of the ball may lie. A knot belongs to the piece on its right."""
        if len(self.pieces) == 1:
            return self.pieces
        knots = self.starts()[1:]
        intervals = zip(self.pieces, [arb.neg_inf(), *knots], [*knots, arb.pos_inf()], strict=True)
        # A comparison of balls is true only if it is certain. So a piece is kept unless the point is certainly outside.
        return [piece for piece, start, end in intervals if not (point < start or point >= end)]

    def ball_H(self, point: arb) -> arb:
        """Enclose H on a ball. H is 0 to the left of 0."""
        if point <= 0:
            return arb(0)
        if not point.is_finite():
            return arb.nan()
        if point.is_exact() or point.rel_accuracy_bits() > NARROW_BALL_BITS:
            return self._enclose(lambda form: form.exact_H, point)
        # H never falls, so its values on the ball lie between those at the ends.
        return self.ball_H(point.lower()).union(self.ball_H(point.upper()))

    def ball_hazard(self, point: arb) -> arb:
        """Enclose h on a ball."""
        return self._enclose(lambda form: form.exact_hazard, point)

    def accurate_hazard(self, point: Real) -> arb:
        """Enclose h at a point, raising the precision if that is needed for the accuracy of a double."""
        return to_double_accuracy(lambda: self.ball_hazard(arb(point)))

    def ball_slope(self, point: arb) -> arb:
        """Enclose h' on a ball, disregarding any jump of h."""
        return self._enclose(lambda form: form.exact_slope, point)

    def ball_density(self, point: arb) -> arb:
        """Enclose f on a ball inside the support."""
        return arb(self._enclose(lambda form: form.exact_density, point))

    def ball_tails(self, point: arb) -> tuple[arb, arb]:
        """Enclose F and S on a ball. Neither is found by subtracting from 1, so a small one keeps its digits."""
        H = self.ball_H(point)
        return -(-H).expm1(), (-H).exp()

    def columns(self, piece: Piece, points: list[arb]) -> list[list[arb]]:
        """Enclose F, S and f at some points of one piece. The result is three lists, in that order."""
        return piece.function(piece.form.tails_and_density, arb, many=True)(points)

    def ball_R(self, y: arb) -> arb:
        """Enclose R(y) for y > 0. The result is NaN if no enclosure is found."""
        raise NotImplementedError

    def _enclose(self, program_of: Callable[[HazardFormulas], Program], point: arb) -> arb:
        """Return the union of a program's values on the ball, over the pieces that the ball may touch."""
        union = None
        for piece in self.pieces_at(point):
            (value,) = piece.function(program_of(piece.form), arb)(point)
            union = value if union is None else union.union(value)
        return union
