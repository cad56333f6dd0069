"""Each way to evaluate the density and the tails of an order statistic, against their definition in mpmath."""

import math

import mpmath
import numpy as np
import pytest

from bounds.order.floats import density
from bounds.order.location import mode_and_spread

SHAPES = [(1, 1), (5, 2), (100, 100), (121, 61), (10**5, 3), (10**7, 10**7 - 2), (10**12, 10**11)]


def defined_log_density(n, k, z):
    with mpmath.workdps(50):
        m, z = n - k + 1, mpmath.mpf(z)
        log_beta = mpmath.loggamma(k) + mpmath.loggamma(m) - mpmath.loggamma(n + 1)
        return float(m * z - (n + 1) * mpmath.log1p(mpmath.exp(z)) - log_beta)


@pytest.mark.parametrize("n, k", SHAPES)
def test_every_form_of_the_density_agrees_with_its_definition(n, k):
    mode, spread = mode_and_spread(n, k)
    z = mode + spread * np.array([-6, -1, 0, 0.5, 6])
    expected = [defined_log_density(n, k, point) for point in z]
    assert density.log_density(n, k, z) == pytest.approx(expected, abs=1e-8)
    assert density.Densities(n, k).log_density(z) == pytest.approx(expected, abs=1e-8)
    one_at_a_time = [density.log_density_at(n, k, y) for y in density.y_from_log_odds(z)]
    assert one_at_a_time == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("z", [-900.0, -650.0, 650.0, 900.0])
@pytest.mark.parametrize("n, k", [(5, 2), (5, 4), (10**7, 3)])
def test_the_density_does_not_overflow_far_from_its_mode(n, k, z):
    expected = defined_log_density(n, k, z)
    assert density.log_density(n, k, z) == pytest.approx(expected, rel=1e-9)
    assert density.Densities(n, k).log_density(np.array(z)) == pytest.approx(expected, rel=1e-9)


def test_the_change_of_variable_is_undone_at_both_extremes():
    y = np.array([1e-300, 1e-9, 0.7, 50, 1e300])
    assert density.y_from_log_odds(density.log_odds(y)) == pytest.approx(y, rel=1e-12, abs=0)


@pytest.mark.parametrize("y", [0.01, 1.0, 500.0])
def test_the_tails_of_the_extremes_have_closed_forms_at_any_depth(y):
    assert density.log_tail(1000, 1000, y, upper=True) == pytest.approx(-1000 * y, rel=1e-9)
    assert density.log_tail(1000, 1, y, upper=False) == pytest.approx(1000 * math.log(-math.expm1(-y)), rel=1e-9)


@pytest.mark.parametrize("upper", [True, False])
def test_tails_on_arrays_agree_with_those_one_at_a_time(upper):
    y = np.array([0.1, 1.0, 4.0])
    expected = [math.exp(density.log_tail(20, 7, point, upper)) for point in y]
    assert density.tail_probabilities(20, 7, y, upper) == pytest.approx(expected, rel=1e-12, abs=0)
