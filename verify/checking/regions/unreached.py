"""What to say when no point was found that meets `where`.

`where` is the condition under which a *part* (one inequality of a claim) is claimed, and its *region* is the set of
points that meet it. A part is `inapplicable` only if its region is shown to be empty, with the values that the request
names. (If it names a tau for a claim about any rank, only the grid's n and k are covered.) Otherwise the region is
*unreached*, and gets an `undecided` record, so that a claim never passes for want of points.

A region is shown to be empty either as it was stated, or through its variants (the part with its equalities solved):
each is empty, and `finds_every_solution` says that they cover it. `emptiness` does the proving, with the solver Z3.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product

from verify.checking.populations import Population
from verify.checking.regions import emptiness
from verify.checking.regions.equalities import finds_every_solution, variants
from verify.checking.regions.grid_points import region_of
from verify.checking.regions.region import Region
from verify.checking.request import Params, Request
from verify.claims import Claim, Part
from verify.results.cases import Case

_MOST_COMBINATIONS = 500
"""Z3 is run once for each combination of the values that were named. With more, the region is not shown to be empty."""


def is_shown_empty(
    claim: Claim, part: Part, population: Population, points: Sequence[Params], request: Request
) -> bool:
    """Whether it is shown that this population (a law) has no point in the region. `points` is its default grid."""

    def is_empty_at_each_combination(region: Region) -> bool:
        # `region.names` are the parameters that may move, and Z3 covers all of their values at once. The others are
        # held at the values that they have in the grid: those that the request names, and n and k if a named tau ties
        # them. The grid has every combination of the named values, and one point is enough for each. `is_empty_for`
        # gives Z3 a relaxation of the condition, so it may miss an empty region but cannot invent one. For a law that
        # is known only in floats, that is only as sure as its values are.
        fixed = [name for name in region.parameters if name not in region.names]
        one_per_combination = {tuple(point.get(name) for name in fixed): point for point in points}
        if len(one_per_combination) > _MOST_COMBINATIONS:
            return False
        for point in one_per_combination.values():
            # A variant no longer has the parameters that were solved for.
            params = {name: value for name, value in point.items() if name in region.parameters}
            if not emptiness.is_empty_for(region, population, params):
                return False
        return True

    return _is_empty_as_typed_or_solved(is_empty_at_each_combination, claim, part, request)


def is_empty_for_every_law(claim: Claim, part: Part, request: Request) -> bool:
    """Whether it is shown that no law at all has a point in the region."""

    def is_empty_at_each_combination(region: Region) -> bool:
        # Each parameter that the request does not name is left to Z3, which covers all of its values, and every law.
        names = sorted(request.values.keys() & {symbol.name for symbol in region.condition.free_symbols})
        if math.prod(len(request.values[name]) for name in names) > _MOST_COMBINATIONS:
            return False
        combinations = product(*(request.values[name] for name in names))
        return all(emptiness.is_empty(region, dict(zip(names, values, strict=True))) for values in combinations)

    return _is_empty_as_typed_or_solved(is_empty_at_each_combination, claim, part, request)


def _is_empty_as_typed_or_solved(
    is_empty: Callable[[Region], bool], claim: Claim, part: Part, request: Request
) -> bool:
    """Whether the test shows the region to be empty, as it was typed or with its equalities solved."""

    def has_empty_region(variant: Part) -> bool:
        region = region_of(claim, variant, request)
        # The first test holds no parameter fixed. If it succeeds, it covers every combination in one call.
        return emptiness.is_empty(region) or is_empty(region)

    given = frozenset(request.values)
    solved = variants(part, claim.setting, given)
    if has_empty_region(part):
        return True
    variants_cover_region = solved != (part,) and finds_every_solution(part, given)
    return variants_cover_region and all(map(has_empty_region, solved))


def unreached_case(part: Part, population: str) -> Case:
    """Return the record of a region that was neither entered nor shown to be empty."""
    reason = "no point was found that meets `where`, and none was ruled out: give one with --dist, --n and the like"
    return Case(part.name, population, {}, "undecided", "none", reason=reason)
