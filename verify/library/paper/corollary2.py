"""Corollary 2: Lemmas 1 and 2 in terms of the deviation epsilon."""

from sympy import exp

from bounds.symbols import c_r, epsilon, k, n, v_l, v_r
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import OrderLeft, OrderRight

RIGHT = Part("right", OrderRight(epsilon), exp(-(epsilon**2) / (2 * (v_r + c_r * epsilon))), where=k < n)
LEFT = Part("left", OrderLeft(epsilon), exp(-(epsilon**2) / (2 * v_l)), where=k > 1)

CLAIM = Claim("corollary2", "Order-statistic tails in terms of ε", Ranks(), (RIGHT, LEFT), assumes=(ASSUMPTION_1,))
