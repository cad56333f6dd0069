"""Strategies for round numbers, sample sizes, ranks and quantile levels."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from bounds.numbers import integer

DEFAULT_MAX_N = 10**6

_DECADE = tuple(map(Fraction, ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "8")))
"""Round numbers that are about evenly spaced in the logarithm."""

_SMALL_SAMPLE, _MODERATE_SAMPLE = 10, 200
_NEAR_AN_END = 3
_FRACTIONS = tuple(map(Fraction, ("1/2", "1/4", "3/4", "1/3", "2/3", "1/10", "9/10")))
_EXTREME_LEVELS = tuple(map(Fraction, ("0.01", "0.99", "0.001", "0.999", "0.0001", "0.9999")))


def _round_number(index: int) -> Fraction:
    """The round numbers in increasing order, with 1 at index 0."""
    power, place = divmod(index, len(_DECADE))
    return _DECADE[place] * Fraction(10) ** power


def round_numbers(low: float, high: float) -> st.SearchStrategy[Fraction]:
    """Round numbers between two positive limits, about uniform in the logarithm. They shrink toward 1."""
    first, last = (round(len(_DECADE) * math.log10(limit)) for limit in (low, high))
    indices = [index for index in range(first - 1, last + 2) if low <= float(_round_number(index)) <= high]
    return st.integers(indices[0], indices[-1]).map(_round_number)


def sizes(max_n: int) -> st.SearchStrategy[int]:
    """Sample sizes of every order of magnitude. They shrink toward 1."""
    return st.one_of(
        st.integers(1, min(_SMALL_SAMPLE, max_n)),
        st.integers(1, min(_MODERATE_SAMPLE, max_n)),
        round_numbers(1, max_n).map(int),
    )


def ranks(*, max_n: int = DEFAULT_MAX_N) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs (n, k) with 1 ≤ k ≤ n ≤ `max_n`, for the k-th largest of n draws.

    The ends k = 1 and k = n are likely, and so are their neighbours. Pairs shrink toward (1, 1).
    """
    return sizes(integer(max_n, "max_n")).flatmap(_with_a_rank)


def _with_a_rank(n: int) -> st.SearchStrategy[tuple[int, int]]:
    near = min(_NEAR_AN_END, n)
    rank = st.one_of(
        st.integers(1, near),
        st.integers(1, near).map(lambda from_below: n + 1 - from_below),
        st.sampled_from([1, n, (n + 1) // 2]),
        st.integers(1, n),
    )
    return st.tuples(st.just(n), rank)


def levels() -> st.SearchStrategy[Fraction]:
    """Quantile levels 0 < τ < 1, as exact fractions. Levels close to 0 and to 1 are likely. They shrink toward 1/2."""
    return st.one_of(st.sampled_from(_FRACTIONS), percentiles(), st.sampled_from(_EXTREME_LEVELS))


def percentiles() -> st.SearchStrategy[Fraction]:
    """The levels 0.01 to 0.99. They shrink toward 1/2."""
    return st.integers(-49, 49).map(lambda offset: Fraction(50 + offset, 100))
