"""The paper's union bound on Q-SAR's error, for arms that are known by their profiles.

The paper is Zhang and Ong's, and Q-SAR is its algorithm for choosing the m of K arms with the highest quantiles. An
arm's *profile* bounds the tails of its estimate, from whatever is taken as known about its law. Its *gap* is the
distance from its quantile to the nearest one on the other side of the divide between the best m arms and the rest.

The proof of Theorem 4 shows that Q-SAR is right if, in every phase p, every arm's estimate is within Delta_(K+1-p)/4 of
its quantile. Here Delta_(j) is the j-th smallest of the K arms' gaps. So the error is at most the sum, over phases and
arms, of the two tails beyond that distance. The paper bounds each tail by its Lemma 3, and here a `Profile` does.

The bound needs the arms' own quantiles, so it does not serve for arms that are known only by a confidence band.
"""

from collections.abc import Mapping

import numpy as np
from flint import arb

from bounds.bandit.environment import Arm, Environment
from bounds.bandit.error_bounds import bracketing_ranks, float_margins, union_bound
from bounds.bandit.schedule import Q_SAR
from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.profiles import Profile


class UnionBound:
    """The bound for one environment, given a profile of what is known of each arm."""

    def __init__(self, environment: Environment, profiles: Mapping[Arm, Profile], estimator: str = "paper") -> None:
        self.environment = environment
        self.profiles = profiles
        self.estimator = estimator
        self._quantiles = {arm: float(value) for arm, value in environment.quantiles().items()}
        self._margins = float_margins(environment)  # Delta_(K+1-p)/4, for each phase p

    def bound(self, budget: int, *, certified: bool = True) -> FloatOrBall:
        """Return an upper bound on Q-SAR's error at this budget: a ball if `certified`, and otherwise a float."""
        if certified:
            # `union_bound` is the same sum as `_bound_in_floats`, in balls (rigorous intervals).
            return union_bound(self.environment, budget, self.estimator, self._tail_in_balls)
        return self._bound_in_floats(budget)

    def _tail_in_balls(self, arm: Arm, n: int, k: int, x: arb, upper: bool) -> arb:
        return self.profiles[arm].ball(n, k, x, upper)

    def _bound_in_floats(self, budget: int) -> float:
        environment = self.environment
        schedule = Q_SAR.schedule(environment.K, environment.m, budget)
        # An estimate from n samples lies between the order statistics of these two ranks, which differ only if it
        # interpolates. So it is too high only if the one above it is, and too low only if the one below it is.
        ranks_below, ranks_above = np.array([bracketing_ranks(n, environment, self.estimator) for n in schedule]).T
        sizes = np.array(schedule)
        total = 0.0
        # `kinds` counts the copies of each distinct arm. For each phase's n, k and x, `floats` bounds P(X_(k) >= x) if
        # `upper`, and otherwise P(X_(k) <= x), where X_(k) is the k-th largest of n draws.
        for arm, copies in environment.kinds.items():
            profile, quantile = self.profiles[arm], self._quantiles[arm]
            too_high = profile.floats(sizes, ranks_above, quantile + self._margins, upper=True)
            too_low = profile.floats(sizes, ranks_below, quantile - self._margins, upper=False)
            total += copies * float(too_high.sum())
            total += copies * float(too_low.sum())
        return total
