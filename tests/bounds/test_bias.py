"""The scan that finds b and its upper bound. tests/mathematics/test_constants.py checks their values."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import verify
from bounds.balls import accuracy
from bounds.bias.estimate import bias
from bounds.bias.rank_rounding import extreme
from bounds.bias.upper_bound import b_upper
from bounds.estimators import least_sample
from bounds.laws import distribution
from tests.support.strategies import hazards, levels


@pytest.mark.slow
@given(hazards, levels, st.integers(0, 8), st.integers(0, 99))
def test_b_upper_holds_far_beyond_its_scan(name, tau, power, offset):
    law, n = distribution(name), least_sample(tau) + 10**power + offset
    with accuracy():
        assert n * abs(float(bias(law, n, tau, certified=False))) <= b_upper(law, tau, True) * (1 + 1e-5)


@given(st.integers(1, 9999), st.integers(1, 10**6), st.integers(0, 3000), st.booleans())
def test_the_extreme_remainder_by_brute_force(level, first, length, largest):
    remainders = [n * (10_000 - level) % 10_000 for n in range(first, first + length + 1)]
    n = extreme(first, first + length, Fraction(level, 10_000), largest)
    assert first <= n and remainders[n - first] == (max if largest else min)(remainders)


def test_b_that_is_met_late():
    found = verify.constants("gompertz(0.001,5)", n=100, tau=0.4999)
    assert 0.801477 <= found["b"] <= found["b_upper"] <= 1.01 * found["b"] and not found["b_is_lower_estimate"]


@pytest.mark.slow
@given(st.integers(1, 9999))
def test_b_of_the_exponential_at_four_decimals(level):
    ns = np.arange(1, 3_000_000)
    ks = ns * (10_000 - level) // 10_000
    ns, ks = ns[ks > 0], ks[ks > 0]
    seen = np.max(ns * (special.digamma(ns + 1) - special.digamma(ks) + math.log1p(-level / 10_000)))
    found = verify.constants("exponential(1)", n=20_000, tau=Fraction(level, 10_000))
    assert 0.999 * seen <= found["b"] <= 1.001 * seen and seen <= found["b_upper"] <= 1.01 * found["b"]


@pytest.mark.slow
def test_a_lower_estimate_is_marked_wherever_it_appears(cli):
    law = "hazard((1 + x)**x)"
    for command in (
        ("constants", "--dist", law, "--n", 20, "--tau", 0.5),
        ("theorem2", "--dist", law, "--n", 20, "--tau", 0.5, "--gamma", 1),
        ("compare", "--dist", law, "--n", 20),
        ("bandit", "--arms", law, "--arms", "exponential(3)", "--m", 1, "--tau", 0.5, "--budget", 50, "--runs", 9),
    ):
        assert "lower estimate" in cli(*command).out and '"b_is_lower_estimate": true' in cli(*command, "--json").out
    assert "lower estimate" not in cli("constants", "--dist", "linear(1,1)", "--n", 20, "--tau", 0.5).out
