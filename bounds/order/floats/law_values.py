"""A law's functions in floats, at single points. Each value is a ball whose radius estimates its error."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.arithmetic.intervals import INF, ONE, ZERO
from bounds.formulas.arithmetic.running_error import EPSILON, UNDERFLOW
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.law import Floats, Law
from bounds.laws.numeric import error_estimates
from bounds.laws.numeric.float_laws import IntegratedLaw, SciPyLaw
from bounds.order.floats.statistic import from_log, log_odds, log_tail
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.location import around_mode

LOWEST = -700.0
"""The least log-odds at which doubles can follow a draw."""

H_ERROR = 1e-13
"""The relative error of H in floats, where the law reports no more."""

HAZARD_ERROR = 1e-11
"""The relative error of a hazard in floats. It is often the exponential of a difference of logarithms."""

_COARSEST = 1e-5
"""Doubles cannot follow an order statistic whose spread is below their spacing over this."""

_MOST_KNOTS = 60
_TAIL_ERROR = 1e-13
_REMOTE = -1e9
"""A chance whose logarithm is below this has no digits. Where balls can decide it, floats keep their best guess."""


_SURVEYED = np.unique([-700, *range(-690, -40, 50), *range(-40, 40), *range(40, 700, 50), 700]).astype(float)
_LOST = 1e-3
_BULK = 8
"""Where log(F/S) is beyond ±`_BULK` and wrong by `_LOST`, a tail is taken to end."""


class QuantileErrors(NamedTuple):
    """The logarithm of the error of x at each `_SURVEYED` value of z = log(F/S), and the range of z that is trusted."""

    logs: Floats
    first: float
    last: float

    def at(self, levels: Floats) -> Floats:
        """For these values of H. It is NaN outside the range."""
        z = log_odds(levels)
        return np.where((z < self.first) | (z > self.last), np.nan, np.exp(np.interp(z, _SURVEYED, self.logs)))


class Rough(Pointwise):
    """A law that has no balls takes the careful `bounds.laws.numeric.error_estimates`. The search needs the
    others to be quick.
    """

    def __init__(self, law: Law) -> None:
        self.law = law
        base, loc, scale = law.placement
        self.first, self.last = (
            loc + scale * fmpq(*end.as_integer_ratio()) if math.isfinite(end) else None for end in map(float, base.ends)
        )
        self.shift = abs(float(loc))
        """A point's rounding error is in proportion to its own size plus this."""

    @cached_property
    def corners(self) -> list[Real]:  # type: ignore[override]
        knots = self.piece_edges if self.has_formula else map(arb, self.law.knots[:_MOST_KNOTS].tolist())
        return [x for x in (self.first, self.last, *knots) if x is not None]

    @property
    def has_known_knots(self) -> bool:
        """SciPy does not say where a density has a corner or a jump."""
        return not isinstance(self.law.placement[0], SciPyLaw)

    @cached_property
    def quantile_errors(self) -> QuantileErrors | None:
        """For a law of SciPy's, many of whose tails are 1 - F, or are found by a quadrature."""
        if not isinstance(self.law.placement[0], SciPyLaw):
            return None
        law, levels = self.law, np.logaddexp(0, _SURVEYED)
        with np.errstate(all="ignore"):
            points = law.r_transform(levels)
            share = -np.expm1(-levels)
            slack = (law.error_of_H(points) + np.abs(law.cumulative_hazard(points) - levels)) / share
            near = law.r_transform(np.logaddexp(0, _SURVEYED - 0.01 * np.sign(_SURVEYED + 0.5)))
            errors = 100 * np.abs(points - near) * np.fmin(slack, 1)
            distance = np.minimum(np.abs(points - law.ends[0]), np.abs(law.ends[1] - points))
        # Next to an end that is a number, a point is right although H there has lost its digits.
        is_at_end = distance < 1e-6 * abs(float(np.diff(law.quantile([0.25, 0.75]))[0]))
        is_lost = ~((slack < _LOST) | is_at_end) | ~np.isfinite(errors)
        left, right = _SURVEYED[is_lost & (_SURVEYED < -_BULK)], _SURVEYED[is_lost & (_SURVEYED > _BULK)]
        errors = np.where(is_lost, 0, errors)
        at_worst = np.maximum(errors, np.maximum(np.roll(errors, 1), np.roll(errors, -1)) * (np.abs(_SURVEYED) < 40))
        trusted = _SURVEYED[(left.max(initial=-np.inf) < _SURVEYED) & (right.min(initial=np.inf) > _SURVEYED)]
        first, last = (trusted[0] if left.size else -np.inf), (trusted[-1] if right.size else np.inf)
        return QuantileErrors(np.log(at_worst + UNDERFLOW), first, last)

    @cached_property
    def table_error(self) -> float:
        """The relative error of H that the law itself reports, at its worst over the bulk."""
        levels = [0.01, 0.7, 5.0]
        points = self.law.rough_r_transform(levels).tolist()
        return max(self.law.uncertainty(x) / level for x, level in zip(points, levels, strict=True))

    def inverse(self, y: arb) -> arb:
        if y.is_nan():
            return y
        if not self.law.certifiable:
            return error_estimates.r_transform(self.law, y)
        level = float(y)
        error = float(y.rad()) + H_ERROR * level
        low, high = self.law.r_transform([level - error, level + error]).tolist()
        if math.isfinite(high) and (unsure := self.law.uncertainty(high)) > error:
            low, high = self.law.r_transform([level - error - unsure, level + error + unsure]).tolist()
        return _spanning(low, high, EPSILON * (max(abs(low), abs(high)) + self.shift))

    def _levels(self, x: Real) -> tuple[float, float]:
        """The least and the greatest that H may be on a ball."""
        if (self.first is not None and x <= self.first) or arb(x) == -INF:
            return 0.0, 0.0
        if (self.last is not None and x >= self.last) or arb(x) == INF:
            return math.inf, math.inf
        if not self.law.certifiable:
            return error_estimates.cumulative_hazard_ends(self.law, x)
        points = self._doubles_around(arb(x))
        low, high = self.law.cumulative_hazard(points).tolist()
        unsure = self.law.uncertainty(points[1]) + UNDERFLOW
        return max(low * (1 - H_ERROR) - unsure, 0) if low < math.inf else low, high * (1 + H_ERROR) + unsure

    def _doubles_around(self, x: arb) -> tuple[float, float]:
        middle = float(x)
        error = float(x.rad()) + EPSILON * (min(abs(middle), 1e300) + self.shift)
        return middle - error, middle + error

    def H(self, x: Real) -> arb:
        if arb(x).is_nan():
            return arb.nan()
        least, most = self._levels(x)
        return INF if least == math.inf else _spanning(least, most, 0)

    def tails(self, x: Real) -> tuple[arb, arb]:
        if arb(x).is_nan():
            return arb.nan(), arb.nan()
        ends = [(ONE, ZERO) if y == math.inf else (-arb(-y).expm1(), arb(-y).exp()) for y in self._levels(x)]
        return ends[0][0].union(ends[1][0]), ends[0][1].union(ends[1][1])

    def f(self, x: Real) -> arb:
        above = self.tails(x)[1]
        return above if above.is_zero() else self.h(x) * above

    def h(self, x: Real) -> arb:
        """From the right at a jump. A ball that holds the jump gets both sides."""
        if not self.law.certifiable:
            return error_estimates.hazard(self.law, x)
        if not (ball := arb(x)).is_finite():
            return arb.nan()
        low, high = self._doubles_around(ball)
        is_point = isinstance(x, fmpq) or ball.is_exact()
        points = [float(ball)] if ball.is_zero() else [float(ball) if is_point else low, high]
        values = self.law.hazard(points)
        return _spanning(float(values.min()), float(values.max()), HAZARD_ERROR * float(values.max()))

    def tail(self, n: int, k: int, x: Real, upper: bool) -> arb:
        if arb(x).is_nan():
            return arb.nan()
        least, most = (log_tail(n, k, level, upper) for level in self._levels(x))
        if self.law.certifiable and max(least, most) < _REMOTE:
            return from_log(max(least, most))
        return from_log(least).union(from_log(most)) * arb(1, _TAIL_ERROR * (1 - max(least, most, -1e300)))

    def has_mass(self, low: Real | None, high: Real | None) -> bool | None:
        base = self.law.placement[0]
        if isinstance(base, PiecedLaw):
            return super().has_mass(low, high)
        start, end = (self.first if low is None else low), (self.last if high is None else high)
        if start is None or high is None or end is None:
            return True
        if self.H(start) < self.H(end):
            return True
        inside = np.linspace(float(arb(start)), float(arb(end)), 35)[1:-1]
        if (self.law.hazard(inside) > 0).any():
            return True
        is_gap = isinstance(base, IntegratedLaw) or 0 < self.H(start) < INF  # or else SciPy's density has underflowed
        return not is_gap


