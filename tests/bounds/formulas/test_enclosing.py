"""A formula's range on an interval, and its integral out to infinity, against mpmath."""

import mpmath as mp
import pytest
import sympy as sp
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic.intervals import RANGES, between
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.smooth_pieces import NotShown

t = sp.Symbol("t", real=True)


def formula(text):
    expr = sp.sympify(text, {"t": t}, rational=True)
    return expr, sp.lambdify(t, expr, "mpmath")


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
    (expr, plain), (low, inner, high) = formula(text), sorted(points)
    with accuracy(), mp.workdps(60):
        least, most = evaluate(expr, lambda _: between(arb(low), arb(high)), RANGES)
        value = arb(str(plain(mp.mpf(inner))))
        assert not (least > value * arb(1, 1e-40) or most < value * arb(1, 1e-40))


def far_integral(text):
    with accuracy():
        return asymptotics.at_start(
            asymptotics.integral(evaluate(formula(text)[0], lambda _: asymptotics.T, asymptotics.GROWTH))
        )


@pytest.mark.parametrize(
    "text",
    [
        *("t**-0.5", "t**3*exp(-t)", "log(t)/t", "exp(3*t - t**2)", "1/(1 + t**2)", "exp(-sqrt(t))"),
        *("(2 + tanh(t))/t**2", "Min(t, 100)/t**2", "log(1 + 1/t)", "1/t - 20/t**2"),
    ],
)
def test_an_integral_to_infinity_is_enclosed(text):
    plain = formula(text)[1]
    with mp.workdps(40):
        cuts = [mp.log(x) for x in (16, 16.1, 17, 20, 40, 100, 1e3, 1e6, 1e20, 1e80)]
        expected = arb(str(mp.quad(lambda y: plain(mp.exp(y)), cuts)))
    found = far_integral(text)
    assert found.is_finite() and found.overlaps(expected * arb(1, 1e-12))
    assert not found.overlaps(1000 * abs(expected))


@pytest.mark.parametrize("text, sign", [("t/(1 + t)", 1), ("1/log(t)", 1), ("-exp(t)/t**9", -1), ("t - 1/t", 1)])
def test_an_infinite_integral_is_shown_to_be(text, sign):
    with pytest.raises(asymptotics.Diverges) as infinite:
        far_integral(text)
    assert infinite.value.sign == sign


def test_what_cannot_be_shown_is_not_guessed():
    with pytest.raises(NotShown):
        far_integral("sin(t)")
