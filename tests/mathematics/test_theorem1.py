"""Theorem 1: the bias of the empirical quantile falls as 1/n.

Under Assumptions 1 and 2, and for each level τ, there is a constant b such that for every n

    bias:  |E X(⌊n(1 − τ)⌋) − Q^τ| ≤ b/n.

The paper says only that some b exists. The product uses `b_upper`, which it fixes without knowing n, and which is
within 1% of the least b that works. test_constants.py checks b itself.
"""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given

import bounds
import verify
from bounds.balls import accuracy
from bounds.bias.estimate import bias
from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, ARM_C, PAPERS_ARMS, bias_constant, mean, quantile, rank, simulated
from verify import strategies
from verify.claims import ASSUMPTION_1


def sides(dist, n, tau):
    b_upper = float(bounds.bias_constant(dist.name, tau).upper)
    assert bias_constant(dist, tau) <= b_upper <= 1.01 * bias_constant(dist, tau)
    return abs(mean(dist, n, rank(n, tau)) - quantile(dist, tau)), b_upper / n


# The statement as a property


@checks.fewer_examples
@given(strategies.laws(of="assumptions-1-and-2"), checks.sizes_and_level())
def test_the_bound_holds_from_the_least_sample_on(dist, sizes_and_level):
    sizes, tau = sizes_and_level
    checks.assert_all_hold("theorem1", dist=dist, n=sizes, tau=tau)


@pytest.mark.parametrize("dist", PAPERS_ARMS)
def test_it_holds_for_the_papers_arms_from_rank_1_on(dist):
    checks.assert_all_hold("theorem1", dist=dist, tau=[0.5, 0.8])
    checks.assert_all_hold("theorem1", dist=dist, tau=0.8, n=[5, 9])  # the first and last n with k = 1


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("n, tau", [(3, 0.5), (5, 0.8), (101, 0.8)])
def test_reference_values(dist, n, tau):
    checks.assert_sides("theorem1", "bias", sides(dist, n, tau), dist=dist, n=n, tau=tau)


# Simulation


@pytest.mark.parametrize("dist, n, tau", [(ARM_C, 10, 0.5), (ARM_A, 24, 0.8)])
def test_simulation(dist, n, tau):
    X, E = simulated(dist, n)
    left, right = abs(E(X(rank(n, tau))) - quantile(dist, tau)), bias_constant(dist, tau) / n
    checks.assert_simulated_means("theorem1", "bias", (left, right))


# False neighbours


@pytest.mark.parametrize("dist", PAPERS_ARMS)
def test_a_b_that_is_two_percent_smaller_is_false(dist):
    left, right = sides(dist, n=3, tau=0.5)
    false = checks.with_bound("theorem1", "bias", lambda bound: bound * 98 / 100)
    checks.assert_refuted(false, (left, right * 98 / 100), dist=dist, n=3, tau=0.5)


def test_without_assumption_2_no_b_need_exist():
    """This hazard jumps from 1 to 3 at the median. So R has a corner there, and the bias falls only as 1/√n."""
    law = "steps(1,log(2),3)"
    found = verify.constants(law, n=100, tau=0.5)
    assert found["b"] is None and found["b_upper"] is None and "no b exists" in found["notes"][0]
    with accuracy():
        small, large = (n * abs(float(bias(bounds.distribution(law), n, Fraction(1, 2)))) for n in (10**6, 10**8))
    assert large / small == pytest.approx(10, rel=0.02)
    # In the normal limit, the bias is the change in R's slope, 2/3, times E max(Z, 0)/√n.
    assert large == pytest.approx(2 / 3 * math.sqrt(10**8 / (2 * math.pi)), rel=0.001)


# Derivation


def test_derivation():
    checks.assert_derived("theorem1", follows_paper=False)


def test_the_derivation_needs_assumption_2():
    checks.assert_not_derived(replace(verify.get_claim("theorem1"), assumes=(ASSUMPTION_1,)))
