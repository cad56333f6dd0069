"""The decision event, which Q-SAR's first error needs, and a bound on its probability on an equally spaced lattice.

The bandit algorithm Q-SAR seeks the *good* arms, those with the highest quantiles, and accepts or rejects one arm in
each phase. G_1 <= G_2 <= ... are the estimates of all the good arms, and B_1 >= B_2 >= ... those of all the bad arms,
as if each had this phase's number of samples. So they are independent, whichever arms are still active. Until the
first error, the A active arms are l good ones and A - l bad ones, and l are still wanted. Call l the *state*. With the
active estimates a_1 >= ... >= a_A, Q-SAR accepts the best if a_1 + a_A > a_l + a_(l+1). Otherwise it rejects the worst.

If it accepts a bad arm, then l >= 2, and that arm tops the l good ones. So a_l >= G_2 and a_(l+1) >= G_1, while
a_A <= B_(A-l). That gives the two conditions of *acceptance*:

    order   B_1 >= G_l
    sum     B_1 + B_(A-l) >= G_1 + G_2

Rejecting a good arm needs the same conditions with every estimate negated and the sides exchanged, unless only one bad
arm is active. Then a_(l+1) = a_A, so a rejection needs a_1 = a_l. The bad arm is among those l tied arms, and so
reaches every active good one. That is the order condition itself, which implies the sum condition when A - l = 1.

The state is not known, so the event is a union over l. As l rises the order condition gets harder and the sum condition
easier. So the union holds just when the *first* state that meets the sum condition also meets the order condition.

Estimates are rounded to the numbered *cells* of the lattice, a tie with a cell's edge going up for a bad arm and down
for a good one. That keeps the order condition. Each estimate is placed to within one step, so the sum condition gives
B_1 + B_(A-l) >= G_1 + G_2 - 1 in cells, unless B_1 is in the last cell or G_1 in the first, which are unbounded.

A `Side` holds the good arms or the bad ones. Its `every` has a row for each arm, with P(cell <= x) for a good arm and
P(cell >= x) for a bad one. Its `some` is P(G_1 <= x), or P(B_1 >= x). These tails may be upper bounds, but are used as
exact laws. They describe higher bad arms and lower good ones, for which both conditions are only easier.

The bound conditions on the cell of B_1, on its *tier* (the group of bad arms that it comes from), and on the *bin* of
G_2 (a range of cells). A *runner-up* is a lower bad estimate B_r, with r = A - l. The constants, `slack` and `bins`
affect only tightness and speed.
"""

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bounds.planning.arithmetic import FloatOrBall, at_least, minimum
from bounds.planning.events.leaders import Tier, runner_up_tails, split_by_leader
from bounds.planning.events.lowest_two import LowestTwo, others_at_or_below
from bounds.planning.events.side import Side, masses_from_lower_tail, masses_from_upper_tail, sum_reaches

_MOST_STATE_GROUPS = 16
"""If there are more possible states than this, neighbours are grouped."""

_RISK_BEYOND_BINS = 1e-4
"""The bins of G_2 leave out its highest values, which carry about this share of the risk (see `_bin_edges`)."""


class _StateGroups(NamedTuple):
    """Groups of neighbouring states, in rising order. Each group is given the easiest form of either condition."""

    good_ranks: list[int]
    """The least l of each group, for the order condition."""
    bad_ranks: list[int]
    """The least A - l of each group, for the sum condition."""


def decision(bad: Side, good: Side, active: int, slack: float, bins: int) -> FloatOrBall:
    """Bound the probability that a bad arm can be accepted or a good one rejected, with at least 3 arms `active`.

    `slack` is about how much may be added to the bound in order to save work, and G_2 is cut into about `bins` bins.
    """
    wrong_acceptance = acceptance(bad, good, active, slack, bins)
    wrong_rejection = acceptance(good.mirrored(), bad.mirrored(), active, slack, bins)
    return wrong_acceptance + wrong_rejection


def acceptance(bad: Side, good: Side, active: int, slack: float, bins: int) -> FloatOrBall:
    """Bound the probability that the order and the sum conditions both hold, for some possible l of at least 2."""
    states = _state_groups(active, good.size, bad.size)
    if states is None:
        return 0
    order_holds = at_least(good.every, states.good_ranks, good.certified)  # entry [s, x] is P(G_l <= x) for group s
    easiest_order_holds = order_holds[0]
    if states.bad_ranks[0] == 1:  # the sum condition is 2·B_1 >= G_1 + G_2, which the order condition implies
        return np.sum(masses_from_upper_tail(bad.some) * easiest_order_holds)

    # `tier.leads[x]` is the probability that B_1 is in cell x and comes from that tier. `remote_arm_leads` is the same
    # for the bad arms in no tier. These cases cover every outcome, and are independent of the good arms.
    tiers, remote_arm_leads = split_by_leader(bad, good, slack)
    total = np.sum(remote_arm_leads * easiest_order_holds)  # if B_1 is in no tier, the sum condition is dropped
    next_order_holds = np.vstack([order_holds[1:], np.zeros_like(easiest_order_holds)])
    for tier, first_and_in_order in zip(tiers, _first_state_tables(bad, good, tiers, states, bins), strict=True):
        # Fix any group s. If the event holds, the first group to meet the sum is s or earlier, or else group s + 1
        # meets the order condition. So each s gives a bound, and the least is taken for each cell of B_1.
        bound_by_group = np.cumsum(first_and_in_order, axis=0) + next_order_holds
        # The outer cells are unbounded, so the sum is taken to hold if G_1 is in the first, or B_1 in the last.
        both_hold = reduce(minimum, bound_by_group) + good.some[0]
        both_hold[-1] = 1
        total += np.sum(tier.leads * minimum(both_hold, easiest_order_holds))
    return total


