"""Lemma 4 of Zhang and Ong (Appendix C.1): Lemma 3's tails of the empirical quantile, without its n ≥ 4/(1 − τ).

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The bias constant b is the supremum over n of n·|E[Q_hat] − Q|. For ε > 0, and writing u
for L²ε² and w for b(1 − τ)L²ε,

    P(Q_hat − Q ≥ ε)   ≤ exp(−n(1 − τ)u/D + u/D),     with D = 2(2 + 2Lε + w)
    P(Q − Q_hat ≥ ε)   ≤ exp(−n(1 − τ)u/D₁ + u/D₂),   with D₁ = 2(α̃ + w) and D₂ = 2(τ/(2(1 − τ)) + w/4)
    P(|Q_hat − Q| ≥ ε) ≤ 2·exp(−n(1 − τ)u/D + u/D),   with D = 2(α̃ + β̃ε)

Here α̃ = 2(2 + τ)/(1 − τ) and β̃ = 2L + b(1 − τ)L² are `alpha_tilde` and `beta_tilde`. In each exponent, the positive
term pays for rounding the rank down. The left tail's two divisors D₁ and D₂ differ in the paper too. Assumption 1 is
that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. Assumption 2 is that
its density is continuously differentiable.

The lemma is true (`derivations/lemma4.py`). Its printed proof has the errata `corollary1-range`, `lemma4-sign`,
`lemma4-equality` and `lemma4-two-sided`, which docs/errata.md explains.

A `Part` is one inequality, left ≤ right. `Levels` makes the claim range over every n and τ. `paper/__init__.py` has the
rest of the notation.
"""

from sympy import exp

from bounds.symbols import L, alpha_tilde, b, beta_tilde, epsilon, n, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

_correction = L**2 * epsilon**2  # u, the numerator of the positive term
_leading = n * (1 - tau) * _correction  # the numerator of the negative term, which grows with n
_bias = b * (1 - tau) * L**2 * epsilon  # w, which is what the bias adds to a divisor
_right_divisor = 2 * (2 + 2 * L * epsilon + _bias)
_two_sided_divisor = 2 * (alpha_tilde + beta_tilde * epsilon)

RIGHT = Part("right", P(Q_hat - Q >= epsilon), exp(-_leading / _right_divisor + _correction / _right_divisor))
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(
        -_leading / (2 * (2 * (2 + tau) / (1 - tau) + _bias)) + _correction / (2 * (tau / (2 * (1 - tau)) + _bias / 4))
    ),
)
BOTH = Part(
    "two-sided",
    P(abs(Q_hat - Q) >= epsilon),
    2 * exp(-_leading / _two_sided_divisor + _correction / _two_sided_divisor),
)

CLAIM = Claim(
    "lemma4", "Quantile tails for every n", Levels(), (RIGHT, LEFT, BOTH), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
