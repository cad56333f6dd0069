"""A term is undefined where it was as typed, and a condition may guard its own terms."""

import pytest

import verify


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
