"""Lemma 2: an order statistic is sub-Gaussian on the left.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp, log, sqrt

from bounds.symbols import gamma, k, lam, v_l
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

MGF = Part("mgf", log(E(exp(lam * (E(X(k)) - X(k))))), lam**2 * v_l / 2, where=k > 1)
TAIL = Part("tail", P(E(X(k)) - X(k) >= sqrt(2 * v_l * gamma)), exp(-gamma), where=k > 1)

CLAIM = Claim("lemma2", "Left tail of an order statistic", Ranks(), (TAIL, MGF), assumes=(ASSUMPTION_1,))
