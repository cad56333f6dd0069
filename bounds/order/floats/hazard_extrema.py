"""The local extrema of a law's hazard h, in floats. Between two of them the hazard is taken to be monotone.

They give the range of h on an interval, the places at which to cut an integral of h or of the density f, and the
hazard's poles and zeros. The hazard is sampled on the law's own grid of test points (its *survey*), which crowd at its
narrow features. A *typed* hazard, whose formula the user gave, adds points of its own. Each turn of those samples
brackets an extremum, which a grid search then narrows down.

All the constants here are empirical. An extremum that is missed can make a result from floats (a `numeric` result)
wrong, and docs/mathematics.md lists when that happens.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats
from bounds.laws.certified.from_hazard import AntiderivativeLaw
from bounds.laws.law import Law
from bounds.laws.numeric.sampled_law import NumericLaw
from bounds.laws.numeric.typed_hazard import TypedHazardLaw
from bounds.order.floats.array_types import Bools
from bounds.order.floats.law_values import HUGE
from bounds.order.integrand.formula import f, h

_LARGEST_CUMULATIVE_HAZARD = 1e4
"""The hazard is surveyed until its integral reaches this."""

_NOISE = 1e-9
"""A relative change of the hazard that is smaller than this may be due to rounding."""

_MOST_PROMINENT = 100
"""At most this many extrema are located closely, and integrals are cut at no more than this many."""

_GRID_SEARCH_ROUNDS = 16
_GRID_SHARES = np.linspace(0, 1, 13)
"""Each round lays this grid on both sides of the best point, and so narrows the bracket about twelve times."""

_CLOSING_DISTANCES = np.array([1e-7, 1e-9, 1e-11, 1e-13])
_STILL_CHANGING = 1.02
"""At a pole or a zero, the hazard changes by more than this factor between each two of these relative distances."""


class Extrema(NamedTuple):
    """The `places` of the extrema, in increasing order, and the hazard's `values`: infinite at a pole, 0 at a zero."""

    places: Floats
    values: Floats
    has_pole: bool = False
    has_isolated_zero: bool = False

    def widened(self, hazard: Rounded, points: Rounded) -> Rounded:
        """Return the range of the hazard on the intervals `points`, given a `hazard` that holds it at their ends.

        A `Rounded` is an array of intervals, `factor` ± `error`. The hazard is monotone between extrema, so its range
        on an interval is spanned by its values at the ends and at the extrema inside, which are places[first:stop].
        """
        centre, radius, _ = points.unscaled()
        first = np.searchsorted(self.places, centre - radius)
        stop = np.searchsorted(self.places, centre + radius)
        has_extremum = first < stop
        if not has_extremum.any():
            return hazard

        # `reduceat` reduces from each index to the next, so every other result is that of a slice first:stop.
        # The padding makes the last `stop` a valid index.
        indices = np.column_stack([first[has_extremum], stop[has_extremum]]).ravel()
        padded = np.append(self.values, 0)
        low, high = np.array(hazard.factor - hazard.error), np.array(hazard.factor + hazard.error)
        low[has_extremum] = np.minimum(low[has_extremum], np.minimum.reduceat(padded, indices)[::2])
        high[has_extremum] = np.maximum(high[has_extremum], np.maximum.reduceat(padded, indices)[::2])
        # An interval that holds a pole keeps its centre, and gets an infinite error.
        has_new_centre = has_extremum & (high < np.inf)
        return Rounded(
            np.where(has_new_centre, (low + high) / 2, hazard.factor),
            np.where(has_extremum, (high - low) * (0.5 + _NOISE), hazard.error),
        )


def typed_source(law: Law) -> TypedHazardLaw | None:
    """Return the user's typed hazard from which a law takes its floats, before any shift or scale, or else None."""
    base, _, _ = law.placement
    if isinstance(base, AntiderivativeLaw):
        return base._typed
    return base if isinstance(base, TypedHazardLaw) else None


def may_have_narrow_features(law: Law) -> bool:
    """Say whether the hazard needs a survey. The built-in families have narrow features only at their knots."""
    base, _, _ = law.placement
    return isinstance(base, NumericLaw | AntiderivativeLaw)


