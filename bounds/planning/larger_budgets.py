"""The budget from which every larger one meets a target for Q-SAR's error too.

Q-SAR is a bandit algorithm, its *budget* is the number of draws that it may make, and a *schedule* is the list of its
phases' sample sizes. Ranks and sample sizes are rounded, so the error rises and falls with the budget, and a guarantee
at one budget says nothing about the next. `FirstErrorOnward` has a looser bound that holds at a budget and at all
larger ones. This file finds where that bound meets the target, and then works downward for as long as single budgets
can be certified.

Whatever is returned has been certified in ball (interval) arithmetic. The constants affect only how small it is, and
the time taken.
"""

from collections.abc import Callable
from fractions import Fraction

from bounds.balls import exact
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from bounds.planning.budgets import certified_budget, crossing_budgets
from bounds.planning.first_error import FirstErrorOnward

_USUAL_EXCESS = 1.2
"""The answer is usually about this many times `least`, so the search starts there."""

_SEARCH_ACCURACY = 0.02
"""The search stops when it knows the budget to within this share."""

_MOST_WORK = 120
"""Schedules are certified one at a time if their number, times the square of the number of phases, is at most this."""


def safe_from(onward: FirstErrorOnward, delta: Fraction, least: int, meets: Callable[[int], bool]) -> int | None:
    """Return a budget of `least` or more from which all are certified to meet `delta`, or None if none is found.

    `meets` certifies a single budget. The caller gives as `least` a budget that it has found to meet `delta`.
    """
    safe = _budget_by_onward_bound(onward, delta, least)
    if safe is None:
        return None
    # The error depends on the budget only through the schedule, so one budget certifies all that share its schedule.
    for budget in reversed(_first_budget_of_each_schedule(onward.environment, least, safe)):
        if not meets(budget):
            break
        safe = budget
    return safe


def _budget_by_onward_bound(onward: FirstErrorOnward, delta: Fraction, least: int) -> int | None:
    """Search in floats for a budget at which the onward bound meets `delta`, and certify it. None means no budget."""
    target = float(delta)

    def float_bound(budget: int) -> float:
        return onward.bound(budget, target, certified=False)

    def is_certified(budget: int) -> bool:
        return bool(onward.bound(budget, target) <= exact(delta))

    # The floats only suggest a `start`, of `least` or more. `certified_budget` tries a few budgets from there up, and
    # returns one only if `is_certified` accepts it.
    start = crossing_budgets(least, float_bound, target, round(_USUAL_EXCESS * least), _SEARCH_ACCURACY).meeting
    return None if start is None else certified_budget(start, is_certified)


def _first_budget_of_each_schedule(environment: Environment, start: int, stop: int) -> list[int]:
    """Return the first budget of each schedule from `start` up to `stop`, or none if there are too many to try."""
    first_budgets: list[int] = []
    previous_schedule = None
    for budget in range(start, stop):
        schedule = Q_SAR.schedule(environment.K, environment.m, budget)
        if schedule != previous_schedule:
            first_budgets.append(budget)
            previous_schedule = schedule
        if len(first_budgets) * len(schedule) ** 2 > _MOST_WORK:
            return []
    return first_budgets
