"""The stretches into which an integral is cut, and what the law does on each. They do not depend on the formula."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from bounds.balls import Real, exact
from bounds.formulas import asymptotics
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.order.certified import exponential_tails, gauss
from bounds.order.certified.general.support import Place, Support, ball_of, places_of
from bounds.order.location import around_mode

FARTHER = (40, 2**11, 2**16)
"""From how many octaves farther on an end is looked at. exp(x/1000) outgrows exp(x^0.99) only after 1,000."""

_SPREADS = (-5, -1.7, 0, 1.7, 5)
_ZERO, _ONE = arb(0), arb(1)


class Mesh:
    """The first cells for X_(k), cut at the knots and at `cuts`, and the way to split any cell.

    A cut that is known only as a ball gets a sliver of its own, which no rule may cross.
    """

    def __init__(self, support: Support, n: int, k: int, cuts: Iterable[Real] = (), poles: Iterable[Real] = ()) -> None:
        self.low, self.high = support.low, support.high
        spans = [places_of(z) for z in (*support.knots, *map(support.z, cuts))]
        self._slivers = [(low, high) for low, high in spans if low < high]
        marks = _marks(support.base, n, k)
        self._centre = marks[len(marks) // 2]
        inner = {place for span in spans for place in span}.union(marks)
        self.edges: list[Place] = [self.low, *sorted(z for z in inner if self.low < z < self.high), self.high]
        self.ends = {self.low, self.high, *(low for low, high in map(places_of, map(support.z, poles)) if low == high)}
        """Where an integrand may be unbounded."""

    def is_sliver(self, low: Place, high: Place) -> bool:
        return any(first <= low and high <= last for first, last in self._slivers)

    def split(self, low: Place, high: Place) -> Fraction:
        """A round number inside. Far cells, and cells close to an end, shrink or grow by ratios."""
        if isinstance(low, float) or isinstance(high, float):
            edge, side = (Fraction(low), 1) if isinstance(high, float) else (Fraction(high), -1)
            step = abs(edge - self._centre) or Fraction(1)
            return _roundest(*sorted((edge + side * step / 2, edge + side * step * 2)))
        for origin in (*(end for end in sorted(self.ends) if isinstance(end, Fraction)), self._centre):
            near, far = sorted((abs(low - origin), abs(high - origin)))
            if not low < origin < high and 8 * near < far and (near or origin in self.ends):
                power = (_log2(near) + _log2(far)) // 2 if near else _log2(far) - 2
                cut = origin + (1 if low >= origin else -1) * Fraction(2) ** power
                if low < cut < high:
                    return cut
        return _roundest(low, high)


def _log2(size: Fraction) -> int:
    """Within 1 of it."""
    return size.numerator.bit_length() - size.denominator.bit_length()


def _roundest(low: Fraction, high: Fraction) -> Fraction:
    step = Fraction(2) ** (_log2(high - low) - 2)
    middle = (low + high) / 2
    coarse = round(middle / (2 * step)) * 2 * step
    return coarse if abs(coarse - middle) <= (high - low) / 4 else round(middle / step) * step


@lru_cache(maxsize=256)
def _marks(base: PiecedLaw, n: int, k: int) -> list[Fraction]:
    """Round numbers around the mass of X_(k)."""
    low, high = base.ends
    found = sorted({z for z in base.r_transform(around_mode(n, k, _SPREADS)).tolist() if low < z < high})
    marks = set()
    for before, z, after in zip([low, *found], found, [*found[1:], high], strict=False):
        room = min(z - before, after - z, 1e300) if len(found) > 1 else min(z - before, after - z, abs(z) or 1)
        marks.add(_roundest(Fraction(z) - Fraction(room) / 2, Fraction(z) + Fraction(room) / 2))
    return sorted(marks) or [Fraction(1, 2)]


@lru_cache(maxsize=4096)
def _tails_at(base: PiecedLaw, place: Place, _precision: int) -> tuple[arb, arb]:
    if isinstance(place, float):
        return (_ONE, _ZERO) if place > 0 else (_ZERO, _ONE)
    return base.ball_tails(ball_of(place))


def tails_at(base: PiecedLaw, place: Place) -> tuple[arb, arb]:
    """F and S."""
    return _tails_at(base, place, ctx.prec)


def share(base: PiecedLaw, low: Place, high: Place) -> arb:
    """The chance that one draw falls in the cell."""
    (f0, s0), (f1, s1) = tails_at(base, low), tails_at(base, high)
    return f1 - f0 if f1 < 0.5 else s0 - s1


def mass(base: PiecedLaw, n: int, k: int, low: Place, high: Place) -> arb:
    """A bound on the chance that X_(k) falls in the cell."""
    (f0, s0), (f1, s1) = tails_at(base, low), tails_at(base, high)
    bounds = [_ONE, exponential_tails.normaliser(n, k) * f1 ** (n - k) * s0 ** (k - 1) * share(base, low, high)]
    for side, s, f in ((1, s0, f0), (-1, s1, f1)):
        if s > 0 and f > 0:
            density, decay = exponential_tails.density_and_decay(n, k, s, f)
            bounds += [density / (side * decay)] if side * decay > 0 else []
    return min(bound.abs_upper() for bound in bounds if bound.is_finite())


class Panel:
    """A finite cell inside one piece, as a Gauss rule sees it."""

    def __init__(self, base: PiecedLaw, low: Fraction, high: Fraction) -> None:
        self.centre, self.half = ball_of((low + high) / 2), ball_of((high - low) / 2)
        self._base, (self._piece, *others) = base, base.pieces_at(self.centre)
        self.below, self.above, self.density = (arb(c[0]) for c in base.columns(self._piece, [self.centre]))
        self._usable = not others
        self._columns: dict[int, list[list[arb]]] = {}
        self._ellipses: dict[int, tuple[arb, acb, arb, arb]] = {}

    def columns(self, size: int) -> list[list[arb]]:
        """z, F, S and f at the nodes."""
        if size not in self._columns:
            points = [self.centre + self.half * node for node, _ in gauss.rule(size)]
            self._columns[size] = [points, *self._base.columns(self._piece, points)]
        return self._columns[size]

    def ellipse(self, rho: int) -> tuple[arb, acb, arb, arb]:
        """Its major semi-axis, a box around it, and bounds there on |f| and on how far f strays from the centre's."""
        if rho not in self._ellipses:
            major, minor = (self.half * axis for axis in gauss.semi_axes(rho))
            box, piece = acb(self.centre + arb(0, major.upper()), arb(0, minor.upper())), self._piece
            density = piece.function(piece.form.exact_density, acb)(box)[0]
            most = density.abs_upper() if density.is_finite() and self._usable else arb.nan()
            if not most < 16 * self.density and self._base.has_hazard_formula and self._usable:
                hazard = piece.function(piece.form.exact_hazard, acb)(box)[
                    0
                ]  # as in `bounds.order.certified.fast.panels`
                if hazard.is_finite():
                    other = (abs(hazard) * self.above * (abs(hazard) * major).exp()).abs_upper()
                    most = most if most < other else other
            self._ellipses[rho] = major, box, most, abs(density - self.density).abs_upper()
        return self._ellipses[rho]


