"""Typed hazards that floats would get wrong, or know to few digits."""

import math

import numpy as np
import pytest

import verify
from bounds.laws import distribution


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula, rate",
    [
        ("1 + floor(tanh(1000*x))", 1),
        ("2 if erf(100*x) < 1 else 1", 2),
        ("ceil(1 + exp(-1e4*x))", 2),
        ("1 + floor(1/(1 + exp(-1e4*x)))", 1),
        ("3 + floor(erf(max(0, x - 0.1)*50))", 3),
        ("1 + floor(exp(log(x + 1)) - x)", 2),
    ],
)
def test_a_limit_that_is_never_reached_is_no_step(formula, rate):
    law = distribution(f"hazard({formula})")
    assert law.quantile([0.5, 1 - 2**-40]) == pytest.approx(np.array([1, 40]) * math.log(2) / rate, rel=1e-12)


@pytest.mark.slow
def test_digits_are_dropped_where_jumps_are_too_many_to_follow():
    quantile = verify.constants("hazard(1 + floor(1e6*x)/1e6)", n=10, tau=0.9)["quantile"]
    shift = 1 - 0.5e-6  # H is that of the hazard shift + x, to within 1e-12
    truth, digits = math.sqrt(shift**2 + 2 * math.log(10)) - shift, len(repr(quantile)) - 2
    assert digits >= 4 and quantile == round(truth, digits)


@pytest.mark.slow
def test_no_digits_are_given_where_there_are_none():
    assert verify.constants("hazard(1/(1 + floor(x)))", n=3, k=1)["mean"] is None  # the tail is like 1/x
    constants = verify.constants("hazard(1e30 if 1 < x < 1 + 1e-30 else 1)", n=10, tau=0.9)
    assert constants["evidence"] == "numeric" and constants["quantile"] in (None, pytest.approx(math.log(10) - 1))
