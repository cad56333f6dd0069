"""Proposition 2: the mean spacing is at most the exponential's.

Under Assumption 1, the spacing S(k) = X(k) − X(k + 1) satisfies

    spacing:  E S(k) ≤ 1/(kL)    for 1 ≤ k < n.
"""

import pytest
import sympy
from hypothesis import given

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_B, ARM_C, PAPERS_ARMS, integrated_pair, simulated
from verify import strategies


def sides(X, E, k, L):
    return E(X(k) - X(k + 1)), 1 / (k * L)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("proposition2", part="spacing"))
def test_the_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=40))
def test_it_holds_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("proposition2", dist=dist, n=n, k=sorted({1, min(k, n - 1), n - 1}), digits=6)


def test_it_is_an_equality_for_the_exponential():
    checks.assert_equality("proposition2", dist=ARM_C, n=10)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("n, k", [(10, 1), (100, 20), (10, 9)])
def test_reference_values(dist, n, k):
    checks.assert_sides("proposition2", "spacing", sides(*integrated_pair(dist, n, k), k, dist.L), dist=dist, n=n, k=k)


# Simulation


@pytest.mark.parametrize("dist, n, k", [(ARM_A, 20, 19), (ARM_B, 10, 1)])
def test_simulation(dist, n, k):
    checks.assert_simulated_means("proposition2", "spacing", sides(*simulated(dist, n), k, dist.L))


# False neighbours


def test_any_smaller_bound_is_false():
    left, right = sides(*integrated_pair(ARM_C, 10, 3), k=3, L=ARM_C.L)
    false = checks.with_bound("proposition2", "spacing", lambda bound: bound * 9999 / 10_000)
    checks.assert_refuted(false, (left, right * 9999 / 10_000), dist=ARM_C, n=10, k=3)
    checks.assert_found_by_the_property(false)


# Derivation


def test_derivation():
    checks.assert_derived("proposition2", follows_paper=True)


def test_the_derivation_needs_k_below_n():
    checks.assert_not_derived(checks.changed("proposition2", "spacing", where=sympy.true))
