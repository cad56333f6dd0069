"""Corollary 1 of Zhang and Ong (Section 4.1): Theorem 2's tails of the empirical quantile, in terms of a deviation ε.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The bias constant b is the supremum over n of n·|E[Q_hat] − Q|. With v_r = 2/(kL²),
c_r = 2/(kL), v_l = 2(n − k + 1)/((k − 1)²L²) and w_n = b/n,

    P(Q_hat − Q ≥ ε) ≤ exp(−ε² / (2(v_r + (c_r + w_n)·ε))),   for ε ≥ √(2·v_r) + c_r + w_n
    P(Q − Q_hat ≥ ε) ≤ exp(−ε² / (2(v_l + w_n·ε))),           for ε ≥ √(2·v_l) + w_n and k > 1

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0.
Assumption 2 is that its density is continuously differentiable.

The conditions on ε are our reading of the paper's γ ≥ 1: ε is at least the deviation, or radius, to which Theorem 2
gives the probability exp(−1). The paper omits k > 1, without which v_l divides by zero (the erratum
`theorem2-rank-one`). `derivations/corollary1.py` has the proof.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Levels` makes the claim range over every
n and τ. `sweep` only chooses the values at which it is checked by default. `paper/__init__.py` has the rest of the
notation.
"""

from sympy import Rational, exp, sqrt

from bounds.symbols import c_r, epsilon, k, v_l, v_r, w_n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

# Theorem 2's radii at gamma = 1.
LEAST_RIGHT = sqrt(2 * v_r) + c_r + w_n
LEAST_LEFT = sqrt(2 * v_l) + w_n

_MULTIPLES = (Rational(21, 20), Rational(3, 2), 2, 4, 10, 40)
"""By default, epsilon is tried at these multiples of its least value."""

RIGHT = Part(
    "right",
    P(Q_hat - Q >= epsilon),
    exp(-(epsilon**2) / (2 * (v_r + (c_r + w_n) * epsilon))),
    where=epsilon >= LEAST_RIGHT,
    sweep={epsilon: [multiple * LEAST_RIGHT for multiple in _MULTIPLES]},
)
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(-(epsilon**2) / (2 * (v_l + w_n * epsilon))),
    where=(k > 1) & (epsilon >= LEAST_LEFT),
    sweep={epsilon: [multiple * LEAST_LEFT for multiple in _MULTIPLES]},
)

CLAIM = Claim(
    "corollary1",
    "Quantile tails in terms of ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper states it “with γ ≥ 1”, which makes ε at least Theorem 2's radius at γ = 1. "
    "The bounds also hold for every ε > 0: that is our corollary1-every-epsilon.",
)
