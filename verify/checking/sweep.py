"""Checking claims over a grid of populations and parameters."""

import math
import pickle
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any
from uuid import uuid4

from bounds.errors import InputError
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import WorkMeter
from simulations.parallel.runner import Job, Runner
from verify.checking.domains import domain_of
from verify.checking.grids import Grid, Judged, note_of_left_out
from verify.checking.looseness import with_factors
from verify.checking.points import chosen_parts, points_of
from verify.checking.regions.equalities import variants
from verify.checking.regions.fitting import (
    Groups,
    can_move,
    drawn_from,
    effort_of,
    is_empty_for_every_law,
    is_outside,
    is_shown_empty,
    moved_inside,
    region_of,
    unreached,
)
from verify.checking.regions.region import Region
from verify.checking.request import MAX_CASES, Params, Request
from verify.checking.work_limits import UNLIMITED, Allowance, for_one_law
from verify.claims import Claim, Part
from verify.claims.assumptions import Listed
from verify.results.cases import Case
from verify.results.record import Json

_DEFAULT_EFFORT = 6000
"""The milliseconds, by estimate, that a user's default grid may take. Past them, it is shared out among laws."""


@dataclass(frozen=True)
class _Order:
    """A claim, cut to the parts that are asked for, and what is asked of them: at `most` so many points a law.

    The `allowance` is that of one law, for one combination of the values that were asked for. A default sweep
    promises no particular points, so it `reports_left_out` ones only if none of the others met `where`.
    """

    claim: Claim
    request: Request
    most: int | None = None
    allowance: Allowance = UNLIMITED
    reports_left_out: bool = False

    @cached_property
    def key(self) -> str:
        claim = self.claim
        return repr((claim.setting, claim.assumes, claim.command, claim.parts, self.request, self.most, self.allowance))

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((self.claim, self.request, self.most, self.allowance, self.reports_left_out))

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker rebuilds the formulas once, and not for each population."""
        return _unpacked, (self._packed,)


@lru_cache(maxsize=64)
def _unpacked(packed: bytes) -> _Order:
    return _Order(*pickle.loads(packed))


class Sweep:
    """The work of checking some claims. Bad input is refused here, before any of it starts.

    There is one job to a population, because the claims about it share means, panels, draws and b.
    """

    def __init__(self, claims: Sequence[Claim], request: Request) -> None:
        self.claims, self._places = claims, defaultdict[str, list[tuple[int, int]]](list)
        self._request = request
        batches: dict[str, list[tuple[_Order, Any]]] = defaultdict(list)
        efforts: dict[str, float] = defaultdict(float)
        for number, claim in enumerate(claims):
            order, populations, effort = _order(claim, request)
            for place, population in enumerate(populations):
                batches[population.name].append((order, population))
                efforts[population.name] += effort * domain_of(claim.setting).size(population)
                self._places[population.name].append((number, place))
        self.jobs = [Job(_run_all, batch, _key, efforts[name]) for name, batch in batches.items()]

    def cases(self, done: Iterable[list[list[Json]]]) -> list[list[Case]]:
        """Each claim's cases, from the results of the jobs."""
        found: list[dict[int, list[Json]]] = [{} for _ in self.claims]
        for places, results in zip(self._places.values(), done, strict=True):
            for (number, place), cases in zip(places, results, strict=True):
                found[number][place] = cases
        swept = ([Case.from_json(case) for _, cases in sorted(places.items()) for case in cases] for places in found)
        return [_with_unreached(claim, self._request, cases) for claim, cases in zip(self.claims, swept, strict=True)]


def sweep(claims: Sequence[Claim], request: Request, runner: Runner) -> list[list[Case]]:
    """Every case of each claim that `request` asks for."""
    work = Sweep(claims, request)
    done = dict(runner.each(work.jobs, claims[0].id if len(claims) == 1 else "claims"))
    return work.cases(done[index] for index in range(len(done)))


def _order(claim: Claim, request: Request) -> tuple[_Order, Sequence[Any], float]:
    """Also the populations, and the effort that a usual one takes."""
    parts, domain = chosen_parts(claim, request), domain_of(claim.setting)
    if request.population_option not in (None, claim.setting.subject_option):
        raise InputError(f"{claim.id} takes no --{request.population_option}: leave it out")
    if request.trials is None:
        request = replace(request, trials=claim.setting.default_trials)
    populations = domain.populations(request, claim.assumes)
    counts = [math.prod(len(request.values.get(s.name, values)) for s, values in part.ranges.items()) for part in parts]
    shapes = math.prod(len(request.values.get(name, "1")) for name in claim.setting.shape)
    if len(populations) * sum(counts) * shapes <= MAX_CASES:  # else there are too many even to list
        shapes = domain.count(populations[0], request)
    if len(populations) * sum(counts) * shapes > MAX_CASES:
        raise InputError(f"that is more than {MAX_CASES:,} cases: sweep fewer values at a time")
    given = frozenset(request.values)
    each = (effort_of(claim, part, given) if claim.origin == "user" else part.effort for part in parts)
    effort = shapes * sum(count * cost for count, cost in zip(counts, each, strict=True))
    most = None
    share = _DEFAULT_EFFORT * request.effort / (effort * len(populations))
    if claim.origin == "user" and not request.is_narrowed and share < 1:
        most, effort = math.ceil(max(share * shapes * sum(counts), 3)), share * effort
    bare = replace(claim, parts=parts, routes=(), constant=None)
    allowance = for_one_law(claim, request, len(populations))
    return _Order(bare, replace(request, populations=()), most, allowance, request.is_narrowed), populations, effort


