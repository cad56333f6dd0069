"""The standard normal law on an interval and off it, for arrays of intervals that may lie very far out in a tail.

Everything is computed from log Φ, where Φ is the distribution function. By symmetry, an interval whose midpoint is
positive is first reflected, because log Φ stays accurate far out in the lower tail, but rounds to 0 in the upper.

An empty or infinite interval can give log 0 or inf - inf along the way. The callers' entry points, in `batch` and
`adaptation`, silence NumPy's warnings about those.
"""

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats


def log_inside_and_outside(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The logs of the probabilities that a standard normal lies between `low` and `high`, and that it does not."""
    # If low + high > 0, these two minima are -high and -low, which is the reflection. Otherwise they are low and high.
    reflected_low, reflected_high = np.minimum(low, -high), np.minimum(high, -low)
    log_below_low = special.log_ndtr(reflected_low)
    log_below_high = special.log_ndtr(reflected_high)
    log_difference = log_below_high + np.log(-np.expm1(log_below_low - log_below_high))
    log_inside = np.where(log_below_high > log_below_low, log_difference, -np.inf)
    log_outside = np.logaddexp(log_below_low, special.log_ndtr(-reflected_high))
    return log_inside, log_outside


def draw_inside_or_outside(low: Floats, high: Floats, is_inside: np.ndarray, rng: np.random.Generator) -> Floats:
    """Standard normal draws, each conditioned on lying between `low` and `high` or on not lying there."""
    probability_below = special.expit(special.log_ndtr(low) - special.log_ndtr(-high))  # given that it is outside
    is_below = rng.random(low.shape) < probability_below
    outside_low = np.where(is_below, -np.inf, high)
    outside_high = np.where(is_below, low, np.inf)
    return _draw_between(np.where(is_inside, low, outside_low), np.where(is_inside, high, outside_high), rng)


def _draw_between(low: Floats, high: Floats, rng: np.random.Generator) -> Floats:
    """Standard normal draws conditioned on lying between `low` and `high`, by inverting Φ."""
    is_reflected = low > -high
    log_below_high = special.log_ndtr(np.where(is_reflected, -low, high))
    log_below_low = special.log_ndtr(np.where(is_reflected, -high, low))
    u = rng.random(low.shape)
    # The level (1 - u)·Φ(high) + u·Φ(low) is uniform between Φ(low) and Φ(high), and needs no subtraction.
    log_level = np.logaddexp(log_below_high + np.log1p(-u), log_below_low + np.log(u))
    return np.where(is_reflected, -1, 1) * special.ndtri_exp(log_level)
