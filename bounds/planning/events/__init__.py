"""Bounds on the probability that one phase of Q-SAR can make the first error, for estimates rounded to a lattice.

Q-SAR seeks the m arms with the highest quantiles, and in each phase accepts or rejects one of the arms still *active*.
The m arms that should be chosen are *good*, and the others are *bad*. Imagine that every arm has the phase's number of
samples, whether or not it is still active. Let G_1 <= G_2 <= ... be the estimates of the good arms, and
B_1 >= B_2 >= ... those of the bad ones. A first error needs each of three events, and each lies inside the one before:

    crossing   B_1 >= G_1: some bad estimate reaches some good one
    midpoint   B_1 + B_r >= 2·G_1, where r = max(1, A - m) and A arms are active
    decision   the estimates allow Q-SAR's own rule to accept a bad arm, or to reject a good one

Each has a module here. `side` defines their input. `leaders` and `lowest_two` give the joint laws that they need.
"""

from bounds.planning.events.crossing_event import crossing
from bounds.planning.events.decision_event import acceptance, decision
from bounds.planning.events.midpoint_event import midpoint, midpoint_rank
from bounds.planning.events.side import Side

__all__ = ["Side", "acceptance", "crossing", "decision", "midpoint", "midpoint_rank"]
