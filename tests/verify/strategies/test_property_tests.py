"""`strategies.cases` with `testing.assert_case`, and `assert_holds`, as a user's test would call them."""

import math
import os
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction

import hypothesis
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import DeadlineExceeded, FailedHealthCheck, Unsatisfiable

import verify
from tests.support import shelves
from verify import strategies, testing
from verify.checking.domains.bandits import Arms
from verify.strategies import Point, distributions

DEFAULTS = settings(settings.get_profile("default"), derandomize=True, database=None)
"""Hypothesis' own deadline, health checks and 100 examples, which the profile of these tests replaces."""

FEW = settings(DEFAULTS, max_examples=12)
HALF_THE_VARIANCE = verify.claim_from("Var(X(k)) <= 1/(k*L**2)", id="half")


def point(claim, dist, **params):
    return Point(claim, claim.parts[0], verify.distribution(dist), {name: Fraction(v) for name, v in params.items()})


def failure_of(claim):
    """The shrunk case, and the message."""
    seen = []

    @DEFAULTS
    @given(strategies.cases(claim))
    def test(case):
        seen.append(case)
        testing.assert_case(case)

    with pytest.raises(AssertionError) as raised:
        test()
    return seen[-1], raised.value


def test_a_failure_is_small_and_shows_both_sides_and_a_command_that_replays_it(cli):
    case, error = failure_of(HALF_THE_VARIANCE)
    assert (case.subject.name, case.params) == ("exponential(1)", {"n": 2, "k": 1})
    lines = [" ".join(line.split()) for line in str(error).splitlines()]
    assert lines[:7] == [
        "half fails: 1.25 > 1",  # the maximum of two has variance 1 + 1/4
        "claim: Var(X(k)) <= 1/(k*L**2)",
        "distribution: exponential(1)",
        "at: n = 2, k = 1",
        "left side: 1.25",
        "right side: 1",
        "evidence: certified (interval arithmetic, with every error bounded)",
    ]
    assert "case=<half at exponential(1), n=2, k=1>" in "".join(error.__notes__)
    replayed = cli(*shlex.split(lines[7].removeprefix("replay: python -m verify")), "--json")
    assert (replayed.status, [(each["value"], each["bound"]) for each in replayed.cases]) == (1, [(1.25, 1)])


@pytest.mark.slow
def test_the_left_side_of_theorem_3_is_found_in_a_small_sample():
    case, error = failure_of("theorem3")
    assert case.part.name == "left" and case.params["n"] <= 10 and len(case.subject.name) < 30
    assert "python -m verify errata theorem3-left" in str(error)


@pytest.mark.slow
def test_four_in_five_false_claims_are_found_with_no_deadline_or_health_check_tripped():
    def is_found(keys):
        @settings(DEFAULTS, phases=[Phase.generate, Phase.target])
        @given(strategies.cases(shelves.claim_of(keys)))
        def test(case):
            testing.assert_case(case)

        try:
            test()
        except AssertionError as error:
            return str(error).startswith(f"{keys['id']} fails")
        return False

    assert sum(map(is_found, shelves.FALSE_CLAIMS.values())) >= 0.8 * len(shelves.FALSE_CLAIMS)


@FEW
@given(strategies.cases(verify.claim_from("E(S(k)) <= a/(k*L)", free={"a": "1 < a < 2"}, where="n == 3*k + 7")))
def test_cases_lie_inside_the_region(case):
    assert case.params["n"] == 3 * case.params["k"] + 7 and 1 < case.params["a"] < 2


@pytest.mark.slow
def test_the_end_of_a_range_is_tried():
    """P(S > 0) is 1, and the claim is true for every other ε."""
    case, _ = failure_of(verify.claim_from("P(S(k) > epsilon) < 1", where="epsilon >= 0"))
    assert case.params["epsilon"] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, laws",
    [
        ("P(X(1) > gamma) > 0", ["uniform(0,1)"]),
        ("P(X(1) <= gamma) > 0", "assumption-1"),
        ("f(gamma) > 0", ["uniform(0,1)"]),
        ("h(gamma) > 0", "nonnegative"),
        ("P(X(k) > gamma) > 0", "ihr"),
    ],
)
def test_a_strict_claim_fails_where_both_sides_are_zero(statement, laws):
    _, error = failure_of(verify.claim_from(statement, laws=laws))
    assert str(error).startswith("claim fails: 0 ≤ 0")


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys, largest",
    [
        ({"statement": "E(S(k)) < 1/(k*L)"}, 2),
        ({"statement": "E(X(k)) < mean", "where": "n == 1"}, 1),
        ({"statement": "E(X(n)) <= a/n", "free": {"a": "a > 0"}, "where": "a >= 0.9/L"}, 1),
    ],
)
def test_ties_and_parameters_with_a_unit_are_simplified_too(keys, largest):
    case, _ = failure_of(verify.claim_from(**keys))
    assert case.subject.name == "exponential(1)" and max(case.params.values()) <= largest


