"""Claims on which a careless checker gives a wrong outcome."""

import pytest

import verify


@pytest.mark.parametrize(
    "bound, where, outcome",
    [
        ("1/(3.45-b)/100", None, "violated"),
        ("1/(3.505-b)/1000", None, "undecided"),
        ("1/2 - 1/(b - 3.505)/1e9", None, "undecided"),
        ("1/2 - floor(b - 2.505)", None, "undecided"),
        ("1/2 + sqrt(3.505 - b)*0", None, "undecided"),
        ("1/2", "b < 3.505", "undecided"),
        ("1/2", "b > 3.505", "undecided"),
        ("1/2", "b > 4", "inapplicable"),
        ("1/b", "b > 3", "holds"),
    ],
)
def test_a_case_holds_only_for_every_b(bound, where, outcome):
    """Here b is 3.50005, and b_upper is above 3.505."""
    claim = verify.tail_claim("quantile-right", "0.5", bound, where)
    (case,) = verify.check(claim, dist="exponential(1)", n=10, tau=0.4999).cases
    assert (case.outcome, case.evidence) == (outcome, "certified" if outcome in ("holds", "violated") else "none")
    assert outcome == "inapplicable" or 3.50005 <= case.details["b"] < 3.505 < case.details["b_upper"]


@pytest.mark.parametrize(
    "term, undefined, defined",
    [
        ("(k-2)/(k-2)", 2, 3),
        ("sqrt(k-5)**2", 3, 6),
        ("exp(log(k-2))", 2, 3),
        ("1 + 0*(k-4)**-1", 4, 5),
        ("v_l/v_l", 1, 2),
    ],
)
def test_a_term_is_undefined_even_where_it_would_cancel(term, undefined, defined):
    for radius, bound, where in (
        (f"9 + {term}", "1/2", None),
        ("9", f"({term})/100", None),
        ("9", "1/2", f"{term} < 99"),
        ("9", "1/2", f"not {term} > 99"),
    ):
        claim = verify.tail_claim("order-right", radius, bound, where)
        cases = verify.check(claim, dist="exponential(1)", n=10, k=[undefined, defined], trials=0).cases
        assert [case.outcome for case in cases][-1] == "holds"
        assert all(case.outcome == "inapplicable" for case in cases if case.params["k"] == undefined)


def test_a_condition_may_guard_its_own_terms():
    claim = verify.tail_claim("order-right", "9", "1/2", "k == 2 or 1/(k - 2) > 0")
    assert verify.check(claim, dist="exponential(1)", n=10, k=2).verdict == "supported"


@pytest.mark.slow
def test_no_simulation_is_claimed_without_trials(cli):
    outcome = cli(
        "check", "--tail", "order-right", "--radius", "9*(1 + gamma)/L", "--bound", "exp(-gamma)", "--trials", 0
    )
    assert "searched" in outcome.out and "simulation" not in outcome.out
