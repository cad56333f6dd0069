"""Our exact worst case for the log-MGF (the logarithm of the moment generating function) of an order statistic.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). For every t < kL, of either
sign,

    log E[exp(t·(X(k) − E[X(k)]))] ≤ Σ (−log(1 − t/(iL)) − t/(iL)),   over i from k to n

The two parts take t = λ and t = −λ, for λ ≥ 0. The sum is `WorstLogMgf(t/L)`, and equals the left side for the
exponential law of rate L. Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and
has the infimum L > 0. Under it, X(k) is no more dispersed than for that exponential. The proof is in
`derivations/sharp_mgf.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` and `sizes` only choose the values at which it is checked by default. `paper/__init__.py` has the rest
of the notation.
"""

from sympy import exp, log

from bounds.symbols import L, k, lam
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import WorstLogMgf
from verify.claims.terms import E, X

RIGHT = Part(
    "right",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    WorstLogMgf(lam / L),
    where=lam < k * L,
    sweep={lam: (k * L / 100, 4 * k * L / 5)},
)
LEFT = Part("left", log(E(exp(lam * (E(X(k)) - X(k))))), WorstLogMgf(-lam / L))

CLAIM = Claim(
    "sharp-mgf",
    "The worst-case log-MGF",
    Ranks(sizes=(2, 20, 1000)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="Equality holds for the exponential, so neither side can be improved. Every rank from 1 to n is covered.",
)
