"""Work is counted, and a method that is cut short gives a wider enclosure or none, never a wrong one."""

from contextlib import suppress

import mpmath
import pytest
import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order import means, probabilities
from bounds.order.integrand.formula import Formula, s, u, v
from bounds.runtime.work import OutOfWork, WorkMeter, is_running_out, remembered, spend, uncounted


def over_two_exponentials(function):
    """E function(u, v) for the smaller and the larger of two standard exponentials."""
    places = [0, 1, 4, 40]
    return mpmath.fp.quad(lambda x, gap: 2 * mpmath.fp.exp(-2 * x - gap) * function(x, x + gap), places, places)


def curved_event():
    """P(u·v > 1): given u = x, v is x plus a standard exponential."""
    return mpmath.quad(lambda x: 2 * mpmath.exp(-x - 1 / x), [0, 1]) + mpmath.exp(-2)


TERMS = {
    "many jumps": (means.mean, 1, sp.floor(10 * u), lambda: 1 / mpmath.expm1(0.1)),
    "a product": (means.mean, 2, sp.atan(u) * v, lambda: over_two_exponentials(lambda x, y: mpmath.fp.atan(x) * y)),
    "no product": (means.mean, 2, sp.sqrt(s), lambda: mpmath.sqrt(mpmath.pi) / 2),
    "a curved event": (probabilities.probability, 2, sp.Gt(sp.atan(u * v) - sp.pi / 4, 0), curved_event),
}


def value_of(name, meter, certified):
    method, n, expr, _ = TERMS[name]
    with accuracy(), meter:
        return method(distribution("exponential(1)"), n, 1, Formula(expr), certified)


def test_a_meter_stops_work_past_its_limit_and_not_before():
    with WorkMeter(10) as outer:
        with WorkMeter(100) as inner:
            spend(5)
            assert not is_running_out()
            spend(5)
            assert is_running_out()
            with uncounted():
                spend(1000)
                assert not is_running_out()
        with pytest.raises(OutOfWork):
            spend(1)
    spend(1000)
    assert (inner.spent, outer.spent) == (10, 10)


def test_a_separate_meter_is_not_bound_or_seen_by_the_one_around_it():
    with WorkMeter(10) as outer, WorkMeter(100, separate=True) as inner:
        spend(50)
        assert not is_running_out()
    assert (outer.spent, inner.spent) == (0, 50)


def test_each_outermost_meter_pays_once_for_a_remembered_value():
    def costly():
        return remembered("a costly value", lambda: spend(3))

    costly()
    for _ in range(2):
        with WorkMeter() as outer:
            costly()
            with WorkMeter() as inner:
                costly()
        assert (outer.spent, inner.spent) == (3, 0)


def test_a_value_that_was_cut_short_is_not_given_to_a_later_meter():
    def compute():
        spend(8)
        return "coarse" if is_running_out() else "sharp"

    with WorkMeter():
        with WorkMeter(10):
            assert [remembered("a value", compute), remembered("a value", compute)] == ["coarse", "coarse"]
        with WorkMeter(100):
            assert remembered("a value", compute) == "sharp"


@pytest.mark.slow
@pytest.mark.parametrize("certified", [True, False])
@pytest.mark.parametrize("name", TERMS)
def test_a_term_that_is_cut_short_still_encloses_its_value(name, certified):
    right = arb(float(TERMS[name][-1]()), 1e-10)
    whole, again = WorkMeter(), WorkMeter()
    for meter in (whole, again):
        value = value_of(name, meter, certified)
        assert value.is_finite() and value.overlaps(right)
    assert whole.spent == again.spent > 0
    with pytest.raises(OutOfWork):
        value_of(name, WorkMeter(0.1), certified)
    values = []
    for share in (0.1, 0.3, 0.6, 0.9, 1.01):
        with suppress(OutOfWork):
            values.append(value_of(name, WorkMeter(share * whole.spent), certified))
    finite = [value for value in values if value.is_finite()]  # NaN stands for no value, and overlaps anything
    assert finite and all(value.overlaps(right) for value in finite)


@pytest.mark.parametrize("name", ["many jumps", "no product", "a curved event"])
def test_balls_make_do_with_half_of_the_work(name):
    sharp = value_of(name, whole := WorkMeter(), certified=True)
    coarse = value_of(name, WorkMeter(whole.spent / 2), certified=True)
    assert coarse.is_finite() and coarse.rad() > sharp.rad()
