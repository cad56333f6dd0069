"""The extremes of the remainder that the rank drops."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from bounds.bias.rank_rounding import n_with_extreme_remainder


@given(st.integers(1, 9999), st.integers(1, 10**6), st.integers(0, 3000), st.booleans())
def test_the_extreme_remainder_by_brute_force(level, first, length, largest):
    remainders = [n * (10_000 - level) % 10_000 for n in range(first, first + length + 1)]
    n = n_with_extreme_remainder(first, first + length, Fraction(level, 10_000), largest)
    assert first <= n and remainders[n - first] == (max if largest else min)(remainders)
