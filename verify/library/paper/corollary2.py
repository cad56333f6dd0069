"""Corollary 2: Lemmas 1 and 2 in terms of the deviation epsilon.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp

from bounds.symbols import c_r, epsilon, k, n, v_l, v_r
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

RIGHT = Part("right", P(X(k) - E(X(k)) >= epsilon), exp(-(epsilon**2) / (2 * (v_r + c_r * epsilon))), where=k < n)
LEFT = Part("left", P(E(X(k)) - X(k) >= epsilon), exp(-(epsilon**2) / (2 * v_l)), where=k > 1)

CLAIM = Claim("corollary2", "Order-statistic tails in terms of ε", Ranks(), (RIGHT, LEFT), assumes=(ASSUMPTION_1,))
