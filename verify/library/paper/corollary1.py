"""Corollary 1: Theorem 2 in terms of the deviation epsilon, with gamma >= 1.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import Rational, exp, sqrt

from bounds.symbols import c_r, epsilon, k, v_l, v_r, w_n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

# Theorem 2's radii at gamma = 1.
LEAST_RIGHT = sqrt(2 * v_r) + c_r + w_n
LEAST_LEFT = sqrt(2 * v_l) + w_n

_MULTIPLES = (Rational(21, 20), Rational(3, 2), 2, 4, 10, 40)
"""By default, epsilon is tried at these multiples of its least value."""

RIGHT = Part(
    "right",
    P(Q_hat - Q >= epsilon),
    exp(-(epsilon**2) / (2 * (v_r + (c_r + w_n) * epsilon))),
    where=epsilon >= LEAST_RIGHT,
    sweep={epsilon: [multiple * LEAST_RIGHT for multiple in _MULTIPLES]},
)
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(-(epsilon**2) / (2 * (v_l + w_n * epsilon))),
    where=(k > 1) & (epsilon >= LEAST_LEFT),
    sweep={epsilon: [multiple * LEAST_LEFT for multiple in _MULTIPLES]},
)

CLAIM = Claim(
    "corollary1",
    "Quantile tails in terms of ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper states it “with γ ≥ 1”, which makes ε at least Theorem 2's radius at γ = 1. "
    "The bounds also hold for every ε > 0: that is our corollary1-every-epsilon.",
)
