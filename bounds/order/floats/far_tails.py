"""Whether a formula outgrows a tail of the law, judged in floats from as far out as doubles reach.

The measure is the growth of log|formula| over the fall of the log of the tail's chance. The mean is finite if this
ratio stays below 1. Its trend counts too: exp(x/1000) outgrows exp(-x^0.99) only beyond x = 1e300.

The thresholds are empirical. A verdict from floats depends on them, so a tail between two of them is `UNKNOWN`.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.law import Floats, Law
from bounds.order.floats.law_values import H_ERROR, rough
from bounds.order.floats.statistic import log_odds
from bounds.order.integrand.formula import LawFunction, f, h, s, u, v

_OCTAVES = np.concatenate([np.arange(1, 12, 0.25), np.arange(12, 64, 4), np.arange(64, 1000, 24)], dtype=np.float64)
_SHARES_OF_REACH = np.array([1 / 8, 1 / 4, 1 / 2, 1])
_DEEPEST_FOR_RATES = 1e9
"""Beyond this H, a hazard that is computed as f/S has no digits."""

_END_OF_TABLE = 40.0
_DEEPEST_POWER_TAIL = 1e5
"""Below this depth, a factor such as log(x) still shows in the ratio."""

_NEAR_UNDERFLOW = 600
"""A depth at which exp(-depth) is close to the smallest double."""

_TIE = 1e-9
"""A ratio this close to 1 is taken to be 1."""

_EXACT_TIE = 1e-13
"""And one this close is 1 but for rounding, as for a power of x against a tail of the same power."""

_STEADY = 1e-7
"""The ratio is constant if its last step is below this share of it."""

_LIMIT_ERROR = 1e-3
"""How far below 1 the extrapolated limit of a ratio that is 1 may fall."""

_ROUGH_RATIOS = 0.1, 1e3
"""Where H is only extrapolated, a ratio between these could be on either side of 1."""

_OSCILLATION, _ROUNDING = 50, 1e-9
"""How much log|formula| may grow between two probes by a sine alone, and by rounding alone."""

_CONVERGING = 0.75
"""The ratio has a limit if each of its steps is below this share of the one before."""


class Tail(Enum):
    FINITE = auto()
    INFINITE = auto()
    BORDERLINE = auto()
    """The formula grows as fast as the tail falls, so lesser factors decide."""
    UNKNOWN = auto()


class Probes(NamedTuple):
    """Four points on the way out, with H at each, minus the log of the chance beyond it, and the slope of x in that."""

    x: Floats
    level: Floats
    depth: Floats
    slope: Floats
    is_rough: bool
    """Whether H comes from a few samples of the hazard."""

    def scaled(self) -> Rounded:
        """The points in a form whose powers do not overflow."""
        return Rounded(np.sign(self.x), EPSILON, np.log(np.abs(self.x)))


def probes_for(law: Law, side: int, expr: sp.Basic) -> Probes | None:
    """On the right for side 1 and on the left for -1. None if doubles reach too little of that tail."""
    return _probes(law, side, _DEEPEST_FOR_RATES if _has_rates(expr) else 1e300)


def has_light_tail(law: Law) -> bool:
    """Of a law that looks light: whether its tail is still lighter than a power after its last knot."""
    if not law.knots.size:
        return True
    x = max(2 * float(law.knots[-1]), 1e100)
    return bool(x * law.hazard(x) > _DEEPEST_POWER_TAIL)


@lru_cache(maxsize=512)
def _probes(law: Law, side: int, deepest: float) -> Probes | None:
    low, centre, high = law.quantile([0.25, 0.5, 0.75]).tolist()

    def points(octaves: Floats) -> Floats:
        return centre + side * (high - low) * np.exp2(octaves)

    with np.errstate(all="ignore"):
        x = points(_OCTAVES)
        H = _extrapolated_H(law, x) if _is_tabulated(law) else law.cumulative_hazard
        is_reached = (np.abs(x) < 1e300) & (
            side * log_odds(H(x)) < min(deepest if side > 0 else 690, _trusted_depth(law, side))
        )
        if not (count := int(np.argmin(np.append(is_reached, False)))):
            return None
        octaves = _OCTAVES[count - 1] * _SHARES_OF_REACH
        x, nearer = points(octaves), points(octaves - 0.05)
        levels = H(np.array([x, nearer]))
        depth, shallower = side * log_odds(levels)
        return Probes(x, levels[0], depth, np.abs(x - nearer) / (depth - shallower), _is_tabulated(law))


def _trusted_depth(law: Law, side: int) -> float:
    """The greatest depth at which H of a SciPy law is accurate.

    It is checked against the law's inverse, which underflows. If it is accurate that far, it is trusted at any depth.
    """
    errors = rough(law).quantile_errors
    if errors is None:
        return np.inf
    depth = errors.last if side > 0 else -errors.first
    return depth if depth < _NEAR_UNDERFLOW else np.inf


def _is_tabulated(law: Law) -> bool:
    """Only a table reports an error of its own."""
    return law.uncertainty(float(law.quantile(0.5))) > 0


def _extrapolated_H(law: Law, grid: Floats) -> Callable[[Floats], Floats]:
    """H from the hazard on a grid, taken as a power of x on each step. To grow a table so far would take minutes."""
    start = float(law.r_transform(_END_OF_TABLE))
    x = np.append(start, grid[(grid > start) & (grid < 1e300)])
    logs = np.log(x - law.ends[0])
    heights = (x - law.ends[0]) * law.hazard(x)
    rise = np.diff(np.log(heights))
    means = np.where(np.abs(rise) > 1e-6, np.diff(heights) / rise, (heights[1:] + heights[:-1]) / 2)
    log_totals = np.log(_END_OF_TABLE + np.append(0, np.cumsum(means * np.diff(logs))))
    is_power_tail = log_totals[-1] < np.log(_DEEPEST_POWER_TAIL)

    def H(points: Floats) -> Floats:
        places = np.log(points - law.ends[0])
        far = (
            np.interp(places, logs, np.exp(log_totals))
            if is_power_tail
            else np.exp(np.interp(places, logs, log_totals))
        )
        return np.where(points > start, far, law.cumulative_hazard(np.minimum(points, start)))

    return H


def judge_tail(expr: sp.Basic, values: Rounded, probes: Probes, draws_beyond: int) -> tuple[Tail, int]:
    """From the formula's values at the probes, when so many draws must lie beyond. Also the formula's sign there."""
    depth = draws_beyond * probes.depth
    factor, _, power = np.broadcast_arrays(*values, depth)[:3]
    logs = np.log(np.abs(factor)) + power
    sign = int(np.sign(np.nan_to_num(factor[-1])))
    traits = _traits(expr)
    if logs[-1] == -np.inf:
        return Tail.FINITE, sign
    if not logs[-1] < np.inf:
        if traits.has_law_functions:  # they give out before H does, so nearer probes must decide
            return Tail.BORDERLINE, sign
        overflows = power[-1] == np.inf and np.isfinite(factor[-1])
        return (Tail.INFINITE if overflows else Tail.UNKNOWN), sign
    growth = np.diff(logs)
    first, second, last = (growth / np.diff(depth)).tolist()
    step, earlier_step = last - second, second - first
    is_steady = abs(step) <= _STEADY * abs(last)
    converges = abs(step) < _CONVERGING * abs(earlier_step)
    limit = last + step * step / (earlier_step - step) if converges and not is_steady else last
    keeps_sign = (np.sign(factor[1:]) == sign).all() and not traits.oscillates
    rounding = 10 * H_ERROR * depth[-1] / (depth[-1] - depth[-2])
    if rounding > _TIE and abs(last - 1) <= rounding:  # a heavy tail that starts beyond the reach of nearer probes
        return Tail.UNKNOWN, sign
    if abs(last - 1) <= _TIE:
        is_level = is_steady and last > 1 - _EXACT_TIE and probes.depth[-1] < _DEEPEST_POWER_TAIL
        return (Tail.INFINITE if is_level and keeps_sign else Tail.BORDERLINE), sign
    if probes.is_rough and not is_steady and _ROUGH_RATIOS[0] < last < _ROUGH_RATIOS[1] and traits.may_grow_fast:
        return Tail.UNKNOWN, sign
    if last > 1:
        lasts = is_steady or step > 0 or (converges and limit > 1 - _LIMIT_ERROR)
        return (Tail.INFINITE if lasts and keeps_sign else Tail.UNKNOWN), sign
    is_noise = growth[-1] < (_OSCILLATION if traits.oscillates else _ROUNDING) or (probes.is_rough and earlier_step < 0)
    may_catch_up = traits.may_grow_fast and not (is_noise or is_steady or step < 0 or (converges and limit < 1))
    return (Tail.UNKNOWN if may_catch_up or not last < 1 else Tail.FINITE), sign


class _Traits(NamedTuple):
    may_grow_fast: bool
    oscillates: bool
    has_law_functions: bool


@lru_cache(maxsize=1024)
def _traits(expr: sp.Basic) -> _Traits:
    exponentials = [node for node in expr.atoms(sp.exp, sp.sinh, sp.cosh) if node.has(u, v, s)]
    exponentials += [node for node in expr.atoms(sp.Pow) if node.exp.has(u, v, s)]
    return _Traits(bool(exponentials), expr.has(sp.sin, sp.cos), expr.has(LawFunction))


@lru_cache(maxsize=1024)
def _has_rates(expr: sp.Basic) -> bool:
    return expr.has(f, h)
