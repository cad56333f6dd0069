"""Looking for a counterexample: climb in floats, shrink to round numbers, then certify."""

from collections import Counter
from dataclasses import replace
from typing import Any

from bounds.numbers import Number, integer
from simulations.parallel import Runner
from verify.claim import Claim
from verify.describe import describe
from verify.judge import judge
from verify.proofs.audit import audit
from verify.records import Case, ClaimResult, Record
from verify.registry import get_claim
from verify.request import Request
from verify.searching.climb import Climb, Shard, Trial, run_shard
from verify.sweep import chosen_parts

MAX_EFFORT = 1000
_SHARDS = 2
_CERTIFIED_AT_MOST = 4


def search(
    claim: Claim | str,
    *,
    part: Any = None,
    seed: Number = 0,
    effort: Number = 1,
    trials: Number | None = None,
    runner: Runner | None = None,
) -> ClaimResult:
    """Maximise left side over right side. The result holds a certified witness, or else the tightest case found.

    It takes nothing from any recorded erratum. `effort` multiplies the number of points tried, and `trials` is the
    number of simulations of each case in the result.
    """
    found = get_claim(claim) if isinstance(claim, str) else claim
    request = Request.read(part=part, seed=seed, trials=found.setting.default_trials if trials is None else trials)
    parts, count = chosen_parts(found, request), _SHARDS * integer(effort, "effort", most=MAX_EFFORT)
    bare = replace(found, routes=())
    shards = [Shard(bare, one, request.seed, index) for one in parts for index in range(count)]
    climbs = (runner or Runner()).map(run_shard, shards, f"search {found.id}")
    cases = []
    for index, one in enumerate(parts):
        cases += _certify(found, one, climbs[index * count : (index + 1) * count], request)
    return ClaimResult(found.id, describe(found), cases, proof=audit(found), search=_coverage(climbs))


def _certify(claim: Claim, part: Any, climbs: list[Climb], request: Request) -> list[Case]:
    """The simplest suspect that is a real violation, or else the tightest case."""

    def case_of(trial: Trial) -> Case:
        return judge(claim, part, trial.subject, trial.params, request)

    suspects = sorted((trial for climb in climbs for trial in climb.suspects), key=lambda trial: trial.length)
    for case in map(case_of, suspects[:_CERTIFIED_AT_MOST]):
        if case.outcome == "violated":
            return [case]
    tightest = sorted((climb.tightest for climb in climbs if climb.tightest), key=lambda trial: -trial.log_ratio)
    return [case_of(trial) for trial in (*suspects[:1], *tightest[:1])]


def _coverage(climbs: list[Climb]) -> Record:
    ranges: dict[str, list[float]] = {}
    for name, (low, high) in (item for climb in climbs for item in climb.ranges.items()):
        before = ranges.get(name, [low, high])
        ranges[name] = [min(low, before[0]), max(high, before[1])]
    families = Counter(
        name.partition("(")[0].split()[0].rpartition("*")[2] for name in {n for c in climbs for n in c.subjects}
    )
    return {
        "points": sum(climb.points for climb in climbs),
        "subjects": families.total(),
        "families": dict(sorted(families.items())),
        "ranges": ranges,
    }