def _state_groups(active: int, good_arms: int, bad_arms: int) -> _StateGroups | None:
    """Group the states in which a bad arm could be accepted. None means that there is no such state."""
    first_state = max(2, active - bad_arms)
    last_state = min(good_arms, active - 1)
    if first_state > last_state:
        return None
    group_size = -(-(last_state + 1 - first_state) // _MOST_STATE_GROUPS)  # the quotient, rounded up
    starts = list(range(first_state, last_state + 1, group_size))
    ends = [min(start + group_size - 1, last_state) for start in starts]
    return _StateGroups(good_ranks=starts, bad_ranks=[active - end for end in ends])


def _first_state_tables(bad: Side, good: Side, tiers: list[Tier], states: _StateGroups, bins: int) -> np.ndarray:
    """Return, as entry [t, s, x], the probability that group s is the first to meet the sum, and is also in order.

    It is given that B_1 comes from tier t and is in cell x. Two replacements are made, each of which can only make the
    event more likely. So the sum over s bounds the event, though one entry need not bound its true value.

    First, the runners-up get the higher tails of `runner_up_tails`, which forget that the other bad arms are at most
    B_1. Given the good estimates, the event is just the sum condition of the last group that is in order. That involves
    one runner-up, so only the law of each matters, and not their joint law. Their new tails rise with s, so they can be
    coupled to rise with s too. The sum conditions are then nested, and P(s is first) = P(s meets the sum) - P(s - 1
    meets it). This subtracts exact probabilities under the new laws, and not one upper bound from another.

    Second, the order condition needs l - 2 good arms besides the lowest two to be at most x. Given the lowest two,
    those others are independent, and are known to be at least G_2, which is at least the bin's first cell `low`. To
    condition them only on being at least `low` can only lower them, which helps the order condition. The resulting
    bound, `others_at_or_below`, is the same for all G_1 and G_2 in the bin, and for all runners-up. So within a bin it
    may be multiplied by the probability that s is first.
    """
    cells = good.tails.shape[1]
    runner_up_masses = [
        [masses_from_upper_tail(tail) for tail in runner_up_tails(bad, tier, states.bad_ranks)] for tier in tiers
    ]
    lowest_two = LowestTwo(good)
    others_needed = [l - 2 for l in states.good_ranks]
    edges = _bin_edges(good, bad, bins)

    tables = np.zeros((len(tiers), len(states.good_ranks), cells), lowest_two.dtype)
    beyond_bins = 1  # the probability that G_2 is above all the bins so far
    for low, high in pairwise(edges):
        # Entry i is P(G_1 + G_2 = i and low <= G_2 < high).
        sum_masses = lowest_two.sum_masses(low, high)
        # The order condition needs B_1 >= G_2, so only the cells x from `low` on count.
        in_bin = np.full(cells - low, np.sum(sum_masses))
        # Entry [t, s, x - low] is P(G_2 is in the bin, and x + B_r >= G_1 + G_2 - 1). The 1 allows for rounding.
        in_bin_and_sum_holds = [
            [
                sum_reaches(sum_masses, masses, low, cells) if r > 1 else in_bin  # at r = 1 the order implies the sum
                for masses, r in zip(masses_by_group, states.bad_ranks, strict=True)
            ]
            for masses_by_group in runner_up_masses
        ]
        first_to_meet_sum = np.diff(in_bin_and_sum_holds, axis=1, prepend=0)
        tables[:, :, low:] += first_to_meet_sum * others_at_or_below(good, low, others_needed)
        beyond_bins -= in_bin[0]

    # If G_2 is above all the bins, both conditions are taken to hold in the first group, once B_1 is that high too.
    tables[:, 0, edges[-1] :] += beyond_bins
    return tables


def _bin_edges(good: Side, bad: Side, bins: int) -> list[int]:
    """Return rising cells, from 0, that cut the values of G_2 into bins of about equal risk.

    The risk of a cell is the probability that G_2 is there, times the largest probability that one bad arm reaches it.
    """
    second_lowest_masses = masses_from_lower_tail(at_least(good.every, [2], certified=False)[0])
    risk_so_far = np.cumsum(second_lowest_masses * bad.tails.max(axis=0))
    risks_at_edges = np.append(np.arange(1, bins) / bins, 1 - _RISK_BEYOND_BINS) * risk_so_far[-1]
    upper_edges = np.minimum(np.searchsorted(risk_so_far, risks_at_edges) + 1, len(risk_so_far))
    return [int(edge) for edge in np.unique([0, *upper_edges])]
