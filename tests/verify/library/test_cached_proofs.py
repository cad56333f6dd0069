"""Proofs and audits through the proof cache: what is a hit, what is a miss, and that no output tells them apart."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

import verify
from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished
from bounds.laws.certified import hazard_proofs
from bounds.laws.families import FAMILIES
from simulations.storage.keys import key_of
from simulations.storage.source_version import PACKAGES
from verify.api import steps as steps_api
from verify.api.reporting import claim_pages
from verify.claims import Route
from verify.cli import cli as commands
from verify.library import audit as audit_module
from verify.library import automatic_proofs, claim_ids, get_claim
from verify.library.audit import audit
from verify.proofs.audit import decide
from verify.proofs.audit.steps import Holds, Slip, at_most

ROOT = Path(verify.__file__).parents[1]
ONE_CASE = ("lemma1", "--dist=exponential(1)", "--n=10", "--k=2", "--gamma=1", "--trials=0")
TRUE_CLAIM = "Var(X(k)) <= 2/(k*L**2)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("QUANTILE_VERIFY_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("QUANTILE_VERIFY_NO_CACHE", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def forbid_proving(monkeypatch):
    """A call after which nothing is in memory, and any attempt to derive is a failure."""

    def forbid():
        audit_module._audit_of_built_in.cache_clear()
        for name in (
            "audit._derivation",
            "automatic_proofs.within",
            "automatic_proofs.preload_in_helper",
            "errata.evidence.decide",
        ):
            monkeypatch.setattr(f"verify.library.{name}", lambda *_, **__: pytest.fail("it was derived again"))
        monkeypatch.setattr(steps_api, "_steps", lambda *_: pytest.fail("it was derived again"))

    return forbid


def types_in(value):
    """The value with the type of each of its parts, which equality of records would overlook."""
    if isinstance(value, dict):
        return type(value), [(key, types_in(item)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return type(value), [types_in(item) for item in value]
    return type(value), value


def test_every_built_in_claim_has_a_key_of_its_own():
    assert len({key_of(get_claim(name)) for name in claim_ids()}) == len(claim_ids())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lemma1", "lemma4", "theorem3", "theorem7"])
def test_a_stored_audit_is_the_same_record(name, forbid_proving):
    derived = audit(get_claim(name))
    forbid_proving()
    assert types_in(audit(get_claim(name))) == types_in(derived)


@pytest.mark.slow
def test_what_a_page_cites_is_stored_for_each_claim(monkeypatch):
    claims = [get_claim("lemma1"), get_claim("lemma2")]
    derived = [claim_pages._cited_statements(claim, audit(claim)) for claim in claims]
    assert derived[0] != derived[1]
    monkeypatch.setattr(claim_pages, "_stated", lambda *_: pytest.fail("it was derived again"))
    assert types_in([claim_pages._cited_statements(claim, audit(claim)) for claim in claims]) == types_in(derived)


@pytest.mark.slow
@pytest.mark.parametrize("output", [(), ("--json",)])
@pytest.mark.parametrize("command", [ONE_CASE, ("steps", "lemma1", "--lemmas"), ("errata",)], ids=lambda c: c[0])
def test_the_output_is_the_same_with_no_cache_on_a_miss_and_on_a_hit(cli, folder, forbid_proving, command, output):
    afresh = cli(*command, *output, "--no-cache")
    assert afresh.status == 0 and not folder.exists()
    assert cli(*command, *output).out == afresh.out
    forbid_proving()
    assert cli(*command, *output).out == afresh.out
    with pytest.raises(pytest.fail.Exception, match="derived again"):
        cli(*command, *output, "--no-cache")


def test_every_command_takes_no_cache(cli):
    for name in ("lemma1", *commands.commands):
        assert "--no-cache" in cli(name, "--help").out


@pytest.mark.slow
def test_finished_sweeps_are_kept_without_the_proof_cache(cli, folder, tmp_path, monkeypatch):
    first = cli(*ONE_CASE, "--cache", tmp_path / "sweeps", "--no-cache", "--json")
    monkeypatch.setattr("verify.checking.sweep.grids.judge", None)
    assert cli(*ONE_CASE, "--cache", tmp_path / "sweeps", "--no-cache", "--json").cases == first.cases
    assert not folder.exists()


@pytest.mark.slow
def test_a_claim_that_is_edited_in_memory_does_not_get_the_stored_proof():
    lemma = get_claim("lemma1")
    tail, mgf = lemma.parts
    assert audit(lemma).standing == audit(replace(lemma, note="a copy")).standing == "derived"
    for edited in (
        replace(lemma, parts=(replace(tail, right=tail.right / 100), mgf)),
        replace(lemma, parts=(replace(tail, where=sp.true), mgf)),
        replace(lemma, parts=(replace(tail, relation=">="), mgf)),
        replace(lemma, assumes=()),
    ):
        assert audit_module.proof_status_of(edited) == "none"
        assert audit(edited) is None or audit(edited).standing == "none"


@pytest.mark.slow
def test_a_users_claim_is_known_by_its_statement_and_not_by_its_id(forbid_proving):
    audit(get_claim("lemma1"))
    true, false = (replace(verify.claim_from(text), id="lemma1") for text in (TRUE_CLAIM, "Var(X(k)) <= 0"))
    derived = verify.prove(true)
    assert derived.standing == "derived" and verify.prove(false) is None
    forbid_proving()
    automatic_proofs.preload_lemmas(true)
    assert types_in(verify.prove(true)) == types_in(derived) and verify.prove(false) is None


@pytest.mark.parametrize("error", [OutOfTime("stopped"), Unfinished("MemoryError")])
def test_an_attempt_that_is_cut_short_is_not_kept(folder, monkeypatch, error):
    def cut_short(*arguments, **keywords):
        raise error

    monkeypatch.setattr(automatic_proofs, "within", cut_short)
    assert automatic_proofs.attempt_proof(verify.claim_from(TRUE_CLAIM)).ending in ("out of time", "failed")
    assert not folder.exists()


@pytest.mark.slow
@pytest.mark.parametrize("in_a_slip", [False, True])
def test_an_audit_with_a_step_that_was_cut_short_is_not_kept(folder, monkeypatch, in_a_slip):
    def cut_short(*arguments):
        raise OutOfTime("stopped")

    claim = verify.claim_from(TRUE_CLAIM)
    step = Holds(f"a step of this test, {in_a_slip}", "", at_most(sp.S.Zero, sp.S.One))
    claim = replace(claim, routes=(Route(claim.parts[0], "printed", (Slip(step, step) if in_a_slip else step,)),))
    with monkeypatch.context() as patch:
        patch.setattr(decide, "within", cut_short)
        assert audit(claim).routes[0].steps[0].status == "open"
    assert audit(claim).routes[0].steps[0].status == "open"  # the process remembers the stop
    assert not folder.exists()


def test_what_is_proved_of_a_hazard_is_kept(monkeypatch):
    def findings(*parameters):
        hazard_proofs._for_family.cache_clear()
        return FAMILIES["truncweibull"](*map(sp.Rational, parameters)).assumptions

    first = findings(2, 1, 1)
    assert first.monotone.evidence == "symbolic"
    monkeypatch.setattr(hazard_proofs, "nonnegative", lambda expr: pytest.fail("it was derived again"))
    assert findings(2, 1, 1) == first
    assert not findings("1/2", 1, 1).monotone.holds


AUDIT = """
import json, sys
from verify.library import get_claim
from verify.library.audit import audit
status = audit(get_claim("theorem7")).standing
print(json.dumps({"standing": status, "derived_now": "z3" in sys.modules}))
"""


@pytest.mark.slow
def test_a_change_to_the_source_is_a_miss(tmp_path):
    copy = tmp_path / "copy"
    for package in (*PACKAGES, "reports"):
        shutil.copytree(ROOT / package, copy / package, ignore=shutil.ignore_patterns("html"))

    def run():
        command = [sys.executable, "-c", AUDIT]
        return json.loads(subprocess.check_output(command, cwd=copy, env={**os.environ, "PYTHONPATH": str(copy)}))

    assert run() == {"standing": "cited", "derived_now": True}
    assert run() == {"standing": "cited", "derived_now": False}
    for name in ("library/paper/theorem7.py", "library/derivations/lemma1.py", "proofs/kernel/facts.py"):
        with (copy / "verify" / name).open("a") as file:
            file.write("# an edit\n")
        assert run() == {"standing": "cited", "derived_now": True}
    rules = copy / "verify/proofs/theory/rules.py"
    rules.write_text(rules.read_text("utf-8").replace('cites="theorem7"', "cites=None"), "utf-8")
    assert run() == {"standing": "none", "derived_now": True}
