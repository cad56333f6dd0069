"""Corollary 1: Theorem 2 in terms of the deviation epsilon, with gamma >= 1."""

from sympy import Rational, exp, sqrt

from bounds.symbols import c_r, epsilon, gamma, k, v_l, v_r, w_n
from verify.claim import Claim, Part
from verify.proofs.common import c, u, v, w
from verify.proofs.steps import Holds, Route, Uses, at_most
from verify.quantities import QuantileLeft, QuantileRight
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels

# Theorem 2's radii at gamma = 1.
LEAST_RIGHT, LEAST_LEFT = sqrt(2 * v_r) + c_r + w_n, sqrt(2 * v_l) + w_n
_MULTIPLES = (Rational(21, 20), Rational(3, 2), 2, 4, 10, 40)

RIGHT = Part(
    "right",
    QuantileRight(epsilon),
    exp(-(epsilon**2) / (2 * (v_r + (c_r + w_n) * epsilon))),
    where=epsilon >= LEAST_RIGHT,
    sweep={epsilon: [multiple * LEAST_RIGHT for multiple in _MULTIPLES]},
)
LEFT = Part(
    "left",
    QuantileLeft(epsilon),
    exp(-(epsilon**2) / (2 * (v_l + w_n * epsilon))),
    where=(k > 1) & (epsilon >= LEAST_LEFT),
    sweep={epsilon: [multiple * LEAST_LEFT for multiple in _MULTIPLES]},
)

_ABSORB = (
    Holds("absorb-bias", "For γ ≥ 1 the bias joins the linear term.", at_most(w_n, w_n * gamma), (gamma >= 1,)),
    Holds(
        "radius-to-epsilon",
        "At the radius for γ = w²v/2, the exponent is at most γ.",
        at_most((u**2 / (2 * (v + c * u))).subs(u, v * w + c * w**2 * v / 2), w**2 * v / 2),
    ),
)

CLAIM = Claim(
    "corollary1",
    "Quantile tails in terms of ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper states it “with γ ≥ 1”, which makes ε at least Theorem 2's radius at γ = 1. "
    "The bounds also hold for every ε > 0: that is our corollary1-every-epsilon.",
    routes=(
        Route(RIGHT, "printed", (Uses("theorem2", "right"), *_ABSORB)),
        Route(LEFT, "printed", (Uses("theorem2", "left"), *_ABSORB)),
    ),
)
