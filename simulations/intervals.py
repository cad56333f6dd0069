"""Confidence intervals for simulated probabilities and means. Both kinds hold at any number of trials."""

import math
from functools import lru_cache

from bounds.beta import beta_quantile
from bounds.errors import InputError

FALSE_ALARM = 1e-6
"""The largest probability allowed that any interval of one whole command misses. Each caller divides it among its
intervals, by the union bound. The manual and the report quote this figure. It is only nominal for an interval that
rests on a normal approximation, or on a variance in floats."""


@lru_cache(maxsize=4096)
def clopper_pearson(hits: int, trials: int, alpha: float) -> tuple[float, float]:
    """Give the exact (Clopper–Pearson) confidence interval for a binomial probability.

    Args:
        hits: How many of the trials succeeded.
        trials: The number of independent trials.
        alpha: The most probability that the interval misses. Half of it goes to each end.

    Returns:
        The lower and the upper end.

    >>> low, high = clopper_pearson(5, 100, 0.05)
    >>> round(low, 4), round(high, 4)
    (0.0164, 0.1128)
    """
    if not 0 <= hits <= trials:
        raise InputError(f"hits must lie between 0 and trials = {trials}, not {hits}")
    if not 0 <= alpha <= 1:
        raise InputError(f"alpha is a probability, such as 0.05, not {alpha}")
    low = beta_quantile(hits, trials - hits + 1, alpha / 2) if hits else 0.0
    high = beta_quantile(hits + 1, trials - hits, alpha / 2, upper=True) if hits < trials else 1.0
    return float(low), float(high)


def empirical_bernstein(mean: float, variance: float, trials: int, alpha: float) -> tuple[float, float]:
    """An interval for the expectation of independent values in [0, 1], from their sample mean and sample variance.

    It is Maurer and Pontil's empirical Bernstein bound (2009), at alpha/2 on each side, with the unbiased sample
    variance. So it misses with probability at most `alpha`.
    """
    log_term = math.log(4 / alpha)
    radius = math.sqrt(2 * variance * log_term / trials) + 7 * log_term / (3 * max(trials - 1, 1))
    return max(mean - radius, 0.0), min(mean + radius, 1.0)
