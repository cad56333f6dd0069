"""The very ends of a free parameter's range are tried."""

from fractions import Fraction

import verify
from bounds.laws import distribution
from verify.searching.endpoints import violations_at_the_ends
from verify.searching.scoring.trial import Trial


def test_a_violation_at_the_end_of_a_range_is_found_although_its_condition_is_in_doubt():
    claim = verify.claim_from("a*mean < 1/2 + mean/2", free={"a": "0 < a <= 1"}, where="mean <= 2", laws=["gamma(2,1)"])
    start = Trial(distribution("gamma(2,1)"), {"a": Fraction(1, 10)})
    ((trial, case),) = violations_at_the_ends(claim, claim.parts[0], [start])
    assert trial.params["a"] == 1 and case.cause == "unsettled-violation"
