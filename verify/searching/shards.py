"""A *shard* is one independent run of the search, on one part of a claim. Here are its inputs and its results.

Both can be sent between processes. A shard's random stream is keyed by the seed, the part's name and the shard's index,
and it counts its work instead of reading a clock. So it gives the same result wherever it runs.
"""

import math
from dataclasses import dataclass, field

from verify.checking.request import Request
from verify.checking.work_limits import UNLIMITED, Allowance, for_certifying
from verify.claims import Claim, Part
from verify.searching.scoring.scorer import Tally
from verify.searching.scoring.trial import Trial
from verify.searching.spaces.near_atoms import has_laws_near_atoms
from verify.searching.unconfirmed import UnconfirmedViolation

SHARDS_PER_EFFORT = 2
"""How many shards search one space, for each unit of `--effort`. An even and an odd one share the special shapes.

Only the running time and the probability of finding a counterexample depend on it.
"""


@dataclass(frozen=True)
class Shard:
    """The task of one run."""

    claim: Claim
    part: Part
    seed: int
    index: int
    share: float = 1
    """The share of its space's usual work that it does."""
    near_atoms: bool = False
    """Whether it tries only laws that are close to a few points."""
    allowance: Allowance = UNLIMITED
    """The limit on the metered work of its hill climbing, which only a costly claim reaches."""
    certifying_limit: float = math.inf
    """The separate limit on the metered work of judging the violations that floats show."""


@dataclass
class ShardResult:
    """What one run found. The populations in it are ready for the judge."""

    tally: Tally
    """What it covered."""
    counterexample: Trial | None = None
    """A certified violation, if it found one."""
    unconfirmed: list[UnconfirmedViolation] = field(default_factory=list)
    """The violations in floats that the judge neither certified nor ruled out."""
    tight_trials: list[Trial] = field(default_factory=list)
    """The points that came closest to a violation, and a few others to fall back on."""
    time_limits: list[str] = field(default_factory=list)
    """A note for each symbolic computation that was stopped by its limit of time."""


def shards_of(claim: Claim, part: Part, request: Request, indices: range, allowance: Allowance) -> list[Shard]:
    """Return a shard for each index, and as many again if the claim's class has laws that are close to a few points.

    They share the allowance equally. So more effort brings more shards and not longer climbs, though it does let each
    shard certify a costlier violation.
    """
    spaces = (False, True) if has_laws_near_atoms(claim, part) else (False,)
    allowance_of_one = allowance.times(1 / (len(spaces) * len(indices)))
    limit = for_certifying(allowance_of_one, request)
    return [
        Shard(
            claim, part, request.seed, index, near_atoms=near_atoms, allowance=allowance_of_one, certifying_limit=limit
        )
        for near_atoms in spaces
        for index in indices
    ]
