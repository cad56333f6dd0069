"""Guarantees on Q-SAR's probability of error that are far tighter than Theorem 4, and the budgets that they give.

Q-SAR is the bandit algorithm of Zhang and Ong's paper, and Theorem 4 is their bound on its error. Q-SAR spends a
*budget* of draws to find the m of K arms with the highest tau-quantiles, and accepts or rejects one arm in each phase.

The main bound is a sum over phases of the probability that the first error can come in that phase. From the arms up:

    profiles         what is taken as known about an arm, as bounds on its distribution function
    tail_tables      the tails of an order statistic, tabulated once for all arms
    lattice_points   the points to which estimates are rounded
    lattice          the tails of the rounded estimates
    events           the probability that a phase can go wrong, from those tails
    phase_bounds     the best of those bounds for one phase
    first_error      their sum over the phases

`union` is the paper's simpler bound. `budgets` searches for the budget at which a bound meets a target, and `obstacles`
says why there is none. `envelope` and `larger_budgets` extend a guarantee to every larger budget. Floats do the
searching, and balls (Arb's rigorous intervals) certify its result, with the shared operations of `arithmetic`.
docs/planner.md has the full proofs.
"""
