"""The exit statuses of a command that checks claims, and how those of several claims combine.

A *case* is one inequality of a claim at one point. It is *settled* if its two sides were compared. A recorded *erratum*
is a known error of the paper, so its violations are expected. They are excused, unless the check is `strict` or the
assumptions were waived (`forced`). `ClaimResult.exit_status` applies these rules.

The statuses of a command that stops without a result, such as 2 for bad input, are in docs/commands.md.
"""

from collections.abc import Iterable

PASSED = 0
"""Some case was settled, and no violation was found except excused ones."""

VIOLATED = 1
"""A violation was found that is not excused."""

UNSETTLED = 3
"""No case was settled, or there is a possible counterexample, or the limit on computation stopped most cases."""

FAULT = 4
"""A simulation contradicts a computed value, which is a fault in this toolkit."""


def worst_status(statuses: Iterable[int], *, any_left_open: bool = False) -> int:
    """Return the status of a command, given the status of each claim that it checked.

    A claim that passes outweighs one to which no case applied, since a run of many claims at one point is bound to have
    some of those. It does not outweigh a claim that is *left open*, by a possible counterexample or by the limit on
    computation. Both kinds have the status `UNSETTLED`, so `any_left_open` says whether any claim is left open.

    >>> worst_status([PASSED, UNSETTLED]), worst_status([PASSED, UNSETTLED], any_left_open=True)
    (0, 3)
    """
    worst_first = (FAULT, VIOLATED, UNSETTLED, PASSED) if any_left_open else (FAULT, VIOLATED, PASSED, UNSETTLED)
    return min(statuses, key=worst_first.index, default=UNSETTLED)
