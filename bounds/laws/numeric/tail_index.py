"""Whether a distribution known only in floats has a finite mean or variance, from the power at which its tails fall.

If the probability beyond x falls like 1/|x|^a, then a is the tail index, and the moment of order p is finite if and
only if a > p. `Law.tail_indices` estimates the index of each unbounded tail at a few points ever farther out, and this
module guesses on which side of p those estimates will end. It gives no answer unless their trend is clear. The
constants are empirical, and the answer, which is no proof, depends on them.
"""

import math
from collections.abc import Sequence

from bounds.laws.law import Law

_ROUNDING = 1e-13
"""Indices that agree to this relative error are taken to be equal."""

_SAFETY_FACTOR = 100
"""Unless the indices are moving away from p, their distance from p must exceed this many times their movement."""


def has_moment(law: Law, order: int) -> bool | None:
    """Return whether E|X|^order is finite, or None if the tails do not show it."""
    # A location and a scale do not change the index. A bounded support has no tails, and so gives True.
    answers = [_is_limit_above(indices, order) for indices in law.placement.base.tail_indices]
    if False in answers:
        return False
    return None if None in answers else True


def _is_limit_above(indices: Sequence[float], order: int) -> bool | None:
    """Guess whether the limit of these estimates of one tail's index is above `order`. None means it is unclear."""
    if len(indices) < 2 or any(math.isnan(index) for index in indices):
        return None
    previous, last = indices[-2:]
    if last == math.inf:
        return True if min(indices) > order else None
    spread = max(indices) - min(indices)
    has_settled = spread <= _ROUNDING * order
    if has_settled and last <= order * (1 + _ROUNDING):
        return False

    rises = list(indices) == sorted(indices)
    falls = list(indices) == sorted(indices, reverse=True)
    if last > order:
        movement = previous - last if falls else spread
        if rises or min(indices) - order > _SAFETY_FACTOR * movement:
            return True
    if last < order:
        movement = last - previous if rises else spread
        if falls or order - max(indices) > _SAFETY_FACTOR * movement:
            return False
    return None
