"""Confidence bands for the law behind recorded rewards. They assume only independent draws, and ties are allowed.

Write a draw as Q(U), with Q the law's quantile function and U uniform. The r-th smallest of n draws is Q(U_r), so
F(X_r) >= U_r >= F(X_r-), and U_r is Beta(r, n + 1 - r). An edge bounds U_r at a few dozen ranks at once.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from scipy import special

from bounds.balls import accuracy, exact
from bounds.bandit.environment import Sample
from bounds.laws.law import Floats
from bounds.order.certified import exponential_tails

_AT_THE_QUANTILE = Fraction(3, 4)
"""The share of an edge's risk that one rank may take: the one that bounds the quantile."""

_BELOW = Fraction(1, 5)
"""The share for the ranks farther out than that one. A budget depends most on them."""


class Edge(NamedTuple):
    """Rising rewards, each with a bound on the share of the law that lies below it."""

    values: Floats
    shares: Floats


@dataclass(frozen=True)
class Band:
    """Each edge is wrong with chance at most `risk`."""

    sample: Sample
    tau: Fraction
    risk: Fraction

    @property
    def interval(self) -> tuple[float, float]:
        """Bounds on the quantile of every law in the band. An end is infinite where the sample is too small."""
        values, n = self.sample.values, len(self.sample.values)
        low, high = outer_rank(n, self.tau, self.risk), outer_rank(n, 1 - self.tau, self.risk)
        return float(values[low - 1]) if low else -math.inf, float(values[n - high]) if high else math.inf

    @cached_property
    def ceiling(self) -> Edge:
        """P(X < value) is at most its share."""
        ranks, shares = _edge(len(self.sample.values), self.tau, self.risk)
        return Edge(self.sample.values[ranks - 1], shares)

    @cached_property
    def floor(self) -> Edge:
        """P(X <= value) is at least its share."""
        ranks, shares = _edge(len(self.sample.values), 1 - self.tau, self.risk)
        return Edge(self.sample.values[-ranks][::-1], (1 - shares)[::-1])


def _exceeds(n: int, rank: int, share: Fraction) -> arb:
    """P(U_rank > share)."""
    return exponential_tails.above(n, n + 1 - rank, -arb(exact(1 - share)).log()) if share < 1 else arb(0)


def _roughly_exceeds(n: int, rank: int, share: Fraction) -> float:
    return float(special.betaincc(rank, n + 1 - rank, float(share)))


@lru_cache(maxsize=4096)
def outer_rank(n: int, tau: Fraction, risk: Fraction) -> int:
    """The highest rank, from the bottom, whose value is a lower bound on the quantile. 0 if there is none."""
    allowed = risk * _AT_THE_QUANTILE
    low = bisect_left(range(1, n + 1), True, key=lambda rank: not _roughly_exceeds(n, rank, tau) < allowed)
    with accuracy(32):
        while low and not _exceeds(n, low, tau) < exact(allowed):
            low -= 1
    return low


def least_size(tau: Fraction, risk: Fraction) -> int:
    """About the fewest rewards whose largest is an upper bound on the quantile."""
    return math.ceil(_log(risk * _AT_THE_QUANTILE) / min(math.log1p(max(float(tau - 1), -0.5)), -1e-300))


def typical_level(n: int, tau: Fraction, risk: Fraction, spare: float) -> float:
    """About the share of the law below the value of `outer_rank`, less `spare` standard errors, for n of any size."""
    spread = (spare - special.ndtri_exp(_log(risk * _AT_THE_QUANTILE))) * math.sqrt(tau * (1 - tau) / n)
    return float(float(tau) - spread - 0.5 / n)


def _log(chance: Fraction) -> float:
    return math.log(chance.numerator) - math.log(chance.denominator)


@lru_cache(maxsize=512)
def _edge(n: int, tau: Fraction, risk: Fraction) -> tuple[np.ndarray, Floats]:
    """Ranks, densest around `outer_rank`, and shares that no U_r exceeds but with chance `risk` in all.

    Going outward, each rank pays only for the chance that it is the first to fail.
    """
    centre, step = max(outer_rank(n, tau, risk), 1), max(1, round(0.7 * math.sqrt(n * tau * (1 - tau))))
    offsets = [step * count for count in range(1, 9)]
    while offsets[-1] < n:
        offsets.append(offsets[-1] * 3 // 2)
    shares = {centre: _share(n, centre, risk * _AT_THE_QUANTILE, None)}
    for direction, part in ((-1, _BELOW), (1, 1 - _AT_THE_QUANTILE - _BELOW)):
        ranks = list(dict.fromkeys(min(max(centre + direction * offset, 1), n) for offset in [0, *offsets]))
        for turn, (inner, rank) in enumerate(pairwise(ranks), start=1):  # the weights add up to less than 1
            shares[rank] = _share(n, rank, risk * part * 3 / ((turn + 2) * (turn + 3)), (inner, shares[inner]))
    ranks = sorted(shares)
    return np.array(ranks), np.minimum.accumulate([float(shares[rank]) for rank in reversed(ranks)])[::-1]


def _share(n: int, rank: int, risk: Fraction, inner: tuple[int, Fraction] | None) -> Fraction:
    """A share that U_rank exceeds, while the `inner` rank keeps within its own, with chance below `risk`.

    It is a multiple of 2^-52, so 1 minus it is an exact double.
    """

    def chance(share: Fraction, exceeds: Callable[[int, int, Fraction], Any]) -> Any:
        alone = exceeds(n, rank, share)
        if inner is None or share >= 1:
            return alone
        other, limit = inner
        if other < rank:  # the rank - 1 points below are uniform up to U_rank, which is at least the share
            return alone * exceeds(rank - 1, rank - other, max(1 - limit / share, Fraction(0)))
        # At least n - rank + 1 points lie above the share, and at most n - other may lie above the limit.
        return alone * exceeds(n - rank + 1, n - other + 1, min((1 - limit) / (1 - share), Fraction(1)))

    whole, margin = 2**52, 16
    found = bisect_left(range(whole), True, lo=1, key=lambda top: chance(Fraction(top, whole), _roughly_exceeds) < risk)
    with accuracy(48):
        while not chance(share := Fraction(min(found + margin, whole), whole), _exceeds) < exact(risk):
            margin *= 64
    return share
