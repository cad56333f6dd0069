"""A bound on the joint law of the highest bad estimate B_1, the *leader*, and the r-th highest, B_r.

The *bad* arms of a bandit are those that should not be chosen, and an error needs one of them to reach a *good* arm.
Their estimates are independent, and are rounded to the numbered *cells* of a lattice (see `side`). Given which arm
leads, and in which cell, the others are still independent, and are known only to be no higher. That can only lower
them. So whatever the leader's cell,

    P(B_r >= w | arm i leads) <= P(at least r - 1 of the arms other than i are in cell w or above).

Doing this for each arm would be slow, so arms are grouped in *tiers*. For a tier, the right side is largest when the
arm left out is the one least likely to reach w. Every grouping gives a true bound, so the choice of tiers and the
constants here affect only tightness and speed.

The doubles in `Side.tails` are taken as the arms' exact tails. They may exceed the true ones, which only makes an error
likelier. If the side is `certified`, every probability that is returned is a ball (a rigorous interval) or one of those
doubles.
"""

from functools import reduce
from operator import mul
from typing import NamedTuple

import numpy as np

from bounds.laws.arrays import Floats
from bounds.planning.arithmetic import at_least
from bounds.planning.events.side import Side, masses_from_upper_tail

_MOST_SINGLE_TIERS = 2
"""At most this many distinct arms get a tier to themselves."""

_DOMINANCE = 3
"""An arm gets a tier to itself if its threat (see `_group_by_threat`) is more than a third of the total for that arm
and all less threatening arms."""


class Tier(NamedTuple):
    """Some of the bad arms."""

    least_tail: Floats
    """For each cell, the least of their probabilities of reaching it."""
    leads: np.ndarray
    """For each cell, the probability that one of them is the leader and lies there."""


class Leaders(NamedTuple):
    """The law of the leader's cell, split by where the leader comes from."""

    tiers: list[Tier]
    remote_arm_leads: np.ndarray
    """For each cell, the probability that the leader lies there and is in no tier. Such arms seldom reach a good one,
    so a caller can afford a cruder bound for them."""


def split_by_leader(bad: Side, good: Side, slack: float) -> Leaders:
    """Group the bad arms in tiers, leaving out some whose threats add up to at most `slack`."""
    groups = [bad.only(indices) for indices in _group_by_threat(bad, good, slack)]
    # `group.some[x]` is the probability that the group's highest estimate is in cell x or above. So these are the
    # probabilities that it is below x, and that it is at most x.
    all_below = [1 - group.some for group in groups]
    none_above = [1 - np.append(group.some[1:], 0) for group in groups]

    # In a tie the earlier group leads. So a group leads at x if its highest is there, the earlier groups are all below
    # x, and no later group is above x.
    leads = []
    for index, group in enumerate(groups):
        highest_is_here = masses_from_upper_tail(group.some)
        leads.append(reduce(mul, [*all_below[:index], *none_above[index + 1 :]], highest_is_here))
    tiers = [Tier(group.tails.min(axis=0), lead) for group, lead in zip(groups[:-1], leads[:-1], strict=True)]
    return Leaders(tiers, remote_arm_leads=leads[-1])


def _group_by_threat(bad: Side, good: Side, slack: float) -> list[np.ndarray]:
    """Return the indices of the distinct bad arms in each tier, and lastly those of the arms in no tier.

    Identical arms are *copies* of one distinct arm, whose *threat* is roughly the probability that a copy reaches a
    good arm. The last array is always there, and is empty if every arm is in a tier.
    """
    # `bad.tails[i, x]` is P(arm i is in cell x or above), and `good.tails[j, x]` is P(arm j is in cell x or below).
    masses = -np.diff(bad.tails, append=0)
    threats = np.sum(masses * good.tails.max(axis=0), axis=1) * bad.copies
    worst_first = np.argsort(-threats, kind="stable")
    # Each arm that is left out has a threat of at most an equal share of `slack`.
    arms_in_tiers = max(1, int(np.sum(threats > slack / len(threats))))

    singles = 0
    while singles < min(arms_in_tiers - 1, _MOST_SINGLE_TIERS):
        dominates = _DOMINANCE * threats[worst_first[singles]] > threats[worst_first[singles:]].sum()
        if not dominates:
            break
        singles += 1
    return np.split(worst_first, [*range(1, singles + 1), arms_in_tiers])


def runner_up_tails(bad: Side, tier: Tier, ranks: list[int]) -> np.ndarray:
    """Return, for each rank r and cell w, a bound on P(B_r >= w) given that an arm of the tier leads, in any cell."""
    # `bad.every` has a row for each bad arm, copies included, with its probability of reaching each cell. A 0 takes an
    # arm out of the count. That arm need not be in the tier, since the count depends only on the probabilities.
    # `at_least` gives, for each cell, the probability that so many of the independent arms reach it.
    tails = bad.every.copy()
    left_out = np.argmax(tails == tier.least_tail, axis=0)  # for each cell, an arm with the tier's least tail there
    tails[left_out, np.arange(tails.shape[1])] = 0
    return at_least(tails, [r - 1 for r in ranks], bad.certified)
