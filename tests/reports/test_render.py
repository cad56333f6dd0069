"""Writing the report: nothing lost, nothing of anyone else's touched, and users' text stays text."""

import re
import signal
import subprocess
import sys

import pytest

import verify
from reports.output.exports import latex_table, to_csv
from reports.typesetting.markup import mathml
from simulations.storage.store import Store
from verify.checking.sweep import grids
from verify.results.provenance import open_store


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_stored_results_render_the_same_site_without_computing(cli, tmp_path, monkeypatch):
    assert cli("report", "theorem7", "--out", tmp_path / "a", "--jobs", 1).status == 0
    monkeypatch.setattr(grids, "judge", None)
    assert cli("report", "--from", tmp_path / "a/results.json", "--out", tmp_path / "b", "--jobs", 1).status == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("{", "not valid JSON"),
        ("[]", "no claim results"),
        ('{"schema": 9, "claims": []}', "upgrade"),
        ('{"schema": 1, "claims": [1]}', "damaged"),
    ],
)
def test_bad_stored_results(refused, tmp_path, text, expected):
    (tmp_path / "r.json").write_text(text)
    assert expected in refused("report", "--from", tmp_path / "r.json", "--out", tmp_path / "out", "--jobs", 1)


def test_a_bad_folder_is_refused_before_any_computing(refused, tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "judge", None)
    (tmp_path / "index.html").write_text("mine")
    assert "not written by this tool" in refused("report", "lemma1", "--out", tmp_path, "--jobs", 1)
    assert "cannot write" in refused("report", "lemma1", "--out", tmp_path / "index.html/below", "--jobs", 1)


def test_the_store_is_used_only_while_it_checks_out(tmp_path, monkeypatch):
    calls, judge = [], grids.judge
    monkeypatch.setattr(grids, "judge", lambda *args: calls.append(1) or judge(*args))

    def run(store, **options):
        result = verify.check(
            "lemma1", dist="linear(1,2)", n=9, k=2, gamma=1, runner=verify.Runner(store=store), **options
        )
        return result.cases, len(calls)

    cases, _ = run(open_store(tmp_path))
    assert run(open_store(tmp_path)) == (cases, 1)
    for entry in tmp_path.iterdir():
        entry.write_bytes(entry.read_bytes().replace(b"holds", b"wrong"))
    assert run(open_store(tmp_path)) == (cases, 2)
    assert run(Store(tmp_path, "another release")) == (cases, 3)
    assert run(open_store(tmp_path), seed=1)[1] == 4


INTERRUPTED_AFTER_SIX_RESULTS = """
import itertools, signal
from simulations.storage.store import Store
from verify.cli import main

save, count = Store.save, itertools.count(1)

def save_and_interrupt(*arguments):
    save(*arguments)
    if next(count) == 6:
        signal.raise_signal(signal.SIGINT)

Store.save = save_and_interrupt
main()
"""
"""The command line, which interrupts itself. Results can come in a burst, so a signal from outside may be too late."""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_an_interrupted_run_exits_cleanly_and_resumes(tmp_path, monkeypatch):
    arguments = ["report", "theorem3-repaired", "--out", tmp_path, "--jobs", "2"]
    command = [sys.executable, "-c", INTERRUPTED_AFTER_SIX_RESULTS, *arguments]
    # A shell that runs the tests in the background leaves SIGINT ignored.
    child = subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert "Traceback" not in child.communicate()[1] and child.returncode == 130
    laws, judge = set(), grids.judge
    monkeypatch.setattr(grids, "judge", lambda *args: laws.add(args[2].name) or judge(*args))
    (claim,) = verify.report(["theorem3-repaired"], out=tmp_path)["claims"]
    assert 0 < len(laws) <= claim["laws"] - 5 and not (tmp_path / ".cache").exists()


def test_text_stays_text():
    assert to_csv(["a", "b"], [["=1+1", "-1e-632"], ["@x", -1]]) == b"a,b\r\n'=1+1,-1e-632\r\n'@x,-1\r\n"
    assert rb"\textbackslash{}input\{x\} \& 5\%" in latex_table(["a"], [[r"\input{x} & 5%"]])
    assert not re.search("<(script|img)|href=[^&]", mathml(r"\text{<img src=x>}") + mathml(r"\href{x}{y}"))


def test_a_claim_as_an_assertion():
    with pytest.raises(AssertionError, match="replay: python -m verify check"):
        verify.assert_holds(verify.tail_claim("order-right", "0", "1/100"), dist="exponential(1)")
    with pytest.raises(AssertionError, match="not a pass"):
        verify.assert_holds(verify.tail_claim("order-right", "0", "2"), dist="exponential(1)")
