"""Proposition 1: entropy bounds in terms of the neighbouring spacing.

`Entropy(t)` is the entropy of exp(t·X(k)). `paper/__init__.py` has the notation, and says how to read a `Part`.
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
