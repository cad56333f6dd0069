"""Whether a formula outgrows a tail of the law, judged in floats from as far out as doubles reach.

The *depth* of a point is about minus the log of the probability that a draw lies beyond it. If r draws must lie beyond
the point for an order statistic to be there, its tail falls as exp(-r·depth). So the test is the ratio

    (growth of log|formula|) / (growth of r·depth),

taken between four points on the way out, which are called probes. The mean is finite if the ratio stays below 1, and
infinite if it stays above. Its trend counts too: exp(x/1000) outgrows exp(x^0.99) only beyond x = 1e300.

H is the law's cumulative hazard, h its hazard and f its density. A formula is in the order statistics u and v, called
the draws, and their spacing s. This test is a heuristic: every threshold here is empirical, and results that rest on it
are reported as `numeric`, not as proved. A tail whose ratio is too close to call is `BORDERLINE` or `UNKNOWN`.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.density import log_odds
from bounds.order.floats.law_values import H_ERROR, HUGE, float_pointwise
from bounds.order.integrand.formula import LawFunction, f, h, s, u, v

LEFT, RIGHT = -1, 1
"""The two sides of a law or of a point. Each is the sign of a step in its direction."""

_DEEPEST_POWER_TAIL = 1e5
"""A tail that is no deeper than this where doubles end falls about as a power of x, and a factor log(x) still shows."""


def has_light_tail(law: Law) -> bool:
    """Say whether a law that `looks_light` is still lighter than a power of x after its last knot.

    A knot is a point where the law's formula changes. A tail that falls as x^-a has x·h(x) = a, which is the test.
    """
    if not law.knots.size:
        return True
    far_out = max(2 * float(law.knots[-1]), 1e100)
    return bool(far_out * law.hazard(far_out) > _DEEPEST_POWER_TAIL)


# Placing the probes

_OCTAVES = np.concatenate([np.arange(1, 12, 0.25), np.arange(12, 64, 4), np.arange(64, 1000, 24)], dtype=np.float64)
"""The candidates for the outermost probe lie 2 to these powers times the interquartile range from the median."""

_SHARES_OF_REACH = np.array([1 / 8, 1 / 4, 1 / 2, 1])
"""The probes lie at these shares of the last octave that floats can be trusted with."""

_OCTAVES_FOR_SLOPE = 0.05
"""The step over which the slope of x in the depth is measured."""

_DEEPEST_FOR_F_OR_H = 1e9
"""Beyond this depth, a hazard that is computed as the density over the survival function has no digits."""

_DEEPEST_ON_LEFT = 690
"""In the left tail H is about exp(-depth), and underflows soon after this."""

_NEAR_UNDERFLOW = 600
"""A depth at which exp(-depth) is close to the smallest double."""

_END_OF_TABLE = 40.0
"""Past this value, the H of a tabulated law is extrapolated."""

_FLAT_LOG_RISE = 1e-6
"""Two numbers whose logarithms are closer than this have their arithmetic mean for a logarithmic mean."""


class Probes(NamedTuple):
    """Four points on the way out along a tail, with the outermost last."""

    x: Floats
    y: Floats
    """H at each."""
    depth: Floats
    slope: Floats
    """The slope of |x| in the depth."""
    is_extrapolated: bool
    """Whether H comes from a few samples of the hazard, and so has few digits."""

    def scaled(self) -> Rounded:
        """Return the points as ±exp(power), so that their powers do not overflow."""
        return Rounded(np.sign(self.x), EPSILON, np.log(np.abs(self.x)))


def probes_for(law: Law, side: int, expr: sp.Basic) -> Probes | None:
    """Place probes for a formula in the `LEFT` or the `RIGHT` tail. Return None if doubles reach too little of it."""
    return _probes(law, side, _DEEPEST_FOR_F_OR_H if _has_f_or_h(expr) else HUGE)


@lru_cache(maxsize=1024)
def _has_f_or_h(expr: sp.Basic) -> bool:
    return expr.has(f, h)


@lru_cache(maxsize=512)
def _probes(law: Law, side: int, deepest_on_right: float) -> Probes | None:
    lower_quartile, median, upper_quartile = law.quantile([0.25, 0.5, 0.75]).tolist()

    def points_at(octaves: Floats) -> Floats:
        return median + side * (upper_quartile - lower_quartile) * np.exp2(octaves)

    with np.errstate(all="ignore"):
        candidates = points_at(_OCTAVES)
        H = _extrapolated_H(law, candidates) if _is_tabulated(law) else law.cumulative_hazard
        # `log_odds` turns H into log(F/S), where F = 1 - S is the distribution function. That is about -log S far to
        # the right and log F far to the left, so `side` times it is the depth.
        depth_of_candidates = side * log_odds(H(candidates))
        deepest = min(deepest_on_right if side == RIGHT else _DEEPEST_ON_LEFT, _trusted_depth(law, side))
        is_reached = (np.abs(candidates) < HUGE) & (depth_of_candidates < deepest)
        first_unreached = int(np.argmin(np.append(is_reached, False)))
        if first_unreached == 0:
            return None

        octaves = _OCTAVES[first_unreached - 1] * _SHARES_OF_REACH
        x, nearer_x = points_at(octaves), points_at(octaves - _OCTAVES_FOR_SLOPE)
        y_at_both = H(np.array([x, nearer_x]))
        depth, nearer_depth = side * log_odds(y_at_both)
        slope = np.abs(x - nearer_x) / (depth - nearer_depth)
        return Probes(x, y_at_both[0], depth, slope, _is_tabulated(law))


def _trusted_depth(law: Law, side: int) -> float:
    """Return the greatest depth at which H is accurate. Only a SciPy law has such a limit.

    H is checked against the law's inverse, which underflows. If it is accurate that far, it is trusted at any depth.
    """
    errors = float_pointwise(law).quantile_errors
    if errors is None:
        return np.inf
    # The check passed at the log odds from `first` to `last`.
    depth = errors.last if side == RIGHT else -errors.first
    return depth if depth < _NEAR_UNDERFLOW else np.inf


def _is_tabulated(law: Law) -> bool:
    """Say whether H is a table of integrals of the hazard. Only such a law reports an error of its own."""
    return law.uncertainty(float(law.quantile(0.5))) > 0


def _extrapolated_H(law: Law, grid: Floats) -> Callable[[Floats], Floats]:
    """Return H far past the end of a law's table, which it would take minutes to extend.

    The hazard is sampled on the grid, and is taken to be a power of x on each step. H is the integral of x·h(x) in
    log x, and the mean of a power on a step is the logarithmic mean of its ends.
    Here x is measured from the start of the support.
    """
    start = float(law.r_transform(_END_OF_TABLE))
    x = np.append(start, grid[(grid > start) & (grid < HUGE)])
    log_x = np.log(x - law.ends[0])
    heights = (x - law.ends[0]) * law.hazard(x)
    log_rises = np.diff(np.log(heights))
    is_sloped = np.abs(log_rises) > _FLAT_LOG_RISE
    mean_heights = np.where(is_sloped, np.diff(heights) / log_rises, (heights[1:] + heights[:-1]) / 2)
    log_H = np.log(_END_OF_TABLE + np.append(0, np.cumsum(mean_heights * np.diff(log_x))))
    is_power_tail = log_H[-1] < np.log(_DEEPEST_POWER_TAIL)

    def H(points: Floats) -> Floats:
        log_points = np.log(points - law.ends[0])
        # For a power tail H is nearly linear in log x. For a lighter one, log H is.
        if is_power_tail:
            extrapolated = np.interp(log_points, log_x, np.exp(log_H))
        else:
            extrapolated = np.exp(np.interp(log_points, log_x, log_H))
        return np.where(points > start, extrapolated, law.cumulative_hazard(np.minimum(points, start)))

    return H


# Judging the formula at the probes

_TIE = 1e-9
"""A ratio this close to 1 is taken to be 1."""

_EXACT_TIE = 1e-13
"""A ratio this close to 1 is 1 up to rounding, as for a power of x against a tail of the same power."""

_DEPTH_ERROR = 10 * H_ERROR
"""The relative error of a depth, with a margin."""

_STEADY = 1e-7
"""The ratio is constant if its last step is below this share of it."""

_CONVERGING = 0.75
"""The ratio has a limit if its last step is below this share of the one before."""

_LIMIT_ERROR = 1e-3
"""How far below 1 the extrapolated limit of a ratio that tends to 1 may fall."""

_LEAST_DOUBTFUL_RATIO = 0.1
_GREATEST_DOUBTFUL_RATIO = 1e3
"""Where H is only extrapolated, a ratio between these could truly be on either side of 1."""

_GROWTH_BY_OSCILLATION = 50
_GROWTH_BY_ROUNDING = 1e-9
"""How much log|formula| may grow between two probes through a sine alone, and through rounding alone."""


class TailIntegral(Enum):
    """What is known of the part of a mean that lies in one tail."""

    FINITE = auto()
    INFINITE = auto()
    BORDERLINE = auto()
    """This test does not decide, as when the formula grows just as fast as the tail falls. Nearer values may."""
    UNKNOWN = auto()
    """It could be either, and nearer values would mislead. The mean gets no value."""


class TailJudgement(NamedTuple):
    """Whether a tail's part of the mean is finite, and the sign of the formula at the outermost probe."""

    integral: TailIntegral
    sign: int


