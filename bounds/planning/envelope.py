"""One bound on the tail of a quantile's estimate that holds for every sample size from some n on.

The estimate of the tau-quantile is an order statistic of n draws. It lies *past* x (above x for the upper tail, and
below x for the lower) when at least j of the draws do. If each draw does with probability s, that has the probability
P(U <= s), for U ~ Beta(j, n - j + 1). Call c the value of s at the quantile: 1 - tau for the upper tail, and tau for
the lower. Rounding makes j - nc rise and fall with n, so the tail does not fall steadily. But j - nc is never below an
*offset* that depends only on the estimator and tau.

Take a *reference* (n0, j0) whose j0 - n0·c is at most that offset, and call its variable U0. For n >= n0, the logarithm
of U's density over U0's has the slope (j - j0 - (n - n0)u)/(u(1 - u)), which is not negative for u <= c, because
j - j0 >= (n - n0)c. So on [0, c], U has the larger share of its mass toward c. That is, for s <= c,

    P(U <= s) <= P(U0 <= s) · P(U <= c) / P(U0 <= c).

P(U <= c) is the probability that a binomial with mean nc reaches j. The Berry-Esseen inequality bounds it for all
n >= n0 at once, since the binomial's standard deviation only grows. For s > c the tail tends to 1 as n grows, so the
bound is 1.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb

from bounds.balls import accuracy, exact
from bounds.laws.arrays import Floats
from bounds.order.certified import exponential_tails
from bounds.planning.arithmetic import rounded_down, rounded_up

_BERRY_ESSEEN = Fraction(4748, 10_000)
"""An upper bound on the inequality's constant, for independent terms with one law. The envelope's truth rests on it."""

_BITS = 32
"""The accuracy of the balls. It affects only tightness."""


class Envelope:
    """The bound for the `upper` or the lower tail of one estimator of the `tau`-quantile."""

    def __init__(self, tau: Fraction, estimator: str, upper: bool) -> None:
        self.tau = tau
        self.upper = upper
        self._c = 1 - tau if upper else tau
        self._offset = _least_offset(tau, estimator, upper)

    def reference(self, size: int) -> tuple[int, int]:
        """Return the order statistic that stands for all estimates from `size` draws or more.

        It is given as a sample size and a rank k, which counts from the largest draw. The size is at most `size`,
        except in the one case that is noted below.
        """
        c, offset = self._c, self._offset
        # Round the count of the rarer kind of draw, and then fit the size to it. That gives away the least. In each
        # branch the first rounding keeps n <= size, and the second makes j - nc <= offset. In the second branch, j - nc
        # is n(1 - c) - not_past.
        if 2 * c <= 1:
            j = math.floor(size * c + offset)
            n = math.ceil((j - offset) / c)
        else:
            not_past = math.floor(size * (1 - c) - offset)
            n = math.floor((not_past + offset) / (1 - c))
            j = n - not_past
        if not 1 <= j <= n:
            # This n may exceed `size`. But an estimate from fewer than n draws still needs one draw past x, so its tail
            # is at most the reference's, and the widening factor is at least 1.
            j = 1
            n = max(math.ceil((1 - offset) / c), 1)
        k = j if self.upper else n - j + 1
        return n, k

    def widened(self, n: int, k: int, levels: Floats, tail: Floats) -> Floats:
        """Return the bound for all the estimates that the reference (n, k) stands for, rounded up.

        `tail` is the reference's own tail at some points x, and `levels` has -log P(X > x) for one draw at each.
        """
        with accuracy(_BITS):
            # This is the test s <= c, where s is exp(-level) for the upper tail and 1 - exp(-level) for the lower. The
            # rounding sends a doubtful point to the bound 1, which is always true.
            quantile_level = _quantile_level(self.tau)
            if self.upper:
                is_past_quantile = levels >= rounded_up(quantile_level)
            else:
                is_past_quantile = levels <= rounded_down(quantile_level)
        scaled_tail = np.nextafter(_widening_factor(n, k, self.tau, self.upper) * tail, np.inf)
        return np.where(is_past_quantile, scaled_tail, 1.0)


def _least_offset(tau: Fraction, estimator: str, upper: bool) -> Fraction:
    """Return the least of j - nc over all n.

    j is the rank k for the upper tail, and n - k + 1 for the lower. `bounds.estimators` has each estimator's k, which
    for "paper" is floor(n(1 - tau)). The linear estimator lies between two order statistics, and counts as the one with
    the larger tail.
    """
    largest_fractional_part = 1 - Fraction(1, tau.denominator)  # of n·tau, or of n(1 - tau)
    # Let f be the fractional part of n(1 - tau). For "paper", j - nc is -f in the upper tail and 1 + f in the lower.
    if estimator == "paper":
        return -largest_fractional_part if upper else Fraction(1)
    # For "inverse-cdf", k is one more, which gives 1 - f and f.
    if estimator == "inverse-cdf":
        return 1 - largest_fractional_part if upper else Fraction(0)
    # The linear estimate lies between the draws floor(r) + 1 and ceil(r) + 1 from the bottom, for r = (n - 1)·tau.
    # So j - nc is tau - (ceil(r) - r) in the upper tail, and 1 - tau - (r - floor(r)) in the lower.
    return (tau if upper else 1 - tau) - largest_fractional_part


def _quantile_level(tau: Fraction) -> arb:
    """Return -log P(X > x) at the quantile."""
    return -arb(exact(1 - tau)).log()


@lru_cache(maxsize=1024)
def _widening_factor(n: int, k: int, tau: Fraction, upper: bool) -> float:
    """Bound P(U <= c)/P(U0 <= c), for the reference of this size and rank.

    With σ² = nc(1 - c), Berry-Esseen gives P(U <= c) <= Φ(max(nc - j, 0)/σ) + 0.4748·(c² + (1 - c)²)/σ. At the
    reference, nc - j is at its greatest and σ at its least, so the value there serves for all larger n.
    """
    c, j = (1 - tau, k) if upper else (tau, n - k + 1)
    with accuracy(_BITS):
        deviation = arb(exact(n * tau * (1 - tau))).sqrt()
        mean_above_j = exact(max(n * c - j, Fraction(0)))
        normal_tail = (1 + (mean_above_j / deviation / arb(2).sqrt()).erf()) / 2
        berry_esseen_error = exact(_BERRY_ESSEEN * (tau**2 + (1 - tau) ** 2)) / deviation
        # P(U0 <= c) is the reference's tail at the quantile. It is the same for every law, so take the exponential.
        exact_tail = exponential_tails.above if upper else exponential_tails.below
        reference_tail = exact_tail(n, k, _quantile_level(tau))
        return rounded_up((normal_tail + berry_esseen_error).min(arb(1)) / reference_tail)
