"""The local extrema of a law's hazard, in floats. Between two of them the hazard is taken to be monotone.

They give the range of h on an interval, the places at which to cut an integral of h or f, and the hazard's poles and
zeros. They are found from the points at which the law surveys itself, which crowd at its narrow features. All the
constants here are empirical.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.certified.from_hazard import FormulaLaw
from bounds.laws.law import Floats, Law
from bounds.laws.numeric.float_laws import NumericLaw
from bounds.laws.numeric.typed_hazard import TypedLaw
from bounds.order.integrand.formula import f, h

_HIGHEST_LEVEL = 1e4
"""The hazard is surveyed until H reaches this."""

_NOISE = 1e-9
_HUGE = 1e300
_MOST_REFINED, _ZOOMS = 100, 16
_SHARES = np.linspace(0, 1, 13)
_CLOSER = np.array([1e-7, 1e-9, 1e-11, 1e-13])
_STILL_CHANGING = 1.02
"""At a pole or a zero, the hazard changes by this factor or more between each two of the `_CLOSER` distances."""


class Extrema(NamedTuple):
    """`places` rise. The hazard's value is infinite at a pole, and 0 at a zero."""

    places: Floats
    values: Floats
    has_pole: bool = False
    has_isolated_zero: bool = False

    def widened(self, hazard: Rounded, points: Rounded) -> Rounded:
        """The range of the hazard on intervals of x, given one that holds its values at their ends."""
        centre, radius, _ = points.unscaled()
        first, last = np.searchsorted(self.places, centre - radius), np.searchsorted(self.places, centre + radius)
        if not (holds_one := first < last).any():
            return hazard
        # Every other result of `reduceat` is that of a slice from `first` to `last`.
        slices, values = np.column_stack([first[holds_one], last[holds_one]]).ravel(), np.append(self.values, 0)
        low, high = np.array(hazard.factor - hazard.error), np.array(hazard.factor + hazard.error)
        low[holds_one] = np.minimum(low[holds_one], np.minimum.reduceat(values, slices)[::2])
        high[holds_one] = np.maximum(high[holds_one], np.maximum.reduceat(values, slices)[::2])
        is_widened = holds_one & (high < np.inf)
        return Rounded(
            np.where(is_widened, (low + high) / 2, hazard.factor),
            np.where(holds_one, (high - low) * (0.5 + _NOISE), hazard.error),
        )


def typed_source(law: Law) -> TypedLaw | None:
    """The typed hazard from which a law takes its floats, before any shift or stretch, if it has one."""
    base = law.placement[0]
    if isinstance(base, FormulaLaw):
        return base._typed
    return base if isinstance(base, TypedLaw) else None


def may_have_narrow_features(law: Law) -> bool:
    """The laws of the catalogue have none but at their knots."""
    return isinstance(law.placement[0], NumericLaw | FormulaLaw)


@lru_cache(maxsize=1024)
def arguments_of_rates(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """Of each f and h in a formula."""
    return tuple(sp.ordered({node.args[0] for node in expr.atoms(f, h)}))


def passing_extrema(law: Law, expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """What changes sign where an argument of f or h in the formula passes an extremum, the most prominent first."""
    arguments = arguments_of_rates(expr)
    if not (arguments and may_have_narrow_features(law)):
        return ()
    return tuple(argument - place for place in _prominent_places(law) for argument in arguments)


@lru_cache(maxsize=64)
def _prominent_places(law: Law) -> list[sp.Rational]:
    places, values, *_ = extrema_of(law)
    with np.errstate(all="ignore"):
        contrast = np.abs(np.log(values / np.median(values))) if places.size else values
    return [sp.Rational(place) for place in places[np.argsort(-contrast, kind="stable")[:_MOST_REFINED]].tolist()]


@lru_cache(maxsize=64)
def extrema_of(law: Law) -> Extrema:
    with np.errstate(all="ignore"):
        points = _surveyed(law)
        values = np.minimum(law.hazard(points), _HUGE)
        points, values = points[~np.isnan(values)], values[~np.isnan(values)]
        noise = np.where(values < _HUGE, _NOISE * values + np.nan_to_num(law.error_of_hazard(points)), 0)
        changes = np.diff(values)
        steps = np.flatnonzero(np.abs(changes) > noise[:-1] + noise[1:])
        signs = np.sign(changes[steps])
        turns = np.flatnonzero(signs[:-1] != signs[1:])
        if not turns.size:
            return Extrema(np.empty(0), np.empty(0))

        before, after, signs = steps[turns], steps[turns + 1] + 1, signs[turns]
        places, values = points[before + 1], values[before + 1]
        prominence = np.abs(changes[before]) / (values + np.abs(changes[before]))
        chosen = np.argsort(-prominence, kind="stable")[:_MOST_REFINED]
        refined = _zoomed(law, points[before[chosen]], places[chosen], points[after[chosen]], signs[chosen])
        is_pole, is_zero = _poles_and_zeros(law, refined)
        places[chosen], values[chosen] = refined, np.where(is_pole, np.inf, np.where(is_zero, 0, law.hazard(refined)))
    order = np.argsort(places)
    return Extrema(places[order], values[order], bool(is_pole.any()), bool(is_zero.any()))


def _surveyed(law: Law) -> Floats:
    """Points inside the support. Those of a typed hazard come from interval arithmetic on its formula."""
    base, loc, scale = law.placement
    typed = typed_source(law)
    source = typed or base
    points = np.union1d(source._survey, typed._samples if typed else [])
    points = float(loc) + float(scale) * points[~(points > source.r_transform(_HIGHEST_LEVEL))]
    return points[(points > law.ends[0]) & (points < law.ends[1])]


def _zoomed(law: Law, low: Floats, best: Floats, high: Floats, signs: Floats) -> Floats:
    """Where the hazard times its sign is greatest in each bracket. The best point so far is always a candidate."""
    rows = np.arange(len(best))
    for _ in range(_ZOOMS):
        left = low[:, None] + np.outer(best - low, _SHARES[:-1])
        grid = np.hstack([left, best[:, None] + np.outer(high - best, _SHARES)])
        heights = np.nan_to_num(signs[:, None] * law.hazard(grid), nan=-np.inf)
        top = 1 + np.argmax(heights[:, 1:-1], axis=1)
        low, best, high = grid[rows, top - 1], grid[rows, top], grid[rows, top + 1]
    return best


def _poles_and_zeros(law: Law, places: Floats) -> tuple[Any, Any]:
    """Whether the hazard keeps rising, and whether it keeps falling, as x closes in on each place from some side."""
    lower, upper = law.quantile([0.25, 0.75]).tolist()
    distances = np.outer(np.abs(places) + upper - lower, _CLOSER)
    hazards = law.hazard(np.stack([places[:, None] - distances, places[:, None] + distances]))
    ratios = hazards[..., 1:] / hazards[..., :-1]
    rises, falls = ratios > _STILL_CHANGING, ratios < 1 / _STILL_CHANGING
    return rises.all(axis=-1).any(axis=0), falls.all(axis=-1).any(axis=0)
