"""Many runs of an elimination policy. It mirrors `simulations.policies.eliminate`."""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inline, kernel
from simulations.engine.layout import BUCKETS, MEANS, Plan, Workspace
from simulations.engine.samplers import (
    STEP,
    bucket_order_statistic,
    fill_buckets,
    mix,
    quantile,
    tree_order_statistic,
    uniform,
)
from simulations.engine.tables import Tables


@inline
def _reset(plan: Plan, work: Workspace, state: u64) -> u64:
    """Empty every arm, and draw the order that breaks ties. Arms are then known by their place in it."""
    for slot in range(len(work.arms)):
        state += STEP
        other = int(uniform(state) * (slot + 1))
        work.arms[slot] = work.arms[other]
        work.arms[other] = slot
        work.active[slot], work.sums[slot] = slot, 0.0
        work.cursor[slot, 0], work.cursor[slot, 1] = int(plan.tau * work.counts.shape[1]), 0
        work.tree[slot, 0, 0], work.tree[slot, 1, 1] = 2, 0
        for bucket in range(work.counts.shape[1]):
            work.counts[slot, bucket] = 0
    return state


@inline
def _observe(
    plan: Plan, tables: Tables, work: Workspace, phase: int, alive: int, state: u64, key: u64, rng: np.random.Generator
) -> u64:
    """Pull each active arm up to this phase's size, and put its estimate in `scores`."""
    n, rank, weight = plan.sizes[phase], plan.ranks[phase], plan.weights[phase]
    fresh = n - (plan.sizes[phase - 1] if phase else 0)
    if plan.method == BUCKETS:
        for place in range(alive):
            state = fill_buckets(work.counts, work.cursor, work.active[place], u64(plan.bits), fresh, state)
    for place in range(alive if fresh else 0):
        slot = work.active[place]
        kind = tables.kind[work.arms[slot]]
        if plan.method == MEANS:
            total = work.sums[slot]
            for _ in range(fresh):
                state += STEP
                total += quantile(tables.cells, tables.guide, kind, uniform(state))
            work.sums[slot], work.scores[place] = total, total / n
            continue
        score = 0.0
        for step in range(2 if weight else 1):
            if plan.method == BUCKETS:
                own = key + (u64(slot) << u64(36)) * STEP
                u = bucket_order_statistic(work.counts, work.cursor, slot, rank + step, own, work.scratch)
            else:
                u = tree_order_statistic(work.tree, work.points, slot, n, rank + step, rng)
            value = quantile(tables.cells, tables.guide, kind, u)
            score = score + weight * (value - score) if step else value
        work.scores[place] = score
    return state


@inline
def _sort(work: Workspace, alive: int) -> None:
    """Best first, ties by slot. The last phase's order is nearly right, which suits insertion."""
    for place in range(1, alive):
        slot, score, to = work.active[place], work.scores[place], u64(place)
        while to:
            above = to - u64(1)
            if work.scores[above] > score or (work.scores[above] == score and work.active[above] < slot):
                break
            work.active[to], work.scores[to], to = work.active[above], work.scores[above], above
        work.active[to], work.scores[to] = slot, score


@kernel
def run(plan: Plan, tables: Tables, work: Workspace, runs: int, state: u64, rng: np.random.Generator) -> int:
    """The number of runs that chose a wrong set. `work.chosen` counts how often each arm was chosen."""
    errors = 0
    for _ in range(runs):
        state = _reset(plan, work, state) + STEP
        key, alive, wanted, wrong = mix(state), len(work.arms), plan.m, False
        for phase in range(len(plan.sizes)):
            if wanted == alive:
                break
            state = _observe(plan, tables, work, phase, alive, state, key, rng)
            _sort(work, alive)
            scores = work.scores
            alive -= 1
            if plan.accepts and scores[0] - scores[wanted] > scores[wanted - 1] - scores[alive]:
                arm = work.arms[work.active[0]]
                work.chosen[arm] += 1
                wrong, wanted = wrong or not plan.best[arm], wanted - 1
                for place in range(alive):
                    work.active[place], scores[place] = work.active[place + 1], scores[place + 1]
        for place in range(alive):
            arm = work.arms[work.active[place]]
            work.chosen[arm] += 1
            wrong = wrong or not plan.best[arm]
        errors += wrong
    return errors
