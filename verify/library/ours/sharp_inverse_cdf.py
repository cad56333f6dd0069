"""Our form of the paper's Lemma 3 for the `inverse-cdf` estimator, with the constants α = 1 and β = L/2.

Q is the τ-quantile of a law (a probability distribution). Here its estimate Q_hat inverts the empirical distribution
function of n independent draws. It is the k-th largest with k = ⌊nq⌋ + 1 and q = 1 − τ, which is one place below the
paper's estimate (see the erratum `quantile-rank`). For every n ≥ 1 and ε > 0,

    P(Q_hat − Q ≥ ε)   ≤ exp(−nq·L²ε²/(2(1 + Lε/2)))
    P(Q − Q_hat ≥ ε)   ≤ exp(−nq·L²ε²/(2τ))
    P(|Q_hat − Q| ≥ ε) ≤ 2·exp(−nq·L²ε²/(2(1 + Lε/2)))

The second is imported from `sharp_closed_form.py`: the formula is the same, and the claim's `Levels` decides the rank.
Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
proof is in `derivations/sharp_inverse_cdf.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right. `Levels` makes the claim range over every n and τ. `sizes` only chooses the
values at which it is checked by default. `paper/__init__.py` has the rest of the notation.
"""

from sympy import exp

from bounds.symbols import L, epsilon, n
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat
from verify.library.ours.sharp_closed_form import LEFT, q

_bound = exp(-n * q * L**2 * epsilon**2 / (2 * (1 + L * epsilon / 2)))

RIGHT = Part("right", P(Q_hat - Q >= epsilon), _bound)
BOTH = Part("two-sided", P(abs(Q_hat - Q) >= epsilon), 2 * _bound)

CLAIM = Claim(
    "sharp-inverse-cdf",
    "Tails of the inverse-cdf estimator",
    Levels("inverse-cdf", sizes=(100,)),
    (RIGHT, LEFT, BOTH),
    assumes=(ASSUMPTION_1,),
    note="Here k = ⌊n(1 − τ)⌋ + 1. The bounds hold for every n ≥ 1, with no b and no smoothness.",
)
