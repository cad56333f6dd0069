"""Theorem 2: both tails of the empirical quantile, at rank k = floor(n(1 - tau)).

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp, sqrt

from bounds.symbols import c_r, gamma, k, v_l, v_r, w_n
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

RIGHT = Part("right", P(Q_hat - Q >= sqrt(2 * v_r * gamma) + c_r * gamma + w_n), exp(-gamma))
LEFT = Part("left", P(Q - Q_hat >= sqrt(2 * v_l * gamma) + w_n), exp(-gamma), where=k > 1)

CLAIM = Claim(
    "theorem2",
    "Both tails of the empirical quantile",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper puts no condition on k, but its left radius divides by k − 1.",
)
