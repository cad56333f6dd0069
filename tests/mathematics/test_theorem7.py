"""Theorem 7: Harris' inequality. The paper cites it from Boucheron, Lugosi and Massart.

Let X be a vector of independent variables. If f is non-increasing and g is non-decreasing in each of them,

    harris:  E[f(X)·g(X)] ≤ E[f(X)]·E[g(X)].

The product's cases are numbered finite spaces, with up to four variables.
"""

import numpy as np
import pytest
from hypothesis import given

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, simulated
from verify import strategies


def sides(E, f, g):
    return E(f * g), E(f) * E(g)


def sides_by_enumeration(space):
    finite = checks.FiniteSpace(space)
    for i in range(finite.chances.ndim):
        assert np.all(np.diff(finite.f, axis=i) <= 0) and np.all(np.diff(finite.g, axis=i) >= 0)
    return sides(finite.E, finite.f, finite.g)


# The statement as a property


@given(strategies.cases("theorem7", part="harris"))
def test_the_inequality_holds(case):
    checks.assert_holds(case)


def test_it_holds_on_the_first_40_spaces():
    assert {case.outcome for case in checks.assert_all_hold("theorem7", space=range(40))} == {"holds"}


# Reference values


@pytest.mark.parametrize("space", [0, 1, 2, 3])  # one to four variables
def test_reference_values(space):
    checks.assert_sides("theorem7", "harris", sides_by_enumeration(space), space=space)


# Simulation


def test_simulation():
    """Every order statistic is non-decreasing in each draw."""
    X, E = simulated(ARM_A, 3)
    checks.assert_simulated_means("theorem7", "harris", sides(E, f=-X(1), g=X(3)))
    checks.assert_negatively_correlated("theorem7", "harris", X(1) <= 2.5, X(3) >= 0.5)


# False neighbours


def test_any_smaller_bound_is_false():
    """In this space the two sides are equal, and positive."""
    left, right = sides_by_enumeration(12)
    false = checks.with_bound("theorem7", "harris", lambda bound: bound * 9999 / 10_000)
    checks.assert_refuted(false, (left, right * 9999 / 10_000), space=12)


def test_the_opposite_inequality_is_false():
    left, right = sides_by_enumeration(3)
    false = checks.turned_round("theorem7", "harris")
    checks.assert_refuted(false, (right, left), space=3)
    checks.assert_found_by_the_property(false)


# It has no derivation


def test_it_is_cited():
    checks.assert_cited("theorem7")
