"""Our sharper form of the paper's Lemmas 1 and 2: both tails of an order statistic, with the least variance factor.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). Write D for X(k) − E[X(k)].
With v = Σ 1/(iL)² over i from k to n, and c = 1/(kL), for λ ≥ 0 and γ ≥ 0,

    log E[exp(λD)]  ≤ λ²v/(2(1 − cλ)) for λ < 1/c       P(D ≥ √(2vγ) + cγ) ≤ exp(−γ)
    log E[exp(−λD)] ≤ λ²v/2                             P(−D ≥ √(2vγ)) ≤ exp(−γ)

`WorstVariance()` is Σ 1/i². No smaller v will do, because v is the variance of X(k) for the exponential law of rate L.
Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
proof is in `derivations/sharp_bernstein.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` and `sizes` only choose the values at which it is checked by default. `paper/__init__.py` has the rest
of the notation.
"""

from sympy import exp, log, sqrt

from bounds.symbols import L, gamma, k, lam
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import WorstVariance
from verify.claims.terms import E, P, X

v, c = WorstVariance() / L**2, 1 / (k * L)

RIGHT_MGF = Part(
    "right-mgf",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam**2 * v / (2 * (1 - c * lam)),
    where=lam < 1 / c,
    sweep={lam: (1 / (4 * c),)},
)
LEFT_MGF = Part("left-mgf", log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * v / 2)
RIGHT = Part("right", P(X(k) - E(X(k)) >= sqrt(2 * v * gamma) + c * gamma), exp(-gamma))
LEFT = Part("left", P(E(X(k)) - X(k) >= sqrt(2 * v * gamma)), exp(-gamma))

CLAIM = Claim(
    "sharp-bernstein",
    "Bernstein-form tails with sharp constants",
    Ranks(sizes=(2, 1000)),
    (RIGHT, LEFT, RIGHT_MGF, LEFT_MGF),
    assumes=(ASSUMPTION_1,),
)
