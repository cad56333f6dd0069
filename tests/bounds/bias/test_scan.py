"""The scan finds the n at which b is met. tests/mathematics/test_constants.py checks more values of b."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import verify


def test_b_that_is_met_late():
    constants = verify.constants("gompertz(0.001,5)", n=100, tau=0.4999)
    assert 0.801477 <= constants["b"] <= constants["b_upper"] <= 1.01 * constants["b"]
    assert not constants["b_is_lower_estimate"]


@pytest.mark.slow
@given(st.integers(1, 9999))
def test_b_of_the_exponential_at_four_decimals(level):
    ns = np.arange(1, 3_000_000)
    ks = ns * (10_000 - level) // 10_000
    ns, ks = ns[ks > 0], ks[ks > 0]
    seen = np.max(ns * (special.digamma(ns + 1) - special.digamma(ks) + math.log1p(-level / 10_000)))
    constants = verify.constants("exponential(1)", n=20_000, tau=Fraction(level, 10_000))
    assert 0.999 * seen <= constants["b"] <= 1.001 * seen and seen <= constants["b_upper"] <= 1.01 * constants["b"]
