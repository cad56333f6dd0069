"""The set on which an event happens: intervals of one order statistic, or bands between lines for two neighbours.

An event is made of comparisons with 0, in a draw (an order statistic) u, or in two neighbours u < v (see `formula`).
Its truth can change only where the left side of a comparison changes sign. So all such places are found first, and the
event is then tested at one point of each region between them.

For one draw, those places are points, which `crossings` finds. For two, they must be straight lines in the (u, v)
plane. The u axis is cut wherever two lines meet. Between two cuts the lines keep their order, and divide the values of
v into bands. This is the slab decomposition of an arrangement of lines.

All this runs in balls (interval arithmetic), and is rigorous if the law's functions are enclosures. Where balls cannot
order two points or decide a test, the interval is marked as not known, and callers count it as anything between
impossible and sure.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.program import holds
from bounds.order.integrand.crossings import Crossings, first_branching
from bounds.order.integrand.formula import Formula, H, constant_symbol, replaced, s, u, v
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.ties import is_tied

_MOST_LINES = 12
"""The work grows as the cube of the number of lines. With more than this, callers use a coarser method."""

_ZERO, _ONE = fmpq(0), fmpq(1)

Line = tuple[Real, Real]
"""The slope and the intercept of v as a function of u."""

Band = tuple[Line | None, Line | None]
"""The values of v between a lower and an upper line. None is u itself below, and no limit above."""


class EventInterval(NamedTuple):
    """An interval of u, and what an event does on it. None for `low` or `high` is an end of the support."""

    low: Real | None
    high: Real | None
    found: bool | list[Band] | None
    """For one draw, whether the event happens. For two, the bands of v in which it does. None if it is not known."""


def intervals(law: Pointwise, event: Formula) -> list[EventInterval]:
    """The intervals on which an event in u happens or may, in order. Raises `NotShown` if it cannot be solved."""
    solver = Crossings(event, law)
    # `solve` may give extra points, but misses none: between two neighbours, a side is positive throughout, negative
    # throughout or 0 throughout. The cuts themselves have probability 0, since a draw has a density.
    cuts = [point for side in _left_sides(event.expr) for point in solver.solve(side, _ZERO)]
    tested = (
        EventInterval(low, high, _happens(law, event, u=sample)) for low, high, sample in _between_cuts(law, cuts)
    )
    return _joined(tested)


def bands(law: Pointwise, event: Formula) -> list[EventInterval]:
    """The intervals of u on which an event in two neighbours happens or may, each with its bands of v.

    Raises `NotShown` unless the event's boundaries are a few straight lines.
    """
    lines, cuts = _lines_and_cuts(law, event)
    diagonal = (_ONE, _ZERO)
    end_of_support = [] if law.last is None else [(_ZERO, law.last)]
    lines = [diagonal, *lines, *end_of_support]
    lines = [line for index, line in enumerate(lines) if line not in lines[:index]]
    if len(lines) > _MOST_LINES:
        raise NotShown("there are too many boundaries")

    for (first_slope, first_intercept), (second_slope, second_intercept) in combinations(lines, 2):
        are_parallel = first_slope == second_slope
        if not are_parallel:
            cuts.append((second_intercept - first_intercept) / (first_slope - second_slope))
    coefficients = (coefficient for line in lines for coefficient in line)
    if not all(arb(number).is_finite() for number in (*cuts, *coefficients)):
        raise NotShown("it is not known where two boundaries meet")

    # Within a slab no two lines cross, so the bands that are found at one u hold for all of it.
    _, *off_diagonal = lines
    slabs = _between_cuts(law, cuts)
    return _joined(EventInterval(low, high, _bands_at(law, event, off_diagonal, sample)) for low, high, sample in slabs)


def outside_gaps(law: Pointwise, stretches: list[EventInterval]) -> list[EventInterval]:
    """The intervals, without those that are known to lie in a gap, where the law has no mass."""
    return [interval for interval in stretches if law.has_mass(interval.low, interval.high) is not False]


def probability_given_lower(band: Band, j: int) -> Formula:
    """The probability that X_(j) lies in a band, given that X_(j+1) = u, as a formula in u.

    X_(j) is then the least of j draws above u. So it passes x with probability exp(-j (H(x) - H(u))), where H is the
    law's cumulative hazard.
    """
    lower, upper = band
    unused = (_ZERO, _ZERO)
    expr = _conditional_probability(starts_at_u=lower is None, has_no_limit=upper is None)
    return Formula(expr, (fmpq(j), *(lower or unused), *(upper or unused)))


@lru_cache(maxsize=4)
def _conditional_probability(starts_at_u: bool, has_no_limit: bool) -> sp.Expr:
    j, lower_slope, lower_intercept, upper_slope, upper_intercept = map(constant_symbol, range(5))
    H_at_lower = H(u) if starts_at_u else H(lower_slope * u + lower_intercept)
    reaches_band = sp.exp(-j * (H_at_lower - H(u)))
    if has_no_limit:
        return reaches_band
    return reaches_band * (1 - sp.exp(-j * (H(upper_slope * u + upper_intercept) - H_at_lower)))


def _happens(law: Pointwise, event: Formula, **draws: Real) -> bool | None:
    """Whether the event happens at these values of the draws. None if neither balls nor an exact tie decide it."""
    lookup = event.lookup_with(draws)

    def truth(condition: sp.Basic) -> bool | None:
        return holds(condition, lookup, lambda function: law.balls[function.__name__])

    in_balls = truth(event.expr)
    if in_balls is not None:
        return in_balls
    # Balls cannot show that a left side is exactly 0. Where `is_tied` shows it, the comparison is that of 0 with 0.
    ties = {
        comparison: comparison.func(0, 0)
        for comparison in event.expr.atoms(sp.Rel)
        if truth(comparison) is None and is_tied(law, event.of(comparison.lhs), draws)
    }
    return truth(replaced(event.expr, ties)) if ties else None


class _Level(NamedTuple):
    """A value of v at one value of u, and the line that passes there. None for `v` is infinity."""

    v: Real | None
    line: Line | None


def _bands_at(law: Pointwise, event: Formula, lines: list[Line], lower_draw: Real) -> list[Band] | None:
    """The bands of v in which the event happens at one value of u. None if that is not known for some band."""
    levels = [_Level(lower_draw, None), *_levels_in_support(law, lines, lower_draw), _Level(law.last, None)]
    happening: list[Band] = []
    happened_below = False
    for bottom, top in pairwise(levels):
        # The levels were sorted by their midpoints, and kept when in doubt. This test is what proves their order, and
        # that each lies between u and `law.last`, the upper end of the support.
        are_ordered = top.v is None or bottom.v < top.v
        if not are_ordered:
            return None
        sample = _point_between(bottom.v, top.v)
        happens = _happens(law, event, u=lower_draw, v=sample, s=sample - lower_draw)
        if happens is None:
            return None
        if happens and happened_below:
            earlier_bottom, _ = happening.pop()
            happening.append((earlier_bottom, top.line))
        elif happens:
            happening.append((bottom.line, top.line))
        happened_below = happens
    return happening


def _levels_in_support(law: Pointwise, lines: list[Line], lower_draw: Real) -> list[_Level]:
    """Where the lines pass at one value of u, in rising order, without those below u or past the end of the support."""
    levels = []
    for line in lines:
        slope, intercept = line
        height = slope * lower_draw + intercept
        is_at_or_past_end = law.last is not None and (line == (_ZERO, law.last) or height > law.last)
        if not (height < lower_draw or is_at_or_past_end):
            levels.append(_Level(height, line))
    return sorted(levels, key=lambda level: arb(level.v).mid())


def _point_between(low: Real | None, high: Real | None) -> Real:
    """An exact number between two others, where None is no limit.

    For balls it is worked out from their midpoints. So it is clear of both only if their radii are small beside the
    distance to it, which is not checked.
    """
    if low is None:
        point = _ZERO if high is None else high - abs(high) - 1
    else:
        point = low + abs(low) + 1 if high is None else (low + high) / 2
    return point if isinstance(point, fmpq) else point.mid()


class _Sampled(NamedTuple):
    """An interval of u, where None is an end of the support, and where to test the event on it."""

    low: Real | None
    high: Real | None
    sample: Real
    """One point inside, if the event cannot change on the interval. Otherwise a ball that holds all of it."""


def _between_cuts(law: Pointwise, cuts: list[Real]) -> Iterator[_Sampled]:
    """The intervals into which some points cut the support, in order.

    Points whose order is not known are taken as one ball, and that ball is an interval of its own.
    """
    previous_cut = None
    for cluster in _clusters(law, cuts):
        cut = _hull(cluster)
        yield _sampled(law, previous_cut, cut)
        if len(cluster) > 1:
            yield _Sampled(arb(cut).lower(), arb(cut).upper(), cut)
        previous_cut = cut
    yield _sampled(law, previous_cut, None)


def _sampled(law: Pointwise, low: Real | None, high: Real | None) -> _Sampled:
    start = law.first if low is None else low
    end = law.last if high is None else high
    are_ordered = start is None or end is None or start < end
    return _Sampled(low, high, _point_between(start, end) if are_ordered else arb(start).union(arb(end)))


def _clusters(law: Pointwise, points: list[Real]) -> list[list[Real]]:
    """The points that may lie inside the support, in rising groups. Balls cannot order the points within a group."""

    def is_outside(point: Real) -> bool:
        return (law.first is not None and point <= law.first) or (law.last is not None and point >= law.last)

    clusters: list[list[Real]] = []
    for point in sorted((point for point in points if not is_outside(point)), key=lambda point: arb(point).lower()):
        if not clusters or point > _hull(clusters[-1]):
            clusters.append([point])
            continue
        is_repeat = point == clusters[-1][-1]
        if not is_repeat:
            clusters[-1].append(point)
    return clusters


def _hull(points: list[Real]) -> Real:
    """A ball that holds all the points. A single point stays as it is, so a rational stays exact."""
    hull, *others = points
    for point in others:
        hull = arb(hull).union(arb(point))
    return hull


def _joined(tested: Iterable[EventInterval]) -> list[EventInterval]:
    """The intervals on which the event happens or may, with neighbours that are known to be alike made into one."""
    joined: list[EventInterval] = []
    for interval in tested:
        if joined and interval.found is not None and joined[-1].found == interval.found:
            interval = interval._replace(low=joined.pop().low)
        joined.append(interval)
    return [interval for interval in joined if interval.found is None or interval.found]


@lru_cache(maxsize=256)
def _left_sides(event: sp.Basic) -> tuple[sp.Expr, ...]:
    """The expressions that the event compares with 0."""
    return tuple(sp.ordered({comparison.lhs for comparison in event.atoms(sp.Rel)}))


@dataclass(frozen=True)
class _OneDrawBoundary:
    """The values of one `draw` at which an expression changes sign. For either draw, it is written in the symbol u."""

    draw: sp.Symbol
    expr: sp.Expr


@dataclass(frozen=True)
class _LinearBoundary:
    """The line by_u·u + by_v·v + constant = 0. It is v = slope·u + intercept, unless by_v turns out to be 0."""

    by_u: sp.Expr
    by_v: sp.Expr
    constant: sp.Expr
    slope: sp.Expr
    intercept: sp.Expr


_Boundary = _OneDrawBoundary | _LinearBoundary


def _lines_and_cuts(law: Pointwise, event: Formula) -> tuple[list[Line], list[Real]]:
    """The event's boundaries in numbers: the lines that are not vertical, and the values of u of those that are."""
    solver = Crossings(event, law)
    lines: list[Line] = []
    cuts: list[Real] = []
    for boundary in _boundaries(event.expr):
        if isinstance(boundary, _OneDrawBoundary):
            values = solver.solve(boundary.expr, _ZERO)
            if boundary.draw == u:
                cuts += values
            else:
                lines += [(_ZERO, value) for value in values]
            continue
        parts = boundary.by_u, boundary.by_v, boundary.constant, boundary.slope, boundary.intercept
        by_u, by_v, constant, slope, intercept = (law.value(part, event.constant) for part in parts)
        # A ball that may or may not be 0 gives a number that is not finite here, and the caller gives up.
        is_free_of_u, is_free_of_v = by_u == 0, by_v == 0
        if not is_free_of_v:
            lines.append((slope, intercept))
        elif not is_free_of_u:
            cuts.append(-constant / by_u)
    return lines, cuts


