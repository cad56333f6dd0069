"""Which case a search reports, when it has violations that it could not certify."""

import pytest

import verify
from bounds.laws import distribution
from verify.results.cases import Case
from verify.searching import final_cases
from verify.searching.scoring.trial import Trial
from verify.searching.unconfirmed import UnconfirmedViolation


def unconfirmed(excess, outcome="undecided", cause=None):
    trial = Trial(distribution("exponential(1)"), {}, excess)
    return UnconfirmedViolation(trial, Case("statement", "exponential(1)", {}, outcome, "numeric", cause=cause))


def test_a_violation_is_reported_although_a_clearer_one_turns_out_to_hold():
    def case(outcome, **keys):
        return Case("statement", "exponential(1)", {}, outcome, "numeric", **keys)

    clearer, other = (Trial(distribution("exponential(1)"), {}, excess) for excess in (2.0, 1.0))
    violations = [UnconfirmedViolation(trial, case("undecided", cause="work")) for trial in (other, clearer)]
    judged = {clearer.excess: case("holds"), other.excess: case("violated")}
    assert final_cases._case_of_unconfirmed(violations, lambda trial: judged[trial.excess], pytest.fail) == [
        case("violated")
    ]


def test_points_that_may_lie_outside_where_do_not_crowd_out_a_violation_that_can_be_certified():
    violations = [
        *(unconfirmed(excess, cause="unsettled-violation") for excess in (5, 4, 3)),
        unconfirmed(1, cause="work"),
    ]
    violation = unconfirmed(1, "violated").case
    cases = {5: violations[0].case, 1: violation}
    assert final_cases._case_of_unconfirmed(violations, lambda trial: cases[trial.excess], pytest.fail) == [violation]


def test_a_point_that_may_lie_outside_where_is_reported_if_the_other_violations_hold():
    violations = [
        *(unconfirmed(excess, cause="work") for excess in (5, 4, 3)),
        unconfirmed(1, cause="unsettled-violation"),
    ]

    def judged(trial):
        return violations[-1].case if trial.excess == 1 else unconfirmed(0, "holds").case

    assert final_cases._case_of_unconfirmed(violations, judged, pytest.fail) == [violations[-1].case]


def test_a_violation_that_was_seen_is_kept_if_a_second_look_settles_nothing():
    seen = unconfirmed(1, "violated")
    assert final_cases._case_of_unconfirmed([seen], lambda trial: unconfirmed(1).case, pytest.fail) == [seen.case]


def test_a_violation_at_the_end_of_a_range_is_reported_although_it_is_not_certified(monkeypatch):
    seen = unconfirmed(1, "violated")
    monkeypatch.setattr(final_cases, "violations_at_the_ends", lambda *_: [(seen.trial, seen.case)])
    monkeypatch.setattr(final_cases, "_judged_again", lambda violation, *_: violation.case)
    result = verify.search(verify.claim_from("mean <= 2", laws=["exponential(1)"]), trials=0)
    assert result.violations == [seen.case] and result.verdict == "undecided"
