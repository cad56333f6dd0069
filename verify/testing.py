"""Assertions for test suites: that a claim holds at one generated case, or over a whole check.

A *claim* is one or more inequalities, called its *parts*. A *case* is one part at one *point*: a law (or a set of arms,
or a finite probability space) and a value of each parameter. `verify.strategies` generates points, and docs/testing.md
is the manual.

A case is decided by `judge`, the function that `verify.check` uses too, in ball arithmetic where it can be. A case that
neither holds nor fails is never a pass: Hypothesis, the property-testing library, is told to draw another, and outside
a property test the assertion fails.
"""

import math
from dataclasses import replace

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.numbers import Number
from bounds.runtime.threads import exclusive
from bounds.runtime.work import OutOfWork, WorkMeter
from verify.api import assert_holds, failures
from verify.api.hypothesis_hooks import off_the_clock, reject_example, target_tightness
from verify.checking.judge import judge
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.request import Request
from verify.checking.work_limits import CASE_OF_SEARCH, NARROWED_SWEEP, scale_for
from verify.results.cases import Case
from verify.searching.scoring.scorer import Scorer
from verify.strategies import Point

__all__ = ["assert_case", "assert_holds"]

_LEAST_TARGET = -1000.0
"""The least tightness that Hypothesis is given to maximise, as it takes no infinite target."""


def assert_case(case: Point, *, trials: Number = 0) -> Case:
    """Assert that a claim holds at one point from `verify.strategies.cases`.

    An example that decides nothing, because the bound is vacuous or the sides cannot be told apart, is rejected, and
    Hypothesis draws another. For one that passes, Hypothesis is told how tight it was, and looks for tighter ones.

    Args:
        case: The point, which knows its claim.
        trials: If it is not 0, a simulation with so many trials must also agree with the computed sides.

    Returns:
        The record of the case, which has the two sides as `value` and `bound`, and the kind of `evidence`.

    Raises:
        AssertionError: If the claim fails at the point, with both sides and a command that replays it. Also if the
            simulation disagrees, or if the point decides nothing and there is no other example to draw.
        InputError: If `case` is not a `Point`.

    >>> import verify
    >>> from fractions import Fraction
    >>> from verify.strategies import Point
    >>> claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)")
    >>> law = verify.distribution("exponential(1)")
    >>> record = assert_case(Point(claim, claim.parts[0], law, {"n": Fraction(2), "k": Fraction(1)}))
    >>> record.value, record.bound, record.evidence
    (1.25, 2, 'certified')
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this function
    if not isinstance(case, Point):
        raise InputError(f"assert_case takes an example of strategies.cases(claim), not a {type(case).__name__}")
    with off_the_clock(), exclusive:
        request = Request.read(trials=trials)
        tightness = _tightness(case)
        record = _judged(case, request, fails_in_floats=tightness > 0)
        failure = failures.message_for_case(case.claim, record)
    if failure:
        raise AssertionError(failure)
    if record.outcome != "holds":
        reject_example(record.outcome)  # this returns only if there is no other example to draw
        raise AssertionError(f"{case!r} is {record.outcome}, which is not a pass")
    target_tightness(min(max(tightness, _LEAST_TARGET), 0.0), label=f"tightness of {case.claim.id}")
    return record


def _judged(point: Point, request: Request, fails_in_floats: bool) -> Case:
    """Decide the case under a limit of work, which is a count of numerical steps (`bounds.runtime.work`).

    A point that fails in floats gets the larger limit of the command that would replay it. If even that is too little
    for ball arithmetic, the violation is reported from floats. This fallback never turns a stopped case into a pass.
    """
    claim, part, population, params = point.claim, point.part, point.subject, point.params
    limit = NARROWED_SWEEP.hard if fails_in_floats else CASE_OF_SEARCH
    with WorkMeter(limit * scale_for(claim, request)):
        (record,) = judge(claim, part, population, [params], request)
    if fails_in_floats and record.cause == STOPPED.cause:
        (in_floats,) = judge(claim, part, population, [params], request, only_floats=True)
        if in_floats.outcome == "violated":
            return replace(in_floats, reason=STOPPED.reason)
    return record


def _tightness(point: Point) -> float:
    """Return about log(a/b) in floats, for the claim a <= b. The search for counterexamples maximises this too.

    For a bound on a probability it is divided by 1 - log(bound). It is positive at a violation, and -inf if a is 0, or
    if floats cannot give the sides.
    """
    try:
        with accuracy(), WorkMeter(NARROWED_SWEEP.hard):
            return Scorer(point.claim, point.part).trial(point.subject, point.params).fitness
    except OutOfWork:
        return -math.inf
