"""Roughly where X_(k), the k-th largest of n draws, lies.

With F and S = 1 - F the law's distribution and survival functions, the log odds z = log(F/S) at X_(k) has a density in
proportion to F^(n-k+1)·S^k, whatever the law. That is close to a normal density. Its *spread* is the standard deviation
of the normal density that has the same curvature at the mode.

Setting the derivative of its logarithm, (n - k + 1)·S - k·F, to 0 gives the mode log((n - k + 1)/k). The curvature
there is k·(n - k + 1)/(n + 1), which is 1/spread².

The integrators use this to place their subintervals. No rigorous enclosure depends on it for its truth.
"""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from bounds.laws.arrays import Floats


@overload
def mode_and_spread(n: float, k: float) -> tuple[float, float]: ...
@overload
def mode_and_spread(n: Floats, k: Floats) -> tuple[Floats, Floats]: ...
def mode_and_spread(n: float | Floats, k: float | Floats) -> tuple[float | Floats, float | Floats]:
    """Return the mode and the spread of z. n and k need not be whole."""
    return np.log((n - k + 1) / k), np.sqrt(1 / k + 1 / (n - k + 1))


def around_mode(n: float, k: float, spreads: ArrayLike) -> Floats:
    """Return the cumulative hazard -log S at the points where z is these many spreads from its mode."""
    mode, spread = mode_and_spread(n, k)
    return np.logaddexp(0, mode + spread * np.asarray(spreads))
