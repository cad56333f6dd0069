"""Judging the grid of one part under one population, for as long as its allowance of work lasts.

A *part* is one inequality of a claim, and its *region* is the set of points that meet its condition, `where`. A
*population* is a law, a set of arms or a finite space. Points go in batches to `judge`, which returns a *case* for
each. Work is counted in steps, not in time (`bounds.runtime.work`), and the order of the batches is fixed, so the
machine's speed does not change which points are reached, unless a time limit on SymPy is hit. As a rule no batch is
begun past the allowance's *soft* limit, and the *hard* limit stops one that is running. The points that were never
begun are counted, so that the sweep can say so.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from bounds.balls import accuracy
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.streams import stream
from verify.checking.judge import judge
from verify.checking.models.roots import Root
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.populations import Population
from verify.checking.regions.grid_points import Groups, region_of
from verify.checking.request import Params, Request
from verify.checking.work_limits import UNLIMITED, Allowance
from verify.claims import Claim, Part
from verify.results.cases import Case


class GridResult(NamedTuple):
    """What came of judging some points."""

    cases: list[Case]
    entered: bool
    """False if the part's region alone kept every point from being checked."""
    left_out: int = 0
    """How many points were not begun, for lack of work."""

    def with_moved(self, moved: "GridResult") -> "GridResult":
        """Add the points that were moved into the region. If only those entered it, they replace the grid's own."""
        own_cases = self.cases if self.entered or not moved.entered else []
        moved_cases = moved.cases if moved.entered else []
        return GridResult([*own_cases, *moved_cases], self.entered or moved.entered, self.left_out + moved.left_out)


class _Batch(NamedTuple):
    """Points that are judged together: the index of their group, and their indices in it."""

    group: int
    indices: list[int]


class Grid:
    """One part under one population. Open its `meter` around all the work that is done for it.

    The allowance is given once for each combination of the values that the user named. No one point may take more.
    """

    def __init__(
        self, claim: Claim, part: Part, population: Population, request: Request, allowance: Allowance
    ) -> None:
        self._claim = claim
        self._part = part
        self._population = population
        self._request = request
        self._roots = part.condition.atoms(Root)
        self._combinations = math.prod(map(len, request.values.values()))
        self._per_combination = allowance
        self._total = allowance.times(self._combinations)
        self.region = region_of(claim, part, request)
        self.meter = WorkMeter(self._total.hard)

    def judged(self, groups: Groups) -> GridResult:
        """Judge the points, and return their cases in the order of the grid.

        The first batch is always begun, and so is every point if the user named them all.
        """
        point_count = sum(map(len, groups))
        # There is at least one point for each combination of the values that the user named. Any more are defaults.
        all_were_named = point_count <= self._combinations
        cases: dict[tuple[int, int], Case] = {}
        begun = 0
        entered = False
        for group, indices in self._batches(groups):
            is_past_soft_limit = self.meter.spent > self._total.soft
            if begun and is_past_soft_limit and not all_were_named:
                break
            begun += len(indices)
            points = [groups[group][index] for index in indices]
            with WorkMeter(self._per_combination.hard * len(points)):
                batch_cases = judge(self._claim, self._part, self._population, points, self._request)
                for index, point, case in zip(indices, points, batch_cases, strict=True):
                    if not self._has_no_solution(point, case):
                        cases[group, index] = case
                        entered = entered or self._may_be_inside(point, case)
        return GridResult([cases[key] for key in sorted(cases)], entered, point_count - begun)

    def _batches(self, groups: Groups) -> Iterator[_Batch]:
        """Yield the batches: in a random order if work may run out, so that the points reached lie all over the grid.

        Points with the built-in quantities alone are cheap, and those of a group share one simulation. Others go one by
        one: first a point of each group, and then the rest of each. The order does not depend on the seed.
        """
        whole_groups = [_Batch(number, list(range(len(group)))) for number, group in enumerate(groups)]
        if self._per_combination == UNLIMITED:
            yield from whole_groups
            return
        rng = stream(0, "order of the grid", self._population.name)
        whole_groups = [whole_groups[number] for number in rng.permutation(len(groups))]
        if not self._part.is_general:
            yield from whole_groups
            return
        shuffled = [_Batch(group, rng.permutation(indices).tolist()) for group, indices in whole_groups]
        yield from (_Batch(group, indices[:1]) for group, indices in shuffled)
        yield from (_Batch(group, [index]) for group, indices in shuffled for index in indices[1:])

    def _has_no_solution(self, point: Params, case: Case) -> bool:
        """Whether an equality in `where` has no solution that floats find at this point, which then gets no case."""
        if case.outcome != "undecided" or case.cause == STOPPED.cause:
            return False
        try:
            with accuracy():
                return any(self.region.value(root, self._population, point) is None for root in self._roots)
        except OutOfWork:
            return False

    def _may_be_inside(self, point: Params, case: Case) -> bool:
        """Whether something other than the region gave the case its outcome.

        A term may be undefined inside the region too, so in that case the region itself is asked.
        """
        if case.cause != "undefined":
            return not is_outside(case)
        try:
            with accuracy():
                return self.region.failing(self._population, point) is None
        except OutOfWork:
            return False


def is_outside(case: Case) -> bool:
    """Whether the case is inapplicable because its point fails `where`, or has a term that is undefined."""
    return case.cause in ("condition", "undefined")


def note_of_left_out(part: Part, population: str, count: int) -> Case:
    """Return the record of the points that a sweep did not begin."""
    reason = f"the limit of work left out {count:,} of the grid's points: name the values you need, or raise --effort"
    return Case(part.name, population, {}, "undecided", "none", reason=reason, cause=STOPPED.cause)
