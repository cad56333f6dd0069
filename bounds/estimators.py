"""Which order statistics estimate the tau-quantile of a sample of size n.

X_(k) is the k-th *largest* draw, so rank 1 is the maximum. There are three estimators:

    paper          X_(k) with k = floor(n(1 - tau)), as in Zhang and Ong. It is undefined while that is 0.
    inverse-cdf    The least draw at which the empirical distribution function reaches tau. Its rank is one more.
    linear         NumPy's default: the point at index (n - 1)·tau of the rising sample, between two neighbours.

The paper's Equation 3 takes the first two to be the same (erratum `quantile-rank`). But the inverse is the
ceil(n·tau)-th smallest draw, whose rank from the top is n + 1 - ceil(n·tau) = floor(n(1 - tau)) + 1.

Tau is an exact fraction, because in floats floor(10·(1 - 0.9)) is 0.
"""

import math
from fractions import Fraction

from sympy import floor

from bounds.errors import InputError, TooFewSamples, unknown_name_error
from bounds.numbers import Number, level, spelled
from bounds.symbols import n, tau

ESTIMATORS = ("paper", "inverse-cdf", "linear")
RANKS = {"paper": floor(n * (1 - tau)), "inverse-cdf": floor(n * (1 - tau)) + 1, "linear": n - floor((n - 1) * tau)}
"""Each estimator's rank as a SymPy formula in n and tau. It agrees with `position`."""


def check_rank(n: int, k: int) -> None:
    """Raise `InputError` unless a sample of n draws has a k-th largest."""
    if not 1 <= k <= n or k != int(k):
        raise InputError(f"the rank k must be a whole number from 1 to n = {n}, not {k}")


def least_sample(tau: Fraction, estimator: str = "paper") -> int:
    """The least n at which the estimator is defined."""
    if estimator not in ESTIMATORS:
        raise unknown_name_error("estimator", estimator, ESTIMATORS)
    return math.ceil(1 / (1 - tau)) if estimator == "paper" else 1


def paper_rank(n: int, tau: Fraction) -> int:
    """The paper's rank floor(n(1 - tau)), which is 0 if the sample is too small."""
    return n * (tau.denominator - tau.numerator) // tau.denominator


def position(n: int, tau: Fraction, estimator: str = "paper") -> tuple[int, Fraction]:
    """The rank k and the weight w of the estimate (1 - w)·X_(k) + w·X_(k-1). Only `linear` has w > 0.

    Raises `TooFewSamples` if the estimator is undefined at this n.
    """
    k = paper_rank(n, tau)
    if estimator == "paper" and k >= 1:
        return k, Fraction(0)
    least = least_sample(tau, estimator)
    if n < least:
        raise TooFewSamples(f"n = {n} gives rank 0 at tau = {spelled(tau)}: use n of at least {least}")
    if estimator == "linear":
        draws_below, weight = divmod((n - 1) * tau, 1)
        return n - draws_below, weight
    if estimator == "inverse-cdf":
        k += 1
    return k, Fraction(0)


def rank(n: int, tau: Number, estimator: str = "paper") -> int:
    """Return the rank, counted from the top, of the order statistic that estimates a quantile.

    Args:
        n: The sample size.
        tau: The quantile level, strictly between 0 and 1. A float means the decimal that it prints as.
        estimator: "paper" for floor(n(1 - tau)), or "inverse-cdf" for one more than that.

    Returns:
        The k for which the estimate is the k-th largest draw.

    Raises:
        InputError: If an argument is not one of these, or n is too small to give a rank.

    >>> rank(100, 0.8), rank(10, 0.9), rank(100, 0.8, "inverse-cdf")
    (20, 1, 21)
    """
    if estimator == "linear":
        raise InputError("the linear estimator mixes two ranks: use paper or inverse-cdf here")
    return position(n, level(tau), estimator)[0]
