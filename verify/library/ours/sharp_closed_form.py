"""Our closed forms for the tails of the empirical quantile, for every ε > 0 and without the paper's bias constant b.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. With q = 1 − τ and φ(x) = exp(x) − x − 1,

    P(Q_hat − Q ≥ ε) ≤ exp(−(2k/3)·φ(−Lε))
    P(Q − Q_hat ≥ ε) ≤ exp(−nq·L²ε²/(2τ))

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. Among
such laws the exponential of rate L has the largest tails, which are binomial, and these formulas bound those. The proof
is in `derivations/sharp_closed_form.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right. `Levels` makes the claim range over every n and τ. `sizes` only chooses the
values at which it is checked by default. `paper/__init__.py` has the rest of the notation.
"""

from sympy import exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

q = 1 - tau

RIGHT = Part("right", P(Q_hat - Q >= epsilon), exp(-2 * k * phi(-L * epsilon) / 3))
LEFT = Part("left", P(Q - Q_hat >= epsilon), exp(-n * q * L**2 * epsilon**2 / (2 * tau)))

CLAIM = Claim(
    "sharp-closed-form",
    "Quantile tails in closed form, free of b",
    Levels(sizes=(100,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
)
