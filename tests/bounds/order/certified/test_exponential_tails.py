"""Tails of exponential order statistics, against SciPy and against exact sums."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bounds.balls import accuracy
from bounds.order.certified import exponential_tails
from tests.support.strategies import ranks


@given(ranks(most=10**7), st.floats(-30, 30))
def test_tails_match_the_binomial(pair, depth):
    n, k = pair
    y = float(np.logaddexp(0, math.log((n - k + 1) / k) + depth * math.sqrt(1 / k + 1 / (n - k + 1)) / 2))
    with accuracy():
        above, below = exponential_tails.above(n, k, arb(y)), exponential_tails.below(n, k, arb(y))
        assert (above + below).contains(1) and min(above.rel_accuracy_bits(), below.rel_accuracy_bits()) > 50
    assert float(above) == pytest.approx(stats.binom.sf(k - 1, n, math.exp(-y)), rel=1e-6)
    assert float(below) == pytest.approx(stats.binom.sf(n - k, n, -math.expm1(-y)), rel=1e-6)


@pytest.mark.parametrize("k", [4100, 5000, 5100, 7000])
def test_the_long_sum_is_enclosed(k):
    terms = accumulate(range(k, 10_000), lambda count, j: count * (10_000 - j) // (j + 1), initial=math.comb(10_000, k))
    expected = Fraction(sum(terms), 2**10_000)
    with accuracy():
        computed = exponential_tails.above(10_000, k, arb(2).log())
    with accuracy(200):
        assert computed.contains(arb(expected.numerator) / expected.denominator)
