"""Lemma 3 of Zhang and Ong (Appendix C.1): the tails of the empirical quantile, in terms of the sample size n.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The bias constant b is the supremum over n of n·|E[Q_hat] − Q|. For ε > 0 and
n ≥ 4/(1 − τ), and writing A for n(1 − τ)L²ε²,

    P(Q_hat − Q ≥ ε)   ≤ exp(−A / (2(8/3 + βε)))
    P(Q − Q_hat ≥ ε)   ≤ exp(−A / (2(α + b(1 − τ)L²ε)))
    P(|Q_hat − Q| ≥ ε) ≤ 2·exp(−A / (2(α + βε)))

Here α = 4(1 + τ)/(1 − τ) and β = (4/3)·(2L + b(1 − τ)L²). The code, like the paper, writes them out in the first two
bounds. Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum
L > 0. Assumption 2 is that its density is continuously differentiable.

The lemma is true (`derivations/lemma3.py`). Its printed proof uses Corollary 1 for smaller ε than that covers (the
erratum `corollary1-range`).

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Levels` makes the claim range over every
n and τ. `paper/__init__.py` has the rest of the notation.
"""

from sympy import Rational, exp

from bounds.symbols import L, alpha, b, beta, epsilon, n, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

ENOUGH = n >= 4 / (1 - tau)  # enough draws for the rank k to be at least 4
_numerator = n * (1 - tau) * L**2 * epsilon**2

RIGHT = Part(
    "right",
    P(Q_hat - Q >= epsilon),
    exp(-_numerator / (2 * (Rational(8, 3) + Rational(4, 3) * (2 * L + b * (1 - tau) * L**2) * epsilon))),
    where=ENOUGH,
)
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(-_numerator / (2 * (4 * (1 + tau) / (1 - tau) + b * (1 - tau) * L**2 * epsilon))),
    where=ENOUGH,
)
BOTH = Part(
    "two-sided", P(abs(Q_hat - Q) >= epsilon), 2 * exp(-_numerator / (2 * (alpha + beta * epsilon))), where=ENOUGH
)

CLAIM = Claim(
    "lemma3", "Quantile tails in terms of n", Levels(), (RIGHT, LEFT, BOTH), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
