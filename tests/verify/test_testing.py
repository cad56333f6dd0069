"""`assert_case` and `assert_holds`, as a user's test would call them."""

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
from hypothesis.errors import DeadlineExceeded, Unsatisfiable

import verify
from tests.support import known_claims
from tests.verify.strategies.helpers import DEFAULTS, FEW, HALF_THE_VARIANCE, failure_of, slowed
from verify import strategies, testing
from verify.checking.populations import Arms
from verify.strategies import Point


def point(claim, dist, **params):
    return Point(claim, claim.parts[0], verify.distribution(dist), {name: Fraction(v) for name, v in params.items()})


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
    shutil.copy(known_claims.ROOT / "examples/test_my_bounds.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-profile=default", "--hypothesis-seed=0"]
    environment = {**os.environ, "PYTHONPATH": str(known_claims.ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "4 passed, 1 xfailed" in done.stdout, done.stdout
