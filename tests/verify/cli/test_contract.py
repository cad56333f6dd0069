"""The command-line contract: names, JSON, exit statuses and bad input."""

import subprocess
import sys

import pytest

from bounds.order.certified import exponential_tails

ONE = ("--dist", "exponential(1/4)", "--n", 100, "--k", 20, "--gamma", 1)


@pytest.mark.slow
def test_the_default_sweep_is_wide_and_clean(cli):
    outcome = cli("lemma1", "--json", "--jobs", 2)
    cases = outcome.cases
    assert outcome.status == 0 and len(cases) >= 1000 and len({case["dist"] for case in cases}) >= 40
    assert {(case["outcome"], case["evidence"]) for case in cases} == {("holds", "certified")}
    assert all(case["simulated"]["agrees"] for case in cases if case["part"] == "tail")


def test_json_contract(cli):
    outcome = cli("lemma1", *ONE, "--json", "--seed", 7)
    assert (outcome.json["schema"], outcome.json["seed"], outcome.json["inputs"]["k"]) == (1, 7, ["20"])
    (case,) = outcome.cases
    assert case["params"] == {"n": 100, "k": 20, "gamma": 1}
    assert {"part", "dist", "value", "bound", "outcome", "evidence", "looseness"} <= case.keys()
    assert {"trials", "hits", "low", "high"} <= case["simulated"].keys()


def test_numbers_past_a_double_are_strings(cli):
    (case,) = cli("lemma1", "--dist", "exponential(1)", "--n", 10, "--k", 1, "--gamma", 700, "--json").cases
    assert case["value"].startswith("5.432336792889") and case["value"].endswith("e-632")
    assert case["simulated"]["approximate"]


def test_results_depend_on_the_seed_and_not_on_the_jobs(cli):
    def cases(*more):
        return cli("lemma2", "--dist", "linear(1,2)", "--dist", "absgauss(0,1)", "--n", 20, "--json", *more).cases

    assert cases("--jobs", 1) == cases("--jobs", 2) != cases("--jobs", 1, "--seed", 1)


def test_exit_statuses(cli):
    assert cli("lemma1", "--dist", "gamma(2,1)").status == 3
    assert cli("lemma1", "--dist", "lomax(3,1)", "--n", 10, "--k", 1, "--gamma", 20, "--assume-L", 1).status == 1
    assert cli("lemma1", *ONE[:-1], 0, "--json").json["claims"][0]["verdict"] == "vacuous"
    assert cli("lemma1", *ONE[:-3], 100, "--json").cases[0]["reason"] == "the statement needs k < n"


@pytest.mark.parametrize("depth, factor", [(1, 3), (100, 1.2)])
def test_a_wrong_exact_value_is_caught_loudly(cli, monkeypatch, depth, factor):
    right = exponential_tails.above
    monkeypatch.setattr(exponential_tails, "above", lambda *args: right(*args) * factor)
    outcome = cli("lemma1", *ONE[:-1], depth)
    assert outcome.status == 4 and "TOOLKIT FAILURE" in outcome.err


def test_symbolic_constants(cli):
    formulas = cli("constants", "--dist", "exponential(1/4)", "--n", 100, "--tau", 0.8, "--symbolic", "--json").json[
        "formulas"
    ]
    assert formulas["v_r"] == {"general": "2/(L**2*k)", "here": "8/5"}


def test_help_loads_no_heavy_library():
    code = (
        "import sys, verify.cli as c; c.run(['--help']); sys.exit(bool({'sympy', 'numpy', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    "args, expected",
    [
        (["lema1"], "did you mean 'lemma"),
        (["lemma1", "--n", 10, "--k", 11], "from 1 to n = 10"),
        (["lemma1", "--k", 0], "whole number"),
        (["lemma1", "--n", "1e13"], "1,000,000,000,000"),
        (["lemma1", "--n", "1e999999999"], "exponent"),
        (["lemma1", "--gamma", "nan"], "finite number"),
        (["lemma1", "--gamma", -1], "zero or positive"),
        (["lemma1", "--epsilon", 1], "no parameter epsilon"),
        (["lemma1", "--part", "tale"], "did you mean 'tail'"),
        (["lemma1", "--seed", -1], "seed"),
        (["lemma1", "--jobs", 0], "jobs"),
        (["lemma1", "--sampler", "sort", "--n", "1e9"], "--sampler auto"),
        (["lemma1", "--frobnicate"], "No such option"),
        (["theorem2", "--tau", 1], "between 0 and 1"),
        (["theorem2", "--n", 4, "--tau", 0.8], "at least 5"),
        (["constants", "--dist", "exponential(1)", "--n", 5], "one of tau and k"),
        (["theorem4", "--budget", 1], "raise the budget"),
        (["report", "lemma9"], "did you mean"),
    ],
)
def test_bad_arguments(refused, args, expected):
    assert expected in refused(*args)


@pytest.mark.parametrize(
    "law, expected",
    [
        ("exponental(1)", "did you mean 'exponential'"),
        ("exponential(-1)", "must be positive"),
        ("exponential(nan)", "finite number"),
        ("exponential(1/0)", "finite real"),
        ("exponential(1, 2)", "exponential(rate)"),
        ("exponential(rat=1)", "did you mean 'rate'"),
        ("exponential(x)", "must be numbers"),
        ("steps(1, 2)", "a height after each"),
        ("hazard(-x)", "negative"),
        ("hazard(sqrt(1 - x))", "not a real number"),
        ("hazard(exp(-x))", "no distribution"),
        ("hazard(1/x)", "near 0"),
        ("hazard(y)", "unknown symbol"),
        ("hazard(9**9**9)", "too large"),
        ("hazard(((9**99)**99)**99)", "too large"),
        ("hazard(exp(1e9*log(49/50)))", "too large"),
        ("hazard(exp(exp(exp(99))))", "beyond"),
        ("hazard((2*x)**1e9)", "too large"),
        ("hazard(" + "1+" * 5000 + "x)", "characters"),
        ("hazard(" + "-" * 300 + "x)", "too"),
        ("hazard(x.__class__)", "not a formula"),
        ("hazard([x for x in (1, 2)])", "not a formula"),
        ("hazard('x')", "not a formula"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_laws(refused, law, expected):
    assert expected in refused("lemma1", "--dist", law)


def test_a_formula_is_never_run(refused, tmp_path):
    target = tmp_path / "touched"
    refused("lemma1", "--dist", f"hazard(__import__('pathlib').Path({str(target)!r}).touch())")
    assert not target.exists()
