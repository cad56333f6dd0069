"""A formula's range on an interval, against mpmath."""

import mpmath as mp
import pytest
import sympy as sp
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.formulas.arithmetic.intervals import RANGES, between
from bounds.formulas.program import evaluate

t = sp.Symbol("t", real=True)


@pytest.mark.parametrize(
    "text",
    [
        "t**2 - t",
        "1/t",
        "Abs(t)**1.5",
        "exp(-t**2)*cos(3*t)",
        "Max(t, 1 - t)/cosh(t)",
        "floor(t)*erfc(t)",
        "atan(t)**-2",
    ],
)
@given(st.lists(st.floats(-30, 30).filter(lambda value: abs(value) > 1e-9), min_size=3, max_size=3))
def test_a_range_holds_every_value(text, points):
    expr = sp.sympify(text, {"t": t}, rational=True)
    in_mpmath = sp.lambdify(t, expr, "mpmath")
    low, inner, high = sorted(points)
    with accuracy(), mp.workdps(60):
        lowest, highest = evaluate(expr, lambda _: between(arb(low), arb(high)), RANGES)
        value = arb(str(in_mpmath(mp.mpf(inner))))
        assert not (lowest > value * arb(1, 1e-40) or highest < value * arb(1, 1e-40))