def test_examples_differ_even_if_a_side_is_always_zero():
    statement, seen = "P(X(1) < -gamma) <= 1/2", set()
    settings(FEW, max_examples=30)(given(strategies.cases(verify.claim_from(statement)))(lambda c: seen.add(repr(c))))()
    assert len(seen) >= 20


def test_an_explicit_example_that_decides_nothing_fails():
    @settings(FEW, phases=[Phase.explicit])
    @given(strategies.laws())
    @hypothesis.example("normal(0,1)")
    def test(law):
        testing.assert_holds("lemma1", dist=law, n=5, k=1, gamma=1)

    with pytest.raises(AssertionError, match="inapplicable, which is not a pass"):
        test()


def test_a_claim_in_place_of_a_case_is_refused():
    with pytest.raises(verify.InputError, match="not a Claim"):
        testing.assert_case(HALF_THE_VARIANCE)


@pytest.mark.parametrize(
    "statement, where",
    [("P(X(k) > epsilon) <= 2", None), ("E(X(k)) <= 1", "k > n"), ("E(X(k)) <= 1", "n == 1 and k == 2")],
)
def test_a_claim_that_says_nothing_is_an_error_and_no_pass(statement, where):
    with pytest.raises(verify.InputError, match="no case of claim was found"):
        FEW(given(strategies.cases(verify.claim_from(statement, where=where)))(lambda case: None))()


@pytest.mark.slow
def test_two_infinite_sides_decide_nothing():
    claim = verify.claim_from("E(X(1)) > E(X(2))", laws=["lomax(0.1,1)"], where="n <= 5")
    with pytest.raises(verify.InputError, match="no case of claim was found"):
        FEW(given(strategies.cases(claim))(lambda case: None))()


def test_a_probability_of_zero_decides_a_case():
    claim = verify.claim_from("P(X(k) < -1) <= 1/2")
    records = []
    settings(FEW, max_examples=3)(given(strategies.cases(claim))(lambda c: records.append(testing.assert_case(c))))()
    assert records and {(record.outcome, record.value) for record in records} == {("holds", 0)}


def test_an_example_that_decides_nothing_is_rejected():
    claim = verify.claim_from("P(X(k) > epsilon) <= 1/epsilon")
    passed = []

    @FEW
    @given(st.sampled_from(["1/2", "2"]))
    def test(epsilon):
        testing.assert_case(point(claim, "exponential(1)", n=1, k=1, epsilon=epsilon))
        passed.append(epsilon)

    test()
    assert passed == ["2"]
    vacuous = point(claim, "exponential(1)", n=1, k=1, epsilon="1/2")
    with pytest.raises(Unsatisfiable):
        FEW(given(st.just(vacuous))(lambda case: testing.assert_case(case) and None))()
    with pytest.raises(AssertionError, match="vacuous, which is not a pass"):
        testing.assert_case(vacuous)


def test_hypothesis_is_given_the_tightness(monkeypatch):
    targets = []
    monkeypatch.setattr(hypothesis, "target", lambda value, label: targets.append(value))
    case = point(verify.claim_from("Var(X(k)) <= 2/(k*L**2)"), "exponential(1)", n=2, k=1)
    FEW(given(st.just(case))(lambda case: testing.assert_case(case) and None))()
    assert targets == [pytest.approx(math.log(1.25 / 2), abs=1e-6)]


@FEW
@given(strategies.cases("lemma1"), strategies.cases("lemma1"))
def test_one_example_may_have_two_cases(first, second):
    assert testing.assert_case(first).outcome == testing.assert_case(second, trials=100).outcome == "holds"


def slowed(function, seconds):
    def slow(*args, **keywords):
        time.sleep(seconds)
        return function(*args, **keywords)

    return slow


def test_the_toolkits_time_is_off_the_deadline_and_the_users_is_on_it(monkeypatch):
    monkeypatch.setattr(testing, "judge", slowed(testing.judge, 0.3))
    case = point(verify.get_claim("lemma1"), "exponential(1)", n=2, k=1, gamma=1)

    def run(own_seconds, examples):
        @settings(DEFAULTS, max_examples=examples, phases=[Phase.generate])
        @given(st.integers())
        def test(_):
            testing.assert_case(case)
            time.sleep(own_seconds)

        test()

    run(own_seconds=0, examples=5)  # 1.5 s in all, which as time spent drawing would trip the health check
    with pytest.raises(DeadlineExceeded):
        run(own_seconds=0.3, examples=1)


