"""Released names of `bounds.planning` that the planner does not use. Only `bounds._moved` refers to this file."""

from bisect import bisect_left
from collections.abc import Callable, Mapping

from bounds.bandit.environment import MAX_ARMS, Arm, Environment
from bounds.bandit.schedule import MAX_BUDGET
from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.budgets import ROUND_BUDGETS
from bounds.planning.first_error import FirstError
from bounds.planning.profiles import Profile

DEEPEST_RANK = MAX_ARMS
"""The rank r of the midpoint event is never larger than this."""

_FIRST_GALLOP = 100
"""How many round budgets `least_budget` first skips. It affects only the cost, and which crossing is found."""


def midpoint_bound(
    environment: Environment,
    budget: int,
    profiles: Mapping[Arm, Profile],
    target: float,
    *,
    estimator: str = "paper",
    crossing_only: bool = False,
    certified: bool = True,
) -> FloatOrBall:
    """Return `FirstError.bound` on Q-SAR's error, by the midpoint event or only by the crossing event."""
    argument = "crossing" if crossing_only else "midpoint"
    return FirstError(environment, profiles, estimator).bound(budget, target, argument, certified=certified)


def least_budget(least: int, meets: Callable[[int], bool], guess: int | None = None) -> int | None:
    """Return a round budget of at least `least` that `meets`, while the one before it does not.

    None means that even the largest fails. This is for a test that says only yes or no: it goes up from the `guess` by
    steps that double, and then bisects.
    """
    last_index = len(ROUND_BUDGETS) - 1
    low = bisect_left(ROUND_BUDGETS, least)
    high = max(low, bisect_left(ROUND_BUDGETS, min(guess or least, MAX_BUDGET)))
    step = _FIRST_GALLOP
    while not meets(ROUND_BUDGETS[high]):
        if high == last_index:
            return None
        low = high + 1
        high = min(high + step, last_index)
        step *= 2
    return ROUND_BUDGETS[bisect_left(ROUND_BUDGETS, True, low, high, key=meets)]
