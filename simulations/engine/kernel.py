"""Many runs of an elimination policy. It mirrors `simulations.policies.eliminate`, without sorting."""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inner, kernel
from simulations.engine.layout import GROUP, Plan, Workspace
from simulations.engine.samplers import STEP, mix, select, uniform
from simulations.engine.scores import observe, settle, tabulate
from simulations.engine.tables import Tables

_REJECT, _ACCEPT, _OPEN = range(3)
_FAR = np.finfo(float).max


@inner
def _reset(plan: Plan, tables: Tables, work: Workspace, state: u64) -> u64:
    """Empty every arm, and draw the order that breaks ties. Arms are then known by their slot in it."""
    for slot in range(u64(len(work.arms))):
        state += STEP
        other = u64(int(uniform(state) * np.int64(slot + u64(1))))
        work.arms[slot] = work.arms[other]
        work.arms[other] = slot
    for slot in range(u64(len(work.arms))):
        work.active[slot], work.kinds[slot], work.sums[slot] = slot, tables.kind[work.arms[slot]], 0.0
        work.cursor[slot, 0], work.cursor[slot, 1] = GROUP * int(plan.tau * work.counts.shape[1] / GROUP), 0
        work.tree[slot, 0, 0], work.tree[slot, 1, 1] = 2, 0
        for bucket in range(u64(work.counts.shape[1])):
            work.counts[slot, bucket] = 0
    return state


@inner
def _rounding(top: float, bottom: float) -> float:
    return 1e-14 * (abs(top) + abs(bottom)) + 1e-300


@inner
def _pick_extremes(work: Workspace, alive: u64, wanted: int, accepts: bool) -> tuple[u64, bool]:
    """List the places that may hold the lowest score, and those that may hold the highest if it may be accepted.

    Returns how many, and whether it may. With one arm to find, the top gap is never the larger.
    """
    ceiling, roof, count, above = work.highs[0], work.highs[0], u64(0), 0
    for place in range(alive):
        ceiling, roof = min(ceiling, work.highs[place]), max(roof, work.highs[place])
    middle = roof / 2 + ceiling / 2 + _rounding(roof, ceiling)
    for place in range(alive):
        work.picks[count] = place
        count += u64(work.scores[place] <= ceiling)
        above += work.scores[place] > middle
    if not accepts or wanted == 1 or above > wanted:
        return count, False
    floor, count = work.scores[0], u64(0)
    for place in range(alive):
        floor = max(floor, work.scores[place])
    for place in range(alive):
        work.picks[count] = place
        count += u64((work.scores[place] <= ceiling) | (work.highs[place] >= floor))
    return count, True


@inner
def _extremes(work: Workspace, count: u64) -> tuple[int, int]:
    """Of the places listed, that of the highest score and that of the lowest. Among ties an earlier one is higher."""
    best = worst = work.picks[0]
    for turn in range(count):
        place = work.picks[turn]
        best = place if work.scores[place] > work.scores[best] else best
        worst = place if work.scores[place] <= work.scores[worst] else worst
    return best, worst


@inner
def _by_bounds(work: Workspace, alive: u64, wanted: int, top: float, bottom: float) -> tuple[int, u64]:
    """Step 3 of Algorithm 1 asks whether the boundary lies below the middle of the range, which bounds mostly tell.

    If it stays open, this also lists the places whose bounds hold the middle.
    """
    middle, rounding = top / 2 + bottom / 2, _rounding(top, bottom)
    above, unsure = 0, u64(0)
    for place in range(alive):
        higher = work.scores[place] > middle + rounding
        above += higher
        work.picks[unsure] = place
        unsure += u64((not higher) & (work.highs[place] >= middle - rounding))
    if above > wanted or above + np.int64(unsure) < wanted:
        return (_REJECT if above > wanted else _ACCEPT), unsure
    if unsure:
        return _OPEN, unsure
    return _by_neighbours(work, alive, top, bottom)


