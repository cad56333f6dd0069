"""A formula's integral out to infinity, against mpmath."""

import mpmath as mp
import pytest
import sympy as sp
from flint import arb, fmpq

from bounds.balls import accuracy
from bounds.errors import NotShown
from bounds.formulas import asymptotics
from bounds.formulas.asymptotics.scales import CONSTANT, LOG
from bounds.formulas.asymptotics.series import Series, Term, sign
from bounds.formulas.program import evaluate

t = sp.Symbol("t", real=True)


def formula(text):
    return sp.sympify(text, {"t": t}, rational=True)


def far_integral(text):
    """The integral over log(t), from t = 16 on."""
    with accuracy():
        series = evaluate(formula(text), lambda _: asymptotics.T, asymptotics.GROWTH)
        return asymptotics.at_start(asymptotics.integral(series))


@pytest.mark.parametrize(
    "text",
    [
        *("t**-0.5", "t**3*exp(-t)", "log(t)/t", "exp(3*t - t**2)", "1/(1 + t**2)", "exp(-sqrt(t))"),
        *("(2 + tanh(t))/t**2", "Min(t, 100)/t**2", "log(1 + 1/t)", "1/t - 20/t**2"),
    ],
)
def test_an_integral_to_infinity_is_enclosed(text):
    in_mpmath = sp.lambdify(t, formula(text), "mpmath")
    with mp.workdps(40):
        cuts = [mp.log(x) for x in (16, 16.1, 17, 20, 40, 100, 1e3, 1e6, 1e20, 1e80)]
        expected = arb(str(mp.quad(lambda y: in_mpmath(mp.exp(y)), cuts)))
    enclosure = far_integral(text)
    assert enclosure.is_finite() and enclosure.overlaps(expected * arb(1, 1e-12))
    assert not enclosure.overlaps(1000 * abs(expected))


@pytest.mark.parametrize("text, sign", [("t/(1 + t)", 1), ("1/log(t)", 1), ("-exp(t)/t**9", -1), ("t - 1/t", 1)])
def test_an_infinite_integral_is_shown_to_be(text, sign):
    with pytest.raises(asymptotics.Diverges) as infinite:
        far_integral(text)
    assert infinite.value.sign == sign


def test_what_cannot_be_shown_is_not_guessed():
    with pytest.raises(NotShown):
        far_integral("sin(t)")


def test_a_sum_that_changes_sign_far_out_is_given_no_sign():
    """log(log t) is known only to lie between a constant and log t. It passes 2 at t = exp(exp(2)), about 1618."""
    log_log_less_two = Series([Term(fmpq(1), CONSTANT, LOG), Term(fmpq(-2))])
    assert sign(log_log_less_two) == 0
