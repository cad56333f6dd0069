"""`tighten` brackets best constants that are known in closed form, and says where it fell short."""

import math
import shlex
from contextvars import Context
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import verify
from bounds.constants import expanded
from bounds.formulas.symbolic.time_limits import note_time_limit
from bounds.laws import distribution
from bounds.symbols import epsilon, epsilon_or_zero
from simulations.parallel.runner import Runner
from verify.checking.request import Request
from verify.claims.definitions import unfolded
from verify.searching.hill_climbing import Climber
from verify.searching.scoring.trial import Trial
from verify.searching.tightening import bracket
from verify.searching.tightening.moving_constant import ConstantResult

PAIR = "E(tanh(X(k)*X(k+1)))"


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, keys, best, stronger",
    [
        ("Var(X(k)) <= c/(k*L**2)", {}, math.pi**2 / 6, "smaller"),
        ("P(S(k) >= epsilon) <= exp(-c*k*L*epsilon)", {"laws": ["exponential(*)"]}, 1, "larger"),
        ("mean >= c*quantile(1/2)", {"laws": "nonnegative-ihr"}, 1 / (2 * math.log(2)), "larger"),
        ("E(X(1)) <= log(n) - c", {"laws": ["exponential(1)"], "where": "n >= 2"}, math.log(2) - 1.5, "larger"),
    ],
)
def test_the_best_constant_is_bracketed_within_two_percent(cli, statement, keys, best, stronger):
    tightened = verify.tighten(verify.claim_from(statement, constant="c", **keys))
    ends = (tightened.refuted_at, tightened.supported_at)[:: 1 if stronger == "smaller" else -1]
    assert tightened.stronger == stronger and ends[0] <= best <= ends[1] and ends[1] - ends[0] <= 0.02 * abs(best)
    (again,) = cli(*shlex.split(tightened.witness["replay"])[3:], "--json").cases
    assert (again["outcome"], again["evidence"], again["value"]) == (
        "violated",
        "certified",
        tightened.witness["value"],
    )


@pytest.mark.slow
def test_no_constant_will_do(cli):
    outcome = cli("tighten", "--statement", "sd <= c*mean", "--laws", "weibull(*,1)", "--constant", "c", "--json")
    (tightened,) = outcome.json["constants"]
    assert tightened["refuted_at"] > 1000 and tightened["witness"]["dist"].startswith("weibull")


def test_a_constant_must_be_named_and_used(refused):
    assert "no claim names a constant" in refused("tighten", "--statement", "sd <= mean")
    assert "does not mention 'c'" in refused("tighten", "--statement", "sd <= mean", "--constant", "c")
    assert "c has no value" in refused("check", "--statement", "sd <= c*mean", "--constant", "c")


def test_the_example_file_states_the_papers_own_lemmas():
    """At its stated value, each claim is a part of a lemma."""
    for claim in verify.load_claims(Path(__file__).parents[4] / "verify/library/lemma_constants.toml"):
        name, _, rest = claim.id.partition("-")
        (printed,) = (part for part in verify.get_claim(name).parts if rest.startswith(part.name))
        assert claim.assumes == verify.get_claim(name).assumes
        for ours, theirs in zip(claim.parts[0].sides, printed.sides, strict=True):
            ours, theirs = (expanded(unfolded(side)).xreplace({epsilon_or_zero: epsilon}) for side in (ours, theirs))
            assert ours == theirs or sp.simplify(ours / theirs) == 1, claim.id


@pytest.mark.slow
def test_a_value_that_is_proved_is_said_to_be(cli):
    """The mean of a spacing is at most 1/(kL), with equality for the exponential."""
    text = cli("tighten", "--statement", "E(S(k)) <= c/(k*L)", "--constant", "c").out
    assert "Proved at c = 1.0" in text and "worst law found" in text


