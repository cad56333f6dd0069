"""Corollary 1: Theorem 2 in terms of the deviation epsilon."""

from sympy import exp

from bounds.symbols import L, c_r, epsilon, gamma, k, v_l, v_r, w_n
from verify.claim import Claim, Part
from verify.proofs.common import (
    FLOOR,
    PHI_ABOVE_RATIO,
    c,
    implies,
    u,
    v,
    w,
)
from verify.proofs.steps import Holds, Route, Uses, at_most, rate
from verify.quantities import QuantileLeft, QuantileRight
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels
from verify.sharp import sharp_closed_form as sharp

RIGHT = Part("right", QuantileRight(epsilon), exp(-(epsilon**2) / (2 * (v_r + (c_r + w_n) * epsilon))))
LEFT = Part("left", QuantileLeft(epsilon), exp(-(epsilon**2) / (2 * (v_l + w_n * epsilon))), where=k > 1)

EVERY_EPSILON = Holds(
    "every-epsilon",
    "The result is then used for every ε > 0, which needs each to correspond to some γ ≥ 1.",
    at_most(1, -RIGHT.right.args[0]),
)
_ABSORB = (
    Holds("absorb-bias", "For γ ≥ 1 the bias joins the linear term.", at_most(w_n, w_n * gamma), (gamma >= 1,)),
    Holds(
        "radius-to-epsilon",
        "At the radius for γ = w²v/2, the exponent is at most γ.",
        at_most((u**2 / (2 * (v + c * u))).subs(u, v * w + c * w**2 * v / 2), w**2 * v / 2),
    ),
    EVERY_EPSILON,
)
_SHARP_RIGHT = (
    Uses("sharp-closed-form", "right"),
    PHI_ABOVE_RATIO,
    Holds(
        "weaker-right",
        "The paper's exponent is the smaller, whatever b is.",
        at_most(rate(RIGHT).subs(epsilon, u / L), 2 * k * u**2 / (3 * (2 + u))),
    ),
)
_SHARP_LEFT = (
    Uses("sharp-closed-form", "left"),
    implies("weaker-left", "The paper's exponent is the smaller, whatever b is.", sharp.LEFT, LEFT, *FLOOR, k > 1),
)

CLAIM = Claim(
    "corollary1",
    "Quantile tails in terms of ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="Checked for every ε > 0, as Lemmas 3 and 4 use it. The paper derives it only for γ ≥ 1.",
    routes=(
        Route(RIGHT, "printed", (Uses("theorem2", "right"), *_ABSORB)),
        Route(LEFT, "printed", (Uses("theorem2", "left"), *_ABSORB)),
        Route(RIGHT, "repaired", _SHARP_RIGHT),
        Route(LEFT, "repaired", _SHARP_LEFT),
    ),
)
