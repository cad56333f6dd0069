"""Carrying out the plan of a sweep for one population, which is a law, a set of arms or a finite space.

A *part* is one inequality of the claim, and a *case* is its record at one point. Its *region* is the set of points that
meet its condition, `where`. For each part:

1. Solve the equalities in `where`, which gives one or more *variants* of the part (`regions.equalities`).
2. Decide (`judge`) each variant on the default grid. If the grid misses the part's region, move some points into it and
   judge those.
3. If still no point was inside, the part is `inapplicable` only if the region is shown to be empty. Otherwise it gets
   an `undecided` case, so that no claim passes for want of points.
4. Drop the default points that lay outside the region, which tell the user nothing.
"""

from collections.abc import Iterator, Sequence

from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import WorkMeter
from verify.checking.domains import domain_of
from verify.checking.looseness import with_factors
from verify.checking.points import points_of
from verify.checking.populations import Population
from verify.checking.regions.equalities import variants
from verify.checking.regions.grid_points import Groups, can_move, moved_inside, region_of, sample_inside
from verify.checking.regions.region import Region
from verify.checking.regions.unreached import is_shown_empty, unreached_case
from verify.checking.request import Params, Request
from verify.checking.sweep.grids import Grid, GridResult, is_outside, note_of_left_out
from verify.checking.sweep.plan import Plan
from verify.checking.work_limits import Allowance
from verify.claims import Part
from verify.results.cases import Case

_SHARE_FOR_REGION = 1 / 2
"""The share of the soft limit of work that may go on picking points inside the region, or on showing it empty."""


def cases_of(plan: Plan, population: Population) -> Iterator[Case]:
    """Yield the cases of every part of the plan's claim under this population."""
    shapes = list(domain_of(plan.claim.setting).shapes(population, plan.request))
    for part in plan.claim.parts:
        with time_limits() as notes:
            cases = _cases_of_part(plan, part, population, shapes)
            cases = _without_defaults_outside(cases, part, plan.request)
        yield from (case.with_time_limits(notes) for case in cases)


def _cases_of_part(plan: Plan, part: Part, population: Population, shapes: Sequence[Params]) -> list[Case]:
    claim, request = plan.claim, plan.request
    solved = variants(part, claim.setting, frozenset(request.values))
    allowance = plan.allowance.times(1 / len(solved))
    results = [_judge_variant(plan, variant, population, shapes, allowance) for variant in solved]
    cases = [case for result in results for case in result.cases]
    # `fixed` has the parameters that were solved for. Two solutions may give the same point.
    if any(variant.fixed for variant in solved):
        cases = _without_repeats(cases)
    left_out = sum(result.left_out for result in results)
    notes = [note_of_left_out(part, population.name, left_out)] if left_out else []

    # A result has `entered` unless the region alone kept all its points from being checked. Steps 2 and 3 of the
    # module's docstring look for further points only if the claim is about one law, which is what `can_move` asks.
    if any(result.entered for result in results) or not can_move(claim):
        return [*cases, *notes] if plan.reports_left_out else cases

    # No point met `where`. One that was left out might have, so the note stays unless the region is shown to be empty.
    # A region's `names` are the parameters that may move, which are those that the request does not fix.
    user_chose_the_points = bool(cases) and not region_of(claim, part, request).names
    if user_chose_the_points:
        return [*cases, *notes]
    grid = [point for shape in shapes for point in points_of(claim, part, population, shape, request)]
    with WorkMeter(plan.allowance.soft * _SHARE_FOR_REGION):
        is_empty = is_shown_empty(claim, part, population, grid, request)
    if not is_empty:
        return [unreached_case(part, population.name), *notes]
    reason = "no point meets `where`"
    return cases or [Case(part.name, population.name, {}, "inapplicable", "none", reason=reason, cause="condition")]


def _judge_variant(
    plan: Plan, part: Part, population: Population, shapes: Sequence[Params], allowance: Allowance
) -> GridResult:
    """Judge the default grid, and points moved into the region if the grid misses it, or may miss most of it."""
    claim, request = plan.claim, plan.request
    groups = [points for shape in shapes if (points := points_of(claim, part, population, shape, request))]
    grid = Grid(claim, part, population, request, allowance)
    with grid.meter:
        chosen: Groups = groups
        # A plan that cannot afford the whole grid takes a sample of it.
        if plan.most_points is not None:
            work = allowance.soft * _SHARE_FOR_REGION
            chosen = sample_inside(groups, plan.most_points, grid.region, population, work)
        result = grid.judged(chosen)
        if can_move(claim) and _is_worth_moving(grid.region, result):
            moved = moved_inside(grid.region, population, [point for group in groups for point in group])
            new_groups = [[point] for point in moved if not any(point in group for group in chosen)]
            result = result.with_moved(grid.judged(new_groups))
    return result._replace(cases=with_factors(claim, part, population, result.cases, request))


def _is_worth_moving(region: Region, result: GridResult) -> bool:
    """Whether points that are moved into the region could show something that the grid did not.

    Some parameter must be free to move (`names`). A case may be inapplicable only for its point (`is_outside`), since
    no move mends a law that breaks an assumption. And the grid must have missed the region, or the region must need a
    real parameter to give a whole number, which few points of a grid do.
    """
    meets_assumptions = all(case.outcome != "inapplicable" or is_outside(case) for case in result.cases)
    may_have_missed_region = not result.entered or region.asks_for_whole_values
    return bool(region.names) and meets_assumptions and may_have_missed_region


def _without_repeats(cases: list[Case]) -> list[Case]:
    """Keep one case for each outcome and point. Two rational τ may stand for one irrational τ, or roots agree."""
    return list({(case.outcome, frozenset(case.params.items())): case for case in cases}.values())


def _without_defaults_outside(cases: list[Case], part: Part, request: Request) -> list[Case]:
    """Drop the cases that fail `where`, unless the user chose every parameter in it, or no other case would be left."""
    parameters = {"n", "k", "tau", *(symbol.name for symbol in part.ranges)}
    in_condition = parameters & {symbol.name for symbol in part.condition.free_symbols}
    chosen = set(request.values)
    if {"n", "tau"} <= chosen:  # together they fix the rank
        chosen.add("k")
    if in_condition <= chosen:
        return cases
    return [case for case in cases if case.cause != "condition"] or cases