@pytest.mark.slow
def test_a_constant_that_grows_with_n_is_shown_to_depend_on_the_largest_sample(cli):
    """For the exponential at k = n - 1, S(k)/X(k) is uniform on (0, 1), so the claim needs c >= (n - 1)/2."""
    growing = cli("tighten", "--statement", "E(S(k)/X(k)) <= c/k", "--laws", "exponential(1)", "--constant", "c")
    assert "they may need a weaker value" in growing.out
    settled = cli("tighten", "--statement", "E(S(k)) <= c/k", "--laws", "exponential(1)", "--constant", "c")
    assert "The searches tried" in settled.out and "larger samples" not in settled.out
    assert "could not be certified" not in settled.out


@pytest.mark.slow
def test_a_violation_that_only_floats_show_is_reported(cli):
    """For two exponentials with a tiny rate, the square of their spacing is almost surely the larger."""
    statement = "P(S(k)**2 > X(k+1)) <= c"
    out = cli("tighten", "--statement", statement, "--laws", "nonnegative-ihr", "--constant", "c").out
    assert "Floating point shows a violation at c = 0.9" in out and "No value survived" in out


@pytest.mark.slow
def test_a_value_is_not_supported_where_it_fails_and_only_the_condition_is_in_doubt():
    """The mean of gamma(2,1) is exactly 2, which balls cannot show."""
    claim = verify.claim_from("quantile(1/2) <= c", where="mean <= 2", laws=["gamma(2,1)"], constant="c")
    tightened, median = verify.tighten(claim, trials=0), stats.gamma(2).median()
    assert tightened["refuted_at"] is None and tightened["doubted_at"] == pytest.approx(median, rel=0.01)
    assert median <= tightened["supported_at"] <= 1.02 * median


@pytest.mark.slow
def test_no_value_is_supported_if_a_side_is_never_a_number(cli):
    claim = ("--statement=P(X(k) > E(sin(X(k)**3)*X(k)**2)) <= c", "--where=n == 5 and k == 3", "--laws=cauchy(0,1)")
    outcome = cli("tighten", *claim, "--constant=c", "--json")
    assert outcome.status == 3 and outcome.json["constants"][0]["supported_at"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, where, best, stronger",
    [
        ("1.2*mean <= c", "c <= 1.9", 1.2, "smaller"),
        ("0.8*mean >= c", "c > 0.6", 0.8, "larger"),
        ("3e10*mean <= c", "c > 10**10", 3e10, "smaller"),
        ("-3e10*mean >= c", "c < -10**10", -3e10, "larger"),
        ("20*mean <= c", "10 < c < 10**12", 20, "smaller"),
        ("500*mean >= c", "10 < c < 10**12", 500, "larger"),
        ("10*mean <= c", "c >= mean/2", 10, "smaller"),
        ("10*mean <= c", "sqrt(c) >= 0.7", 10, "smaller"),
        ("20*mean <= c", "c >= 15*mean", 20, "smaller"),
        ("6*mean >= c", "5*mean <= c <= 9*mean", 6, "larger"),
        ("500*mean >= c", "log(c) >= 3 and log(c) <= 8", 500, "larger"),
    ],
)
def test_the_best_constant_is_found_wherever_it_lies_in_the_range(statement, where, best, stronger):
    tightened = verify.tighten(
        verify.claim_from(statement, where=where, laws=["exponential(1)"], constant="c"), trials=0
    )
    low, high = sorted((tightened.refuted_at, tightened.supported_at))
    assert tightened.stronger == stronger and low <= best <= high and high - low <= 0.02 * abs(best)


def for_the_exponential(statement, where):
    return verify.tighten(verify.claim_from(statement, where=where, laws=["exponential(1)"], constant="c"), trials=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, where", [("mean <= c", "c < 1"), ("sqrt(2)*mean <= c", "c <= sqrt(2)"), ("10*mean <= c", "c <= 5*mean")]
)
def test_no_value_is_supported_if_every_one_in_the_range_fails(statement, where):
    tightened = for_the_exponential(statement, where)
    assert tightened.stronger == "smaller" and tightened.supported_at is None and tightened.refuted_at is not None


@pytest.mark.slow
def test_a_value_that_meets_the_condition_is_supported_if_none_fails():
    assert 5 <= for_the_exponential("mean <= c", "c >= 5*mean").supported_at <= 5.01


