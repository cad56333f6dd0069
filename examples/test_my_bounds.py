"""Property tests of your own inequalities. Copy this file, put in your statements, and run `pytest` on it.

Install quantile-verify with `pip install '.[testing]'` first. Its manual for this is docs/testing.md.
X(k) is the k-th largest of n draws, and L is the least hazard rate.
"""

import pytest
from hypothesis import assume, given

import bounds
import verify
from verify import strategies, testing

VARIANCE = verify.claim_from("Var(X(k)) <= 2/(k*L**2)", id="variance")
"""With no `laws`, a claim is about every distribution on [0, ∞) whose hazard never falls and starts above 0."""

MAXIMUM = verify.claim_from("E(X(1)) <= mean + sd*(n - 1)/sqrt(2*n - 1)", laws="continuous", id="maximum")
"""The bound of Hartley and David, and of Gumbel, for any distribution with a density and a variance."""

TOO_GOOD = verify.claim_from("P(X(k) - E(X(k)) >= sqrt(2*v_r*gamma)) <= exp(-gamma)", where="k < n", id="too-good")
"""Lemma 1 without its term c_r*gamma. It is false."""


@given(strategies.cases(VARIANCE))
def test_variance(case):
    testing.assert_case(case)


@given(strategies.cases(MAXIMUM))
def test_mean_of_the_maximum(case):
    testing.assert_case(case)


@pytest.mark.xfail(raises=AssertionError, strict=True, reason="remove this line to see a counterexample")
@given(strategies.cases(TOO_GOOD))
def test_a_false_claim(case):
    testing.assert_case(case)


@given(strategies.laws(of=["gompertz(*,*)", "linear(*,*)"]), strategies.ranks(max_n=1000))
def test_a_lemma_of_the_paper_on_the_families_that_i_use(law, ranks):
    """Lemma 2 needs k > 1. Examples that do not apply are rejected, and others take their place."""
    n, k = ranks
    testing.assert_holds("lemma2", dist=law, n=n, k=k, gamma=2, trials=0)


@given(strategies.laws(), strategies.ranks())
def test_a_property_in_plain_python(law, ranks):
    """In the upper half of a sample, the paper's left tail is no lighter than its right tail."""
    n, k = ranks
    assume(1 < k <= n / 2)
    assert bounds.v_l(law, n, k) >= bounds.v_r(law, k)