@pytest.mark.slow
def test_the_toolkits_time_trips_no_health_check_and_the_users_does(monkeypatch):
    few = settings(DEFAULTS, max_examples=5, phases=[Phase.generate])
    with pytest.raises(FailedHealthCheck, match="slow"):
        few(given(strategies.laws().map(slowed(repr, 0.4)))(lambda _: None))()
    monkeypatch.setattr(distributions, "distribution", slowed(distributions.distribution, 0.4))
    few(given(strategies.laws())(lambda _: None))()
    few(given(st.data())(lambda data: data.draw(strategies.laws()) and None))()


def test_assert_holds_rejects_examples_that_do_not_apply():
    """Lemma 2 needs k > 1, and the median of one draw has rank 0."""
    passed = []

    @FEW
    @given(st.sampled_from([{"n": 3, "k": 1}, {"n": 1, "tau": 0.5}, {"n": 3, "k": 2}]))
    def test(shape):
        testing.assert_holds("lemma2", dist="exponential(1)", gamma=1, **shape)
        passed.append(shape)

    test()
    assert passed == [{"n": 3, "k": 2}]
    with pytest.raises(AssertionError, match=r"(?s)inapplicable, which is not a pass.*k > 1"):
        testing.assert_holds("lemma2", dist="exponential(1)", gamma=1, n=3, k=1)
    with pytest.raises(verify.InputError, match="rank 0"):
        testing.assert_holds("lemma2", dist="exponential(1)", gamma=1, n=1, tau=0.5)


def test_assert_holds_hides_neither_a_violation_nor_a_slip():
    def run(claim, **options):
        FEW(given(st.just(2))(lambda n: testing.assert_holds(claim, n=n, k=1, **options) and None))()

    with pytest.raises(AssertionError, match=r"1\.25 > 1"):
        run(HALF_THE_VARIANCE, dist="exponential(1)")
    with pytest.raises(verify.InputError, match="did you mean 'exponential'"):
        run("lemma1", dist="exponentail(1)")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, subject, params",
    [
        ("lemma2", verify.distribution("exponential(1)"), {"n": 3, "k": 2, "gamma": Fraction(1, 999)}),
        ("theorem2", verify.distribution("exponential(1)"), {"n": 9, "tau": Fraction(1, 3), "gamma": Fraction(1, 99)}),
        (
            "theorem8",
            Arms(tuple(map(verify.distribution, ["exponential(1)", "exponential(1.1)"]))),
            {"m": 1, "tau": Fraction(1, 2), "budget": 50},
        ),
    ],
)
def test_an_edited_statement_is_replayed_in_python_and_not_by_the_originals_command(name, subject, params):
    original = verify.get_claim(name)
    part = replace(original.parts[0], right=original.parts[0].right / 10**9)
    claim = replace(original, parts=(part,))
    with pytest.raises(AssertionError) as raised:
        testing.assert_case(Point(claim, part, subject, {key: Fraction(value) for key, value in params.items()}))
    replayed = eval(str(raised.value).partition("replay: ")[2], {"verify": verify, "claim": claim})
    assert (replayed.verdict, len(replayed.cases)) == ("refuted", 1)


def test_a_simulation_that_disagrees_is_blamed_on_the_toolkit(monkeypatch):
    def wrongly_simulated(*args):
        (record,) = judge(*args)
        wrong = {**record.simulated, "low": 0.8, "high": 0.9, "agrees": False}
        return [replace(record, simulated=type(record.simulated)(**wrong))]

    judge = testing.judge
    monkeypatch.setattr(testing, "judge", wrongly_simulated)
    with pytest.raises(AssertionError, match=r"(?s)a fault in this toolkit.*simulated \[0.8, 0.9\]"):
        testing.assert_case(point(verify.get_claim("lemma1"), "exponential(1)", n=2, k=1, gamma=1), trials=100)


@pytest.mark.slow
def test_the_example_file_passes_in_a_folder_of_its_own(tmp_path):
    """With none of our settings. The profile is named because Hypothesis would drop the deadline in CI."""
    shutil.copy(shelves.ROOT / "examples/test_my_bounds.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-profile=default", "--hypothesis-seed=0"]
    environment = {**os.environ, "PYTHONPATH": str(shelves.ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "4 passed, 1 xfailed" in done.stdout, done.stdout
