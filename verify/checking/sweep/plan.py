"""Planning the sweep of one claim: which parts and populations, how many points of each, and with how much work.

A *sweep* checks each part (an inequality of the claim) under each population (a law, say) on a grid: every *shape* (n
and k, say) with every value of the free parameters. Each point gives a *case*. *Work* is a count of computing steps.

A request that does not suit the claim, or that asks for too many cases, raises `InputError` here. A user's claim may be
too costly for the whole default grid, and then each law gets only a sample of it.
"""

import math
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from bounds.errors import InputError
from verify.checking.domains import domain_of
from verify.checking.points import chosen_parts
from verify.checking.populations import Population
from verify.checking.request import MAX_CASES, Request
from verify.checking.sweep.effort import effort_of
from verify.checking.work_limits import UNLIMITED, Allowance, for_one_law
from verify.claims import Claim, Part

_DEFAULT_EFFORT = 6000
"""The estimated milliseconds that the default grid of a user's claim may take. It limits only how much is checked."""

_FEWEST_POINTS = 3
"""However costly a claim is, each law's sample of the grid asks for at least this many points."""


@dataclass(frozen=True)
class Plan:
    """What is asked of each population of one claim."""

    claim: Claim
    """The claim, cut to the parts that were asked for."""
    request: Request
    most_points: int | None = None
    """The size of each law's sample of the grid, or None for the whole grid."""
    allowance: Allowance = UNLIMITED
    """The work for one law, and one combination of the values that were named."""
    reports_left_out: bool = False
    """Whether points that were not begun always get a note.

    A default sweep promises no particular points, so it notes them only if no other point met the claim's condition.
    """

    @cached_property
    def key(self) -> str:
        """Text that tells apart any two plans that could give different cases."""
        # `reports_left_out` follows from the request, which keeps its `values` and the option that named any
        # population.
        claim = self.claim
        return repr(
            (claim.setting, claim.assumes, claim.command, claim.parts, self.request, self.most_points, self.allowance)
        )

    @cached_property
    def _pickled_fields(self) -> bytes:
        return pickle.dumps((self.claim, self.request, self.most_points, self.allowance, self.reports_left_out))

    def __reduce__(self) -> tuple[Callable[[bytes], "Plan"], tuple[bytes]]:
        """Pickle through a cache, so that a worker rebuilds the formulas once, and not for each population."""
        return _unpickled, (self._pickled_fields,)


@lru_cache(maxsize=64)
def _unpickled(fields: bytes) -> Plan:
    return Plan(*pickle.loads(fields))


class PlannedSweep(NamedTuple):
    plan: Plan
    populations: Sequence[Population]
    usual_effort: float
    """About how many milliseconds the plan takes for a usual population."""


def planned(claim: Claim, request: Request) -> PlannedSweep:
    """Return the plan of a claim's sweep, with the populations to carry it out for."""
    parts = chosen_parts(claim, request)
    if request.population_option not in (None, claim.setting.subject_option):
        raise InputError(f"{claim.id} takes no --{request.population_option}: leave it out")
    if request.trials is None:
        request = replace(request, trials=claim.setting.default_trials)
    populations = domain_of(claim.setting).populations(request, claim.assumes)

    points_per_shape = [_points_per_shape(part, request) for part in parts]
    shape_count = _checked_shape_count(claim, request, populations, sum(points_per_shape))
    given = frozenset(request.values)
    case_efforts = (effort_of(claim, part, given) for part in parts)
    time_each = shape_count * sum(count * cost for count, cost in zip(points_per_shape, case_efforts, strict=True))

    # `time_each` is in milliseconds for one population, and `request.effort` is the user's multiplier of the limit. A
    # request `is_narrowed` if it names a population or a value, and then its grid is not sampled.
    most_points = None
    affordable_share = _DEFAULT_EFFORT * request.effort / (time_each * len(populations))
    if claim.origin == "user" and not request.is_narrowed and affordable_share < 1:
        most_points = math.ceil(max(affordable_share * shape_count * sum(points_per_shape), _FEWEST_POINTS))
        time_each = affordable_share * time_each

    plan = Plan(
        claim=replace(claim, parts=parts, routes=(), constant=None),  # a worker needs neither proofs nor the constant
        request=replace(request, populations=()),
        most_points=most_points,
        allowance=for_one_law(claim, request, len(populations)),
        reports_left_out=request.is_narrowed,
    )
    return PlannedSweep(plan, populations, time_each)


def _points_per_shape(part: Part, request: Request) -> int:
    """Return the number of combinations of values of the part's free parameters."""
    return math.prod(len(request.values.get(symbol.name, defaults)) for symbol, defaults in part.ranges.items())


def _checked_shape_count(
    claim: Claim, request: Request, populations: Sequence[Population], points_per_shape: int
) -> int:
    """Return the number of shapes of the first population. Raises `InputError` if the sweep has too many cases."""
    cases_per_shape = len(populations) * points_per_shape
    # The values that were named may alone give too many shapes even to list.
    shape_count = math.prod(len(request.values[name]) for name in claim.setting.shape if name in request.values)
    if cases_per_shape * shape_count <= MAX_CASES:
        shape_count = domain_of(claim.setting).shape_count(populations[0], request)
    if cases_per_shape * shape_count > MAX_CASES:
        raise InputError(f"that is more than {MAX_CASES:,} cases: sweep fewer values at a time")
    return shape_count
