"""The budget from which every larger one meets a target too. Rounding makes Q-SAR's error rise and fall with N."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from bounds.balls import exact
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from bounds.planning.budgets import certified_budget, crossing_budgets
from bounds.planning.first_error import FirstErrorOnward

_USUAL_EXCESS = 1.2
"""About how far above the least budget the answer lies. The search starts there."""

_RESOLUTION = 0.02

_MOST_WORK = 120
"""Schedules are certified one at a time if their number, times the square of their phases, is at most this."""


def safe_from(onward: FirstErrorOnward, delta: Fraction, least: int, meets: Callable[[int], bool]) -> int | None:
    """A budget, of `least` or more, from which all are certified to meet `delta`. None if none is found.

    `meets` certifies a single budget.
    """
    bound = partial(onward.bound, target=float(delta))
    guess = round(_USUAL_EXCESS * least)
    start = crossing_budgets(least, partial(bound, certified=False), float(delta), guess, _RESOLUTION)[1]
    covered = start and certified_budget(start, lambda budget: bool(bound(budget) <= exact(delta)))
    if not covered:
        return None
    for budget in reversed(_few_schedules(onward.environment, least, covered)):
        if not meets(budget):
            break
        covered = budget
    return covered


def _few_schedules(environment: Environment, start: int, stop: int) -> list[int]:
    """The first budget of each schedule from `start` up to `stop`, or none if there are too many to try."""
    K, m = environment.K, environment.m
    firsts: list[int] = []
    previous = None
    for budget in range(start, stop):
        schedule = Q_SAR.schedule(K, m, budget)
        if schedule != previous:
            firsts.append(budget)
            previous = schedule
        if len(firsts) * len(schedule) ** 2 > _MOST_WORK:
            return []
    return firsts
