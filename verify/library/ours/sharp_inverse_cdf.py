"""Lemma 3 for the `inverse-cdf` estimator, whose rank is floor(n(1 - tau)) + 1: alpha = 1 and beta = L/2.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp

from bounds.symbols import L, epsilon, n
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat
from verify.library.ours.sharp_closed_form import LEFT, q

_bound = exp(-n * q * L**2 * epsilon**2 / (2 * (1 + L * epsilon / 2)))

RIGHT = Part("right", P(Q_hat - Q >= epsilon), _bound)
BOTH = Part("two-sided", P(abs(Q_hat - Q) >= epsilon), 2 * _bound)

CLAIM = Claim(
    "sharp-inverse-cdf",
    "Tails of the inverse-cdf estimator",
    Levels("inverse-cdf", sizes=(100,)),
    (RIGHT, LEFT, BOTH),
    assumes=(ASSUMPTION_1,),
    note="Here k = ⌊n(1 − τ)⌋ + 1. The bounds hold for every n ≥ 1, with no b and no smoothness.",
)
