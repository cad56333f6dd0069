"""Lemma 1: an order statistic is sub-gamma on the right.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp, log, sqrt

from bounds.symbols import c_r, gamma, k, lam, n, v_r
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

MGF = Part(
    "mgf",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam**2 * v_r / (2 * (1 - c_r * lam)),
    where=(k < n) & (lam < 1 / c_r),
    sweep={lam: (1 / (10 * c_r), 9 / (10 * c_r))},
)
TAIL = Part("tail", P(X(k) - E(X(k)) >= sqrt(2 * v_r * gamma) + c_r * gamma), exp(-gamma), where=k < n)

CLAIM = Claim("lemma1", "Right tail of an order statistic", Ranks(), (TAIL, MGF), assumes=(ASSUMPTION_1,))
