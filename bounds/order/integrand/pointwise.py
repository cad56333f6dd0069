"""The functions of a law that a formula may call, at single points and on intervals.

They are the distribution function F, the survival function S = 1 - F, the density f, the cumulative hazard H = -log S,
the hazard h = f/S and the quantile. A subclass supplies them as balls. Those are rigorous enclosures in
`certified.general.support`, and floats with an estimated error in `floats.law_values`. All that is derived from them is
written once, here, so events are solved in the same way with either.

A *gap* is an interval inside the support on which the hazard is 0, so that no draw falls there. A *piece* is an
interval on which the law has one formula, and pieces meet at *knots*.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.formulas.arithmetic.intervals import INF, ONE, RANGES, ZERO, Range, around, between
from bounds.formulas.arithmetic.operations import BALL, Arithmetic
from bounds.formulas.program import Lookup, evaluate
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.law import Law
from bounds.order.integrand.formula import Formula

Limits = tuple[Real | None, Real | None]
"""The lower and upper ends of an interval of x, where None is no limit."""

_NARROW = 1e-6
"""In floats, f and h on an interval whose relative radius is at most this are taken from one evaluation on a ball. That
is an estimate, like every result in floats. Enclosures override `rate_range`, and do not depend on it."""

_GAP_SLACK_IN_RADII, _GAP_RELATIVE_SLACK = 4, 2.0**-100
"""How far the level of H on a gap is widened, to step clear of it before inverting H. The points that result hold the
crossing for any slack, which bears only on whether they are found, and how tightly."""


class Pointwise(ABC):
    """The functions of one law. Given a ball, each abstract method covers its values at all points of that ball."""

    law: Law
    first: Real | None
    last: Real | None
    """The two ends of the support. None is an infinite end."""

    corners: list[Real]
    """The finite ends and the knots: the points at which the law's functions may change formula."""

    @abstractmethod
    def inverse(self, y: arb) -> arb:
        """The x at which H(x) = y."""

    @abstractmethod
    def H(self, x: Real) -> arb:
        """The cumulative hazard."""

    @abstractmethod
    def tails(self, x: Real) -> tuple[arb, arb]:
        """F and S."""

    @abstractmethod
    def f(self, x: Real) -> arb:
        """The density, taken from the right at a jump."""

    @abstractmethod
    def h(self, x: Real) -> arb:
        """The hazard, taken from the right at a jump."""

    @abstractmethod
    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        """The probability that the k-th largest of n draws lies above x if `upper`, and else below it."""

    @property
    def has_formula(self) -> bool:
        """Whether the law is given by exact formulas, piece by piece."""
        base, _, _ = self.law.placement
        return isinstance(base, PiecewiseAnalyticLaw)

    @cached_property
    def piece_edges(self) -> list[Real]:
        """Where each piece of the law's formula starts, after the first."""
        base, loc, scale = self.law.placement
        return (
            [loc + scale * evaluate(piece.start) for piece in base.pieces[1:]]
            if isinstance(base, PiecewiseAnalyticLaw)
            else []
        )

    @cached_property
    def gaps(self) -> list[tuple[Real, Real]]:
        """The start and the end of each gap that the law's formula shows, in order.

        No two gaps touch, because a typed hazard's neighbouring pieces are merged if both are 0. So an interval of the
        support has mass unless it lies within a single gap, and the mass starts where a leading gap ends.
        """
        base, _, _ = self.law.placement
        if not (isinstance(base, PiecewiseAnalyticLaw) and base.has_hazard_formula and self.first is not None):
            return []
        # The last piece has no end, and is never a gap.
        finite_pieces = zip(base.pieces, pairwise([self.first, *self.piece_edges]), strict=False)
        return [interval for piece, interval in finite_pieces if piece.formula(piece.form.hazard) == 0]

    @cached_property
    def extent(self) -> Range:
        """The range from the least value that a draw can have to the greatest."""
        return between(self.quantile(ZERO), self.quantile(ONE))

    def has_mass(self, low: Real | None, high: Real | None) -> bool | None:
        """Whether a draw can fall between two points of the support, where None is no limit. None if not known."""
        if not self.gaps or high is None:
            return True
        start = self.first if low is None else low
        if any(start >= gap_start and high <= gap_end for gap_start, gap_end in self.gaps):
            return False
        is_within_no_gap = all(start < gap_start or high > gap_end for gap_start, gap_end in self.gaps)
        return True if is_within_no_gap else None

    def crossings_of_H(self, y: arb) -> list[Real]:
        """The points at which H - y may change sign. If H may be flat at that level, they are the ends of the gap."""
        for start, end in self.gaps:
            level = self.H(start)
            if level.overlaps(y):
                # H is constant on the gap, so its inverse jumps at this level, and is taken only strictly below and
                # above it. H never falls. So for a y below the level the crossing lies in the first ball returned, and
                # for a y above it in the second. At the level itself, H - y is 0 from `start` to `end`.
                both = level.union(y)
                slack = arb(0, _GAP_SLACK_IN_RADII * both.rad()) + y * arb(0, _GAP_RELATIVE_SLACK)
                levels = both + slack
                return [self.inverse(levels.lower()).union(arb(start)), self.inverse(levels.upper()).union(arb(end))]
        return [self.inverse(y)]

    def quantile(self, p: Real) -> Real:
        """The p-quantile. At 0 and 1 it is an end of the support, which may be infinite."""
        if p == 0:
            return self._least_value()
        if p == 1:
            return arb.pos_inf() if self.last is None else self.last
        level_of_H = -arb(-p).log1p() if 2 * p < 1 else -arb(1 - p).log()
        return self.inverse(level_of_H)

    def _least_value(self) -> Real:
        """Where the mass starts. That is after the first gap, if the law begins with one."""
        if self.gaps:
            gap_start, gap_end = self.gaps[0]
            if gap_start is self.first:
                return gap_end
        return arb.neg_inf() if self.first is None else self.first

    def between(self, n: int, k: int, low: Real | None, high: Real | None) -> arb:
        """The probability that the k-th largest of n draws lies between two points, where None is no limit."""
        if high is None:
            return arb(1) if low is None else self.tail(n, k, low, True)
        below_high = self.tail(n, k, high, False)
        if low is None:
            return below_high
        # Take the difference of the smaller tails, which have more digits.
        if below_high < 0.5:
            return below_high - self.tail(n, k, low, False)
        return self.tail(n, k, low, True) - self.tail(n, k, high, True)

    def value(self, expr: sp.Expr, lookup: Lookup) -> Real:
        """The value of an expression that may call the law's functions. `lookup` gives the values of its symbols."""
        return evaluate(expr, lookup, functions=lambda function: self.balls[function.__name__])

    def range_with(self, formula: Formula, variables: Mapping[str, Range]) -> Range:
        """The range of a formula while each of its variables lies in an interval."""

        def lookup(name: str) -> Range:
            return variables[name] if name in variables else around(formula.constant(name))

        return evaluate(formula.expr, lookup, self.ranges)

    @cached_property
    def balls(self) -> Arithmetic:
        """Ball arithmetic, with the law's functions added."""
        return {
            **BALL,
            "F": self._F,
            "survival": self._survival,
            "H": self.H,
            "f": self.f,
            "h": self.h,
            "quantile": self.quantile,
        }

    def _F(self, x: Real) -> arb:
        below, _ = self.tails(x)
        return below

    def _survival(self, x: Real) -> arb:
        _, above = self.tails(x)
        return above

    def rate_range(self, points: Range, name: str) -> Range:
        """The range of the density if `name` is "f", or of the hazard if it is "h". Neither need be monotone."""
        ball = points.ball
        is_narrow = ball.is_finite() and ball.rad() <= _NARROW * abs(ball.mid())
        return around(self.balls[name](ball)) if is_narrow else Range(ZERO, INF)

    @cached_property
    def ranges(self) -> Arithmetic:
        """Interval arithmetic, with the law's functions added. All but f and h are monotone, so their ends suffice."""

        def clipped(values: Range, ceiling: arb) -> Range:
            return Range(max(values.low, ZERO), min(values.high, ceiling))

        return {
            **RANGES,
            "F": lambda x: clipped(between(self._F(x.low), self._F(x.high)), ONE),
            "survival": lambda x: clipped(between(self._survival(x.high), self._survival(x.low)), ONE),
            "H": lambda x: clipped(between(self.H(x.low), self.H(x.high)), INF),
            "f": lambda x: clipped(self.rate_range(x, "f"), INF),
            "h": lambda x: clipped(self.rate_range(x, "h"), INF),
            "quantile": lambda p: between(self.quantile(max(p.low, ZERO)), self.quantile(min(p.high, ONE))),
        }
