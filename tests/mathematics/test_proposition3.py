"""Proposition 3: the R-transform is concave.

R(t) is the quantile at level 1 − exp(−t), and h is the hazard. Under Assumption 1, and for t > 0 and x > 0,

    slope:    R′(t) = 1/h(R(t)),
    concave:  R(t + x) − R(t) ≤ x/h(R(t)).

It is about a function and not about chance, so there is nothing to simulate.
"""

import pytest
from hypothesis import assume, given
from numpy import exp, isclose, vectorize
from scipy import differentiate

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS
from verify import strategies


def R(dist, t):
    return dist.inverse_survival(exp(-t))


def h(dist, x):
    return dist.density(x) / dist.survival(x)


def concave_sides(dist, t, x):
    return R(dist, t + x) - R(dist, t), x / h(dist, R(dist, t))


def slope_sides(dist, t):
    slope = differentiate.derivative(
        vectorize(lambda at: R(dist, at)), t, initial_step=t / 4, tolerances={"rtol": 1e-11}
    )
    return float(slope.df), 1 / h(dist, R(dist, t))


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("proposition3", part="slope"))
def test_the_slope_is_one_over_the_hazard(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("proposition3", part="concave"))
def test_R_lies_below_its_tangents(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"))
def test_both_hold_from_near_0_to_far_in_the_tail(dist):
    """Ball arithmetic cannot tell on which side of a knot of the hazard a point lies, if it lies exactly on it."""
    values = [0.001, 0.3, 2, 40]
    ends = [t + x for t in values for x in [0, *values]]
    assume(not any(isclose(dist.cumulative_hazard(knot), ends, rtol=1e-12, atol=0).any() for knot in dist.knots))
    cases = checks.assert_all_hold("proposition3", dist=dist, t=values, x=values)
    assert {case.outcome for case in cases} == {"holds"}


def test_it_is_an_equality_for_the_exponential():
    checks.assert_equality("proposition3", dist=ARM_C)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("t, x", [(0.3, 2), (20, 0.5)])
def test_reference_values(dist, t, x):
    checks.assert_sides("proposition3", "concave", concave_sides(dist, t, x), dist=dist, t=t, x=x)
    checks.assert_sides("proposition3", "slope", slope_sides(dist, t), dist=dist, t=t)


# False neighbours


def test_any_flatter_tangent_is_false():
    left, right = concave_sides(ARM_A, t=1, x=0.001)
    false = checks.with_bound("proposition3", "concave", lambda bound: bound * 999 / 1000)
    checks.assert_refuted(false, (left, right * 999 / 1000), dist=ARM_A, t=1, x=0.001)


@pytest.mark.parametrize("thousandths", [999, 1001])
def test_any_other_slope_is_false(thousandths):
    left, right = slope_sides(ARM_A, t=1)
    false = checks.with_bound("proposition3", "slope", lambda slope: slope * thousandths / 1000)
    checks.assert_refuted(false, (left, right * thousandths / 1000), dist=ARM_A, t=1)


# Derivation


def test_derivation():
    checks.assert_derived("proposition3", follows_paper=True)
