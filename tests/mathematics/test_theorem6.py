"""Theorem 6: Rényi's representation. The paper cites it from Boucheron and Thomas.

Let Y(1) ≥ ... ≥ Y(n) be the order statistics of standard exponentials, E_1, ..., E_n be independent standard
exponentials, and R(t) the quantile at level 1 − exp(−t). Then, jointly over all ranks k,

    exponential:  Y(k) has the law of Σ_{i=k..n} E_i/i,
    transform:    X(k) has the law of R(Y(k)).

The product's cases compare the joint Laplace transform of Y(k + 1) and Y(k), and the chance that X(k) exceeds x.
"""

import math

import numpy as np
import pytest
from hypothesis import given
from numpy import exp, log
from scipy import linalg

from bounds import symbols
from tests.mathematics import checks
from tests.mathematics.independent import (
    ARM_A,
    ARM_B,
    ARM_C,
    BATCH_SIZE,
    BATCHES,
    PAPERS_ARMS,
    Exponential,
    above,
    integrated_pair,
    simulated,
)
from verify import strategies
from verify.claims.quantities import Above


def exponential_sides(n, k, lam, mu):
    """E exp(−λY(k + 1) − μY(k)), from the joint density and from the independent E_i."""
    Y, E = integrated_pair(Exponential(1), n, k)
    from_renyi = 1 / (1 + mu / k) * math.prod(1 / (1 + (lam + mu) / i) for i in range(k + 1, n + 1))
    return E(exp(-lam * Y(k + 1) - mu * Y(k))), from_renyi


def transform_sides(dist, n, k, x):
    """P(X(k) > x), from a binomial count and from the sum, which is the time to pass through the states k to n."""
    rates = np.arange(k, n + 1.0)
    generator = np.diag(-rates) + np.diag(rates[:-1], 1)
    return above(dist, n, k, x), linalg.expm(-log(dist.survival(x)) * generator)[0].sum()


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("theorem6", part="exponential"))
def test_exponential_order_statistics_are_sums(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("theorem6", part="transform"))
def test_any_order_statistic_is_R_of_such_a_sum(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=20))
def test_they_hold_at_the_first_rank_and_the_last(dist, ranks):
    n, _ = ranks
    checks.assert_all_hold("theorem6", part="exponential", dist=dist, n=n, k=sorted({1, n - 1}))
    checks.assert_all_hold("theorem6", part="transform", dist=dist, n=n, k=[1, n])


def test_the_equalities_are_exact():
    checks.assert_equality("theorem6", dist=ARM_C, n=10)


# Reference values


@pytest.mark.parametrize("k", [1, 4, 9])
def test_reference_values_of_the_laplace_transform(k):
    point = {"n": 10, "k": k, "lam": 0.5, "mu": 3}
    checks.assert_sides("theorem6", "exponential", exponential_sides(**point), dist=ARM_C, **point)


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("k", [1, 4, 10])
def test_reference_values_of_the_tail(dist, k):
    point = {"dist": dist, "n": 10, "k": k, "x": 2}
    checks.assert_sides("theorem6", "transform", transform_sides(**point), **point)


# Simulation


@pytest.mark.parametrize("dist, cuts", [(ARM_A, (2.5, 1.8, 1.2, 0.7, 0.2)), (ARM_B, (5, 4, 3, 2, 1))])
def test_simulation(dist, cuts):
    """An event about all five ranks at once is as likely for sorted draws as for R of the sums."""
    n = len(cuts)
    X, _ = simulated(dist, n)
    terms = np.random.default_rng(1).exponential(size=(BATCHES, BATCH_SIZE, n)) / np.arange(1, n + 1)
    by_sorting, by_renyi = True, True
    for k, x in enumerate(cuts, start=1):
        by_sorting &= X(k) > x
        by_renyi &= terms[..., k - 1 :].sum(axis=2) > -log(dist.survival(x))  # R(y) > x just when y > −log S(x)
    checks.assert_equally_frequent("theorem6", "transform", by_sorting, by_renyi)


# False neighbours


@pytest.mark.parametrize("thousandths", [999, 1001])
def test_any_other_right_side_is_false(thousandths):
    for part, (left, right), point in [
        ("exponential", exponential_sides(5, 2, lam=0.5, mu=3), {"lam": 0.5, "mu": 3}),
        ("transform", transform_sides(ARM_A, 5, 2, x=2), {"x": 2}),
    ]:
        false = checks.with_bound("theorem6", part, lambda side: side * thousandths / 1000)
        checks.assert_refuted(false, (left, right * thousandths / 1000), dist=ARM_A, n=5, k=2, **point)


def test_half_of_the_order_statistic_does_not_have_that_law():
    false = checks.changed("theorem6", "transform", left=Above(2 * symbols.x))
    sides = above(ARM_C, 3, 2, x=4), transform_sides(ARM_C, 3, 2, x=2)[1]
    checks.assert_refuted(false, sides, dist=ARM_C, n=3, k=2, x=2)


# It has no derivation


def test_it_is_cited():
    checks.assert_cited("theorem6")
