"""Each active arm's estimate in one phase: first between two bounds, and exactly where a decision needs it.

With buckets, the bounds are the arm's quantiles at the ends of the group of buckets that holds the rank.
With the lazy tree, they are those of `drift`.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inner
from simulations.engine.drift import fill_window, widen, window
from simulations.engine.layout import BUCKETS, EXPIRY, GROUP, HIGH, LAZY, LOW, MEANS, PHASE, POINT, Plan, Workspace
from simulations.engine.samplers import STEP, fill_buckets, placed, quantile, tree_order_statistic, uniform, walk
from simulations.engine.tables import TOLERANCE, Tables


@inner
def tabulate(tables: Tables, work: Workspace) -> None:
    """Fill `work.ranges`. A table of cubics is monotone only to within its tolerance."""
    groups = work.ranges.shape[1]
    for kind in range(len(tables.guide)):
        scale = abs(quantile(tables.cells, tables.guide, kind, 0.75) - quantile(tables.cells, tables.guide, kind, 0.25))
        end = quantile(tables.cells, tables.guide, kind, 0.0)
        for group in range(groups):
            start, end = end, quantile(tables.cells, tables.guide, kind, (group + 1) / groups)
            work.ranges[kind, group, 0] = min(start, end) - 10 * TOLERANCE * (scale + abs(min(start, end)))
            work.ranges[kind, group, 1] = max(start, end) + 10 * TOLERANCE * (scale + abs(max(start, end)))


@inner
def observe(
    plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64, state: u64, rng: np.random.Generator
) -> u64:
    """Pull each active arm up to this phase's size, and put its estimate between `scores` and `highs`."""
    n, rank, weight = plan.sizes[phase], plan.ranks[phase], plan.weights[phase]
    fresh = n - (plan.sizes[phase - 1] if phase else 0)
    if plan.method == BUCKETS:
        start, narrow = window(n - fresh, plan.tau, plan.bits) if plan.windowed and phase else (0, plan.bits)
        if narrow < plan.bits and fresh > 96:
            for place in range(alive):
                state = fill_window(work, work.active[place], start, narrow, fresh, state, rng)
        else:
            for place in range(alive):
                state = fill_buckets(work.counts, work.cursor, work.active[place], u64(plan.bits), fresh, state)
        for place in range(alive):
            slot = work.active[place]
            walk(work.counts, work.cursor, slot, rank)
            kind, group = work.kinds[slot], u64(work.cursor[slot, 0]) // u64(GROUP)
            low, high = work.ranges[kind, group, 0], work.ranges[kind, group, 1]
            if weight:
                walk(work.counts, work.cursor, slot, rank + 1)
                group = u64(work.cursor[slot, 0]) // u64(GROUP)
                low, high = min(low, work.ranges[kind, group, 0]), max(high, work.ranges[kind, group, 1])
            work.scores[place], work.highs[place] = low, high
        return state
    if plan.method == MEANS:
        for place in range(alive):
            slot = work.active[place]
            total = work.sums[slot]
            for _ in range(fresh):
                state += STEP
                total += quantile(tables.cells, tables.guide, work.kinds[slot], uniform(state))
            work.sums[slot] = total
            work.scores[place] = work.highs[place] = total / n
        return state
    count = alive
    if plan.method == LAZY and phase:
        count = _bracket(plan, tables, work, phase, alive)
    else:
        for place in range(alive):
            work.picks[place] = place
    for turn in range(count):
        _draw(plan, tables, work, phase, work.picks[turn], rng)
    return state


@inner
def _bracket(plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64) -> u64:
    """Bound every estimate. List the likely lowest and highest, as their exact values rule out most others."""
    lowest = highest = u64(0)
    ceiling, floor = np.inf, -np.inf
    for place in range(alive):
        slot = work.active[place]
        if work.anchors[slot, EXPIRY] < phase:
            widen(plan, tables, work, slot, phase)
        low, high = work.anchors[slot, LOW], work.anchors[slot, HIGH]
        work.scores[place], work.highs[place] = low, high
        if high < ceiling:
            lowest, ceiling = u64(place), high
        if low > floor:
            highest, floor = u64(place), low
    work.picks[0], work.picks[1] = lowest, highest
    return u64(1 + (lowest != highest))


@inner
def _draw(plan: Plan, tables: Tables, work: Workspace, phase: int, place: u64, rng: np.random.Generator) -> None:
    """One estimate, exactly, from the tree."""
    slot, weight, score = work.active[place], plan.weights[phase], 0.0
    for step in range(2 if weight else 1):
        u = tree_order_statistic(work.tree, work.points, slot, plan.sizes[phase], plan.ranks[phase] + step, rng)
        value = quantile(tables.cells, tables.guide, work.kinds[slot], u)
        score = score + weight * (value - score) if step else value
        if plan.method == LAZY and not step:
            work.anchors[slot, POINT], work.anchors[slot, PHASE], work.anchors[slot, EXPIRY] = u, phase, phase
    work.scores[place] = work.highs[place] = score


@inner
def settle(
    plan: Plan, tables: Tables, work: Workspace, phase: int, count: u64, key: u64, rng: np.random.Generator
) -> None:
    """Make the estimate exact at the first `count` places listed in `work.picks`."""
    rank, weight = plan.ranks[phase], plan.weights[phase]
    for turn in range(count):
        place, score = work.picks[turn], 0.0
        if work.scores[place] == work.highs[place]:
            continue
        if plan.method == LAZY:
            _draw(plan, tables, work, phase, place, rng)
            continue
        slot = work.active[place]
        for step in range(2 if weight else 1):
            if weight:
                walk(work.counts, work.cursor, slot, rank + step)
            u = placed(work.counts, work.cursor, slot, rank + step, key + (u64(slot) << u64(36)) * STEP, work.scratch)
            value = quantile(tables.cells, tables.guide, work.kinds[slot], u)
            score = score + weight * (value - score) if step else value
        work.scores[place] = work.highs[place] = score
