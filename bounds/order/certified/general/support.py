"""A certifiable law's functions in each rigorous arithmetic. Integrals run over its standard coordinate z."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from bounds.balls import Real, either_way, exact, fractions_around, up_to
from bounds.formulas.arithmetic.intervals import INF, ONE, RANGES, ZERO, Range, around, between
from bounds.formulas.arithmetic.operations import ANALYTIC, BALL, Arithmetic
from bounds.formulas.arithmetic.stable_logs import underflows
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws.certified.standardised import StandardLaw
from bounds.laws.hazard.analytic_pieces import Piece, PiecedLaw
from bounds.laws.law import Law
from bounds.order.certified import exponential_tails
from bounds.order.integrand.pointwise import Pointwise

Place = Fraction | float
"""A value of z: a rational, or an infinity."""

_NAN = acb(arb.nan(), arb.nan())


class Continued(NamedTuple):
    """A function's value at the centre of a panel, and on a complex box around it."""

    centre: Real
    box: acb


def continued(value: Real) -> Continued:
    return Continued(value, acb(value))


def ball_of(place: Place) -> arb:
    return arb(place if isinstance(place, float) else exact(place))


class Support(Pointwise):
    """X is loc + scale·Z, where Z has the law `base`. Values are at the precision at which this was made."""

    def __init__(self, law: Law) -> None:
        base, self.loc, self.scale = law.placement
        if not isinstance(base, PiecedLaw):
            raise TypeError(f"{law} has no formula")
        self.law, self.base = law, base
        self.low, self.high = (Fraction(end) if math.isfinite(end) else end for end in base.ends)
        self.knots: list[Real] = [evaluate(piece.start) for piece in base.pieces[1:]]
        self.first, self.last = (self.x(exact(z)) if isinstance(z, Fraction) else None for z in (self.low, self.high))
        self.corners = [x for x in (self.first, self.last, *map(self.x, self.knots)) if x is not None]

    def x(self, z: Real) -> Real:
        return self.loc + self.scale * z

    def z(self, x: Real) -> Real:
        return (x - self.loc) / self.scale

    def span(self, low: Place, high: Place) -> Range:
        """The range of x between two places."""
        return between(*(self.x(exact(end)) if isinstance(end, Fraction) else arb(end) for end in (low, high)))

    def inverse(self, y: arb) -> arb:
        return self.x(self.base.ball_R(y))

    def quantile(self, p: Real) -> Real:
        base = self.base
        if isinstance(base, StandardLaw) and base.shape.symmetric and 2 * p == 1:
            return self.x(evaluate(base.shape.middle))
        return super().quantile(p)

    def _standard(self, x: Real) -> arb:
        return arb(self.z(x)) if arb(x).is_finite() else arb(x)

    def tails(self, x: Real) -> tuple[arb, arb]:
        """F and S."""
        return (ONE, ZERO) if arb(x) == INF else self.base.ball_tails(self._standard(x))

    def H(self, x: Real) -> arb:
        return INF if arb(x) == INF else self.base.ball_H(self._standard(x))

    def _rate(self, inside: Callable[[arb], arb], x: Real, beyond: arb) -> arb:
        """The density or the hazard, from the right."""
        z, (low, high) = self._standard(x), self.base.ends
        if z < low or z >= high:
            return ZERO if z < low else beyond
        found = arb(inside(z)) / self.scale
        found = found if z >= low else found.union(ZERO)
        return found if z < high else found.union(beyond)

    def f(self, x: Real) -> arb:
        return self._rate(self.base.ball_density, x, ZERO)

    def h(self, x: Real) -> arb:
        return self._rate(self.base.ball_hazard, x, arb.nan())

    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        y = self.H(x)
        if y == INF:
            return arb(int(not upper))
        if not y.is_finite() or not (y.rad() < 1e-3 or y < 2.4e9):  # any smaller y bounds the upper tail
            least = min(around(self.H(arb(x).lower())).low, arb(2.4e9))
            rest = up_to(exponential_tails.above(n, k, least)) if least.is_finite() else up_to(ONE)
            return rest if upper else 1 - rest
        return exponential_tails.above(n, k, y) if upper else exponential_tails.below(n, k, y)

    def rate_range(self, points: Range, name: str) -> Range:
        if name == "h" and self._monotone_hazard and (ends := self._hazards_at(points)) is not None:
            return ends
        if name == "h" and not self.plain_hazard:
            return RANGES["div"](self.ranges["f"](points), self.ranges["survival"](points))
        return self._rate_between(points, "exact_density" if name == "f" else "exact_hazard")

    @cached_property
    def plain_hazard(self) -> bool:
        """Whether the hazard has a formula that is not a ratio of two tiny numbers."""
        forms = (piece.form for piece in self.base.pieces)
        return self.base.has_hazard_formula and not any(underflows(form.hazard) for form in forms)

    @cached_property
    def _monotone_hazard(self) -> bool:
        findings = (self.base.assumptions.monotone, self.base.falling)
        return not self.plain_hazard and any(found.holds and found.evidence == "symbolic" for found in findings)

    def _hazards_at(self, a: Range) -> Range | None:
        low, high = self.base.ends
        if not all(low < self._standard(end) < high for end in a):
            return None
        first, last = around(self.h(a.low)), around(self.h(a.high))
        return Range(min(first.low, last.low), max(first.high, last.high))

    def _rate_between(self, a: Range, formula: str) -> Range:
        z = between(self._standard(a.low), self._standard(a.high))
        found = [Range(ZERO, ZERO)] if z.low < self.base.ends[0] or z.high > self.base.ends[1] else []
        edges = [ball_of(self.low), *map(arb, self.knots), ball_of(self.high)]
        for piece, (start, end) in zip(self.base.pieces, pairwise(edges), strict=True):
            whole = between(start, end)
            if (inside := Range(max(z.low, whole.low), min(z.high, whole.high))).low <= inside.high:
                program = getattr(piece.form, formula)
                if program.operations <= RANGES.keys():
                    found.append(piece.bound(program, RANGES, around)(inside)[0])
                else:
                    found.append(around(piece.function(program, arb)(inside.ball)[0]))
        hull = Range(min(r.low for r in found), max(r.high for r in found))
        return RANGES["div"](hull, around(self.scale))

    def analytic(self, solved: bool) -> Arithmetic:
        """The arithmetic of `Continued`. A finite box shows that the formula is analytic on it.

        If the kinks are `solved`, none lies inside the panel, so the branch at its centre is the one to continue.
        """
        return self._analytic[solved]

    @cached_property
    def _analytic(self) -> list[Arithmetic]:
        return [{**_CONTINUED, **_Branches(self, solved).operations()} for solved in (False, True)]


