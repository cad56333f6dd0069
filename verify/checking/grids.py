"""Judging the points of one distribution's grid, for as long as its allowance of work lasts."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from bounds.balls import accuracy
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.streams import stream
from verify.checking.judge import judge
from verify.checking.outcomes.comparison import STOPPED
from verify.checking.regions.fitting import Groups, is_outside, region_of
from verify.checking.regions.roots import Root
from verify.checking.request import Params, Request
from verify.checking.work_limits import UNLIMITED, Allowance
from verify.claims import Claim, Part
from verify.results.cases import Case


class Judged(NamedTuple):
    """`entered` is false if the region alone kept every point from being checked. `left_out` counts those not begun."""

    cases: list[Case]
    entered: bool
    left_out: int = 0

    def with_moved(self, moved: "Judged") -> "Judged":
        """With points that were moved into the region. If those enter it and these do not, they take their place."""
        own_cases = self.cases if self.entered or not moved.entered else []
        moved_cases = moved.cases if moved.entered else []
        return Judged([*own_cases, *moved_cases], self.entered or moved.entered, self.left_out + moved.left_out)


class _Batch(NamedTuple):
    """Points that are judged together: the number of their group, and their places in it."""

    group: int
    places: list[int]


class Grid:
    """One part under one distribution. Open its `meter` around all the work that is done for it.

    The allowance is given once for each combination of the values that were asked for. No one point may take more.
    """

    def __init__(self, claim: Claim, part: Part, population: Any, request: Request, allowance: Allowance) -> None:
        self._claim, self._part, self._population, self._request = claim, part, population, request
        self._region, self._roots = region_of(claim, part, request), part.condition.atoms(Root)
        self._combinations = math.prod(map(len, request.values.values()))
        self._per_combination, self._total = allowance, allowance.times(self._combinations)
        self.meter = WorkMeter(self._total.hard)

    def judged(self, groups: Groups) -> Judged:
        """The cases, in the order of the grid. The first batch is always begun, and so is a point that was named."""
        cases: dict[tuple[int, int], Case] = {}
        begun, entered = 0, False
        # There is at least one point for each combination of the values that the user named. Any more are defaults.
        all_were_named = sum(map(len, groups)) <= self._combinations
        for group, places in self._batches(groups):
            if begun and self.meter.spent > self._total.soft and not all_were_named:
                break
            begun += len(places)
            points = [groups[group][place] for place in places]
            with WorkMeter(self._per_combination.hard * len(points)):
                batch = judge(self._claim, self._part, self._population, points, self._request)
                for place, point, case in zip(places, points, batch, strict=True):
                    if not self._is_unsolved(point, case):
                        cases[group, place] = case
                        entered = entered or self._is_inside(point, case)
        return Judged([cases[key] for key in sorted(cases)], entered, sum(map(len, groups)) - begun)

    def _batches(self, groups: Groups) -> Iterator[_Batch]:
        """In a random order if work may run out, so that the points which are reached lie all over the grid.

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
        shuffled = [_Batch(number, rng.permutation(places).tolist()) for number, places in whole_groups]
        yield from (_Batch(number, places[:1]) for number, places in shuffled)
        yield from (_Batch(number, [place]) for number, places in shuffled for place in places[1:])

    def _is_unsolved(self, point: Params, case: Case) -> bool:
        """Whether an equality in `where` is seen to have no solution here. Such a point gets no case."""
        if case.outcome != "undecided" or case.cause == STOPPED.cause:
            return False
        try:
            with accuracy():
                return any(self._region.value(root, self._population, point) is None for root in self._roots)
        except OutOfWork:
            return False

    def _is_inside(self, point: Params, case: Case) -> bool:
        """False unless the point is seen to meet `where`, or its case was not settled."""
        if case.cause != "undefined":
            return not is_outside(case)
        try:
            with accuracy():
                return self._region.failing(self._population, point) is None
        except OutOfWork:
            return False


def note_of_left_out(part: Part, population: str, count: int) -> Case:
    """The record of the points that a sweep did not begin."""
    reason = f"the limit of work left out {count:,} of the grid's points: name the values you need, or raise --effort"
    return Case(part.name, population, {}, "undecided", "none", reason=reason, cause=STOPPED.cause)
