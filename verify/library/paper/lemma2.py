"""Lemma 2 of Zhang and Ong (Section 2.2): an order statistic is sub-Gaussian on the left.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). With
v_l = 2(n − k + 1)/((k − 1)²L²), for k > 1, λ ≥ 0 and γ ≥ 0,

    log E[exp(λ·(E[X(k)] − X(k)))] ≤ λ²·v_l/2
    P(E[X(k)] − X(k) ≥ √(2·v_l·γ)) ≤ exp(−γ)

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0.

The printed proof rests on the left-tail half of Theorem 3, which is false (the erratum `theorem3-left`). The lemma
itself is true, with the same constant (`derivations/lemma2.py`).

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `paper/__init__.py` has the rest of the notation.
"""

from sympy import exp, log, sqrt

from bounds.symbols import gamma, k, lam, v_l
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

MGF = Part("mgf", log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * v_l / 2, where=k > 1)
TAIL = Part("tail", P(E(X(k)) - X(k) >= sqrt(2 * v_l * gamma)), exp(-gamma), where=k > 1)

CLAIM = Claim("lemma2", "Left tail of an order statistic", Ranks(), (TAIL, MGF), assumes=(ASSUMPTION_1,))
