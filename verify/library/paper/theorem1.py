"""Theorem 1: the bias of the empirical quantile is at most b/n.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from bounds.symbols import b_upper, n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import E, Q, Q_hat

BIAS = Part("bias", abs(E(Q_hat) - Q), b_upper / n)

CLAIM = Claim(
    "theorem1",
    "Bias of the empirical quantile",
    Levels(),
    (BIAS,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper says that some bias constant b exists. "
    "The check uses an upper bound on it, fixed without knowing the case's n.",
)
