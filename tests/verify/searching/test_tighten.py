"""Best constants that are known in closed form."""

import math
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp
from scipy import stats

import verify
from bounds.constants import expanded
from bounds.symbols import epsilon, epsilon_or_zero
from simulations.parallel.runner import Runner
from verify.checking.request import Request
from verify.claims.definitions import unfolded
from verify.searching.tightening.bracket import bracket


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
    found = verify.tighten(verify.claim_from(statement, constant="c", **keys))
    ends = (found.refuted_at, found.supported_at)[:: 1 if stronger == "smaller" else -1]
    assert found.stronger == stronger and ends[0] <= best <= ends[1] and ends[1] - ends[0] <= 0.02 * abs(best)
    (again,) = cli(*shlex.split(found.witness["replay"])[3:], "--json").cases
    assert (again["outcome"], again["evidence"], again["value"]) == ("violated", "certified", found.witness["value"])


@pytest.mark.slow
def test_no_constant_will_do(cli):
    outcome = cli("tighten", "--statement", "sd <= c*mean", "--laws", "weibull(*,1)", "--constant", "c", "--json")
    (found,) = outcome.json["constants"]
    assert found["refuted_at"] > 1000 and found["witness"]["dist"].startswith("weibull")


def test_a_constant_must_be_named_and_used(refused):
    assert "no claim names a constant" in refused("tighten", "--statement", "sd <= mean")
    assert "does not mention 'c'" in refused("tighten", "--statement", "sd <= mean", "--constant", "c")
    assert "c has no value" in refused("check", "--statement", "sd <= c*mean", "--constant", "c")


def test_the_example_file_states_the_papers_own_lemmas():
    """At its stated value, each claim is a part of a lemma."""
    for claim in verify.load_claims(Path(__file__).parents[3] / "verify/library/lemma_constants.toml"):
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
    found, median = verify.tighten(claim, trials=0), stats.gamma(2).median()
    assert found["refuted_at"] is None and found["doubted_at"] == pytest.approx(median, rel=0.01)
    assert median <= found["supported_at"] <= 1.02 * median


@pytest.mark.slow
def test_no_value_is_supported_if_a_side_is_never_a_number(cli):
    claim = ("--statement=P(X(k) > E(sin(X(k)**3)*X(k)**2)) <= c", "--where=n == 5 and k == 3", "--laws=cauchy(0,1)")
    outcome = cli("tighten", *claim, "--constant=c", "--json")
    assert outcome.status == 3 and outcome.json["constants"][0]["supported_at"] is None


@pytest.mark.slow
def test_an_open_end_of_the_range_does_not_reverse_the_direction():
    """The mean of atan of a large enough draw is close to pi/2, so every value up to 1 fails."""
    found = verify.tighten(verify.claim_from("E(atan(X(k))) <= c", where="0 < c <= 1", constant="c"), trials=0)
    assert (found["stronger"], found["refuted_at"], found["supported_at"]) == ("smaller", 1, None)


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
    found = verify.tighten(verify.claim_from(statement, where=where, laws=["exponential(1)"], constant="c"), trials=0)
    low, high = sorted((found.refuted_at, found.supported_at))
    assert found.stronger == stronger and low <= best <= high and high - low <= 0.02 * abs(best)


@pytest.mark.slow
def test_the_direction_is_right_in_a_range_of_negative_values_where_nothing_fails():
    claim = verify.claim_from("mean <= -c", where="c < -10", laws=["exponential(1)"], constant="c")
    found = verify.tighten(claim, trials=0)
    assert found.stronger == "larger" and found.refuted_at is None and -10.02 < found.supported_at < -10


def for_the_exponential(statement, where):
    return verify.tighten(verify.claim_from(statement, where=where, laws=["exponential(1)"], constant="c"), trials=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, where", [("mean <= c", "c < 1"), ("sqrt(2)*mean <= c", "c <= sqrt(2)"), ("10*mean <= c", "c <= 5*mean")]
)
def test_no_value_is_supported_if_every_one_in_the_range_fails(statement, where):
    found = for_the_exponential(statement, where)
    assert found.stronger == "smaller" and found.supported_at is None and found.refuted_at is not None


@pytest.mark.slow
def test_a_value_that_meets_the_condition_is_supported_if_none_fails():
    assert 5 <= for_the_exponential("mean <= c", "c >= 5*mean").supported_at <= 5.01


@pytest.mark.slow
def test_a_rational_end_is_tried_as_it_was_typed():
    claim = verify.claim_from("mean/3 <= c", where="c <= 1/3", laws=["exponential(1)"], constant="c")
    assert bracket(claim.constant, Request(trials=0), Runner()).supported_at == Fraction(1, 3)


@pytest.mark.slow
def test_a_strict_claim_is_refuted_at_the_end_where_its_sides_are_equal():
    found = for_the_exponential("mean < c", "c >= 1")
    assert found.refuted_at == 1 and 1 < found.supported_at <= 1.02


@pytest.mark.slow
def test_a_value_near_an_end_is_not_printed_as_the_end(cli):
    """At c = 1 the claim is false, for the mean of an exponential is 1/L."""
    out = cli("tighten", "--statement=mean < c/L", "--where=1 < c < 1.01", "--constant=c", "--trials=0").out
    assert "Proved at c = 1.00001." in out


@pytest.mark.parametrize("where", ["c > 3 and c < 2", "c > 3 and c < 3"])
def test_a_range_with_no_value_is_refused(refused, where):
    claim = "--statement=mean <= c", f"--where={where}", "--laws=exponential(1)"
    assert "`where` allows no value of c" in refused("tighten", *claim, "--constant=c")
