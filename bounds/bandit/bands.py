"""Confidence bands for the law behind recorded rewards. They assume only independent draws, and ties are allowed.

Write a draw as Q(U), with Q the law's quantile function and U uniform. The r-th smallest of n draws is Q(U_r), so
F(X_r) >= U_r >= F(X_r-), and U_r is Beta(r, n + 1 - r). An edge bounds U_r at a few dozen ranks at once.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy import special

from bounds.balls import accuracy, exact
from bounds.bandit.environment import Sample
from bounds.laws.law import Floats
from bounds.order import tails

_AT_THE_QUANTILE = Fraction(3, 4)
"""The share of an edge's risk that one rank may take: the one that bounds the quantile."""

_RANKS_A_SIDE = 32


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
    return tails.above(n, n + 1 - rank, -arb(exact(1 - share)).log()) if share < 1 else arb(0)


@lru_cache(maxsize=4096)
def outer_rank(n: int, tau: Fraction, risk: Fraction) -> int:
    """The highest rank, from the bottom, whose value is a lower bound on the quantile. 0 if there is none."""
    allowed = risk * _AT_THE_QUANTILE
    low, high = 0, n + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if special.betaincc(middle, n + 1 - middle, float(tau)) < allowed else (low, middle)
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
    """Ranks, densest around `outer_rank`, and shares that no U_r exceeds but with chance `risk` in all."""
    centre, nearest = outer_rank(n, tau, risk), max(1.0, math.sqrt(n * tau * (1 - tau)) / 2)
    offsets = np.geomspace(min(nearest, n), n, _RANKS_A_SIDE).round().astype(int)
    chosen = np.arange(n + 1) if n <= 2 * _RANKS_A_SIDE else np.concatenate([centre - offsets, centre + offsets])
    ranks = np.unique(np.append(chosen, centre).clip(1, n))
    rest = risk * (1 - _AT_THE_QUANTILE) / len(ranks)
    shares = [_share(n, rank, risk * _AT_THE_QUANTILE if rank == centre else rest) for rank in ranks.tolist()]
    return ranks, np.minimum.accumulate(shares[::-1])[::-1]


def _share(n: int, rank: int, risk: Fraction) -> float:
    """A share that U_rank exceeds with chance below `risk`. It is a multiple of 2^-52, so 1 minus it is exact."""
    whole, margin = 2**52, 16
    found = math.ceil(special.betainccinv(rank, n + 1 - rank, float(risk)) * whole)
    with accuracy(48):
        while not _exceeds(n, rank, Fraction(min(found + margin, whole), whole)) < exact(risk):
            margin *= 64
    return min(found + margin, whole) / whole
