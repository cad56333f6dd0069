"""Lemma 1 of Zhang and Ong (Section 2.2): an order statistic is sub-gamma on the right.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). With v_r = 2/(kL²) and
c_r = 2/(kL), for k < n, 0 ≤ λ < 1/c_r and γ ≥ 0,

    log E[exp(λ·(X(k) − E[X(k)]))] ≤ λ²·v_r / (2(1 − c_r·λ))
    P(X(k) − E[X(k)] ≥ √(2·v_r·γ) + c_r·γ) ≤ exp(−γ)

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0.

The lemma is true (`derivations/lemma1.py`). Its printed proof has one harmless slip, the erratum `legendre-equality`.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` only chooses the values at which it is checked by default. `paper/__init__.py` has the rest of the
notation.
"""

from sympy import exp, log, sqrt

from bounds.symbols import c_r, gamma, k, lam, n, v_r
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

MGF = Part(
    "mgf",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam**2 * v_r / (2 * (1 - c_r * lam)),
    where=(k < n) & (lam < 1 / c_r),
    sweep={lam: (1 / (10 * c_r), 9 / (10 * c_r))},
)
TAIL = Part("tail", P(X(k) - E(X(k)) >= sqrt(2 * v_r * gamma) + c_r * gamma), exp(-gamma), where=k < n)

CLAIM = Claim("lemma1", "Right tail of an order statistic", Ranks(), (TAIL, MGF), assumes=(ASSUMPTION_1,))