class _Traits(NamedTuple):
    """What the form of a formula says about its growth."""

    may_grow_fast: bool
    """Whether a draw occurs in an exponent."""
    oscillates: bool
    has_law_functions: bool


@lru_cache(maxsize=1024)
def _traits(expr: sp.Basic) -> _Traits:
    has_exponential = any(call.has(u, v, s) for call in expr.atoms(sp.exp, sp.sinh, sp.cosh))
    has_draw_in_exponent = any(power.exp.has(u, v, s) for power in expr.atoms(sp.Pow))
    return _Traits(has_exponential or has_draw_in_exponent, expr.has(sp.sin, sp.cos), expr.has(LawFunction))


class _Trend(NamedTuple):
    """How the ratio moves over the three intervals between the probes."""

    ratio: float
    """Its value on the outermost interval."""
    step: float
    earlier_step: float

    @property
    def is_steady(self) -> bool:
        return abs(self.step) <= _STEADY * abs(self.ratio)

    @property
    def converges(self) -> bool:
        return abs(self.step) < _CONVERGING * abs(self.earlier_step)

    @property
    def limit(self) -> float:
        """The limit of a ratio that converges, by Aitken's extrapolation."""
        return self.ratio + self.step * self.step / (self.earlier_step - self.step)

    @property
    def stays_above_one(self) -> bool:
        """Whether a ratio that is above 1 can be expected not to fall below it."""
        return self.is_steady or self.step > 0 or (self.converges and self.limit > 1 - _LIMIT_ERROR)

    @property
    def stays_below_one(self) -> bool:
        """Whether a ratio that is below 1 can be expected not to reach it."""
        return self.is_steady or self.step < 0 or (self.converges and self.limit < 1)


