"""Coarse enclosures for whatever has no better method: each box's exact chance times the formula's range on it.

The error falls only with the width of a box, so two neighbours get two or three digits.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import either_way, exact, log_size, up_to, wanted_bits
from bounds.errors import UndefinedTerm
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic import intervals
from bounds.formulas.arithmetic.intervals import ONE, RANGES, ZERO, Range
from bounds.formulas.asymptotics import GROWTH
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.certified import exponential_tails
from bounds.order.certified.general import cells
from bounds.order.certified.general.factor import growth_of
from bounds.order.certified.general.poles import sign_at_ties
from bounds.order.certified.general.single_mean import depth
from bounds.order.certified.general.support import Place, Support
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, cost_of
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.ties import is_tied, may_be_flat
from bounds.runtime.work import is_running_out

Box = tuple[Place, ...]

_BOXES_BY_BITS = ((64, 400), (191, 3200), (255, 7200))
_MOST_WORK = 12_800
"""These bear only on how narrow an enclosure is."""

_LONG_TAIL, _COST_OF_LONG_TAIL = 100, 6
"""With more draws than the first on both sides of a rank, each binomial tail adds the second to the cost of a split."""

_OFF_CENTRE = {"u": -7, "v": 5, "s": -7}
"""A box's radius over these gives an arbitrary point of it. They differ, so that u is not v there."""


