"""The law of a hazard as typed, with no symbolic step at all. Evidence from it is numeric."""

import math
from functools import cached_property, reduce
from itertools import product

import numpy as np
from flint import arb, fmpq

from bounds.balls import working_precision
from bounds.errors import InputError, quoted
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.infimum import infimum, infimum_in_balls
from bounds.formulas.reference.tree import Tree
from bounds.laws import crosscheck
from bounds.laws.hazard.chebyshev import MOST_WORK, nodes
from bounds.laws.hazard.sampling import (
    BEYOND_DOUBLES,
    OUTER_CELLS,
    SURVEYED,
    TypedRate,
    around_power_of_two,
    just_right_of,
)
from bounds.laws.infimum import TRUSTED, lower_of, toward_an_end
from bounds.laws.law import Finding, Floats
from bounds.laws.numeric.float_laws import IntegratedLaw
from bounds.laws.numeric.monotonicity import first_fall, first_rise

_REACHABLE = 1e3
_MOST_BREAKS = 200
_ENDS_AND_INSIDE = [0, 7, -1]
_WORK_OF_A_SEARCH = 10
_LIGHT_TAIL = 1e3
"""A tail index above this needs no digits."""

_CLEAR_TREND = 1e6
"""The factor by which a hazard that is not monotone must shrink or grow toward 0, to be taken to tend to 0 or ∞."""

_PAST_A_BREAK = 2.0**-42
"""A relative step that is longer than the error in the place of a break."""


