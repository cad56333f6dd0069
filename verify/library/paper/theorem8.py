"""Theorem 8 of Zhang and Ong (Appendix C.2): a bound on Q-SAR's probability of error, with no least budget.

Q-SAR is the paper's bandit algorithm. It spends a `budget` of N draws on K arms, each with a law of rewards, to find
the m arms with the highest τ-quantiles. `Error()` is the probability that it returns any other set. With
log_bar = 1/2 + (1/2 + 1/3 + … + 1/K),

    Error ≤ 2K²·exp(−(N − K)/(log_bar·H_tilde) + C)
    H_tilde = the maximum of (8j/(1 − τ))·(4α̃/(L²Δ²) + β̃/(L²Δ))
    C       = the maximum of L²Δ²/(8(4α̃ + β̃Δ))

Each maximum is over the arms and over j = 1, …, K, and Δ is the j-th smallest gap. An arm's gap is the distance from
its quantile to the nearest one on the other side of the m-th place. α̃ and β̃ are the arm's constants in Lemma 4.
`bounds.bandit.complexity` holds these formulas. Each arm's law must meet two assumptions. Assumption 1 is that the law
has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. Assumption 2 is that its density
is continuously differentiable.

The theorem is true wherever Q-SAR is defined (`derivations/theorem8.py`). It also admits budgets too small for a first
estimate (the erratum `rank-zero`), and its printed proof has the slip `theorem8-factor`.

A `Part` is one inequality, left ≤ right. `Bandits` makes the claim range over sets of arms, m, τ and the budget.
`paper/__init__.py` has the rest of the notation.
"""

from bounds.bandit.complexity import BOUNDS
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits, Claim, Part
from verify.claims.quantities import Error

ERROR = Part("error", Error(), BOUNDS["theorem8"])

CLAIM = Claim(
    "theorem8",
    "Q-SAR's probability of error, at any budget",
    Bandits("theorem8"),
    (ERROR,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="For the left side, a case shows a ceiling: the proof's union bound, with each arm's exact tails.",
)
