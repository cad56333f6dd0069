"""Which way a constant makes its claim weaker, and the values at which `tighten` should begin."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.runtime.work import OutOfWork
from verify.claims import Claim, Part, terms
from verify.claims.assumptions import ASSUMPTION_1, DHR, NONNEGATIVE
from verify.claims.claim import Constant
from verify.claims.quantities import Quantity
from verify.claims.user.free_parameters import limits_of
from verify.searching.hill_climbing import Climber, Shard
from verify.searching.scoring.scorer import MARGIN, Trial
from verify.searching.spaces.base import Space
from verify.searching.tightening.bisection import last_true

_EVERY_SIZE = sorted(
    {Fraction(0), *(sign * Fraction(10) ** power for sign in (1, -1) for power in (-12, -6, -3, -1, 0, 1, 3, 6, 9))}
)
_LARGEST_END = 1e100
"""An end of the constant's range is cut to this, so that the values near it fit in a float."""

_SHARES_OF_A_RANGE = [Fraction(share) for share in ("0.001", "0.1", "0.5", "0.9", "0.999")]
_STEPS_FROM_AN_END = [Fraction(share) for share in ("0.001", "1", "1000")]
"""As multiples of the end's own size. Floats could not tell a value much closer to an open end from the end itself."""

_MODERATE_STEPS = (2, 1000)
"""From the stated value towards stronger ones, as multiples of its size."""

_SCATTERED_VALUES, _SHARE_OF_EACH = 9, 0.04
"""Points are scattered at so many of the values nearest the stated one, each with this share of a search's work."""

_ENOUGH_POINTS, _MOST_POINTS, _MOST_VIOLATIONS = 25, 30, 3


class Direction(NamedTuple):
    """`weaker` is 1 if a larger value makes the claim weaker, and -1 if a smaller one does.

    The claim may fail at the `levels`, which are to be tried in order. The `limit` is the weakest value to try.
    The `violations` are points at which floats show it to fail at the first level.
    """

    weaker: int
    levels: list[Fraction]
    limit: Fraction
    violations: Sequence[Trial] = ()


class _End(NamedTuple):
    """One end of the constant's range."""

    value: Fraction
    is_exact: bool


class _Scan(NamedTuple):
    """Each row is one point, tried at each value of the constant. `was_stopped` if the limit of work ended the scan."""

    rows: list[dict[Fraction, Trial]]
    space: Space
    was_stopped: bool

    @property
    def allowed(self) -> list[Fraction]:
        """The values at which some point meets the claim's conditions, in rising order."""
        return sorted({value for row in self.rows for value, trial in row.items() if not trial.is_outside})

    def failing(self, value: Fraction) -> list[Trial]:
        """The points that fail at this value."""
        return [row[value] for row in self.rows if row[value].excess > MARGIN]

    def violations(self, value: Fraction) -> list[Trial]:
        """The clearest of those, in the form from which any shard can start."""
        clearest = sorted(self.failing(value), key=lambda trial: -trial.excess)[:_MOST_VIOLATIONS]
        return [replace(trial, population=self.space.real(trial.population)) for trial in clearest]


def direction(shard: Shard, constant: Constant) -> Direction:
    """Some points are tried at values of every size and sign. The first guess is where they stop failing.

    If none fails, moderate values come before the most extreme, at which a counterexample can be too narrow to find.
    If the work is not enough for one point, the direction is read from the formula.
    """
    start = constant.stated or Fraction(1)
    symbol = next(symbol for symbol in shard.part.ranges if symbol.name == constant.name)
    values = _values_to_try(symbol, shard.part, start)
    if not values[0] <= start <= values[-1]:
        nonzero = [value for value in values if value != 0]  # the start sets the scale and the sign
        start = _nearest_first(nonzero, start)[0] if nonzero else start
    scan = _scanned(shard, constant.name, start, values)
    allowed = scan.allowed  # a value that `where` excludes does not fail, but it says nothing of the direction
    failing = {value for value in allowed if scan.failing(value)}
    boundaries = [(below, above) for below, above in pairwise(allowed) if (below in failing) != (above in failing)]
    if boundaries:
        below, above = min(boundaries, key=lambda pair: _preference(pair, start))
        if below in failing:
            return Direction(1, [below], values[-1], scan.violations(below))
        return Direction(-1, [above], values[0], scan.violations(above))
    if scan.was_stopped and not scan.rows:
        weaker = _by_formula(symbol, shard.claim, shard.part, start)
    else:
        weaker = _by_trend(scan, start)
    limit = values[-1] if weaker > 0 else values[0]
    if failing:  # with no boundary, every allowed value fails
        weakest = max(failing) if weaker > 0 else min(failing)
        return Direction(weaker, [weakest], limit, scan.violations(weakest))
    return Direction(weaker, _ever_stronger(allowed or values, start, weaker), limit)


