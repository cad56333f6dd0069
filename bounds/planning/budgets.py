"""The least round budget at which a bound meets its target."""

from bisect import bisect_left
from collections.abc import Callable

from bounds.bandit.schedule import MAX_BUDGET

ROUND_BUDGETS = [*range(1, 100), *(lead * 10**power for power in range(10) for lead in range(100, 1000)), MAX_BUDGET]
"""Every budget of three significant digits, up to the limit."""

_MOST_ATTEMPTS = 12


def least_budget(least: int, meets: Callable[[int], bool], guess: int | None = None) -> int | None:
    """A round budget that `meets`, while the one before it does not. None if even the largest fails."""
    floor = bisect_left(ROUND_BUDGETS, least)
    low, high, step = floor, max(floor, bisect_left(ROUND_BUDGETS, min(guess or least, MAX_BUDGET))), 100
    while not meets(ROUND_BUDGETS[high]):
        if high == len(ROUND_BUDGETS) - 1:
            return None
        low, high, step = high + 1, min(high + step, len(ROUND_BUDGETS) - 1), 2 * step
    return ROUND_BUDGETS[bisect_left(ROUND_BUDGETS, True, low, high, key=meets)]


def certified_budget(start: int, certify: Callable[[int], bool]) -> int | None:
    """The first round budget from `start` on that is certified. Rounding makes the bounds rise and fall with N."""
    index = bisect_left(ROUND_BUDGETS, start)
    tries = (index + 2**attempt - 1 for attempt in range(_MOST_ATTEMPTS))
    return next((ROUND_BUDGETS[i] for i in tries if i < len(ROUND_BUDGETS) and certify(ROUND_BUDGETS[i])), None)
