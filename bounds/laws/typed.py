"""The law of a hazard as typed, with no symbolic step at all. Evidence from it is numeric."""

import math
from functools import cached_property

import numpy as np
from flint import arb, ctx, fmpq

from bounds.errors import InputError, quoted
from bounds.formulas.typed import Tree
from bounds.laws import crosscheck
from bounds.laws.assumptions import falls_between
from bounds.laws.law import Finding, Floats
from bounds.laws.numeric import IntegratedLaw
from bounds.laws.rates import TypedRate, just_right_of
from bounds.laws.table import nodes

_SURVEYED = np.exp2(np.concatenate([np.arange(-1008.0, -64, 16), np.arange(-64, 64), np.arange(64, 1017, 8)]))
_BEYOND_DOUBLES = (1100, 1400, 2000, 4000, 20_000, 10**6)
_REACHABLE = 1e3
_MOST_BREAKS = 200
_ENDS_AND_INSIDE = [0, 7, -1]


def _around(bits: int) -> arb:
    """A stretch near 2**bits. A single point so far out would be a whole number, where `ceil` and `floor` agree."""
    return arb((1, bits)) * arb(1.25, 2.0**-100)


class TypedLaw(IntegratedLaw):
    """Refuses a formula that is negative or undefined on any stretch, or whose mass doubles cannot hold."""

    digits = 11
    rate: TypedRate

    def __init__(self, name: str, tree: Tree) -> None:
        super().__init__(name, TypedRate(name, tree))
        self._fall = self._find_fall()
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
    def at_zero(self) -> float:
        """The limit of the hazard at 0: from so close that even a logarithm shows its trend, if balls can."""
        for depth in (2**100, 2**10):
            close, closer = (self.rate.nonnegative_ball(arb((1, -bits))) for bits in (depth // 2, depth))
            if all(value.rel_accuracy_bits() > 50 for value in (close, closer)):
                return 0.0 if closer < 0.99 * close else math.inf if closer > 1.01 * close else float(closer)
        return float(self.rate.sample(_SURVEYED[:1])[0][0])

    @cached_property
    def far_hazard(self) -> float:
        return float(np.nan_to_num(self.hazard(1e300), nan=np.inf, posinf=np.inf))

    @cached_property
    def defect(self) -> str | None:
        """With u = log x, H(∞) is the integral of x·h over u. That is finite if u·x·h falls like a power of u."""

        def weights(depth: int) -> list[arb]:
            points = (_around(depth + step) * (1 + step / 16) for step in range(8))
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

        with ctx.workprec(256):
            wide, narrow = changes(30), changes(40)
            faults = zip(("jumps", "has a corner"), wide, narrow, strict=True)
            return next((fault for fault, before, after in faults if after > 0.7 * before and after > 0), None)

    def _find_fall(self) -> Finding | None:
        """Sample every feature of the formula on all of (0, ∞), and every cell of the table within reach."""
        marks = self.rate.landmarks(_SURVEYED)
        coarse = nodes(marks.edges[:-1], marks.edges[1:])[:, _ENDS_AND_INSIDE].ravel()
        self.rate.sample(coarse)  # refuses a bad formula before any table is made of it
        self.table.reach(y=_REACHABLE)
        edges = self.table.edges[1:][(self.table.totals[1:] < 10 * _REACHABLE) & (self.table.edges[1:] > 1e-20)]
        fine = nodes(edges[:-1], edges[1:])[:, slice(None, None, 2) if len(edges) < 1000 else _ENDS_AND_INSIDE]
        self._breaks = np.union1d(marks.breaks, self.table.breaks)
        points = np.union1d(coarse, fine)
        values, errors = self.rate.sample(points)
        with np.errstate(all="ignore"):
            floors, ceilings = np.minimum(values, 1e300) * (1 - 1e-15) - errors, values * (1 + 1e-15) + errors + 1e-300
            highest = np.fmax.accumulate(floors)
            drops = np.nan_to_num(np.where(highest > 0, 1 - ceilings / highest, 0))
        if drops.max() > 0:
            low = int(np.argmax(drops >= min(drops.max(), 0.5) / 2))
            high = np.flatnonzero(floors[:low] >= highest[low] - drops[low] * highest[low] / 100)[-1]
            pair = [just_right_of(points[index]) for index in (high, low)]
            if found := falls_between(self.rate.ball, *pair):
                return found
        far = [just_right_of(points[np.nanargmax(floors)]), *(_around(bits) for bits in _BEYOND_DOUBLES)]
        falls = [falls_between(self.rate.nonnegative_ball, a, b) for i, a in enumerate(far) for b in far[i + 1 : i + 3]]
        return next(filter(None, falls), None)
