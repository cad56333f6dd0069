"""Proposition 1: the entropy of exp(±λX(k)) is bounded through one neighbouring spacing.

Write Ent[Y] = E[Y log Y] − E[Y] log E[Y], S(k) = X(k) − X(k + 1), φ(x) = exp(x) − x − 1 and ζ(x) = exp(x)·φ(−x).
Under Assumption 1, and for λ ≥ 0,

    right:  Ent[exp(λX(k))] ≤ k·E[exp(λX(k + 1))·ζ(λS(k))]                  for 1 ≤ k < n,
    left:   Ent[exp(−λX(k))] ≤ (n − k + 1)·E[exp(−λX(k))·φ(−λS(k − 1))]     for 1 < k ≤ n.
"""

import pytest
from hypothesis import given
from numpy import exp, log

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS, integrated_pair, simulated
from verify import strategies


def phi(x):
    return exp(x) - x - 1


def zeta(x):
    return exp(x) * phi(-x)


def entropy(E, Y):
    return E(Y * log(Y)) - E(Y) * log(E(Y))


def right_sides(X, E, k, lam):
    S = X(k) - X(k + 1)
    return entropy(E, exp(lam * X(k))), k * E(exp(lam * X(k + 1)) * zeta(lam * S))


def left_sides(X, E, n, k, lam):
    S = X(k - 1) - X(k)
    return entropy(E, exp(-lam * X(k))), (n - k + 1) * E(exp(-lam * X(k)) * phi(-lam * S))


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("proposition1", part="right"))
def test_the_right_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("proposition1", part="left"))
def test_the_left_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=40))
def test_both_hold_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("proposition1", part="right", dist=dist, n=n, k=sorted({1, min(k, n - 1)}), digits=6)
    checks.assert_all_hold("proposition1", part="left", dist=dist, n=n, k=sorted({max(k, 2), n}), digits=6)


@pytest.mark.parametrize("lam, outcome", [(0, "holds"), (0.25, "vacuous"), (0.5, "vacuous")])
def test_the_right_bound_is_infinite_for_the_exponential_once_lambda_is_kL(lam, outcome):
    assert checks.case_at("proposition1", "right", dist=ARM_C, n=10, k=1, lam=lam).outcome == outcome


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("k", [1, 9])
def test_reference_values(dist, k):
    """The spacing between ranks k and k + 1 serves the right bound at k, and the left bound at k + 1."""
    n, lam = 10, 0.1
    X, E = integrated_pair(dist, n, k)
    checks.assert_sides("proposition1", "right", right_sides(X, E, k, lam), dist=dist, n=n, k=k, lam=lam)
    checks.assert_sides("proposition1", "left", left_sides(X, E, n, k + 1, lam), dist=dist, n=n, k=k + 1, lam=lam)


# Simulation


@pytest.mark.parametrize("dist, n, k", [(ARM_C, 20, 5), (ARM_A, 10, 9)])
def test_simulation(dist, n, k):
    X, E = simulated(dist, n)
    checks.assert_simulated_means("proposition1", "right", right_sides(X, E, k, lam=0.2))
    checks.assert_simulated_means("proposition1", "left", left_sides(X, E, n, k, lam=0.2))


# False neighbours


def test_three_quarters_of_the_right_bound_is_false():
    left, right = right_sides(*integrated_pair(ARM_C, 100, 1), k=1, lam=0.01)
    false = checks.with_bound("proposition1", "right", lambda bound: bound * 3 / 4)
    checks.assert_refuted(false, (left, right * 3 / 4), dist=ARM_C, n=100, k=1, lam=0.01)


def test_two_fifths_of_the_left_bound_is_false():
    left, right = left_sides(*integrated_pair(ARM_C, 20, 19), n=20, k=20, lam=0.1)
    false = checks.with_bound("proposition1", "left", lambda bound: bound * 2 / 5)
    checks.assert_refuted(false, (left, right * 2 / 5), dist=ARM_C, n=20, k=20, lam=0.1)


# Derivation


def test_derivation():
    checks.assert_derived("proposition1", follows_paper=True)
