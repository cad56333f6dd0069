"""Theorem 3: the exponential Efron-Stein inequality for order statistics. Its left side is false.

Write S(k) = X(k) − X(k + 1) for a spacing. Under Assumption 1, and for λ ≥ 0, the paper states

    right:  log E exp(λ(X(k) − E X(k))) ≤ (λk/2)·E[S(k)(exp(λS(k)) − 1)]    for 1 ≤ k < n,
    left:   log E exp(λ(E X(k) − X(k))) ≤ (λ²(n − k + 1)/2)·E[S(k − 1)²]     for 1 < k ≤ n.

The proof of the left side applies Proposition 4, which is about non-increasing functions, to one that increases.
Our `theorem3-repaired` has the least of k − 1 draws in place of S(k − 1). It is true, and is enough for Lemma 2.
"""

import numpy as np
import pytest
from hypothesis import given
from numpy import exp, log

import verify
from tests.mathematics import checks
from tests.mathematics.independent import (
    ARM_A,
    ARM_C,
    PAPERS_ARMS,
    AbsoluteGaussian,
    integrated,
    integrated_pair,
    simulated,
)
from tests.support.reference import REFERENCE
from verify import strategies
from verify.library.audit import audit
from verify.library.derivations import theorem3
from verify.library.derivations.general.association import association, falls
from verify.proofs.formulas import Fn
from verify.proofs.tactics.lemmas import check_derivation
from verify.proofs.tactics.writing import Stuck
from verify.proofs.theory.terms import x


def right_sides(X, E, k, lam):
    S = X(k) - X(k + 1)
    return log(E(exp(lam * (X(k) - E(X(k)))))), lam * k / 2 * E(S * (exp(lam * S) - 1))


def left_sides(X, E, n, k, lam):
    S = X(k - 1) - X(k)
    return log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * (n - k + 1) / 2 * E(S**2)


def repaired_sides(X, E, dist, n, k, lam):
    least, E_least = integrated(dist, k - 1, k - 1)
    return log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * (n - k + 1) / 2 * E_least(least(k - 1) ** 2)


# The left side is false


@pytest.mark.parametrize("dist, n, lam", [(AbsoluteGaussian(9, 1), 6, 10), (AbsoluteGaussian(5, 1), 100, 6)])
def test_the_left_side_fails_for_the_minimum_and_the_repair_holds_there(dist, n, lam):
    point = {"dist": dist, "n": n, "k": n, "lam": lam}
    X, E = integrated_pair(dist, n, n - 1)
    checks.assert_counterexample("theorem3", "left", left_sides(X, E, n, n, lam), **point)
    checks.assert_sides("theorem3-repaired", "left", repaired_sides(X, E, **point), **point)


def test_the_property_finds_a_counterexample_by_itself():
    checks.assert_found_by_the_property(verify.get_claim("theorem3"), part="left")


def test_the_stored_counterexample():
    """It is a known erratum, so it gives the exit status 1 only under `--strict`."""
    row = REFERENCE["theorem3_left"]
    result = verify.check("theorem3", dist=row["dist"], n=row["n"], k=row["k"], lam=row["lambda"])
    (case,) = result.violations
    assert (case.value, case.bound) == pytest.approx((float(row["value"]), float(row["bound"])), rel=1e-11)
    assert (result.verdict, result.exit_status(), result.exit_status(strict=True)) == ("refuted", 0, 1)


def test_simulation_contradicts_the_left_side():
    """By Chernoff's method it would give P(E X(n) − X(n) ≥ ε) ≤ exp(−ε²/(2·E[S(n − 1)²])). Draws say otherwise."""
    dist, n, epsilon = AbsoluteGaussian(5, 1), 100, 2.2
    X, E = integrated_pair(dist, n, n - 1)
    rng = np.random.default_rng(0)
    minima = np.concatenate([dist.draw(rng, (10_000, n)).min(axis=1) for _ in range(50)])
    low, _ = checks.binomial_interval(E(X(n)) - minima >= epsilon)
    assert low > exp(-(epsilon**2) / (2 * E((X(n - 1) - X(n)) ** 2)))


