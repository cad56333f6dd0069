"""Enclosures of moments, against routes that share nothing with them."""

import pytest
from flint import acb, arb
from hypothesis import given
from scipy import integrate, stats

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order import order_statistic
from bounds.order.certified.fast.moments import Moments
from tests.bounds.order.certified.fast.renyi import renyi
from tests.support.strategies import hazards, ranks


@pytest.mark.parametrize("n, k", [(40, 20), (100, 20), (100, 85), (1000, 15), (3000, 1500), (10, 3)])
@pytest.mark.parametrize("power, share", [(0, 0.3), (1, 0), (2, 0), (1, -2), (0, 0.95), (0, -40)])
def test_moments_enclose_those_of_the_exponential_law(n, k, power, share):
    with accuracy():
        tilt = arb(share * k)
        computed = Moments(distribution("exponential(1)"), n, k).expectation(power, tilt)
    with accuracy(300):
        assert computed.contains(renyi(n, k, power, tilt)) and computed.rel_accuracy_bits() > 50


@pytest.mark.slow
@given(hazards, ranks())
def test_the_mean_is_the_area_under_the_tail(name, pair):
    law, (n, k) = distribution(name), pair
    edges = sorted({0, *law.knots, *law.inverse_survival(stats.beta(k, n - k + 1).ppf([1e-15, 0.01, 0.5, 0.99]))})
    area = integrate.quad(lambda u: stats.binom.sf(k - 1, n, law.survival(u)), 0, edges[-1], points=edges, limit=200)[0]
    with accuracy():
        mean = order_statistic(law, n, k).mean()
    assert mean.rel_accuracy_bits() > 50 and float(mean) == pytest.approx(area, rel=1e-7)


def test_the_enclosure_agrees_with_arbs_own_integrator():
    def integrand(z, _):
        survival = (1 - z.exp()).exp()
        return 60 * z * (2 * z).exp() * survival**3 * (1 - survival) ** 3 * z.exp()

    with accuracy():
        # Beyond 6 the integrand is below exp(-1000).
        expected = acb.integral(integrand, 0, 6).real
        computed = order_statistic(distribution("gompertz(1,1)"), 6, 3).expectation(1, arb(2))
    assert computed.overlaps(expected) and computed.rel_accuracy_bits() > 55


def test_a_slow_tail_is_inside_the_ball():
    with accuracy():
        assert order_statistic(distribution("lomax(1.5,1)"), 1, 1).mean().contains(2)
        assert not order_statistic(distribution("lomax(1,1)"), 1, 1).mean().is_finite()
        near_the_pole = order_statistic(distribution("exponential(1)"), 1, 1).expectation(0, arb(63) / 64)
        assert near_the_pole.contains(64) and near_the_pole.rel_accuracy_bits() > 40
