"""Quantiles of the beta distribution, in floats.

SciPy's inverses of the incomplete beta function can be far out without a warning: in 1.17, when one shape parameter is
1000 and the other is large. The inverses also give NaN at some very small probabilities. The forward functions,
`betainc` for P(U <= x) and `betaincc` for P(U > x), are accurate in those cases. So a quantile from SciPy is accepted
only if the forward function passes the probability between two points just either side of that quantile. Otherwise it
is found again by bisection.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

_Floats = NDArray[np.float64]
_Bools = NDArray[np.bool_]

_TOLERANCE = 1e-11
_TOLERANCE_IN_DOUBLES = 4
"""SciPy's quantile x is accepted if the true one is within 1e-11·min(x, 1 - x) of x, or within 4 doubles of x."""


def beta_quantile(a: float, b: float, probability: ArrayLike, *, upper: bool = False) -> _Floats:
    """Return the x with P(U <= x) = probability, or with P(U > x) = probability if `upper`, for U ~ Beta(a, b).

    >>> round(float(beta_quantile(2, 1, 0.25)), 12), round(float(beta_quantile(2, 1, 0.19, upper=True)), 12)
    (0.5, 0.9)
    """

    def is_past_quantile(probabilities: _Floats, x: _Floats) -> _Bools:
        """Say whether each x is at or above the quantile for its probability."""
        if upper:
            return special.betaincc(a, b, x) <= probabilities
        return special.betainc(a, b, x) >= probabilities

    probabilities = np.asarray(probability, dtype=np.float64)
    inverse = special.betainccinv if upper else special.betaincinv
    quantiles = np.asarray(inverse(a, b, probabilities))

    margin = np.maximum(
        _TOLERANCE * np.minimum(quantiles, 1 - quantiles), _TOLERANCE_IN_DOUBLES * np.spacing(quantiles)
    )
    just_below, just_above = np.maximum(quantiles - margin, 0), np.minimum(quantiles + margin, 1)
    is_bracketed = is_past_quantile(probabilities, just_above) & ~is_past_quantile(probabilities, just_below)
    # A NaN fails every comparison, so it is not bracketed. At the probabilities 0 and 1, SciPy's answer is kept.
    is_wrong = (probabilities > 0) & (probabilities < 1) & ~is_bracketed
    if is_wrong.any():
        to_redo = probabilities[is_wrong]
        below, above = _bisect_doubles(partial(is_past_quantile, to_redo), to_redo.shape)
        quantiles[is_wrong] = above if upper else below  # the end whose tail has at most the probability asked for
    return quantiles


def _bisect_doubles(is_past: Callable[[_Floats], _Bools], shape: tuple[int, ...]) -> tuple[_Floats, _Floats]:
    """Return the adjacent doubles in [0, 1] between which `is_past` turns true.

    Positive doubles are in the same order as their bit patterns, read as integers. Bisecting those takes at most 62
    steps, however close to 0 the answer is.
    """
    below, above = np.zeros(shape).view(np.int64), np.ones(shape).view(np.int64)
    while np.any(above - below > 1):
        middle = np.asarray((below + above) // 2)
        is_middle_past = is_past(middle.view(np.float64))
        below, above = np.where(is_middle_past, below, middle), np.where(is_middle_past, middle, above)
    return below.view(np.float64), above.view(np.float64)