@inner
def _by_neighbours(work: Workspace, alive: u64, top: float, bottom: float) -> tuple[int, u64]:
    """Step 3 where the middle of the range is at the boundary, from bounds on the scores on either side of it.

    If it stays open, this also lists the places that may hold those two scores.
    """
    middle, inside_low, inside_high, outside_low, outside_high = top / 2 + bottom / 2, top, top, bottom, bottom
    for place in range(alive):
        low, high = work.scores[place], work.highs[place]
        up, down = _FAR * np.float64(low < middle), _FAR * np.float64(low > middle)  # out of the way, with no branch
        inside_low, inside_high = min(inside_low, low + up), min(inside_high, high + up)
        outside_low, outside_high = max(outside_low, low - down), max(outside_high, high - down)
    count = u64(0)
    if top - outside_high > inside_high - bottom:
        return _ACCEPT, count
    if top - outside_low <= inside_low - bottom:
        return _REJECT, count
    for place in range(alive):
        work.picks[count] = place
        count += u64((work.scores[place] <= inside_high) & (work.highs[place] >= outside_low))
    return _OPEN, count


@inner
def _by_selection(work: Workspace, alive: u64, wanted: int) -> int:
    """Step 3 as it is written, for exact scores."""
    ranked = work.ranked
    for place in range(alive):
        ranked[place] = work.scores[place]
    select(ranked, np.int64(alive), wanted)
    top = inside = ranked[0]
    bottom = ranked[wanted]
    for index in range(wanted):
        top, inside = max(top, ranked[index]), min(inside, ranked[index])
    for index in range(wanted, np.int64(alive)):
        bottom = min(bottom, ranked[index])
    return _ACCEPT if top - ranked[wanted] > inside - bottom else _REJECT


@inner
def _leaving(
    plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64, wanted: int, key: u64, rng: np.random.Generator
) -> tuple[u64, bool]:
    """The place of the arm that leaves, and whether it is accepted. Each round makes more scores exact."""
    count, may_accept = _pick_extremes(work, alive, wanted, plan.accepts)
    if count == 1 and not may_accept:
        return work.picks[0], False
    best, worst, decision = u64(0), u64(0), _OPEN
    for stage in range(4):
        settle(plan, tables, work, phase, count, key, rng)
        if stage == 0:
            best, worst = _extremes(work, count)
        if count == alive or not may_accept:
            decision = _by_selection(work, alive, wanted) if may_accept else _REJECT
            break
        decision, count = _by_bounds(work, alive, wanted, work.scores[best], work.scores[worst])
        if decision != _OPEN:
            break
        if stage == 2:
            count = alive
            for place in range(alive):
                work.picks[place] = place
    return u64(best if decision == _ACCEPT else worst), decision == _ACCEPT


@kernel
def run(plan: Plan, tables: Tables, work: Workspace, runs: int, state: u64, rng: np.random.Generator) -> int:
    """The number of runs that chose a wrong set. `work.chosen` counts how often each arm was chosen."""
    errors = 0
    tabulate(tables, work)
    for _ in range(runs):
        state = _reset(plan, tables, work, state) + STEP
        key, alive, wanted, wrong = mix(state), u64(len(work.arms)), plan.m, False
        for phase in range(len(plan.sizes)):
            if wanted == np.int64(alive):
                break
            if phase == 0 or plan.sizes[phase] > plan.sizes[phase - 1]:
                state = observe(plan, tables, work, phase, alive, state, rng)
            leaving, accepted = _leaving(plan, tables, work, phase, alive, wanted, key, rng)
            if accepted:
                arm = work.arms[work.active[leaving]]
                work.chosen[arm] += 1
                wrong, wanted = wrong or not plan.best[arm], wanted - 1
            alive -= u64(1)
            kept = phase + 1 < len(plan.sizes) and plan.sizes[phase + 1] == plan.sizes[phase]
            for place in range(leaving, alive):  # active arms stay in the order that breaks ties
                work.active[place] = work.active[place + u64(1)]
            for place in range(leaving, alive if kept else u64(0)):
                work.scores[place], work.highs[place] = work.scores[place + u64(1)], work.highs[place + u64(1)]
        for place in range(alive):
            arm = work.arms[work.active[place]]
            work.chosen[arm] += 1
            wrong = wrong or not plan.best[arm]
        errors += wrong
    return errors
