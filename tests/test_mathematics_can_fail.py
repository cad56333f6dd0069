"""tests/mathematics fails when the source says something other than the paper, and its table says what ran."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import verify
from tests.mathematics import table

ROOT = Path(__file__).parents[1]


@pytest.fixture
def copy(tmp_path):
    """The source and the tests, to be changed."""
    for folder in ("bounds", "simulations", "verify", "reports", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("html", "*.nb?", "__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def run_pytest(folder, *args):
    """The exit status, and each row of the table as (examples, ratio, verdict). Collection must succeed."""
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *args]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert table.LEGEND in done.stdout and "\nERROR " not in done.stdout, done.stdout + done.stderr
    lines = done.stdout.partition(table.LEGEND)[0].rpartition("tightest ratio   verdict\n")[2].splitlines()
    assert all(len(line) <= 80 for line in [*lines, table.LEGEND])
    return done.returncode, {name: tuple(rest) for name, *rest in (re.split(r" {2,}", line) for line in lines)}


def test_each_of_the_18_statements_has_a_file(cli):
    listed = {claim["id"] for claim in cli("list", "--json").json["claims"]}
    files = {path.stem.removeprefix("test_") for path in (ROOT / "tests/mathematics").glob("test_*.py")}
    assert len(listed) == 18 and listed == set(verify.claim_ids("paper")) == files - {"constants"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, path, printed, smaller",
    [
        ("lemma1", "bounds/constants.py", "v_r: 2 /", "v_r: sp.Rational(1999, 1000) /"),
        ("lemma1", "bounds/constants.py", "c_r: 2 /", "c_r: sp.Rational(1999, 1000) /"),
        ("lemma1", "verify/library/paper/lemma1.py", "+ c_r * gamma", "+ c_r * gamma * 999 / 1000"),
        ("theorem8", "bounds/bandit/complexity.py", "H_tilde) + C)", "H_tilde) + C * 999 / 1000)"),
    ],
)
def test_a_constant_that_is_slightly_too_small_fails(copy, statement, path, printed, smaller):
    """The bounds have room to spare, so a hunt for counterexamples would miss this. The reference values do not."""
    source = (copy / path).read_text(encoding="utf-8")
    assert source.count(printed) == 1
    (copy / path).write_text(source.replace(printed, smaller), encoding="utf-8")
    status, rows = run_pytest(copy, "tests/mathematics", "-k", f"{statement} and reference_values", "--exitfirst")
    assert (status, {name: row[1:] for name, row in rows.items()}) == (1, {statement: ("-", "FAILED")})


@pytest.mark.slow
def test_the_table_says_what_ran_in_workers_of_the_whole_suite():
    chosen = (
        "test_lemma1.py and (reference_values or test_derivation)",
        "test_lemma2.py and reference_values",
        "test_theorem3.py and fails_for_the_minimum",
        "test_theorem7.py and (reference_values or cited)",
    )
    status, rows = run_pytest(ROOT, "tests", "-n", "2", "-k", " or ".join(f"({each})" for each in chosen))
    assert status == 0
    assert {name: (examples, verdict) for name, (examples, _, verdict) in rows.items()} == {
        "lemma1": ("18", "proved"),  # three distributions, three ranks and two parts
        "lemma2": ("18", "supported"),
        "theorem3": ("2", "refuted"),
        "theorem3-repaired": ("2", "supported"),
        "theorem7": ("4", "cited and checked"),
    }
    assert 0 < float(rows["lemma1"][1]) < 1
    assert float(rows["theorem3"][1]) == pytest.approx(5.84276 / 4.27973, abs=0.001)


def report(statement, *notes, failed=False, when="call"):
    nodeid = f"tests/mathematics/test_{statement}.py::test_it"
    return SimpleNamespace(nodeid=nodeid, failed=failed, when=when, user_properties=[(table.PROPERTY, notes)])


EXAMPLE = {"statement": "lemma1", "ratio": 0.5}
DERIVATION = {"statement": "lemma1", "verdict": "proved"}


@pytest.mark.parametrize(
    "reports, verdict",
    [
        ([report("lemma1")], "not checked"),
        ([report("lemma1", EXAMPLE)], "supported"),
        ([report("lemma1", EXAMPLE), report("lemma1", DERIVATION)], "proved"),
        ([report("lemma1", DERIVATION), report("lemma1", failed=True)], "FAILED"),
        ([report("lemma1", DERIVATION), report("lemma1", failed=True, when="setup")], "FAILED"),
        ([report("lemma1", failed=True, when="collect")], "FAILED"),
        ([report("lemma1", EXAMPLE), report("lemma2", failed=True)], "supported"),
    ],
)
def test_a_verdict_follows_from_the_reports(reports, verdict):
    assert table.rows_of(reports)["lemma1"].verdict == verdict


def test_a_point_that_is_tried_twice_counts_once():
    here, there = ({**EXAMPLE, "point": point} for point in ("here", "there"))
    assert table.rows_of([report("lemma1", here, there), report("lemma1", here)])["lemma1"].examples == 2
