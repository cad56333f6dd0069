"""Tail bounds on how far a sample quantile can move, which spare most of the draws when there are many arms.

A simulated bandit run draws uniform *points*, and an arm's *score* is its quantile function at the sample τ-quantile of
its points. The bounds serve two samplers of that order statistic. Each use leaves a run's law unchanged, except on an
event of negligible probability.

**For the lazy tree** (`tree`, asked as seldom as possible), an estimate that was drawn once is bounded in later phases,
and is drawn again only if a decision depends on it. Say the point of rank r (from the bottom) among n uniform points
was u, and f points have been added. Given u, the r old points below it are independent and uniform on (0, u), so the
number Y of them in (u - d, u) is binomial with mean y = d·r/u. The number N of new points below u is binomial with mean
f·u. The rank wanted has risen by about f·τ, and so is within e = |u - τ|·f + `_RANK_ROUNDING` of r + f·u.

At most r - Y + N points lie below u - d, so the estimate is there only if (y - Y) + (N - f·u) >= y - e. The two terms
are independent, and their upper tails are sub-Gaussian with the variances y (Chernoff) and f/4 (Hoeffding). So the
probability is at most exp(-(y - e)²/(2y + f/2)). The same holds above u, with the n - 1 - r old points there.

**For `buckets`** (a histogram of the points), Hoeffding's inequality keeps the τ-quantile of a large uniform sample in
a window around τ. A new point outside that window need not be given a bucket: it matters only whether it is below the
window or above it.

A *slot* is an arm's index within one run, and `layout` explains the arrays of a `Workspace`.
"""

import math

import numpy as np
from numpy import uint64 as u64

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inner
from simulations.engine.layout import (
    BUCKETS_PER_GROUP,
    CURSOR_BELOW,
    CURSOR_BUCKET,
    EXPIRY,
    HIGH,
    LOW,
    PHASE,
    POINT,
    Plan,
    Workspace,
)
from simulations.engine.lookup import quantile
from simulations.engine.splitmix import STEP, mix
from simulations.engine.tables import MONOTONE_WITHIN, Tables

_EXPONENT = 45.0
"""Each bound fails with probability at most exp(-45), and a run's law is exact only if none does.

The phase in which an estimate is drawn depends on the run. So the union bound is over every arm, every pair of phases
and both sides, whether or not that bound is used. With K arms there are fewer than K phases, and so fewer than K³ such
bounds. With 1,000 arms, the probability that any fails is at most 3e-11.
"""

_RANK_ROUNDING = 4
"""An allowance for how far an estimator's rank can be from n·τ. The bounds are true only if it is large enough."""

_BITS_PER_POINT, _POINTS_PER_WORD = 12, 5
"""How `fill_window` cuts up a random word. It is right for at most 2**12 buckets, which is all that `batch` allows."""


@inner
def drift_bounds(point: float, n: int, rank: int, later: int, tau: float) -> tuple[float, float]:
    """Bounds on the uniform points behind an estimate at any sample size from n to `later`.

    At size n, the point of this `rank` was `point`.
    """
    fresh = later - n  # f
    rank_shift = abs(point - tau) * fresh + _RANK_ROUNDING  # e
    # y, as the larger root of (y - e)² = _EXPONENT·(2y + f/2). It grows with f, so it serves for each smaller size.
    points_passed = rank_shift + _EXPONENT + math.sqrt(_EXPONENT * (_EXPONENT + 2 * rank_shift + fresh / 2))
    # `low` is u - d, with d = y·u/r, and `high` is its mirror image. The maxima keep the bounds within [0, 1].
    low = point * (1 - points_passed / max(rank, points_passed))
    high = point + (1 - point) * points_passed / max(n - 1 - rank, points_passed)
    return low, high


@inner
def renew_bounds(plan: Plan, tables: Tables, work: Workspace, slot: u64, phase: int) -> None:
    """Bound the arm's score from this phase on, for as many phases as have gone by since it was last drawn.

    The span doubles each time, so an arm that is never in doubt is bounded only about log(K) times.
    """
    anchor = work.anchors[slot]
    drawn_in = int(anchor[PHASE])
    expiry = min(2 * phase - drawn_in - 1, len(plan.sizes) - 1)
    low_point, high_point = drift_bounds(
        anchor[POINT], plan.sizes[drawn_in], plan.ranks[drawn_in], plan.sizes[expiry], plan.tau
    )
    # When minimising, the tables are negated, and these two come in the other order.
    at_low = quantile(tables.cells, tables.guide, work.kinds[slot], low_point)
    at_high = quantile(tables.cells, tables.guide, work.kinds[slot], high_point)
    # The table's cubics are monotone only to this relative error, so a value between the two points may overshoot.
    slack = MONOTONE_WITHIN * (abs(at_low) + abs(at_high)) if at_low != at_high else 0.0
    anchor[EXPIRY] = expiry
    anchor[LOW] = min(at_low, at_high) - slack
    anchor[HIGH] = max(at_low, at_high) + slack


@inner
def bucket_window(n: int, tau: float, bits: int) -> tuple[int, int]:
    """The buckets, out of 2**bits, that hold the estimate at any sample size from n on.

    It returns the first of them, and the base-2 logarithm of their number.
    """
    # By Hoeffding's inequality, the share of n points below τ ± d is off by d with probability at most exp(-2n·d²). The
    # radius falls as n grows, so it serves for each larger size.
    radius = math.sqrt(_EXPONENT / (2 * n)) + _RANK_ROUNDING / n
    radius_in_buckets = radius * 2**bits + 2 * BUCKETS_PER_GROUP  # with room for the cursor's whole group
    window_bits = min(math.ceil(math.log2(2 * radius_in_buckets)), bits)
    centred_start = int(tau * 2**bits) - 2 ** (window_bits - 1)
    return min(max(centred_start, 0), 2**bits - 2**window_bits), window_bits


@inner
def fill_window(
    work: Workspace, slot: u64, start: int, narrow: int, fresh: int, state: u64, rng: np.random.Generator
) -> u64:
    """Add `fresh` points to an arm, and return the new state of the generator.

    The window is the 2**narrow buckets from `start` on, and the cursor lies in it. Points in the window get buckets, as
    in `buckets.fill_buckets`. Those below it are only added to the cursor's count, and those above it are dropped.
    """
    arm_counts = work.counts[slot]
    cursor_bucket = u64(work.cursor[slot, CURSOR_BUCKET])
    all_buckets = work.counts.shape[1]
    # The counts inside, below and above the window are multinomial, and are drawn as one binomial given another.
    inside = binomial(fresh, 2**narrow / all_buckets, rng)
    below = binomial(fresh - inside, start / (all_buckets - 2**narrow), rng)
    mask = u64(2**narrow - 1)
    while inside > 0:
        state += STEP
        word = mix(state)
        for _ in range(min(inside, _POINTS_PER_WORD)):
            bucket = u64(start) + (word & mask)
            word >>= u64(_BITS_PER_POINT)
            arm_counts[bucket] += 1
            below += bucket < cursor_bucket
        inside -= _POINTS_PER_WORD
    work.cursor[slot, CURSOR_BELOW] += below
    return state
