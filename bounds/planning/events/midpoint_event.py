"""The midpoint event, which Q-SAR's first error needs, and a bound on its probability on an equally spaced lattice.

The bandit algorithm Q-SAR seeks the m *good* arms, those with the highest quantiles, and in each phase accepts the best
active arm or rejects the worst. G_1 is the lowest estimate of the good arms, and B_1 >= B_2 >= ... are the estimates of
the bad arms.

Lemma. If the first error comes with A arms active, then B_1 + B_r >= 2·G_1, where r = max(1, A - m).

Proof. At least r bad arms are active, so the lowest active estimate is at most B_r. If a good arm is rejected, it is
that lowest, so G_1 <= B_r <= B_1. Say instead that a bad arm is accepted, with l arms still wanted. It and the l active
good arms all reach G_1, so the l-th and (l + 1)-th highest estimates do. Q-SAR accepts only if the highest and the
lowest add up to more than those two.

Estimates are rounded to the numbered *cells* of the lattice. The bound conditions on the cell x of B_1, and on its
*tier*, the group of bad arms that it comes from (see `leaders`). It then takes the smaller of P(G_1 <= x) and
P(x + B_r >= 2·G_1), with the allowances for rounding that `side` explains.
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
    tiers, remote_arm_leads = split_by_leader(bad, good, slack)
    cells = len(remote_arm_leads)
    crosses = good.some  # P(G_1 <= x)
    doubled_masses = np.zeros(2 * cells - 1, crosses.dtype)  # the law of 2·G_1
    doubled_masses[::2] = masses_from_lower_tail(crosses)

    total = np.sum(remote_arm_leads * crosses)  # if B_1 is in no tier, the condition on the sum is dropped
    for tier in tiers:
        (runner_up_tail,) = runner_up_tails(bad, tier, [r])
        sum_holds = sum_reaches(doubled_masses, masses_from_upper_tail(runner_up_tail), 0, cells)
        # The outer cells are unbounded, so the sum is taken to hold if G_1 is in the first, or B_1 in the last.
        sum_holds = sum_holds + crosses[0]
        sum_holds[-1] = 1
        total += np.sum(tier.leads * minimum(sum_holds, crosses))
    return total