def _both(name: str) -> Callable[..., Continued]:
    real, analytic = BALL[name], ANALYTIC[name]
    return lambda *args: Continued(real(*(a.centre for a in args)), analytic(*(a.box for a in args)))


def _step(name: str) -> Callable[[Continued], Continued]:
    def apply(a: Continued) -> Continued:
        level = arb(BALL[name](a.box.real))
        return Continued(level, acb(level) if level.is_exact() and not a.box.real.contains_integer() else _NAN)

    return apply


_CONTINUED: Arithmetic = {
    **{name: _both(name) for name in ANALYTIC},
    "number": lambda value: continued(exact(value)),
    "ipow": lambda a, power: Continued(BALL["ipow"](a.centre, power), a.box**power),
    "floor": _step("floor"),
    "ceiling": _step("ceiling"),
}


class _Branches:
    """The operations that must pick a branch before they can be continued."""

    def __init__(self, support: Support, solved: bool) -> None:
        self._support, self._solved = support, solved

    def operations(self) -> dict[str, Callable[..., Continued]]:
        def negated(a: Continued) -> Continued:
            return Continued(-a.centre, -a.box)

        return {
            "Max": lambda a, b: self._larger(a, b, a, b),
            "Min": lambda a, b: self._larger(a, b, b, a),
            "Abs": lambda a: self._larger(a, continued(fmpq(0)), a, negated(a)),
            **{name: self._of_law(name) for name in ("F", "survival", "H", "f", "h")},
            "quantile": self._quantile,
        }

    def _quantile(self, p: Continued) -> Continued:
        """The quantile solves z' = 1/f(z). If that maps a box into itself, the solution is analytic and stays in it.

        This is one step of Picard's iteration. The factors 3 and 2 only size the trial box: `contains` is the proof.
        """
        support, base = self._support, self._support.base
        if not (p.box.is_finite() and 0 < p.centre < 1):
            return Continued(arb.nan(), _NAN)
        value = support.quantile(p.centre)
        centre, step = arb(support.z(value)), (p.box - p.centre).union(acb(0))
        reach = (3 * step.abs_upper() / base.ball_density(centre)).abs_upper() + 2 * centre.rad()
        box = acb(centre.mid() + arb(0, reach), arb(0, reach))
        if not (box.is_finite() and base.ends[0] < box.real < base.ends[1]):
            return Continued(value, _NAN)
        piece, *others = base.pieces_at(box.real)
        image = centre + step / piece.function(piece.form.exact_density, acb)(box)[0]
        is_shown = not others and image.is_finite() and box.contains(image)
        return Continued(value, support.loc + support.scale * image if is_shown else _NAN)

    def _larger(self, a: Continued, b: Continued, then: Continued, otherwise: Continued) -> Continued:
        gap = a.centre - b.centre if self._solved else (a.box - b.box).real
        if not (a.box.is_finite() and b.box.is_finite() and (gap > 0 or gap < 0)):
            return Continued(arb.nan(), _NAN)
        return then if gap > 0 else otherwise

    def _of_law(self, name: str) -> Callable[[Continued], Continued]:
        support = self._support

        def apply(a: Continued) -> Continued:
            centre, box = arb(support.z(a.centre)), (a.box - support.loc) / support.scale
            seen, (low, high) = centre if self._solved else box.real, support.base.ends
            value = support.balls[name](a.centre)
            if box.is_finite() and (seen < low or seen > high):
                return continued(value)
            if not (box.is_finite() and low < seen < high) or len(pieces := support.base.pieces_at(seen)) > 1:
                return Continued(value, _NAN)
            return Continued(value, self._off_axis(name, pieces[0], centre, box.union(acb(centre)), value))

        return apply

    def _off_axis(self, name: str, piece: Piece, centre: arb, box: acb, value: arb) -> acb:
        """F, S and H move by their derivative on the box times the distance, so only densities need complex values."""
        support = self._support
        if name in ("h", "H"):
            slope = self._hazard(piece, centre, box)
        else:
            slope = piece.function(piece.form.exact_density, acb)(box)[0]
        if name in ("f", "h"):
            return slope / support.scale
        return value + (-slope if name == "survival" else slope) * (box - centre)

    def _hazard(self, piece: Piece, centre: arb, box: acb) -> acb:
        """In a light tail, f/S is a ratio of two steep functions, and a box of either says little about it."""
        base, form = self._support.base, piece.form
        if self._support.plain_hazard:
            return piece.function(form.exact_hazard, acb)(box)[0]
        above = base.ball_tails(centre)[1]
        density = piece.function(form.exact_density, acb)(box)[0]
        plain = density / (above - density * (box - centre))
        if not density.is_finite() or plain.rad() < abs(plain.mid()) / 4:
            return plain
        # q = 1/h has q' = score·q - 1, so Gronwall's inequality bounds how far it moves.
        q, score = (
            above / piece.function(form.exact_density, arb)(centre)[0],
            piece.function(form.exact_score, acb)(box)[0],
        )
        steepest, reach = score.abs_upper(), (box - centre).abs_upper()
        moved = either_way(abs(score * q - 1) * (steepest * reach).expm1() / steepest)
        other = 1 / acb(q + moved, moved)
        return other if other.is_finite() and not plain.rad() < other.rad() else plain


@lru_cache(maxsize=128)
def _support(law: Law, _precision: int) -> Support:
    return Support(law)


def support_of(law: Law) -> Support:
    return _support(law, ctx.prec)


def places_of(z: Real) -> tuple[Fraction, Fraction]:
    """The rationals on either side of a ball."""
    ends = fractions_around(z)
    if ends is None:
        raise NotShown("a kink lies too far out to place a cell at it")
    return ends
