"""Theorem 1 of Zhang and Ong (Section 2.3): for some constant b, |E[Q_hat] − Q| ≤ b/n at every n.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The constant depends on the law and on τ. That one exists cannot be tested at a single
n, so the claim puts for it `b_upper`, an upper bound on the least such b that `bounds.bias.upper_bound` computes.

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0.
Assumption 2 is that its density is continuously differentiable. The theorem names only the second, and also needs the
first, which the paper grants throughout (the remark `theorem1-hypothesis`). `derivations/theorem1.py` has the proof.

A `Part` is one inequality, left ≤ right. `Levels` makes the claim range over every n and τ. `paper/__init__.py` has the
rest of the notation.
"""

from bounds.symbols import b_upper, n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import E, Q, Q_hat

BIAS = Part("bias", abs(E(Q_hat) - Q), b_upper / n)

CLAIM = Claim(
    "theorem1",
    "Bias of the empirical quantile",
    Levels(),
    (BIAS,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper says that some bias constant b exists. "
    "The check uses an upper bound on it, fixed without knowing the case's n.",
)