@lru_cache(maxsize=1024)
def arguments_of_f_and_h(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """Return the expressions at which a formula takes the density or the hazard."""
    return tuple(sp.ordered({argument for call in expr.atoms(f, h) for argument in call.args}))


def offsets_from_extrema(law: Law, expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """Return expressions that change sign where an argument of f or h passes an extremum, the most prominent first."""
    arguments = arguments_of_f_and_h(expr)
    if not (arguments and may_have_narrow_features(law)):
        return ()
    return tuple(argument - place for place in _prominent_places(law) for argument in arguments)


@lru_cache(maxsize=64)
def _prominent_places(law: Law) -> list[sp.Rational]:
    """Return the places of the extrema whose values are farthest, by ratio, from the median of those values."""
    extrema = extrema_of(law)
    if not extrema.places.size:
        return []
    with np.errstate(all="ignore"):
        contrast = np.abs(np.log(extrema.values / np.median(extrema.values)))
    return [
        sp.Rational(place) for place in extrema.places[np.argsort(-contrast, kind="stable")[:_MOST_PROMINENT]].tolist()
    ]


@lru_cache(maxsize=64)
def extrema_of(law: Law) -> Extrema:
    """Find the local extrema of the hazard inside the support."""
    with np.errstate(all="ignore"):
        points, hazards = _sample_hazard(law)
        noise = np.where(hazards < HUGE, _NOISE * hazards + np.nan_to_num(law.error_of_hazard(points)), 0)
        changes = np.diff(hazards)
        # Steps within the noise are skipped. A turn is two clear steps in a row that go opposite ways.
        clear_steps = np.flatnonzero(np.abs(changes) > noise[:-1] + noise[1:])
        step_signs = np.sign(changes[clear_steps])
        turns = np.flatnonzero(step_signs[:-1] != step_signs[1:])
        if not turns.size:
            return Extrema(np.empty(0), np.empty(0))

        # Each turn is bracketed by the start of the step into it and the end of the step out of it.
        before, after = clear_steps[turns], clear_steps[turns + 1] + 1
        signs = step_signs[turns]  # 1 at a maximum, and -1 at a minimum
        places, values = points[before + 1], hazards[before + 1]
        prominence = np.abs(changes[before]) / (values + np.abs(changes[before]))
        chosen = np.argsort(-prominence, kind="stable")[:_MOST_PROMINENT]

        located = _grid_search(law, points[before[chosen]], places[chosen], points[after[chosen]], signs[chosen])
        is_pole, is_zero = _poles_and_zeros(law, located)
        places[chosen] = located
        values[chosen] = np.select([is_pole, is_zero], [np.inf, 0], default=law.hazard(located))
    order = np.argsort(places)
    return Extrema(places[order], values[order], bool(is_pole.any()), bool(is_zero.any()))


def _sample_hazard(law: Law) -> tuple[Floats, Floats]:
    """Return increasing points inside the support at which the hazard has a value, and those values, capped at `HUGE`.

    For a typed hazard, the points include those that interval arithmetic on its formula has picked out.
    """
    # The law is that of loc + scale·Z, where Z has the law `base`. The survey is in the units of Z, and `r_transform`
    # is the inverse of its cumulative hazard.
    base, loc, scale = law.placement
    typed = typed_source(law)
    source = typed or base
    unplaced = np.union1d(source._survey, typed._samples if typed else [])
    is_too_far = unplaced > source.r_transform(_LARGEST_CUMULATIVE_HAZARD)
    points = float(loc) + float(scale) * unplaced[~is_too_far]
    points = points[(points > law.ends[0]) & (points < law.ends[1])]
    hazards = np.minimum(law.hazard(points), HUGE)
    has_value = ~np.isnan(hazards)
    return points[has_value], hazards[has_value]


def _grid_search(law: Law, low: Floats, best: Floats, high: Floats, signs: Floats) -> Floats:
    """Return where sign·hazard is greatest in each bracket. The `best` point so far is always one of the candidates."""
    brackets = np.arange(len(best))
    for _ in range(_GRID_SEARCH_ROUNDS):
        left = low[:, None] + np.outer(best - low, _GRID_SHARES[:-1])
        right = best[:, None] + np.outer(high - best, _GRID_SHARES)
        grid = np.hstack([left, right])
        heights = np.nan_to_num(signs[:, None] * law.hazard(grid), nan=-np.inf)
        highest = 1 + np.argmax(heights[:, 1:-1], axis=1)
        low, best, high = grid[brackets, highest - 1], grid[brackets, highest], grid[brackets, highest + 1]
    return best


def _poles_and_zeros(law: Law, places: Floats) -> tuple[Bools, Bools]:
    """Say whether the hazard keeps rising, and whether it keeps falling, as x nears each place from some side."""
    lower_quartile, upper_quartile = law.quantile([0.25, 0.75]).tolist()
    distances = np.outer(np.abs(places) + upper_quartile - lower_quartile, _CLOSING_DISTANCES)
    hazards = law.hazard(np.stack([places[:, None] - distances, places[:, None] + distances]))  # side, place, distance
    ratios = hazards[..., 1:] / hazards[..., :-1]
    rises_from_left, rises_from_right = np.logical_and.reduce(ratios > _STILL_CHANGING, axis=-1)
    falls_from_left, falls_from_right = np.logical_and.reduce(ratios < 1 / _STILL_CHANGING, axis=-1)
    return rises_from_left | rises_from_right, falls_from_left | falls_from_right
