"""Proved bounds on n·bias that hold for every n from some n on, for a law whose hazard h never falls.

The bias is E X_(k) - Q, where Q is the tau-quantile and X_(k) is the k-th largest of n draws. Put q = 1 - tau, so that
k = n·q - r for a remainder r in [0, 1). H is the cumulative hazard and R its inverse, so R' = 1/h, and Q = R(t) for
t = -log q. Then X_(k) = R(t + D), where t + D is the k-th largest of n standard exponentials, and

    bias = R'(t)·E D - E g(D),   where g(d) = R(t) + R'(t)·d - R(t + d).

g is the gap between R and its tangent at t. R is concave, so g is convex, and g(0) = 0. Two things are bounded:

- g lies between c·d² - K·d⁴ and c'·d² + K'·d⁴ for all d. The constants come from bounds on g(d)/d² on a grid of cells.
- n times each of E D, E D² and E D⁴ has a bound that is monotone in n, and so covers all larger n at once.

Every bound is computed in ball (interval) arithmetic. The constants here only place the grid, so they bear on tightness
and not on truth. docs/mathematics.md states the bounds on the moments, under "Proving b_upper".
"""

import math
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from bounds.balls import Real, exact
from bounds.formulas.program import evaluate
from bounds.laws import SymbolicLaw
from bounds.laws.certified.hazard_proofs import jumps_at

_CENTRAL_REACHES = np.geomspace(1e-4, 1e-12, 9)
"""The half-widths in d that are tried for the cell around 0, as shares of the smaller of t and 1."""

_CENTRAL_PRECISION = 2000
"""That cell is narrow enough when R'' is known on it to a relative error of about 1 over this."""

_RATIO = 1.1
"""About the ratio between the two ends of each other cell."""

_LAST_D = 64
"""The last cell runs from this d to infinity."""

_CELLS_PER_QUARTIC = 20
"""Pairs (c, K) are fitted at steps of this many cells. More pairs give a tighter bound, and take longer."""


class _Cell(NamedTuple):
    """An interval of d on which |d| is at least `inner`, and g(d)/d² lies between `least` and `greatest`."""

    inner: arb
    least: arb
    greatest: arb


class _CentralCell(NamedTuple):
    """The cell |d| <= about `reach`, whose ends in x are `low` and `high`, and the range of -R''/2 on it."""

    reach: float
    low: arb
    high: arb
    half_curvature: arb


class _GridPoint(NamedTuple):
    """|d|, g(d), and the slope of g in |d|."""

    distance: arb
    gap: arb
    outward_slope: arb


class _Quartic(NamedTuple):
    """The c and K of a bound c·d² ± K·d⁴ on g."""

    quadratic: arb
    quartic: arb


