"""A law as the integrators of this package see it: its support, and its functions in balls and on intervals.

The law is that of X = loc + scale·Z, where Z has a `base` law that is given by formulas, piece by piece. Formulas are
written in x, but integrals run over the standard coordinate z. There the ends of the intervals of integration (cells)
can be exact rationals, and laws that differ only in location and scale share their values at the quadrature nodes.

F, S and f are the distribution function, the survival function and the density. H = -log S is the cumulative hazard,
and h = f/S the hazard. Every value here is an enclosure.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise

from flint import arb, ctx

from bounds.balls import Real, exact, fractions_around, up_to
from bounds.errors import NotShown
from bounds.formulas.arithmetic.intervals import INF, ONE, RANGES, ZERO, Range, around, between
from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.arithmetic.stable_logs import underflows
from bounds.formulas.program import evaluate
from bounds.laws.certified.standardised import StandardisedLaw
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.law import Law
from bounds.order.certified import exponential_tails
from bounds.order.certified.general.continuation import continuation_arithmetic
from bounds.order.integrand.pointwise import Pointwise

Place = Fraction | float
"""A value of z. It is a rational, or else an infinity: those are the only floats."""

_HORIZON, _WIDE_H = 2.4e9, 1e-3
"""Where H is past `_HORIZON`, a tail is too small to print. If the radius of H is also above `_WIDE_H`, the tail is
only bounded from above, which is still an enclosure."""


def ball_of(place: Place) -> arb:
    return arb(place if isinstance(place, float) else exact(place))


def places_of(z: Real) -> tuple[Fraction, Fraction]:
    """Rationals at or below and at or above a number. They are equal if it is known exactly.

    Raises `NotShown` if it is too large to write as a fraction.
    """
    ends = fractions_around(z)
    if ends is None:
        raise NotShown("a kink lies too far out to place a cell at it")
    return ends


class Support(Pointwise):
    """The functions of one law. Its numbers are at the precision at which this was made, so get it by `support_of`.

    `low`, `high` and `knots` are values of z: the ends of the support, and the points where the law's formula changes.
    """

    def __init__(self, law: Law) -> None:
        base, self.loc, self.scale = law.placement
        if not isinstance(base, PiecewiseAnalyticLaw):
            raise TypeError(f"{law} has no formula")
        self.law, self.base = law, base
        self.low, self.high = (Fraction(end) if math.isfinite(end) else end for end in base.ends)
        self.knots: list[Real] = [evaluate(piece.start) for piece in base.pieces[1:]]
        # As values of x: the two ends, with None for an infinite one, and then the finite ends with the knots.
        self.first, self.last = (self.x(exact(z)) if isinstance(z, Fraction) else None for z in (self.low, self.high))
        self.corners = [x for x in (self.first, self.last, *map(self.x, self.knots)) if x is not None]
        self._continuations: dict[bool, Arithmetic] = {}

    def x(self, z: Real) -> Real:
        return self.loc + self.scale * z

    def z(self, x: Real) -> Real:
        return (x - self.loc) / self.scale

    def span(self, low: Place, high: Place) -> Range:
        """The range of x while z lies between two places."""
        return between(self._x_at(low), self._x_at(high))

    def _x_at(self, place: Place) -> Real:
        return self.x(exact(place)) if isinstance(place, Fraction) else arb(place)

    def _z_ball(self, x: Real) -> arb:
        """z as a ball, for an x that may be infinite."""
        return arb(self.z(x)) if arb(x).is_finite() else arb(x)

    def inverse(self, y: arb) -> arb:
        return self.x(self.base.ball_R(y))

    def quantile(self, p: Real) -> Real:
        """The p-quantile. The median of a symmetric law is exact, so that a kink there needs no cell of its own."""
        base = self.base
        if isinstance(base, StandardisedLaw) and base.shape.symmetric and 2 * p == 1:
            return self.x(evaluate(base.shape.middle))
        return super().quantile(p)

    def tails(self, x: Real) -> tuple[arb, arb]:
        return (ONE, ZERO) if arb(x) == INF else self.base.ball_tails(self._z_ball(x))

    def H(self, x: Real) -> arb:
        return INF if arb(x) == INF else self.base.ball_H(self._z_ball(x))

    def f(self, x: Real) -> arb:
        return self._rate(self.base.ball_density, x, past_support=ZERO)

    def h(self, x: Real) -> arb:
        return self._rate(self.base.ball_hazard, x, past_support=arb.nan())

    def _rate(self, rate_of_base: Callable[[arb], arb], x: Real, past_support: arb) -> arb:
        """The density or the hazard, taken from the right at a jump. It is 0 before the support starts."""
        z = self._z_ball(x)
        low, high = self.base.ends
        if z < low:
            return ZERO
        if z >= high:
            return past_support
        rate = arb(rate_of_base(z)) / self.scale
        if not z >= low:  # the ball straddles an end
            rate = rate.union(ZERO)
        if not z < high:
            rate = rate.union(past_support)
        return rate

    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        """The probability that the k-th largest of n draws lies above x if `upper`, and else below it.

        The law is continuous, so H of a draw is a standard exponential. This is therefore the tail at y = H(x) of the
        k-th largest of n of those.
        """
        y = self.H(x)
        if y == INF:
            return arb(0) if upper else arb(1)
        is_usable = y.is_finite() and (y.rad() < _WIDE_H or y < _HORIZON)
        if is_usable:
            return exponential_tails.above(n, k, y) if upper else exponential_tails.below(n, k, y)
        # H never falls, so its lower bound at the low end of x is at most the true y, and so is anything less. The
        # upper tail falls as y grows, so it lies between 0 and its value at that smaller y.
        smaller_y = min(around(self.H(arb(x).lower())).low, arb(_HORIZON))
        above = up_to(exponential_tails.above(n, k, smaller_y) if smaller_y.is_finite() else ONE)
        return above if upper else 1 - above

    def rate_range(self, points: Range, name: str) -> Range:
        """The range on these points of the density if `name` is "f", or of the hazard if it is "h"."""
        if name == "f" or self.plain_hazard:
            return self._range_of_formula(points, name)
        if self._hazard_is_monotone and self._is_interior(points):
            first, last = around(self.h(points.low)), around(self.h(points.high))
            return Range(min(first.low, last.low), max(first.high, last.high))
        # h = f/S. The inherited `ranges` takes f from the first branch above, and the monotone S from the two ends.
        return RANGES["div"](self.ranges["f"](points), self.ranges["survival"](points))

    @cached_property
    def plain_hazard(self) -> bool:
        """Whether the hazard has a formula that is not a ratio of two tiny numbers, and so encloses well."""
        return self.base.has_hazard_formula and not any(underflows(piece.form.hazard) for piece in self.base.pieces)

    @cached_property
    def _hazard_is_monotone(self) -> bool:
        """Whether the hazard is proved never to fall, or never to rise."""
        findings = (self.base.assumptions.monotone, self.base.falling)
        return any(finding.holds and finding.evidence == "symbolic" for finding in findings)

    def _is_interior(self, points: Range) -> bool:
        low, high = self.base.ends
        return all(low < self._z_ball(end) < high for end in points)

    def _range_of_formula(self, points: Range, name: str) -> Range:
        """The range of `f` or `h`, by interval arithmetic on its formula in each piece that the points meet."""
        z = between(self._z_ball(points.low), self._z_ball(points.high))
        low, high = self.base.ends
        leaves_support = z.low < low or z.high > high
        ranges = [Range(ZERO, ZERO)] if leaves_support else []

        piece_ends = [ball_of(self.low), *map(arb, self.knots), ball_of(self.high)]
        for piece, (start, end) in zip(self.base.pieces, pairwise(piece_ends), strict=True):
            whole_piece = between(start, end)
            overlap = Range(max(z.low, whole_piece.low), min(z.high, whole_piece.high))
            if not overlap.low <= overlap.high:
                continue
            program = piece.form.exact_density if name == "f" else piece.form.exact_hazard
            # Both branches enclose the formula on the overlap. The first works with the ends of intervals. The second
            # is for a formula with an operation that has no such rule, and uses one ball that holds the overlap.
            if program.operations <= RANGES.keys():
                ranges.append(piece.bound(program, RANGES, around)(overlap)[0])
            else:
                ranges.append(around(piece.function(program, arb)(overlap.ball)[0]))

        hull = Range(min(values.low for values in ranges), max(values.high for values in ranges))
        # The formulas are those of Z. The density and the hazard of X are those of Z over the scale.
        return RANGES["div"](hull, around(self.scale))

    def analytic(self, solved: bool) -> Arithmetic:
        """The arithmetic that continues a formula off the real axis, with this law's functions. See `continuation`.

        `solved` says that the formula's kinks have all been found, and that none lies inside the panel.
        """
        if solved not in self._continuations:
            self._continuations[solved] = continuation_arithmetic(self, solved)
        return self._continuations[solved]


def support_of(law: Law) -> Support:
    """The law's `Support` at the working precision."""
    return _support(law, ctx.prec)


@lru_cache(maxsize=128)
def _support(law: Law, _precision: int) -> Support:
    return Support(law)
