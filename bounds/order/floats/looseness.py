"""How loose a tail bound is, in floats, for many cases at once.

A *case* is one instance of the bound. It says that the k-th largest of n draws lies a given distance (the *radius*) or
more from a centre with at most some probability. The centre is the mean of that order statistic, or a quantile of the
law. The *radius factor* is that radius over the least radius for which the statement is true. The *sample factor* is n
over the sample size at which it becomes true for the given radius. Both are found by bisection on the true tail, and
are good to about three digits. The tail need not be monotone in n, because ranks are rounded, so the sample size found
is one at which the statement turns true, and may not be the least. The factors are only reported: whether a bound holds
is decided elsewhere.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Bools
from bounds.order.floats.density import y_from_log_odds
from bounds.order.floats.many_ranks import OrderStatistics

_HERMITE_NODES, _HERMITE_WEIGHTS = np.polynomial.hermite_e.hermegauss(10)

_LARGEST_RADIUS_FACTOR = 1e9
"""Radius factors are sought between this and its reciprocal. One that is within 1% of either is not reported."""

_RADIUS_BISECTIONS = 18
_SAMPLE_BISECTIONS = 12
"""These set the number of digits in each factor."""

_ROUNDING = 1e-15
"""A relative margin that keeps a whole number from being rounded to its neighbour by `floor` or `ceil`."""


@dataclass(frozen=True)
class TailBoundCases:
    """Cases of a tail bound for one law. Each array has an entry for each case.

    A case says: the k-th largest of n is `radius` or more from `centre` with probability at most exp(`log_bound`).
    `sides` has the signs of the deviations that count. If `shares` is None, the centre is the mean of the order
    statistic. Otherwise it is the quantile that has this share of the law above it, 1 - tau, and `estimator` says
    which rank estimates it: floor(n·share) for "paper", and one more for "inverse-cdf".
    """

    law: Law
    sides: tuple[int, ...]
    n: Floats
    k: Floats
    centre: Floats
    radius: Floats
    log_bound: Floats
    shares: Floats | None = None
    estimator: str = "paper"

    @np.errstate(all="ignore")
    def radius_factors(self) -> Floats:
        """Return each radius over the least that meets the bound. It is NaN if out of range, as when 0 would do."""
        ranked = OrderStatistics(self.n, self.k)

        def meets_bound(multiple: Floats) -> Bools:
            return self._meets_bound(ranked, self.centre, multiple * self.radius)

        largest = np.full(len(self.n), _LARGEST_RADIUS_FACTOR)
        least_multiple = _bisect(meets_bound, 1 / largest, largest, _RADIUS_BISECTIONS)
        is_in_range = (least_multiple > 1.01 / largest) & (least_multiple < 0.99 * largest)
        return np.where(is_in_range, 1 / least_multiple, np.nan)

    @np.errstate(all="ignore")
    def sample_factors(self) -> tuple[Floats, Bools]:
        """Return n over the size at which the radius comes to meet the bound, and whether that factor is capped.

        The cases must hold at their own n. A factor is capped if no smaller sample has the order statistic at all.
        """
        smallest = self._smallest_sizes()
        is_capped = self._meets_bound_at_size(smallest) | (smallest >= self.n)
        needed = smallest.copy()
        uncapped = self._only(~is_capped)
        if uncapped.n.size:

            def meets_bound(n: Floats) -> Bools:
                return uncapped._meets_bound_at_size(np.ceil(n))

            needed[~is_capped] = np.ceil(_bisect(meets_bound, smallest[~is_capped], uncapped.n, _SAMPLE_BISECTIONS))
        return self.n / needed, is_capped

    def _only(self, chosen: Bools) -> "TailBoundCases":
        return replace(
            self,
            n=self.n[chosen],
            k=self.k[chosen],
            centre=self.centre[chosen],
            radius=self.radius[chosen],
            log_bound=self.log_bound[chosen],
            shares=None if self.shares is None else self.shares[chosen],
        )

    def _meets_bound(self, ranked: OrderStatistics, centre: Floats, radius: Floats) -> Bools:
        """Say whether the true probability of a deviation of `radius` or more is at most the bound."""
        # `ranked` gives the tails of standard exponentials, to which the cumulative hazard takes any law.
        log_tails = [
            ranked.log_tail(self.law.cumulative_hazard(centre + side * radius), upper=side > 0) for side in self.sides
        ]
        return np.logaddexp.reduce(log_tails) <= self.log_bound

    def _smallest_sizes(self) -> Floats:
        """Return the least n that still has a rank, when the rank shrinks as in `_meets_bound_at_size`."""
        if self.shares is None:
            return np.ceil(self.n / self._rank_from_nearer_end())
        if self.estimator == "paper":
            return np.ceil((1 - _ROUNDING) / self.shares)
        return np.ones(len(self.n))

    def _rank_from_nearer_end(self) -> Floats:
        return np.minimum(self.k, self.n - self.k + 1)

    def _meets_bound_at_size(self, n: Floats) -> Bools:
        """Say whether the same radius meets the same bound with n draws.

        An estimator of a quantile keeps its tau. Any other rank keeps its share of the sample, counted from the nearer
        end, and is centred on its new mean.
        """
        if self.shares is not None:
            k = np.floor(n * self.shares * (1 + _ROUNDING))
            if self.estimator == "inverse-cdf":
                k = k + 1
            return self._meets_bound(OrderStatistics(n, k), self.centre, self.radius)
        from_nearer_end = self._rank_from_nearer_end()
        scaled_rank = np.maximum(np.rint(from_nearer_end * n / self.n), 1)
        counts_from_top = from_nearer_end == self.k
        k = np.where(counts_from_top, scaled_rank, n + 1 - scaled_rank)
        centre = np.where(n == self.n, self.centre, _means(self.law, n, k))
        return self._meets_bound(OrderStatistics(n, k), centre, self.radius)


def _means(law: Law, n: Floats, k: Floats) -> Floats:
    """Return the mean of each order statistic, by Gauss-Hermite quadrature in its normal score.

    Let z = log(F/S) be the log odds of the law at the order statistic. The *score* of z is ±sqrt(2·d), where d is how
    far the log density of z has fallen from its peak, so the score is close to a standard normal. Each node's weight is
    corrected by the score's true density over the normal one, whose logarithm is `log_over_normal`.
    """
    distinct, index_in_distinct = np.unique(n + 1j * k, return_inverse=True)  # a complex number holds each pair
    ranked = OrderStatistics(distinct.real[:, None], distinct.imag[:, None])
    z = ranked.at_score(_HERMITE_NODES)
    weights = _HERMITE_WEIGHTS * np.exp(ranked.log_over_normal(z))
    # From z to the cumulative hazard y = -log S, and from y to the value of the order statistic.
    means = np.sum(weights * law.r_transform(y_from_log_odds(z)), axis=1) / weights.sum(axis=1)
    return means[index_in_distinct]


def _bisect(is_enough: Callable[[Floats], Bools], low: Floats, high: Floats, steps: int) -> Floats:
    """Return a point just past where `is_enough` turns true in each bracket, by bisection on a logarithmic scale."""
    for _ in range(steps):
        middle = np.sqrt(low * high)
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
