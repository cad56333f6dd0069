"""Each active arm's score in one phase: first as two cheap bounds, and exactly only where a decision needs it.

A *score* is the arm's sample quantile, or for `MEANS` its sample mean. Rewards are uniform *points*, mapped through the
arm's quantile function. That function is monotone, so bounds on a point give bounds on the score. A sample quantile is
the reward at a *rank* of the points, counted from 0 at the bottom, moved toward the reward at the next rank by the
share `weight`, which is usually 0.

`pull_and_bound` leaves `work.scores[place] <= score <= work.highs[place]` for every active arm. `make_exact` then
closes that interval for the arms that `decision` asks about. The bounds depend on the method:

- `BUCKETS`: the arm's quantiles at the two ends of the group of histogram buckets that holds the rank.
- `LAZY`: the tail bounds of `drift`, from the last phase in which the score was drawn. These can fail, each with a
  probability of at most exp(-45). So can the window that `BUCKETS` may use. A run's law is exact if none does.
- `TREE` and `MEANS`: none, as every score is exact from the start.

An arm has one growing sample for the whole run, and a sampler draws each point of it given all that it has revealed.
So the joint law of the scores is the same whichever of them are made exact, and whenever that is done.

A *slot* indexes an arm's sample, a *place* is its position among the active arms, and a *kind* is a distinct law.
`layout` explains the arrays of a `Workspace`. `alive` is the number of active arms. `state` is that of the `splitmix`
generator, and a function that draws from it returns the new state.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.buckets import fill_buckets, key_of_arm, move_cursor, point_of_rank
from simulations.engine.compiling import inner
from simulations.engine.drift import bucket_window, fill_window, renew_bounds
from simulations.engine.layout import (
    BUCKETS,
    BUCKETS_PER_GROUP,
    CURSOR_BUCKET,
    EXPIRY,
    HIGH,
    LAZY,
    LOW,
    MEANS,
    PHASE,
    POINT,
    RANGE_HIGH,
    RANGE_LOW,
    Plan,
    Workspace,
)
from simulations.engine.lookup import quantile
from simulations.engine.splitmix import STEP, uniform
from simulations.engine.tables import MONOTONE_WITHIN, Tables
from simulations.engine.tree import tree_order_statistic

_MOST_WITHOUT_WINDOW = 96
"""With a *window*, only points near the quantile get a bucket (see `drift`). That costs two binomial draws, which pays
only for more new points than this. It is a matter of speed."""


@inner
def tabulate_ranges(tables: Tables, work: Workspace) -> None:
    """Fill `work.ranges`: for each law and each group of buckets, bounds on the reward of any point in the group."""
    groups = work.ranges.shape[1]
    for kind in range(len(tables.guide)):
        upper_quartile = quantile(tables.cells, tables.guide, kind, 0.75)
        scale = abs(upper_quartile - quantile(tables.cells, tables.guide, kind, 0.25))
        at_end = quantile(tables.cells, tables.guide, kind, 0.0)
        for group in range(groups):
            at_start = at_end
            at_end = quantile(tables.cells, tables.guide, kind, (group + 1) / groups)
            low, high = min(at_start, at_end), max(at_start, at_end)  # when minimising, the table is negated and falls
            # The table's cubics are only nearly monotone, so the ends are widened.
            work.ranges[kind, group, RANGE_LOW] = low - MONOTONE_WITHIN * (scale + abs(low))
            work.ranges[kind, group, RANGE_HIGH] = high + MONOTONE_WITHIN * (scale + abs(high))


@inner
def pull_and_bound(
    plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64, state: u64, rng: np.random.Generator
) -> u64:
    """Pull each active arm up to this phase's sample size, and put its score between `work.scores` and `work.highs`."""
    n = plan.sizes[phase]
    fresh = n - (plan.sizes[phase - 1] if phase else 0)
    if plan.method == BUCKETS:
        state = _add_points(plan, work, n - fresh, fresh, alive, state, rng)
        _bound_by_buckets(work, plan.ranks[phase], plan.weights[phase], alive)
        return state
    if plan.method == MEANS:
        return _update_means(tables, work, n, fresh, alive, state)

    if plan.method == LAZY and phase > 0:
        picked = _bound_by_drift(plan, tables, work, phase, alive)
    else:
        picked = pick_all(work, alive)
    for index in range(picked):
        _draw_from_tree(plan, tables, work, phase, work.picks[index], rng)
    return state


@inner
def pick_all(work: Workspace, alive: u64) -> u64:
    """List every active place in `work.picks`, and return how many there are."""
    for place in range(alive):
        work.picks[place] = place
    return alive


@inner
def _add_points(
    plan: Plan, work: Workspace, old_size: int, fresh: int, alive: u64, state: u64, rng: np.random.Generator
) -> u64:
    """Add `fresh` points to the buckets of each active arm, which has `old_size` so far."""
    window_start, window_bits = 0, plan.bits
    if plan.windowed and old_size > 0:
        window_start, window_bits = bucket_window(old_size, plan.tau, plan.bits)
    if window_bits < plan.bits and fresh > _MOST_WITHOUT_WINDOW:
        for place in range(alive):
            state = fill_window(work, work.active[place], window_start, window_bits, fresh, state, rng)
    else:
        for place in range(alive):
            state = fill_buckets(work.counts, work.cursor, work.active[place], u64(plan.bits), fresh, state)
    return state


