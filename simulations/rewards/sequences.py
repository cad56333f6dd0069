"""Patterns in a sequence of numbers that independent draws would seldom show.

They are the evidence that a column holds an index, steps or times, or that a row holds names, and not measured results.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import isclose

_RELATIVE_TOLERANCE = 1e-6
"""Steps count as equal within this, because in doubles those of 0.1, 0.2, 0.3 are not exactly so."""


def rises(values: list[float]) -> bool:
    """Whether the values never fall, and end higher than they start. There must be at least one."""
    never_falls = all(before <= after for before, after in pairwise(values))
    return never_falls and values[0] < values[-1]


def rises_in_equal_steps(values: list[float]) -> bool:
    """Whether the values rise at least twice, always by the same step. They may pause, or go back to the first value.

    >>> rises_in_equal_steps([10, 20, 20, 30, 10, 20]), rises_in_equal_steps([10, 20, 40])
    (True, False)
    """
    steps = [after - before for before, after in pairwise(values) if after > before]
    falls_only_to_start = all(after == values[0] for before, after in pairwise(values) if after < before)
    return len(steps) > 1 and falls_only_to_start and _all_close(steps)


def is_progression(values: list[float]) -> bool:
    """Whether the values are an arithmetic or a geometric progression.

    >>> is_progression([0.25, 0.5, 0.75]), is_progression([0.001, 0.01, 0.1]), is_progression([1, 2, 5])
    (True, True, False)
    """
    steps = [after - before for before, after in pairwise(values)]
    ratios = [after / before if before else 0 for before, after in pairwise(values)]
    return _all_close(steps) or _all_close(ratios)


def counts_from_0_or_1(values: Sequence[int | None]) -> bool:
    """Whether the values are 0, 1, 2, ... or 1, 2, 3, ... None stands for a cell that is not a whole number."""
    length = len(values)
    return list(values) in (list(range(length)), list(range(1, length + 1)))


def _all_close(values: list[float]) -> bool:
    return all(isclose(value, values[0], rel_tol=_RELATIVE_TOLERANCE) for value in values)
