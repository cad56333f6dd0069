"""Lemma 3: quantile tails in terms of n, for n >= 4/(1 - tau).

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import Rational, exp

from bounds.symbols import L, alpha, b, beta, epsilon, n, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

ENOUGH = n >= 4 / (1 - tau)
_numerator = n * (1 - tau) * L**2 * epsilon**2

RIGHT = Part(
    "right",
    P(Q_hat - Q >= epsilon),
    exp(-_numerator / (2 * (Rational(8, 3) + Rational(4, 3) * (2 * L + b * (1 - tau) * L**2) * epsilon))),
    where=ENOUGH,
)
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(-_numerator / (2 * (4 * (1 + tau) / (1 - tau) + b * (1 - tau) * L**2 * epsilon))),
    where=ENOUGH,
)
BOTH = Part(
    "two-sided", P(abs(Q_hat - Q) >= epsilon), 2 * exp(-_numerator / (2 * (alpha + beta * epsilon))), where=ENOUGH
)

CLAIM = Claim(
    "lemma3", "Quantile tails in terms of n", Levels(), (RIGHT, LEFT, BOTH), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
