"""Which order statistics estimate a quantile. Ranks count from the top: rank 1 is the maximum."""

import math
from fractions import Fraction

from sympy import floor

from bounds.errors import InputError, TooFewSamples, unknown
from bounds.numbers import Number, level, spelled
from bounds.symbols import n, tau

ESTIMATORS = ("paper", "inverse-cdf", "linear")
RANKS = {"paper": floor(n * (1 - tau)), "inverse-cdf": floor(n * (1 - tau)) + 1, "linear": n - floor((n - 1) * tau)}
"""The rank that `position` gives, as a formula."""


def least_sample(tau: Fraction, estimator: str = "paper") -> int:
    """The least n at which the estimator is defined."""
    if estimator not in ESTIMATORS:
        raise unknown("estimator", estimator, ESTIMATORS)
    return math.ceil(1 / (1 - tau)) if estimator == "paper" else 1


def paper_rank(n: int, tau: Fraction) -> int:
    """floor(n(1 - tau)), which may be 0."""
    return n * (tau.denominator - tau.numerator) // tau.denominator


def position(n: int, tau: Fraction, estimator: str = "paper") -> tuple[int, Fraction]:
    """The rank k and weight w of the estimate (1 - w) X_(k) + w X_(k-1). Only `linear` has w > 0."""
    k = paper_rank(n, tau)
    if (k < 1 or estimator != "paper") and n < (least := least_sample(tau, estimator)):
        raise TooFewSamples(f"n = {n} gives rank 0 at tau = {spelled(tau)}: use n of at least {least}")
    if estimator == "linear":
        below, weight = divmod((n - 1) * tau, 1)
        return n - below, weight
    return k + (estimator == "inverse-cdf"), Fraction(0)


def rank(n: int, tau: Number, estimator: str = "paper") -> int:
    """The rank of a single-order-statistic estimator: floor(n(1 - tau)) for the paper's.

    >>> rank(100, 0.8), rank(10, 0.9), rank(100, 0.8, "inverse-cdf")
    (20, 1, 21)
    """
    if estimator == "linear":
        raise InputError("the linear estimator mixes two ranks: use paper or inverse-cdf here")
    return position(n, level(tau), estimator)[0]