def _ever_stronger(values: Sequence[Fraction], start: Fraction, weaker: int) -> list[Fraction]:
    """Moderate steps from the start that stay among the values, and then the strongest of them."""
    moderate = [start - weaker * abs(start) * step for step in _MODERATE_STEPS]
    strongest = values[0] if weaker > 0 else values[-1]
    return [*(value for value in moderate if values[0] < value < values[-1]), strongest]


def _preference(boundary: tuple[Fraction, Fraction], start: Fraction) -> tuple[bool, Fraction]:
    """The least is the best. A boundary at 0 is usually where the formula stops making sense, so it comes last."""
    below, above = boundary
    has_stated_sign = below * start > 0 and above * start > 0
    return not has_stated_sign, abs(below - start)


def _values_to_try(symbol: sp.Symbol, part: Part, start: Fraction) -> list[Fraction]:
    """Values of every size and sign that `where` allows, with the ends of its range, in rising order."""
    low, high = map(_as_end, limits_of(symbol, part.condition, {*part.symbols}))
    values = {*_EVERY_SIZE, *(start * Fraction(2) ** power for power in (-3, -1, 0, 1, 3))}
    values |= _near_the_ends(low, high)
    if low is not None:
        values = {value for value in values if value >= low.value}
    if high is not None:
        values = {value for value in values if value <= high.value}
    own = sp.And(*(clause for clause in sp.And.make_args(part.condition) if _is_plain_in(symbol, clause)))
    allowed = sorted(value for value in values if own.subs(symbol, value) is not sp.false)
    if not allowed:
        name = symbol.name
        raise InputError(f"`where` allows no value of {name} that was tried: give it a range, such as 2 <= {name} <= 3")
    return allowed


def _as_end(end: sp.Expr | None) -> _End | None:
    """None unless the end is a number."""
    if end is None or not end.is_number:
        return None
    size = float(end)
    fits_a_float = end == 0 or 1 / _LARGEST_END <= abs(size) <= _LARGEST_END
    if end.is_Rational and fits_a_float:
        return _End(Fraction(end.p, end.q), is_exact=True)
    return _End(rounded(min(max(size, -_LARGEST_END), _LARGEST_END), 15), is_exact=False)


def _near_the_ends(low: _End | None, high: _End | None) -> set[Fraction]:
    """An end itself is tried only if it is exact. A claim that is sharp there would fail, unseen, at a rounded one."""
    near: list[Fraction] = []
    if low is not None:
        near += [low.value + abs(low.value) * step for step in _STEPS_FROM_AN_END]
    if high is not None:
        near += [high.value - abs(high.value) * step for step in _STEPS_FROM_AN_END]
    if low is not None and high is not None:
        near += [low.value + (high.value - low.value) * share for share in _SHARES_OF_A_RANGE]
    exact = {end.value for end in (low, high) if end is not None and end.is_exact}
    return exact | {rounded(value, 12) for value in near}


def _is_plain_in(symbol: sp.Symbol, clause: sp.Basic) -> bool:
    """Whether the clause compares polynomials in this symbol alone, as `c > 0` does."""
    if not clause.is_Relational or clause.free_symbols != {symbol} or clause.has(Quantity):
        return False
    return bool((clause.lhs - clause.rhs).is_polynomial(symbol))


