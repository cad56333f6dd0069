"""A hazard as something to sample: float values with their errors, and where to look closely."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from bounds.balls import Real, working_precision
from bounds.errors import InputError, quoted
from bounds.formulas.reference import singularities
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.tree import Tree, Undefined, ball, subtrees
from bounds.laws.law import Floats

_RELATIVE, _ABSOLUTE = 1e-12, 1e-300
_FIRST_BITS, _LAST_BITS = 128, 2048
_CLOSE_TO_ZERO = fmpq(1, 2**200)

_SPAN_OVERHEAD, _SPAN_WORK, _BALL_WORK = 4e-5, 3e-8, 4e-6
_WAVE_WEIGHT = 4
_FUNCTION_WEIGHTS = {
    **dict.fromkeys(("exp", "expm1", "log", "log1p", "sin", "cos", "sinh", "cosh", "tanh", "atan", "**"), 3),
    **dict.fromkeys(("erf", "erfc"), 30),
}
"""The work of one operation on spans, on each of their intervals and on a ball; and what some functions add.

These are measured. They decide only when a formula is refused as too costly.
"""

SURVEYED = np.exp2(np.concatenate([np.arange(-1008.0, -64, 16), np.arange(-64, 64), np.arange(64, 1017, 8)]))
"""Powers of two over the whole range of doubles, from which a typed hazard is explored."""

BEYOND_DOUBLES = (1100, 1400, 2000, 4000, 20_000, 10**6)
"""The exponents of those at which it is also sampled, in balls."""


class OuterCell(NamedTuple):
    """The stretch from `low` to `high`. A number that is typed can lie in it only from `start` to `end`."""

    low: float
    high: float
    start: arb
    end: arb


OUTER_CELLS = (
    OuterCell(0.0, SURVEYED[0], arb((1, -1400)), arb(float(SURVEYED[0]))),
    OuterCell(SURVEYED[-1], math.inf, arb(float(SURVEYED[-1])), arb((1, 1400))),
)


def sharpened(compute: Callable[[], Real], most: float = _LAST_BITS, least: int = _FIRST_BITS) -> arb:
    """The value at the first precision from `least` that fixes it as a double, or else at about `most` bits."""
    bits = least
    while True:
        with working_precision(bits):
            value = arb(compute())
        if value.rel_accuracy_bits() > 56 or bits >= most:
            return value
        bits *= 4


def as_floats(value: arb) -> tuple[float, float]:
    """A ball as a value and its error. One that says nothing gives NaN."""
    if value > 1e300 or value < -1e300:
        return math.copysign(math.inf, 1 if value > 0 else -1), 0.0
    return (float(value), float(value.rad())) if value.rad() < 1e300 else (math.nan, math.nan)


class Rate:
    """A hazard given as a function of float arrays, which is taken at its word."""

    size = 1
    """The number of operations in its formula."""

    work = 0.0
    """A count of the operations done so far, weighted so that a unit takes about a second."""

    _limit = math.inf

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        self._function = function

    @contextmanager
    def limited(self, work: float) -> Iterator[None]:
        """A scope in which more work than this is refused."""
        outer = self._limit
        self._limit = min(outer, self.work + work)
        try:
            yield
        finally:
            self._limit = outer

    def sample(self, points: Floats, slack: Any = 0.0) -> tuple[Floats, Floats]:
        """Values and their errors. An error up to `slack` is not worth reducing."""
        return self._function(points.ravel()).reshape(points.shape), np.zeros_like(points)

    def landmarks(self, edges: Floats, most: Any = singularities.FEW) -> singularities.Landmarks:
        return singularities.Landmarks(edges, np.empty(0))

    def swing(self, low: Floats, high: Floats) -> Floats:
        """How much the hazard may vary within each interval, where that is known, samples or no samples."""
        return np.zeros_like(low)


class BallRate(Rate):
    """A hazard that is accurate only in balls, and is smooth between its knots."""

    def __init__(self, function: Callable[[arb], arb], knots: Floats) -> None:
        self._ball, self._knots = function, knots

    def sample(self, points: Floats, slack: Any = 0.0) -> tuple[Floats, Floats]:
        found = [as_floats(sharpened(partial(self._ball, arb(point)))) for point in points.ravel().tolist()]
        values, errors = np.array(found).reshape(-1, 2).T
        return values.reshape(points.shape), errors.reshape(points.shape)

    def landmarks(self, edges: Floats, most: Any = singularities.FEW) -> singularities.Landmarks:
        inside = self._knots[(self._knots > edges[0]) & (self._knots < edges[-1])]
        return singularities.Landmarks(np.union1d(edges, inside), np.empty(0))


class TypedRate(Rate):
    """A formula as typed, from the right at a jump. Points at which floats cancel or overflow are done in balls."""

    def __init__(self, name: str, tree: Tree) -> None:
        self.name, self.tree = name, tree
        operations = [node[0] for node in subtrees(tree)]
        self.size = len(operations)
        self._waves = operations.count("sin") + operations.count("cos")
        self._functions = sum(_FUNCTION_WEIGHTS.get(operation, 0) for operation in operations)

    def _charge(self, work: float) -> None:
        self.work += work
        if self.work > self._limit:
            raise InputError(f"{quoted(self.name)} takes too much work to integrate: give a simpler formula")

    def _charge_for_spans(self, intervals: int) -> None:
        self._charge((self.size + _WAVE_WEIGHT * self._waves) * (_SPAN_OVERHEAD + _SPAN_WORK * intervals))

    def in_balls(self, point: Real, guess: bool = False) -> Real:
        """The formula on a ball, at the working precision."""
        self._charge(_BALL_WORK * (self.size + self._functions * (ctx.prec / 1024) ** 1.6))
        return ball(self.tree, {"x": point}, guess)

    def ball(self, point: Real, guess: bool = False, most: int = _LAST_BITS) -> arb:
        """The value at exactly this point, with up to `most` bits. See `bounds.formulas.reference.tree.ball`
        for `guess`.
        """
        most *= 1 if point > _CLOSE_TO_ZERO else 4  # where x**5 must show beside 1
        try:
            return sharpened(lambda: self.in_balls(point, guess and ctx.prec >= most), most)
        except Undefined:
            raise self._refusal("not a real number", point) from None

    def sample(self, points: Floats, slack: Any = 0.0) -> tuple[Floats, Floats]:
        self._charge_for_spans(points.size)
        low, high = (
            np.broadcast_to(end, points.shape)
            for end in spans(self.tree, points, np.nextafter(points, np.inf))[self.tree]
        )
        with np.errstate(all="ignore"):
            values, errors = (
                np.where(low > 1e300, np.inf, low / 2 + high / 2),
                np.where(low > 1e300, 0, high / 2 - low / 2),
            )
            good = np.isfinite(errors) & (errors <= _RELATIVE * np.abs(values) + slack + _ABSOLUTE)
        for index in zip(*np.nonzero(~good), strict=True):
            values[index], errors[index] = as_floats(self.ball(just_right_of(points[index]), guess=True))
        if (negative := values + errors < -_ABSOLUTE).any():
            raise self._refusal("negative", arb(points[negative].min()))
        return np.where(values < _ABSOLUTE, 0.0, values), errors

    def landmarks(self, edges: Floats, most: Any = singularities.FEW) -> singularities.Landmarks:
        return singularities.find(self.tree, edges, most, self._charge_for_spans)

    def swing(self, low: Floats, high: Floats) -> Floats:
        least, most = spans(self.tree, low, high)[self.tree]
        return np.nan_to_num(most - least, posinf=0)

    def nonnegative_ball(self, point: Real) -> arb:
        if (value := self.ball(point)) < 0:
            raise self._refusal("negative", point)
        return value

    def _refusal(self, problem: str, point: Real) -> InputError:
        where = arb(point).mid().str(3, radius=False)
        return InputError(f"{quoted(self.name)} is {problem} at x = {where}: give a rate that is ≥ 0 for all x")


def around_power_of_two(bits: int) -> arb:
    """A stretch near 2**bits. A single point so far out would be a whole number, where `ceil` and `floor` agree."""
    return arb((1, bits)) * arb(1.25, 2.0**-100)


def just_right_of(point: float) -> fmpq:
    """A rational so close that only a jump at `point` itself shows in doubles."""
    top, bottom = float(point).as_integer_ratio()
    return fmpq((top << 70) + min(top, bottom), bottom << 70)
