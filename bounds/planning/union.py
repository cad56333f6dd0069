"""The paper's union bound on the event xi, for arms known by their profiles."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import arb

from bounds.bandit.environment import Arm, Environment
from bounds.bandit.error import bracketing_ranks, union_bound
from bounds.bandit.schedule import Q_SAR
from bounds.planning.profiles import Profile


class Union:
    """It needs the arms' own quantiles, so it does not serve for a confidence band."""

    def __init__(self, environment: Environment, profiles: Mapping[Arm, Profile], estimator: str = "paper") -> None:
        self.environment, self.profiles, self.estimator = environment, profiles, estimator
        self._quantiles = {arm: float(value) for arm, value in environment.quantiles().items()}
        self._margins = np.sort(np.array(environment.gaps(), dtype=float))[:0:-1] / 4

    def bound(self, budget: int, *, certified: bool = True) -> Any:
        """A ball (or a float) that is at least Q-SAR's error."""
        environment = self.environment
        if certified:
            return union_bound(environment, budget, self.estimator, self._tail)
        sizes = Q_SAR.schedule(environment.K, environment.m, budget)
        low, high = np.array([bracketing_ranks(n, environment, self.estimator) for n in sizes]).T
        total = 0.0
        for arm, copies in environment.kinds.items():
            for ranks, sign in ((high, 1), (low, -1)):
                places = self._quantiles[arm] + sign * self._margins
                total += copies * float(self.profiles[arm].floats(np.array(sizes), ranks, places, sign > 0).sum())
        return total

    def _tail(self, arm: Arm, n: int, k: int, x: arb, upper: bool) -> arb:
        return self.profiles[arm].ball(n, k, x, upper)
