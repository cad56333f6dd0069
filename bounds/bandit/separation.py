"""Whether recorded rewards show which arms are the best of the laws behind them. Only independent draws are assumed.

Each of the 2K ends of the arms' intervals takes an equal part of the risk. So all hold at once, at the confidence.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from bounds.bandit.bands import Band, least_size, typical_level
from bounds.bandit.environment import Sample
from bounds.numbers import MAX_N

_POWER = 0.6
"""Standard errors to spare at each end, so that two like arms are separated four times in five."""


class Ranking:
    """The file's arms, best first, as scores: rewards, negated if the task is to minimise."""

    def __init__(self, arms: Sequence[Sample], m: int, tau: Fraction, confidence: Fraction, minimize: bool) -> None:
        self.arms, self.tau, self.risk = arms, tau, (1 - confidence) / (2 * len(arms))
        self.bands = [Band(arm, tau, self.risk) for arm in arms]
        self._intervals = [band.interval for band in self.bands]
        self._sign = -1 if minimize else 1
        self._scores = [self._sign * arm.quantile(tau) for arm in arms]
        order = sorted(range(len(arms)), key=lambda index: -self._scores[index])
        self.top, self.rest = order[:m], order[m:]

    @cached_property
    def tied(self) -> list[int]:
        """The arms whose quantile in the file is on both sides of the boundary."""
        last = self._scores[self.top[-1]]
        return [i for i in self.top + self.rest if self._scores[i] == last] * (last == self._scores[self.rest[0]])

    @cached_property
    def in_doubt(self) -> list[int]:
        """The arms whose interval meets one from across the boundary. With none, the arms are separated."""
        return self._overlapping(self._intervals)

    def samples_needed(self) -> int | None:
        """About how many rewards of each arm in doubt would separate them, if the laws are as the file suggests.

        None where the file's own quantiles tie, as nothing then suggests a gap.
        """
        if self.tied:
            return None

        def enough(size: int) -> bool:
            ends = list(self._intervals)
            for index in self.in_doubt:
                if size > len(self.arms[index].values):
                    ends[index] = self._expected(self.arms[index], size)
            return not self._overlapping(ends)

        least = least_size(max(self.tau, 1 - self.tau), self.risk)
        sizes = sorted({math.ceil(float(f"{size:.2g}")) for size in np.geomspace(2, MAX_N, 1500)})
        place = bisect_left(sizes, True, bisect_left(sizes, min(least, MAX_N)), key=enough)
        return None if place == len(sizes) else sizes[place]

    def _expected(self, arm: Sample, size: int) -> tuple[float, float]:
        """The interval from `size` rewards, read off the file's: with lines between them, unless the law has atoms."""
        values, n, tau = arm.values, len(arm.values), self.tau
        levels = np.array([typical_level(size, side, self.risk, _POWER) for side in (tau, 1 - tau)]) * [1, -1] + [0, 1]
        first, last = (int(np.searchsorted(values, arm.quantile(tau), side)) for side in ("left", "right"))
        if last - first > 1 and last > n * tau:
            places = np.ceil(levels * n) - 1
        else:
            places = math.ceil(n * tau) - 1 + (levels - float(tau)) * n
        places = places.clip(0, n - 1)
        below, above = values[places.astype(int)], values[np.ceil(places).astype(int)]
        low, high = below + (above - below) * (places % 1)
        return float(low), float(high)

    def _overlapping(self, intervals: list[tuple[float, float]]) -> list[int]:
        ends = [sorted(self._sign * end for end in interval) for interval in intervals]
        floor, ceiling = min(ends[index][0] for index in self.top), max(ends[index][1] for index in self.rest)
        return [i for i in self.top if ends[i][0] <= ceiling] + [i for i in self.rest if ends[i][1] >= floor]
