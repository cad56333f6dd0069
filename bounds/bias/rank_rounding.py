"""How the paper's rank k = floor(n·(1 - tau)) is rounded as n varies. Ranks count from the top.

The k-th largest of n draws is the estimate of the tau-quantile in Zhang and Ong (ICML 2021). The fraction that the
floor drops is the *remainder*. A larger remainder means a higher order statistic, and so a larger bias (the mean of the
estimate, less the quantile). With 1 - tau = a/p in lowest terms the remainder is (a·n mod p)/p, so its extremes over a
range of n are found exactly, in about log p steps, however long the range is.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from bounds.estimators import least_sample


class Run(NamedTuple):
    """The sample sizes from `first` to `last`, inclusive."""

    first: int
    last: int


def constant_rank_runs(tau: Fraction) -> Iterator[Run]:
    """Yield, without end, the runs of n over which the rank is constant: from the top if tau >= 1/2, else the bottom.

    Within a run the mean of the order statistic is monotone in n: one more draw cannot lower the k-th largest, and
    cannot raise the k-th smallest.

    >>> runs = constant_rank_runs(Fraction(4, 5))
    >>> next(runs), next(runs)
    (Run(first=5, last=9), Run(first=10, last=14))
    """
    counts_from_top = 2 * tau >= 1
    first = least_sample(tau)
    for index in count(1):
        # From the top, the rank is `index` while n·(1 - tau) < index + 1. From the bottom it is n - k + 1, which is
        # ceil(n·tau) + 1, and so is index + 1 while n·tau <= index.
        last = math.ceil((index + 1) / (1 - tau)) - 1 if counts_from_top else math.floor(index / tau)
        if last >= first:
            yield Run(first, last)
            first = last + 1


def remainder(n: int, tau: Fraction) -> Fraction:
    """Return the fractional part of n·(1 - tau)."""
    return n * (1 - tau) % 1


def n_with_extreme_remainder(first: int, last: int, tau: Fraction, largest: bool) -> int:
    """Return an n from `first` to `last` that has the largest remainder, or the smallest.

    >>> n_with_extreme_remainder(100, 6000, Fraction(4999, 10000), largest=True)
    4999
    """
    period = tau.denominator
    step = period - tau.numerator
    start = step * first
    if largest:  # x mod period is largest where (-x - 1) mod period is smallest
        step, start = -step, -start - 1
    length = min(last - first + 1, period)
    return first + _index_of_least(step % period, start % period, period, length)


def _index_of_least(step: int, start: int, period: int, length: int) -> int:
    """Return an i from 0 to `length` - 1 that minimises (start + step·i) mod period.

    The sequence rises until it wraps around, so its least value is its first, or comes just after a wrap. The values
    just after the wraps form a sequence of the same kind, modulo `step`. As in Euclid's algorithm, that is a smaller
    problem: a step above half the period is first reversed, so the modulus at least halves each time.
    """
    if 2 * step > period:
        # Read backwards from its last value, the sequence has the step period - step.
        last_value = (start + step * (length - 1)) % period
        return length - 1 - _index_of_least(period - step, last_value, period, length)
    wraps = (start + step * (length - 1)) // period
    if not wraps:
        return 0
    # Just after the w-th wrap the value is below `step`, so it is (start - w·period) mod step, for w = 1, ..., wraps.
    best_wrap = 1 + _index_of_least(-period % step, (start - period) % step, step, wraps)
    index_after_wrap = -((start - best_wrap * period) // step)  # the ceiling of (best_wrap·period - start)/step
    value_after_wrap = (start + step * index_after_wrap) % period
    return index_after_wrap if value_after_wrap < start else 0
