"""The record of one case."""

import pytest

import verify
from verify.results.cases import CAUSES


@pytest.mark.parametrize(
    "claim, options, cause",
    [
        ("lemma1", {"dist": "weibull(2,1)", "n": 5, "k": 2}, "assumption"),
        ("lemma1", {"dist": "exponential(1)", "n": 5, "k": 5}, "condition"),
        (verify.tail_claim("order-right", "1/(k-2)", "1/2"), {"dist": "exponential(1)", "n": 5, "k": 2}, "undefined"),
    ],
)
def test_an_inapplicable_case_has_a_cause_for_programs(claim, options, cause):
    case = verify.check(claim, **options).cases[0]
    assert (case.outcome, case.cause, case.to_json()["cause"]) == ("inapplicable", cause, cause) and cause in CAUSES
