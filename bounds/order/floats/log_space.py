"""Arithmetic on positive numbers that are held as logarithms, because they lie outside the range of doubles."""

import math

import numpy as np
from flint import arb

from bounds.laws.arrays import Floats


def log_sum(terms: Floats, axis: int | None = None) -> Floats:
    """Return log(sum(exp(terms))), with the largest term factored out so that nothing overflows.

    SciPy's `logsumexp` does the same, but takes ten times as long on the small arrays that are summed here.
    """
    largest = np.maximum.reduce(terms, axis=axis, keepdims=True)
    largest = np.where(np.isfinite(largest), largest, 0)
    return np.log(np.exp(terms - largest).sum(axis=axis)) + largest.squeeze(axis=axis)


def from_log(value: float) -> arb:
    """Return exp(value) as a ball of radius 0. Arb serves only for its unlimited exponent: this is no enclosure."""
    return arb(0) if value == -math.inf else arb(value).exp().mid()
