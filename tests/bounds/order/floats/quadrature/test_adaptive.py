"""The adaptive driver and its two tests of a panel, on integrals with closed forms."""

import math

import numpy as np
import pytest

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.order.floats.log_space import log_sum
from bounds.order.floats.quadrature.adaptive import Effort, adaptive_rule, integrate, refine
from bounds.order.floats.quadrature.gauss import CheckedRule
from bounds.order.floats.quadrature.panels import Panels

EFFORT = Effort(CheckedRule(12), tolerance=1e-10, rounds=40, most_panels=5000)
UNIT_INTERVAL = Panels.of_one_integral(np.zeros(1), np.ones(1))
AREA_UNDER_KINK = (0.3**2 + 0.7**2) / 2


def kink(_owners, x):
    return Rounded(np.abs(x - 0.3))


def test_the_driver_says_which_round_is_the_last():
    seen = []

    def examine(panels, is_last_round):
        seen.append((len(panels.low), is_last_round))
        return None if is_last_round else panels

    refine(UNIT_INTERVAL, examine, Panels.halved, rounds=3)
    assert seen == [(1, False), (2, False), (4, True)]


def test_both_tests_close_in_on_a_kink_that_they_were_not_told_of():
    with np.errstate(divide="ignore"):
        _, log_terms = adaptive_rule(lambda x: np.log(np.abs(x - 0.3)), np.array([0.0, 1]), 1e-12)
    assert math.exp(log_sum(log_terms)) == pytest.approx(AREA_UNDER_KINK, rel=1e-9)
    integrals = integrate(kink, UNIT_INTERVAL, 1, EFFORT, smooth=False)
    assert integrals.total * np.exp(integrals.log_unit) == pytest.approx(AREA_UNDER_KINK, rel=1e-9)


def test_the_error_covers_what_too_little_effort_leaves():
    integrals = integrate(kink, UNIT_INTERVAL, 1, EFFORT._replace(rounds=2), smooth=False)
    unit = np.exp(integrals.log_unit)
    assert 0 < abs(integrals.total * unit - AREA_UNDER_KINK) < integrals.error * unit
    assert integrals.unresolved > 0


def test_each_integral_has_a_unit_of_its_own_beyond_the_range_of_doubles():
    rates = np.array([1.0, 5000.0])

    def exponentials(owners, x):
        return Rounded(np.ones_like(x), np.zeros_like(x), rates[owners, None] * x)

    integrals = integrate(exponentials, Panels(np.arange(2), np.zeros(2), np.ones(2)), 2, EFFORT, smooth=True)
    expected = rates + np.log(-np.expm1(-rates) / rates)
    assert np.log(integrals.total) + integrals.log_unit == pytest.approx(expected, abs=1e-9)
