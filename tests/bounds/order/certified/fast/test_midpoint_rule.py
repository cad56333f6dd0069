"""The midpoint rule, against closed forms and against Gauss rules."""

import math

import pytest
from flint import arb

from bounds.balls import accuracy, log_size
from bounds.laws import distribution
from bounds.order.certified.fast import midpoint_rule
from bounds.order.certified.fast.edges import panel_between
from bounds.order.certified.fast.moments import Moments
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.weight import Weight
from tests.bounds.order.certified.fast.renyi import renyi


@pytest.mark.parametrize("log_target", [-20, -35, -60])
def test_the_midpoint_rule_keeps_within_its_bound(log_target):
    """At a loose target the rule really errs, so the ball holds the answer only if the bound is right."""
    law, n, k, ends = distribution("exponential(1)"), 400, 200, [step / 8 for step in range(1, 14)]
    with accuracy():
        weights = [Weight(panel_between(law, low, low + 1 / 8), n - k, k - 1) for low in ends[:-1]]
        scale = arb(k * math.comb(n, k))
        computed = (
            midpoint_rule.enclosure(law, weights, ends, TiltedPower(arb(0), 1), log_target - log_size(scale)) * scale
        )
        assert computed.contains(renyi(n, k, 1, 0)) and log_size(computed.rad()) < log_target + 1


@pytest.mark.parametrize("name", ["gompertz(1,1)", "absgauss(3.5,2)", "sigmoid(1,4,1,0.25)", "power(1,1,0.5)"])
def test_the_two_rules_agree(name):
    with accuracy():
        moments = Moments(distribution(name), 1000, 300)
        for power, tilt in ((1, arb(0)), (2, arb(0)), (0, arb(9)), (1, arb(-20))):
            computed = moments._by_midpoints(power, tilt)
            assert computed.overlaps(moments._by_gauss(power, tilt)) and computed.rel_accuracy_bits() > 50
