"""The bounds on an interval's probability, against the exact tails."""

from fractions import Fraction

import pytest
from flint import arb

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast.moments import Moments
from bounds.order.certified.general import cells


@pytest.mark.parametrize("n, k", [(1, 1), (10, 1), (10, 10), (100, 30)])
@pytest.mark.parametrize("low, high", [(0, 0.125), (0.25, 0.5), (1, 1.5), (1.25, 1.2509765625), (4, 5)])
def test_the_bound_of_either_driver_is_at_least_the_probability(n, k, low, high):
    law = distribution("exponential(1)")
    with accuracy(300):
        probability = exponential_tails.below(n, k, arb(high)) - exponential_tails.below(n, k, arb(low))
    with accuracy():
        for bound in (Moments(law, n, k).mass(low, high), cells.mass(law, n, k, Fraction(low), Fraction(high))):
            assert probability <= bound <= 1
