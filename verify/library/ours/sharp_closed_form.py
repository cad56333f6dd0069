"""Closed forms for the worst-case quantile tails at the paper's rank, for every epsilon and free of b."""

from sympy import exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import QuantileLeft, QuantileRight

q = 1 - tau

RIGHT = Part("right", QuantileRight(epsilon), exp(-2 * k * phi(-L * epsilon) / 3))
LEFT = Part("left", QuantileLeft(epsilon), exp(-n * q * L**2 * epsilon**2 / (2 * tau)))

CLAIM = Claim(
    "sharp-closed-form",
    "Quantile tails in closed form, free of b",
    Levels(sizes=(100,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
)
