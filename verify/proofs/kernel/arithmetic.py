"""Asking Z3 whether a system of polynomial inequalities, written in SMT-LIB by `smtlib.py`, has no solution.

Only the answer `unsat` counts, and the proof kernel trusts Z3 for it. The limits below are in Z3's own units of work,
so no clock is involved and a busy machine changes no answer. They decide only whether a proof is found, never its
truth.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

import z3


class SolverAttempt(NamedTuple):
    """One run of Z3: the name of its tactic, its limit in units of work, and its random seed."""

    tactic: str
    work: int
    seed: int


ATTEMPTS = (
    SolverAttempt("qfnra-nlsat", work=300_000, seed=0),
    SolverAttempt("smt", work=10_000, seed=0),
    SolverAttempt("qfnra-nlsat", work=1_000_000, seed=1),
)
"""These are tried in turn until one gives an answer. nlsat is Z3's decision procedure for real polynomials."""

QUICK_ATTEMPTS = (SolverAttempt("qfnra-nlsat", work=100_000, seed=0),)
"""For the search for a proof, which asks many questions, most of them about goals that do not follow."""

_attempts: ContextVar[tuple[SolverAttempt, ...]] = ContextVar("attempts", default=ATTEMPTS)


def has_no_solution(script: str) -> bool:
    """Whether Z3 shows that the SMT-LIB script is unsatisfiable. It is False too if Z3 runs out of work."""
    return _is_unsatisfiable(script, _attempts.get())


@contextmanager
def quickly() -> Iterator[None]:
    """Give Z3 less work inside this block. That can lose a proof, and never makes one."""
    token = _attempts.set(QUICK_ATTEMPTS)
    try:
        yield
    finally:
        _attempts.reset(token)


@lru_cache(maxsize=2**14)
def _is_unsatisfiable(script: str, attempts: tuple[SolverAttempt, ...]) -> bool:
    for attempt in attempts:
        solver = z3.Tactic(attempt.tactic, z3.Context()).solver()
        seed_option = "random_seed" if attempt.tactic == "smt" else "seed"
        solver.set("rlimit", attempt.work, seed_option, attempt.seed)
        solver.set("ctrl_c", False)  # otherwise Z3 would catch Ctrl-C, and answer that it does not know
        solver.from_string(script)
        answer = solver.check()
        if answer != z3.unknown:
            return bool(answer == z3.unsat)
    return False
