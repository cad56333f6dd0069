"""Which arm leaves in a phase, found from bounds on the scores, with no sorting and few exact scores.

A *score* is an arm's estimated quantile, and the rule is that of Q-SAR, which is Algorithm 1 of Zhang and Ong's paper.
Sort the active scores as s_1 >= s_2 >= ... >= s_A, and let w arms still be wanted. Step 3 accepts the top arm if
s_1 - s_(w+1) > s_w - s_A, and otherwise rejects the bottom one. Call (s_1 + s_A)/2 the *midrange*. The rule then says:
accept if the midpoint of s_w and s_(w+1) is below the midrange. So it is mostly enough to count:

- If more than w scores are above the midrange, so is s_(w+1), and the bottom arm is rejected.
- If fewer than w reach it, s_w is below it, and the top arm is accepted.
- If exactly w are above it, s_w and s_(w+1) are its nearest neighbours, and the rule is applied to those.

Each score is known to lie between `work.scores[place]` and `work.highs[place]`. Every test below allows for any value
in that interval, so the decision is the one that exact scores would give. Where the bounds do not tell, the places in
doubt are listed in `work.picks`, their scores are made exact, and the tests are tried again.

A *place* is an arm's position among the active arms, and `layout` explains the arrays of a `Workspace`. `alive` is A,
and `wanted` is w. A list is built without branching: every place is written just past the list's end, and the length
grows only if that place belongs in the list.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inner
from simulations.engine.layout import Plan, Workspace
from simulations.engine.scores import make_exact, pick_all
from simulations.engine.selection import select_highest
from simulations.engine.tables import Tables

_REJECT, _ACCEPT, _UNDECIDED = range(3)

_ROUNDS = 4
"""Scores are made exact for the extremes, for those near the midrange, for its neighbours, and at last for all."""

_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 1e-14, 1e-300
"""Counting agrees with the rule as it is written in floats only if these exceed the rounding errors of both."""

_LARGEST_FLOAT = np.finfo(float).max


@inner
def leaving_arm(
    plan: Plan, tables: Tables, work: Workspace, phase: int, alive: u64, wanted: int, key: u64, rng: np.random.Generator
) -> tuple[u64, bool]:
    """The place of the arm that leaves in this phase, and whether it is accepted. `key` is for `make_exact`."""
    picked, may_accept = _pick_extremes(work, alive, wanted, plan.accepts)
    if picked == 1 and not may_accept:
        return work.picks[0], False

    top_place, bottom_place = u64(0), u64(0)
    decision = _UNDECIDED
    for round_number in range(_ROUNDS):
        make_exact(plan, tables, work, phase, picked, key, rng)
        if round_number == 0:
            top_place, bottom_place = _top_and_bottom(work, picked)
        if not may_accept:
            decision = _REJECT
            break
        # A list has no place twice, so one of this length has just made every score exact. That is sure to be so in the
        # last round, which therefore always decides.
        if picked == alive:
            decision = _decide_exactly(work, alive, wanted)
            break
        decision, picked = _decide_by_counting(work, alive, wanted, work.scores[top_place], work.scores[bottom_place])
        if decision != _UNDECIDED:
            break
        next_round_is_last = round_number == _ROUNDS - 2
        if next_round_is_last:
            picked = pick_all(work, alive)
    is_accepted = decision == _ACCEPT
    return u64(top_place if is_accepted else bottom_place), is_accepted


@inner
def _rounding_allowance(top: float, bottom: float) -> float:
    """How far a score must be from the midrange of these two to be surely on its side of it."""
    return _RELATIVE_ROUNDING * (abs(top) + abs(bottom)) + _ABSOLUTE_ROUNDING


@inner
def _pick_extremes(work: Workspace, alive: u64, wanted: int, accepts: bool) -> tuple[u64, bool]:
    """List the places that may hold the bottom score, and also the top score unless a rejection is already certain.

    It returns the length of the list, and whether the top arm may yet be accepted.
    """
    # s_A is at most the least upper bound, and s_1 at most the greatest. So a place may hold s_A only if its lower
    # bound is at most `bottom_at_most`, and a lower bound above `midrange_at_most` is above the true midrange.
    bottom_at_most = top_at_most = work.highs[0]
    for place in range(alive):
        bottom_at_most = min(bottom_at_most, work.highs[place])
        top_at_most = max(top_at_most, work.highs[place])
    midrange_at_most = top_at_most / 2 + bottom_at_most / 2 + _rounding_allowance(top_at_most, bottom_at_most)

    picked = u64(0)
    surely_above = 0
    for place in range(alive):
        work.picks[picked] = place
        picked += u64(work.scores[place] <= bottom_at_most)
        surely_above += work.scores[place] > midrange_at_most
    # `accepts` is false for a policy that only rejects.
    # With one arm wanted, accepting would need s_1 - s_2 > s_1 - s_A, which never holds.
    if not accepts or wanted == 1 or surely_above > wanted:
        return picked, False

    top_at_least = work.scores[0]
    for place in range(alive):
        top_at_least = max(top_at_least, work.scores[place])
    picked = u64(0)
    for place in range(alive):
        work.picks[picked] = place
        may_be_bottom = work.scores[place] <= bottom_at_most
        may_be_top = work.highs[place] >= top_at_least
        picked += u64(may_be_bottom | may_be_top)
    return picked, True


@inner
def _top_and_bottom(work: Workspace, picked: u64) -> tuple[u64, u64]:
    """The listed places with the highest and the lowest score. Of tied arms, the earlier counts as higher."""
    top_place = bottom_place = work.picks[0]
    for index in range(picked):
        place = work.picks[index]
        top_place = place if work.scores[place] > work.scores[top_place] else top_place
        bottom_place = place if work.scores[place] <= work.scores[bottom_place] else bottom_place
    return top_place, bottom_place


@inner
def _decide_by_counting(work: Workspace, alive: u64, wanted: int, top: float, bottom: float) -> tuple[int, u64]:
    """Decide from the number of scores above the midrange, given the exact `top` and `bottom` scores.

    It returns the decision and, for `_UNDECIDED`, the length of the list of places that are in doubt.
    """
    midrange = top / 2 + bottom / 2
    allowance = _rounding_allowance(top, bottom)
    surely_above = 0
    in_doubt = u64(0)
    for place in range(alive):
        is_above = work.scores[place] > midrange + allowance
        may_reach = work.highs[place] >= midrange - allowance
        surely_above += is_above
        work.picks[in_doubt] = place
        in_doubt += u64((not is_above) & may_reach)
    if surely_above > wanted:
        return _REJECT, in_doubt
    if surely_above + np.int64(in_doubt) < wanted:
        return _ACCEPT, in_doubt
    if in_doubt:
        return _UNDECIDED, in_doubt
    return _decide_by_neighbours(work, alive, top, bottom)


@inner
def _decide_by_neighbours(work: Workspace, alive: u64, top: float, bottom: float) -> tuple[int, u64]:
    """Decide from bounds on s_w and s_(w+1), when exactly w scores are above the midrange and the rest below it.

    It returns the decision and, for `_UNDECIDED`, the length of the list of places that may hold those two scores.
    """
    midrange = top / 2 + bottom / 2
    # No interval holds the midrange, so its lower end tells which side it is on. The least of some scores lies between
    # the least of their lower bounds and the least of their upper bounds, and likewise the greatest.
    last_wanted_low = last_wanted_high = top  # s_w, the least score above the midrange
    first_unwanted_low = first_unwanted_high = bottom  # s_(w+1), the greatest below it
    for place in range(alive):
        low, high = work.scores[place], work.highs[place]
        # A huge shift takes a score on the wrong side out of a minimum or a maximum, with no branch.
        if_below = _LARGEST_FLOAT * np.float64(low < midrange)
        if_above = _LARGEST_FLOAT * np.float64(low > midrange)
        last_wanted_low = min(last_wanted_low, low + if_below)
        last_wanted_high = min(last_wanted_high, high + if_below)
        first_unwanted_low = max(first_unwanted_low, low - if_above)
        first_unwanted_high = max(first_unwanted_high, high - if_above)

    in_doubt = u64(0)
    # The rule is s_1 - s_(w+1) > s_w - s_A. Accept if it holds at the bounds that are worst for it, and reject if it
    # fails at those that are best.
    if top - first_unwanted_high > last_wanted_high - bottom:
        return _ACCEPT, in_doubt
    if top - first_unwanted_low <= last_wanted_low - bottom:
        return _REJECT, in_doubt
    for place in range(alive):
        work.picks[in_doubt] = place
        in_doubt += u64((work.scores[place] <= last_wanted_high) & (work.highs[place] >= first_unwanted_low))
    return _UNDECIDED, in_doubt


@inner
def _decide_exactly(work: Workspace, alive: u64, wanted: int) -> int:
    """Apply the rule as it is written, when every score is exact."""
    ranked = work.ranked
    for place in range(alive):
        ranked[place] = work.scores[place]
    # This puts the w highest scores first, in any order, and s_(w+1) next, at the index w.
    select_highest(ranked, np.int64(alive), wanted)
    top = last_wanted = ranked[0]
    bottom = first_unwanted = ranked[wanted]
    for index in range(wanted):
        top = max(top, ranked[index])
        last_wanted = min(last_wanted, ranked[index])
    for index in range(wanted, np.int64(alive)):
        bottom = min(bottom, ranked[index])
    return _ACCEPT if top - first_unwanted > last_wanted - bottom else _REJECT
