"""What recorded rewards say about an arm: its quantile, and whether the paper's assumptions look plausible."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
from scipy import special

from bounds.bandit.environment import Sample

CONFIDENCE = 0.95
_BINS, _PER_BIN = 5, 8
_LEVEL = 0.01


def quantile_interval(
    sample: Sample, tau: Fraction, confidence: float = CONFIDENCE
) -> tuple[float | None, float | None]:
    """Two order statistics that hold the quantile with chance at least `confidence`, whatever the law.

    An end is None where the sample is too small to bound that side.
    """
    n = len(sample.values)
    at_most = special.bdtr(np.arange(n + 1), n, float(tau))
    low = int(np.searchsorted(at_most, (1 - confidence) / 2, side="right"))
    high = int(np.searchsorted(at_most, (1 + confidence) / 2, side="left")) + 1
    return float(sample.values[low - 1]) if low else None, float(sample.values[high - 1]) if high <= n else None


def _exposures(sample: Sample) -> np.ndarray:
    """Normalised spacings. Under a constant hazard they are independent exponentials with that rate."""
    return np.diff(sample.values, prepend=0) * np.arange(len(sample.values), 0, -1)


def hazard_shape(sample: Sample) -> str:
    """Compare the hazard in each fifth of the sample with each later fifth, by F tests at a joint level of 1%."""
    if sample.values[0] < 0:
        return "negative values"
    if len(np.unique(sample.values)) < _BINS * _PER_BIN:
        return "too few distinct values"
    pairs = list(combinations(np.array_split(_exposures(sample), _BINS), 2))
    with np.errstate(all="ignore"):
        chances = [special.fdtrc(2 * len(late), 2 * len(early), late.mean() / early.mean()) for early, late in pairs]
    return "falls" if any(chance < _LEVEL / len(pairs) for chance in chances) else "looks non-decreasing"


def estimate_floor(sample: Sample) -> float | None:
    """The mean hazard from 0 up to the sqrt(n)-th value. If the hazard rises, this overestimates L."""
    count = math.isqrt(len(sample.values))
    exposure = float(_exposures(sample)[:count].sum())
    return (count - 1) / exposure if count > 2 and sample.values[0] >= 0 and exposure > 0 else None
