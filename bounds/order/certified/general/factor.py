"""A formula in one variable times F^a S^b f: its values on a cell, and each kind of bound on it."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from bounds.formulas import asymptotics
from bounds.formulas.arithmetic import intervals
from bounds.formulas.arithmetic.intervals import Range
from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.formulas.program import Program
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.certified import gauss
from bounds.order.certified.general.cells import End, Panel
from bounds.order.certified.general.support import Continued, Place, Support, continued
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, f, h, quantile, u
from bounds.order.integrand.pointwise import Pointwise


@lru_cache(maxsize=512)
def _program(expr: sp.Expr) -> Program:
    return Program([expr], u)


@lru_cache(maxsize=512)
def _tilted(expr: sp.Expr) -> Program:
    """The formula as rest·exp(tilt), with the tilt's derivative."""
    rough = (f, h, quantile, sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling)
    steep, rest = sp.sift(sp.Mul.make_args(expr), lambda e: isinstance(e, sp.exp) and not e.has(*rough), binary=True)
    tilt = sp.Add(*(factor.args[0] for factor in steep))
    return Program([sp.Mul(*rest), tilt, tilt.diff(u)], u)


class Factor:
    """`solved` says that no kink of the formula lies inside a cell."""

    def __init__(self, support: Support, formula: Formula, a: int, b: int, solved: bool) -> None:
        self.support, self.formula, self.a, self.b, self._solved = support, formula, a, b, solved

    def _bound(self, program: Program, arithmetic: Arithmetic, lift: Callable[..., Any], many: bool = False) -> Any:
        return program.bind(arithmetic, lambda name: lift(self.formula.constant(name)), many)

    @cached_property
    def _at_points(self) -> Any:
        return self._bound(_program(self.formula.expr), self.support.balls, arb, many=True)

    @cached_property
    def _on_range(self) -> Any:
        return self._bound(_program(self.formula.expr), self.support.ranges, intervals.around)

    @cached_property
    def _on_box(self) -> Any:
        return self._bound(_tilted(self.formula.expr), self.support.analytic(self._solved), continued)

    def range(self, low: Place, high: Place) -> Range:
        """Of the formula alone."""
        costs.for_cell(self.formula.expr)
        return self._on_range(self.support.span(low, high))[0]

    def weights(self, panel: Panel, size: int) -> list[arb]:
        """F^a S^b f at the nodes."""
        _, below, above, values = panel.columns(size)
        for column, power in ((below, self.a), (above, self.b)):
            if power:
                exponent = arb(power)
                values = [value * base**exponent for value, base in zip(values, column, strict=True)]
        return values

    def values(self, panel: Panel, size: int, weights: list[arb]) -> list[arb]:
        costs.for_nodes(self.formula.expr, size)
        points = panel.columns(size)[0]
        if self.support.law is not self.support.base:
            points = list(map(self.support.x, points))
        return [weight * value for weight, value in zip(weights, self._at_points(points)[0], strict=True)]

    def peak(self, panel: Panel, rho: int) -> tuple[arb, arb]:
        """A bound over the ellipse, which is not finite unless all is analytic there. Also a typical size."""
        costs.for_cell(self.formula.expr)
        major, box, most, swing = panel.ellipse(rho)
        if not most.is_finite():
            return most, most
        support, a, b, below, above = self.support, self.a, self.b, panel.below, panel.above
        rest, tilt, slope = self._on_box(Continued(support.x(panel.centre), support.loc + support.scale * box))
        if not (rest.box.is_finite() and tilt.box.is_finite()):
            return arb.nan(), arb.nan()
        reach, centre = most * major, below**a * above**b * arb(tilt.centre).exp()
        powers = gauss.power_peak(above, a, b, reach) if above < below else gauss.power_peak(below, b, a, reach)
        bound = (powers * tilt.box.real.upper().exp()).abs_upper()
        if not slope.box.is_zero() and slope.box.is_finite():
            # Near the peak of the product, the slopes of the tilt and of log F^a S^b cancel.
            fall, bend = b / above - a / below, (a / (below * below) + b / (above * above)) * reach * reach / 2
            rise = (abs(slope.box * support.scale - fall * panel.density) + abs(fall) * swing) * major + bend
            bound = joint if (joint := (centre * rise.exp()).abs_upper()) < bound else bound
        return (bound * most * abs(rest.box)).abs_upper(), abs(centre * panel.density * rest.centre)

    def series(self, end: End) -> Series:
        """All of it on an end, in log(t)."""
        costs.for_series()
        x = GROWTH["add"](self.support.loc, GROWTH["mul"](self.support.scale, end.z))
        found = self._bound(_program(self.formula.expr), growth_of(self.support, end, x), lambda c: c)(x)[0]
        return GROWTH["mul"](asymptotics.series_of(found), end.weight(self.a, self.b))


def growth_of(support: Pointwise, end: End | None = None, x: Series | None = None) -> Arithmetic:
    """`GROWTH` with the law's functions. They are known closely at `x`, which is the end's own variable."""

    def of_law(name: str) -> Callable[[Any], Any]:
        def apply(arg: Any) -> Any:
            if not isinstance(arg, Series):
                return support.balls[name](arg)
            if end is not None and arg is x and name != "quantile":
                return _at_end(name, support, end)
            if (size := asymptotics.bounded(arg)) is not None:
                return asymptotics.series_of(support.ranges[name](intervals.around(size)).ball)
            if name not in ("F", "survival"):
                raise NotShown(f"the growth of {name} is not known")
            return asymptotics.series_of(arb(0).union(arb(1)))

        return apply

    return {**GROWTH, **{name: of_law(name) for name in ("F", "survival", "H", "f", "h", "quantile")}}


def _at_end(name: str, support: Pointwise, end: End) -> Series:
    if name in ("f", "h"):
        density = GROWTH["div"](end.density, support.law.placement[2])
        return density if name == "f" else GROWTH["div"](density, end.tails[1])
    below, above = end.tails
    if name == "H":
        log = GROWTH["log"](above) if end.side > 0 else GROWTH["log1p"](GROWTH["mul"](below, fmpq(-1)))
        return GROWTH["mul"](log, fmpq(-1))
    return below if name == "F" else above
