"""Samplers of a hazard rate: objects that give its values in floats, their errors, and its singular points.

`chebyshev.py` integrates a hazard through this interface. There is one class for each source of values:

- `HazardSampler` calls a function on floats, and takes it at its word.
- `BallHazardSampler` calls a function on balls (Arb's rigorous intervals), for a built-in distribution whose
  formula cancels in floats.
- `TypedHazardSampler` evaluates a user's formula exactly as it was typed, with no step through SymPy. So it can serve
  as an independent check of what SymPy makes of the formula.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from flint import arb, ctx, fmpq

from bounds.balls import Real
from bounds.errors import InputError, quoted
from bounds.formulas.reference import singularities
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.tree import Tree, Undefined, ball, subtrees
from bounds.laws.arrays import FloatFunction, Floats
from bounds.laws.hazard.double_accuracy import LAST_BITS, as_floats, to_double_accuracy
from bounds.laws.hazard.sample_points import just_right_of

_RELATIVE_TOLERANCE = 1e-12
"""A sample with a larger relative error is computed again in balls. Its error is reported in either case."""

_TINY, _HUGE = 1e-300, 1e300
"""A sampled hazard outside this range counts as 0 or as infinite."""

_CLOSE_TO_ZERO = fmpq(1, 2**200)
_MORE_BITS_CLOSE_TO_ZERO = 4
"""Below `_CLOSE_TO_ZERO` the precision may rise this many times higher, so that x**5, say, still shows beside 1."""

# Work is a count of operations, each weighted by its measured cost in units of about a second. These weights decide
# when a formula is refused as too costly, and when `chebyshev.py` tabulates its integral less accurately, which shows
# in that table's error.

_WORK_PER_ARRAY_OPERATION = 4e-5
_WORK_PER_INTERVAL_OPERATION = 3e-8
"""One operation in float interval arithmetic costs the first for the array, and the second for each interval in it."""

_EXTRA_OPERATIONS_PER_SINE = 4
"""A sine or a cosine on intervals counts as this many further operations."""

_WORK_PER_BALL_OPERATION = 4e-6
_EXTRA_BALL_OPERATIONS = {
    **dict.fromkeys(("exp", "expm1", "log", "log1p", "sin", "cos", "sinh", "cosh", "tanh", "atan", "**"), 3),
    **dict.fromkeys(("erf", "erfc"), 30),
}
"""A function on a ball counts as this many further operations, at the reference precision."""

_REFERENCE_BITS = 1024
_GROWTH_WITH_PRECISION = 1.6
"""The cost of such a function grows like this power of the precision."""


class HazardSampler:
    """A sampler for a hazard that is given as a function of float arrays. It is also the base of the other samplers."""

    size = 1
    """The number of operations in the hazard's formula."""

    work = 0.0
    """The work done so far. It is counted and not timed, but is weighted so that a unit takes about a second."""

    _work_limit = math.inf

    def __init__(self, function: FloatFunction) -> None:
        self._function = function

    @contextmanager
    def limited(self, work: float) -> Iterator[None]:
        """Open a scope in which a sampler that counts its work raises `InputError` after this much more of it."""
        outer_limit = self._work_limit
        self._work_limit = min(outer_limit, self.work + work)
        try:
            yield
        finally:
            self._work_limit = outer_limit

    def sample(self, points: Floats, slack: float | Floats = 0.0) -> tuple[Floats, Floats]:
        """Return the hazard at these points, and its errors. An absolute error up to `slack` is not worth reducing."""
        return self._function(points.ravel()).reshape(points.shape), np.zeros_like(points)

    def refined_grid(
        self, edges: Floats, most: float | Floats = singularities.MAX_FLAGS_PER_CELL
    ) -> singularities.RefinedGrid:
        """Find the hazard's singular points: the jumps, corners, poles and spikes that samples would step over.

        The result has `edges` refined so that no interval hides one, and the `breaks` at which the hazard may not be
        smooth. Between each two of the given edges, up to `most` breaks are followed. This base class cannot look
        inside its function, and finds none.
        """
        return singularities.RefinedGrid(edges, np.empty(0))

    def swing(self, low: Floats, high: Floats) -> Floats:
        """Bound how much the hazard varies within each interval from `low` to `high`. It is 0 if no bound is known."""
        return np.zeros_like(low)


class BallHazardSampler(HazardSampler):
    """A sampler for a hazard that is accurate only in ball arithmetic, and is smooth between its knots."""

    def __init__(self, function: Callable[[arb], arb], knots: Floats) -> None:
        self._ball_hazard = function
        self._knots = knots

    def sample(self, points: Floats, slack: float | Floats = 0.0) -> tuple[Floats, Floats]:
        balls = (to_double_accuracy(partial(self._ball_hazard, arb(point))) for point in points.ravel().tolist())
        hazards, errors = np.array([as_floats(hazard) for hazard in balls]).reshape(-1, 2).T
        return hazards.reshape(points.shape), errors.reshape(points.shape)

    def refined_grid(
        self, edges: Floats, most: float | Floats = singularities.MAX_FLAGS_PER_CELL
    ) -> singularities.RefinedGrid:
        inner_knots = self._knots[(self._knots > edges[0]) & (self._knots < edges[-1])]
        return singularities.RefinedGrid(np.union1d(edges, inner_knots), np.empty(0))