class Expansion:
    """The bias of one law at one tau, expanded about the quantile. `slope` is R'(t).

    A `SymbolicLaw` lies on [0, ∞), so R(0) = 0. The caller must have proved that the hazard never falls. That is not
    checked here.
    """

    def __init__(self, law: SymbolicLaw, tau: Fraction) -> None:
        self.law = law
        self.tau = tau
        self.q = arb(exact(1 - tau))
        self.t = -self.q.log()
        self.quantile = law.ball_R(self.t)
        self.slope = 1 / law.ball_hazard(self.quantile)
        cells = sorted(self._cells(), key=lambda cell: cell.inner.mid())
        self._above_g = _quartics(cells, [cell.greatest for cell in cells])
        # A bound from below on g is one from above on -g.
        above_minus_g = _quartics(cells, [-cell.least for cell in cells])
        self._below_g = [_Quartic(-bound.quadratic, bound.quartic) for bound in above_minus_g]

    def drift(self, n: Real, remainder: Real, side: int) -> arb:
        """Bound n·E D, at this remainder and for this n and all larger: from above if `side` is 1, else from below.

        E D is 1/k + ... + 1/n - t. As 1/x is convex, the midpoint and trapezoid rules put that sum between

            log(n/k) + 1/(2k) + 1/(2n)   and   log((n + 1/2)/(k - 1/2)).

        Subtract t, put k = n·q - r, and use log(1 + x) <= x. The lower bound on n·E D is then free of n, the upper one
        falls as n grows, and both rise with r.

        The result lacks the factor R'(t): `slope` times it bounds n times the bias's first term, which `upper_bound`
        calls the drift.
        """
        offset = (remainder + arb(0.5)) / self.q
        if side > 0:
            return 0.5 - n * (-offset / n).log1p()
        return 0.5 + offset

    def beyond(self, start: int, side: int) -> arb:
        """Bound side·n·bias from above for all n >= start, where `side` is 1 or -1. It is NaN if there is no bound.

        The caller must give a `start` with start·q >= 2, so that k = n·q - r exceeds 1 at every remainder.
        """
        n = arb(start)
        # n·q is a multiple of 1 over tau's denominator, and so is r.
        largest_remainder = exact(1 - Fraction(1, self.tau.denominator))
        least_rank = n * self.q - largest_remainder

        # Upper bounds on n·E D, on n·Var D, on E(D - E D)⁴, and by Minkowski's inequality on n·E D⁴. Each falls as n
        # grows, so its value at `start` serves for all larger n.
        # By Rényi's representation, t + D is the sum of independent exponentials of rates i = k, ..., n. So Var D is
        # the sum of 1/i², which lies between 1/k - 1/(n + 1) and 1/(k - 1/2) - 1/(n + 1/2). The fourth cumulant is the
        # sum of 6/i⁴, which is at most 6·Var D/k², and the fourth central moment is that plus 3·(Var D)².
        # E D is positive, by the lower bound in `drift`, so `mean` bounds its size too.
        mean = self.drift(n, largest_remainder, 1)
        variance = n / (least_rank - 0.5) - n / (n + 0.5)
        central_fourth_moment = 3 * (variance / n) ** 2 + 6 * variance / (n * least_rank**2)
        fourth_moment = n * (central_fourth_moment.root(4) + mean / n) ** 4

        if side > 0:
            # The bias is largest when E g(D) is least. Each c is at least 0, so c·E D² may be bounded from below, and g
            # is never negative, so 0 is a floor too.
            least_variance = 1 / self.q - 1  # at most n·Var D, and so at most n·E D²
            floors = [bound.quadratic * least_variance - bound.quartic * fourth_moment for bound in self._below_g]
            least_mean_gap = reduce(arb.max, floors, arb(0))
            return self.slope * mean - least_mean_gap
        if not self._above_g:
            return arb.nan()
        second_moment = variance + mean**2 / n
        ceilings = [bound.quadratic * second_moment + bound.quartic * fourth_moment for bound in self._above_g]
        greatest_mean_gap = reduce(arb.min, ceilings)
        return greatest_mean_gap - self.slope * self.drift(n, arb(0), -1)

    def _cells(self) -> list[_Cell]:
        """Return cells that cover every d >= -t, or none if no cell around 0 was found."""
        central = self._central_cell()
        if central is None:
            return []
        # By Taylor's theorem, g(d)/d² is -R''/2 at some point between t and t + d.
        around_zero = _Cell(arb(0), central.half_curvature.lower().max(arb(0)), central.half_curvature.upper())

        left_x = [central.low, *self._grid_in_x(central.reach, float(self.t), direction=-1)]
        left_x[-1] = arb(0)  # d = -t is the start of the support, exactly
        left = [self._grid_point(x, direction=-1) for x in left_x]
        right_x = [central.high, *self._grid_in_x(central.reach, _LAST_D, direction=1)]
        right = [self._grid_point(x, direction=1) for x in right_x]
        between = [_cell_between(inner, outer) for points in (left, right) for inner, outer in pairwise(points)]

        last_d = right[-1].distance
        unbounded = _Cell(last_d.lower(), arb(0), (self.slope / last_d).upper())  # R rises, so g(d) <= R'(t)·d
        return [around_zero, *between, unbounded]

    def _central_cell(self) -> _CentralCell | None:
        """Return the widest cell around d = 0 that pins R'' down, or else the narrowest in which h has no jump.

        Return None if each one that is tried holds a jump, or cannot be told to hold the quantile.
        """
        law, t = self.law, float(self.t)
        jumps = [arb(evaluate(jump)) for jump in jumps_at(law)]
        cell = None
        for reach in min(t, 1) * _CENTRAL_REACHES:
            low, high = map(arb, law.r_transform([t - reach, t + reach]).tolist())
            x = low.union(high)
            if not low < self.quantile < high or any(x.overlaps(jump) for jump in jumps):
                continue
            half_curvature = law.ball_slope(x) / (2 * law.ball_hazard(x) ** 3)  # R'' = -h'/h³
            cell = _CentralCell(reach, low, high, half_curvature)
            if half_curvature.rad() < (abs(half_curvature.mid()) + self.slope) / _CENTRAL_PRECISION:
                break
        return cell

    def _grid_in_x(self, start: float, end: float, direction: int) -> list[arb]:
        """Return points x, placed in floats, at which |d| grows geometrically from just after `start` to `end`."""
        distances = np.geomspace(start, end, math.ceil(math.log(end / start, _RATIO)))[1:]
        return [arb(x) for x in self.law.r_transform(float(self.t) + direction * distances).tolist()]

    def _grid_point(self, x: arb, direction: int) -> _GridPoint:
        """Enclose d and g at an exact x. Starting from x needs only H and h, and no inverse."""
        d = self.law.ball_H(x) - self.t
        slope_of_g = self.slope - 1 / self.law.ball_hazard(x)
        return _GridPoint(direction * d, self.slope * d - (x - self.quantile), direction * slope_of_g)


