"""Theorem 2 of Zhang and Ong (Section 2.3): both tails of the empirical quantile, about the true quantile.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The bias constant b is the supremum over n of n·|E[Q_hat] − Q|. With v_r = 2/(kL²),
c_r = 2/(kL), v_l = 2(n − k + 1)/((k − 1)²L²) and w_n = b/n, for γ ≥ 0,

    P(Q_hat − Q ≥ √(2·v_r·γ) + c_r·γ + w_n) ≤ exp(−γ)
    P(Q − Q_hat ≥ √(2·v_l·γ) + w_n) ≤ exp(−γ),   for k > 1

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0.
Assumption 2 is that its density is continuously differentiable.

The paper omits k > 1, without which v_l divides by zero (the erratum `theorem2-rank-one`). With that condition the
theorem is true (`derivations/theorem2.py`).

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Levels` makes the claim range over every
n and τ. `paper/__init__.py` has the rest of the notation.
"""

from sympy import exp, sqrt

from bounds.symbols import c_r, gamma, k, v_l, v_r, w_n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

RIGHT = Part("right", P(Q_hat - Q >= sqrt(2 * v_r * gamma) + c_r * gamma + w_n), exp(-gamma))
LEFT = Part("left", P(Q - Q_hat >= sqrt(2 * v_l * gamma) + w_n), exp(-gamma), where=k > 1)

CLAIM = Claim(
    "theorem2",
    "Both tails of the empirical quantile",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper puts no condition on k, but its left radius divides by k − 1.",
)
