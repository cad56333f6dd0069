"""Theorem 8: the chance that Q-SAR does not return the m best of K arms, with no condition on the budget N.

Let every arm meet Assumptions 1 and 2. Then

    error:  e_N ≤ 2K²·exp(−(N − K) / (log_bar(K)·H̃^τ) + C).

H̃^τ is the H^τ of Theorem 4, with the α̃ and β̃_i of Lemma 4 in place of α and β_i. C is the largest, over arms i and
places j, of L_i²Δ_(j)² / (8(4α̃ + β̃_i·Δ_(j))).

The error has no closed form. The product bounds it from above, by the proof's union bound with exact tails.
"""

import pytest
from hypothesis import given
from numpy import exp

from tests.mathematics import checks, q_sar
from tests.mathematics.independent import ARM_A, ARM_B, ARM_C, Exponential, bias_constant
from verify import strategies

TWO = (Exponential(1), Exponential(10))
THREE = (Exponential(1), Exponential(1.1), Exponential(10))


def bound(arms, m, tau, N):
    K, alpha, terms_of_H, terms_of_C = len(arms), 2 * (tau + 2) / (1 - tau), [], []
    for arm in arms:
        L, b = arm.L, bias_constant(arm, tau)
        beta = 2 * L + b * (1 - tau) * L**2
        for j, gap in enumerate(q_sar.gaps(arms, m, tau), start=1):
            terms_of_H.append(8 * j / (1 - tau) * (4 * alpha / (L**2 * gap**2) + beta / (L**2 * gap)))
            terms_of_C.append(L**2 * gap**2 / (8 * (4 * alpha + beta * gap)))
    H, C = max(terms_of_H), max(terms_of_C)
    return 2 * K**2 * exp(-(N - K) / (q_sar.log_bar(K) * H) + C)


# The statement as a property


@checks.fewer_examples
@given(strategies.cases("theorem8", part="error"))
def test_the_bound_holds(case):
    checks.assert_holds(case, trials=0)


def test_on_the_papers_first_experiment_it_is_vacuous_until_the_budget_is_vast():
    arms = [ARM_A] * 15 + [ARM_B] * 5 + [ARM_C] * 5
    cases = checks.assert_all_hold("theorem8", arms=arms, m=5, tau=0.5, budget=[4000, 10**8], trials=0)
    assert [(case.outcome, case.evidence) for case in cases] == [("vacuous", "certified"), ("holds", "certified")]


def test_it_applies_below_the_least_budget_of_theorem_4():
    assert checks.case_at("theorem8", "error", arms=TWO, m=1, tau=0.5, budget=9).outcome == "vacuous"


# Reference values


@pytest.mark.parametrize("arms, m, tau, N", [(TWO, 1, 0.5, 12_000), (TWO, 1, 0.8, 20_000), (THREE, 2, 0.5, 60_000)])
def test_reference_values(arms, m, tau, N):
    ceiling = q_sar.union_bound(arms, m, tau, N)
    checks.assert_ceiling_on_error("theorem8", ceiling, bound(arms, m, tau, N), arms=arms, m=m, tau=tau, budget=N)


# Simulation


@pytest.mark.parametrize("arms, m, N", [(TWO, 1, 12_000), (THREE, 2, 36_000)])
def test_simulation(arms, m, N):
    """Wherever the bound is below 1, errors are too rare to be seen."""
    errors = q_sar.simulated_errors(arms, m, 0.5, N, runs=200)
    checks.assert_frequency("theorem8", "error", errors, (None, bound(arms, m, 0.5, N)))


# False neighbours


def test_a_complexity_that_is_a_thousand_times_smaller_is_false():
    """The theorem is that loose: here the true error falls only a few hundred times faster than the bound."""
    arms, N = (Exponential(1), Exponential(2)), 400
    sides = q_sar.two_arm_error(*arms, 0.5, N), 8 * (bound(arms, 1, 0.5, N) / 8) ** 1000
    false = checks.with_exponent("theorem8", "error", times=1000)
    checks.assert_refuted(false, sides, arms=arms, m=1, tau=0.5, budget=N)


def test_a_fiftieth_of_the_bound_is_false():
    """Two close arms and a small budget make the choice nearly a toss of a coin."""
    arms, N = (Exponential(1), Exponential(1.1)), 50
    sides = q_sar.two_arm_error(*arms, 0.5, N), bound(arms, 1, 0.5, N) / 50
    false = checks.with_bound("theorem8", "error", lambda right: right / 50)
    checks.assert_refuted(false, sides, arms=arms, m=1, tau=0.5, budget=N)


# Derivation


def test_derivation():
    checks.assert_derived("theorem8", follows_paper=True)
