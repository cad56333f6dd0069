"""Where does it fail? Climb in floats, shrink to round numbers, then certify."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.parallel.runner import Runner
from verify.checking.judge import judge
from verify.checking.looseness import with_factors
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.points import chosen_parts
from verify.checking.regions.equalities import variants
from verify.checking.regions.fitting import is_empty_for_every_law, unreached
from verify.checking.request import Request
from verify.checking.work_limits import CASE_OF_SEARCH, SEARCH, scale_for
from verify.claims import Claim, Part
from verify.results.cases import UNSETTLED_VIOLATION, Case
from verify.results.claims import Coverage
from verify.searching.endpoints import violations_at_the_ends
from verify.searching.hill_climbing import SHARDS, Climb, run_shard, shards_of
from verify.searching.scoring.scorer import CLEAR_OF_A_TIE, Trial
from verify.searching.unconfirmed import Doubt

_MOST_DOUBTS = 3
"""How many violations that were not certified are judged again at the end."""

_FOR_NEAR_TIES, _FOR_ALL_TIGHT_CASES = 0.5, 1.5
"""In units of one case's limit of work: once this much is spent on the tightest cases, no more such are judged."""


def hunt(claim: Claim, request: Request, runner: Runner) -> tuple[list[Case], Coverage]:
    """For each part a certified witness, or else the tightest case found; and what was tried."""
    with time_limits() as notes:
        cases, climbs = _hunted(claim, request, runner)
    notes += [note for climb in climbs for note in climb.time_limits]
    return [case.with_time_limits(list(dict.fromkeys(notes))) for case in cases], _coverage(climbs)


def _hunted(claim: Claim, request: Request, runner: Runner) -> tuple[list[Case], list[Climb]]:
    parts = {part: variants(part, claim.setting) for part in chosen_parts(claim, request)}
    bare, indices = replace(claim, routes=(), constant=None), range(SHARDS * request.effort)
    solved = [variant for each in parts.values() for variant in each]
    share = scale_for(claim, request) / len(solved)
    allowance = SEARCH.times(share)
    shards = [shard for variant in solved for shard in shards_of(bare, variant, request, indices, allowance)]
    climbs = runner.map(run_shard, shards, f"search {claim.id}")
    cases = []
    for part, its_variants in parts.items():
        its_cases = []
        for variant in its_variants:
            its_climbs = [climb for shard, climb in zip(shards, climbs, strict=True) if shard.part == variant]
            its_cases += _cases(claim, variant, its_climbs, request, CASE_OF_SEARCH * share)
        if all(case.cause == "condition" for case in its_cases) and not is_empty_for_every_law(claim, part, request):
            its_cases = [unreached(part, "any law")]
        cases += its_cases
    return cases, climbs


def _cases(claim: Claim, part: Part, climbs: Sequence[Climb], request: Request, limit: float) -> list[Case]:
    """The simplest witness. Or else a violation that was not certified, and the tightest case that can be settled.

    Each gets this `limit` of work. A witness is judged again without one, because it has already been certified.
    """

    def judged(trial: Trial, work: float = limit) -> Case:
        with WorkMeter(work):
            cases = judge(claim, part, trial.population, [trial.params], request)
        return with_factors(claim, part, trial.population, cases, request)[0]

    if witnesses := [climb.witness for climb in climbs if climb.witness]:
        return [judged(min(witnesses, key=lambda trial: (trial.is_remote, trial.length)), math.inf)]
    closest = sorted((trial for climb in climbs for trial in climb.tally.kept), key=lambda trial: -trial.excess)
    doubts = [doubt for climb in climbs for doubt in climb.doubts]
    at_an_end = None
    with WorkMeter(limit), suppress(OutOfWork):
        for trial, case in violations_at_the_ends(claim, part, closest):
            if case.refutes:
                at_an_end = trial
                break
            doubts.append(Doubt(trial, case))
    if at_an_end:
        return [judged(at_an_end, math.inf)]
    doubted = _of_doubts(doubts, judged, lambda trial: _in_floats(claim, part, trial, request))
    return [*doubted, *_until_one_is_settled(closest, judged, limit)]


def _of_doubts(
    doubts: Sequence[Doubt], judged: Callable[[Trial], Case], in_floats: Callable[[Trial], Case]
) -> list[Case]:
    """At most one case: a violation, or else one that may lie outside `where`, or else that of the clearest doubt."""
    serious = [doubt for doubt in doubts if doubt.is_serious]
    if not serious:
        return [judged(doubt.trial) for doubt in doubts[:1]]
    serious.sort(key=lambda doubt: (doubt.case.outcome != "violated", -doubt.trial.excess))
    may_refute = [doubt for doubt in serious if doubt.case.cause != UNSETTLED_VIOLATION]
    may_lie_outside = [doubt for doubt in serious if doubt.case.cause == UNSETTLED_VIOLATION]
    cases = []
    for doubt in [*may_refute[:_MOST_DOUBTS], *may_lie_outside[:1]]:
        case = _judged_again(doubt, judged, in_floats)
        if case.outcome == "violated":
            return [case]
        cases.append(case)
    return [next((case for case in cases if case.shows_violation), cases[0])]


def _judged_again(doubt: Doubt, judged: Callable[[Trial], Case], in_floats: Callable[[Trial], Case]) -> Case:
    """The doubt's case with fresh work. If that settles nothing, a violation that was seen before is kept."""
    case = judged(doubt.trial)
    if case.cause == STOPPED.cause:
        case = in_floats(doubt.trial)
    if case.outcome == "undecided" and doubt.case.shows_violation:
        return doubt.case
    return case


def _in_floats(claim: Claim, part: Part, trial: Trial, request: Request) -> Case:
    """The case of a violation that balls had too little work for. It keeps the claim from being `supported`.

    It has no limit, which could only lose the violation. A climb has afforded rougher floats for the same point.
    """
    (case,) = judge(claim, part, trial.population, [trial.params], request, only_floats=True)
    return replace(case, reason=STOPPED.reason) if case.outcome == "violated" else case


def _until_one_is_settled(closest: Sequence[Trial], judged: Callable[[Trial], Case], limit: float) -> list[Case]:
    """The first case of each outcome. Near ties are costly, so work is kept for the others."""
    cases: dict[str, Case] = {}
    with WorkMeter() as meter:
        for trial in closest:
            is_near_tie = trial.excess >= CLEAR_OF_A_TIE
            if meter.spent > limit * (_FOR_NEAR_TIES if is_near_tie else _FOR_ALL_TIGHT_CASES):
                continue
            case = judged(trial)
            cases.setdefault(case.outcome, case)
            all_are_vacuous = case.outcome == "vacuous" and closest[0].excess == -math.inf
            if case.outcome in ("holds", "violated") or all_are_vacuous:
                break
    return list(cases.values())


def _coverage(climbs: Sequence[Climb]) -> Coverage:
    ranges: dict[str, list[float]] = {}
    for name, (low, high) in (item for climb in climbs for item in climb.tally.ranges.items()):
        before = ranges.get(name, [low, high])
        ranges[name] = [min(low, before[0]), max(high, before[1])]
    names = {name.removeprefix("shifted(") for climb in climbs for name in climb.tally.populations}
    families = Counter(name.partition("(")[0].split()[0].rpartition("*")[2] for name in names)
    return Coverage(
        points=sum(climb.tally.points for climb in climbs),
        subjects=families.total(),
        families=dict(sorted(families.items())),
        ranges=ranges,
    )
