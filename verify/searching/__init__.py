"""Where does it fail? Climb in floats, shrink to round numbers, then certify."""

from collections import Counter
from dataclasses import replace

from simulations.parallel import Runner
from verify.checking.judge import judge
from verify.checking.points import chosen_parts
from verify.checking.request import Request
from verify.claims import Claim, Part
from verify.results.cases import Case
from verify.results.claims import Coverage
from verify.searching.climb import Climb, Shard, Trial, run_shard

MAX_EFFORT = 1000
_SHARDS = 2
_CERTIFIED_AT_MOST = 4


def hunt(claim: Claim, request: Request, effort: int, runner: Runner) -> tuple[list[Case], Coverage]:
    """For each part a certified witness, or else the tightest case found; and what was tried."""
    parts, count = chosen_parts(claim, request), _SHARDS * effort
    bare = replace(claim, routes=())
    shards = [Shard(bare, part, request.seed, index) for part in parts for index in range(count)]
    climbs = runner.map(run_shard, shards, f"search {claim.id}")
    cases = []
    for index, part in enumerate(parts):
        cases += _certify(claim, part, climbs[index * count : (index + 1) * count], request)
    return cases, _coverage(climbs)


def _certify(claim: Claim, part: Part, climbs: list[Climb], request: Request) -> list[Case]:
    """The simplest suspect that is a real violation, or else the tightest case."""

    def case_of(trial: Trial) -> Case:
        return judge(claim, part, trial.subject, [trial.params], request)[0]

    suspects = sorted((trial for climb in climbs for trial in climb.suspects), key=lambda trial: trial.length)
    for case in map(case_of, suspects[:_CERTIFIED_AT_MOST]):
        if case.outcome == "violated":
            return [case]
    tightest = sorted((climb.tightest for climb in climbs if climb.tightest), key=lambda trial: -trial.log_ratio)
    return [case_of(trial) for trial in (*suspects[:1], *tightest[:1])]


def _coverage(climbs: list[Climb]) -> Coverage:
    ranges: dict[str, list[float]] = {}
    for name, (low, high) in (item for climb in climbs for item in climb.ranges.items()):
        before = ranges.get(name, [low, high])
        ranges[name] = [min(low, before[0]), max(high, before[1])]
    families = Counter(
        name.partition("(")[0].split()[0].rpartition("*")[2] for name in {n for c in climbs for n in c.subjects}
    )
    return Coverage(
        points=sum(climb.points for climb in climbs),
        subjects=families.total(),
        families=dict(sorted(families.items())),
        ranges=ranges,
    )
