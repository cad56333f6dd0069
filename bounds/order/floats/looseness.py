"""How loose a tail bound is, in a radius and in samples. Floats, good to about three digits, for many cases at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bounds.laws.law import Floats, Law
from bounds.order.floats.many_ranks import Ranked

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(10)
_WIDEST = 1e9


@dataclass(frozen=True)
class Tails:
    """Each case says: the k-th largest of n is `radius` or more from its `centre` with chance at most exp(`log_bound`).

    `sides` are the signs of the deviations that count. The centre is the quantile with these `shares` above it, or else
    the mean.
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

    def _is_enough(self, ranked: Ranked, centre: Floats, radius: Floats) -> np.ndarray:
        logs = [ranked.log_tail(self.law.cumulative_hazard(centre + side * radius), side > 0) for side in self.sides]
        return np.logaddexp.reduce(logs) <= self.log_bound

    @np.errstate(all="ignore")
    def radius_factors(self) -> Floats:
        """The radius over the least that has the same chance. NaN where even a radius of 0 has it."""
        ranked, ends = Ranked(self.n, self.k), np.full(len(self.n), _WIDEST)
        found = _least(lambda share: self._is_enough(ranked, self.centre, share * self.radius), 1 / ends, ends, 18)
        return np.where((found > 1.01 / _WIDEST) & (found < 0.99 * _WIDEST), 1 / found, np.nan)

    @np.errstate(all="ignore")
    def sample_factors(self) -> tuple[Floats, np.ndarray]:
        """For cases that hold: n over the size at which the radius comes to have that chance, and if no size is less.

        A quantile keeps its level. A rank keeps its share of the sample, which must leave room for it at both ends.
        """
        if self.shares is None:
            least = np.ceil(self.n / np.minimum(self.k, self.n - self.k + 1))
        else:
            least = np.ceil((1 - 1e-15) / self.shares) if self.estimator == "paper" else np.ones(len(self.n))
        capped, needed = self._at_size(least) | (least >= self.n), least.copy()
        if (rest := self._only(~capped)).n.size:
            needed[~capped] = np.ceil(_least(lambda n: rest._at_size(np.ceil(n)), least[~capped], rest.n, 12))
        return self.n / needed, capped

    def _only(self, chosen: np.ndarray) -> "Tails":
        arrays = {name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)

    def _at_size(self, n: Floats) -> np.ndarray:
        if self.shares is not None:
            k = np.floor(n * self.shares * (1 + 1e-15))
            return self._is_enough(Ranked(n, k + (self.estimator == "inverse-cdf")), self.centre, self.radius)
        nearer = np.minimum(self.k, self.n - self.k + 1)
        place = np.maximum(np.rint(nearer * n / self.n), 1)
        k = np.where(nearer == self.k, place, n + 1 - place)
        return self._is_enough(Ranked(n, k), np.where(n == self.n, self.centre, self._means(n, k)), self.radius)

    def _means(self, n: Floats, k: Floats) -> Floats:
        """By Gauss's rule in the normal score, once for each order statistic."""
        distinct, places = np.unique(n + 1j * k, return_inverse=True)
        ranked = Ranked(distinct.real[:, None], distinct.imag[:, None])
        z = ranked.at_score(_NODES)
        weights = _WEIGHTS * np.exp(ranked.log_over_normal(z))
        return (np.sum(weights * self.law.r_transform(np.logaddexp(0, z)), axis=1) / weights.sum(axis=1))[places]


def _least(is_enough: Callable[[Floats], np.ndarray], low: Floats, high: Floats, halvings: int) -> Floats:
    """Where `is_enough` turns true, by halving on a logarithmic scale."""
    for _ in range(halvings):
        middle = np.sqrt(low * high)
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
