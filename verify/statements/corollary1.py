"""Corollary 1: Theorem 2 in terms of the deviation epsilon."""

from sympy import exp

from bounds.symbols import c_r, epsilon, k, v_l, v_r, w_n
from verify.claim import Claim, Part
from verify.quantities import QuantileLeft, QuantileRight
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels

RIGHT = Part("right", QuantileRight(epsilon), exp(-(epsilon**2) / (2 * (v_r + (c_r + w_n) * epsilon))))
LEFT = Part("left", QuantileLeft(epsilon), exp(-(epsilon**2) / (2 * (v_l + w_n * epsilon))), where=k > 1)

CLAIM = Claim(
    "corollary1",
    "Quantile tails in terms of ε",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="Checked for every ε > 0, as Lemmas 3 and 4 use it. The paper derives it only for γ ≥ 1.",
)