@inner
def _bound_by_buckets(work: Workspace, rank: int, weight: float, alive: u64) -> None:
    """Bound each score by the range of the group that holds its rank, and of the next rank's if that has `weight`."""
    for place in range(alive):
        slot = work.active[place]
        kind = work.kinds[slot]
        # This leaves the arm's cursor at the first bucket of the group that holds the rank.
        move_cursor(work.counts, work.cursor, slot, rank)
        group = u64(work.cursor[slot, CURSOR_BUCKET]) // u64(BUCKETS_PER_GROUP)
        low = work.ranges[kind, group, RANGE_LOW]
        high = work.ranges[kind, group, RANGE_HIGH]
        if weight:
            move_cursor(work.counts, work.cursor, slot, rank + 1)
            group = u64(work.cursor[slot, CURSOR_BUCKET]) // u64(BUCKETS_PER_GROUP)
            low = min(low, work.ranges[kind, group, RANGE_LOW])
            high = max(high, work.ranges[kind, group, RANGE_HIGH])
        work.scores[place] = low
        work.highs[place] = high


@inner
def _update_means(tables: Tables, work: Workspace, n: int, fresh: int, alive: u64, state: u64) -> u64:
    """Draw `fresh` more rewards of each active arm, and score it by the mean of all n."""
    for place in range(alive):
        slot = work.active[place]
        total = work.sums[slot]
        for _ in range(fresh):
            state += STEP
            total += quantile(tables.cells, tables.guide, work.kinds[slot], uniform(state))
        work.sums[slot] = total
        work.scores[place] = work.highs[place] = total / n
    return state


@inner
def _bound_by_drift(plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64) -> u64:
    """Bound each score by how far it can have drifted since it was drawn.

    This also lists the likely lowest and highest in `work.picks`, because their exact scores rule out most others. It
    returns the length of that list, which is 1 if they are the same arm.
    """
    likely_lowest = likely_highest = u64(0)
    least_high, greatest_low = np.inf, -np.inf
    for place in range(alive):
        slot = work.active[place]
        if work.anchors[slot, EXPIRY] < phase:
            renew_bounds(plan, tables, work, slot, phase)
        low, high = work.anchors[slot, LOW], work.anchors[slot, HIGH]
        work.scores[place] = low
        work.highs[place] = high
        if high < least_high:
            likely_lowest = u64(place)
            least_high = high
        if low > greatest_low:
            likely_highest = u64(place)
            greatest_low = low
    work.picks[0] = likely_lowest
    work.picks[1] = likely_highest
    return u64(1 if likely_lowest == likely_highest else 2)


@inner
def _draw_from_tree(
    plan: Plan, tables: Tables, work: Workspace, phase: int, place: u64, rng: np.random.Generator
) -> None:
    """Draw one arm's exact score with the tree sampler."""
    slot = work.active[place]
    weight = plan.weights[phase]
    score = 0.0
    for offset in range(2 if weight else 1):  # a loop, so that the sampler is inlined only once
        point = tree_order_statistic(work.tree, work.points, slot, plan.sizes[phase], plan.ranks[phase] + offset, rng)
        reward = quantile(tables.cells, tables.guide, work.kinds[slot], point)
        score = reward if offset == 0 else score + weight * (reward - score)
        # The anchor is the last point drawn, from which `drift` bounds later scores. Its old bounds expire with this
        # phase, so the next phase renews them.
        if plan.method == LAZY and offset == 0:
            work.anchors[slot, POINT] = point
            work.anchors[slot, PHASE] = phase
            work.anchors[slot, EXPIRY] = phase
    work.scores[place] = work.highs[place] = score


@inner
def _draw_from_buckets(tables: Tables, work: Workspace, rank: int, weight: float, place: u64, key: u64) -> None:
    """Draw one arm's exact score with the bucket sampler."""
    slot = work.active[place]
    score = 0.0
    for offset in range(2 if weight else 1):
        if weight:  # with a single rank, the cursor is still where `_bound_by_buckets` left it
            move_cursor(work.counts, work.cursor, slot, rank + offset)
        point = point_of_rank(work.counts, work.cursor, slot, rank + offset, key_of_arm(key, slot), work.scratch)
        reward = quantile(tables.cells, tables.guide, work.kinds[slot], point)
        score = reward if offset == 0 else score + weight * (reward - score)
    work.scores[place] = work.highs[place] = score


@inner
def make_exact(
    plan: Plan, tables: Tables, work: Workspace, phase: int, count: u64, key: u64, rng: np.random.Generator
) -> None:
    """Make the scores exact at the first `count` places listed in `work.picks`.

    `key` is the run's random key, which fixes where each point lies within its bucket.
    """
    rank, weight = plan.ranks[phase], plan.weights[phase]
    for index in range(count):
        place = work.picks[index]
        # This skips every score of `TREE` and `MEANS`, so only `LAZY` and `BUCKETS` go on.
        if work.scores[place] == work.highs[place]:
            continue
        if plan.method == LAZY:
            _draw_from_tree(plan, tables, work, phase, place, rng)
        else:
            _draw_from_buckets(tables, work, rank, weight, place, key)
