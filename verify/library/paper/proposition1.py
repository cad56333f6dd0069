"""Proposition 1: entropy bounds in terms of the neighbouring spacing."""

from sympy import Lambda

from bounds.constants import phi, zeta
from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n, s
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Entropy, Spacing, spread

RIGHT = Part(
    "right",
    Entropy(lam),
    k * Spacing(k, lam, Lambda(s, zeta(lam * s))),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part("left", Entropy(-lam), (n - k + 1) * Spacing(k - 1, -lam, Lambda(s, phi(-lam * s))), where=k > 1)

CLAIM = Claim(
    "proposition1",
    "Entropy bounds",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="The paper gives ζ(x) both as exp(x)·φ(−x) and as 1 + (x − 1)·exp(x). The step “zeta” shows that they agree.",
)
