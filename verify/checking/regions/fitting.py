"""Fitting a default grid to a claim: to its region, and to what its terms cost."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import Any

import sympy as sp

from bounds.balls import accuracy
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.streams import stream
from verify.checking.regions import emptiness
from verify.checking.regions.equalities import finds_every_solution, variants
from verify.checking.regions.region import Region, is_costly
from verify.checking.regions.roots import Root
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_1, Claim, Laws, Levels, Part, Ranks
from verify.claims.definitions import in_general
from verify.claims.quantities import Quantity, Tail
from verify.claims.terms import Q_hat
from verify.results.cases import Case

_MOST_MOVED, _MOST_FAILURES = 12, 6
_MOST_COSTLY = 2
"""How many points are moved, where each move solves many equations."""

_MOST_ASKED = 500
"""For how many combinations of the values that were asked for Z3 is run."""

Groups = Sequence[Sequence[Params]]
"""Points, by their shape."""


def effort_of(claim: Claim, part: Part, given: frozenset[str] = frozenset()) -> float:
    """About how many milliseconds a case of a user's claim takes, with its simulation.

    Cases of one shape share a term that has no free parameter. Under Assumption 1, most terms have quick methods.
    No equality is solved for the parameters that are `given`.
    """
    linear = getattr(claim.setting, "estimator", None) == "linear"
    if ASSUMPTION_1 in claim.assumes and not (linear or part.is_general) and isinstance(part.left, Tail):
        return part.effort
    count = math.prod(map(len, part.ranges.values()))
    terms = in_general(sp.Tuple(*part.sides)).xreplace({Q_hat: Q_hat.definition("linear")} if linear else {})
    solved = variants(part, claim.setting, given)
    roots = sum(root.effort for variant in solved for root in variant.condition.atoms(Root)) / count
    return 1 + roots + sum(term.effort / (1 if term.has(*part.ranges) else count) for term in terms.atoms(Quantity))


def drawn_from(groups: Groups, most: int, claim: Claim, part: Part, population: Any, work: float = math.inf) -> Groups:
    """So many of the points that lie inside, or as many as this `work` finds.

    They differ between populations, and do not depend on the seed.
    """
    region = Region(claim, part)
    points = [(index, point) for index, group in enumerate(groups) for point in group]

    def is_inside(place: int) -> bool:
        _, point = points[place]
        return point.keys() >= set(region.parameters) and region.failing(population, point) is None

    kept = []
    with accuracy(), WorkMeter(work), suppress(OutOfWork):
        for place in islice(filter(is_inside, stream(0, "grid", population.name).permutation(len(points))), most):
            kept.append(place)
    shapes = defaultdict[int, list[Params]](list)
    for index, point in (points[place] for place in sorted(kept)):
        shapes[index].append(point)
    return list(shapes.values()) or groups[:1]


def can_move(claim: Claim) -> bool:
    """Whether the claim's points can be moved into its region."""
    return isinstance(claim.setting, Ranks | Levels | Laws)


def region_of(claim: Claim, part: Part, request: Request) -> Region:
    """The values that were asked for do not move."""
    by_level = isinstance(claim.setting, Ranks) and "tau" in request.values
    return Region(claim, part, frozenset(request.values) | ({"n", "k"} if by_level else set()))


def moved_inside(region: Region, population: Any, points: Sequence[Params]) -> list[Params]:
    """Some points of the region, made from those of a grid. Fewer, if the limit of work is reached."""
    distinct = {}
    with accuracy(), suppress(OutOfWork):
        for point in _entered(region, population, points):
            distinct[tuple(point.items())] = point
    return list(distinct.values())


def _entered(region: Region, population: Any, points: Sequence[Params]) -> Iterator[Params]:
    rng, failures, found = stream(0, "region"), 0, 0
    costly = is_costly(region.condition)
    for place in rng.permutation(len(points))[: _MOST_COSTLY if costly else _MOST_MOVED].tolist():
        if (point := region.entered(population, points[place], rng)) is not None:
            found += 1
            yield point
        elif (failures := failures + 1) >= _MOST_FAILURES and not found:
            break
    given = {name: points[0][name] for name in region.parameters if name not in region.names}
    for suggestion in () if found or costly else emptiness.suggestions(region, given):
        if (point := region.entered(population, points[0] | suggestion, rng)) is not None:
            yield point


def is_outside(case: Case) -> bool:
    return case.cause in ("condition", "undefined")


def is_shown_empty(claim: Claim, part: Part, population: Any, points: Sequence[Params], request: Request) -> bool:
    """Whether this law has no point in the region with the values that were asked for. `points` is a default grid."""

    def is_empty(region: Region) -> bool:
        held = [name for name in region.parameters if name not in region.names]
        distinct = {tuple(point.get(name) for name in held): point for point in points}
        if len(distinct) > _MOST_ASKED:
            return False
        unsolved = ({name: v for name, v in point.items() if name in region.parameters} for point in distinct.values())
        return all(emptiness.is_empty_for(region, population, point) for point in unsolved)

    return _whole_or_each_variant(is_empty, claim, part, request)


def is_empty_for_every_law(claim: Claim, part: Part, request: Request) -> bool:
    """Whether it is shown that no law has a point in the region with the values that were asked for."""

    def is_empty(region: Region) -> bool:
        names = sorted(request.values.keys() & {symbol.name for symbol in region.condition.free_symbols})
        if math.prod(len(request.values[name]) for name in names) > _MOST_ASKED:
            return False
        asked = product(*(request.values[name] for name in names))
        return all(emptiness.is_empty(region, dict(zip(names, values, strict=True))) for values in asked)

    return _whole_or_each_variant(is_empty, claim, part, request)


def _whole_or_each_variant(is_empty: Callable[[Region], bool], claim: Claim, part: Part, request: Request) -> bool:
    """Whether the test shows the region to be empty, as it was typed or with its equalities solved."""

    def is_shown(variant: Part) -> bool:
        region = region_of(claim, variant, request)
        return emptiness.is_empty(region) or is_empty(region)

    given = frozenset(request.values)
    solved = variants(part, claim.setting, given)
    return is_shown(part) or (solved != (part,) and finds_every_solution(part, given) and all(map(is_shown, solved)))


def unreached(part: Part, population: str) -> Case:
    """The record of a region that was neither entered nor shown to be empty."""
    reason = "no point was found that meets `where`, and none was ruled out: give one with --dist, --n and the like"
    return Case(part.name, population, {}, "undecided", "none", reason=reason)
