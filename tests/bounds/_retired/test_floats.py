"""The released functions of the float route for any formula still give what they gave."""

import math
from importlib import import_module

import numpy as np
import pytest
import sympy as sp

from bounds.laws import distribution
from bounds.order.integrand.formula import Formula, s, u


@pytest.fixture
def released():
    return import_module("bounds.order.general.floats")


def test_means_and_probabilities_of_two_exponentials(released):
    law = released.rough(distribution("exponential(1)"))
    assert isinstance(law, released.Rough)
    assert float(released.mean(law=law, n=2, k=1, formula=Formula(u))) == pytest.approx(1.5)
    assert float(released.mean_of_pair(law, 2, 1, Formula(s**2), smooth=True)) == pytest.approx(2, rel=1e-4)
    assert float(released.chance_on_grid(law, 2, 2, Formula(sp.Gt(u - 1, 0)))) == pytest.approx(math.exp(-2))
    for is_guide in (True, False):
        event = Formula(sp.Gt(s - 1, 0), is_guide=is_guide)
        assert float(released.mean_of_pair(law, 2, 1, event)) == pytest.approx(math.exp(-1), rel=1e-2)


def test_a_formula_and_an_event_on_arrays(released):
    law, draws = distribution("exponential(1)"), {"u": np.array([0.5, 2.0])}
    factor, power = released.on_arrays(law, Formula(u**2), draws, {})
    assert factor * np.exp(power) == pytest.approx([0.25, 4])
    assert released.on_arrays(law, Formula(sp.Gt(u - 1, 0)), draws, {}).tolist() == [False, True]