def _nearest_first(values: Sequence[Fraction], start: Fraction) -> list[Fraction]:
    """Those of the start's sign come first, and then nearness goes by the ratio."""

    def distance(value: Fraction) -> tuple[bool, float]:
        has_other_sign = value * start <= 0
        ratio = float(abs(value / start))
        log_of_ratio = math.log(ratio) if ratio > 0 else math.inf
        return has_other_sign, abs(log_of_ratio)

    return sorted(values, key=distance)


class _Sampler(Climber):
    def resolved(self, trial: Trial) -> Trial:
        return trial


def _scanned(shard: Shard, name: str, start: Fraction, values: Sequence[Fraction]) -> _Scan:
    """Scatter some points, and try each at every value, and then just inside each edge of `where`."""
    climber = _Sampler(shard, {name: start})
    points: list[Trial] = []
    scan = _Scan([], climber.space, was_stopped=False)

    def trial_at(point: Trial, value: Fraction) -> Trial:
        return climber.scorer.trial(point.population, point.params | {name: value})

    def is_allowed(value: Fraction) -> bool:
        return any(not trial_at(point, value).is_outside for point in points)

    try:
        with climber.scorer.meter:
            for value in _nearest_first(values, start)[:_SCATTERED_VALUES]:
                if len(points) < _ENOUGH_POINTS:
                    climber.held[name] = value
                    points += climber.scatter(_SHARE_OF_EACH)
            points = points[:_MOST_POINTS]
            for point in points:
                scan.rows.append({value: trial_at(point, value) for value in values})
            for inside, outside in _pairs_across_an_edge(values, scan.allowed):
                edge = last_true(is_allowed, inside, outside)
                trials = [trial_at(point, edge) for point in points]  # all or none, if the work runs out
                for row, trial in zip(scan.rows, trials, strict=True):
                    row[edge] = trial
    except OutOfWork:
        return scan._replace(was_stopped=True)
    return scan


def _pairs_across_an_edge(values: Sequence[Fraction], allowed: Sequence[Fraction]) -> list[tuple[Fraction, Fraction]]:
    """Neighbours of which only the first is allowed, as by `c >= 5*mean`. The values beside 0 are close already."""
    neighbours = [*pairwise(values), *pairwise(reversed(values))]
    return [(one, other) for one, other in neighbours if one in allowed and other not in allowed and one * other > 0]


def _by_trend(scan: _Scan, start: Fraction) -> int:
    """The way in which the excess mostly falls, among values of the stated sign. If it never moves, that is upward."""
    rises_less_falls = 0
    for value, next_value in pairwise(scan.allowed):
        if value * start <= 0:
            continue
        for row in scan.rows:
            step = row[next_value].excess - row[value].excess
            if math.isfinite(step) and step != 0:
                rises_less_falls += 1 if step > 0 else -1
    return -1 if rises_less_falls > 0 else 1


def _by_formula(symbol: sp.Symbol, claim: Claim, part: Part, start: Fraction) -> int:
    """The way in which the room between the sides grows, for any terms and any constant of the start's sign."""
    smaller, larger = part.upward.sides
    room = larger - smaller
    quantities = room.atoms(Quantity)
    if not any(term.has(symbol) for term in quantities):
        constant = sp.Dummy(positive=True) if start > 0 else sp.Dummy(negative=True)
        stand_ins = {term: _stand_in(term, claim) for term in quantities}
        slope = room.xreplace({symbol: constant, **stand_ins}).diff(constant)
        if slope.is_positive or slope.is_negative:
            return 1 if slope.is_positive else -1
    raise InputError(
        f"the claim is too costly to see which way {symbol.name} strengthens it: raise --effort, "
        f"or give {symbol.name} a value with --let and run check"
    )


def _stand_in(term: sp.Expr, claim: Claim) -> sp.Dummy:
    """A positive symbol if the term is never negative, for where it is 0 it bears on neither direction."""
    if any(assumption in claim.assumes for assumption in (ASSUMPTION_1, DHR, NONNEGATIVE)):
        locations = term.atoms(terms.X, terms.LawMean, terms.quantile)
        term = term.xreplace({location: sp.Dummy(positive=True) for location in locations})
    return sp.Dummy(positive=True) if term.is_nonnegative else sp.Dummy(real=True)
