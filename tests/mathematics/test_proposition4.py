"""Proposition 4: an order statistic and the spacing above it are negatively associated.

Under Assumption 1, let S(k − 1) = X(k − 1) − X(k) for 1 < k ≤ n. If f₁ and f₂ are both non-increasing,

    association:  E[f₁(X(k))·f₂(S(k − 1))] ≤ E[f₁(X(k))]·E[f₂(S(k − 1))].

The product's cases take f₁(x) = exp(−λx) and f₂(s) = exp(−μs). The simulation also takes indicators.
"""

import pytest
from hypothesis import given
from numpy import exp

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_B, ARM_C, PAPERS_ARMS, integrated_pair, simulated
from verify import strategies


def sides(X, E, k, lam, mu):
    first, second = exp(-lam * X(k)), exp(-mu * (X(k - 1) - X(k)))
    return E(first * second), E(first) * E(second)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("proposition4", part="association"))
def test_they_are_negatively_associated(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=40))
def test_it_holds_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("proposition4", dist=dist, n=n, k=sorted({2, max(k, 2), n}), digits=6)


def test_it_is_an_equality_for_the_exponential():
    checks.assert_equality("proposition4", dist=ARM_C, n=10)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("k", [2, 10])
def test_reference_values(dist, k):
    expected = sides(*integrated_pair(dist, 10, k - 1), k, lam=0.5, mu=2)
    checks.assert_sides("proposition4", "association", expected, dist=dist, n=10, k=k, lam=0.5, mu=2)


# Simulation


def test_simulation():
    X, E = simulated(ARM_B, 3)
    checks.assert_simulated_means("proposition4", "association", sides(X, E, k=3, lam=0.5, mu=2))
    checks.assert_negatively_correlated("proposition4", "association", X(3) <= 2, X(2) - X(3) <= 1)


# False neighbours


def test_any_smaller_bound_is_false():
    left, right = sides(*integrated_pair(ARM_C, 10, 4), k=5, lam=0.5, mu=2)
    false = checks.with_bound("proposition4", "association", lambda bound: bound * 9999 / 10_000)
    checks.assert_refuted(false, (left, right * 9999 / 10_000), dist=ARM_C, n=10, k=5, lam=0.5, mu=2)


def test_positive_association_is_false():
    left, right = sides(*integrated_pair(ARM_A, 10, 4), k=5, lam=0.5, mu=2)
    false = checks.turned_round("proposition4", "association")
    checks.assert_refuted(false, (right, left), dist=ARM_A, n=10, k=5, lam=0.5, mu=2)


# Derivation


def test_derivation():
    checks.assert_derived("proposition4", follows_paper=True)
