"""The infimum of a typed formula over an interval, by branch and bound. Its value at single points does not count.

A cell is split while the formula may be lower on it than the lowest value seen. When the effort runs out, the bounds
of the cells that are left still hold, so the answer is wider and no less true.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np
from flint import arb
from numpy.typing import NDArray

from bounds.balls import Real, working_precision
from bounds.formulas.reference.derivatives import slope
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.singularities import middle
from bounds.formulas.reference.tree import Tree, Undefined, subtrees

Floats = NDArray[np.float64]

NARROWEST = 2.0**-46
"""The relative width below which doubles leave a cell to balls."""

_TOLERANCE = 1e-11
_ROUNDING = 1e-15
_CELLS_A_ROUND = 2048
_MOST_ROUNDS = 150
_WORK_IN_FLOATS = 5_000_000
_WORK_IN_BALLS = 120
"""Work is counted in operations of the formula, times the cells on which each is done. The second is for each bit."""

_MOST_NARROW_CELLS = 12
_MOST_BITS = 1400
_MOST_SINGLE_POINTS = 6
"""More than these in one narrow cell are no jump, but a tie that balls cannot settle."""


class Formula(Protocol):
    """A tree with `size` operations. Whoever evaluates it in balls may count that work, and raise to stop it."""

    tree: Tree
    size: int

    def in_balls(self, point: Real) -> Real: ...


class Infimum(NamedTuple):
    """It lies between `low` and `high`. `point`, if it is known, is where the formula is at most `high`."""

    low: float
    high: float
    point: arb | None = None


def infimum(formula: Formula, edges: Floats, seen: float, floor: float = -math.inf) -> Infimum:
    """Between the first and the last edge, for a formula that is known to reach `seen` and to stay above `floor`."""
    tree, work = formula.tree, 0
    low, high = edges[:-1], edges[1:]
    bounds, best = _bounds(tree, low, high, seen, floor)
    for _ in range(_MOST_ROUNDS):
        is_open = bounds < _target(best)
        low, high, bounds = low[is_open], high[is_open], bounds[is_open]
        can_split = np.flatnonzero(high - low > NARROWEST * high)
        chosen = can_split[np.argsort(bounds[can_split], kind="stable")[:_CELLS_A_ROUND]]
        work += formula.size * len(chosen)
        if not chosen.size or work > _WORK_IN_FLOATS:
            break
        cut = middle(low[chosen], high[chosen])
        starts, ends = np.append(low[chosen], cut), np.append(cut, high[chosen])
        finer, best = _bounds(tree, starts, ends, best, floor)
        low, high, bounds = (
            np.append(np.delete(old, chosen), new) for old, new in ((low, starts), (high, ends), (bounds, finer))
        )
    for _ in range(_MOST_NARROW_CELLS * bool(bounds.size)):
        index = int(np.argmin(bounds))
        if bounds[index] >= _target(best) or high[index] - low[index] > NARROWEST * high[index]:
            break
        closer = infimum_in_balls(formula, arb(float(low[index])), arb(float(high[index])), best)
        bounds[index], best = max(bounds[index], closer.low), closer.high
        if bounds[index] < _target(best):
            break
    return Infimum(max(float(bounds.min(initial=_target(best))), floor), best)


def _target(best: float) -> float:
    """A cell that stays above this has nothing to add."""
    return best - _TOLERANCE * abs(best) if math.isfinite(best) else best


def _bounds(tree: Tree, low: Floats, high: Floats, best: float, floor: float) -> tuple[Floats, float]:
    """A lower bound on each cell, by its span and by the mean value theorem, and the lowest value seen so far."""
    values = spans(tree, low, high)
    (least, most), (least_slope, most_slope) = values[tree], slope(tree, values)
    left, right = spans(tree, low, low)[tree], spans(tree, high, high)[tree]
    with np.errstate(all="ignore"):
        width = (high - low) * (1 + _ROUNDING)
        from_left = left[0] + np.minimum(least_slope, 0) * width
        from_right = right[0] - np.maximum(most_slope, 0) * width
        by_slope = np.fmax(from_left, from_right)
        bounds = np.fmax(np.fmax(least, by_slope - _ROUNDING * np.abs(by_slope)), floor)
        is_continuous = ~np.isnan(least_slope + most_slope)
        reached = np.fmin(most, np.where(is_continuous, np.fmin(left[1], right[1]), np.nan))
    return np.broadcast_to(bounds, low.shape).copy(), float(np.fmin.reduce(np.append(reached, best)))


def infimum_in_balls(formula: Formula, low: arb, high: arb, seen: float, sign: int = 1) -> Infimum:
    """The same for one cell that is too narrow for doubles, or lies beyond them. `sign` multiplies the formula."""
    depth = _finest_bits(formula.tree, float(low), float(high))
    best, point, order, unresolved = seen, None, count(), math.inf
    single_points = 0
    cells = [(-math.inf, next(order), low, high)]

    def on(x: arb) -> tuple[float, float]:
        return _ends(formula, x, sign)

    def at(x: arb) -> float:
        """An upper bound on a short stretch, so that no single point can give it."""
        return on(x * arb(1, arb((1, -depth - 32))))[1]

    with working_precision(depth + 128):
        for _ in range(_WORK_IN_BALLS * depth // formula.size):
            if not cells or cells[0][0] >= _target(best):
                break
            bound, _, start, end = heapq.heappop(cells)
            if (width := end - start) < end * arb((1, -depth)):
                # Only a single point is left. It does not count, unless the formula is still falling toward it.
                sides = ((start, -width), (end, width))
                single_points += 1
                if single_points > _MOST_SINGLE_POINTS or any(
                    not at(edge + 4 * step) >= _target(at(edge + 1024 * step)) for edge, step in sides
                ):
                    unresolved = min(unresolved, bound)
                    break
                continue
            cut = ((start * end).sqrt() if end > 2 * start else (start + end) / 2).mid()
            if (reached := at(cut)) < best:
                best, point = reached, cut
            for first, last in ((start, cut), (cut, end)):
                heapq.heappush(cells, (on(first.union(last))[0], -next(order), first, last))
    return Infimum(min(unresolved, _target(best), *(bound for bound, *_ in cells[:1])), best, point)


def _finest_bits(tree: Tree, low: float, high: float) -> int:
    """How narrow a feature of the formula can be there, as the sizes of its numbers suggest."""
    exponents, is_within_doubles = [0.0], low > 0 and high < math.inf
    with np.errstate(all="ignore"):
        for node, (least, most) in spans(tree, np.float64(low), np.float64(high)).items():
            size = float(np.maximum(np.abs(float(least)), np.abs(float(most))))
            is_constant = ("symbol", "x") not in subtrees(node)
            if (size > 0 and is_constant) or (size > 1 and is_within_doubles):
                exponents.append(abs(math.log2(size)))
    return int(min(100 + 2 * max(exponents), _MOST_BITS))


def _ends(formula: Formula, x: arb, sign: int) -> tuple[float, float]:
    """Of the formula on a ball, as doubles rounded outward."""
    try:
        value = sign * arb(formula.in_balls(x))
    except Undefined:
        value = arb.nan()
    if not value.is_finite():
        return -math.inf, math.inf
    if value.is_zero():
        return 0.0, 0.0
    return math.nextafter(float(value.lower()), -math.inf), math.nextafter(float(value.upper()), math.inf)