@lru_cache(maxsize=1024)
def _panel(base: PiecedLaw, low: Fraction, high: Fraction, _precision: int) -> Panel:
    return Panel(base, low, high)


def panel(base: PiecedLaw, low: Fraction, high: Fraction) -> Panel:
    return _panel(base, low, high, ctx.prec)


class End:
    """The cell from `edge` to `point`, in a variable t that starts at the edge and grows without bound."""

    def __init__(self, base: PiecedLaw, edge: Fraction, point: Place) -> None:
        self.base, self.edge, self.point, self.side = base, edge, point, 1 if point > edge else -1
        self.outermost = point in base.ends
        if isinstance(point, float):
            if edge * self.side <= 0:
                raise NotShown("the cell holds 0")
            self.z = self._stretch = GROWTH["mul"](asymptotics.T, exact(edge / asymptotics.START))
            inside = 2 * edge
        else:
            self._stretch = GROWTH["div"](exact((point - edge) * asymptotics.START), asymptotics.T)
            self.z = GROWTH["add"](exact(point), GROWTH["mul"](self._stretch, fmpq(-1)))
            inside = (edge + point) / 2
        self._piece, *others = base.pieces_at(ball_of(inside))
        if others or any(min(edge, point) < places_of(start)[0] < max(edge, point) for start in base.starts()[1:]):
            raise NotShown("the cell holds a knot")

    @cached_property
    def density(self) -> Series:
        """f, in z."""
        return asymptotics.series_of(self._piece.bound(self._piece.form.exact_density, GROWTH, _as_is)(self.z)[0])

    @cached_property
    def measure(self) -> Series:
        """The density of one draw, in log(t)."""
        return GROWTH["mul"](self.density, GROWTH["mul"](self._stretch, fmpq(self.side)))

    @cached_property
    def tails(self) -> tuple[Series, Series]:
        """F and S."""
        if not self.outermost:
            first, last = tails_at(self.base, self.edge), tails_at(self.base, self.point)
            return asymptotics.series_of(first[0].union(last[0])), asymptotics.series_of(first[1].union(last[1]))
        small = asymptotics.integral(self.measure)
        large = GROWTH["add"](fmpq(1), GROWTH["mul"](small, fmpq(-1)))
        return (large, small) if self.side > 0 else (small, large)

    def weight(self, a: int, b: int) -> Series:
        """F^a S^b times the `measure`."""
        found = self.measure
        for index, power in enumerate((a, b)):
            if power and self.outermost and index == (self.side > 0):
                found = GROWTH["mul"](found, GROWTH["ipow"](self.tails[index], power))
            elif power:
                first, last = (tails_at(self.base, place)[index] ** power for place in (self.edge, self.point))
                found = GROWTH["mul"](found, first.union(last))
        return found

    def farther(self, octaves: int = FARTHER[0]) -> "End":
        """The same end from much farther on, where the leading terms decide."""
        if isinstance(self.point, float):
            near = self.edge * 2**octaves
        else:
            near = self.point + (self.edge - self.point) / 2 ** (octaves + 60)
        return end(self.base, near, self.point)


def _as_is(value: Real) -> Real:
    return value


@lru_cache(maxsize=512)
def _end(base: PiecedLaw, edge: Fraction, point: Place, _precision: int) -> End:
    return End(base, edge, point)


def end(base: PiecedLaw, edge: Fraction, point: Place) -> End:
    return _end(base, edge, point, ctx.prec)


def cells_between(edges: Sequence[Place], low: Place = -math.inf, high: Place = math.inf) -> list[tuple[Place, Place]]:
    return [(start, stop) for start, stop in pairwise(edges) if stop > low and start < high]