def judge_tail(expr: sp.Basic, values: Rounded, probes: Probes, draws_beyond: int) -> TailJudgement:
    """Judge a tail from the formula's `values` at the probes, when `draws_beyond` draws must lie that far out."""
    depth = draws_beyond * probes.depth
    # Each value is (factor ± error)·exp(power), so its log is known even where the value would overflow.
    factor, _, power, _ = np.broadcast_arrays(*values, depth)
    log_sizes = np.log(np.abs(factor)) + power
    sign = int(np.sign(np.nan_to_num(factor[-1])))
    traits = _traits(expr)

    if log_sizes[-1] == -np.inf:
        integral = TailIntegral.FINITE
    elif log_sizes[-1] < np.inf:
        keeps_sign = bool((np.sign(factor[1:]) == sign).all()) and not traits.oscillates
        integral = _judge_growth(np.diff(log_sizes), depth, probes, traits, keeps_sign)
    elif traits.has_law_functions:  # they give out before H does, so nearer values must decide
        integral = TailIntegral.BORDERLINE
    else:
        has_infinite_log = power[-1] == np.inf and np.isfinite(factor[-1])
        integral = TailIntegral.INFINITE if has_infinite_log else TailIntegral.UNKNOWN
    return TailJudgement(integral, sign)


def _judge_growth(growth: Floats, depth: Floats, probes: Probes, traits: _Traits, keeps_sign: bool) -> TailIntegral:
    """Judge from the `growth` of log|formula| between the probes. Only a formula of one sign is called infinite."""
    # The mean's integrand in the depth is about exp(log|formula| - depth), so it falls where the ratio is below 1.
    first, second, ratio = (growth / np.diff(depth)).tolist()
    trend = _Trend(ratio, step=ratio - second, earlier_step=second - first)

    # The depth is large but hardly grows where a heavy tail starts far out. Its differences then have few digits.
    error_of_ratio = _DEPTH_ERROR * depth[-1] / (depth[-1] - depth[-2])
    if error_of_ratio > _TIE and abs(ratio - 1) <= error_of_ratio:
        return TailIntegral.UNKNOWN

    if abs(ratio - 1) <= _TIE:
        # Against a power tail, a lesser factor would show in the ratio. With none, the integrand is like 1/x.
        is_exact_tie = trend.is_steady and ratio > 1 - _EXACT_TIE and probes.depth[-1] < _DEEPEST_POWER_TAIL
        return TailIntegral.INFINITE if is_exact_tie and keeps_sign else TailIntegral.BORDERLINE

    may_be_on_either_side = (
        probes.is_extrapolated and not trend.is_steady and _LEAST_DOUBTFUL_RATIO < ratio < _GREATEST_DOUBTFUL_RATIO
    )
    if may_be_on_either_side and traits.may_grow_fast:
        return TailIntegral.UNKNOWN

    if ratio > 1:
        return TailIntegral.INFINITE if trend.stays_above_one and keeps_sign else TailIntegral.UNKNOWN

    hardly_grows = growth[-1] < (_GROWTH_BY_OSCILLATION if traits.oscillates else _GROWTH_BY_ROUNDING)
    # If H is extrapolated, a rise of the ratio that follows a fall is put down to the extrapolation.
    fell_before = probes.is_extrapolated and trend.earlier_step < 0
    # Only an exponential of a draw is thought able to overtake the tail beyond the probes.
    may_catch_up = traits.may_grow_fast and not (hardly_grows or fell_before or trend.stays_below_one)
    return TailIntegral.FINITE if ratio < 1 and not may_catch_up else TailIntegral.UNKNOWN
