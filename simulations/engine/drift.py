"""How far an estimate can have moved since it was last drawn. With many arms, most then need not be drawn at all.

Say the point of rank r among n was u, and f points have been added. Of the old points, a binomial number with mean
y = d r/u lie in (u - d, u). The rank wanted has moved by at most e against the new points expected below u. So the
estimate is below u - d with chance at most exp(-(y - e)²/(2y + f/2)), and likewise above.
"""

import math

from numpy import uint64 as u64

from simulations.engine.compiling import inner
from simulations.engine.layout import EXPIRY, HIGH, LOW, PHASE, POINT, Plan, Workspace
from simulations.engine.samplers import quantile
from simulations.engine.tables import TOLERANCE, Tables

_DEPTH = 45.0
"""Each bound fails with chance exp(-45). With 1,000 arms, all that a run could use hold but for a chance of 3e-11."""


@inner
def limits(point: float, n: int, rank: int, later: int, tau: float) -> tuple[float, float]:
    """Bounds on the uniform order statistics of an estimate, at any size from n to `later`."""
    fresh = later - n
    moved = abs(point - tau) * fresh + 4
    passed = moved + _DEPTH + math.sqrt(_DEPTH * (_DEPTH + 2 * moved + fresh / 2))
    return point * (1 - passed / max(rank, passed)), point + (1 - point) * passed / max(n - 1 - rank, passed)


@inner
def widen(plan: Plan, tables: Tables, work: Workspace, slot: u64, phase: int) -> None:
    """Bound the arm's estimate for as many phases again as have gone by since it was drawn."""
    anchor = work.anchors[slot]
    drawn = int(anchor[PHASE])
    expiry = min(2 * phase - drawn - 1, len(plan.sizes) - 1)
    start, end = limits(anchor[POINT], plan.sizes[drawn], plan.ranks[drawn], plan.sizes[expiry], plan.tau)
    start = quantile(tables.cells, tables.guide, work.kinds[slot], start)
    end = quantile(tables.cells, tables.guide, work.kinds[slot], end)
    slack = 10 * TOLERANCE * (abs(start) + abs(end)) if start != end else 0.0
    anchor[EXPIRY], anchor[LOW], anchor[HIGH] = expiry, min(start, end) - slack, max(start, end) + slack
