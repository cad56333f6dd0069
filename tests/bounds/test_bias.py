"""The constant b and its upper bound, against brute force and SciPy."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import verify
from bounds.balls import accuracy
from bounds.bias import bias, largest_bias
from bounds.bias_upper import b_upper
from bounds.estimators import least_sample
from bounds.laws import distribution
from bounds.remainders import extreme
from tests.support.strategies import hazards, levels


@pytest.mark.parametrize("tau", [Fraction(1, 20), Fraction(37, 100), Fraction(1, 2), Fraction(9, 10)])
def test_b_of_the_exponential_by_brute_force(tau):
    ns = np.arange(least_sample(tau), 200_000)
    harmonic = np.concatenate([[0], np.cumsum(1 / np.arange(1, 200_001, dtype=np.longdouble))])
    ks = ns * (tau.denominator - tau.numerator) // tau.denominator
    expected = float(np.max(ns * np.abs(harmonic[ns] - harmonic[ks - 1] + math.log(1 - tau))))
    law = distribution("exponential(1)")
    with accuracy():
        assert 0.9999 * expected <= float(largest_bias(law, tau)[0]) <= 1.0001 * expected
    assert expected <= b_upper(law, tau) <= 1.01 * expected


@given(hazards, levels, st.integers(0, 8), st.integers(0, 99))
def test_b_upper_holds_far_beyond_its_scan(name, tau, power, offset):
    law, n = distribution(name), least_sample(tau) + 10**power + offset
    with accuracy():
        assert n * abs(float(bias(law, n, tau, certified=False))) <= b_upper(law, tau, True) * (1 + 1e-5)


def test_no_b_exists_at_a_jump():
    law = "steps(1,log(2),3)"
    found = verify.constants(law, n=100, tau=0.5)
    assert found["b"] is None and found["b_upper"] is None and "no b exists" in found["notes"][0]
    with accuracy():
        small, large = (n * abs(float(bias(distribution(law), n, Fraction(1, 2)))) for n in (10**6, 10**8))
    assert large / small == pytest.approx(10, rel=0.02)


@given(st.integers(1, 9999), st.integers(1, 10**6), st.integers(0, 3000), st.booleans())
def test_the_extreme_remainder_by_brute_force(level, first, length, largest):
    remainders = [n * (10_000 - level) % 10_000 for n in range(first, first + length + 1)]
    n = extreme(first, first + length, Fraction(level, 10_000), largest)
    assert first <= n and remainders[n - first] == (max if largest else min)(remainders)


def test_b_that_is_met_late():
    found = verify.constants("gompertz(0.001,5)", n=100, tau=0.4999)
    assert 0.801477 <= found["b"] <= found["b_upper"] <= 1.01 * found["b"] and not found["b_is_lower_estimate"]


@given(st.integers(1, 9999))
def test_b_of_the_exponential_at_four_decimals(level):
    ns = np.arange(1, 3_000_000)
    ks = ns * (10_000 - level) // 10_000
    ns, ks = ns[ks > 0], ks[ks > 0]
    seen = np.max(ns * (special.digamma(ns + 1) - special.digamma(ks) + math.log1p(-level / 10_000)))
    found = verify.constants("exponential(1)", n=20_000, tau=Fraction(level, 10_000))
    assert 0.999 * seen <= found["b"] <= 1.001 * seen and seen <= found["b_upper"] <= 1.01 * found["b"]


def test_b_that_is_met_early_in_a_long_run():
    """At this level the rank is n - 1 for n up to 10,000, and the chance that it exceeds x is a polynomial in S(x)."""

    def scaled_bias(n):
        above = lambda x: stats.binom.sf(n - 2, n, math.exp(-max(x, 3 * x - 1)))  # noqa: E731
        return n * (integrate.quad(above, 0, 20, points=[0.5])[0] + math.log1p(-1e-4))

    found = verify.constants("steps(1,0.5,3)", n=20_000, tau=0.0001)
    assert found["b"] == pytest.approx(max(map(scaled_bias, range(2, 40))), rel=1e-7)


def test_b_upper_covers_a_peak_between_the_scales():
    """Near a jump, n·bias peaks at about n = 1/distance². R is piecewise linear, so SciPy integrates it directly."""

    def scaled_bias(n):
        rank, t = stats.beta(n // 2, n - n // 2 + 1), math.log(2)
        bend = integrate.quad(lambda y: rank.cdf(math.exp(-y)), 0.68, 0.68 + 12 / math.sqrt(n) + 0.014)[0] * 2 / 3
        mean = special.digamma(n + 1) - special.digamma(n // 2) - bend
        return n * abs(mean - (0.68 + (t - 0.68) / 3))

    seen = max(scaled_bias(2 * int(half)) for half in np.geomspace(100, 20_000, 60))
    found = verify.constants("steps(1,0.68,3)", n=2, tau=0.5)
    assert found["b"] == pytest.approx(seen, rel=2e-3) and seen < found["b_upper"] <= 1.01 * found["b"]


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
