"""Sentences on the pages that would be false for some inputs, and so must depend on them."""

import math
import re
import shlex
from pathlib import Path

import pytest

import verify

RELEASED = Path(__file__).parents[2] / "released"
FEW = {"dist": "exponential(1)", "n": 5, "trials": 0}


def text_of(path):
    return " ".join(re.sub(r"<[^>]+>", "", path.read_text(encoding="utf-8")).split())


def page_of(folder, statement, **options):
    claim = verify.claim_from(statement, id="mine")
    verify.report([claim], out=folder, **FEW | options)
    return text_of(folder / "mine.html")


@pytest.mark.slow
def test_waived_assumptions_are_named_wherever_the_verdict_is(cli, tmp_path):
    cli(*shlex.split("report lemma1 --dist exponential(1) --n 20 --k 3 --assume-L 30 --trials 0 --out"), tmp_path)
    assert "Lemma 1, with its assumptions waived, is false" in text_of(tmp_path / "index.html")
    for name in ("index.html", "tables/verdicts.tex", "tables/verdicts.csv"):
        assert "refuted (assumptions waived)" in text_of(tmp_path / name)


@pytest.mark.slow
def test_a_result_without_a_derivation_is_not_said_to_rest_on_one(tmp_path):
    verify.report_from(RELEASED / "results-0.1.0.json", out=tmp_path)
    assert "the derivation below" not in text_of(tmp_path / "lemma1.html")


@pytest.mark.slow
def test_each_summary_of_looseness_names_its_part(tmp_path):
    verify.report(["lemma1"], out=tmp_path, k=2, **FEW)
    page = text_of(tmp_path / "lemma1.html")
    assert re.search(r"Radius \S+ in the median of the cases of part “tail”", page)
    assert re.search(r"Ratio \S+ in the median of the cases of part “mgf”", page)


@pytest.mark.slow
def test_a_median_counts_the_cases_that_it_leaves_out(cli, tmp_path):
    """The least of 5 exponentials is below its mean with probability 1 − 1/e. Radius 0 meets any larger bound."""
    gammas = [0.01, 0.1, 0.3, *range(1, 11)]
    left_out = sum(math.exp(-gamma) > 1 - 1 / math.e for gamma in gammas)
    verify.report(["lemma2"], out=tmp_path, k=5, gamma=gammas, **FEW)
    assert f"Left out: {left_out} cases of {len(gammas)} with no such factor" in text_of(tmp_path / "lemma2.html")
    options = [word for gamma in gammas for word in ("--gamma", gamma)]
    shown = cli("lemma2", "--dist", "exponential(1)", "--n", 5, "--k", 5, "--trials", 0, *options).out
    assert f"left out: {left_out} that have no such factor" in shown


@pytest.mark.slow
def test_a_users_h_is_not_called_the_complexity(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(
        '[[claim]]\nid = "mine"\nstatement = "Var(X(k)) <= H/(k*L**2)"\n'
        'free = {H = "H >= 1"}\nwhere = "H == 4 and k < n"\n'
    )
    cli("report", tmp_path / "mine.toml", "--trials", 0, "--out", tmp_path / "site")
    page = text_of(tmp_path / "site/mine.html")
    assert "Our derivation, line by line" in page and "This is the complexity" not in page


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, is_said",
    [
        ("P(X(1) <= gamma) >= 1 - n*exp(-gamma)", True),
        ("P(X(1) > gamma) <= n*exp(-gamma)", False),
        ("P(X(1) <= 4*gamma) >= 1 - 0.05", False),
    ],
)
def test_a_page_says_when_its_ratios_are_of_complements(tmp_path, statement, is_said):
    assert ("δ over 1 − P" in page_of(tmp_path, statement, gamma=2)) == is_said


@pytest.mark.slow
def test_no_violation_is_called_the_worst_beside_an_infinite_one(cli, tmp_path):
    page = page_of(tmp_path, "E(exp(lam*X(k))) <= 2", k=1, lam=[0.5, 2])
    assert "A violation:" in page and "Worst violation" not in page
    command = "check --statement 'E(exp(lam*X(k))) <= 2' --dist exponential(1) --n 5 --k 1 --lambda 0.5 --lambda 2"
    shown = cli(*shlex.split(command), "--trials", 0).out
    assert "A violation" in shown and "worst" not in shown
