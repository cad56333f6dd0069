"""Schedules, bounds on the error and diagnostics of recorded rewards, against closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from bounds.balls import accuracy
from bounds.bandit import diagnostics
from bounds.bandit.environment import Environment, Sample
from bounds.bandit.error import error_floor, two_arm_error, union_bound
from bounds.bandit.schedule import Q_SAR


def test_phase_lengths_are_exact():
    """With K = 3, log-bar is 4/3 and the quotients are whole numbers, which floats would round up past."""
    for budget in range(11, 4000, 8):
        assert Q_SAR.schedule(3, 1, budget) == [(budget - 3) // 4, 3 * (budget - 3) // 8]


def test_the_two_arm_error_against_scipy():
    environment = Environment.read(["exponential(1)", "exponential(1.5)"], 1, 0.8)
    budget = 100  # n = 49 and k = 9
    expected = integrate.quad(lambda u: stats.beta.pdf(u, 9, 41) * stats.beta.sf(u ** (1 / 1.5), 9, 41), 0, 1)[0]
    assert two_arm_error(environment, budget) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("budget", [100, 2000, 20_000])
def test_the_enclosure_of_the_error_holds_the_exact_value(budget):
    environment = Environment.read(["exponential(1)", "exponential(2)"], 1, Fraction(1, 2))
    with accuracy():
        assert error_floor(environment, budget).log() < math.log(two_arm_error(environment, budget))
        assert union_bound(environment, budget) > two_arm_error(environment, budget)


def test_the_quantile_interval_covers():
    rng = np.random.default_rng(0)
    intervals = [diagnostics.quantile_interval(Sample("", rng.random(60)), Fraction(4, 5)) for _ in range(2000)]
    assert 0.94 < np.mean([low <= 0.8 <= high for low, high in intervals]) < 0.99
    assert diagnostics.quantile_interval(Sample("", [1, 2, 3]), Fraction(1, 2)) == (None, None)


def test_hazard_diagnostics():
    rng = np.random.default_rng(0)
    assert diagnostics.hazard_shape(Sample("", rng.pareto(2, 500))) == "falls"
    assert diagnostics.hazard_shape(Sample("", np.abs(rng.normal(size=500)))) == "looks non-decreasing"
    assert diagnostics.estimate_floor(Sample("", rng.exponential(4, 250_000))) == pytest.approx(0.25, rel=0.2)
