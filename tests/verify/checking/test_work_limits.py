"""A user's claim gets a counted amount of work. What that leaves undone is undecided, and is the same everywhere."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import verify
from bounds.order.integrand import costs
from bounds.runtime import work
from simulations.parallel import runner as parallel
from verify.api.claims import _with_proof_attempt, audit_claim
from verify.checking import work_limits
from verify.checking.sweep.grids import note_of_left_out
from verify.checking.work_limits import Allowance
from verify.searching import driver

PAIR = "E(tanh(X(k)*X(k+1)))"


COSTLY = {
    "boxes": {"statement": f"{PAIR} <= 2"},
    "jumps": {"statement": "E(floor(10*X(k))) <= 10*E(X(k))"},
    "a costly region": {"statement": "Var(X(k)) >= 0", "where": f"{PAIR} > 1/2"},
    "a costly root": {"statement": "E(tanh(X(k)/gamma)) <= 2", "where": "E(exp(-S(k)/gamma)) == 1/2"},
}


LAWS = ["gamma(3,1)", "uniform(0,1)"]


@pytest.fixture
def spent(monkeypatch):
    """The units of every step that is counted, in a list."""
    steps = []

    def spend(units):
        work.spend(units)
        if work._is_counted.get():
            steps.append(units)

    monkeypatch.setattr(costs, "spend", spend)
    return steps


def test_points_that_are_left_out_are_counted_and_the_rest_are_right(monkeypatch):
    claim = verify.claim_from("E(exp(-X(k))) <= 1", laws="continuous")
    grid = verify.check(claim, dist="weibull(1,1)", trials=0).cases
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(30, 10**6))
    *cases, note = verify.check(claim, dist="weibull(1,1)", trials=0).cases
    assert 0 < len(cases) < len(grid) and cases == [case for case in grid if case in cases]
    assert (note.outcome, note.cause) == ("undecided", "work")
    assert f"left out {len(grid) - len(cases)} of the grid's points" in note.reason
    for case in cases:
        assert case.value == pytest.approx(case.params["k"] / (case.params["n"] + 1), rel=1e-9)


def test_no_point_that_was_named_is_left_out(monkeypatch):
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(1, 400))
    claim = verify.claim_from(f"{PAIR} <= 2", laws="continuous")
    cases = verify.check(claim, dist="gamma(3,1)", n=[2, 3, 4, 5], k=1, trials=0).cases
    assert [(case.params["n"], case.outcome) for case in cases] == [(n, "holds") for n in (2, 3, 4, 5)]


def test_an_event_about_a_value_that_was_not_found_is_undecided():
    claim = verify.claim_from("P(X(k) > E(sin(X(k)**3)*X(k)**2)) <= 1/2", laws="continuous")
    assert verify.check(claim, dist="cauchy(0,1)", n=3, k=1, trials=0).verdict == "undecided"


def test_effort_gives_a_sweep_more_work(monkeypatch, cli):
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(1, 1))
    arguments = (
        "check",
        f"--statement={PAIR} <= 2",
        "--laws=continuous",
        "--dist=gamma(3,1)",
        "--n=3",
        "--k=1",
        "--json",
    )
    assert [case["outcome"] for case in cli(*arguments).cases] == ["undecided"]
    assert [case["outcome"] for case in cli(*arguments, "--effort=1000").cases] == ["holds"]


@pytest.mark.slow
def test_points_that_are_left_out_are_reported_if_none_of_the_rest_meets_where(monkeypatch):
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(30, 10**6))
    claim = verify.claim_from("Var(X(k)) >= 0", where=f"{PAIR} > 2", laws="continuous")
    result = verify.check(claim, dist="gamma(3,1)", trials=0)
    assert result.verdict == "undecided" and "work" in [case.cause for case in result.cases]


def test_each_value_that_is_asked_for_brings_its_own_allowance(monkeypatch):
    claim, point = verify.claim_from(f"{PAIR} <= 2", laws="continuous"), {"dist": "gamma(3,1)", "k": 1, "trials": 0}
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(400, 400))
    cases = verify.check(claim, n=[2, 3, 4, 5], **point).cases
    assert [(case.params["n"], case.outcome) for case in cases] == [(n, "holds") for n in (2, 3, 4, 5)]


@pytest.mark.parametrize("bound", ["2", "-2"])
def test_a_case_that_is_stopped_is_undecided_whether_it_is_true_or_false(monkeypatch, cli, bound):
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(1, 1))
    point = "--dist=gamma(3,1)", "--n=3", "--k=1"
    run = cli("check", f"--statement={PAIR} <= {bound}", "--laws=continuous", *point, "--json")
    (case,) = run.cases
    assert (run.status, case["outcome"], case["evidence"]) == (3, "undecided", "none")
    assert "limit of work" in case["reason"] and case.get("value") is None


def test_a_violation_that_balls_had_no_work_left_for_says_so(monkeypatch):
    claim, point = verify.claim_from(f"{PAIR} <= 0.9975", laws="continuous"), {"dist": "gamma(3,1)", "n": 3, "k": 1}
    (whole,) = verify.check(claim, trials=0, **point).cases
    assert (whole.outcome, whole.evidence) == ("violated", "certified")
    weaker = []
    for limit in (30, 60, 120, 240, 480):
        monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(limit, limit))
        weaker += [case for case in verify.check(claim, trials=0, **point).cases if case.evidence != "certified"]
    assert "numeric" in [case.evidence for case in weaker]
    assert all(case.outcome != "holds" and "limit of work" in case.reason for case in weaker)


def test_slow_quantiles_count_as_work(monkeypatch):
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(300, 300))
    claim = verify.claim_from(f"{PAIR} <= 2", laws="continuous")
    (case,) = verify.check(claim, dist=stats.exponnorm(1.5), n=3, k=1).cases
    assert case.outcome == "undecided" and "limit of work" in case.reason


@pytest.mark.slow
@pytest.mark.parametrize("name", COSTLY)
def test_a_sweep_keeps_to_its_limit_and_gives_the_same_cases_on_any_jobs(monkeypatch, spent, name):
    monkeypatch.setattr(work_limits, "DEFAULT_SWEEP", Allowance(600, 1500))
    monkeypatch.setattr(parallel, "_POOL_START_MILLISECONDS", 0)
    claim = verify.claim_from(**COSTLY[name], laws=LAWS)
    here = verify.check(claim, trials=0)
    for_emptiness = 600 / 2
    assert 600 < sum(spent) <= 1500 + for_emptiness
    assert here.verdict in ("supported", "undecided") and verify.check(claim, trials=0).cases == here.cases
    with verify.Runner(jobs=2) as runner:
        assert verify.check(claim, trials=0, runner=runner).cases == here.cases


@pytest.mark.slow
@pytest.mark.parametrize("name", COSTLY)
def test_a_search_keeps_to_its_limit_and_gives_the_same_result_on_any_jobs(monkeypatch, spent, name):
    monkeypatch.setattr(driver, "SEARCH", Allowance(1000, 1500))
    monkeypatch.setattr(driver, "CASE_OF_SEARCH", 200)
    claim = verify.claim_from(**COSTLY[name], laws="nonnegative")
    here = verify.search(claim, trials=0)
    assert 100 < sum(spent) <= 1500 + work_limits.CERTIFYING * 1000 + 5 * 200 and not here.violations
    with verify.Runner(jobs=2) as runner:
        assert verify.search(claim, trials=0, runner=runner).to_json() == here.to_json()


@pytest.mark.slow
def test_a_violation_that_the_search_could_not_certify_keeps_a_claim_from_being_supported(monkeypatch):
    """atan tends to π/2, which is above 1.57."""
    monkeypatch.setattr(work_limits, "DEFAULT_SWEEP", Allowance(500, 2000))
    monkeypatch.setattr(driver, "SEARCH", Allowance(2000, 3000))
    monkeypatch.setattr(driver, "CASE_OF_SEARCH", 1)
    monkeypatch.setattr(work_limits, "CERTIFYING", 1e-3)
    result = audit_claim(verify.claim_from("E(atan(X(k))) <= 1.57"), trials=0)
    (violation,) = result.violations
    assert result.verdict == "undecided" and result.counts["holds"] > 0
    assert violation.evidence == "numeric" and "raise --effort" in violation.reason
    assert 1.57 < violation.value < np.pi / 2 + 1e-8


@pytest.mark.slow
def test_a_costly_claim_that_is_false_is_still_refuted():
    result = verify.search(verify.claim_from(f"{PAIR} + E(atan(S(k))**2*tanh(X(k))) <= 1.2", laws="continuous"))
    assert result.verdict == "refuted"


def test_the_statements_of_the_paper_have_no_allowance(monkeypatch):
    whole = verify.check("proposition2", dist="exponential(1)", trials=0).cases
    monkeypatch.setattr(work_limits, "NARROWED_SWEEP", Allowance(1e-9, 1e-9))
    typed = verify.claim_from(f"{PAIR} <= 2")
    assert verify.check(typed, dist="exponential(1)", trials=0).verdict == "undecided"
    as_if_built_in = verify.check(replace(typed, origin="paper"), dist="exponential(1)", n=3, k=1, trials=0)
    assert [case.outcome for case in as_if_built_in.cases] == ["holds"]
    assert verify.check("proposition2", dist="exponential(1)", trials=0).cases == whole and len(whole) > 1


def test_a_claim_is_not_supported_if_the_limit_of_work_stopped_most_of_its_cases():
    whole = verify.check(verify.claim_from("E(tanh(X(k))) <= 2"), dist="exponential(1)", n=3, k=1, trials=0)
    stopped = note_of_left_out(verify.claim_from("mean >= 0").parts[0], "exponential(1)", 5)
    as_many, more = (replace(whole, cases=[*whole.cases, *[stopped] * count]) for count in (1, 2))
    assert (as_many.verdict, as_many.exit_status()) == ("supported", 0)
    assert (more.verdict, more.exit_status()) == ("undecided", 3)
    vacuous = replace(whole.cases[0], outcome="vacuous")
    assert replace(more, cases=[*more.cases, vacuous]).verdict == "supported"


def test_a_claim_whose_cases_were_mostly_stopped_can_still_be_proved():
    claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)")
    whole = verify.check(claim, dist="exponential(1)", n=3, k=1, trials=0)
    stopped = note_of_left_out(claim.parts[0], "exponential(1)", 5)
    result = _with_proof_attempt(claim, replace(whole, proof=None, cases=[*whole.cases, stopped, stopped]))
    assert (result.verdict, result.exit_status()) == ("proved", 0)


def test_the_terminal_warns_if_most_cases_of_a_supported_claim_are_undecided(cli):
    """Balls cannot tell the means of gamma(2,1) and gamma(4,2) from 2. That of gamma(1.5,1) is clearly less."""
    claim = ("check", "--statement=mean <= 2", "--laws=continuous", "--dist=gamma(1.5,1)", "--dist=gamma(2,1)")
    assert "verdict: supported" in (out := cli(*claim).out) and "support is thin" not in out
    assert "The support is thin: 2 cases are undecided, against 1" in cli(*claim, "--dist", "gamma(4,2)").out
