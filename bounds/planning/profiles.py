"""What a guarantee may know about an arm: its exact law, or only its quantile and L."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction

import numpy as np
from flint import arb
from scipy import special

from bounds.balls import exact
from bounds.bandit.environment import Arm, Sample, true_quantile
from bounds.bandit.error import exact_tail
from bounds.laws import Law
from bounds.laws.law import Floats
from bounds.order import tails


class Profile(ABC):
    """Bounds on the tails of an arm's order statistics: P(X_(k) >= x) if `upper`, else P(X_(k) <= x)."""

    @abstractmethod
    def ball(self, n: int, k: int, x: arb, upper: bool) -> arb:
        """The bound, enclosed."""

    @abstractmethod
    def _survival(self, x: Floats, upper: bool) -> Floats: ...

    @abstractmethod
    def _inverse_survival(self, chance: float) -> float: ...

    def floats(self, n: int, k: int, x: Floats, upper: bool) -> Floats:
        """The bound in floats, for searching."""
        return (special.betainc if upper else special.betaincc)(k, n - k + 1, self._survival(x, upper))

    def reach(self, n: int, k: int, chance: float, upper: bool) -> float:
        """Roughly the x at which the bound falls to `chance`."""
        return self._inverse_survival((special.betaincinv if upper else special.betainccinv)(k, n - k + 1, chance))


class Exact(Profile):
    """The arm's own tails."""

    def __init__(self, arm: Arm) -> None:
        self.arm = arm

    def ball(self, n: int, k: int, x: arb, upper: bool) -> arb:
        return exact_tail(self.arm, n, k, x, upper)

    def _survival(self, x: Floats, upper: bool) -> Floats:
        if isinstance(self.arm, Sample):
            return 1 - np.searchsorted(self.arm.values, x, side="left" if upper else "right") / len(self.arm.values)
        return self.arm.survival(x)

    def _inverse_survival(self, chance: float) -> float:
        if isinstance(self.arm, Sample):
            return self.arm.quantile(Fraction(max(1 - chance, 1e-300)))
        return float(self.arm.inverse_survival(chance))


class WorstCase(Profile):
    """The worst tails of any law with this quantile and this L: those of the claim `sharp-quantile`."""

    def __init__(self, law: Law, tau: Fraction) -> None:
        self.quantile, self.floor = true_quantile(law, tau), arb(law.hazard_floor())
        self.level = -arb(exact(1 - tau)).log()

    def ball(self, n: int, k: int, x: arb, upper: bool) -> arb:
        if not (x > self.quantile if upper else x < self.quantile):
            return arb(1)
        return (tails.above if upper else tails.below)(n, k, self.level + self.floor * (x - self.quantile))

    def _survival(self, x: Floats, upper: bool) -> Floats:
        offset = x - float(self.quantile)
        survival = np.exp(-np.maximum(float(self.level) + float(self.floor) * offset, 0))
        return np.where(offset > 0, survival, 1) if upper else np.where(offset < 0, survival, 0)

    def _inverse_survival(self, chance: float) -> float:
        return float(self.quantile) + (-math.log(chance) - float(self.level)) / float(self.floor)
