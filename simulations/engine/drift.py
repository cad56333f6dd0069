"""How far an estimate can move. With many arms, most estimates and most points then need not be drawn at all.

Say the point of rank r among n was u, and f points have been added. Of the old points, a binomial number with mean
y = d r/u lie in (u - d, u). The rank wanted has moved by at most e against the new points expected below u. So the
estimate is below u - d with chance at most exp(-(y - e)²/(2y + f/2)), and likewise above.
"""

import math

import numpy as np
from numpy import uint64 as u64

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inner
from simulations.engine.layout import EXPIRY, GROUP, HIGH, LOW, PHASE, POINT, Plan, Workspace
from simulations.engine.samplers import STEP, mix, quantile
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


@inner
def window(n: int, tau: float, bits: int) -> tuple[int, int]:
    """The first of 2^b buckets, and b, that hold an estimate at any size from n on, by Hoeffding's inequality."""
    reach = (math.sqrt(_DEPTH / (2 * n)) + 4 / n) * 2**bits + 2 * GROUP
    narrow = min(math.ceil(math.log2(2 * reach)), bits)
    return min(max(int(tau * 2**bits) - 2 ** (narrow - 1), 0), 2**bits - 2**narrow), narrow


@inner
def fill_window(
    work: Workspace, slot: u64, start: int, narrow: int, fresh: int, state: u64, rng: np.random.Generator
) -> u64:
    """Add points as `fill_buckets` does. Those outside the window are only counted, as no estimate will be there."""
    row, at, outside = work.counts[slot], u64(work.cursor[slot, 0]), work.counts.shape[1] - 2**narrow
    inside = binomial(fresh, 2**narrow / work.counts.shape[1], rng)
    below, mask = binomial(fresh - inside, start / outside, rng), u64(2**narrow - 1)
    while inside > 0:
        state += STEP
        word = mix(state)
        for _ in range(min(inside, 5)):
            bucket = u64(start) + (word & mask)
            word >>= u64(12)
            row[bucket] += 1
            below += bucket < at
        inside -= 5
    work.cursor[slot, 1] += below
    return state
