"""Boucheron and Thomas (2012): the right tail of the median of n centred absolute Gaussians, for even n.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import Eq, exp, log, pi, sqrt

from bounds.symbols import L, gamma, k, n
from verify.claims import Claim, LawClass, Part, Ranks
from verify.claims.terms import E, P, X

HALF_NORMALS = LawClass(
    "a centred absolute Gaussian", "absgauss(0,", ("absgauss(0,1)", "absgauss(0,2)", "absgauss(0,0.01)")
)

variance = 2 / (pi * L**2)  # sigma², as L = sqrt(2/pi)/sigma
v = 8 * variance / (n * log(2))

RIGHT = Part(
    "right", P(X(k) - E(X(k)) >= sqrt(2 * v * gamma) + 2 * gamma * sqrt(v / n)), exp(-gamma), where=Eq(n, 2 * k)
)

CLAIM = Claim(
    "boucheron-thomas",
    "Boucheron and Thomas",
    Ranks(only=HALF_NORMALS),
    (RIGHT,),
    note="Only for the median of a centred absolute Gaussian, and only on the right. It needs σ.",
)
