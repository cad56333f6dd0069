"""What every distribution offers in floating point, derived from its cumulative hazard."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from flint import arb, fmpq
from numpy.typing import ArrayLike, NDArray

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished
from bounds.laws.infimum import TRUSTED, lower_of, lowest_dip, toward_an_end

Floats = NDArray[np.float64]

HALF_LINE = (0.0, np.inf)

COST_OF_ITERATION, COST_OF_ROOT_SEARCH = 10, 5000
"""Values of `Law.quantile_cost`: for special functions or tables on an array, and for SciPy's search at each point."""

_RATIOS = 16.0 ** np.arange(1, 50)

_COARSE = np.arange(104.0, 1000, 8)
_GRID = np.exp2(np.concatenate([-_COARSE[::-1], np.arange(-100, 100, 0.25), _COARSE]))


@dataclass(frozen=True)
class Finding:
    """Whether one assumption holds, how that is known (`symbolic`, `certified` or `numeric`), and why."""

    holds: bool
    evidence: str
    reason: str


@dataclass(frozen=True)
class Assumptions:
    """The paper's Assumption 1 (the first three findings) and Assumption 2 (the last)."""

    support: Finding
    monotone: Finding
    floor: Finding
    smooth: Finding


class Law(ABC):
    """A continuous distribution. Its support runs between its `ends`."""

    _time_limits: tuple[str, ...] = ()
    name: str
    ends: tuple[float, float] = HALF_LINE
    digits = 7
    """How many digits of a quantile, and of L, to show when they are known only in floats."""

    relative_error = 1e-10
    """An estimate of what rounding does to H in floats."""

    quantile_cost = 1
    """About how many times longer than a simple family's its quantiles take in floats. It bears on no value."""

    @abstractmethod
    def _cumulative_hazard(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _hazard(self, x: Floats) -> Floats: ...

    @property
    @abstractmethod
    def assumptions(self) -> Assumptions:
        """Which of the paper's assumptions the law meets."""

    @property
    def nonnegative(self) -> Finding:
        return Finding(self.ends[0] >= 0, "symbolic", f"the support starts at {self.ends[0]:g}")

    @cached_property
    def falling(self) -> Finding:
        """Whether the support is [0, ∞) and the hazard never rises on it."""
        return self._falling() if self.assumptions.support.holds else self.assumptions.support

    def _falling(self) -> Finding:
        points = self._survey
        hazards = self.hazard(points)
        for index in np.flatnonzero(hazards > np.fmin.accumulate(hazards) * (1 + 1e-7))[:1]:
            return Finding(False, "numeric", f"the hazard rises, near x = {points[index]:.3g}")
        return Finding(True, "numeric", f"the hazard never rises across {len(points)} points")

    @cached_property
    def _survey(self) -> Floats:
        """Points all over the support, and on both sides of each knot."""
        inner = self.r_transform(np.concatenate([np.geomspace(1e-9, 0.1, 30), np.linspace(0.1, 60, 200)]))
        return np.unique([*inner[np.isfinite(inner)], *self.knots, *np.nextafter(self.knots, -np.inf)])

    @property
    def time_limits(self) -> tuple[str, ...]:
        """A sentence for each piece of symbolic work on this law that the clock stopped."""
        return self._time_limits

    def remember_time_limit(self, error: Unfinished) -> None:
        if isinstance(error, OutOfTime):
            self._time_limits += (str(error),)

    @property
    def placement(self) -> tuple["Law", Real, Real]:
        """A law, loc and scale such that this is the law of loc + scale·Z."""
        return self, fmpq(0), fmpq(1)

    @cached_property
    def looks_light(self) -> bool:
        """Whether the support is [0, ∞) and the hazard seems to end no lower than it starts. It only picks a method."""
        return self.ends == HALF_LINE and self.far_hazard >= 0.999 * float(self.hazard(self.r_transform(0.7)))

    @property
    def knots(self) -> Floats:
        """The points at which the hazard changes formula."""
        return np.empty(0)

    @property
    def certifiable(self) -> bool:
        """Whether results about this law can be enclosed in balls, tails included."""
        return False

    @property
    def defect(self) -> str | None:
        """Why this is no distribution on [0, ∞) at all, if it is not. No waiver of the assumptions covers that."""
        self.assumptions  # noqa: B018  (a law is cross-checked when they are established)
        return None

    def require_support(self) -> None:
        """Refuse a law whose quantiles and means cannot be computed."""
        if self.defect:
            raise InputError(f"{self.name}: {self.defect}; give a law on [0, ∞)")

    def uncertainty(self, x: float) -> float:
        """An estimate of the error in the float H(x), beyond rounding."""
        return 0.0

    def error_of_H(self, points: Floats) -> Floats:
        """An estimate of the whole error in the float H, at points inside the support."""
        beyond_rounding = np.array([self.uncertainty(point) for point in points.tolist()])
        return self.relative_error * self.cumulative_hazard(points) + 10 * beyond_rounding + UNDERFLOW

    @cached_property
    def least_overflow(self) -> float:
        """H is at least this wherever it is infinite in floats."""
        return 700.0

    def error_of_hazard(self, points: Floats) -> Floats:
        """The same for the hazard. As a density over a tail, it loses the digits that H has before its point."""
        with np.errstate(all="ignore"):
            return self.hazard(points) * (10 * self.relative_error + 1e-14 * self.cumulative_hazard(points)) + UNDERFLOW

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        """For each tail without an end, the power of 1/|x| at which it falls, at some points ever farther out."""
        points = np.array([1e90, 1e180, 1e270])
        with np.errstate(all="ignore"):
            indices = np.nan_to_num(points * self.hazard(points), nan=np.inf, posinf=np.inf)
        return [indices.tolist()] if self.ends[1] == np.inf else []

    @cached_property
    def far_hazard(self) -> float:
        """The hazard far out in the tail: an estimate of its limit."""
        value = float(self.hazard(min(1e4 * float(self.r_transform(30.0)), 1e300)))
        return np.inf if np.isnan(value) else value

    @cached_property
    def horizon(self) -> float:
        """Where H reaches 2.4e9: what lies beyond has a chance below 1e-999999999."""
        return float(self.r_transform(2.4e9))

    def hazard_floor(self) -> Real:
        """The paper's L, given a non-decreasing hazard: the hazard where the support starts."""
        if self.ends[0] == -np.inf:
            return arb(0)
        return self._hazard_with_error(np.array([self.ends[0]]))[0]

    def least_hazard(self, certified: bool) -> Real:
        """L for any hazard: its infimum over the support.

        If `certified`, it is an enclosure, or NaN where there is none. Otherwise its radius is an estimate.
        """
        if self.ends[0] == -np.inf:  # H is finite, so the hazard comes as close to 0 as one likes
            return fmpq(0)
        if certified:
            return self.hazard_floor() if self.assumptions.monotone.holds else arb.nan()
        return self._estimated_infimum

    @cached_property
    def _estimated_infimum(self) -> arb:
        """From the limits at both ends, and the lowest dip between them. That may lie beyond every quantile."""
        start, end = self.ends
        points = self._survey[(self._survey > start) & (self._survey < end)]
        at_start, far_out = self._least_at_start(), arb.nan()
        nearer, farther = self.hazard(points[[-len(points) // 10, -1]])
        if not at_start.is_finite():
            points = np.union1d(start + (points[0] - start) / _RATIOS, points)
        if end == np.inf and farther < nearer:
            far = self._far_hazards()
            far_out = toward_an_end(far) if len(far) > 1 else arb(0).union(arb(float(farther)))
            if not far_out < farther:
                points = np.union1d(points, start + (points[-1] - start) * _RATIOS)
        least = lowest_dip(lambda at: (self.hazard(at), self.error_of_hazard(at)), points[points > start])
        return reduce(lower_of, [limit for limit in (at_start, far_out) if limit.is_finite()], least)

    def _least_at_start(self) -> arb:
        """The limit of the hazard where the support starts, or a ball that holds it. NaN if it is infinite."""
        return arb(Law.hazard_floor(self))

    def _far_hazards(self) -> list[arb]:
        """The hazard at points ever farther out, for as long as floats can be trusted with it."""
        points = self.r_transform([10.0, 20, 40, 80, 160, 320, 640])
        hazards = self._hazard_with_error(points[np.isfinite(points)])
        return [hazard for hazard in hazards if hazard.rad() <= TRUSTED * hazard]

    def _hazard_with_error(self, points: Floats) -> list[arb]:
        """NaN where it is not finite."""
        balls = []
        for value, error in zip(self.hazard(points).tolist(), self.error_of_hazard(points).tolist(), strict=True):
            is_known = np.isfinite(value) and np.isfinite(error)
            if value == 0:
                balls.append(arb(0))
            else:
                balls.append(arb(value, error) if is_known else arb.nan())
        return balls

    def cumulative_hazard(self, x: ArrayLike) -> Floats:
        """H(x) = -log P(X > x)."""
        points = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            values = self._cumulative_hazard(np.maximum(points, self.ends[0]).ravel()).reshape(points.shape)
        return np.where(points <= self.ends[0], 0.0, np.where(np.isnan(values), np.inf, np.maximum(values, 0)))

    def hazard(self, x: ArrayLike) -> Floats:
        """h(x) = H'(x), from the right at a jump."""
        points = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            values = self._hazard(np.maximum(points, self.ends[0]).ravel()).reshape(points.shape)
        return np.where(points < self.ends[0], 0.0, values)

    def survival(self, x: ArrayLike) -> Floats:
        """P(X > x)."""
        return np.exp(-self.cumulative_hazard(x))

    def density(self, x: ArrayLike) -> Floats:
        """f(x) = h(x) exp(-H(x))."""
        survival = self.survival(x)
        return np.where(survival > 0, self.hazard(x), 0.0) * survival

    def quantile(self, tau: ArrayLike) -> Floats:
        """The x with P(X <= x) = tau."""
        return self.r_transform(-np.log1p(-np.asarray(tau, dtype=float)))

    def inverse_survival(self, p: ArrayLike) -> Floats:
        """The x with P(X > x) = p."""
        return self.r_transform(-np.log(np.asarray(p, dtype=float)))

    def r_transform(self, y: ArrayLike) -> Floats:
        """R(y), the inverse of H."""
        return invert(self._cumulative_hazard, self._hazard, *self._table, y)

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        """R(y) to a few digits, if that is quicker."""
        return self.r_transform(y)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        xs = np.union1d(_GRID, [0.0, *self.knots])
        ys = np.maximum.accumulate(self.cumulative_hazard(xs))
        first = max(1, int(np.searchsorted(ys, 0, side="right")))
        keep = np.r_[0, first : min(len(ys), int(np.searchsorted(ys, np.inf)) + 1)]
        return xs[keep], ys[keep]

    def __repr__(self) -> str:
        return self.name


def invert(
    H: Callable[[Floats], Floats], h: Callable[[Floats], Floats], xs: Floats, ys: Floats, y: ArrayLike
) -> Floats:
    """The x with H(x) = y: Newton's method, kept inside a bracket from the values `ys` of H at `xs`."""
    target = np.asarray(y, dtype=float)
    goal = target.ravel()
    cell = np.clip(np.searchsorted(ys, goal), 1, len(ys) - 1)
    low, high = xs[cell - 1], xs[cell]
    with np.errstate(all="ignore"):
        share = np.log(goal / ys[cell - 1]) / np.log(ys[cell] / ys[cell - 1])
        guess = np.where(ys[cell - 1] == 0, low + (high - low) * goal / ys[cell], low * (high / low) ** share)
        result = np.where(goal <= 0, 0.0, np.where(goal > ys[-1], np.inf, guess))
        live = np.flatnonzero((goal > 0) & (goal <= ys[-1]) & np.isfinite(goal))
        x, low, high, goal = result[live], low[live], high[live], goal[live]
        for _ in range(120):
            if not live.size:
                break
            excess = H(x) - goal
            low, high = np.where(excess < 0, x, low), np.where(excess < 0, high, x)
            newton = x - excess / h(x)
            inside = (newton >= low) & (newton <= high)
            settled = inside & (np.abs(excess) <= 1e-8 * goal) & (np.abs(newton - x) <= 1e-8 * x)
            result[live] = x = np.where(inside, newton, (low + high) / 2)
            keep = ~settled & (high - low > 4e-16 * high)
            live, x, low, high, goal = live[keep], x[keep], low[keep], high[keep], goal[keep]
    return result.reshape(target.shape)
