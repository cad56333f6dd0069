"""Lemma 1: an order statistic has a sub-gamma right tail.

Under Assumption 1, take a rank 1 ≤ k < n, and let v^r = 2/(kL²) and c^r = 2/(kL). Then

    mgf:   log E exp(λ(X(k) − E X(k))) ≤ λ²v^r / (2(1 − c^r·λ))    for 0 ≤ λ < 1/c^r,
    tail:  P(X(k) − E X(k) ≥ √(2v^r·γ) + c^r·γ) ≤ exp(−γ)           for γ ≥ 0.
"""

import pytest
from hypothesis import given
from numpy import exp, log, sqrt

from bounds import symbols
from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS, above, integrated, mean, simulated
from verify import strategies


def v_r(k, L):
    return 2 / (k * L**2)


def c_r(k, L):
    return 2 / (k * L)


def mgf_sides(X, E, k, L, lam):
    return log(E(exp(lam * (X(k) - E(X(k)))))), lam**2 * v_r(k, L) / (2 * (1 - c_r(k, L) * lam))


def radius(k, L, gamma):
    return sqrt(2 * v_r(k, L) * gamma) + c_r(k, L) * gamma


def tail_sides(dist, n, k, gamma, share=1):
    return above(dist, n, k, mean(dist, n, k) + share * radius(k, dist.L, gamma)), exp(-gamma)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("lemma1", part="mgf"))
def test_the_mgf_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("lemma1", part="tail"))
def test_the_tail_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=10**5))
def test_both_hold_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("lemma1", dist=dist, n=n, k=sorted({1, min(k, n - 1), n - 1}))


def test_its_range_ends_before_k_is_n_and_before_lambda_is_1_over_c():
    checks.assert_outside("lemma1", "tail", dist=ARM_C, n=10, k=10, gamma=1)
    checks.assert_outside("lemma1", "mgf", dist=ARM_C, n=10, k=10, lam=0.1)
    checks.assert_outside("lemma1", "mgf", dist=ARM_C, n=10, k=8, lam=1)  # c^r = 1
    checks.assert_all_hold("lemma1", part="mgf", dist=ARM_C, n=10, k=8, lam=0.999999)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("n, k", [(10, 1), (100, 20), (10, 9)])
def test_reference_values(dist, n, k):
    lam, gamma = 0.04, 0.1
    checks.assert_sides(
        "lemma1", "mgf", mgf_sides(*integrated(dist, n, k), k, dist.L, lam), dist=dist, n=n, k=k, lam=lam
    )
    checks.assert_sides("lemma1", "tail", tail_sides(dist, n, k, gamma), dist=dist, n=n, k=k, gamma=gamma)


@pytest.mark.parametrize("row", checks.stored_tails("lemma1"))
def test_tails_to_16_digits(row):
    checks.assert_stored_tail(row)


# Simulation


@pytest.mark.parametrize("dist, n, k, gamma", [(ARM_C, 20, 1, 1), (ARM_C, 100, 20, 1), (ARM_A, 20, 19, 0.2)])
def test_simulation(dist, n, k, gamma):
    X, E = simulated(dist, n)
    far_out = X(k) - mean(dist, n, k) >= radius(k, dist.L, gamma)
    checks.assert_frequency("lemma1", "tail", far_out, tail_sides(dist, n, k, gamma))
    checks.assert_simulated_means("lemma1", "mgf", mgf_sides(X, E, k, dist.L, lam=0.05))


# False neighbours


def test_four_fifths_of_the_mgf_bound_is_false():
    """The maximum of many exponentials has variance near π²/(6L²), which is 0.82 of v^r."""
    left, right = mgf_sides(*integrated(ARM_C, 100, 1), k=1, L=ARM_C.L, lam=0.001)
    false = checks.with_bound("lemma1", "mgf", lambda bound: bound * 4 / 5)
    checks.assert_refuted(false, (left, right * 4 / 5), dist=ARM_C, n=100, k=1, lam=0.001)


def test_nine_twentieths_of_the_radius_is_false():
    """Far out, the maximum of exponentials has scale 1/L, which is half of c^r."""
    false = checks.with_radius("lemma1", "tail", lambda radius: radius * 9 / 20)
    checks.assert_refuted(false, tail_sides(ARM_C, 2, 1, 200, share=9 / 20), dist=ARM_C, n=2, k=1, gamma=200)


def test_the_property_catches_a_quarter_of_the_radius():
    checks.assert_found_by_the_property(checks.with_radius("lemma1", "tail", lambda radius: radius / 4))


# Derivation


def test_derivation():
    checks.assert_derived("lemma1", follows_paper=True)


def test_the_derivation_needs_lambda_below_1_over_c():
    checks.assert_not_derived(checks.changed("lemma1", "mgf", where=symbols.k < symbols.n))
