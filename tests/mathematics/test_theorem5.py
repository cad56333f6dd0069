"""Theorem 5: the modified logarithmic Sobolev inequality. The paper cites it from Ledoux.

Let W be a function of independent variables, and W_i any function of all but the i-th. With φ(x) = exp(x) − x − 1,
and for every real λ,

    identity:    Ent[exp(λW)] = λ·E[W exp(λW)] − E[exp(λW)]·log E[exp(λW)],
    inequality:  Ent[exp(λW)] ≤ Σ_i E[exp(λW)·φ(−λ(W − W_i))].

The product's λ is never negative, so the parts called "negative" have −λ in its place. Its cases are numbered finite
spaces, with up to four variables.
"""

import numpy as np
import pytest
from hypothesis import given
from numpy import exp, log

from tests.mathematics import checks
from tests.mathematics.independent import ARM_A, BATCH_SIZE, BATCHES, batch_mean
from verify import strategies


def phi(x):
    return exp(x) - x - 1


def entropy(E, Y):
    return E(Y * log(Y)) - E(Y) * log(E(Y))


def identity_sides(E, W, lam):
    return entropy(E, exp(lam * W)), lam * E(W * exp(lam * W)) - E(exp(lam * W)) * log(E(exp(lam * W)))


def inequality_sides(E, W, W_without, lam):
    return entropy(E, exp(lam * W)), sum(E(exp(lam * W) * phi(-lam * (W - W_i))) for W_i in W_without)


def sides_by_enumeration(part, space, lam):
    finite = checks.FiniteSpace(space)
    signed = -lam if part.endswith("negative") else lam
    if part.startswith("identity"):
        return identity_sides(finite.E, finite.W, signed)
    return inequality_sides(finite.E, finite.W, finite.W_without, signed)


# The statement as a property


@given(strategies.cases("theorem5", part="positive"))
def test_the_inequality_holds_for_positive_lambda(case):
    checks.assert_holds(case)


@given(strategies.cases("theorem5", part="negative"))
def test_the_inequality_holds_for_negative_lambda(case):
    checks.assert_holds(case)


@given(strategies.cases("theorem5", part="identity-positive"))
def test_the_identity_holds_for_positive_lambda(case):
    checks.assert_holds(case)


@given(strategies.cases("theorem5", part="identity-negative"))
def test_the_identity_holds_for_negative_lambda(case):
    checks.assert_holds(case)


def test_every_part_holds_on_the_first_40_spaces():
    assert {case.outcome for case in checks.assert_all_hold("theorem5", space=range(40))} == {"holds"}


# Reference values


@pytest.mark.parametrize("part", ["positive", "negative", "identity-positive", "identity-negative"])
@pytest.mark.parametrize("space", [0, 5, 10, 15])  # one to four variables, and four kinds of W_i
def test_reference_values(part, space):
    checks.assert_sides("theorem5", part, sides_by_enumeration(part, space, lam=0.7), space=space, lam=0.7)


# Simulation


@pytest.mark.parametrize("part, lam", [("positive", 0.3), ("negative", -0.3)])
def test_simulation(part, lam):
    """As in the paper's use of it: W is the largest of the draws, and W_i the largest of all but the i-th."""
    draws = ARM_A.draw(np.random.default_rng(0), (BATCHES, BATCH_SIZE, 5))
    W_without = [np.delete(draws, i, axis=2).max(axis=2) for i in range(5)]
    checks.assert_simulated_means("theorem5", part, inequality_sides(batch_mean, draws.max(axis=2), W_without, lam))


# False neighbours


@pytest.mark.parametrize(
    "part, space, thousandths",
    [("positive", 24, 970), ("negative", 17, 940), ("identity-positive", 3, 999), ("identity-negative", 3, 1001)],
)
def test_a_slightly_different_right_side_is_false(part, space, thousandths):
    left, right = sides_by_enumeration(part, space, lam=1)
    false = checks.with_bound("theorem5", part, lambda bound: bound * thousandths / 1000)
    checks.assert_refuted(false, (left, right * thousandths / 1000), space=space, lam=1)


# It has no derivation


def test_it_is_cited():
    checks.assert_cited("theorem5")
