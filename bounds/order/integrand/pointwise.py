"""A law's functions at single points, in balls or in floats. Events are solved in the same way with either."""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import pairwise

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.formulas.arithmetic.intervals import INF, ONE, RANGES, ZERO, Range, around, between
from bounds.formulas.arithmetic.operations import BALL, Arithmetic
from bounds.formulas.program import Lookup, evaluate
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.law import Law

Limits = tuple[Real | None, Real | None]
"""The ends of an interval of x, where None is no limit."""

_NARROW = 1e-6
"""Over a range this narrow beside its place, the density and the hazard are judged from one ball."""


class Pointwise(ABC):
    """`first` and `last` are the ends of the support, or None for an infinite one. `corners` adds the knots."""

    law: Law
    first: Real | None
    last: Real | None
    corners: list[Real]

    @abstractmethod
    def inverse(self, y: arb) -> arb:
        """R(y)."""

    @abstractmethod
    def H(self, x: Real) -> arb: ...

    @abstractmethod
    def tails(self, x: Real) -> tuple[arb, arb]:
        """F and S."""

    @abstractmethod
    def f(self, x: Real) -> arb: ...

    @abstractmethod
    def h(self, x: Real) -> arb: ...

    @abstractmethod
    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        """The chance that X_(k) lies above x, or below it."""

    @property
    def has_formula(self) -> bool:
        """Whether the law is given by exact formulas, piece by piece."""
        return isinstance(self.law.placement[0], PiecedLaw)

    @cached_property
    def piece_edges(self) -> list[Real]:
        """Where each piece of the law's formula starts, after the first."""
        base, loc, scale = self.law.placement
        return [loc + scale * evaluate(piece.start) for piece in base.pieces[1:]] if isinstance(base, PiecedLaw) else []

    @cached_property
    def gaps(self) -> list[tuple[Real, Real]]:
        """The stretches between the ends of the support on which the law's formula gives no mass."""
        base = self.law.placement[0]
        if not (isinstance(base, PiecedLaw) and base.has_hazard_formula and self.first is not None):
            return []
        stretches = zip(base.pieces, pairwise([self.first, *self.piece_edges]), strict=False)
        return [stretch for piece, stretch in stretches if piece.formula(piece.form.hazard) == 0]

    @cached_property
    def extent(self) -> Range:
        """From the least value that a draw can have to the greatest."""
        return between(self.quantile(ZERO), self.quantile(ONE))

    def has_mass(self, low: Real | None, high: Real | None) -> bool | None:
        """Whether a draw can fall between two points of the support, where None is no limit. None if not known."""
        if not self.gaps or high is None:
            return True
        start = self.first if low is None else low
        if any(start >= gap_start and high <= gap_end for gap_start, gap_end in self.gaps):
            return False
        return True if all(start < gap_start or high > gap_end for gap_start, gap_end in self.gaps) else None

    def crossings_of_H(self, y: arb) -> list[Real]:
        """Points between which H - y keeps its sign. If H may be flat at that level, they are the ends of the gap."""
        for start, end in self.gaps:
            if (level := self.H(start)).overlaps(y):
                slack = arb(0, 4 * level.union(y).rad()) + y * arb(0, 2.0**-100)
                levels = level.union(y) + slack
                return [self.inverse(levels.lower()).union(arb(start)), self.inverse(levels.upper()).union(arb(end))]
        return [self.inverse(y)]

    def quantile(self, p: Real) -> Real:
        """At 0 and 1 it is an end of the support."""
        if p == 0 and self.gaps and self.gaps[0][0] is self.first:
            return self.gaps[0][1]
        if p == 0 or p == 1:
            end = self.first if p == 0 else self.last
            return (arb.neg_inf() if p == 0 else arb.pos_inf()) if end is None else end
        return self.inverse(-arb(-p).log1p() if 2 * p < 1 else -arb(1 - p).log())

    def between(self, n: int, k: int, low: Real | None, high: Real | None) -> arb:
        """The chance that X_(k) lies between two points, where None is no limit."""
        if high is None:
            return arb(1) if low is None else self.tail(n, k, low, True)
        below = self.tail(n, k, high, False)
        if low is None or below < 0.5:
            return below if low is None else below - self.tail(n, k, low, False)
        return self.tail(n, k, low, True) - self.tail(n, k, high, True)

    def value(self, expr: sp.Expr, lookup: Lookup) -> Real:
        """Of a formula that may have the law's functions in it."""
        return evaluate(expr, lookup, functions=lambda kind: self.balls[kind.__name__])

    @cached_property
    def balls(self) -> Arithmetic:
        """`BALL` with the law's functions."""
        tails = {"F": lambda x: self.tails(x)[0], "survival": lambda x: self.tails(x)[1]}
        return {**BALL, **tails, "H": self.H, "f": self.f, "h": self.h, "quantile": self.quantile}

    def rate_range(self, points: Range, name: str) -> Range:
        """The range of the density `f` or of the hazard `h`."""
        ball = points.ball
        is_narrow = ball.is_finite() and ball.rad() <= _NARROW * abs(ball.mid())
        return around(self.balls[name](ball)) if is_narrow else Range(ZERO, INF)

    @cached_property
    def ranges(self) -> Arithmetic:
        """`RANGES` with the law's functions."""

        def clipped(values: Range, most: arb) -> Range:
            return Range(max(values.low, ZERO), min(values.high, most))

        return {
            **RANGES,
            "F": lambda a: clipped(between(self.tails(a.low)[0], self.tails(a.high)[0]), ONE),
            "survival": lambda a: clipped(between(self.tails(a.high)[1], self.tails(a.low)[1]), ONE),
            "H": lambda a: clipped(between(self.H(a.low), self.H(a.high)), INF),
            "f": lambda a: clipped(self.rate_range(a, "f"), INF),
            "h": lambda a: clipped(self.rate_range(a, "h"), INF),
            "quantile": lambda a: between(self.quantile(max(a.low, ZERO)), self.quantile(min(a.high, ONE))),
        }
