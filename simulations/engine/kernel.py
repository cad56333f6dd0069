"""The compiled loop over runs and phases of an elimination policy.

Such a policy, like Q-SAR, tries to choose the m arms of a bandit with the highest τ-quantiles. This loop follows
`simulations.policies.eliminate`, against which it is tested. In each phase the active arms are pulled (`scores`), and
one of them is accepted or rejected (`decision`). The run chooses the arms that it accepted and those that are left at
the end, and it is an error if any of them is not truly among the best m.

A *slot* is an arm's position in the run's random order for breaking ties, and a *place* is its position among the arms
still active. `layout` explains the arrays of a `Workspace`. There are two sources of randomness: `state` is that of the
`splitmix` generator, for uniform draws, and `rng` is NumPy's, for binomial and beta draws.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inner, kernel
from simulations.engine.decision import leaving_arm
from simulations.engine.layout import BUCKETS_PER_GROUP, CURSOR_BELOW, CURSOR_BUCKET, Plan, Workspace
from simulations.engine.scores import pull_and_bound, tabulate_ranges
from simulations.engine.splitmix import STEP, mix, uniform
from simulations.engine.tables import Tables
from simulations.engine.tree import clear_tree


@kernel
def run(plan: Plan, tables: Tables, work: Workspace, runs: int, state: u64, rng: np.random.Generator) -> int:
    """Make the runs, and return how many chose a wrong set. `work.chosen` counts how often each arm was chosen."""
    errors = 0
    phases = len(plan.sizes)
    tabulate_ranges(tables, work)
    for _ in range(runs):
        state = _shuffle_arms(work, state)
        _clear_samples(plan, tables, work)
        state += STEP
        key = mix(state)  # fixes where each point lies within its bucket
        alive = u64(len(work.arms))
        wanted = plan.m
        is_wrong = False

        for phase in range(phases):
            if wanted == np.int64(alive):  # every arm left is needed, so there is nothing to decide
                break
            has_new_samples = phase == 0 or plan.sizes[phase] > plan.sizes[phase - 1]
            if has_new_samples:
                state = pull_and_bound(plan, tables, work, phase, alive, state, rng)
            leaving, is_accepted = leaving_arm(plan, tables, work, phase, alive, wanted, key, rng)
            if is_accepted:
                arm = work.arms[work.active[leaving]]
                work.chosen[arm] += 1
                is_wrong = is_wrong or not plan.best[arm]
                wanted -= 1
            alive -= u64(1)
            scores_carry_over = phase + 1 < phases and plan.sizes[phase + 1] == plan.sizes[phase]
            _close_gap(work, leaving, alive, scores_carry_over)

        for place in range(alive):
            arm = work.arms[work.active[place]]
            work.chosen[arm] += 1
            is_wrong = is_wrong or not plan.best[arm]
        errors += is_wrong
    return errors


@inner
def _shuffle_arms(work: Workspace, state: u64) -> u64:
    """Draw the order that breaks ties, by the inside-out Fisher–Yates shuffle. Return the generator's new state."""
    for slot in range(u64(len(work.arms))):
        state += STEP
        other_slot = u64(int(uniform(state) * np.int64(slot + u64(1))))
        work.arms[slot] = work.arms[other_slot]
        work.arms[other_slot] = slot
    return state


@inner
def _clear_samples(plan: Plan, tables: Tables, work: Workspace) -> None:
    """Make every arm active, with no samples. The `buckets` sampler's cursor starts at the level τ."""
    buckets = work.counts.shape[1]
    for slot in range(u64(len(work.arms))):
        work.active[slot] = slot
        work.kinds[slot] = tables.kind[work.arms[slot]]
        work.sums[slot] = 0.0
        work.cursor[slot, CURSOR_BUCKET] = BUCKETS_PER_GROUP * int(plan.tau * buckets / BUCKETS_PER_GROUP)
        work.cursor[slot, CURSOR_BELOW] = 0
        clear_tree(work.tree, slot)
        for bucket in range(u64(buckets)):
            work.counts[slot, bucket] = 0


@inner
def _close_gap(work: Workspace, vacated: u64, alive: u64, with_scores: bool) -> None:
    """Move each arm after the `vacated` place down by one, so that the `alive` arms stay in tie-breaking order."""
    for place in range(vacated, alive):
        work.active[place] = work.active[place + u64(1)]
    if with_scores:
        for place in range(vacated, alive):
            work.scores[place] = work.scores[place + u64(1)]
            work.highs[place] = work.highs[place + u64(1)]
