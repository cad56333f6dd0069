"""A mean or a chance in two neighbours from interval arithmetic on boxes, in floats.

Quadrature can step over a small region, and a range cannot. A box is an interval of z = log(F/S) at X_(j+1), times one
of t, which is j times the rise of H from there to X_(j). By Rényi the two are independent, and t is a standard
exponential. The error falls only with the width of a box: a chance gets three or four digits, and a mean about two.
"""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb
from numpy.polynomial import legendre

from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, Rounded
from bounds.laws.law import COST_OF_ROOT_SEARCH, Floats, Law
from bounds.order.floats.draws import Batch, truth_of, two_draws, values_of
from bounds.order.floats.law_values import LOWEST, law_error
from bounds.order.floats.statistic import log_density
from bounds.order.integrand.formula import Formula, cost_of, s
from bounds.order.location import mode_and_spread
from bounds.runtime.work import is_running_out

_SPREADS = np.sinh(np.linspace(-7, 7, 57))
_RISES = np.concatenate([[0], np.exp(np.linspace(-12, 6.5, 24))])
_PARTS = np.linspace(0, 1, 4)
_ROUNDS, _MOST_SPLITS, _TOLERANCE = 24, 16_000, 2e-4
_WORST_SHARE = 0.1
"""A round splits the boxes whose error is at least this share of the largest. These four bear only on the width."""

_COST_OF_SLOW_QUANTILE = 100

_NODES, _WEIGHTS = legendre.leggauss(4)
_GENTLE, _MASS_ERROR = 2, 1e-6
"""Where the log of the density changes by less than the first, that Gauss rule is within the second."""

_UNBOUNDED = 4
"""On a box that has no finite range, a formula's mean is taken to be within so many times its central value, or 1."""

_WIDE_EXPONENT = 30


def _exp(exponent: Rounded) -> Rounded:
    """On a wide interval it runs from 0 to its top, which the error about the central value could not hold."""
    centre, radius, _ = exponent.unscaled()
    is_wide = radius > _WIDE_EXPONENT
    parts = zip(Rounded(0.5, 0.5, centre + radius), ROUNDED["exp"](exponent), strict=True)
    return Rounded(*(np.where(is_wide, wide, narrow) for wide, narrow in parts))


def _integer_power(base: Rounded, exponent: int) -> Rounded:
    """From the ends of the interval, so that a square stays at 0 or above."""
    centre = base.factor if exponent % 2 else np.abs(base.factor)
    least = centre - base.error if exponent % 2 else np.maximum(centre - base.error, 0)
    low, high = least ** float(exponent), (centre + base.error) ** float(exponent)
    rounding = exponent * EPSILON * (np.abs(low) + np.abs(high))
    return Rounded((low + high) / 2, (high - low) / 2 + rounding, base.power * exponent)


_ON_WIDE_INTERVALS: Arithmetic = {**ROUNDED, "exp": _exp, "ipow": _integer_power}


class _Boxes(NamedTuple):
    z_low: Floats
    z_high: Floats
    t_low: Floats
    t_high: Floats

    def where(self, chosen: Any) -> "_Boxes":
        return _Boxes(*(side[chosen] for side in self))

    def split(self) -> "_Boxes":
        z = np.outer(self.z_low, 1 - _PARTS) + np.outer(self.z_high, _PARTS)
        return _grid(z, np.outer(self.t_low, 1 - _PARTS) + np.outer(self.t_high, _PARTS))


def _grid(z: Floats, t: Floats) -> _Boxes:
    """Each row of the two arrays has the edges of one grid."""
    sides = np.broadcast_arrays(z[:, :-1, None], z[:, 1:, None], t[:, None, :-1], t[:, None, 1:])
    return _Boxes(*(side.ravel() for side in sides))


