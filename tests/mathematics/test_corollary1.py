"""Corollary 1: Theorem 2, in terms of the size ε of the deviation.

With the assumptions and the constants of Theorem 2,

    right:  P(Q̂ − Q ≥ ε) ≤ exp(−ε² / (2(v^r + (c^r + w_n)·ε))),
    left:   P(Q − Q̂ ≥ ε) ≤ exp(−ε² / (2(v^l + w_n·ε))).

The paper states it for γ ≥ 1, so ε is at least Theorem 2's radius at γ = 1. Lemmas 3 and 4 use it for every ε > 0.
That is true too, and is our `corollary1-every-epsilon`.
"""

import pytest
from hypothesis import given
from numpy import exp, sqrt

import verify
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
from verify.library.audit import audit


def v_c_and_w(part, dist, n, tau):
    """The left side has v^l in place of v^r, and nothing in place of c^r."""
    k, L, w_n = rank(n, tau), dist.L, bias_constant(dist, tau) / n
    if part == "right":
        return 2 / (k * L**2), 2 / (k * L), w_n
    return 2 * (n - k + 1) / ((k - 1) ** 2 * L**2), 0, w_n


def least_epsilon(part, dist, n, tau):
    v, c, w_n = v_c_and_w(part, dist, n, tau)
    return float(sqrt(2 * v) + c + w_n)


def sides(part, dist, n, tau, epsilon):
    v, c, w_n = v_c_and_w(part, dist, n, tau)
    return quantile_tail(part, dist, n, tau, epsilon), exp(-(epsilon**2) / (2 * (v + (c + w_n) * epsilon)))


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("corollary1", part="right"))
def test_the_right_bound_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("corollary1", part="left"))
def test_the_left_bound_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumptions-1-and-2"), checks.sizes_and_level())
def test_both_hold_from_the_least_sample_on(dist, sizes_and_level):
    sizes, tau = sizes_and_level
    checks.assert_all_hold("corollary1", part="right", dist=dist, n=sizes, tau=tau)
    checks.assert_all_hold("corollary1", part="left", dist=dist, n=sizes[1:], tau=tau)  # from rank 2 on


@pytest.mark.parametrize("part", ["right", "left"])
def test_its_range_starts_where_gamma_is_1(part):
    least = least_epsilon(part, ARM_C, n=100, tau=0.5)
    checks.assert_outside("corollary1", part, dist=ARM_C, n=100, tau=0.5, epsilon=least * 0.999999)
    checks.assert_all_hold("corollary1", part=part, dist=ARM_C, n=100, tau=0.5, epsilon=least * 1.000001)


def test_it_is_checked_as_printed_and_ours_beside_it():
    small = {"dist": "exponential(1)", "n": 100, "tau": 0.5, "epsilon": 0.1}
    assert verify.check("corollary1", **small).verdict == "inapplicable"
    assert verify.check("corollary1-every-epsilon", **small).verdict == "proved"
    assert {route.with_repairs for route in audit(verify.get_claim("corollary1")).routes} == {"sound"}


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("part, n, tau", [("right", 301, 0.8), ("left", 301, 0.5)])
def test_reference_values(dist, part, n, tau):
    point = {"dist": dist, "n": n, "tau": tau, "epsilon": 1.1 * least_epsilon(part, dist, n, tau)}
    checks.assert_sides("corollary1", part, sides(part, **point), **point)


# Simulation


@pytest.mark.parametrize("part", ["right", "left"])
@pytest.mark.parametrize("dist, n, tau", [(ARM_C, 200, 0.5), (ARM_A, 100, 0.5)])
def test_simulation(part, dist, n, tau):
    point = {"dist": dist, "n": n, "tau": tau, "epsilon": least_epsilon(part, dist, n, tau)}
    checks.assert_frequency("corollary1", part, simulated_quantile_tail(part, **point), sides(part, **point))


# False neighbours


@pytest.mark.parametrize("part, tau, epsilon, times", [("right", 0.8, 0.1, 3), ("left", 0.05, 0.01, 2.5)])
def test_a_few_times_the_exponent_is_false(part, tau, epsilon, times):
    """In the normal limit, the exponent has a factor 2/τ to spare on the right, and 2/(1 − τ) on the left."""
    point = {"dist": ARM_C, "n": 10**6, "tau": tau, "epsilon": epsilon}
    chance, bound = sides(part, **point)
    checks.assert_refuted(checks.with_exponent("corollary1", part, times), (chance, bound**times), **point)


# Derivation


def test_derivation():
    checks.assert_derived("corollary1", follows_paper=False)
