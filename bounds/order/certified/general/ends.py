"""A cell (interval of integration) that runs up to a singular point, in a variable t that grows without bound.

The point is an end of the support or a pole. The integrand may be unbounded there, or the cell infinite, so no Gauss
rule applies. Instead, t starts from `asymptotics.START` at the cell's other edge, and

    z = edge·t/START                           if the point is infinite,
    z = point - (point - edge)·START/t         if it is finite.

Here z is the law's standard coordinate, (x - loc)/scale. Every function of z then becomes a `Series` of
`bounds.formulas.asymptotics`: a short sum of scales such as t²·exp(-3t), each times a ball. A coefficient may vary with
t, as long as it stays in its ball for every t >= START. So a ball that holds a function on the whole cell is a series
too. That module encloses the integral of such a sum over log t, or shows that it is infinite.

F, S and f are the law's distribution function, survival function and density, H = -log S, and h = f/S. A *knot* is a
point where the law's formula changes.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from bounds.balls import Real, exact
from bounds.errors import NotShown
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic import intervals
from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.order.certified.general.cells import tails_at
from bounds.order.certified.general.support import Place, Support, ball_of, places_of
from bounds.order.integrand.pointwise import Pointwise

FARTHER = (40, 2**11, 2**16)
"""When a divergence is sought, the cell's edge is moved toward the singular point by each of these numbers of octaves
(factors of 2). exp(x/1000) outgrows exp(x^0.99) only after about 1,000 octaves. These numbers bear on whether a
divergence is found, and not on whether one that is found is real."""

_EXTRA_OCTAVES_TO_FINITE_POINT = 60
"""A finite point is approached by this many octaves more. It has the same bearing as `FARTHER`."""

_add, _multiply, _divide = GROWTH["add"], GROWTH["mul"], GROWTH["div"]


def _negated(series: Series) -> Series:
    return _multiply(series, fmpq(-1))


class _TailSeries(NamedTuple):
    F: Series
    S: Series


class End:
    """The cell from `edge` to the singular `point`. Raises `NotShown` if it holds a knot, or is infinite and holds 0.

    `side` is 1 if the point lies to the right of the edge, and else -1. `outermost` says whether the point is an end of
    the support. `z` is the standard coordinate as a series in t.
    """

    def __init__(self, base: PiecewiseAnalyticLaw, edge: Fraction, point: Place) -> None:
        self.base, self.edge, self.point = base, edge, point
        self.side = 1 if point > edge else -1
        self.outermost = point in base.ends
        # A finite place is a `Fraction`, so a float is an infinity. `T` is the series t, and dz/d(log t) = t·dz/dt.
        if isinstance(point, float):
            if edge * self.side <= 0:
                raise NotShown("the cell holds 0")
            self.z = _multiply(asymptotics.T, exact(edge / asymptotics.START))
            self._dz_by_log_t = self.z
            inner_point = 2 * edge
        else:
            self._dz_by_log_t = _divide(exact((point - edge) * asymptotics.START), asymptotics.T)
            self.z = _add(exact(point), _negated(self._dz_by_log_t))
            inner_point = (edge + point) / 2

        self._piece, *other_pieces = base.pieces_at(ball_of(inner_point))
        low, high = sorted((edge, point))
        # A knot that is known only as a ball is tested by a rational at or below that ball. So the cell must not start
        # between that rational and the knot. A `cells.Mesh` sees to that, with an edge on each side of the ball.
        knots = (places_of(start)[0] for start in base.starts()[1:])
        if other_pieces or any(low < knot < high for knot in knots):
            raise NotShown("the cell holds a knot")

    @cached_property
    def density(self) -> Series:
        """The density of z."""
        piece = self._piece
        (density,) = piece.bound(piece.form.exact_density, GROWTH, _unchanged)(self.z)
        return asymptotics.series_of(density)

    @cached_property
    def measure(self) -> Series:
        """The density of one draw with respect to log t."""
        # z moves toward the point as t grows, so `side` times dz/d(log t) is its absolute value.
        return _multiply(self.density, _multiply(self._dz_by_log_t, fmpq(self.side)))

    @cached_property
    def tails(self) -> _TailSeries:
        """F and S. At an end of the support one of them vanishes, and is found as the integral of the density."""
        if not self.outermost:
            # F and S are monotone, so on the whole cell each lies between its values at the two ends.
            at_edge, at_point = tails_at(self.base, self.edge), tails_at(self.base, self.point)
            F, S = at_edge.F.union(at_point.F), at_edge.S.union(at_point.S)
            return _TailSeries(asymptotics.series_of(F), asymptotics.series_of(S))
        # `integral` runs from t to infinity, and is again a series in t. Here that is the probability of lying between
        # z and the end of the support: S at the right end, and F at the left.
        vanishing = asymptotics.integral(self.measure)
        rest = _add(fmpq(1), _negated(vanishing))
        return _TailSeries(F=rest, S=vanishing) if self.side > 0 else _TailSeries(F=vanishing, S=rest)

    def weight(self, a: int, b: int) -> Series:
        """F^a S^b times the `measure`. A tail that does not vanish is monotone, so its end values enclose it."""
        weight = self.measure
        at_edge, at_point = tails_at(self.base, self.edge), tails_at(self.base, self.point)
        F_vanishes = self.outermost and self.side < 0
        S_vanishes = self.outermost and self.side > 0
        if a:
            F_power = GROWTH["ipow"](self.tails.F, a) if F_vanishes else (at_edge.F**a).union(at_point.F**a)
            weight = _multiply(weight, F_power)
        if b:
            S_power = GROWTH["ipow"](self.tails.S, b) if S_vanishes else (at_edge.S**b).union(at_point.S**b)
            weight = _multiply(weight, S_power)
        return weight

    def farther(self, octaves: int = FARTHER[0]) -> "End":
        """The part of this cell that is much closer to the singular point, where the leading terms decide."""
        if isinstance(self.point, float):
            edge = self.edge * 2**octaves
        else:
            edge = self.point + (self.edge - self.point) / 2 ** (octaves + _EXTRA_OCTAVES_TO_FINITE_POINT)
        return end_cell(self.base, edge, self.point)


def _unchanged(value: Real) -> Real:
    return value


def end_cell(base: PiecewiseAnalyticLaw, edge: Fraction, point: Place) -> End:
    """The `End` at the working precision, shared between integrals."""
    return _end(base, edge, point, ctx.prec)


@lru_cache(maxsize=512)
def _end(base: PiecewiseAnalyticLaw, edge: Fraction, point: Place, _precision: int) -> End:
    return End(base, edge, point)


def x_series(support: Support, z: Series) -> Series:
    """loc + scale·z."""
    return _add(support.loc, _multiply(support.scale, z))


def series_arithmetic(support: Pointwise, end: End | None = None, x: Series | None = None) -> Arithmetic:
    """The arithmetic of series, with the law's functions added.

    `x` is the draw that runs through the cell `end`. At that very object, the law's functions are known as series. At
    any other series they are only enclosed in a ball, and `NotShown` is raised if there is none.
    """

    def law_function(name: str) -> Callable[[Series | Real], Series | Real]:
        def apply(argument: Series | Real) -> Series | Real:
            if not isinstance(argument, Series):
                return support.balls[name](argument)
            if end is not None and argument is x and name != "quantile":
                return _law_function_on_end(name, support, end)
            all_values = asymptotics.bounded(argument)
            if all_values is not None:
                return asymptotics.series_of(support.ranges[name](intervals.around(all_values)).ball)
            if name in ("F", "survival"):
                return asymptotics.series_of(arb(0).union(arb(1)))
            raise NotShown(f"the growth of {name} is not known")

        return apply

    return {**GROWTH, **{name: law_function(name) for name in ("F", "survival", "H", "f", "h", "quantile")}}


def _law_function_on_end(name: str, support: Pointwise, end: End) -> Series:
    """F, survival, H, f or h, at the draw that runs through the cell."""
    if name in ("f", "h"):
        _, _, scale = support.law.placement
        density = _divide(end.density, scale)
        return density if name == "f" else _divide(density, end.tails.S)
    if name == "H":
        # At the left end S is close to 1, and only log1p(-F) keeps the order at which H vanishes.
        log_survival = GROWTH["log"](end.tails.S) if end.side > 0 else GROWTH["log1p"](_negated(end.tails.F))
        return _negated(log_survival)
    return end.tails.F if name == "F" else end.tails.S
