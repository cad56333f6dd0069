"""Assertions for test suites. `verify.strategies` draws the cases, and docs/testing.md is the manual."""

import math
from dataclasses import replace

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.numbers import Number
from bounds.runtime.threads import exclusive
from bounds.runtime.work import OutOfWork, WorkMeter
from verify.api import assert_holds, failures
from verify.api.hypothesis_hooks import aim_at, off_the_clock, reject_example
from verify.checking.judge import judge
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.request import Request
from verify.checking.work_limits import CASE_OF_SEARCH, NARROWED_SWEEP, scale_for
from verify.results.cases import Case
from verify.searching.scoring.scorer import Scorer
from verify.strategies import Point

__all__ = ["assert_case", "assert_holds"]

_LOOSEST = -1000.0
"""The least target that Hypothesis is given. It takes no infinite one."""


def assert_case(case: Point, *, trials: Number = 0) -> Case:
    """Raise `AssertionError`, with both sides and a command that replays it, if the claim fails at this point.

    An example that decides nothing, because the bound is vacuous or the sides cannot be told apart, is rejected, and
    Hypothesis draws another. With `trials`, that many simulated draws must also agree with what is computed.
    Returns the record of the case, which has both sides as `.value` and `.bound`.
    """
    __tracebackhide__ = True
    if not isinstance(case, Point):
        raise InputError(f"assert_case takes an example of strategies.cases(claim), not a {type(case).__name__}")
    with off_the_clock(), exclusive:
        request = Request.read(trials=trials)
        tightness = _tightness(case)
        record = _judged(case, request, is_suspect=tightness > 0)
        failure = failures.of_case(case.claim, record)
    if failure:
        raise AssertionError(failure)
    if record.outcome != "holds":
        reject_example(record.outcome)
        raise AssertionError(f"{case!r} is {record.outcome}, which is not a pass")
    aim_at(min(max(tightness, _LOOSEST), 0.0), label=f"tightness of {case.claim.id}")
    return record


def _judged(point: Point, request: Request, is_suspect: bool) -> Case:
    """A point that fails in floats gets the work that its replay command would get.

    If that is too little for ball arithmetic, floats still show the violation. They never give a pass.
    """
    claim, part, subject, params = point.claim, point.part, point.subject, point.params
    limit = NARROWED_SWEEP.hard if is_suspect else CASE_OF_SEARCH
    with WorkMeter(limit * scale_for(claim, request)):
        (record,) = judge(claim, part, subject, [params], request)
    if is_suspect and record.cause == STOPPED.cause:
        (rough,) = judge(claim, part, subject, [params], request, only_floats=True)
        if rough.outcome == "violated":
            return replace(rough, reason=STOPPED.reason)
    return record


def _tightness(point: Point) -> float:
    """What the search maximises: about the log of the smaller side over the larger, in floats.

    It is positive at a violation, and -inf if the smaller side is 0, or if floats cannot give the sides.
    """
    try:
        with accuracy(), WorkMeter(NARROWED_SWEEP.hard):
            return Scorer(point.claim, point.part).trial(point.subject, point.params).promise
    except OutOfWork:
        return -math.inf
