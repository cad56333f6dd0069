"""The midpoint event, which Q-SAR's first error needs, and a bound on its probability on an equally spaced lattice.

The bandit algorithm Q-SAR seeks the m *good* arms, those with the highest quantiles, and in each phase accepts the best
active arm or rejects the worst. Give every arm, active or not, the estimate from its first n draws, where n is the
phase's sample size. These estimates are independent. G_1 is the lowest of all the good arms' estimates, and
B_1 >= B_2 >= ... are those of all the other, *bad*, arms.

Lemma. If the first error comes with A arms active, then B_1 + B_r >= 2·G_1, where r = max(1, A - m).

Proof. With no error so far, the l <= m arms still wanted are the active good ones, and Q-SAR has stopped if l = A. So
A - l >= r bad arms are active, and the lowest active estimate is at most B_r. If a good arm is rejected, its estimate
is that lowest, so G_1 <= B_r <= B_1. Say instead that a bad arm is accepted, and the active estimates are
s_1 >= ... >= s_A. That arm and the l good ones all reach G_1, so s_(l+1) >= G_1. By Q-SAR's rule for accepting,

    B_1 + B_r >= s_1 + s_A > s_l + s_(l+1) >= 2·G_1.

The bound. The lattice cuts the line into numbered *cells*, and in the code each estimate stands for its cell's number.
Rounding keeps B_1 >= G_1. A bad estimate is below the top of its cell and a good one is above the bottom, so the
condition on the sum becomes B_1 + B_r >= 2·G_1 - 1. The event only grows as bad arms rise and good arms fall, so upper
bounds on those tails may stand in for the true laws.

Now condition on the *leader*, the bad arm that gives B_1, and on its cell x. G_1 is independent of that. The other bad
arms stay independent, and are known only to be no higher than x, which can only lower them. So B_r is stochastically at
most W, the (r - 1)-th highest of those others with no condition. The event then has at most the smaller of the
probabilities P(G_1 <= x) and P(x + W >= 2·G_1 - 1), where W and G_1 are independent.
"""

import numpy as np

from bounds.planning.arithmetic import FloatOrBall, minimum
from bounds.planning.events.leaders import runner_up_tails, split_by_leader
from bounds.planning.events.side import Side, masses_from_lower_tail, masses_from_upper_tail, sum_reaches


def midpoint_rank(active: int, m: int) -> int:
    """Return the r of the midpoint event, in a phase with this many active arms."""
    return max(1, active - m)


def midpoint(bad: Side, good: Side, r: int, slack: float) -> FloatOrBall:
    """Bound P(B_1 >= G_1 and B_1 + B_r >= 2·G_1), for r of at least 2. At r = 1 the event is just B_1 >= G_1.

    `slack` is about how much may be added to the bound in order to save work.
    """
    # To save work, bad arms are grouped in *tiers*, and *remote* ones, which seldom reach a good arm, are in no tier.
    # `tier.leads[x]` and `remote_arm_leads[x]` are the probabilities that the leader is such an arm and is in cell x.
    tiers, remote_arm_leads = split_by_leader(bad, good, slack)
    cells = len(remote_arm_leads)
    # For each x, the probability that some good arm is in cell x or below: P(G_1 <= x).
    crosses = good.some
    doubled_masses = np.zeros(2 * cells - 1, crosses.dtype)  # the law of 2·G_1
    doubled_masses[::2] = masses_from_lower_tail(crosses)

    # If the leader is remote, the condition on the sum is dropped.
    total = np.sum(remote_arm_leads * crosses)
    for tier in tiers:
        # For each cell w, the largest P(W >= w) over the leaders in this tier. It is taken as the law of W.
        (w_tail,) = runner_up_tails(bad, tier, [r])
        # For each x, P(x + W >= 2·G_1 - 1), by convolution.
        sum_holds = sum_reaches(doubled_masses, masses_from_upper_tail(w_tail), 0, cells)
        # The outer cells are unbounded, so the sum is taken to hold if G_1 is in the first, or B_1 in the last.
        # That covers a B_r in the last cell too, and `crosses[0]` is added by the union bound.
        sum_holds = sum_holds + crosses[0]
        sum_holds[-1] = 1
        total += np.sum(tier.leads * minimum(sum_holds, crosses))
    return total
