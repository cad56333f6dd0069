"""Corollary 1 without its condition gamma >= 1, which is what Lemmas 3 and 4 need."""

from bounds.symbols import L, epsilon, k
from verify.claim import Claim, Part
from verify.proofs.common import FLOOR, PHI_ABOVE_RATIO, implies, u
from verify.proofs.steps import Holds, Route, Uses, at_most, rate
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels
from verify.sharp import sharp_closed_form as sharp
from verify.statements import corollary1

RIGHT = Part("right", corollary1.RIGHT.left, corollary1.RIGHT.right)
LEFT = Part("left", corollary1.LEFT.left, corollary1.LEFT.right, where=k > 1)

_RIGHT_PROOF = (
    Uses("sharp-closed-form", "right"),
    PHI_ABOVE_RATIO,
    Holds(
        "weaker-right",
        "The paper's exponent is the smaller, whatever b is.",
        at_most(rate(RIGHT).subs(epsilon, u / L), 2 * k * u**2 / (3 * (2 + u))),
    ),
)
_LEFT_PROOF = (
    Uses("sharp-closed-form", "left"),
    implies("weaker-left", "The paper's exponent is the smaller, whatever b is.", sharp.LEFT, LEFT, *FLOOR, k > 1),
)

CLAIM = Claim(
    "corollary1-every-epsilon",
    "Corollary 1 for every ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    routes=(Route(RIGHT, "ours", _RIGHT_PROOF), Route(LEFT, "ours", _LEFT_PROOF)),
)
