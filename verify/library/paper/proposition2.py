"""Proposition 2 of Zhang and Ong (Section 3): E[S(k)] ≤ 1/(kL) for k < n.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). S(k) is the spacing
X(k) − X(k + 1). Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the
infimum L > 0.

The exponential law of rate L attains the bound. The proposition has no erratum, and `derivations/proposition2.py` has
its proof.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sizes` only chooses the values at which it is checked by default. `most` is the largest n at which a check
will compute its sides. `paper/__init__.py` has the rest of the notation.
"""

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, S

SPACING = Part("spacing", E(S(k)), 1 / (k * L), where=k < n)

CLAIM = Claim(
    "proposition2", "The mean spacing", Ranks(sizes=(2, 10, 100), most=MAX_N), (SPACING,), assumes=(ASSUMPTION_1,)
)
