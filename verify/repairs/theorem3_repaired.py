"""The left side of Theorem 3, repaired: the mean squared spacing becomes its worst case over where X_(k) falls."""

from bounds.symbols import k, lam, n
from verify.claim import Claim, Part
from verify.proofs.common import HERBST, MONOTONE, PHI_BELOW_SQUARE
from verify.proofs.steps import Classical, Route, Uses
from verify.quantities import LogMgfLeft, SquaredMinimum
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

LEFT = Part("left", LogMgfLeft(lam), lam**2 * (n - k + 1) / 2 * SquaredMinimum(k - 1), where=k > 1)

PROOF = (
    Uses("proposition1", "left"),
    PHI_BELOW_SQUARE,
    Uses("theorem6", "transform"),
    Uses("proposition3", "concave"),
    Classical(
        "subadditivity of concave functions",
        "R(y + z) − R(y) ≤ R(z). So given X_(k), the spacing S_(k−1) is stochastically at most R(E/(k − 1)), "
        "the least of k − 1 fresh draws. No association is needed.",
    ),
    MONOTONE,
    HERBST,
)

CLAIM = Claim(
    "theorem3-repaired",
    "Exponential Efron-Stein on the left, repaired",
    Ranks(sizes=(2, 10, 100)),
    (LEFT,),
    assumes=(ASSUMPTION_1,),
    routes=(Route(LEFT, "ours", PROOF),),
)
