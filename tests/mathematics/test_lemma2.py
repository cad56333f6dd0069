"""Lemma 2: an order statistic has a sub-Gaussian left tail.

Under Assumption 1, take a rank 1 < k ≤ n, and let v^l = 2(n − k + 1)/((k − 1)²L²). Then

    mgf:   log E exp(λ(E X(k) − X(k))) ≤ λ²v^l / 2    for λ ≥ 0,
    tail:  P(E X(k) − X(k) ≥ √(2v^l·γ)) ≤ exp(−γ)      for γ ≥ 0.

The printed proof rests on Theorem 3's left side, which is false. The lemma is true, by another route.
"""

import pytest
from hypothesis import given
from numpy import exp, log, sqrt

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS, below, integrated, mean, simulated
from verify import strategies


def v_l(n, k, L):
    return 2 * (n - k + 1) / ((k - 1) ** 2 * L**2)


def mgf_sides(X, E, n, k, L, lam):
    return log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * v_l(n, k, L) / 2


def radius(n, k, L, gamma):
    return sqrt(2 * v_l(n, k, L) * gamma)


def tail_sides(dist, n, k, gamma, share=1):
    return below(dist, n, k, mean(dist, n, k) - share * radius(n, k, dist.L, gamma)), exp(-gamma)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("lemma2", part="mgf"))
def test_the_mgf_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("lemma2", part="tail"))
def test_the_tail_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=10**5))
def test_both_hold_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("lemma2", dist=dist, n=n, k=sorted({2, max(k, 2), n}))


def test_it_says_nothing_of_the_maximum():
    checks.assert_outside("lemma2", "tail", dist=ARM_C, n=10, k=1, gamma=1)
    checks.assert_outside("lemma2", "mgf", dist=ARM_C, n=10, k=1, lam=1)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("n, k", [(5, 2), (100, 50), (10, 10)])
def test_reference_values(dist, n, k):
    lam, gamma = 0.5, 0.005
    sides = mgf_sides(*integrated(dist, n, k), n, k, dist.L, lam)
    checks.assert_sides("lemma2", "mgf", sides, dist=dist, n=n, k=k, lam=lam)
    checks.assert_sides("lemma2", "tail", tail_sides(dist, n, k, gamma), dist=dist, n=n, k=k, gamma=gamma)


@pytest.mark.parametrize("row", checks.stored_tails("lemma2"))
def test_tails_to_16_digits(row):
    checks.assert_stored_tail(row)


# Simulation


@pytest.mark.parametrize("dist, n, k, gamma", [(ARM_C, 100, 80, 1), (ARM_C, 20, 20, 0.1), (ARM_A, 50, 25, 0.2)])
def test_simulation(dist, n, k, gamma):
    X, E = simulated(dist, n)
    far_out = mean(dist, n, k) - X(k) >= radius(n, k, dist.L, gamma)
    checks.assert_frequency("lemma2", "tail", far_out, tail_sides(dist, n, k, gamma))
    checks.assert_simulated_means("lemma2", "mgf", mgf_sides(X, E, n, k, dist.L, lam=0.5))


# False neighbours


def test_a_little_under_half_of_the_mgf_bound_is_false():
    """The minimum of n exponentials has variance 1/(nL)², which tends to half of v^l."""
    left, right = mgf_sides(*integrated(ARM_C, 200, 200), n=200, k=200, L=ARM_C.L, lam=0.25)
    false = checks.with_bound("lemma2", "mgf", lambda bound: bound * 49 / 100)
    checks.assert_refuted(false, (left, right * 49 / 100), dist=ARM_C, n=200, k=200, lam=0.25)


def test_thirteen_twentieths_of_the_radius_is_false():
    """In the normal limit near the bottom of the sample, 1/√2 = 0.71 of the radius is needed."""
    point = {"dist": ARM_C, "n": 10**6, "k": 990_000, "gamma": 50}
    false = checks.with_radius("lemma2", "tail", lambda radius: radius * 13 / 20)
    checks.assert_refuted(false, tail_sides(**point, share=13 / 20), **point)


# Derivation


def test_derivation():
    checks.assert_derived("lemma2", follows_paper=False)