class TypedHazardSampler(HazardSampler):
    """A sampler for a formula as it was typed, whose syntax tree is `tree`. At a jump it takes the value on the right.

    It raises `InputError` where it finds the formula negative or undefined. `name` is the law's, for that message.
    """

    def __init__(self, name: str, tree: Tree) -> None:
        self.name = name
        self.tree = tree
        operations = [operation for operation, *_ in subtrees(tree)]
        self.size = len(operations)
        sines = operations.count("sin") + operations.count("cos")
        self._interval_operations = self.size + _EXTRA_OPERATIONS_PER_SINE * sines
        self._extra_ball_operations = sum(_EXTRA_BALL_OPERATIONS.get(operation, 0) for operation in operations)

    def sample(self, points: Floats, slack: float | Floats = 0.0) -> tuple[Floats, Floats]:
        """Enclose the formula from each point to the next double, and redo in balls those that come out too wide."""
        self._charge_for_intervals(points.size)
        # `spans` encloses each node of the tree in float intervals, and the root is the whole formula. A jump at a
        # point makes its enclosure wide, so the loop below takes the value just right of it.
        lower, upper = spans(self.tree, points, np.nextafter(points, np.inf))[self.tree]
        lower, upper = np.broadcast_to(lower, points.shape), np.broadcast_to(upper, points.shape)
        with np.errstate(all="ignore"):
            has_overflowed = lower > _HUGE
            hazards = np.where(has_overflowed, np.inf, lower / 2 + upper / 2)
            errors = np.where(has_overflowed, 0, upper / 2 - lower / 2)
            is_accurate = np.isfinite(errors) & (errors <= _RELATIVE_TOLERANCE * np.abs(hazards) + slack + _TINY)
        for index in zip(*np.nonzero(~is_accurate), strict=True):
            hazards[index], errors[index] = as_floats(self.ball(just_right_of(points[index]), guess=True))
        is_negative = hazards + errors < -_TINY
        if is_negative.any():
            raise self._refusal("negative", arb(points[is_negative].min()))
        return np.where(hazards < _TINY, 0.0, hazards), errors

    def refined_grid(
        self, edges: Floats, most: float | Floats = singularities.MAX_FLAGS_PER_CELL
    ) -> singularities.RefinedGrid:
        return singularities.refine_grid(self.tree, edges, most, self._charge_for_intervals)

    def swing(self, low: Floats, high: Floats) -> Floats:
        lower, upper = spans(self.tree, low, high)[self.tree]
        return np.nan_to_num(upper - lower, posinf=0)

    def in_balls(self, point: Real, guess: bool = False) -> Real:
        """Evaluate the formula once at the working precision. `guess` is as for `ball`."""
        precision_factor = (ctx.prec / _REFERENCE_BITS) ** _GROWTH_WITH_PRECISION
        self._charge(_WORK_PER_BALL_OPERATION * (self.size + self._extra_ball_operations * precision_factor))
        return ball(self.tree, {"x": point}, guess)

    def ball(self, point: Real, guess: bool = False, most: int = LAST_BITS) -> arb:
        """Enclose the formula at exactly this point, to the accuracy of a double if about `most` bits achieve that.

        With `guess`, two sides of a comparison that the highest precision cannot tell apart count as equal. The
        result is then no longer an enclosure.
        """
        most_bits = most if point > _CLOSE_TO_ZERO else most * _MORE_BITS_CLOSE_TO_ZERO

        def evaluate() -> Real:
            is_last_attempt = ctx.prec >= most_bits
            return self.in_balls(point, guess and is_last_attempt)

        try:
            return to_double_accuracy(evaluate, most_bits)
        except Undefined:
            raise self._refusal("not a real number", point) from None

    def nonnegative_ball(self, point: Real) -> arb:
        """Enclose the formula at this point, and refuse it if it is certainly negative there."""
        hazard = self.ball(point)
        if hazard < 0:
            raise self._refusal("negative", point)
        return hazard

    def _charge(self, work: float) -> None:
        self.work += work
        if self.work > self._work_limit:
            raise InputError(f"{quoted(self.name)} takes too much work to integrate: give a simpler formula")

    def _charge_for_intervals(self, intervals: int) -> None:
        self._charge(self._interval_operations * (_WORK_PER_ARRAY_OPERATION + _WORK_PER_INTERVAL_OPERATION * intervals))

    def _refusal(self, problem: str, point: Real) -> InputError:
        where = arb(point).mid().str(3, radius=False)
        return InputError(f"{quoted(self.name)} is {problem} at x = {where}: give a rate that is ≥ 0 for all x")
