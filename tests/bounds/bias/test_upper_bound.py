"""The proved upper bound on b, and the mark on a b that is not shown to be close to it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.bias.estimate import bias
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
