"""Chooses and judges the cases that a search reports for one part, from the results of its shards.

A *part* is one inequality of a claim, and a *shard* is one run of hill climbing in floats. A *case* is what the *judge*
records of a part at one point, in ball (interval) arithmetic where it can. In order of preference, the cases reported
are:

1. the simplest certified counterexample that a shard found;
2. a certified counterexample at the end of a parameter's range;
3. at most one violation that could not be certified, followed by the tightest case that the judge can settle.

Every case comes from the judge, so none rests on the search's scores. A violation that the judge too can show only in
floats is reported as not certified. The constants bear on how much is judged before giving up, and so on speed and on
whether a counterexample is found, but not on the truth of any case.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from bounds.runtime.work import OutOfWork, WorkMeter
from verify.checking.judge import judge
from verify.checking.looseness import with_factors
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.request import Request
from verify.claims import Claim, Part
from verify.results.cases import UNSETTLED_VIOLATION, Case
from verify.searching.endpoints import violations_at_the_ends
from verify.searching.scoring.trial import NEAR_TIE, Trial
from verify.searching.shards import ShardResult
from verify.searching.unconfirmed import UnconfirmedViolation

_Judge: TypeAlias = Callable[[Trial], Case]

_MOST_JUDGED_AGAIN = 3
"""How many unconfirmed violations that are known to meet the claim's condition `where` are judged a second time."""

_WORK_FOR_NEAR_TIES, _WORK_FOR_ALL_TIGHT_CASES = 0.5, 1.5
"""Once the first amount is spent on the tightest cases, no near tie is begun. Past the second, no case is.

The unit is one case's limit of work, which is counted in steps and not by a clock (see `bounds.runtime.work`).
"""


def final_cases(claim: Claim, part: Part, results: Sequence[ShardResult], request: Request, limit: float) -> list[Case]:
    """Return the cases to report. The list is empty if no shard found a point inside the region.

    Each case gets this `limit` of work. A counterexample has been certified already, so it is judged again with no
    limit, this time with the digits and the simulation that the request asks for.
    """

    def judged(trial: Trial, work: float = limit) -> Case:
        with WorkMeter(work):
            cases = judge(claim, part, trial.population, [trial.params], request)
        (case,) = with_factors(claim, part, trial.population, cases, request)
        return case

    def judged_in_floats(trial: Trial) -> Case:
        # A limit here could only lose the violation. A climb has already afforded rougher floats at the same point.
        (case,) = judge(claim, part, trial.population, [trial.params], request, only_floats=True)
        return replace(case, reason=STOPPED.reason) if case.outcome == "violated" else case

    counterexamples = [result.counterexample for result in results if result.counterexample]
    if counterexamples:
        # The shortest to write down, with any whose sides are too small to print (`is_too_deep`) as a last resort.
        simplest = min(counterexamples, key=lambda trial: (trial.is_too_deep, trial.text_length))
        return [judged(simplest, math.inf)]

    tight_trials = [trial for result in results for trial in result.tight_trials]
    # `excess` is the search's score, usually the log of the side that should be smaller over the other. It is negative
    # where the claim holds, and -inf where there is no score, so the tightest trials come first.
    tight_trials.sort(key=lambda trial: -trial.excess)
    at_an_end, unconfirmed_at_ends = _try_the_ends(claim, part, tight_trials, limit)
    if at_an_end:
        return [judged(at_an_end, math.inf)]

    unconfirmed = [violation for result in results for violation in result.unconfirmed] + unconfirmed_at_ends
    return [*_case_of_unconfirmed(unconfirmed, judged, judged_in_floats), *_tightest_cases(tight_trials, judged, limit)]


def _try_the_ends(
    claim: Claim, part: Part, starts: Sequence[Trial], limit: float
) -> tuple[Trial | None, list[UnconfirmedViolation]]:
    """Return a certified violation at an end of a range, or None, and the unconfirmed ones that were met on the way."""
    unconfirmed: list[UnconfirmedViolation] = []
    with WorkMeter(limit), suppress(OutOfWork):
        for trial, case in violations_at_the_ends(claim, part, starts):
            if case.refutes:
                return trial, unconfirmed
            unconfirmed.append(UnconfirmedViolation(trial, case))
    return None, unconfirmed


def _case_of_unconfirmed(
    violations: Sequence[UnconfirmedViolation], judged: _Judge, judged_in_floats: _Judge
) -> list[Case]:
    """Judge the most convincing unconfirmed violations again, and return at most one case to stand for them all.

    That case is the first that is `violated`, or else one whose inequality fails at a point that may lie outside
    `where` (its cause is `UNSETTLED_VIOLATION`), or else the first that was judged.
    """
    # A violation is credible if the judge saw it too, or ran out of work (the cause `STOPPED`) before it could look.
    credible = [violation for violation in violations if violation.is_credible]
    if not credible:
        return [judged(violations[0].trial)] if violations else []

    # Those that the judge called violated come first, and then the clearest. Those that may lie outside `where` seldom
    # become certain, so they get one place of their own, and cannot crowd the others out.
    credible.sort(key=lambda violation: (violation.case.outcome != "violated", -violation.trial.excess))
    may_refute = [violation for violation in credible if violation.case.cause != UNSETTLED_VIOLATION]
    may_lie_outside = [violation for violation in credible if violation.case.cause == UNSETTLED_VIOLATION]
    cases = []
    for violation in [*may_refute[:_MOST_JUDGED_AGAIN], *may_lie_outside[:1]]:
        case = _judged_again(violation, judged, judged_in_floats)
        if case.outcome == "violated":
            return [case]
        cases.append(case)
    return [next((case for case in cases if case.shows_violation), cases[0])]


def _judged_again(violation: UnconfirmedViolation, judged: _Judge, judged_in_floats: _Judge) -> Case:
    """Judge the point with a fresh limit of work, and in floats if that is too little for balls.

    If this settles nothing, a violation that the judge saw before is kept. Either way, a violation in floats keeps the
    claim from the verdict `supported`, which says that no violation was found.
    """
    case = judged(violation.trial)
    if case.cause == STOPPED.cause:
        case = judged_in_floats(violation.trial)
    if case.outcome == "undecided" and violation.case.shows_violation:
        return violation.case
    return case


def _tightest_cases(tightest_first: Sequence[Trial], judged: _Judge, limit: float) -> list[Case]:
    """Judge the trials in turn until one is settled, and return the first case of each outcome that was met.

    Near ties, where the sides are within about 1% of each other, are costly and may never be settled, so some of the
    work is kept for the trials that follow them.
    """
    first_by_outcome: dict[str, Case] = {}
    with WorkMeter() as meter:
        for trial in tightest_first:
            is_near_tie = trial.excess >= NEAR_TIE
            if meter.spent > limit * (_WORK_FOR_NEAR_TIES if is_near_tie else _WORK_FOR_ALL_TIGHT_CASES):
                continue
            case = judged(trial)
            first_by_outcome.setdefault(case.outcome, case)
            none_has_a_score = tightest_first[0].excess == -math.inf
            all_seem_vacuous = case.outcome == "vacuous" and none_has_a_score
            if case.outcome in ("holds", "violated") or all_seem_vacuous:
                break
    return list(first_by_outcome.values())
