"""Sentences on the pages that would be false for some inputs, and so must depend on them."""

import re
import shlex
from pathlib import Path

import pytest

import verify
from reports import wording
from reports.pages.claim_looseness import heat_table
from simulations import intervals

RELEASED = Path(__file__).parents[1] / "released"
FEW = {"dist": "exponential(1)", "n": 5, "trials": 0}
UPPER_BOUND = {"name": "only", "parameters": [], "probability": False, "relation": "<="}


def text_of(path):
    return " ".join(re.sub(r"<[^>]+>", "", path.read_text(encoding="utf-8")).split())


def page_of(folder, statement, **options):
    claim = verify.claim_from(statement, id="mine")
    verify.report([claim], out=folder, **FEW | options)
    return text_of(folder / "mine.html")


def case(dist, outcome="holds", value=1, looseness=None):
    return {"part": "only", "dist": dist, "params": {}, "outcome": outcome, "value": value, "looseness": looseness}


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
    [("P(X(1) <= gamma) >= 1 - n*exp(-gamma)", True), ("P(X(1) > gamma) <= n*exp(-gamma)", False)],
)
def test_a_page_says_when_its_ratios_are_of_complements(tmp_path, statement, is_said):
    assert ("each ratio on this page" in page_of(tmp_path, statement, gamma=2)) == is_said


@pytest.mark.slow
def test_no_violation_is_called_the_worst_beside_an_infinite_one(tmp_path):
    page = page_of(tmp_path, "E(exp(lam*X(k))) <= 2", k=1, lam=[0.5, 2])
    assert "A violation:" in page and "Worst violation" not in page


@pytest.mark.parametrize(
    "relation, outcome, cell",
    [("<=", "holds", (float("inf"), "h5")), (">=", "violated", (0, "bad")), (">=", "holds", None)],
)
def test_a_left_side_of_zero_is_infinitely_loose_only_under_an_upper_bound(relation, outcome, cell):
    table = heat_table([case("a", outcome, value=0)], UPPER_BOUND | {"relation": relation})
    assert (table and table["rows"][0][1][0]) == cell


def test_the_pages_know_how_often_an_interval_may_miss():
    """`reports` may not import it."""
    assert wording.FALSE_ALARM == intervals.FALSE_ALARM


def test_a_table_that_is_cut_short_keeps_its_violations_and_its_tightest_rows():
    cases = [case(f"d{i}", looseness=3 - i / 100) for i in range(200)] + [case("last", "violated", looseness=-1)]
    table = heat_table(cases, UPPER_BOUND)
    assert [dist for dist, _ in table["rows"][:2]] == ["last", "d199"]
    assert len(table["rows"]) < table["rows_in_all"] == 201
