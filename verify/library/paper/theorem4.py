"""Theorem 4 of Zhang and Ong (Section 4.1): a bound on Q-SAR's probability of error.

Q-SAR is the paper's bandit algorithm. It spends a `budget` of N draws on K arms, each with a law of rewards, to find
the m arms with the highest τ-quantiles. `Error()` is the probability that it returns any other set. With
log_bar = 1/2 + (1/2 + 1/3 + … + 1/K), for N ≥ 4·log_bar/(1 − τ) + K,

    Error ≤ 2K²·exp(−(N − K)/(log_bar·H))
    H = the maximum, over the arms and over j = 1, …, K, of (8j/(1 − τ))·(4α/(L²Δ²) + β/(L²Δ))

Δ is the j-th smallest gap. An arm's gap is the distance from its quantile to the nearest one on the other side of the
m-th place. α and β are the arm's constants in Lemma 3. `bounds.bandit.complexity` holds these formulas. Each arm's law
must meet two assumptions. Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and
has the infimum L > 0. Assumption 2 is that its density is continuously differentiable.

The theorem is true wherever Q-SAR is defined (`derivations/theorem4.py`). It also admits budgets too small for a first
estimate (the erratum `rank-zero`), and its printed proof has the errata `theorem4-budget` and `theorem4-accept`.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Bandits` makes the claim range over sets
of arms, m, τ and the budget. `paper/__init__.py` has the rest of the notation.
"""

from bounds.bandit.complexity import BOUNDS
from bounds.symbols import K, budget, log_bar, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits, Claim, Part
from verify.claims.quantities import Error

ERROR = Part("error", Error(), BOUNDS["theorem4"], where=budget >= 4 * log_bar / (1 - tau) + K)

CLAIM = Claim(
    "theorem4",
    "Q-SAR's probability of error",
    Bandits("theorem4"),
    (ERROR,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="For the left side, a case shows a ceiling: the proof's union bound, with each arm's exact tails.",
)
