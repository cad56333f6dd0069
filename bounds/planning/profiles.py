"""What a guarantee may know about an arm: its exact law, only its quantile and L, or only a confidence band."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb
from scipy import special

from bounds.balls import exact
from bounds.bandit.bands import Band
from bounds.bandit.environment import Arm, Sample, true_quantile
from bounds.bandit.error import exact_tail
from bounds.beta import beta_quantile
from bounds.laws import Law
from bounds.laws.law import Floats
from bounds.order import order_statistic
from bounds.order.certified import exponential_tails
from bounds.planning.arithmetic import rounded_down, rounded_up


class Profile(ABC):
    """Bounds on the tails of an arm's order statistics: P(X_(k) >= x) if `upper`, else P(X_(k) <= x).

    They follow from a level: a lower bound on -log P(X >= x) if `upper`, else an upper bound on -log P(X > x).
    """

    @abstractmethod
    def _level(self, x: arb, upper: bool) -> arb: ...

    @abstractmethod
    def _rough_levels(self, x: Floats, upper: bool) -> Floats: ...

    @abstractmethod
    def _places(self, levels: Floats, upper: bool) -> Floats: ...

    def ball(self, n: int, k: int, x: arb, upper: bool) -> arb:
        """The bound, enclosed."""
        level = self._level(x, upper)
        return (
            arb(int(not upper))
            if level == arb.pos_inf()
            else (exponential_tails.above if upper else exponential_tails.below)(n, k, level)
        )

    def floats(self, n: int | np.ndarray, k: int | np.ndarray, x: Floats, upper: bool) -> Floats:
        """The bound in floats, for searching."""
        return (special.betainc if upper else special.betaincc)(k, n - k + 1, np.exp(-self._rough_levels(x, upper)))

    def reach(self, n: int, k: int, chance: float, upper: bool) -> float:
        """Roughly the x at which the bound falls to `chance`."""
        survival = float(beta_quantile(k, n - k + 1, chance, upper=not upper))
        return float(self.places(-np.log([survival]), upper)[0])

    def places(self, levels: Floats, upper: bool) -> Floats:
        """Roughly where these levels are reached."""
        return np.nan_to_num(self._places(levels, upper)).clip(-1e300, 1e300)

    def levels(self, points: Floats, upper: bool, wanted: tuple[float, float], certified: bool) -> Floats:
        """The level at rising points. If `certified` it is a true bound, which is close only in the range `wanted`."""
        rough = self._rough_levels(points, upper)
        if not certified:
            return rough
        inward, found = 1 if upper else -1, np.full(len(points), 0.0 if upper else np.inf)
        first, last = np.searchsorted(np.maximum.accumulate(rough), wanted).tolist()
        known = self._known[upper]
        for index in range(max(first - 1, 0), min(last + 1, len(points))):
            if (x := float(points[index])) not in known:
                known[x] = (rounded_down if upper else rounded_up)(self._level(arb(x), upper))
            found[index] = known[x]
        return (np.maximum if upper else np.minimum).accumulate(found[::inward])[::inward]

    @cached_property
    def _known(self) -> dict[bool, dict[float, float]]:
        return {True: {}, False: {}}


def _counted(values: Floats, x: arb, upper: bool) -> int:
    """How many values are surely below x if `upper`, else how many may be at most x."""
    return int(
        np.searchsorted(values, rounded_down(x), "left") if upper else np.searchsorted(values, rounded_up(x), "right")
    )


class Exact(Profile):
    """The arm's own tails."""

    def __init__(self, arm: Arm) -> None:
        self.arm = arm

    def ball(self, n: int, k: int, x: arb, upper: bool) -> arb:
        return exact_tail(self.arm, n, k, x, upper)

    def _level(self, x: arb, upper: bool) -> arb:
        if isinstance(self.arm, Law):
            return order_statistic(self.arm, 1, 1).cumulative_hazard(x)
        size = len(self.arm.values)
        higher = size - _counted(self.arm.values, x, upper)
        return (arb(size) / higher).log() if higher else arb.pos_inf()

    def _rough_levels(self, x: Floats, upper: bool) -> Floats:
        if isinstance(self.arm, Law):
            return self.arm.cumulative_hazard(x)
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.searchsorted(self.arm.values, x, "left" if upper else "right") / len(self.arm.values))

    def _places(self, levels: Floats, upper: bool) -> Floats:
        if isinstance(self.arm, Sample):
            size = len(self.arm.values)
            return self.arm.values[(-np.expm1(-levels) * size).astype(int).clip(0, size - 1)]
        return self.arm.r_transform(levels)


class WorstCase(Profile):
    """The worst tails of any law with this quantile and this L: those of the claim `sharp-quantile`."""

    def __init__(self, law: Law, tau: Fraction) -> None:
        self.quantile, self.floor = true_quantile(law, tau), arb(law.hazard_floor())
        self.level = -arb(exact(1 - tau)).log()

    def _level(self, x: arb, upper: bool) -> arb:
        if not (x > self.quantile if upper else x < self.quantile):
            return arb(0) if upper else arb.pos_inf()
        return self.level + self.floor * (x - self.quantile)

    def _rough_levels(self, x: Floats, upper: bool) -> Floats:
        offset = x - float(self.quantile)
        levels = np.maximum(float(self.level) + float(self.floor) * offset, 0)
        return np.where(offset > 0, levels, 0) if upper else np.where(offset < 0, levels, np.inf)

    def _places(self, levels: Floats, upper: bool) -> Floats:
        with np.errstate(over="ignore"):
            offset = (levels - float(self.level)) / max(float(self.floor), 1e-300)
        return float(self.quantile) + (np.maximum if upper else np.minimum)(offset, 0)


class Banded(Profile):
    """The worst tails of any law inside a confidence band."""

    def __init__(self, band: Band) -> None:
        self.band = band

    def _steps(self, upper: bool) -> tuple[Floats, Floats]:
        """Where the unfavourable edge of the band steps, and its height before, between and after those places."""
        edge = self.band.floor if upper else self.band.ceiling
        return edge.values, np.append(0, edge.shares) if upper else np.append(edge.shares, 1)

    def _level(self, x: arb, upper: bool) -> arb:
        values, shares = self._steps(upper)
        share = float(shares[_counted(values, x, upper)])
        return -(-arb(share)).log1p() if share < 1 else arb.pos_inf()

    def _rough_levels(self, x: Floats, upper: bool) -> Floats:
        values, shares = self._steps(upper)
        with np.errstate(divide="ignore"):
            return -np.log1p(-shares[np.searchsorted(values, x, "left" if upper else "right")])

    def _places(self, levels: Floats, upper: bool) -> Floats:
        values, shares = self._steps(upper)
        return values[(np.searchsorted(shares, -np.expm1(-levels)) - 1).clip(0, len(values) - 1)]
