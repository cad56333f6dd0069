"""Fitting a default grid to a part's region: picking the points that lie inside, and moving others in.

A *part* is one inequality of a claim, and its *region* is the set of points at which it is claimed. A *population* is
the law under test. *Work* is a count of computing steps (`bounds.runtime.work`).

The random choices here have fixed streams, so the points do not depend on the user's seed. They only decide which
points are checked, as do the constants.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from bounds.balls import accuracy
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.streams import stream
from verify.checking.populations import Population
from verify.checking.regions import emptiness
from verify.checking.regions.clauses import is_costly
from verify.checking.regions.region import Region
from verify.checking.request import Params, Request
from verify.claims import Claim, Laws, Levels, Part, Ranks

_MOST_MOVED = 12
"""How many points of a grid are moved into the region."""

_MOST_MOVED_IF_COSTLY = 2
"""How many are moved if each move solves an equality in the law's terms."""

_MOST_FAILURES = 6
"""Moving is given up after this many points have failed to get inside, if none has succeeded."""

Groups = Sequence[Sequence[Params]]
"""The points of a grid, grouped by their shape (n and k, say)."""


def can_move(claim: Claim) -> bool:
    """Whether the claim's points can be moved into its region, as those of any claim about one law can."""
    return isinstance(claim.setting, Ranks | Levels | Laws)


def region_of(claim: Claim, part: Part, request: Request) -> Region:
    """Return the part's region, in which the parameters that the request names do not move."""
    fixed = frozenset(request.values)
    if isinstance(claim.setting, Ranks) and "tau" in request.values:  # the level ties k to n
        fixed |= {"n", "k"}
    return Region(claim, part, fixed)


def sample_inside(groups: Groups, count: int, region: Region, population: Population, work: float) -> Groups:
    """Return a random `count` of the grid's points that lie inside the region, or as many as this much `work` finds.

    If none is found, return the first group. Each population gets another sample, so that together they spread over the
    grid.
    """
    points = [(group_index, point) for group_index, group in enumerate(groups) for point in group]

    def is_inside(index: int) -> bool:
        _, point = points[index]
        # A point may lack a free parameter that has no default. `failing` gives a false clause, or None if none is.
        return point.keys() >= set(region.parameters) and region.failing(population, point) is None

    kept = []
    with accuracy(), WorkMeter(work), suppress(OutOfWork):
        shuffled = stream(0, "grid", population.name).permutation(len(points))
        for index in islice(filter(is_inside, shuffled), count):
            kept.append(index)  # one at a time, so that they are still there if the work runs out
    by_group = defaultdict[int, list[Params]](list)
    for index in sorted(kept):
        group_index, point = points[index]
        by_group[group_index].append(point)
    return list(by_group.values()) or groups[:1]


def moved_inside(region: Region, population: Population, points: Sequence[Params]) -> list[Params]:
    """Return some distinct points of the region, made from those of a grid. They are fewer if the work runs out."""
    distinct = {}
    with accuracy(), suppress(OutOfWork):
        for point in _moved(region, population, points):
            distinct[tuple(point.items())] = point
    return list(distinct.values())


def _moved(region: Region, population: Population, points: Sequence[Params]) -> Iterator[Params]:
    """Move a few random points of the grid inside. If none gets there, start from the solver Z3's suggestions."""
    rng = stream(0, "region")
    moves_are_costly = is_costly(region.condition)
    count = _MOST_MOVED_IF_COSTLY if moves_are_costly else _MOST_MOVED
    has_succeeded = False
    failures = 0
    for index in rng.permutation(len(points))[:count].tolist():
        point = region.entered(population, points[index], rng)
        if point is not None:
            has_succeeded = True
            yield point
            continue
        failures += 1
        if failures >= _MOST_FAILURES and not has_succeeded:
            break
    if has_succeeded or moves_are_costly:
        return

    # `region.names` are the parameters that may move. Z3 is given the values of the others.
    given = {name: points[0][name] for name in region.parameters if name not in region.names}
    for suggestion in emptiness.suggestions(region, given):
        point = region.entered(population, points[0] | suggestion, rng)
        if point is not None:
            yield point