@pytest.mark.slow
def test_a_rational_end_is_tried_as_it_was_typed():
    claim = verify.claim_from("mean/3 <= c", where="c <= 1/3", laws=["exponential(1)"], constant="c")
    assert bracket.bracket_constant(claim.constant, Request(trials=0), Runner()).supported_at == Fraction(1, 3)


@pytest.mark.slow
def test_a_strict_claim_is_refuted_at_the_end_where_its_sides_are_equal():
    tightened = for_the_exponential("mean < c", "c >= 1")
    assert tightened.refuted_at == 1 and 1 < tightened.supported_at <= 1.02


@pytest.mark.slow
def test_a_value_near_an_end_is_not_printed_as_the_end(cli):
    """At c = 1 the claim is false, for the mean of an exponential is 1/L."""
    out = cli("tighten", "--statement=mean < c/L", "--where=1 < c < 1.01", "--constant=c", "--trials=0").out
    assert "Proved at c = 1.00001." in out


@pytest.mark.slow
def test_tighten_that_runs_out_of_work_claims_no_supported_value(monkeypatch):
    monkeypatch.setattr(bracket, "ALL_ROUNDS_OF_TIGHTEN", 0)
    tightened = verify.tighten(verify.claim_from("E(tanh(X(k))) <= c", constant="c"), trials=0)
    assert tightened["supported_at"] is None and 0 < tightened["refuted_at"] < 1
    assert tightened["witness"]["evidence"] == "certified" and tightened["is_out_of_work"]


def test_tighten_goes_past_an_unconfirmed_value_that_lies_beyond_its_witness():
    class Scripted(verify.Runner):
        """In the first round one shard refutes 0.5, and another cannot certify 0.9. Later ones find nothing."""

        is_first = True

        def map(self, function, tasks, label):
            results = [ConstantResult(None, [], points=10, work=1, time_limits=[]) for _ in tasks]
            if self.is_first:
                params = {"n": Fraction(1), "k": Fraction(1), "c": Fraction(1, 2)}
                results[0] = results[0]._replace(counterexample=Trial(distribution("exponential(1)"), params))
                results[1] = results[1]._replace(unconfirmed_values=[Fraction(9, 10)])
            self.is_first = False
            return results

    tightened = verify.tighten(verify.claim_from("E(tanh(X(k))) <= c", constant="c"), trials=0, runner=Scripted())
    assert tightened["refuted_at"] == 0.5 and tightened["doubted_at"] == 0.9 < tightened["supported_at"] < 0.92


@pytest.mark.slow
def test_tighten_does_not_support_a_value_at_which_it_could_not_settle_a_violation():
    """With n = 2, k = 1 and a rate of 1/100, the first two terms alone come to more than 2.5."""
    terms = f"{PAIR} + E(atan(S(k)*X(k))) + E(exp(-S(k)*X(k)**2)) + E(1/(1+X(k)*X(k+1)))"
    smaller, spacing = np.random.default_rng(0).exponential([50, 100], (10**5, 2)).T
    larger = smaller + spacing
    reached = np.mean(np.tanh(smaller * larger) + np.arctan(spacing * larger))
    tightened = verify.tighten(verify.claim_from(f"{terms} <= c", constant="c", laws="nonnegative"), trials=0)
    assert reached > 2.5 and (tightened["supported_at"] is None or tightened["supported_at"] > 2.5)


@pytest.mark.slow
def test_tighten_reports_what_the_clock_stopped_in_a_worker(monkeypatch):
    class Elsewhere(verify.Runner):
        """As a worker process does, it runs each task outside the caller's context."""

        def map(self, function, tasks, label):
            return [Context().run(function, task) for task in tasks]

    def run(self, starts):
        note_time_limit("a tie was stopped")
        return original(self, starts)

    original = Climber.run
    monkeypatch.setattr(Climber, "run", run)
    monkeypatch.setattr(bracket, "_MOST_ROUNDS", 1)
    tightened = verify.tighten(verify.claim_from("E(S(k)) <= c/(k*L)", constant="c"), trials=0, runner=Elsewhere())
    assert tightened["time_limits"] == ["a tie was stopped"]
