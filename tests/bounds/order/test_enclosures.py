"""Enclosures of means, tails and spacings, against routes that share nothing with them."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import verify
from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order import order_statistic
from bounds.order.certified import exponential_tails
from bounds.order.floats.statistic import log_tail
from tests.support.strategies import hazards, ranks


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
    terms = accumulate(range(k, 10_000), lambda ways, j: ways * (10_000 - j) // (j + 1), initial=math.comb(10_000, k))
    expected = Fraction(sum(terms), 2**10_000)
    with accuracy():
        found = exponential_tails.above(10_000, k, arb(2).log())
    with accuracy(200):
        assert found.contains(arb(expected.numerator) / expected.denominator)


@pytest.mark.slow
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


def test_a_spacing_integral_against_scipy():
    def integrand(v, u):
        density = [(1 + 2 * z) * math.exp(-z - z * z) for z in (u, v)]
        joint = 24 * (1 - math.exp(-u - u * u)) * density[0] * density[1] * math.exp(-v - v * v)
        return joint * math.exp(u / 2) * (1 + ((v - u) / 2 - 1) * math.exp((v - u) / 2))

    (case,) = verify.check("proposition1", part="right", dist="linear(1,2)", n=4, k=2, lam=0.5).cases
    assert case.bound == pytest.approx(
        2 * integrate.dblquad(integrand, 0, 6, lambda u: u, 7, epsabs=1e-13)[0], rel=1e-9
    )


def test_a_deep_tail_in_floats_next_to_the_minimum_of_a_huge_sample():
    """At most two of n draws lie below y, and the chance of exactly two is all but the whole of that."""
    n, y = 10**12, 7.458682426671498e-05
    expected = math.log(n * (n - 1) / 2) + 2 * math.log(-math.expm1(-y)) - (n - 2) * y
    assert log_tail(n, n - 2, y, True) == pytest.approx(expected, rel=1e-12)
