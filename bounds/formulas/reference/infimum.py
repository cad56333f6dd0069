"""Enclose the infimum, over an interval, of a formula in x that a user typed, by branch and bound.

The interval is cut into cells, and each cell gets a lower bound from interval arithmetic. The least value that is known
to be reached is the upper bound. A cell is split while its lower bound is noticeably below that. When the effort runs
out, the bounds of the cells that are left still hold, so the limits on effort bear only on tightness.

The formula is a hazard rate, and changing a hazard at single points does not change the distribution. So the value at a
single point does not count. The search runs in doubles, and goes on in balls (Arb's intervals of any precision) where a
cell is too narrow for doubles. The result is no proof, for two reasons: `bounds.formulas.reference.float_intervals`
trusts NumPy's accuracy, and `infimum_in_balls` takes a narrow enough cell for a single point.

This package is an independent check of the compiler in `bounds.formulas.program`, and must share no rewrite with it.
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
from bounds.formulas.reference.singularities import NARROWEST, split_point
from bounds.formulas.reference.tree import VARIABLE, Tree, Undefined, subtrees

Floats = NDArray[np.float64]

_TOLERANCE = 1e-11
"""The relative width of the enclosure that is aimed at."""

_ROUNDING = 1e-15
"""The relative error that is allowed for rounding in the mean value bound. If it is too small, that bound fails."""

# Limits on effort. Work is the number of the formula's operations, times the number of cells that are split.
_CELLS_PER_ROUND = 2048
_MAX_ROUNDS = 150
_MAX_WORK_IN_FLOATS = 5_000_000
_MAX_WORK_PER_BIT_IN_BALLS = 120
_MAX_NARROW_CELLS = 12

# What counts as a single point. A dip that is narrower than this is missed.
_MIN_RESOLUTION_BITS = 100
_MAX_RESOLUTION_BITS = 1400
"""A cell is a single point when its relative width is below 2**-bits. The bits lie between these two."""

_NEAR_WIDTHS = 4
_FAR_WIDTHS = 1024
"""The formula is compared at these two distances from a single point, in widths of its cell, to see if it falls."""

_MAX_SINGLE_POINTS = 6
"""More single points than this in one narrow cell are not a jump, but a tie that balls cannot settle."""

_SAMPLE_BITS = 32
"""A sample is an interval that is this many bits narrower than a single point."""

_GUARD_BITS = 128
"""The working precision exceeds the resolution by this much."""


class Formula(Protocol):
    """A tree with `size` operations. Whoever evaluates it in balls may count that work, and raise to stop it."""

    tree: Tree
    size: int

    def in_balls(self, point: Real) -> Real: ...


class Infimum(NamedTuple):
    """An infimum lies between `low` and `high`. `point`, if it is known, is where the formula is at most `high`."""

    low: float
    high: float
    point: arb | None = None


def _threshold(best: float) -> float:
    """A cell whose lower bound reaches this cannot improve on `best` by more than the tolerance."""
    return best - _TOLERANCE * abs(best) if math.isfinite(best) else best


# In doubles


class _Cells(NamedTuple):
    """Intervals from `low` to `high`, each with a lower `bound` on the formula."""

    low: Floats
    high: Floats
    bound: Floats


def infimum(formula: Formula, edges: Floats, seen: float, floor: float = -math.inf) -> Infimum:
    """Enclose the infimum between the first and the last of `edges`, which are the cells to start from.

    The edges must rise and be positive, since a cell's width is judged relative to its upper end. The formula must be
    known to come down to `seen` somewhere, and never to go below `floor`.
    """
    cells, best = _bisect_in_doubles(formula, edges, seen, floor)
    best = _tighten_narrow_cells(formula, cells, best)
    lowest_bound = float(cells.bound.min(initial=_threshold(best)))  # cells that were discarded lie above `initial`
    return Infimum(max(lowest_bound, floor), best)


def _bisect_in_doubles(formula: Formula, edges: Floats, seen: float, floor: float) -> tuple[_Cells, float]:
    """Split the lowest cells, many at a time. Returns the cells that may still matter, and the least value reached."""
    cells, best = _bounded_cells(formula.tree, edges[:-1], edges[1:], seen, floor)
    work = 0
    for _ in range(_MAX_ROUNDS):
        may_matter = cells.bound < _threshold(best)
        cells = _Cells(cells.low[may_matter], cells.high[may_matter], cells.bound[may_matter])
        wide_enough = np.flatnonzero(cells.high - cells.low > NARROWEST * cells.high)
        lowest_first = np.argsort(cells.bound[wide_enough], kind="stable")
        chosen = wide_enough[lowest_first[:_CELLS_PER_ROUND]]
        work += formula.size * len(chosen)
        if not chosen.size or work > _MAX_WORK_IN_FLOATS:
            break
        low, high = cells.low[chosen], cells.high[chosen]
        cut = split_point(low, high)
        halves, best = _bounded_cells(formula.tree, np.append(low, cut), np.append(cut, high), best, floor)
        cells = _Cells(
            np.append(np.delete(cells.low, chosen), halves.low),
            np.append(np.delete(cells.high, chosen), halves.high),
            np.append(np.delete(cells.bound, chosen), halves.bound),
        )
    return cells, best


def _bounded_cells(tree: Tree, low: Floats, high: Floats, best: float, floor: float) -> tuple[_Cells, float]:
    """Bound the formula from below on each cell, and lower `best` to any value that it is seen to reach.

    The bound is the better of the formula's span (its range by interval arithmetic) and the mean value form
    f(end) - |slope|·width. NaN means that nothing is known, and `fmax` and `fmin` pass over it.
    """
    # A span has the ends `low` and `high`. `slope` gives the span of the derivative, which is NaN on a cell where the
    # formula may jump. So the mean value form is never used across a jump.
    span_of = spans(tree, low, high)
    value, derivative = span_of[tree], slope(tree, span_of)
    at_left = spans(tree, low, low)[tree]
    at_right = spans(tree, high, high)[tree]
    with np.errstate(all="ignore"):
        width = (high - low) * (1 + _ROUNDING)
        from_left = at_left.low + np.minimum(derivative.low, 0) * width
        from_right = at_right.low - np.maximum(derivative.high, 0) * width
        by_slope = np.fmax(from_left, from_right)
        bound = np.fmax(np.fmax(value.low, by_slope - _ROUNDING * np.abs(by_slope)), floor)

        # The value at an end counts only if the formula is continuous on the cell, and so comes close to it inside.
        is_continuous = ~np.isnan(derivative.low + derivative.high)
        reached_at_ends = np.where(is_continuous, np.fmin(at_left.high, at_right.high), np.nan)
        reached = np.fmin(value.high, reached_at_ends)
    cells = _Cells(low, high, np.broadcast_to(bound, low.shape).copy())
    return cells, float(np.fmin.reduce(np.append(reached, best)))


def _tighten_narrow_cells(formula: Formula, cells: _Cells, best: float) -> float:
    """While the lowest cell is too narrow for doubles, raise its bound in place, in balls. Returns the new `best`."""
    if not cells.bound.size:
        return best
    for _ in range(_MAX_NARROW_CELLS):
        lowest = int(np.argmin(cells.bound))
        low, high = cells.low[lowest], cells.high[lowest]
        is_settled = cells.bound[lowest] >= _threshold(best)
        is_wide = high - low > NARROWEST * high
        if is_settled or is_wide:
            break
        closer = infimum_in_balls(formula, arb(float(low)), arb(float(high)), best)
        cells.bound[lowest] = max(cells.bound[lowest], closer.low)
        best = closer.high
        if cells.bound[lowest] < _threshold(best):  # even balls did not settle it, so it limits the answer anyway
            break
    return best


# In balls


class _BallCell(NamedTuple):
    """A cell in a heap. The lowest bound comes first, and among equal bounds the least `tie_break`."""

    bound: float
    tie_break: int
    start: arb
    end: arb


def infimum_in_balls(formula: Formula, low: arb, high: arb, seen: float, sign: int = 1) -> Infimum:
    """Enclose the infimum of sign·formula on one cell that is too narrow for doubles, or lies beyond their range.

    The result is no higher than `seen`, a value that is known to be reached. A cell that shrinks to a single point is
    discarded, unless the formula is seen to fall toward that point.
    """
    resolution = _resolution_bits(formula.tree, float(low), float(high))
    signed = _SignedFormula(formula, sign, resolution)
    best = seen
    best_point = None
    unresolved_bound = math.inf
    single_points = 0
    newest_first = count(0, -1)  # so that among ties the search goes deep and not wide
    heap = [_BallCell(-math.inf, next(newest_first), low, high)]
    with working_precision(resolution + _GUARD_BITS):
        for _ in range(_MAX_WORK_PER_BIT_IN_BALLS * resolution // formula.size):
            if not heap or heap[0].bound >= _threshold(best):
                break
            bound, _, start, end = heapq.heappop(heap)
            # The value at a single point does not count, but a limit that is approached there does. So if the formula
            # may fall toward the point, the cell's lower bound must stay in the result. It was the lowest in the heap,
            # so the search can stop.
            is_single_point = end - start < end * arb((1, -resolution))  # arb((1, n)) is 2**n
            if is_single_point:
                single_points += 1
                if single_points > _MAX_SINGLE_POINTS or signed.may_fall_toward(start, end):
                    unresolved_bound = bound
                    break
                continue
            spans_octaves = end > 2 * start
            cut = ((start * end).sqrt() if spans_octaves else (start + end) / 2).mid()
            reached = signed.reached_near(cut)
            if reached < best:
                best = reached
                best_point = cut
            for half_start, half_end in ((start, cut), (cut, end)):
                half_bound, _upper = signed.enclosure(half_start.union(half_end))
                heapq.heappush(heap, _BallCell(half_bound, next(newest_first), half_start, half_end))
    lowest_left = heap[0].bound if heap else math.inf
    return Infimum(min(unresolved_bound, _threshold(best), lowest_left), best, best_point)


class _SignedFormula(NamedTuple):
    """sign·formula, evaluated in balls. An interval of relative width 2**-resolution counts as a single point."""

    formula: Formula
    sign: int
    resolution: int

    def enclosure(self, x: arb) -> tuple[float, float]:
        """Bound the values on a ball by two doubles, rounded outward. They are infinite if nothing is known."""
        try:
            value = self.sign * arb(self.formula.in_balls(x))
        except Undefined:
            value = arb.nan()
        if not value.is_finite():
            return -math.inf, math.inf
        if value.is_zero():
            return 0.0, 0.0
        return math.nextafter(float(value.lower()), -math.inf), math.nextafter(float(value.upper()), math.inf)

    def reached_near(self, x: arb) -> float:
        """An upper bound on a short interval around x, so that the value at one exact point cannot give it."""
        relative_radius = arb((1, -self.resolution - _SAMPLE_BITS))
        _, upper = self.enclosure(x * arb(1, relative_radius))
        return upper

    def may_fall_toward(self, start: arb, end: arb) -> bool:
        """Whether, on either side of this narrow cell, the values close to it are lower than those farther off."""
        width = end - start
        for edge, outward in ((start, -width), (end, width)):
            near = self.reached_near(edge + _NEAR_WIDTHS * outward)
            far = self.reached_near(edge + _FAR_WIDTHS * outward)
            if not near >= _threshold(far):
                return True
        return False


def _resolution_bits(tree: Tree, low: float, high: float) -> int:
    """Guess how narrow a feature of the formula can be on a cell, in bits, from the sizes of the numbers in it."""
    is_within_doubles = low > 0 and high < math.inf
    largest_exponent = 0.0
    with np.errstate(all="ignore"):
        for node, span in spans(tree, np.float64(low), np.float64(high)).items():
            size = float(np.maximum(np.abs(float(span.low)), np.abs(float(span.high))))
            is_nonzero_constant = size > 0 and VARIABLE not in subtrees(node)
            is_large_value = size > 1 and is_within_doubles
            if is_nonzero_constant or is_large_value:
                largest_exponent = max(largest_exponent, abs(math.log2(size)))
    return int(min(_MIN_RESOLUTION_BITS + 2 * largest_exponent, _MAX_RESOLUTION_BITS))
