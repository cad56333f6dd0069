"""The bounds over an ellipse, against the integrand itself at points around that ellipse."""

from fractions import Fraction

import pytest
from flint import acb, arb

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order.certified.fast.edges import panel_between
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.general import cells
from bounds.order.certified.weight import Weight


@pytest.mark.parametrize("a, b, tilt", [(80, 19, 0), (80, 19, 12), (3, 0, -40), (500, 499, -300)])
@pytest.mark.parametrize("low", [0.25, 0.5, 1.5])
def test_a_peak_bounds_the_integrand_on_its_ellipse(a, b, tilt, low):
    with accuracy():
        weight = Weight(panel_between(distribution("gompertz(1,1)"), low, low + 1 / 16), a, b)
        peak = TiltedPower(arb(tilt), 0).bound(weight, 4)
        for turn in range(48):
            w = 4 * acb(turn / 24).exp_pi_i()
            z = weight.panel.centre + (offset := weight.panel.half * (w + 1 / w) / 2)
            s = (1 - z.exp()).exp()
            assert abs((1 - s) ** a * s ** (b + 1) * (z + tilt * offset).exp()) < peak


@pytest.mark.parametrize("a, b, tilt", [(80, 19, 0), (80, 19, 12), (3, 0, -40), (500, 499, -300)])
@pytest.mark.parametrize("low", [Fraction(-3), Fraction(0), Fraction(3, 4)])
def test_the_bounds_hold_on_a_panel_of_the_general_driver(a, b, tilt, low):
    with accuracy():
        base, _, _ = distribution("normal(0,1)").placement
        weight = Weight(cells.panel_on(base, low, low + Fraction(1, 16)), a, b)
        for turn in range(48):
            w = 4 * acb(turn / 24).exp_pi_i()
            offset = weight.panel.half * (w + 1 / w) / 2
            z = weight.panel.centre + offset
            S = (z / arb(2).sqrt()).erfc() / 2
            value = (1 - S) ** a * S**b * (-z * z / 2).exp() / (2 * arb.pi()).sqrt()
            assert abs(value) < weight.bound(4)
            assert abs(value * (tilt * offset).exp()) < weight.tilted_bound(4, arb(tilt))


def test_both_drivers_make_the_same_panel():
    law = distribution("gompertz(1,1)")
    with accuracy():
        fast = Weight(panel_between(law, 0.5, 0.625), 80, 19)
        general = Weight(cells.panel_on(law, Fraction(1, 2), Fraction(5, 8)), 80, 19)
        assert all(first.overlaps(second) for first, second in zip(fast.values(12), general.values(12), strict=True))
        assert float(fast.bound(4) / general.bound(4)) == pytest.approx(1)


def test_no_bound_is_finite_next_to_a_branch_point():
    with accuracy():
        weight = Weight(panel_between(distribution("power(1,1,0.5)"), 0.0, 0.125), 3, 2)
        assert not weight.bound(4).is_finite() and not weight.tilted_bound(4, arb(20)).is_finite()
