"""The set on which an event happens: intervals of one order statistic, or bands between lines for two neighbours."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.program import holds
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.integrand.crossings import Crossings, first_branching
from bounds.order.integrand.formula import Formula, H, replaced, s, u, v
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.ties import is_tied

Line = tuple[Real, Real]
"""The slope and the intercept of v as a function of u."""

Band = tuple[Line | None, Line | None]
"""The values of v between two lines. None is u itself below, and no limit above."""

_ZERO, _ONE = fmpq(0), fmpq(1)
_MOST_LINES = 12
"""The work grows as the cube of the number of boundaries."""

_c = sp.symbols("c:5", real=True)


class Stretch(NamedTuple):
    """Values of u, where None is an end of the support, and what happens there. That is None if it is not known."""

    low: Real | None
    high: Real | None
    found: Any


def intervals(law: Pointwise, event: Formula) -> list[Stretch]:
    """Where an event in u happens or may. Raises `NotShown` if a comparison cannot be solved."""
    solver = Crossings(event, law)
    points = [point for side in _sides(event.expr) for point in solver.solve(side, _ZERO)]
    return _joined(Stretch(low, high, _happens(law, event, u=at)) for low, high, at in _gaps(law, points))


def bands(law: Pointwise, event: Formula) -> list[Stretch]:
    """For each stretch of u, the `Band`s of v in which an event happens. Its boundaries must be straight."""
    solver, lines, points = Crossings(event, law), [(_ONE, _ZERO)], []
    for kind, *parts in _boundaries(event.expr):
        if kind != "both":
            found = solver.solve(parts[0], _ZERO)
            points += found if kind == "u" else []
            lines += [(_ZERO, level) for level in found if kind == "v"]
            continue
        by_u, by_v, level, slope, intercept = (law.value(part, event.constant) for part in parts)
        if not by_v == 0:  # noqa: SIM201  (!= would ask for certainty)
            lines.append((slope, intercept))
        elif not by_u == 0:  # noqa: SIM201
            points.append(-level / by_u)
    lines += [] if law.last is None else [(_ZERO, law.last)]
    lines = [line for index, line in enumerate(lines) if line not in lines[:index]]
    if len(lines) > _MOST_LINES:
        raise NotShown("there are too many boundaries")
    points += [(b1 - b0) / (a0 - a1) for (a0, b0), (a1, b1) in combinations(lines, 2) if not a0 == a1]  # noqa: SIM201
    if not all(arb(number).is_finite() for number in (*points, *(part for line in lines for part in line))):
        raise NotShown("it is not known where two boundaries meet")
    return _joined(Stretch(low, high, _bands_at(law, event, lines[1:], at)) for low, high, at in _gaps(law, points))


def with_mass(law: Pointwise, stretches: list[Stretch]) -> list[Stretch]:
    """Without those that lie in a gap of the support."""
    return [stretch for stretch in stretches if law.has_mass(stretch.low, stretch.high) is not False]


def given_lower(band: Band, j: int) -> Formula:
    """The chance that X_(j) lies in the band, given X_(j+1) = u. It is then the least of j draws above u."""
    first, last = (line or (_ZERO, _ZERO) for line in band)
    return Formula(_conditional(band[0] is None, band[1] is None), (fmpq(j), *first, *last))


@lru_cache(maxsize=4)
def _conditional(from_u: bool, unlimited: bool) -> sp.Expr:
    start = H(u) if from_u else H(_c[1] * u + _c[2])
    reached = sp.exp(-_c[0] * (start - H(u)))
    return reached if unlimited else reached * (1 - sp.exp(-_c[0] * (H(_c[3] * u + _c[4]) - start)))


def _happens(law: Pointwise, event: Formula, **variables: Real) -> bool | None:
    def lookup(name: str) -> Real:
        return variables[name] if name in variables else event.constant(name)

    def truth(expr: sp.Basic) -> bool | None:
        return holds(expr, lookup, lambda kind: law.balls[kind.__name__])

    if (known := truth(event.expr)) is not None:
        return known
    in_doubt = (relation for relation in event.expr.atoms(sp.Rel) if truth(relation) is None)
    tied = {each: each.func(0, 0) for each in in_doubt if is_tied(law, event.of(each.lhs), variables)}
    return truth(replaced(event.expr, tied)) if tied else None


def _bands_at(law: Pointwise, event: Formula, lines: list[Line], at: Real) -> list[Band] | None:
    heights = [(a * at + b, (a, b)) for a, b in lines if law.last is None or (a, b) != (_ZERO, law.last)]
    heights = [(y, line) for y, line in heights if not (y < at or (law.last is not None and y > law.last))]
    edges = [(at, None), *sorted(heights, key=lambda height: arb(height[0]).mid()), (law.last, None)]
    found: list[Band] = []
    before = False
    for (low, below), (high, above) in pairwise(edges):
        middle = _inside(low, high)
        now = _happens(law, event, u=at, v=middle, s=middle - at) if high is None or low < high else None
        if now is None:
            return None
        if now:
            found.append((found.pop()[0] if before else below, above))
        before = now
    return found


def _inside(low: Real | None, high: Real | None) -> Real:
    if low is None:
        point = _ZERO if high is None else high - abs(high) - 1
    else:
        point = low + abs(low) + 1 if high is None else (low + high) / 2
    return point if isinstance(point, fmpq) else point.mid()


def _gaps(law: Pointwise, points: list[Real]) -> Iterator[tuple[Real | None, Real | None, Real]]:
    """The stretches between the points, each with a point inside. Points in an unknown order make one more."""
    first, last = law.first, law.last
    inside = [p for p in points if not ((first is not None and p <= first) or (last is not None and p >= last))]
    groups: list[list[Real]] = []
    for point in sorted(inside, key=lambda point: arb(point).lower()):
        if groups and not point > _hull(groups[-1]):
            groups[-1] += [] if point == groups[-1][-1] else [point]
        else:
            groups.append([point])
    before = None
    for group in (*groups, None):
        edge = group and _hull(group)
        low, high = first if before is None else before, last if edge is None else edge
        sure = low is None or high is None or low < high
        yield before, edge, _inside(low, high) if sure else arb(low).union(arb(high))
        if group and len(group) > 1:
            yield arb(edge).lower(), arb(edge).upper(), edge
        before = edge


def _hull(group: list[Real]) -> Real:
    hull = group[0]
    for point in group[1:]:
        hull = arb(hull).union(arb(point))
    return hull


def _joined(stretches: Any) -> list[Stretch]:
    """Neighbours that are known to be alike become one, and those where nothing happens go."""
    found: list[Stretch] = []
    for stretch in stretches:
        if found and stretch.found is not None and found[-1].found == stretch.found:
            stretch = stretch._replace(low=found.pop().low)
        found.append(stretch)
    return [stretch for stretch in found if stretch.found or stretch.found is None]


@lru_cache(maxsize=256)
def _sides(event: sp.Basic) -> tuple[sp.Expr, ...]:
    """What each comparison compares with 0."""
    return tuple(sp.ordered({relation.lhs for relation in event.atoms(sp.Rel)}))


@lru_cache(maxsize=256)
def _boundaries(event: sp.Basic) -> tuple[tuple[Any, ...], ...]:
    found = (boundary for side in _sides(event) for boundary in _straight(replaced(side, {s: v - u})))
    return tuple(dict.fromkeys(found))


def _straight(expr: sp.Expr) -> Iterator[tuple[Any, ...]]:
    """The lines on which `expr` can change its sign. One in both draws is a, b, c of a·u + b·v + c, then solved."""
    if not (expr.has(u) and expr.has(v)):
        yield ("v", replaced(expr, {v: u})) if expr.has(v) else ("u", expr)
        return
    if (branches := first_branching(expr)) is not None:
        for branch in branches:
            yield from _straight(branch)
        return
    a, b = expr.diff(u), expr.diff(v)
    if not (a.has(u, v) or b.has(u, v)):
        c = expr.xreplace({u: sp.S.Zero, v: sp.S.Zero})
        if b == 0:
            yield "u", a * u + c
        else:
            yield "both", a, b, c, sp.cancel(-a / b), -c / b
        return
    top, bottom = sp.fraction(sp.together(expr)) if expr.is_rational_function(u, v) else (expr, sp.S.One)
    fixed, moving = expr.as_independent(u, v, as_Add=True)
    factor, core = moving.as_independent(u, v, as_Add=False)
    if bottom.has(u, v):
        pieces = [top, bottom]
    elif core.is_Pow and core.exp in (2, sp.S.Half):  # a square or a root, against a constant
        level = sp.Abs(fixed / factor) ** (1 / core.exp)
        pieces = [core.base - level, core.base + level]
    else:
        raise NotShown(f"{expr} has a boundary that is not straight")
    for piece in pieces:
        yield from _straight(piece)
