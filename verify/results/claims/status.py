"""The exit statuses of a command that checks claims, and how those of several claims combine.

The status 2 is not here. It is for bad input, which stops a command before it has any result.
"""

from collections.abc import Iterable

PASSED = 0
"""Some case was settled, and no violation was found but those of recorded errata."""

VIOLATED = 1
"""A violation was found that no erratum records."""

UNSETTLED = 3
"""Too little was settled: no case was, or there is a possible counterexample, or the work ran out in most cases."""

FAULT = 4
"""A simulation contradicts a computed value, which is a fault in this toolkit."""


def worst_status(statuses: Iterable[int], *, any_left_open: bool = False) -> int:
    """Return the status of a command, given the status of each claim that it checked.

    A claim that passes outweighs one to which no case applied, since a run of many claims at one point is bound to have
    some of those. It does not outweigh one that `ClaimResult.is_left_open`, and `any_left_open` says if there is one.

    >>> worst_status([PASSED, UNSETTLED]), worst_status([PASSED, UNSETTLED], any_left_open=True)
    (0, 3)
    """
    worst_first = (FAULT, VIOLATED, UNSETTLED, PASSED) if any_left_open else (FAULT, VIOLATED, PASSED, UNSETTLED)
    return min(statuses, key=worst_first.index, default=UNSETTLED)
