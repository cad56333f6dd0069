"""Corollary 2: Lemmas 1 and 2, in terms of the size ε of the deviation.

Under Assumption 1, with the v^r, c^r and v^l of those lemmas, and for every ε > 0,

    right:  P(X(k) − E X(k) ≥ ε) ≤ exp(−ε² / (2(v^r + c^r·ε)))    for 1 ≤ k < n,
    left:   P(E X(k) − X(k) ≥ ε) ≤ exp(−ε² / (2v^l))               for 1 < k ≤ n.
"""

import pytest
from hypothesis import given
from numpy import exp

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS, above, below, mean, simulated
from verify import strategies


def right_sides(dist, n, k, epsilon):
    v_r, c_r = 2 / (k * dist.L**2), 2 / (k * dist.L)
    return above(dist, n, k, mean(dist, n, k) + epsilon), exp(-(epsilon**2) / (2 * (v_r + c_r * epsilon)))


def left_sides(dist, n, k, epsilon):
    v_l = 2 * (n - k + 1) / ((k - 1) ** 2 * dist.L**2)
    return below(dist, n, k, mean(dist, n, k) - epsilon), exp(-(epsilon**2) / (2 * v_l))


SIDES = {"right": right_sides, "left": left_sides}


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("corollary2", part="right"))
def test_the_right_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("corollary2", part="left"))
def test_the_left_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=300))
def test_both_hold_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("corollary2", part="right", dist=dist, n=n, k=sorted({1, min(k, n - 1), n - 1}))
    checks.assert_all_hold("corollary2", part="left", dist=dist, n=n, k=sorted({2, max(k, 2), n}))


def test_each_side_leaves_out_one_end_rank():
    checks.assert_outside("corollary2", "right", dist=ARM_C, n=10, k=10, epsilon=1)
    checks.assert_outside("corollary2", "left", dist=ARM_C, n=10, k=1, epsilon=1)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("part, k", [("right", 1), ("right", 9), ("left", 2), ("left", 10)])
def test_reference_values(dist, part, k):
    point = {"dist": dist, "n": 10, "k": k, "epsilon": 0.2}
    checks.assert_sides("corollary2", part, SIDES[part](**point), **point)


# Simulation


@pytest.mark.parametrize("dist, n, k, epsilon", [(ARM_C, 100, 80, 0.4), (ARM_A, 20, 10, 0.7)])
def test_simulation(dist, n, k, epsilon):
    X, _ = simulated(dist, n)
    deviation = X(k) - mean(dist, n, k)
    checks.assert_frequency("corollary2", "right", deviation >= epsilon, right_sides(dist, n, k, epsilon))
    checks.assert_frequency("corollary2", "left", -deviation >= epsilon, left_sides(dist, n, k, epsilon))


# False neighbours


@pytest.mark.parametrize("part, k, epsilon", [("right", 10_000, 0.4), ("left", 990_000, 0.004)])
def test_two_and_a_half_times_the_exponent_is_false(part, k, epsilon):
    """In the normal limit, v^r is twice the variance near the top of the sample, and v^l is near the bottom."""
    point = {"dist": ARM_C, "n": 10**6, "k": k, "epsilon": epsilon}
    chance, bound = SIDES[part](**point)
    checks.assert_refuted(checks.with_exponent("corollary2", part, times=2.5), (chance, bound**2.5), **point)


# Derivation


def test_derivation():
    checks.assert_derived("corollary2", follows_paper=True)
