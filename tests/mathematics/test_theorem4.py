"""Theorem 4: the chance that Q-SAR does not return the m best of K arms.

Let every arm meet Assumptions 1 and 2, and let the budget be N ≥ 4·log_bar(K)/(1 − τ) + K. Then

    error:  e_N ≤ 2K²·exp(−(N − K) / (log_bar(K)·H^τ)),

where H^τ is the largest, over arms i and places j, of (8j/(1 − τ))·(4α/(L_i²Δ_(j)²) + β_i/(L_i²Δ_(j))). Here Δ_(j) is
the j-th smallest gap, and α and β_i are those of Lemma 3.

The error has no closed form. The product bounds it from above, by the proof's union bound with exact tails.
"""

from dataclasses import replace

import pytest
from hypothesis import given
from numpy import exp

import verify
from tests.mathematics import checks, q_sar
from tests.mathematics.independent import ARM_A, ARM_B, ARM_C, Exponential, bias_constant
from verify import strategies
from verify.claims import ASSUMPTION_2

TWO = (Exponential(1), Exponential(10))
THREE = (Exponential(1), Exponential(1.1), Exponential(10))


def bound(arms, m, tau, N):
    K, alpha, terms = len(arms), 4 * (1 + tau) / (1 - tau), []
    for arm in arms:
        L, b = arm.L, bias_constant(arm, tau)
        beta = 4 / 3 * (2 * L + b * (1 - tau) * L**2)
        for j, gap in enumerate(q_sar.gaps(arms, m, tau), start=1):
            terms.append(8 * j / (1 - tau) * (4 * alpha / (L**2 * gap**2) + beta / (L**2 * gap)))
    H = max(terms)
    return 2 * K**2 * exp(-(N - K) / (q_sar.log_bar(K) * H))


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("theorem4", part="error"))
def test_the_bound_holds(case):
    checks.assert_holds(case, trials=0)


def test_on_the_papers_first_experiment_it_is_vacuous_until_the_budget_is_vast():
    arms = [ARM_A] * 15 + [ARM_B] * 5 + [ARM_C] * 5
    cases = checks.assert_all_hold("theorem4", arms=arms, m=5, tau=0.5, budget=[4000, 10**8], trials=0)
    assert [(case.outcome, case.evidence) for case in cases] == [("vacuous", "certified"), ("holds", "certified")]


def test_its_range_starts_at_the_least_budget():
    """With K = 2, log_bar(K) is 1. So at τ = 1/2 it needs N ≥ 10."""
    checks.assert_outside("theorem4", "error", arms=TWO, m=1, tau=0.5, budget=9)
    assert checks.case_at("theorem4", "error", arms=TWO, m=1, tau=0.5, budget=10).outcome == "vacuous"


# Reference values


@pytest.mark.parametrize("arms, m, tau, N", [(TWO, 1, 0.5, 12_000), (TWO, 1, 0.8, 20_000), (THREE, 2, 0.5, 60_000)])
def test_reference_values(arms, m, tau, N):
    ceiling = q_sar.union_bound(arms, m, tau, N)
    checks.assert_ceiling_on_error("theorem4", ceiling, bound(arms, m, tau, N), arms=arms, m=m, tau=tau, budget=N)


# Simulation


@pytest.mark.parametrize("arms, m, N", [(TWO, 1, 12_000), (THREE, 2, 36_000)])
def test_simulation(arms, m, N):
    """Wherever the bound is below 1, errors are too rare to be seen."""
    errors = q_sar.simulated_errors(arms, m, 0.5, N, runs=200)
    checks.assert_frequency("theorem4", "error", errors, (None, bound(arms, m, 0.5, N)))


def test_the_simulation_sees_errors_where_they_are_common():
    arms, N = (Exponential(1), Exponential(1.5)), 50
    low, high = checks.binomial_interval(q_sar.simulated_errors(arms, 1, 0.5, N, runs=4000))
    assert 0.1 < low <= q_sar.two_arm_error(*arms, 0.5, N) <= high


# False neighbours


def test_a_complexity_that_is_a_thousand_times_smaller_is_false():
    """The theorem is that loose: here the true error falls only a few hundred times faster than the bound."""
    arms, N = (Exponential(1), Exponential(2)), 400
    sides = q_sar.two_arm_error(*arms, 0.5, N), 8 * (bound(arms, 1, 0.5, N) / 8) ** 1000
    false = checks.with_exponent("theorem4", "error", times=1000)
    checks.assert_refuted(false, sides, arms=arms, m=1, tau=0.5, budget=N)


def test_a_fiftieth_of_the_bound_is_false():
    """Two close arms and a small budget make the choice nearly a toss of a coin."""
    arms, N = (Exponential(1), Exponential(1.1)), 50
    sides = q_sar.two_arm_error(*arms, 0.5, N), bound(arms, 1, 0.5, N) / 50
    false = checks.with_bound("theorem4", "error", lambda right: right / 50)
    checks.assert_refuted(false, sides, arms=arms, m=1, tau=0.5, budget=N)


# Derivation


def test_derivation():
    checks.assert_derived("theorem4", follows_paper=False)


def test_the_derivation_needs_assumption_1():
    checks.assert_not_derived(replace(verify.get_claim("theorem4"), assumes=(ASSUMPTION_2,)))