def enclosure(law: Law, n: int, j: int, formula: Formula) -> arb:
    """Of an event's chance, or of a mean that is known to be finite. The far tails of a mean are left out."""
    mode, spread = mode_and_spread(n, j + 1)
    edges = np.unique(np.maximum(mode + spread * _SPREADS, LOWEST))
    boxes = _grid(edges[None], _RISES[None])
    has_slow_quantile = law.quantile_cost >= COST_OF_ROOT_SEARCH
    splits_left = _MOST_SPLITS // (cost_of(formula.expr) + _COST_OF_SLOW_QUANTILE * has_slow_quantile)
    with np.errstate(all="ignore"):
        parts, errors = _contributions(law, n, j, formula, boxes)
        for _ in range(_ROUNDS):
            if not splits_left or errors.sum() <= _TOLERANCE * abs(parts.sum()) or is_running_out():
                break
            worst = np.flatnonzero(errors >= _WORST_SHARE * errors.max())
            worst = worst[np.argsort(-errors[worst], kind="stable")[:splits_left]]
            splits_left -= len(worst)
            is_kept = np.ones(len(errors), dtype=bool)
            is_kept[worst] = False
            children = boxes.where(worst).split()
            new_parts, new_errors = _contributions(law, n, j, formula, children)
            parts, errors = np.append(parts[is_kept], new_parts), np.append(errors[is_kept], new_errors)
            boxes = _Boxes(*map(np.append, boxes.where(is_kept), children))
        outside = np.exp(-_RISES[-1]) + spread * np.exp(log_density(n, j + 1, edges[[0, -1]])).sum()
        error = errors.sum() + np.abs(parts).sum() * (_MASS_ERROR + law_error(law, n, j + 1)) + outside
    return arb(float(parts.sum()), float(error)) if np.isfinite(error) else arb.nan()


def _contributions(law: Law, n: int, j: int, formula: Formula, boxes: _Boxes) -> tuple[Floats, Floats]:
    """Each box's part of the result, and a bound on the error of that part."""
    draws, (log_mass, is_exact) = _draws_on(law, j, boxes, formula.expr.has(s)), _log_mass(n, j, boxes)
    if isinstance(formula.expr, sp.Expr):
        centre, radius, power = values_of(law, formula, draws, _ON_WIDE_INTERVALS)
        radius = np.where(radius < np.inf, radius, _UNBOUNDED * np.maximum(np.abs(centre), 1))
    else:
        sure, possible = (truths * 0.5 for truths in truth_of(law, formula, draws, _ON_WIDE_INTERVALS))
        centre, radius, power = sure + possible, possible - sure, 0.0
    unit = np.exp(log_mass + power)
    parts = np.where(is_exact, centre, centre / 2) * unit
    errors = np.where(is_exact, radius, radius + np.abs(centre) / 2) * unit
    has_value = np.isfinite(parts + errors)  # floats lose the far tails, which the caller has judged
    return np.where(has_value, parts, 0), np.where(has_value, errors, np.exp(log_mass))


def _log_mass(n: int, j: int, boxes: _Boxes) -> tuple[Floats, Any]:
    """The log of each box's chance, and whether it is that. Where the density is steep, it is only an upper bound."""
    low, high = boxes.z_low, boxes.z_high
    peak = log_density(n, j + 1, np.clip(mode_and_spread(n, j + 1)[0], low, high))
    logs = log_density(n, j + 1, low[:, None] + np.outer(high - low, (1 + _NODES) / 2)) - peak[:, None]
    is_exact = logs.min(axis=1) > -_GENTLE
    share = np.where(is_exact, np.exp(logs) @ _WEIGHTS / 2, 1)
    of_t = np.log(-np.expm1(boxes.t_low - boxes.t_high)) - boxes.t_low
    return peak + np.log(share * (high - low)) + of_t, is_exact


def _draws_on(law: Law, j: int, boxes: _Boxes, has_spacing: bool) -> Batch:
    """The ranges of the draws on each box, from its corners.

    u and v rise with z and t, so two corners give theirs. The spacing needs all four, and is taken to be monotone in z.
    """

    def level_and_draw(z: Floats) -> tuple[Floats, Floats]:
        levels, index = np.unique(np.logaddexp(0, z), return_inverse=True)
        return levels[index], law.r_transform(levels)[index]

    left, right = level_and_draw(boxes.z_low), level_and_draw(boxes.z_high)
    corners = [(left, boxes.t_low), (right, boxes.t_high)]
    if has_spacing:
        corners += [(left, boxes.t_high), (right, boxes.t_low)]
    batches = [two_draws(law, level, lower, t / j) for (level, lower), t in corners]
    values = {name: _hull([batch.values[name] for batch in batches]) for name in "uvs"[: 2 + has_spacing]}
    return Batch(values, {name: _hull([batch.levels[name] for batch in batches]) for name in "uv"})


def _hull(values: list[Rounded]) -> Rounded:
    low = np.min([value.factor - value.error for value in values], axis=0)
    high = np.max([value.factor + value.error for value in values], axis=0)
    return Rounded((low + high) / 2, (high - low) / 2 + EPSILON * np.abs(high))
