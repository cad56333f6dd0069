"""Closed forms for the worst-case quantile tails at the paper's rank, for every epsilon and free of b.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

q = 1 - tau

RIGHT = Part("right", P(Q_hat - Q >= epsilon), exp(-2 * k * phi(-L * epsilon) / 3))
LEFT = Part("left", P(Q - Q_hat >= epsilon), exp(-n * q * L**2 * epsilon**2 / (2 * tau)))

CLAIM = Claim(
    "sharp-closed-form",
    "Quantile tails in closed form, free of b",
    Levels(sizes=(100,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
)
