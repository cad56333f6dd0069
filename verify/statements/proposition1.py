"""Proposition 1: entropy bounds in terms of the neighbouring spacing."""

from sympy import Lambda, exp

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n
from verify.claim import Claim, Part
from verify.proofs.common import phi, s, u, zeta
from verify.proofs.steps import Classical, Holds, Route, Uses, same
from verify.quantities import Entropy, Spacing, spread
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

RIGHT = Part(
    "right",
    Entropy(lam),
    k * Spacing(k, lam, Lambda(s, zeta(lam * s))),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part("left", Entropy(-lam), (n - k + 1) * Spacing(k - 1, -lam, Lambda(s, phi(-lam * s))), where=k > 1)

_RIGHT_PROOF = (
    Uses("theorem5", "positive"),
    Classical(
        "counting", "Removing one of the k largest values lowers X_(k) by S_k. Removing any other changes nothing."
    ),
    Holds(
        "zeta",
        "Write X_(k) as X_(k+1) + S_k, with u for X_(k+1).",
        same(exp(lam * (u + s)) * phi(-lam * s), exp(lam * u) * RIGHT.right.atoms(Lambda).pop()(s)),
    ),
)
_LEFT_PROOF = (
    Uses("theorem5", "positive"),
    Classical(
        "counting",
        "Without one of the n − k + 1 smallest values, rank k − 1 is X_(k−1). Without any other it is X_(k).",
    ),
    Holds(
        "drop",
        "For W = −X_(k) = −u and W_i = −X_(k−1), the difference W − W_i is the spacing.",
        same(phi(-lam * (-u + (u + s))), LEFT.right.atoms(Lambda).pop()(s)),
    ),
)

CLAIM = Claim(
    "proposition1",
    "Entropy bounds",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="The paper gives ζ(x) both as exp(x)·φ(−x) and as 1 + (x − 1)·exp(x). The step “zeta” shows that they agree.",
    routes=(Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF)),
)
