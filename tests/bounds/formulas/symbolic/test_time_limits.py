"""Symbolic work is limited by the helper's processor time, and each stop leaves a note."""

import os
import sys
import time
from contextlib import suppress

import psutil
import pytest
import sympy as sp

import verify
from bounds.formulas.symbolic.time_limits import (
    OutOfTime,
    Unfinished,
    cache_with_time_limits,
    stop_helper,
    time_limits,
    within,
)
from verify.checking.outcomes import equality

ENDLESS = (pow, 7, 10**10)


def test_waiting_for_the_processor_does_not_count():
    assert within(0.2, time.sleep, 0.6) is None


def test_a_call_that_never_runs_is_stopped_in_the_end():
    with pytest.raises(OutOfTime, match="of waiting"):
        within(0.02, time.sleep, 600)


@pytest.mark.slow
def test_a_stop_leaves_a_note_each_time_that_its_answer_is_used():
    @cache_with_time_limits(maxsize=1)
    def attempt():
        try:
            return within(0.2, *ENDLESS, task="a long power")
        except Unfinished:
            return None

    for _ in range(2):
        with time_limits() as notes:
            attempt()
        assert notes == ["a long power was stopped after 0.2 s of processor time"]
    with time_limits() as notes:
        within(5, abs, -1)
    assert notes == []


@pytest.mark.slow
def test_a_result_says_if_the_clock_stopped_the_comparison_of_a_tie(monkeypatch, cli):
    point = {"dist": "exponential(1)", "n": 3, "trials": 0}
    settled = verify.check(verify.claim_from("E(X(1)) == 11/6"), **point)
    assert (settled.verdict, settled.time_limits) == ("supported", [])
    monkeypatch.setattr(equality, "within", lambda seconds, *_, task: within(0.2, *ENDLESS, task=task))
    stopped = verify.check(verify.claim_from("6*E(X(1)) == 11"), **point)
    assert stopped.verdict == "undecided" and "was stopped after" in stopped.time_limits[0]
    assert "time limit: " in cli("check", "--statement=6*E(X(1)) == 11", "--dist=exponential(1)", "--n=3").out


def test_a_result_says_if_the_clock_left_its_law_in_floats(monkeypatch):
    module = sys.modules["bounds.laws.certified.from_hazard"]
    monkeypatch.setattr(module, "within", lambda seconds, *_, task: within(0.2, *ENDLESS, task=task))
    law = verify.distribution("shifted(hazard(1 + x/977),1)")
    result = verify.check(verify.claim_from("mean <= 3", laws="continuous"), dist=law, trials=0)
    assert result.cases[0].evidence == "numeric"
    assert result.time_limits == ["integrating a hazard exactly was stopped after 0.2 s of processor time"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the launcher here is a shell script")
def test_the_limits_watch_the_interpreter_behind_a_launcher(monkeypatch, tmp_path):
    """In a Windows venv, `sys.executable` starts the real interpreter as a child."""
    launcher = tmp_path / "launcher"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    stop_helper()
    monkeypatch.setattr(sys, "executable", str(launcher))
    try:
        interpreter = psutil.Process(within(5, os.getpid))
        assert interpreter.ppid() != os.getpid()
        with pytest.raises(Unfinished, match="512 MB"):
            within(300, list, range(5 * 10**7))
        with suppress(psutil.NoSuchProcess):  # it takes a moment to die, and then is gone or waits to be reaped
            assert any(time.sleep(0.1) or interpreter.status() == psutil.STATUS_ZOMBIE for _ in range(300))
    finally:
        stop_helper()


def test_symbolic_work_is_cut_off():
    with pytest.raises(Unfinished):
        within(0.3, sp.simplify, 10**9 * sp.log(sp.Rational(49, 50)) + sp.log(3))
    assert within(5, sp.expand, sp.Integer(2)) == 2


@pytest.mark.slow
def test_symbolic_work_cannot_fill_the_memory():
    with pytest.raises(Unfinished, match="512 MB"):
        within(300, list, range(5 * 10**7))
    assert within(5, list, range(2)) == [0, 1]
