"""What the strategies for ranks and levels draw, and what they shrink to."""

from fractions import Fraction

import numpy as np
import pytest

from tests.verify.strategies.helpers import drawn, simplest
from verify import strategies


def test_ranks_are_in_range_and_the_ends_are_likely():
    pairs = drawn(strategies.ranks(), 200)
    assert all(1 <= k <= n <= 10**6 for n, k in pairs)
    large = [(n, k) for n, k in pairs if n >= 20]
    assert np.mean([k == 1 for _, k in large]) > 0.05 and np.mean([k == n for n, k in large]) > 0.05
    assert any(3 < k < n - 3 for n, k in large) and max(n for n, _ in large) > 10**4


@pytest.mark.parametrize("max_n", [1, 2, 7])
def test_ranks_keep_to_their_limit(max_n):
    pairs = set(drawn(strategies.ranks(max_n=max_n), 300))
    assert pairs == {(n, k) for n in range(1, max_n + 1) for k in range(1, n + 1)}


def test_levels_are_exact_and_reach_both_ends():
    levels = drawn(strategies.levels(), 100)
    assert all(isinstance(level, Fraction) and 0 < level < 1 for level in levels)
    assert min(levels) <= 0.001 and max(levels) >= 0.999


def test_numbers_shrink_to_small_ones():
    assert simplest(strategies.ranks()) == (1, 1)
    assert simplest(strategies.ranks(), lambda pair: 1 < pair[1] < pair[0]) == (3, 2)
    assert simplest(strategies.levels()) == Fraction(1, 2)
