"""Records are typed, and are still the dicts that they were."""

import copy
import json
import pickle

import pytest

import verify
from verify.results.cases import CAUSES, Simulated


def test_a_record_reads_both_ways_and_survives_copying():
    found = verify.constants("exponential(2)", n=10, tau=0.5)
    assert found.k == found["k"] == 5 and isinstance(found, dict)
    assert json.loads(json.dumps(found)) == found
    for other in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert other == found and other.k == 5
    with pytest.raises(AttributeError):
        found.k = 6


def test_a_record_has_only_its_fields():
    with pytest.raises(TypeError, match=r"hits.*trails"):
        Simulated(method="beta", trails=1)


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
