"""Theorem 2: both tails of the empirical quantile.

Under Assumptions 1 and 2, let Q̂ = X(k) with k = ⌊n(1 − τ)⌋. Take v^r, c^r and v^l from Lemmas 1 and 2, and
w_n = b/n from Theorem 1. Then for γ ≥ 0,

    right:  P(Q̂ − Q ≥ √(2v^r·γ) + c^r·γ + w_n) ≤ exp(−γ),
    left:   P(Q − Q̂ ≥ √(2v^l·γ) + w_n) ≤ exp(−γ).

The left side needs k > 1, because v^l divides by k − 1.
"""

import pytest
from hypothesis import given
from numpy import exp, sqrt

from tests.mathematics import checks
from tests.mathematics.independent import (
    ARM_A,
    ARM_C,
    PAPERS_ARMS,
    bias_constant,
    quantile_tail,
    rank,
    simulated_quantile_tail,
)
from verify import strategies


def radius(part, dist, n, tau, gamma):
    k, L, w_n = rank(n, tau), dist.L, bias_constant(dist, tau) / n
    if part == "right":
        v_r, c_r = 2 / (k * L**2), 2 / (k * L)
        return sqrt(2 * v_r * gamma) + c_r * gamma + w_n
    v_l = 2 * (n - k + 1) / ((k - 1) ** 2 * L**2)
    return sqrt(2 * v_l * gamma) + w_n


def sides(part, dist, n, tau, gamma, share=1):
    return quantile_tail(part, dist, n, tau, share * radius(part, dist, n, tau, gamma)), exp(-gamma)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("theorem2", part="right"))
def test_the_right_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("theorem2", part="left"))
def test_the_left_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumptions-1-and-2"), checks.sizes_and_level())
def test_both_hold_from_the_least_sample_on(dist, sizes_and_level):
    sizes, tau = sizes_and_level
    checks.assert_all_hold("theorem2", part="right", dist=dist, n=sizes, tau=tau)
    checks.assert_all_hold("theorem2", part="left", dist=dist, n=sizes[1:], tau=tau)  # from rank 2 on


def test_the_left_side_says_nothing_at_rank_1():
    checks.assert_outside("theorem2", "left", dist=ARM_C, n=9, tau=0.8, gamma=1)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize(
    "part, n, tau", [("right", 5, 0.8), ("right", 101, 0.5), ("left", 30, 0.5), ("left", 101, 0.8)]
)
def test_reference_values(dist, part, n, tau):
    point = {"dist": dist, "n": n, "tau": tau, "gamma": 0.05}
    checks.assert_sides("theorem2", part, sides(part, **point), **point)


# Simulation


@pytest.mark.parametrize("part", ["right", "left"])
@pytest.mark.parametrize("dist, n, tau, gamma", [(ARM_C, 100, 0.5, 0.5), (ARM_A, 50, 0.5, 0.1)])
def test_simulation(part, dist, n, tau, gamma):
    far_out = simulated_quantile_tail(part, dist, n, tau, radius(part, dist, n, tau, gamma))
    checks.assert_frequency("theorem2", part, far_out, sides(part, dist, n, tau, gamma))


# False neighbours


def test_nine_twentieths_of_the_right_radius_is_false():
    point = {"dist": ARM_C, "n": 2, "tau": 0.5, "gamma": 300}
    false = checks.with_radius("theorem2", "right", lambda radius: radius * 9 / 20)
    checks.assert_refuted(false, sides("right", **point, share=9 / 20), **point)


def test_three_fifths_of_the_left_radius_is_false():
    point = {"dist": ARM_C, "n": 10**6, "tau": 0.05, "gamma": 50}
    false = checks.with_radius("theorem2", "left", lambda radius: radius * 3 / 5)
    checks.assert_refuted(false, sides("left", **point, share=3 / 5), **point)


# Derivation


def test_derivation():
    checks.assert_derived("theorem2", follows_paper=True)
