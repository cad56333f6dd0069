"""Searching for the budget at which a probability of error, or a bound on it, falls to a target.

A *budget* is the number of draws that a bandit algorithm may make, and its *value* is that probability or bound. A
budget *meets* the target if its value is at most the target, and otherwise it *fails*. A *crossing* is a place where a
failing budget is followed by a meeting one. Values are costly, so there is one bracketing search, `bracket_crossing`,
which takes the rule for the next budget to try. `crossing_budgets` runs it over the *round* budgets, those of three
significant digits. `simulations.budgets` also runs it over doublings.

A value need not fall steadily with the budget: ranks and sample sizes are rounded, and a simulation is noisy. So a
search finds *a* crossing, which may not be the first. The budgets that a search reports have themselves been tried
(unlike that of `interpolated_budget`), so no constant here affects whether they meet the target. The constants affect
only the cost, and which crossing is found.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bounds.bandit.schedule import MAX_BUDGET

ROUND_BUDGETS = [*range(1, 100), *(lead * 10**power for power in range(10) for lead in range(100, 1000)), MAX_BUDGET]
"""Every budget of at most three significant digits, in rising order up to the limit."""

_LAST_INDEX = len(ROUND_BUDGETS) - 1

_FIRST_MARGIN, _STEPS_AT_FIRST_MARGIN = 0.005, 3
"""An interpolated budget stays this share of the bracket from either end. After step 3 the share doubles each step."""

_STRIDE_GROWTH, _LEAST_STRIDE, _LONGEST_FIRST_STRIDE = 1.5, 0.002, 2
"""Until there is a bracket, each step in the log of the budget overshoots the estimated distance by a growing factor,
adds a least amount that doubles, and is capped at a length that starts from 2 and grows by 1."""

_MOST_CERTIFICATIONS = 12
"""How many budgets `certified_budget` tries."""


class Probe(NamedTuple):
    """A budget that has been tried, and its value. The value is None if it could not be found."""

    budget: int
    value: float | None


class BracketEnd(NamedTuple):
    budget: int
    value: float


class Bracket(NamedTuple):
    """The least budget tried that meets a target, and the largest below it that fails. Either may be missing."""

    failing: BracketEnd | None
    meeting: BracketEnd | None


class Crossing(NamedTuple):
    """The budgets of a `Bracket`, without their values."""

    failing: int | None
    meeting: int | None


def bracket_crossing(
    value_at: Callable[[int], float | None],
    target: float,
    first_budgets: Iterable[int],
    next_budget: Callable[[Bracket, Sequence[Probe]], int | None],
) -> Bracket:
    """Try the `first_budgets`, and then those that `next_budget` asks for, and return the bracket that they leave.

    `next_budget` is given the bracket so far and every probe in order. It returns None to end the search.
    """
    probes = [Probe(budget, value_at(budget)) for budget in first_budgets]
    while True:
        bracket = _bracket_of(probes, target)
        budget = next_budget(bracket, probes)
        if budget is None:
            return bracket
        probes.append(Probe(budget, value_at(budget)))


def _bracket_of(probes: Iterable[Probe], target: float) -> Bracket:
    failing = None
    for end in sorted(BracketEnd(budget, value) for budget, value in probes if value is not None):
        if end.value <= target:
            return Bracket(failing, end)
        failing = end
    return Bracket(failing, None)


def interpolated_budget(failing: BracketEnd, meeting: BracketEnd, target: float) -> float:
    """The budget at which the straight line between the ends of a bracket reaches the target."""
    width = meeting.budget - failing.budget
    return failing.budget + width * (failing.value - target) / (failing.value - meeting.value)


def bracket_round_budgets(
    least: int,
    probability_at: Callable[[int], float],
    target: float,
    guess: int,
    within: float = 0,
    tried: Iterable[int] = (),
) -> Bracket:
    """Bracket the crossing between two round budgets of at least `least`, in few calls of `probability_at`.

    The two are neighbours, or the larger exceeds the smaller by at most the share `within`. Nothing is `failing` if the
    least budget meets the target, and nothing is `meeting` if even the largest fails. The search starts from the
    budgets already `tried`, whose values it asks for again, or else from the `guess`.
    """
    first_index = _index_at_or_above(least)
    starts = {_allowed_index(budget, first_index) for budget in tried} or {_allowed_index(guess, first_index)}
    rule = _FalsePosition(first_index, target, within, starting_probes=len(starts))
    return bracket_crossing(probability_at, target, [ROUND_BUDGETS[index] for index in starts], rule.next_budget)


def crossing_budgets(
    least: int,
    chance: Callable[[int], float],
    target: float,
    guess: int,
    within: float = 0,
    tried: Iterable[int] = (),
) -> Crossing:
    """The two budgets that `bracket_round_budgets` finds for the probability `chance`. A missing one is None.

    >>> crossing_budgets(5, lambda budget: math.exp(-budget / 1000), 0.05, guess=100)
    Crossing(failing=2990, meeting=3000)
    """
    failing, meeting = bracket_round_budgets(least, chance, target, guess, within, tried)
    return Crossing(failing.budget if failing else None, meeting.budget if meeting else None)


@dataclass(frozen=True)
class _FalsePosition:
    """The next round budget to try, by the method of false position (regula falsi), safeguarded by bisection.

    Every budget that it asks for lies strictly inside the bracket, so the search ends.
    """

    first_index: int
    target: float
    within: float
    starting_probes: int

    def next_budget(self, bracket: Bracket, probes: Sequence[Probe]) -> int | None:
        failing, meeting = bracket
        low_index = _index_at_or_above(failing.budget) if failing else self.first_index - 1
        high_index = _index_at_or_above(meeting.budget) if meeting else _LAST_INDEX + 1
        if high_index - low_index == 1:
            return None

        step = len(probes) - self.starting_probes
        if failing and meeting:
            if meeting.budget <= failing.budget * (1 + self.within):
                return None
            aim = self._interpolate(failing, meeting, step)
        elif failing:
            aim = failing.budget * math.exp(self._stride(failing, step))
        else:
            assert meeting, "the search starts with at least one value"
            aim = meeting.budget * math.exp(-self._stride(meeting, step))
        index = _allowed_index(aim, self.first_index)
        return ROUND_BUDGETS[min(max(index, low_index + 1), high_index - 1)]

    def _interpolate(self, failing: BracketEnd, meeting: BracketEnd, step: int) -> float:
        """Where the crossing should be, kept away from both ends of the bracket."""
        at_failing, at_meeting = _linearised(failing.value), _linearised(meeting.value)
        share = (_linearised(self.target) - at_failing) / (at_meeting - at_failing) if at_failing < at_meeting else 0.5
        # False position can leave one end in place for long. The margin grows until this is plain bisection.
        margin = min(_FIRST_MARGIN * 2 ** max(step - _STEPS_AT_FIRST_MARGIN, 0), 0.5)
        share = min(max(share, margin), 1 - margin)
        aim = failing.budget * (meeting.budget / failing.budget) ** share
        # A budget much nearer to an end than the accuracy wanted would tell little.
        least_ratio = 1 + self.within / 2
        return min(max(aim, failing.budget * least_ratio), meeting.budget / least_ratio)

    def _stride(self, known: BracketEnd, step: int) -> float:
        """How far to go from the only end that is known, in the log of the budget, so as to pass the crossing."""
        distance = abs(_linearised(self.target) - _linearised(known.value))
        stride = distance * _STRIDE_GROWTH**step + self.within / 2 + _LEAST_STRIDE * 2**step
        return min(stride, step + _LONGEST_FIRST_STRIDE)


def _linearised(probability: float) -> float:
    """log log(1 + 2/p). If p falls exponentially with the budget, this is about the log of the budget plus a constant.

    It is finite and monotone for any p, even a bound that is above 1 or has underflowed to 0.
    """
    return math.log(math.log1p(2 / min(max(probability, 1e-300), 1e300)))


def _index_at_or_above(budget: float) -> int:
    """The index of the first round budget that is at least this one."""
    return bisect_left(ROUND_BUDGETS, budget)


def _allowed_index(budget: float, first_index: int) -> int:
    """The index of this budget when it is rounded up, kept between `first_index` and the last."""
    return min(max(_index_at_or_above(budget), first_index), _LAST_INDEX)


def lowest_nearby(least: int, start: int, meets: Callable[[int], bool], patience: int) -> int:
    """The lowest round budget that `meets`, going down from `start` until `patience` in a row have failed.

    `start` is taken to meet. Rounded ranks make a bound jagged, so a budget a little below a crossing may meet too.
    """
    lowest = _index_at_or_above(start)
    for index in reversed(range(_index_at_or_above(least), lowest)):
        if lowest - index > patience:
            break
        if meets(ROUND_BUDGETS[index]):
            lowest = index
    return ROUND_BUDGETS[lowest]


def certified_budget(start: int, certify: Callable[[int], bool]) -> int | None:
    """A round budget from `start` on that `certify` accepts, or None if it accepts none of those tried.

    `start` comes from a search in floats, and the certified bound may just fail there. So this goes on to the round
    budgets that are 1, 3, 7, 15, ... further up.
    """
    start_index = _index_at_or_above(start)
    for attempt in range(_MOST_CERTIFICATIONS):
        index = start_index + 2**attempt - 1
        if index <= _LAST_INDEX and certify(ROUND_BUDGETS[index]):
            return ROUND_BUDGETS[index]
    return None
