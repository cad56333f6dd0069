"""Enclosures of means, tails and the bias constant, against routes that share nothing with them."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import verify
from bounds.balls import accuracy
from bounds.bias import bias, largest_bias
from bounds.bias_upper import b_upper
from bounds.estimators import least_sample
from bounds.laws import distribution
from bounds.order import order_statistic, tails
from simulations.order import draw_exponential, draw_sorted, simulate_tail
from tests.mathematics.strategies import hazards, levels, ranks


@given(ranks(most=10**7), st.floats(-30, 30))
def test_tails_match_the_binomial(pair, depth):
    n, k = pair
    y = float(np.logaddexp(0, math.log((n - k + 1) / k) + depth * math.sqrt(1 / k + 1 / (n - k + 1)) / 2))
    with accuracy():
        above, below = tails.above(n, k, arb(y)), tails.below(n, k, arb(y))
        assert (above + below).contains(1) and min(above.rel_accuracy_bits(), below.rel_accuracy_bits()) > 50
    assert float(above) == pytest.approx(stats.binom.sf(k - 1, n, math.exp(-y)), rel=1e-6)
    assert float(below) == pytest.approx(stats.binom.sf(n - k, n, -math.expm1(-y)), rel=1e-6)


@pytest.mark.parametrize("k", [4100, 5000, 5100, 7000])
def test_the_long_sum_is_enclosed(k):
    expected = Fraction(sum(math.comb(10_000, j) for j in range(k, 10_001)), 2**10_000)
    with accuracy():
        found = tails.above(10_000, k, arb(2).log())
    with accuracy(200):
        assert found.contains(arb(expected.numerator) / expected.denominator)


@given(hazards, ranks())
def test_the_mean_is_the_area_under_the_tail(name, pair):
    law, (n, k) = distribution(name), pair
    edges = sorted({0, *law.knots, *law.inverse_survival(stats.beta(k, n - k + 1).ppf([1e-15, 0.01, 0.5, 0.99]))})
    area = integrate.quad(lambda u: stats.binom.sf(k - 1, n, law.survival(u)), 0, edges[-1], points=edges, limit=200)[0]
    with accuracy():
        mean = order_statistic(law, n, k).mean()
    assert mean.rel_accuracy_bits() > 50 and float(mean) == pytest.approx(area, rel=1e-7)


@given(hazards, ranks(most=10**6), st.floats(-3, 0.4))
def test_floats_agree_with_balls(name, pair, share):
    law, (n, k) = distribution(name), pair
    tilt = arb(share * math.sqrt(k) * float(law.hazard(0)))
    with accuracy():
        balls, floats = order_statistic(law, n, k), order_statistic(law, n, k, certified=False)
        assert float(floats.mean()) == pytest.approx(float(balls.mean()), rel=1e-9)
        assert float(floats.log_mgf(tilt)) == pytest.approx(float(balls.log_mgf(tilt)), rel=1e-5, abs=1e-13)


def test_the_enclosure_agrees_with_arbs_own_integrator():
    def integrand(z, _):
        survival = (1 - z.exp()).exp()
        return 60 * z * (2 * z).exp() * survival**3 * (1 - survival) ** 3 * z.exp()

    with accuracy():
        # Beyond 6 the integrand is below exp(-1000).
        expected = acb.integral(integrand, 0, 6).real
        found = order_statistic(distribution("gompertz(1,1)"), 6, 3).expectation(1, arb(2))
    assert found.overlaps(expected) and found.rel_accuracy_bits() > 55


def test_a_slow_tail_is_inside_the_ball():
    with accuracy():
        assert order_statistic(distribution("lomax(1.5,1)"), 1, 1).mean().contains(2)
        assert not order_statistic(distribution("lomax(1,1)"), 1, 1).mean().is_finite()
        near_the_pole = order_statistic(distribution("exponential(1)"), 1, 1).expectation(0, arb(63) / 64)
        assert near_the_pole.contains(64) and near_the_pole.rel_accuracy_bits() > 40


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


@pytest.mark.parametrize("draw", [lambda law, *args: law.r_transform(draw_exponential(*args)), draw_sorted])
def test_samplers_have_the_law_of_the_order_statistic(draw):
    values = draw(distribution("absgauss(3.5,2)"), 30, 7, 4000, np.random.default_rng(0))
    assert stats.kstest(stats.foldnorm(1.75, scale=2).sf(values), stats.beta(7, 24).cdf).pvalue > 1e-4


@pytest.mark.parametrize("n, k, side, cut", [(10, 1, "above", 232), (100, 50, "above", 5.9), (100, 50, "below", 0.003)])
def test_importance_sampling_confirms_1e_minus_100(n, k, side, cut):
    found = simulate_tail(
        distribution("exponential(1)"),
        n,
        k,
        **{side: cut},
        trials=10_000,
        rng=np.random.default_rng(0),
        alpha=1e-9,
    )
    with mpmath.workdps(150):
        s = mpmath.exp(-cut)
        heads = range(k, n + 1) if side == "above" else range(k)
        expected = sum(math.comb(n, j) * s**j * (1 - s) ** (n - j) for j in heads)
        assert expected < 1e-95 and found.approximate
        assert found.low < expected / mpmath.exp(found.log_scale) < found.high < 1.1 * found.low
