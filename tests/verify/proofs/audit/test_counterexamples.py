"""A witness is a point that can occur, and Z3's answers do not depend on the clock."""

import math
from fractions import Fraction

import pytest
import sympy as sp
import z3

import verify
from bounds.symbols import K, L, k, log_bar, n, tau, v_r
from verify.library.printed_proofs._common import u, w
from verify.library.printed_proofs.theorem4 import FIRST_PHASE
from verify.proofs.audit import smt
from verify.proofs.audit.decide import _decide, decide
from verify.proofs.audit.steps import Holds, Slip, at_most


def printed_steps():
    steps = [step for name in verify.claim_ids() for route in verify.get_claim(name).routes for step in route.steps]
    parts = [part for step in steps for part in ([step.printed, step.intended] if isinstance(step, Slip) else [step])]
    return list(dict.fromkeys(part for part in parts if isinstance(part, Holds)))


def witness_of(step):
    return {name: Fraction(value) for name, value in decide(step).witness.items()}


def broken_definitions(at):
    """From the paper's text, with none of the package's formulas."""
    broken = set()
    if "tau" in at and not 0 < at["tau"] < 1:
        broken.add("tau")
    if {"k", "n", "tau"} <= at.keys() and at["k"] != math.floor(at["n"] * (1 - at["tau"])):
        broken.add("k")
    if "log_bar" in at and at["log_bar"] != Fraction(1, 2) + sum(Fraction(1, i) for i in range(2, int(at["K"]) + 1)):
        broken.add("log_bar")
    if {"budget", "n"} <= at.keys() and at["n"] != math.ceil((at["budget"] - at["K"]) / (at["log_bar"] * at["K"])):
        broken.add("n")
    return broken | {name for name in ("n", "k", "K", "budget") if name in at and at[name] % 1}


def test_every_witness_of_the_library_respects_the_definitions():
    refuted = [step for step in printed_steps() if decide(step).status == "refuted"]
    assert FIRST_PHASE in refuted and len(refuted) == 9
    for step in refuted:
        at = witness_of(step)
        assert not broken_definitions(at), (step.name, at)
        values = {symbol: sp.Rational(at[symbol.name]) for symbol in step.statement.doit().free_symbols}
        assert not step.statement.doit().xreplace(values), step.name


def test_an_impossible_witness_is_noticed():
    assert broken_definitions({"K": 10, "budget": 100, "log_bar": 1, "n": 10}) == {"log_bar", "n"}


@pytest.mark.parametrize(
    "statement",
    [at_most(log_bar, K), at_most(1, log_bar), at_most(v_r * k * L**2, 2), at_most(tau, 1), at_most(k, n)],
)
def test_a_step_that_fails_only_against_a_definition_is_not_refuted(statement):
    assert decide(Holds("", "", statement)).status == "sampled"


def test_a_witness_names_what_defines_its_values():
    assert witness_of(Holds("", "", at_most(log_bar, 1))) == {"K": 3, "log_bar": Fraction(4, 3)}


@pytest.mark.slow
def test_the_library_needs_a_small_share_of_the_solvers_work(monkeypatch):
    answers, check = [], z3.Solver.check
    monkeypatch.setattr(z3.Solver, "check", lambda solver: answers.append(check(solver)) or answers[-1])
    monkeypatch.setattr(smt, "WORK", smt.WORK // 50)
    for step in printed_steps():
        assert _decide(step).status in ("established", "refuted"), step.name
    assert len(answers) > 50 and z3.unknown not in answers


def test_the_solver_stops_by_its_count_of_work(monkeypatch):
    statement = at_most(2 * u * w, u**2 + w**2)
    assert smt.follows(statement, ()) == (True, None)
    monkeypatch.setattr(smt, "WORK", 10)
    assert smt.follows(statement, ()) == (False, None)