class TypedLaw(IntegratedLaw):
    """Refuses a formula that is negative or undefined on any stretch, or whose mass doubles cannot hold."""

    digits = 11
    relative_error = 1e-13
    rate: TypedRate

    def __init__(self, name: str, tree: Tree) -> None:
        super().__init__(name, TypedRate(name, tree))
        with self.rate.limited(MOST_WORK):
            self._explore()
            self._fall = first_fall(self.rate, self._samples, self._edges)
            self._check()

    def _check(self) -> None:
        name = self.name
        if not self.cumulative_hazard(1e-25) < 1e-3:
            raise InputError(f"{quoted(name)} is too large near 0: give a rate with a finite integral there")
        if not (self.table.totals[-1] > 40 and self.r_transform(40.0) < 1e55):
            raise InputError(
                f"{quoted(name)} is no distribution, or has its mass beyond x = 1e55: "
                "give a rate whose integral grows without bound"
            )
        crosscheck.check_table(self, self.rate)
        crosscheck.check_ties(self, self.rate)

    @cached_property
    def _close_to_zero(self) -> list[arb]:
        """The hazard at some points so close to 0 that even a logarithm shows its trend, if balls can give it."""
        for depth in (2**100, 2**10):
            exponents = (depth // 2, depth * 3 // 5, depth * 5 // 7, depth * 10 // 11, depth)
            hazards = [self.rate.nonnegative_ball(arb((1, -bits))) for bits in exponents]
            if all(hazard.rel_accuracy_bits() > 50 for hazard in hazards):
                return hazards
        return []

    @cached_property
    def at_zero(self) -> float:
        """The limit of the hazard at 0, or just a value close to 0 if it `_may_have_no_limit`."""
        if not self._close_to_zero:
            return float(self.rate.sample(SURVEYED[:1])[0][0])
        close, *_, closer = self._close_to_zero
        if self._may_have_no_limit:
            return float(closer)
        is_still_falling, is_still_rising = closer < 0.99 * close, closer > 1.01 * close
        if is_still_falling:
            return 0.0
        return math.inf if is_still_rising else float(closer)

    @cached_property
    def _has_settled(self) -> bool:
        """Whether the values close to 0 all agree."""
        *others, closest = self._close_to_zero
        return all(abs(hazard - closest) <= self.relative_error * closest for hazard in others)

    @cached_property
    def _may_have_no_limit(self) -> bool:
        """Whether the hazard may oscillate at 0, as 2 + sin(log(x)) does. A monotone one cannot."""
        if self._fall is None or not self._close_to_zero or self._has_settled:
            return False
        farther = [self.rate.nonnegative_ball(arb((1, -bits))) for bits in (31, 43, 59, 71)]
        pairs = list(product(self._close_to_zero, farther))
        first, *_, last = self._close_to_zero
        vanishes = last < 0.99 * first and all(near * _CLEAR_TREND < far for near, far in pairs)
        explodes = last > 1.01 * first and all(near > far * _CLEAR_TREND for near, far in pairs)
        return not (vanishes or explodes)

    @cached_property
    def _start_of_mass(self) -> float:
        """Where the support starts: the break up to which the hazard is exactly 0, or else 0."""
        if self.at_zero != 0:
            return 0.0
        first_positive = np.min(self._samples[self.rate.sample(self._samples)[0] > 0], initial=np.inf)
        start = float(np.max(self._breaks[self._breaks <= first_positive * (1 + _PAST_A_BREAK)], initial=0))
        if start == 0:
            return 0.0
        before = (start * share for share in (2.0**-40, 0.47, 1 - _PAST_A_BREAK))
        return start if all(self.rate.ball(just_right_of(point)).is_zero() for point in before) else 0.0

    def _least_at_start(self) -> arb:
        if not self._start_of_mass:
            return super()._least_at_start()
        near, nearer = self._hazard_with_error(self._start_of_mass * (1 + _PAST_A_BREAK * np.array([16.0, 1])))
        change = abs(near - nearer)
        return nearer + arb(0, change.upper()) if change < TRUSTED * nearer else toward_an_end([near, nearer])

    def error_of_hazard(self, points: Floats) -> Floats:
        values, errors = self.rate.sample(np.clip(points, SURVEYED[0], SURVEYED[-1]))
        errors = errors + self.relative_error * values + UNDERFLOW
        if self._close_to_zero and (points == 0).any():
            share = self.relative_error if self._has_settled or not self.at_zero else 1
            errors[points == 0] = np.inf if self._may_have_no_limit else self.at_zero * share
        return errors

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        if math.isfinite(self._pole):
            return []
        balls = [point * self.rate.ball(point) for point in map(around_power_of_two, BEYOND_DOUBLES)]
        if not all(index.is_finite() for index in balls):  # exponentials overflow there even in balls
            return super().tail_indices
        sharp = [float(index) if index.rel_accuracy_bits() > 50 or index.is_zero() else math.nan for index in balls]
        return [[math.inf if index.mid() > _LIGHT_TAIL else known for index, known in zip(balls, sharp, strict=True)]]

    @cached_property
    def far_hazard(self) -> float:
        return float(np.nan_to_num(self.hazard(1e300), nan=np.inf, posinf=np.inf))

    @cached_property
    def defect(self) -> str | None:
        """With u = log x, H(∞) is the integral of x·h over u. That is finite if u·x·h falls like a power of u."""

        def weights(depth: int) -> list[arb]:
            points = (around_power_of_two(depth + step) * (1 + step / 16) for step in range(8))
            return [point.log() * point * self.rate.ball(point) for point in points]

        if self._fall is None or math.isfinite(self._pole):
            return None
        near, far = weights(2000), weights(200_000)
        if all(weight.is_finite() for weight in (*near, *far)):
            largest = max(weight.abs_upper() for weight in near)
            finite = all(weight <= largest / 2 or weight < 1e-300 for weight in far)
        else:  # exponentials overflow there even in balls
            finite = bool(np.all(self.hazard(np.geomspace(1e150, 1e200, 8)) < 1e-250))
        return "the hazard falls so fast that H(∞) is finite, which is no distribution" if finite else None

    @cached_property
    def _pole(self) -> float:
        self.table.reach(x=float(np.max(self._breaks[:_MOST_BREAKS], initial=0)) * bool(self._fall))
        return self.table.pole

    def _hazard(self, x: Floats) -> Floats:
        values = self.rate.sample(np.where((x > 0) & (x < np.inf), x, 1.0))[0]
        return np.where(x > 0, np.where(x < np.inf, values, np.nan), self.at_zero)

    def _support(self) -> Finding:
        if self.defect:
            return Finding(False, "numeric", self.defect)
        if math.isfinite(self._pole):
            reason = f"the hazard has a pole at x = {self._pole:.6g}, where the support ends"
            return Finding(False, "numeric", reason + ", and falls beyond it" * bool(self._fall))
        return super()._support()

    def _monotone(self) -> Finding:
        return self._fall or Finding(True, "numeric", "the hazard never falls wherever it was sampled")

    def _smooth(self) -> Finding:
        for place in self._breaks[:_MOST_BREAKS]:
            if fault := self._roughness(float(place)):
                return Finding(False, "numeric", f"the density {fault} at x = {place:.6g}")
        return Finding(True, "numeric", "no jump or corner was found in the density")

    def _roughness(self, place: float) -> str | None:
        """A jump keeps its size as the step shrinks, and so does the change of slope at a corner."""

        def changes(bits: int) -> tuple[arb, arb]:
            step = fmpq(1, 2**bits)
            a, b, c, d = (self.rate.ball(just_right_of(place) * (1 + i * step), guess=True) for i in (-2, -1, 1, 2))
            return abs(c - b), abs((d - c) - (b - a)) / step

        with working_precision(256):
            wide, narrow = changes(30), changes(40)
            faults = zip(("jumps", "has a corner"), wide, narrow, strict=True)
            return next((fault for fault, before, after in faults if after > 0.7 * before and after > 0), None)

    def _falling(self) -> Finding:
        if not (at_quantiles := super()._falling()).holds:
            return at_quantiles
        with self.rate.limited(_WORK_OF_A_SEARCH):
            rise = first_rise(self.rate, self._samples, self._edges)
        return rise or Finding(True, "numeric", "the hazard never rises wherever it was sampled")

    def _explore(self) -> None:
        """Find points at every feature of the formula on all of (0, ∞), and in every cell of the table within reach."""
        marks = self.rate.landmarks(SURVEYED)
        coarse = nodes(marks.edges[:-1], marks.edges[1:])[:, _ENDS_AND_INSIDE].ravel()
        self.rate.sample(coarse)  # refuses a bad formula before any table is made of it
        self.table.reach(y=_REACHABLE)
        edges = self.table.edges[1:][(self.table.totals[1:] < 10 * _REACHABLE) & (self.table.edges[1:] > 1e-20)]
        fine = nodes(edges[:-1], edges[1:])[:, slice(None, None, 2) if len(edges) < 1000 else _ENDS_AND_INSIDE]
        self._breaks = np.union1d(marks.breaks, self.table.breaks)
        self._edges, self._samples = marks.edges, np.union1d(coarse, fine)

    @cached_property
    def _estimated_infimum(self) -> arb:
        """Interval arithmetic encloses it over the range of doubles. Beyond that range the hazard is sampled."""
        at_start, first = self._least_at_start(), self._start_of_mass * (1 + _PAST_A_BREAK)
        if self._fall is None or at_start.is_zero():
            return at_start
        inside = (self._samples >= first) & (self._samples < self._pole * (1 - 1e-12))
        values, errors = self.rate.sample(self._samples[inside])
        seen = float(np.nanmin(values + errors + UNDERFLOW))
        edges = np.union1d(self._edges[self._edges < self._samples[inside][-1]], self._samples[inside][-1])
        if first:
            edges = np.union1d(first, edges[edges > first])
        with self.rate.limited(_WORK_OF_A_SEARCH):
            low, high, _ = infimum(self.rate, edges, seen, floor=0.0)
            nearest = OUTER_CELLS[0]
            bound = float(spans(self.rate.tree, np.float64(nearest.low), nearest.high)[self.rate.tree][0])
            if self._may_have_no_limit:
                low = min(low, bound) if bound > 0 else 0.0
            elif not first and -np.inf < bound < low:
                below, high, _ = infimum_in_balls(self.rate, nearest.start, nearest.end, high)
                low = max(min(low, below), 0.0)
        least = arb(low).union(arb(high)).nonnegative_part()
        if at_start.is_finite():
            least = lower_of(at_start, least)
        return least if math.isfinite(self._pole) else lower_of(self._least_beyond(edges[-1:], high), least)

    def _least_beyond(self, last: Floats, seen: float) -> arb:
        """The least of `seen` and the hazard from the last point on."""
        far = [self.rate.nonnegative_ball(around_power_of_two(bits)) for bits in BEYOND_DOUBLES]
        far = [hazard for hazard in far if hazard.is_finite()]
        sampled = reduce(lower_of, [*far, toward_an_end(far)], arb(seen)) if len(far) > 1 else None
        bound = float(np.min(spans(self.rate.tree, last, last * np.inf)[self.rate.tree][0]))
        if sampled is not None and (sampled.is_zero() or not math.isfinite(bound)):
            return sampled
        most = seen if sampled is None else min(seen, math.nextafter(float(sampled.upper()), math.inf))
        return arb(min(bound, most) if bound > 0 else 0).union(arb(most)).nonnegative_part()
