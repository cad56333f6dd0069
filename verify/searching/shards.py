"""A *shard* is one independent run of the search, on one part (one inequality) of a claim.

Here are its inputs and its results, both of which can be sent between processes. The run climbs in floats toward a
violation, which the *judge* (`verify.checking.judge`) must then certify in ball arithmetic.

A shard's random stream is keyed by the seed, `near_atoms`, the part's name and the shard's index, and it counts its
work instead of reading a clock. So it gives the same result in any process, unless a symbolic computation reaches its
limit of time. `ShardResult.time_limits` then says so.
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
"""How many shards search one space of points, for each unit of `--effort`.

A search tries a fixed list of special sample sizes and ranks, such as k = 1 and k = n. Shards with an even index take
one half of that list, and those with an odd index the other.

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
    """The factor by which its planned amount of climbing, `Space.work`, is multiplied."""
    near_atoms: bool = False
    """Whether it tries only laws that have nearly all their probability close to a few values."""
    allowance: Allowance = UNLIMITED
    """The limit on its climb's *metered* work, the steps that integrators count. Only a costly claim reaches it."""
    certifying_limit: float = math.inf
    """The separate limit on the metered work of judging the violations that floats show."""


@dataclass
class ShardResult:
    """What one run found. Its laws are exact ones that the judge can take, and not stand-ins in floats."""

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
    """Return a shard for each index, and as many again with `near_atoms` if the claim allows such laws.

    The allowance is divided equally among them. The callers multiply both the allowance and the number of indices by
    the effort, so more effort brings more shards and not longer climbs. `for_certifying` multiplies by the effort
    again, which lets each shard certify a costlier violation.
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
