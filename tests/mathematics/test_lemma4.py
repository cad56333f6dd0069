"""Lemma 4: the tails of the empirical quantile, for a sample of any size that has one.

Under Assumptions 1 and 2, let ε > 0. With α̃ = 2(τ + 2)/(1 − τ), β̃ = 2L + b(1 − τ)L² and B = b(1 − τ)L²ε,

    right:      P(Q̂ − Q ≥ ε) ≤ exp(−(n(1 − τ) − 1)L²ε² / (2(2 + β̃ε))),
    left:       P(Q − Q̂ ≥ ε) ≤ exp(−n(1 − τ)L²ε² / (2(α̃ + B)) + L²ε² / (2(τ/(2(1 − τ)) + B/4))),
    two-sided:  P(|Q̂ − Q| ≥ ε) ≤ 2·exp(−(n(1 − τ) − 1)L²ε² / (2(α̃ + β̃ε))).

The printed proof has two faulty steps. The lemma is true, by another route.
"""

import pytest
from hypothesis import given
from numpy import exp

from tests.mathematics import checks
from tests.mathematics.independent import (
    ARM_A,
    ARM_B,
    ARM_C,
    PAPERS_ARMS,
    bias_constant,
    quantile_tail,
    simulated_quantile_tail,
)
from verify import strategies


def bound(part, n, tau, L, b, epsilon):
    alpha = 2 * (tau + 2) / (1 - tau)
    beta = 2 * L + b * (1 - tau) * L**2
    square, B = L**2 * epsilon**2, b * (1 - tau) * L**2 * epsilon
    return {
        "right": exp(-(n * (1 - tau) - 1) * square / (2 * (2 + beta * epsilon))),
        "left": exp(-n * (1 - tau) * square / (2 * (alpha + B)) + square / (2 * (tau / (2 * (1 - tau)) + B / 4))),
        "two-sided": 2 * exp(-(n * (1 - tau) - 1) * square / (2 * (alpha + beta * epsilon))),
    }[part]


def sides(part, dist, n, tau, epsilon):
    return quantile_tail(part, dist, n, tau, epsilon), bound(part, n, tau, dist.L, bias_constant(dist, tau), epsilon)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("lemma4", part="right"))
def test_the_right_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("lemma4", part="left"))
def test_the_left_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("lemma4", part="two-sided"))
def test_the_two_sided_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumptions-1-and-2"), checks.sizes_and_level())
def test_all_hold_from_the_least_sample_on(dist, sizes_and_level):
    sizes, tau = sizes_and_level
    checks.assert_all_hold("lemma4", dist=dist, n=sizes, tau=tau)


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("part, n, tau", [("right", 9, 0.8), ("left", 101, 0.8)])
def test_reference_values(dist, part, n, tau):
    point = {"dist": dist, "n": n, "tau": tau, "epsilon": 1}
    checks.assert_sides("lemma4", part, sides(part, **point), **point)


@pytest.mark.parametrize("dist, n", [(ARM_A, 501), (ARM_B, 5001), (ARM_C, 1001)])
def test_reference_values_of_the_two_sided_bound(dist, n):
    """It takes this many draws to bring the bound below 1."""
    point = {"dist": dist, "n": n, "tau": 0.5, "epsilon": 1}
    checks.assert_sides("lemma4", "two-sided", sides("two-sided", **point), **point)


# Simulation


@pytest.mark.parametrize("part, epsilon", [("right", 0.8), ("left", 0.8), ("two-sided", 4)])
@pytest.mark.parametrize("dist", [ARM_A, ARM_C])
def test_simulation(dist, part, epsilon):
    """The two-sided bound is below 1 only for deviations that are too rare to be seen."""
    point = {"dist": dist, "n": 100, "tau": 0.5, "epsilon": epsilon}
    checks.assert_frequency("lemma4", part, simulated_quantile_tail(part, **point), sides(part, **point))


# False neighbours


@pytest.mark.parametrize("part, tau, times", [("right", 0.8, 3), ("left", 0.5, 21), ("two-sided", 0.5, 21)])
def test_a_larger_exponent_is_false(part, tau, times):
    """In the normal limit at these levels, the exponents have the factors 2.5, 20 and 20 to spare."""
    point = {"dist": ARM_C, "n": 10**6, "tau": tau, "epsilon": 0.1}
    chance, right = sides(part, **point)
    in_front = 2 if part == "two-sided" else 1
    false = checks.with_exponent("lemma4", part, times)
    checks.assert_refuted(false, (chance, in_front * (right / in_front) ** times), **point)


# Derivation


def test_derivation():
    checks.assert_derived("lemma4", follows_paper=False)
