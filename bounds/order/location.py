"""Where an order statistic lies, in z = log(F/S). There its law is close to normal, and the same for every law."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bounds.laws.law import Floats


def mode_and_spread(n: Any, k: Any) -> tuple[Any, Any]:
    """The mode of z at rank k, and about its standard deviation. n and k may be arrays, and need not be whole."""
    return np.log((n - k + 1) / k), np.sqrt(1 / k + 1 / (n - k + 1))


def around_mode(n: float, k: float, spreads: ArrayLike) -> Floats:
    """The values of y = -log S that lie these many spreads from the mode."""
    mode, spread = mode_and_spread(n, k)
    return np.logaddexp(0, mode + spread * np.asarray(spreads))