def _key(batch: list[tuple[_Order, Any]]) -> str:
    """All that the cases depend on. A SciPy law's name may not identify it, so it is never found again."""
    return repr(
        [(order.key, domain_of(order.claim.setting).flags(population) or uuid4()) for order, population in batch]
    )


def _run_all(batch: list[tuple[_Order, Any]]) -> list[list[Json]]:
    return [[case.to_json() for case in _run(order, population)] for order, population in batch]


def _run(order: _Order, population: Any) -> Iterable[Case]:
    shapes = list(domain_of(order.claim.setting).shapes(population, order.request))
    for part in order.claim.parts:
        with time_limits() as notes:
            cases = _without_misfits(_of_part(order, part, population, shapes), part, order.request)
        yield from (case.with_time_limits(notes) for case in cases)


def _of_part(order: _Order, part: Part, population: Any, shapes: Sequence[Params]) -> list[Case]:
    """If no point is in the region, the cases are `inapplicable` only where it is shown to be empty."""
    claim, request = order.claim, order.request
    solved = variants(part, claim.setting, frozenset(request.values))
    allowance = order.allowance.times(1 / len(solved))
    results = [_of_variant(order, variant, population, shapes, allowance) for variant in solved]
    cases = [case for result in results for case in result.cases]
    if any(variant.fixed for variant in solved):  # several levels may stand for one irrational one, and roots may agree
        cases = list({(case.outcome, frozenset(case.params.items())): case for case in cases}.values())
    left_out = sum(result.left_out for result in results)
    note = [note_of_left_out(part, population.name, left_out)] if left_out else []
    if any(result.entered for result in results) or not can_move(claim):
        return [*cases, *note] if order.reports_left_out else cases
    # No point met `where`. One that was left out might have, so the note stays unless the region is shown to be empty.
    if cases and not region_of(claim, part, request).names:  # the user chose the points
        return [*cases, *note]
    grid = [point for shape in shapes for point in points_of(claim, part, population, shape, request)]
    with WorkMeter(order.allowance.soft / 2):
        if not is_shown_empty(claim, part, population, grid, request):
            return [unreached(part, population.name), *note]
    reason = "no point meets `where`"
    return cases or [Case(part.name, population.name, {}, "inapplicable", "none", reason=reason, cause="condition")]


def _of_variant(order: _Order, part: Part, population: Any, shapes: Sequence[Params], allowance: Allowance) -> Judged:
    """The default grid, and points moved into the region if the grid misses it, or may miss most of it."""
    claim, request = order.claim, order.request
    groups = [points for shape in shapes if (points := points_of(claim, part, population, shape, request))]
    region, grid = region_of(claim, part, request), Grid(claim, part, population, request, allowance)
    with grid.meter:
        chosen: Groups = groups
        if order.most is not None:
            chosen = drawn_from(groups, order.most, claim, part, population, allowance.soft / 2)
        result = grid.judged(chosen)
        meets_assumptions = all(case.outcome != "inapplicable" or is_outside(case) for case in result.cases)
        may_miss_region = not result.entered or region.asks_for_whole_values
        if can_move(claim) and region.names and meets_assumptions and may_miss_region:
            points = moved_inside(region, population, [point for points in groups for point in points])
            fresh = [[point] for point in points if not any(point in group for group in chosen)]
            result = result.with_moved(grid.judged(fresh))
    return result._replace(cases=with_factors(claim, part, population, result.cases, request))


def _with_unreached(claim: Claim, request: Request, cases: list[Case]) -> list[Case]:
    """A region that no law of the default catalogue enters may still hold other laws of the class."""
    catalogue_is_the_whole_class = any(
        isinstance(each, Listed) and not any(pattern.size for pattern in each.patterns) for each in claim.assumes
    )
    if request.populations or catalogue_is_the_whole_class or not can_move(claim):
        return cases
    for part in chosen_parts(claim, request):
        its_own = [case for case in cases if case.part == part.name]
        missed = all(case.outcome == "inapplicable" for case in its_own)
        missed = missed and any(case.cause == "condition" for case in its_own)
        if missed and Region(claim, part).is_about_law and not is_empty_for_every_law(claim, part, request):
            cases = [*cases, unreached(part, "any law")]
    return cases


def _without_misfits(cases: list[Case], part: Part, request: Request) -> list[Case]:
    """Drop default points that lie outside the statement. Those that the user chose stay, as inapplicable."""
    named = {symbol.name for symbol in part.condition.free_symbols}
    chosen = set(request.values) | ({"k"} if "tau" in request.values and "n" in request.values else set())
    if named & {"n", "k", "tau", *(symbol.name for symbol in part.ranges)} <= chosen:
        return cases
    return [case for case in cases if case.cause != "condition"] or cases
