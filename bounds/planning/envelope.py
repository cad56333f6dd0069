"""One bound on an estimate's tail for every sample size from some n on. docs/planner.md has the proof.

The estimate lies past x when at least j of its n draws do. If each does with chance s, that has the chance
P(U <= s), for U ~ Beta(j, n - j + 1). Call c the value of s at the quantile. Rounding makes j - nc rise and fall with
n, but never below an offset that depends only on the estimator. Take a reference (n0, j0) that is at or below that
offset. For n >= n0, the density of U over the reference's rises on (0, c). So for s <= c,

    P(U <= s) <= P(U0 <= s) * P(U <= c) / P(U0 <= c),

and the Berry-Esseen inequality bounds P(U <= c) for all n >= n0 at once. For s > c the tail tends to 1.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb

from bounds.balls import accuracy, exact
from bounds.laws.law import Floats
from bounds.order.certified import exponential_tails
from bounds.planning.arithmetic import rounded_down, rounded_up

_BERRY_ESSEEN = Fraction(4748, 10_000)
"""An upper bound on the inequality's constant, for independent terms with one law."""


class Envelope:
    """For the `upper` or the lower tail of one estimator of the `tau`-quantile. Ranks count from the top."""

    def __init__(self, tau: Fraction, estimator: str, upper: bool) -> None:
        self.tau, self.upper = tau, upper
        self._share = 1 - tau if upper else tau
        self._offset = _least_offset(tau, estimator, upper)

    def reference(self, size: int) -> tuple[int, int]:
        """The sample size and rank of the order statistic that stands for all estimates from `size` draws or more."""
        share, offset = self._share, self._offset
        # Round the rarer kind of draw, and then fit the size to it: that gives away the least.
        if 2 * share <= 1:
            count = math.floor(size * share + offset)
            n = math.ceil((count - offset) / share)
        else:
            others = math.floor(size * (1 - share) - offset)
            n = math.floor((others + offset) / (1 - share))
            count = n - others
        if not 1 <= count <= n:
            # This n may exceed `size`. But every estimate needs one draw past x, which is less likely among fewer.
            count, n = 1, max(math.ceil((1 - offset) / share), 1)
        return n, count if self.upper else n - count + 1

    def widened(self, n: int, k: int, levels: Floats, tail: Floats) -> Floats:
        """The bound for all those estimates, from the reference's `tail` at these values of -log S(x). It rounds up."""
        with accuracy(32):
            level = _quantile_level(self.tau)
            is_beyond = levels >= rounded_up(level) if self.upper else levels <= rounded_down(level)
        return np.where(is_beyond, np.nextafter(_factor(n, k, self.tau, self.upper) * tail, np.inf), 1.0)


def _least_offset(tau: Fraction, estimator: str, upper: bool) -> Fraction:
    """The least of j - nc over all n. The linear estimator counts as its order statistic on the harmful side."""
    most_rounding = 1 - Fraction(1, tau.denominator)
    if estimator == "paper":
        return -most_rounding if upper else Fraction(1)
    if estimator == "inverse-cdf":
        return 1 - most_rounding if upper else Fraction(0)
    return (tau if upper else 1 - tau) - most_rounding


def _quantile_level(tau: Fraction) -> arb:
    return -arb(exact(1 - tau)).log()


@lru_cache(maxsize=1024)
def _factor(n: int, k: int, tau: Fraction, upper: bool) -> float:
    """A bound on P(U <= c)/P(U0 <= c), for the reference of this size and rank."""
    share, count = (1 - tau, k) if upper else (tau, n - k + 1)
    with accuracy(32):
        deviation = arb(exact(n * tau * (1 - tau))).sqrt()
        shortfall = exact(max(n * share - count, Fraction(0)))
        normal = (1 + (shortfall / deviation / arb(2).sqrt()).erf()) / 2
        error = exact(_BERRY_ESSEEN * (tau**2 + (1 - tau) ** 2)) / deviation
        own = (exponential_tails.above if upper else exponential_tails.below)(n, k, _quantile_level(tau))
        return rounded_up((normal + error).min(arb(1)) / own)
