"""Proposition 1 of Zhang and Ong (Section 3): the entropy of an order statistic, bounded by the spacing next to it.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). S(k) is the spacing
X(k) − X(k + 1). The entropy of a positive Y is Ent[Y] = E[Y·log Y] − E[Y]·log E[Y], and `Entropy(t)` is
Ent[exp(t·X(k))]. With φ(x) = exp(x) − x − 1 and ζ(x) = 1 + (x − 1)·exp(x), for λ ≥ 0,

    Ent[exp(λ·X(k))]  ≤ k·E[exp(λ·X(k + 1))·ζ(λ·S(k))],                for k < n
    Ent[exp(−λ·X(k))] ≤ (n − k + 1)·E[exp(−λ·X(k))·φ(−λ·S(k − 1))],   for k > 1

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
paper grants it throughout, and does not repeat it in this statement. The proposition has no erratum, and
`derivations/proposition1.py` has its proof.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` and `sizes` only choose the values at which it is checked by default, and `spread` is roughly the
standard deviation of X(k). `most` is the largest n at which a check will compute its sides. `paper/__init__.py` has the
rest of the notation.
"""

from sympy import exp

from bounds.constants import phi, zeta
from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Entropy, spread
from verify.claims.terms import E, S, X

RIGHT = Part(
    "right",
    Entropy(lam),
    k * E(exp(lam * X(k + 1)) * zeta(lam * S(k))),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part("left", Entropy(-lam), (n - k + 1) * E(exp(-lam * X(k)) * phi(-lam * S(k - 1))), where=k > 1)

CLAIM = Claim(
    "proposition1",
    "Entropy bounds",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="The paper gives ζ(x) both as exp(x)·φ(−x) and as 1 + (x − 1)·exp(x). The step “zeta” shows that they agree.",
)
