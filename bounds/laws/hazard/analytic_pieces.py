"""A cumulative hazard in analytic pieces, and its values in balls."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb, ctx

from bounds.balls import Real, accuracy, working_precision
from bounds.formulas.arithmetic.operations import ANALYTIC, BALL, FLOAT, Arithmetic
from bounds.formulas.program import Program, evaluate
from bounds.laws.hazard.formula import Form
from bounds.laws.law import Floats, Law
from bounds.symbols import x


@dataclass(eq=False)
class Piece:
    """H from `start` up to the start of the next piece."""

    start: sp.Expr
    form: Form
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    _bound: dict[tuple[Program, Any, int, bool], Callable[[Any], list[Any]]] = field(default_factory=dict, repr=False)

    def formula(self, expr: sp.Expr) -> sp.Expr:
        """One of the form's expressions, with this piece's parameters in it."""
        return expr.xreplace(self.values)

    def bound(
        self, program: Program, arithmetic: Arithmetic, lift: Callable[[Real], Any]
    ) -> Callable[[Any], list[Any]]:
        """One of the form's programs in any other arithmetic, whose numbers `lift` makes."""
        key = (program, id(arithmetic), ctx.prec, False)
        if key not in self._bound:
            values = {symbol.name: lift(evaluate(value)) for symbol, value in self.values.items()}
            self._bound[key] = program.bind(arithmetic, values.__getitem__)
        return self._bound[key]

    def function(self, program: Program, kind: type, many: bool = False) -> Callable[[Any], list[Any]]:
        """One of the form's programs, as a function of a `float` array, an `arb` or an `acb`, or of a list."""
        key = (program, kind, 0 if kind is float else ctx.prec, many)
        if key not in self._bound:
            with working_precision(max(ctx.prec, 64)), np.errstate(all="ignore"):
                values = {symbol.name: kind(arb(evaluate(value))) for symbol, value in self.values.items()}
                arithmetic = {float: FLOAT, arb: _PLAIN_BALLS, acb: ANALYTIC}[kind]
                self._bound[key] = program.bind(arithmetic, values.__getitem__, many)
        return self._bound[key]


_PLAIN_BALLS = {
    **BALL,
    **{name: getattr(arb, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "erfc")},
    "div": operator.truediv,
    "number": lambda value: arb(BALL["number"](value)),
}


class PiecedLaw(Law):
    """All that follows from the pieces alone. `SymbolicLaw` adds the doubles and assumptions made from this."""

    has_hazard_formula = True
    """Whether the forms have a hazard of their own. Else it is the density over the survival function."""

    def __init__(self, name: str, pieces: Sequence[Piece]) -> None:
        self.name = name
        self.pieces = tuple(pieces)
        self._starts: dict[int, list[arb]] = {}

    @cached_property
    def L(self) -> sp.Expr:
        """The hazard at 0, exactly: the paper's L when the hazard is non-decreasing."""
        first = self.pieces[0]
        return first.formula(first.form.hazard).xreplace({x: sp.S.Zero})

    @cached_property
    def knots(self) -> Floats:
        with accuracy():
            return np.array([float(start) for start in self.starts()[1:]])

    def starts(self) -> list[arb]:
        """Where each piece begins."""
        if ctx.prec not in self._starts:
            self._starts[ctx.prec] = [arb(evaluate(piece.start)) for piece in self.pieces]
        return self._starts[ctx.prec].copy()

    def hazard_floor(self) -> Real:
        return evaluate(self.L)

    def pieces_at(self, point: arb) -> Sequence[Piece]:
        """The pieces in which a point of the ball may lie."""
        if len(self.pieces) == 1:
            return self.pieces
        starts = self.starts()
        ends = [*starts[1:], arb.pos_inf()]
        spans = zip(self.pieces, [arb.neg_inf(), *starts[1:]], ends, strict=True)
        return [piece for piece, start, end in spans if not (point < start or point >= end)]

    def ball_H(self, point: arb) -> arb:
        """An enclosure of H on the ball, taking H = 0 to the left of 0."""
        if point <= 0 or not point.is_finite():
            return arb(0) if point <= 0 else arb.nan()
        if point.is_exact() or point.rel_accuracy_bits() > 32:
            return self._enclose(lambda form: form.exact_H, point)
        return self.ball_H(point.lower()).union(self.ball_H(point.upper()))

    def ball_hazard(self, point: arb) -> arb:
        """An enclosure of h on the ball."""
        return self._enclose(lambda form: form.exact_hazard, point)

    def ball_density(self, point: arb) -> arb:
        """An enclosure of f on a ball inside the support."""
        return arb(self._enclose(lambda form: form.exact_density, point))

    def ball_tails(self, point: arb) -> tuple[arb, arb]:
        """Enclosures of F and S on the ball."""
        y = self.ball_H(point)
        return -(-y).expm1(), (-y).exp()

    def columns(self, piece: Piece, points: list[arb]) -> list[list[arb]]:
        """F, S and f at some points of one piece."""
        return piece.function(piece.form.tails_and_density, arb, many=True)(points)

    def ball_R(self, y: arb) -> arb:
        """An enclosure of R(y) for y > 0."""
        raise NotImplementedError

    def ball_slope(self, point: arb) -> arb:
        """An enclosure of h' on the ball, jumps aside."""
        return self._enclose(lambda form: form.exact_slope, point)

    def _enclose(self, program: Callable[[Form], Program], point: arb) -> arb:
        found = None
        for piece in self.pieces_at(point):
            value = piece.function(program(piece.form), arb)(point)[0]
            found = value if found is None else found.union(value)
        return found