def _spanning(low: float, high: float, error: float) -> arb:
    return arb((low + high) / 2, abs(high - low) / 2 + error) if math.isfinite(low + high + error) else arb.nan()


@lru_cache(maxsize=256)
def rough(law: Law) -> Rough:
    return Rough(law)


@lru_cache(maxsize=256)
def centre_and_width(law: Law, n: int, k: int) -> tuple[float, float]:
    """The centre of X_(k), and about twice its standard deviation."""
    low, centre, high = law.r_transform(around_mode(n, k, [-1, 0, 1])).tolist()
    return centre, high - low


def location(law: Law, n: int, k: int) -> tuple[float, float]:
    """The centre of X_(k), and the spacing of doubles there as a share of its spread."""
    centre, width = centre_and_width(law, n, k)
    return centre, 2e-16 * abs(centre) / width if 1e-300 < width < math.inf else math.inf


def resolved(law: Law, n: int, k: int) -> bool:
    return location(law, n, k)[1] < _COARSEST


@lru_cache(maxsize=256)
def law_error(law: Law, n: int, k: int) -> float:
    """The relative error that an error in H itself gives to a mean or a chance about X_(k).

    H is wrong by some share of the spread of H(X_(k)), and its density then by a few times that share.
    """
    low, middle, high = around_mode(n, k, [-1, 0, 3]).tolist()
    errors = [H_ERROR * y + law.uncertainty(float(law.rough_r_transform([y])[0])) for y in (middle, high)]
    return 4 * max(errors[0] / (middle - low), errors[1] / (high - middle))
