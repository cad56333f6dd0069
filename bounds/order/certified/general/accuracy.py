"""How accurate the integrators of this package try to be.

It says when to stop refining and how large a rule to take. Every error is bounded afterwards and added to the result,
so this bears on an enclosure's width and not on its truth.
"""

import math

from bounds.balls import wanted_bits

_BITS_FORGONE = 16
"""An arbitrary formula is costly, so the aim is this many bits short of what `bounds.balls.accuracy` asks for."""


def target_depth() -> float:
    """Minus the log of the relative error that is aimed at."""
    return (wanted_bits() - _BITS_FORGONE) * math.log(2)
