"""The random steps that the search's mutations share.

A good step size is not known in advance, and differs between claims. So each step first picks one of a few scales, and
is normal on that scale: a mixture that gives both fine adjustments and long jumps.
"""

import math
from collections.abc import Sequence

import numpy as np


def normal_step(rng: np.random.Generator, scales: Sequence[float]) -> float:
    """Draw a centred normal number, whose standard deviation is one of the `scales`, chosen uniformly."""
    return rng.normal() * rng.choice(scales)


def random_sign(rng: np.random.Generator) -> int:
    """Draw -1 or 1, with equal probability."""
    return int(rng.choice([-1, 1]))


def perturbed_count(rng: np.random.Generator, count: float, scales: Sequence[float], least: int, most: int) -> int:
    """Return a whole number from `least` to `most` that is `count` after a random step in its logarithm.

    Then -1, 0 or 1 is added, because rounding would undo most such steps from a small count.
    """
    scaled = round(count * math.exp(normal_step(rng, scales)))
    moved = scaled + int(rng.integers(-1, 2))
    return min(max(moved, least), most)
