"""The exact error with two arms, against SciPy, and the bounds that must enclose it."""

import math
from fractions import Fraction

import pytest
from scipy import integrate, stats

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import error_floor, two_arm_error, union_bound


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
