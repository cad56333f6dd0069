"""The exact worst-case log-MGF of an order statistic: that of the exponential with rate L."""

from sympy import Integral, exp, oo

from bounds.symbols import L, k, lam
from verify.claim import Claim, Part
from verify.proofs.common import h, w, z
from verify.proofs.steps import Classical, Holds, Route, Uses, at_most, same
from verify.quantities import LogMgfLeft, LogMgfRight, WorstLogMgf
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

RIGHT = Part(
    "right", LogMgfRight(lam), WorstLogMgf(lam / L), where=lam < k * L, sweep={lam: (k * L / 100, 4 * k * L / 5)}
)
LEFT = Part("left", LogMgfLeft(lam), WorstLogMgf(-lam / L))

SLOPE = Holds("slope", "R rises with slope 1/h, which is at most 1/L.", at_most(1 / h, 1 / L), given=(h >= L,))
_PROOF = (
    Uses("theorem6", "transform"),
    SLOPE,
    Classical(
        "the dispersive order implies the dilation order",
        "X_(k) and Y_(k)/L − X_(k) both rise with Y_(k). So once centred, X_(k) is below Y_(k)/L in convex order.",
    ),
    Uses("theorem6", "exponential"),
    Holds(
        "exponential-mgf",
        "Each term E_i/i of Y_(k) has this MGF at the tilt u, with w = 1 − u/i.",
        same(Integral(exp(-w * z), (z, 0, oo)), 1 / w),
    ),
)

CLAIM = Claim(
    "sharp-mgf",
    "The worst-case log-MGF",
    Ranks(sizes=(2, 20, 1000)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="Equality holds for the exponential, so neither side can be improved. Every rank from 1 to n is covered.",
    routes=(Route(RIGHT, "ours", _PROOF), Route(LEFT, "ours", _PROOF)),
)