@lru_cache(maxsize=256)
def _boundaries(event: sp.Basic) -> tuple[_Boundary, ...]:
    """The straight lines on which an event in two neighbours can change, each listed once."""
    boundaries = (boundary for side in _left_sides(event) for boundary in _sign_changes(replaced(side, {s: v - u})))
    return tuple(dict.fromkeys(boundaries))


def _sign_changes(expr: sp.Expr) -> Iterator[_Boundary]:
    """The lines on which an expression in u and v can change sign. Raises `NotShown` if it can do so on a curve."""
    if not expr.has(v):
        yield _OneDrawBoundary(u, expr)
    elif not expr.has(u):
        yield _OneDrawBoundary(v, replaced(expr, {v: u}))
    elif (branching := first_branching(expr)) is not None:
        # An abs, a min or a max makes the expression equal `first` or `second` at each point, and it passes from one to
        # the other only where `switch` is 0.
        for part in (branching.switch, branching.first, branching.second):
            yield from _sign_changes(part)
    elif (line := _as_line(expr)) is not None:
        yield line
    else:
        for part in _simpler_parts(expr):
            yield from _sign_changes(part)


def _as_line(expr: sp.Expr) -> _Boundary | None:
    """The line on which an expression is 0, or None if it is not linear in u and v."""
    by_u, by_v = expr.diff(u), expr.diff(v)
    if by_u.has(u, v) or by_v.has(u, v):
        return None
    constant = expr.xreplace({u: sp.S.Zero, v: sp.S.Zero})
    if by_v == 0:
        return _OneDrawBoundary(u, by_u * u + constant)
    return _LinearBoundary(by_u, by_v, constant, slope=sp.cancel(-by_u / by_v), intercept=-constant / by_v)


def _simpler_parts(expr: sp.Expr) -> list[sp.Expr]:
    """Two expressions, one of which changes sign wherever this one does. Raises `NotShown` if none are found.

    This takes apart a ratio of polynomials, and a square or a square root that is compared with a constant.
    """
    if expr.is_rational_function(u, v):
        numerator, denominator = sp.fraction(sp.together(expr))
        if denominator.has(u, v):
            return [numerator, denominator]
    constant, varying = expr.as_independent(u, v, as_Add=True)
    coefficient, power = varying.as_independent(u, v, as_Add=False)
    if power.is_Pow and power.exp in (2, sp.S.Half):
        # constant + coefficient·base^exp is 0 only if |base| is this level. A line too many only splits a band in two.
        level = sp.Abs(constant / coefficient) ** (1 / power.exp)
        return [power.base - level, power.base + level]
    raise NotShown(f"{expr} has a boundary that is not straight")