def _budget(formula: Formula, n: int, k: int, tails_per_split: int) -> int:
    """How many boxes may be split. It grows with the precision, and falls with the cost of a box."""
    boxes = next((count for bits, count in _BOXES_BY_BITS if wanted_bits() <= bits), _MOST_WORK)
    cost = cost_of(formula.expr) + (tails_per_split * _COST_OF_LONG_TAIL if min(k, n - k) > _LONG_TAIL else 0)
    return max(min(boxes, _MOST_WORK // cost), 1)


def _on(support: Pointwise, formula: Formula, variables: dict[str, Range]) -> Range:
    """The range of a formula, or of an event's indicator."""
    costs.for_cell(formula.expr)

    def lookup(name: str) -> Range:
        return variables.get(name) or intervals.around(formula.constant(name))

    def indicator(event: sp.Basic) -> Range:
        if isinstance(event, sp.And | sp.Or):
            return reduce(RANGES["Min" if isinstance(event, sp.And) else "Max"], map(indicator, event.args))
        low, high = evaluate(event.lhs, lookup, support.ranges)  # events compare with 0
        signs = {sign for sign, met in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if met}
        truths = {bool(event.func(sign, 0)) for sign in signs}
        if len(truths) > 1 and _is_tied_on(support, formula.of(event.lhs), variables):
            truths = {bool(event.func(0, 0))}
        return Range(arb(int(all(truths))), arb(int(any(truths))))

    expr = formula.expr
    return evaluate(expr, lookup, support.ranges) if isinstance(expr, sp.Expr) else indicator(expr)


def _is_tied_on(support: Pointwise, side: Formula, variables: dict[str, Range]) -> bool:
    """Whether a side is 0 on the whole box. Its value at one point rules that out for most boxes."""
    balls = {name: values.ball for name, values in variables.items()}
    if not (may_be_flat(side.expr) and all(ball.is_finite() for ball in balls.values())):
        return False
    point = {name: (ball.mid() + ball.rad() / _OFF_CENTRE[name]).mid() for name, ball in balls.items()}
    if "v" in point:
        point["s"] = point["v"] - point["u"]
    value = support.value(side.expr, lambda name: point[name] if name in point else side.constant(name))
    return not (value > 0 or value < 0) and is_tied(support, side, balls)


def is_impossible(law: Pointwise, event: Formula) -> bool:
    """Whether an event is shown to happen nowhere, from the range of each of its sides on the whole support."""
    return _on(law, event, _variables(law.extent, law.extent)).high == 0


def _refine(budget: int, boxes: Sequence[Box], enclose: Callable[[Box], arb], split: Callable[[Box], list[Box]]) -> arb:
    queue: list[tuple[float, Box, arb]] = []
    size = -math.inf
    for _ in range(budget):
        for box in boxes:
            found = enclose(box)
            size = max(size, log_size(found.abs_lower()) if found.is_finite() else size)
            heapq.heappush(queue, (-log_size(found.rad()) if found.is_finite() else -math.inf, box, found))
        log_widest = -queue[0][0]
        if log_widest <= size - depth() or (log_widest < math.inf and is_running_out()):
            break
        boxes = split(queue[0][1])
        last = heapq.heappop(queue)
    else:
        queue.append(last)
    return sum(found for *_, found in queue)


def chance_of_one(support: Support, n: int, k: int, event: Formula) -> arb:
    """Of an event in one order statistic. Only the cells in which it changes are split, so this is sharp."""
    mesh, base = cells.Mesh(support, n, k), support.base

    def enclose(box: Box) -> arb:
        low, high = _on(support, event, {"u": support.span(*box)})
        if high == 0 or low == 0:
            return up_to(cells.mass(base, n, k, *box)) * high
        return _chance_of_cell(support, n, k, *box)

    def split(box: Box) -> list[Box]:
        cut = mesh.split(*box)
        return [(box[0], cut), (cut, box[1])]

    return _refine(_budget(event, n, k, tails_per_split=2), list(cells.cells_between(mesh.edges)), enclose, split)


def _chance_of_cell(support: Support, n: int, k: int, low: Place, high: Place) -> arb:
    """From the smaller tails, which have more digits."""
    costs.for_binomial_tail(n, k)
    below = _tail(support, n, k, high, False, ctx.prec)
    if below < 0.5:
        return below - _tail(support, n, k, low, False, ctx.prec)
    return _tail(support, n, k, low, True, ctx.prec) - _tail(support, n, k, high, True, ctx.prec)


@lru_cache(maxsize=4096)
def _tail(support: Support, n: int, k: int, place: Place, upper: bool, _precision: int) -> arb:
    """Many boxes share each edge."""
    if isinstance(place, Fraction):
        return support.tail(n, k, support.x(exact(place)), upper)
    return ONE if upper == (place < 0) else ZERO


def mean_of_pair(support: Support, n: int, j: int, formula: Formula) -> arb:
    """The mean of a formula in two neighbours, or the chance of an event in them."""
    mesh, base, m = cells.Mesh(support, n, j), support.base, n - j
    scale, edges, outside = exponential_tails.normaliser(n, j) / j, mesh.edges, ZERO
    whole = support.span(mesh.low, mesh.high)
    if not _on(support, formula, _variables(whole, whole)).ball.is_finite() and mesh.high == math.inf:
        reach, outside = _window(support, n, j, formula, max(abs(Fraction(z)) for z in (edges[1], edges[-2], 1)))
        edges = [max(mesh.low, -reach), *edges[1:-1], reach]
        if not outside.is_finite():
            return outside

    def chance(box: Box) -> arb:
        (f0, _), (f1, _), (_, s0), (_, s1) = (cells.tails_at(base, place) for place in box)
        if box[0] != box[2]:
            return scale * (f1**m - f0**m) * (s0**j - s1**j)
        return _chance_of_cell(support, n, j + 1, *box[:2]) - scale * (f1**m - f0**m) * s1**j

    def enclose(box: Box) -> arb:
        values = _on(support, formula, _variables(support.span(*box[:2]), support.span(*box[2:])))
        return ZERO if values == Range(ZERO, ZERO) else values.ball * chance(box)

    def split(box: Box) -> list[Box]:
        a, b, c, d = box
        if a == c:
            cut = mesh.split(a, b)
            return [(a, cut, a, cut), (a, cut, cut, b), (cut, b, cut, b)]
        if a == -math.inf or (d != math.inf and b - a > d - c):
            return [(a, cut := mesh.split(a, b), c, d), (cut, b, c, d)]
        return [(a, b, c, cut := mesh.split(c, d)), (a, b, cut, d)]

    boxes = [(*first, *second) for first, second in combinations_with_replacement(cells.cells_between(edges), 2)]
    return _refine(_budget(formula, n, j, tails_per_split=6), boxes, enclose, split) + outside


def _variables(first: Range, second: Range) -> dict[str, Range]:
    gap = RANGES["add"](second, Range(-first.high, -first.low))
    return {"u": first, "v": second, "s": Range(max(gap.low, ZERO), gap.high)}


def _window(support: Support, n: int, j: int, formula: Formula, reach: Fraction) -> tuple[Fraction, arb]:
    """A size that neither draw is likely to pass, and a ball for the part of the mean where one does."""
    first = found = arb.nan()
    for _ in range(40):
        reach *= 2
        try:
            found = sum(_beyond(support, n, j, formula, reach, side) for side in (1, -1) if side > 0 or support.low < 0)
        except (NotShown, asymptotics.Diverges):
            continue
        typical = _on(support, formula, _variables(*(support.span(z, z) for z in cells.Mesh(support, n, j).edges[2:4])))
        first = first if first.is_finite() else typical.ball
        if found < 1e-5 * abs(first):
            break
    return reach, either_way(found)


def _beyond(support: Support, n: int, j: int, formula: Formula, reach: Fraction, side: int) -> arb:
    """A bound on the mean of |g| where the draw on this side is past `reach`, and is the larger in size."""
    end = cells.end(support.base, side * reach, side * math.inf)
    other = GROWTH["mul"](end.z, arb(0, 1) if support.low < 0 else up_to(ONE))
    far, near = (GROWTH["add"](support.loc, GROWTH["mul"](support.scale, z)) for z in (end.z, other))
    gap = GROWTH["mul"](end.z, side * support.scale * up_to(arb(2 if support.low < 0 else 1)))
    values = {"u": near, "v": far, "s": gap} if side > 0 else {"u": far, "v": near, "s": gap}
    size, k = GROWTH["Abs"](_series(support, end, far, formula, values)), j + (side < 0)
    return abs(
        asymptotics.at_start(asymptotics.integral(GROWTH["mul"](size, end.weight(n - k, k - 1))))
    ) * exponential_tails.normaliser(n, k)


def _series(support: Support, end: cells.End, x: Any, formula: Formula, values: dict[str, Any]) -> asymptotics.Series:
    costs.for_series()

    def lookup(name: str) -> Any:
        return values[name] if name in values else formula.constant(name)

    return asymptotics.series_of(evaluate(formula.expr, lookup, growth_of(support, end, x)))


def infinite_sign(support: Support, n: int, j: int, formula: Formula) -> int:
    """The sign of a part of the mean that is shown to be infinite, or 0. Raises `UndefinedTerm` if both signs are.

    One draw stays in a short cell, while the other runs to an end of the support or closes in on it.
    """
    edges = cells.Mesh(support, n, j).edges
    signs = set()
    for place in {edges[1], edges[len(edges) // 2], edges[-2]}:
        held = arb(support.x(exact(Fraction(place)))) * arb(1, 2**-20) + arb(0, 2**-200) * support.scale
        if support.f(held + arb(0, held.rad())) > 0:
            signs.add(sign_at_ties(support, formula, held, held.rad()))
            signs |= {
                _sign_at_end(support, n, j, formula, held, edge, side)
                for edge, side in ((edges[-2], 1), (edges[1], -1))
            }
    if {-1, 1} <= signs:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return sum(signs)


def _sign_at_end(support: Support, n: int, j: int, formula: Formula, held: arb, edge: Place, side: int) -> int:
    """The sign of the integral over the draw on this side, beyond the edge, if it is shown to be infinite; else 0."""
    point = support.high if side > 0 else support.low
    start = Fraction(edge) if isinstance(point, Fraction) else side * max(abs(Fraction(edge)), Fraction(1))
    for octaves in cells.FARTHER:
        try:
            end = cells.end(support.base, start, point).farther(octaves)
            far = GROWTH["add"](support.loc, GROWTH["mul"](support.scale, end.z))
            gap = GROWTH["mul"](GROWTH["add"](far, -held), fmpq(side))
            values = {"u": held, "v": far, "s": gap} if side > 0 else {"u": far, "v": held, "s": gap}
            weight = end.weight(0, j - 1) if side > 0 else end.weight(n - j - 1, 0)
            asymptotics.integral(GROWTH["mul"](_series(support, end, far, formula, values), weight))
        except asymptotics.Diverges as infinite:
            return infinite.sign
        except NotShown:
            continue
        break
    return 0


def one_signed(support: Support, formula: Formula, sign: int) -> bool:
    """Whether the formula is shown to be bounded on the side opposite to `sign`."""
    whole = support.span(support.low, support.high)
    return _on(support, formula, _variables(whole, whole))[sign < 0].is_finite()
