"""`steps`: derivations that can be read, and obligations that another solver can check."""

import os
import re
import subprocess
import sys

import pytest

import verify
from tests.support.second_opinion import cvc5_answer
from verify.api.steps import steps


@pytest.mark.slow
def test_json_has_the_rules_and_each_proof_status(cli):
    body = cli("steps", "--json").json
    assert set(body["standing"]) == set(verify.claim_ids())
    assert (body["standing"]["lemma1"], body["standing"]["theorem5"], body["standing"]["theorem3"]) == (
        "derived",
        "cited",
        "none",
    )
    assert all(rule["name"] and rule["statement"] and rule["source"] for rule in body["rules"])


def test_each_line_has_its_formula_its_rule_and_earlier_lines(cli):
    body = cli("steps", "lemma1", "--lemmas", "--json").json
    derivations = [*body["proofs"]["lemma1"]["derivations"], *body["lemmas"]]
    names = {rule["name"] for rule in body["rules"]} | {lemma["name"] for lemma in body["lemmas"]} | {"lemma1 (mgf)"}
    for derivation in derivations:
        for number, line in enumerate(derivation["lines"], 1):
            assert line["number"] == number and line["formula"] and all(used < number for used in line["uses"])
            assert line["kind"] not in ("rule", "lemma") or line["by"] in names
            assert not re.search(r"#|Dummy|AtMost|Inverse|Fn\(", line["formula"] + line["latex"] + str(line["at"]))


def test_the_text_is_numbered_and_says_where_a_proof_stops(cli):
    assert re.search(
        r"\n +5\. X\(k\) = R\(Y\(k\)\).*(\n {9}\S.*)*\n +by the rule “Rényi's representation”",
        cli("steps", "lemma1").out,
    )
    assert "“negative association, for any monotone functions” needs" in cli("steps", "theorem3").out
    assert "The link that is missing: that an absolute Gaussian" in cli("steps", "boucheron-thomas").out
    assert "\n  Samples(p): ceiling(" in cli("steps", "theorem4").out
    assert "midpoint lemma”: derived" in cli("steps", "midpoint").out


def test_an_export_overwrites_nothing(refused, tmp_path):
    (tmp_path / "mine.txt").write_text("kept")
    for path in (tmp_path, tmp_path / "mine.txt", tmp_path / "mine.txt" / "below", ""):
        assert "--export" in refused("steps", "proposition2", "--export", path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.txt", "kept")]


@pytest.mark.slow
def test_the_obligations_are_the_same_in_every_process(tmp_path):
    for seed in "12":
        command = [sys.executable, "-m", "verify", "steps", "sharp-mgf", "--export", tmp_path / seed]
        subprocess.run(command, check=True, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed})
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / seed).iterdir()} for seed in "12")
    assert first == second and len(first) > 50


@pytest.mark.slow
@pytest.mark.parametrize("half", [0, 1])
def test_cvc5_refutes_no_obligation(tmp_path, half):
    written = steps(export=tmp_path)["export"]
    files = sorted(tmp_path.iterdir())
    answers = [cvc5_answer(path.read_text(encoding="utf-8")) for path in files[half::2]]
    assert len(files) == written["obligations"] and "sat" not in answers
    assert answers.count("unsat") > 0.9 * len(answers)


def test_cvc5_can_refute_one():
    assert cvc5_answer("(set-logic QF_NRA)(declare-const x Real)(assert (not (< x (* x x))))(check-sat)") == "sat"