def _cell_between(inner: _GridPoint, outer: _GridPoint) -> _Cell:
    """Bound g(d)/d² between two grid points, by the convexity of g.

    From below: on each half of the cell, g lies above its tangent at the nearer end. That line is at most 0 at d = 0,
    so its ratio to d² is least at an end of the half.

    From above: g lies below its chord, and so below the chord of M·d², where M is the larger ratio at the two ends.
    That chord is at most middle²/(inner·outer) times M·d².
    """
    middle = (inner.distance + outer.distance) / 2
    half_width = (outer.distance - inner.distance) / 2
    at_inner, at_outer = inner.gap / inner.distance**2, outer.gap / outer.distance**2
    inner_tangent_at_middle = (inner.gap + inner.outward_slope * half_width) / middle**2
    outer_tangent_at_middle = (outer.gap - outer.outward_slope * half_width) / middle**2
    least = reduce(arb.min, (at_inner, at_outer, inner_tangent_at_middle, outer_tangent_at_middle))
    greatest = at_inner.max(at_outer) * middle**2 / (inner.distance * outer.distance)
    return _Cell(inner.distance.min(outer.distance).lower(), least.lower() if least > 0 else arb(0), greatest.upper())


def _quartics(cells: list[_Cell], ratios: list[arb]) -> list[_Quartic]:
    """Return pairs (c, K) such that c + K·d² is at least each cell's ratio on that cell. The cells run outward from 0.

    c alone covers the innermost cells, and K makes up the excess on the rest. A small n is best served if c covers many
    cells, and a large n if it covers few, so several choices are returned.
    """
    if not cells:
        return []
    bounds = []
    for covered in (*range(1, len(cells), _CELLS_PER_QUARTIC), len(cells)):
        quadratic = reduce(arb.max, ratios[:covered]).upper()
        quartic = arb(0)
        for ratio, cell in zip(ratios[covered:], cells[covered:], strict=True):
            if not ratio <= quadratic:
                quartic = quartic.max((ratio - quadratic) / cell.inner**2)
        bounds.append(_Quartic(quadratic, quartic.upper()))
    return [bound for bound in bounds if bound.quadratic.is_finite() and bound.quartic.is_finite()]
