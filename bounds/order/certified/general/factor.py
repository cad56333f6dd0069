"""An integrand for the mean of any formula: a formula g in one draw, times the weight F^a S^b f.

F, S and f are the law's distribution function, survival function and density. For X_(k), the k-th largest of n draws,
the mean of g(X_(k)) is a constant times the integral of one such factor, with a = n - k and b = k - 1, and a mean in
two neighbours integrates products of two. A *cell* is an interval of integration, a *panel* is a cell that gets a Gauss
rule, and an *end cell* runs up to a pole or an end of the support. There is a method for each:

    any cell        `range` encloses g, by interval arithmetic
    a panel         `values` gives the factor at the nodes of a Gauss rule, and `peak` bounds it for the rule's error
    an end cell     `series` writes it as an asymptotic series (see `ends`)

Each of these calls is charged to the limit on numerical work, at the prices in `bounds.order.integrand.costs`.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic import intervals
from bounds.formulas.arithmetic.intervals import Range
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.formulas.program import Program
from bounds.order.certified.general.continuation import Continued, continued
from bounds.order.certified.general.ends import End, series_arithmetic, x_series
from bounds.order.certified.general.support import Place, Support
from bounds.order.certified.panel import Panel
from bounds.order.certified.weight import Weight
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, f, h, quantile, u

_Number = TypeVar("_Number")

_WITHOUT_DERIVATIVE = (f, h, quantile, sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling)
"""The functions whose derivative has no formula that can be evaluated here."""


class Peak(NamedTuple):
    """How large a factor is on a panel."""

    bound: arb
    """A bound on its size over the ellipse. It is finite only if the factor is analytic there."""

    at_centre: arb
    """Its size at the centre, which only guides the choice of a rule."""


class Factor:
    """g·F^a S^b f, where g is the `formula`. `solved` says that every kink of g is known to be an edge of the cells."""

    def __init__(self, support: Support, formula: Formula, a: int, b: int, solved: bool) -> None:
        self.support, self.formula = support, formula
        self.a, self.b = a, b
        self._solved = solved

    def range(self, low: Place, high: Place) -> Range:
        """The range of the formula alone on a cell."""
        costs.for_cell(self.formula.expr)
        (values,) = self._on_interval(self.support.span(low, high))
        return values

    def weights(self, panel: Panel, size: int) -> list[arb]:
        """F^a S^b f at the nodes of a Gauss rule."""
        return Weight(panel, self.a, self.b).values(size)

    def values(self, panel: Panel, size: int, weights: list[arb]) -> list[arb]:
        """The whole factor at the nodes. Factors with the same powers can share their `weights`."""
        costs.for_nodes(self.formula.expr, size)
        points = panel.at_nodes(size).points
        if self.support.law is not self.support.base:  # the nodes are in z, and the formula is in x = loc + scale·z
            points = list(map(self.support.x, points))
        (values,) = self._at_points(points)
        return [weight * value for weight, value in zip(weights, values, strict=True)]

    def peak(self, panel: Panel, rho: int) -> Peak:
        """The size of the factor over the panel's Bernstein ellipse, and at its centre.

        The formula is taken as rest·exp(tilt), so that a steep exponential can be bounded jointly with the weight.
        """
        costs.for_cell(self.formula.expr)
        support, ellipse = self.support, panel.on_ellipse(rho)
        if not ellipse.density_bound.is_finite():
            return Peak(arb.nan(), arb.nan())
        # A `Continued` has a function's value at the `centre`, and a complex `box` that holds its values on a rectangle
        # around the ellipse. The box is finite only if the function is analytic there. An abs, a min, a max or a
        # function of the law is continued along one branch. If `solved`, no kink is inside the panel, so the branch at
        # the centre holds on all of it. Otherwise the box is finite only if one branch is seen to hold throughout.
        x = Continued(support.x(panel.centre), support.loc + support.scale * ellipse.rectangle)
        rest, tilt, tilt_slope = self._on_rectangle(x)
        if not (rest.box.is_finite() and tilt.box.is_finite()):
            return Peak(arb.nan(), arb.nan())

        weight = Weight(panel, self.a, self.b)
        exponential_at_centre = arb(tilt.centre).exp()
        # Two bounds on |weight·exp(tilt)| follow, and the lower is kept. The first bounds each factor by itself, with
        # |exp(tilt)| = exp(Re tilt).
        bound = (weight.bound(rho) * tilt.box.real.upper().exp()).abs_upper()
        if not tilt_slope.box.is_zero() and tilt_slope.box.is_finite():
            # The second bounds weight·exp(tilt - tilt at the centre) from the tilt's slope, which may cancel that of
            # the log weight. The panel is in z and the slope is in x = loc + scale·z, hence the factor `scale`.
            slope_in_z = tilt_slope.box * support.scale
            jointly = (weight.tilted_bound(rho, slope_in_z) * exponential_at_centre).abs_upper()
            if jointly < bound:
                bound = jointly
        return Peak((bound * abs(rest.box)).abs_upper(), abs(weight.at_centre() * exponential_at_centre * rest.centre))

    def series(self, end: End) -> Series:
        """The whole factor on an end cell, as a density with respect to log t. May raise `NotShown`.

        The variable t tends to ∞ as x nears the cell's singular end. A `Series` encloses a function of t on the whole
        cell, and `end.weight` is F^a S^b f times |dx/d(log t)|.
        """
        costs.for_series()
        x = x_series(self.support, end.z)
        arithmetic = series_arithmetic(self.support, end, x)
        (values,) = _compiled(self.formula.expr).bind(arithmetic, self.formula.constant)(x)
        return GROWTH["mul"](asymptotics.series_of(values), end.weight(self.a, self.b))

    def _constants_as(self, convert: Callable[[Real], _Number]) -> Callable[[str], _Number]:
        return lambda name: convert(self.formula.constant(name))

    @cached_property
    def _at_points(self) -> Callable[[list[arb]], list[list[arb]]]:
        return _compiled(self.formula.expr).bind(self.support.balls, self._constants_as(arb), many=True)

    @cached_property
    def _on_interval(self) -> Callable[[Range], list[Range]]:
        return _compiled(self.formula.expr).bind(self.support.ranges, self._constants_as(intervals.around))

    @cached_property
    def _on_rectangle(self) -> Callable[[Continued], list[Continued]]:
        arithmetic = self.support.analytic(self._solved)
        return _compiled_with_tilt(self.formula.expr).bind(arithmetic, self._constants_as(continued))


@lru_cache(maxsize=512)
def _compiled(expr: sp.Expr) -> Program:
    return Program([expr], u)


@lru_cache(maxsize=512)
def _compiled_with_tilt(expr: sp.Expr) -> Program:
    """A program for rest, tilt and the tilt's derivative, where the formula is rest·exp(tilt)."""

    def is_smooth_exponential(factor: sp.Expr) -> bool:
        return isinstance(factor, sp.exp) and not factor.has(*_WITHOUT_DERIVATIVE)

    exponentials, rest = sp.sift(sp.Mul.make_args(expr), is_smooth_exponential, binary=True)
    tilt = sp.Add(*(exponential.exp for exponential in exponentials))
    return Program([sp.Mul(*rest), tilt, tilt.diff(u)], u)
