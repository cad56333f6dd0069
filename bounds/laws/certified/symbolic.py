"""A law whose cumulative hazard is a formula, piece by piece: it can be evaluated in any arithmetic."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq
from numpy.typing import ArrayLike

from bounds.balls import Real, accuracy, either_way
from bounds.formulas.arithmetic.operations import BALL, MPMATH
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.arithmetic.stable_logs import underflows
from bounds.formulas.program import evaluate
from bounds.formulas.reference.tree import ball, from_sympy
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import assumptions, crosscheck
from bounds.laws.hazard.analytic_pieces import Piece, PiecedLaw
from bounds.laws.hazard.sampling import sharpened
from bounds.laws.law import Assumptions, Finding, Floats, Law
from bounds.laws.numeric.double_precision import in_doubles
from bounds.symbols import x

_FAR_OUT = (64, 128, 256, 1024, 2**60)
"""The powers of two, beyond the bulk of a law, at which the trend of its hazard is read."""


class SymbolicLaw(PiecedLaw):
    """A law given by formulas. `name` is text that `distribution` reads back to the same law.

    `typed_H` is the definition that the pieces are checked against: by default their own H, with no rewrite.
    """

    def __init__(self, name: str, pieces: Sequence[Piece], typed_H: Callable[[fmpq], Real] | None = None) -> None:
        super().__init__(name, pieces)
        self._typed_H = typed_H or self._as_written

    @cached_property
    def H(self) -> sp.Expr:
        """The cumulative hazard, as a SymPy expression in `x`."""
        return self._joined([piece.formula(piece.form.H) for piece in self.pieces])

    @cached_property
    def h(self) -> sp.Expr:
        """The hazard, as a SymPy expression in `x`."""
        return self._joined([piece.formula(piece.form.hazard) for piece in self.pieces])

    @cached_property
    def is_exponential(self) -> bool:
        """Whether the hazard is constant."""
        return not self.h.has(x)

    @cached_property
    def hazard_limit(self) -> sp.Expr | None:
        """The hazard at infinity, if SymPy finds it and a ball far out agrees."""
        last = self.pieces[-1]
        try:
            limit = within(10, sp.limit, last.formula(last.form.hazard), x, sp.oo, task="finding a hazard's limit")
        except Unfinished as error:
            self.remember_time_limit(error)
            return None
        if not limit.is_comparable or limit is sp.oo:
            return limit if limit is sp.oo else None
        with accuracy(2048):
            middle = self.ball_hazard(arb(float(self.r_transform(1.0))))
            gap = self.ball_hazard(arb(2) ** 1000) - evaluate(limit)
            return limit if abs(gap) < 1e-6 * (middle + evaluate(limit)) else None

    @cached_property
    def assumptions(self) -> Assumptions:
        crosscheck.check_family(self, self._typed_H)
        return assumptions.establish(self)

    def _falling(self) -> Finding:
        return assumptions.falling(self, super()._falling())

    def least_hazard(self, certified: bool) -> Real:
        if not certified or self.assumptions.monotone.holds:
            return super().least_hazard(certified)
        if self.L.is_zero or self.hazard_limit == 0:
            return fmpq(0)
        if self.falling.holds and self.falling.evidence == "symbolic" and self.hazard_limit is not None:
            return evaluate(self.hazard_limit)
        if corners := assumptions.corner_heights(self):
            return reduce(BALL["Min"], map(evaluate, corners))
        return arb.nan()

    @cached_property
    def _hazard_is_a_ratio(self) -> bool:
        """Whether it is found as a density over a tail, both of which may be tiny."""
        return any(underflows(form.hazard) for form in {piece.form for piece in self.pieces})

    def _least_at_start(self) -> arb:
        in_floats = super()._least_at_start()
        has_underflowed = in_floats < 1e-290 and self.L.is_finite
        return arb(self.hazard_floor()) if has_underflowed else in_floats

    def error_of_hazard(self, points: Floats) -> Floats:
        if self._hazard_is_a_ratio:
            return super().error_of_hazard(points)
        return 10 * self.relative_error * self.hazard(points) + UNDERFLOW

    def _far_hazards(self) -> list[arb]:
        scale = arb(float(self.r_transform(1.0)))
        hazards = [sharpened(partial(self.ball_hazard, scale * arb((1, bits)))) for bits in _FAR_OUT]
        return [hazard for hazard in hazards if hazard.rel_accuracy_bits() > 50]

    @cached_property
    def _doubles(self) -> Law:
        return in_doubles(self)

    def _as_written(self, point: fmpq) -> Real:
        piece = self.pieces_at(arb(point))[-1]
        values = {symbol.name: ball(from_sympy(value), {}) for symbol, value in piece.values.items()}
        return ball(piece.form.written, {**values, x.name: point})

    def r_transform(self, y: ArrayLike) -> Floats:
        return self._doubles.r_transform(y)

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        return self._doubles.rough_r_transform(y)

    def uncertainty(self, x: float) -> float:
        return self._doubles.uncertainty(x)

    @cached_property
    def tail_kind(self) -> str | None:
        """What bounds the far tail: a non-decreasing h(x) (`light`), a non-decreasing x h(x) (`power`), or nothing."""
        monotone = self.assumptions.monotone
        if monotone.holds and monotone.evidence == "symbolic":
            return "light"
        return "power" if assumptions.has_power_tail(self) else None

    @property
    def certifiable(self) -> bool:
        return self.tail_kind is not None

    def ball_R(self, y: arb) -> arb:
        """An enclosure of R(y) for y > 0: Newton's method, then a bracket that is checked."""
        first = float(self.r_transform(float(y)))
        found = self._polished(arb(first), y) if 1e-290 < first < 1e290 else arb.nan()
        return found if found.is_finite() or not y > 0 else self._bisected(y)

    def _bisected(self, y: arb) -> arb:
        """For a quantile that doubles cannot hold, or at which the hazard is 0 or infinite."""
        low, high = arb((1, -(2**28))), arb((1, 2**28))
        for _ in range(ctx.prec + 32):
            middle = (low * high).sqrt().mid()
            if (H := self.ball_H(middle)).is_finite() and H.overlaps(y):
                break
            low, high = (middle, high) if y > H else (low, middle)
        return low.union(high) if self.ball_H(low) < y < self.ball_H(high) else arb.nan()

    def _polished(self, guess: arb, y: arb) -> arb:
        for _ in range(ctx.prec.bit_length() - 2):
            guess = (guess - (self.ball_H(guess).mid() - y.mid()) / self.ball_hazard(guess).mid()).mid()
        excess = self.ball_H(guess) - y
        reach = (4 * abs(excess) / self.ball_hazard(guess).abs_lower() + guess * arb(2) ** (8 - ctx.prec)).upper()
        for _ in range(12):
            if self.ball_H(guess - reach) < y < self.ball_H(guess + reach):
                return guess + either_way(reach)
            reach *= 64
        return arb.nan()

    def mpmath_H(self, point: Any) -> Any:
        """H at mpmath's working precision."""
        piece = [piece for piece in self.pieces if evaluate(piece.start, arithmetic=MPMATH) <= point][-1]
        return evaluate(piece.formula(piece.form.H), {x.name: point}.__getitem__, MPMATH)

    def _joined(self, formulas: list[sp.Expr]) -> sp.Expr:
        ends = [x < piece.start for piece in self.pieces[1:]]
        return sp.Piecewise(*zip(formulas, [*ends, True], strict=True))

    def _hazard(self, points: Floats) -> Floats:
        return self._doubles._hazard(points)

    def _cumulative_hazard(self, points: Floats) -> Floats:
        return self._doubles._cumulative_hazard(points)
