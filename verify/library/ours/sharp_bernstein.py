"""Lemmas 1 and 2 with the least variance factor: v = sum of 1/(iL)² on both sides, and c = 1/(kL).

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp, log, sqrt

from bounds.symbols import L, gamma, k, lam
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import WorstVariance
from verify.claims.terms import E, P, X

v, c = WorstVariance() / L**2, 1 / (k * L)

RIGHT_MGF = Part(
    "right-mgf",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam**2 * v / (2 * (1 - c * lam)),
    where=lam < 1 / c,
    sweep={lam: (1 / (4 * c),)},
)
LEFT_MGF = Part("left-mgf", log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * v / 2)
RIGHT = Part("right", P(X(k) - E(X(k)) >= sqrt(2 * v * gamma) + c * gamma), exp(-gamma))
LEFT = Part("left", P(E(X(k)) - X(k) >= sqrt(2 * v * gamma)), exp(-gamma))

CLAIM = Claim(
    "sharp-bernstein",
    "Bernstein-form tails with sharp constants",
    Ranks(sizes=(2, 1000)),
    (RIGHT, LEFT, RIGHT_MGF, LEFT_MGF),
    assumes=(ASSUMPTION_1,),
)
