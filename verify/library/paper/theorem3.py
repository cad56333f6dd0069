"""Theorem 3 of Zhang and Ong (Section 3): an exponential Efron-Stein inequality. Its left-tail half is false.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). S(k) is the spacing
X(k) − X(k + 1). For λ ≥ 0, the theorem says

    right:  log E[exp(λ·(X(k) − E[X(k)]))] ≤ (λk/2)·E[S(k)·(exp(λ·S(k)) − 1)],   for k < n
    left:   log E[exp(λ·(E[X(k)] − X(k)))] ≤ (λ²(n − k + 1)/2)·E[S(k − 1)²],     for k > 1

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
paper grants it throughout, and does not repeat it in this statement.

`derivations/theorem3.py` proves the first bound. The second is kept as printed, and fails for the law |N(9, 1)| at
n = k = 6 and λ = 10 (the erratum `theorem3-left`). `ours/repairs/theorem3_repaired.py` has a true bound, which saves
the results that rest on it.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` and `sizes` only choose the values at which it is checked by default, and `spread` is roughly the
standard deviation of X(k). `most` is the largest n at which a check will compute its sides. `paper/__init__.py` has the
rest of the notation.
"""

from sympy import exp, log

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import spread
from verify.claims.terms import E, S, X

RIGHT = Part(
    "right",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam * k / 2 * E(S(k) * (exp(lam * S(k)) - 1)),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part(
    "left",
    log(E(exp(lam * (E(X(k)) - X(k))))),
    lam**2 * (n - k + 1) / 2 * E(S(k - 1) ** 2),
    where=k > 1,
    erratum="theorem3-left",
)

CLAIM = Claim(
    "theorem3",
    "Exponential Efron-Stein inequality",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
)
