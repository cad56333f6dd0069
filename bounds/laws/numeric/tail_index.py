"""Whether a law known only in floats has a finite mean or variance, from the power at which its tails fall.

If the chance beyond x falls like 1/|x|^a, then a is the tail index, and the moment of order p is finite just if a > p.
"""

import math
from collections.abc import Sequence

from bounds.laws.law import Law

_ROUNDING = 1e-13
_SAFETY = 100
"""An index that still moves toward p must be this many of its last steps away from it."""


def has_moment(law: Law, order: int) -> bool | None:
    """Whether E|X|^order is finite. None if the tails do not show it."""
    answers = [_is_above(indices, order) for indices in law.placement[0].tail_indices]
    if False in answers:
        return False
    return None if None in answers else True


def _is_above(indices: Sequence[float], order: int) -> bool | None:
    """Whether the limit of these indices is above the order."""
    if len(indices) < 2 or any(math.isnan(index) for index in indices):
        return None
    before, last = indices[-2:]
    if last == math.inf:
        return True if min(indices) > order else None
    swing = max(indices) - min(indices)
    if swing <= _ROUNDING * order and last <= order * (1 + _ROUNDING):
        return False
    rises, falls = list(indices) == sorted(indices), list(indices) == sorted(indices, reverse=True)
    if last > order and (rises or min(indices) - order > _SAFETY * (before - last if falls else swing)):
        return True
    if last < order and (falls or order - max(indices) > _SAFETY * (last - before if rises else swing)):
        return False
    return None