def test_the_printed_proof_fails_at_the_premise_of_proposition_4():
    with pytest.raises(Stuck) as stuck:
        check_derivation(theorem3.as_printed.script, theorem3.as_printed.said)
    assert stuck.value.theorem is association and stuck.value.formula == falls(Fn(x, x**2), 1)
    proof = audit(verify.get_claim("theorem3"))
    assert (proof.standing, [part.standing for part in proof.derivations]) == ("none", ["derived", "none"])


def test_the_left_side_does_hold_for_a_nearly_constant_hazard():
    cases = verify.check("theorem3", part="left", dist="linear(1,0.1)", n=5).cases
    assert {case.outcome for case in cases} == {"holds"}


# The right side and the repair, as properties


@checks.fewer_examples
@given(strategies.cases("theorem3", part="right"))
def test_the_right_side_holds(case):
    checks.assert_holds(case)


@checks.fewer_examples
@given(strategies.cases("theorem3-repaired", part="left"))
def test_the_repair_holds(case):
    checks.assert_holds(case)


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=40))
def test_both_hold_from_the_first_rank_to_the_last(dist, ranks):
    n, k = ranks
    checks.assert_all_hold("theorem3", part="right", dist=dist, n=n, k=sorted({1, n - 1}), digits=6)
    checks.assert_all_hold("theorem3-repaired", dist=dist, n=n, k=sorted({2, max(k, 2), n}), digits=6)


@pytest.mark.parametrize("lam, outcome", [(0, "holds"), (0.25, "vacuous"), (0.5, "vacuous")])
def test_the_right_side_is_infinite_for_the_exponential_once_lambda_is_kL(lam, outcome):
    assert checks.case_at("theorem3", "right", dist=ARM_C, n=10, k=1, lam=lam).outcome == outcome


# Reference values


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("k", [1, 9])
def test_reference_values_of_the_right_side(dist, k):
    sides = right_sides(*integrated_pair(dist, 10, k), k, lam=0.1)
    checks.assert_sides("theorem3", "right", sides, dist=dist, n=10, k=k, lam=0.1)


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("k", [2, 10])
def test_reference_values_of_the_repair(dist, k):
    point = {"dist": dist, "n": 10, "k": k, "lam": 0.5}
    checks.assert_sides("theorem3-repaired", "left", repaired_sides(*integrated(dist, 10, k), **point), **point)


# Simulation


@pytest.mark.parametrize("dist, n, k", [(ARM_C, 20, 5), (ARM_A, 10, 9)])
def test_simulation(dist, n, k):
    X, E = simulated(dist, n)
    checks.assert_simulated_means("theorem3", "right", right_sides(X, E, k, lam=0.2))
    checks.assert_simulated_means("theorem3-repaired", "left", repaired_sides(X, E, dist, n, k, lam=0.2))


# False neighbours


def test_four_fifths_of_the_right_side_is_false():
    left, right = right_sides(*integrated_pair(ARM_C, 100, 1), k=1, lam=0.001)
    false = checks.with_bound("theorem3", "right", lambda bound: bound * 4 / 5)
    checks.assert_refuted(false, (left, right * 4 / 5), dist=ARM_C, n=100, k=1, lam=0.001)


def test_a_little_under_half_of_the_repair_is_false():
    point = {"dist": ARM_C, "n": 200, "k": 200, "lam": 0.25}
    left, right = repaired_sides(*integrated(ARM_C, 200, 200), **point)
    false = checks.with_bound("theorem3-repaired", "left", lambda bound: bound * 49 / 100)
    checks.assert_refuted(false, (left, right * 49 / 100), **point)


# Derivation


def test_derivation_of_the_right_side():
    checks.assert_derived("theorem3", only="right", follows_paper=True)


def test_derivation_of_the_repair():
    checks.assert_derived("theorem3-repaired", follows_paper=None)
