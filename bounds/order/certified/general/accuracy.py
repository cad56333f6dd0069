"""How accurate the general driver tries to be. This says when to stop, and never bears on an enclosure's truth."""

import math

from bounds.balls import wanted_bits

_BITS_FORGONE = 16
"""An arbitrary formula is costly, so the aim is this many bits short of the accuracy of the enclosing scope."""


def target_depth() -> float:
    """Minus the log of the relative error that is aimed at."""
    return (wanted_bits() - _BITS_FORGONE) * math.log(2)
