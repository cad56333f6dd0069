"""The crossing event: the highest estimate of a bad arm, B_1, reaches the lowest estimate of a good arm, G_1.

Without a crossing the best active arm is good and the worst is bad, so Q-SAR cannot make its first error. The two sides
are independent, so on a lattice (see `side`) the probability is the sum over cells x of P(B_1 = x)·P(G_1 <= x).
"""

import numpy as np

from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.events.side import Side, masses_from_upper_tail


def crossing(bad: Side, good: Side) -> FloatOrBall:
    """Return P(B_1 >= G_1), where both are cells. The lattice need not be equally spaced."""
    return np.sum(masses_from_upper_tail(bad.some) * good.some)
