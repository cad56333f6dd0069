"""The crossing event: the highest estimate of a bad arm, B_1, reaches the lowest estimate of a good arm, G_1.

The *good* arms are the ones that should be chosen, and the others are *bad*. In each phase, the bandit algorithm Q-SAR
accepts the active arm with the highest estimate or rejects the one with the lowest. It can first err only while arms of
both kinds are active. Without a crossing the highest is then good and the lowest bad, so it does not err.

A lattice of points cuts the line into cells, numbered upward, and each estimate is replaced by its cell. At a point
itself, a bad arm takes the cell above and a good arm the cell below. So every crossing of estimates is a crossing of
cells, whose probability is therefore an upper bound. It remains one if the arms' tails are only upper bounds, as those
describe bad arms that lie higher and good arms that lie lower.

The arms are independent, so that probability is the sum over cells x of P(B_1 = x)·P(G_1 <= x).
"""

import numpy as np

from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.events.side import Side, masses_from_upper_tail


def crossing(bad: Side, good: Side) -> FloatOrBall:
    """Return P(B_1 >= G_1), where both are cells. The lattice need not be equally spaced."""
    # At index x, `bad.some` is P(B_1 >= x) and `good.some` is P(G_1 <= x).
    return np.sum(masses_from_upper_tail(bad.some) * good.some)
