"""The least round budget at which a bound meets its target."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import count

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


def crossing_budgets(
    least: int,
    chance: Callable[[int], float],
    target: float,
    guess: int,
    within: float = 0,
    tried: Iterable[int] = (),
) -> tuple[int | None, int | None]:
    """Round budgets on either side of where `chance` falls to `target`, in few calls. None where there is no such side.

    They are neighbours, or `within` that share of each other. The search starts from those already `tried`, or else
    from the `guess`. It interpolates as if the chance fell exponentially, and bisects more as steps go by.

    >>> crossing_budgets(5, lambda budget: math.exp(-budget / 1000), 0.05, guess=100)
    (2990, 3000)
    """
    floor, top = bisect_left(ROUND_BUDGETS, least), len(ROUND_BUDGETS) - 1

    def place(budget: float) -> int:
        return min(max(bisect_left(ROUND_BUDGETS, budget), floor), top)

    seen = {index: chance(ROUND_BUDGETS[index]) for index in {place(size) for size in tried} or {place(guess)}}
    for step in count():
        high = min((index for index, value in seen.items() if value <= target), default=top + 1)
        low = max((index for index in seen if index < high), default=floor - 1)
        below, above = ROUND_BUDGETS[low] if low >= floor else None, ROUND_BUDGETS[high] if high <= top else None
        if high - low == 1 or (below and above and above <= below * (1 + within)):
            break
        if below and above:
            start, end = _depth(seen[low]), _depth(seen[high])
            share = (_depth(target) - start) / (end - start) if start < end else 0.5
            margin = min(0.005 * 2 ** max(step - 3, 0), 0.5)  # or one end could stay put for long
            aim = below * (above / below) ** min(max(share, margin), 1 - margin)
            index = place(min(max(aim, below * (1 + within / 2)), above / (1 + within / 2)))
        else:
            last = low if below else high
            stride = abs(_depth(target) - _depth(seen[last])) * 1.5**step + within / 2 + 0.002 * 2**step
            index = place(ROUND_BUDGETS[last] * math.exp(min(stride, step + 2) * (1 if below else -1)))
        index = min(max(index, low + 1), high - 1)
        seen[index] = chance(ROUND_BUDGETS[index])
    return below, above


def _depth(chance: float) -> float:
    """Rises as the chance falls, about as the logarithm of the budget does."""
    return math.log(math.log1p(2 / min(max(chance, 1e-300), 1e300)))


def lowest_nearby(least: int, start: int, meets: Callable[[int], bool], patience: int) -> int:
    """Rounding makes a bound jagged, so go on down from `start` until `patience` round budgets in a row fail."""
    best = index = bisect_left(ROUND_BUDGETS, start)
    while (index := index - 1) >= max(best - patience, 0) and ROUND_BUDGETS[index] >= least:
        best = index if meets(ROUND_BUDGETS[index]) else best
    return ROUND_BUDGETS[best]


def certified_budget(start: int, certify: Callable[[int], bool]) -> int | None:
    """The first round budget from `start` on that is certified. Rounding makes the bounds rise and fall with N."""
    index = bisect_left(ROUND_BUDGETS, start)
    tries = (index + 2**attempt - 1 for attempt in range(_MOST_ATTEMPTS))
    return next((ROUND_BUDGETS[i] for i in tries if i < len(ROUND_BUDGETS) and certify(ROUND_BUDGETS[i])), None)
