"""Exact moments of exponential order statistics, from Rényi's representation."""

import math

from flint import arb


def renyi(n, k, power, tilt):
    """E[Y^power exp(tilt Y)] for the k-th largest of n standard exponentials, a sum of independent ones."""
    rates = [arb(i) - tilt for i in range(k, n + 1)]
    mean, variance = sum(1 / rate for rate in rates), sum(1 / rate**2 for rate in rates)
    return math.prod((rate + tilt) / rate for rate in rates) * (1, mean, mean**2 + variance)[power]
