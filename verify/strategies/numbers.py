"""Hypothesis strategies for round numbers, sample sizes, ranks and quantile levels.

Hypothesis shrinks an integer toward 0, and a choice toward its first alternative. So each strategy here is built from
integers and choices in which the simplest value has that place. The constants set which examples are likely, so only
the probability of finding a counterexample depends on them.
"""

import math
from fractions import Fraction

from hypothesis import strategies as st

from bounds.numbers import integer

DEFAULT_MAX_N = 10**6
"""The largest sample size that is drawn, unless the user says otherwise."""

_DECADE = tuple(map(Fraction, ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "8")))
"""The round numbers from 1 up to 10. They are about evenly spaced in the logarithm."""

_SMALL_SAMPLE, _MODERATE_SAMPLE = 10, 200
"""Any sample size up to these limits may be drawn. Past the second, only round ones are."""

_RANKS_NEAR_AN_END = 3
"""This many ranks at each end of the sample are favoured."""

_SIMPLE_LEVELS = tuple(map(Fraction, ("1/2", "1/4", "3/4", "1/3", "2/3", "1/10", "9/10")))
_EXTREME_LEVELS = tuple(map(Fraction, ("0.01", "0.99", "0.001", "0.999", "0.0001", "0.9999")))


def ranks(*, max_n: int = DEFAULT_MAX_N) -> st.SearchStrategy[tuple[int, int]]:
    """Generate pairs (n, k) with 1 ≤ k ≤ n, for the k-th largest of n draws.

    The ends k = 1 and k = n are likely, and so are their neighbours. Pairs shrink toward (1, 1).

    Args:
        max_n: The largest sample size.

    Returns:
        A Hypothesis strategy for pairs of integers.

    Raises:
        InputError: If `max_n` is not a positive whole number.

    >>> from hypothesis import find
    >>> find(ranks(max_n=100), lambda pair: True)  # the simplest example
    (1, 1)
    """
    return _sample_sizes(integer(max_n, "max_n")).flatmap(_with_a_rank)


def levels() -> st.SearchStrategy[Fraction]:
    """Generate quantile levels τ from 0.0001 to 0.9999, as exact fractions.

    Levels close to 0 and to 1 are likely. They shrink toward 1/2.

    Returns:
        A Hypothesis strategy for fractions.

    >>> from hypothesis import find
    >>> find(levels(), lambda tau: True)
    Fraction(1, 2)
    """
    return st.one_of(st.sampled_from(_SIMPLE_LEVELS), percentiles(), st.sampled_from(_EXTREME_LEVELS))


def percentiles() -> st.SearchStrategy[Fraction]:
    """Generate the levels 0.01, 0.02, ..., 0.99. They shrink toward 1/2."""
    return st.integers(-49, 49).map(lambda offset: Fraction(50 + offset, 100))


def round_numbers(low: float, high: float) -> st.SearchStrategy[Fraction]:
    """Generate round numbers between two positive limits, about uniformly in the logarithm. They shrink toward 1."""
    # The numbers are only about evenly spaced, so the indices are estimated, widened by one, and then filtered.
    rough_first = round(len(_DECADE) * math.log10(low))
    rough_last = round(len(_DECADE) * math.log10(high))
    nearby_indices = range(rough_first - 1, rough_last + 2)
    indices = [index for index in nearby_indices if low <= float(_round_number(index)) <= high]
    return st.integers(indices[0], indices[-1]).map(_round_number)


def _round_number(index: int) -> Fraction:
    """Return the round number with this index, where they are in increasing order and 1 has the index 0."""
    power, place = divmod(index, len(_DECADE))
    return _DECADE[place] * Fraction(10) ** power


def _sample_sizes(max_n: int) -> st.SearchStrategy[int]:
    """Generate sample sizes of every order of magnitude. They shrink toward 1."""
    return st.one_of(
        st.integers(1, min(_SMALL_SAMPLE, max_n)),
        st.integers(1, min(_MODERATE_SAMPLE, max_n)),
        round_numbers(1, max_n).map(int),
    )


def _with_a_rank(n: int) -> st.SearchStrategy[tuple[int, int]]:
    """Generate pairs (n, k) for this n."""
    near = min(_RANKS_NEAR_AN_END, n)
    near_the_top = st.integers(1, near)
    near_the_bottom = st.integers(1, near).map(lambda from_below: n + 1 - from_below)
    an_end_or_the_median = st.sampled_from([1, n, (n + 1) // 2])
    any_rank = st.integers(1, n)
    return st.tuples(st.just(n), st.one_of(near_the_top, near_the_bottom, an_end_or_the_median, any_rank))
