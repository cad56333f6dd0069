"""A claim whose region has points is checked at some of them, and only an empty one is `inapplicable`."""

import math

import pytest

import verify
from tests.support.oracle import Point

TAIL = "P(E(X(k)) - X(k) >= sqrt(2*v_l*gamma)) <= exp(-gamma)"


@pytest.mark.parametrize(
    "where",
    [
        "n == 17*k + 3 and k > 400",
        "0.41421 < k/n < 0.41422",
        "gamma == log(n/k) and n == 977",
        "gamma*exp(gamma) == k",
        "tau == 1/sqrt(2)",
        "n*tau**3 == 27 and n > 500",
    ],
)
def test_a_sweep_enters_a_narrow_region(where):
    result = verify.check(verify.claim_from(TAIL, where=where), dist="exponential(1)", trials=0)
    held = [case for case in result.cases if case.outcome == "holds"]
    assert result.verdict == "supported"
    assert all(Point(case.dist, **case.params).value(where) for case in held)


@pytest.mark.slow
def test_the_search_solves_an_equation_in_whole_numbers():
    found = verify.search(verify.claim_from(TAIL, where="n**2 - 2*k**2 == 1 and n > 50"), trials=0).tightest.params
    assert found["n"] ** 2 - 2 * found["k"] ** 2 == 1


@pytest.mark.slow
@pytest.mark.parametrize("where", ["2*n == 4*k + 1", "k > n", "gamma < 1 and gamma > n", "n == 3*k and n == 100"])
def test_an_empty_region(where):
    assert verify.audit_claim(verify.claim_from(TAIL, where=where), trials=0).verdict == "inapplicable"


@pytest.mark.slow
def test_a_region_that_is_not_shown_to_be_empty_is_not_called_so():
    claim = verify.claim_from(TAIL, where="sin(n) > 0.99999999999999999999999")
    assert verify.search(claim, trials=0).verdict == "undecided"


def test_an_irrational_solution_is_kept_exact():
    """exp(-log(20)) is 1/20, which no rounded γ would give."""
    claim = verify.claim_from("P(X(1) >= gamma) < 1/20", where="gamma == log(20)", laws=["exponential(1)"])
    (case,) = verify.check(claim, n=1).cases
    assert (case.outcome, case.evidence) == ("violated", "symbolic")
    assert case.params["gamma"] == pytest.approx(math.log(20))


def test_values_that_are_given_are_not_moved():
    claim = verify.claim_from(TAIL, where="n == 10*k")
    assert verify.check(claim, dist="exponential(1)", n=21, k=2, gamma=1).verdict == "inapplicable"
    assert {case.params["k"] for case in verify.check(claim, dist="exponential(1)", n=770).cases} == {77}
