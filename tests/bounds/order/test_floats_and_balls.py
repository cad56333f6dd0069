"""Order statistics in floats, against balls and against a closed form."""

import math

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order import order_statistic
from bounds.order.floats.density import log_tail
from tests.support.strategies import hazards, ranks


@given(hazards, ranks(most=10**6), st.floats(-3, 0.4))
def test_floats_agree_with_balls(name, pair, share):
    law, (n, k) = distribution(name), pair
    tilt = arb(share * math.sqrt(k) * float(law.hazard(0)))
    with accuracy():
        balls, floats = order_statistic(law, n, k), order_statistic(law, n, k, certified=False)
        assert float(floats.mean()) == pytest.approx(float(balls.mean()), rel=1e-9)
        assert float(floats.log_mgf(tilt)) == pytest.approx(float(balls.log_mgf(tilt)), rel=1e-5, abs=1e-13)


def test_a_deep_tail_in_floats_next_to_the_minimum_of_a_huge_sample():
    """At most two of n draws lie below y, and the probability of exactly two is all but the whole of that."""
    n, y = 10**12, 7.458682426671498e-05
    expected = math.log(n * (n - 1) / 2) + 2 * math.log(-math.expm1(-y)) - (n - 2) * y
    assert log_tail(n, n - 2, y, True) == pytest.approx(expected, rel=1e-12)
