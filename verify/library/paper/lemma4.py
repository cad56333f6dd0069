"""Lemma 4: quantile tails in terms of n, with no floor on n.

Each exponent is a leading term, which grows with n, and a positive correction for the rounding of the rank.
`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp

from bounds.symbols import L, alpha_tilde, b, beta_tilde, epsilon, n, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.claims.terms import P, Q, Q_hat

_correction = L**2 * epsilon**2
_leading = n * (1 - tau) * _correction
_bias = b * (1 - tau) * L**2 * epsilon
_right_divisor = 2 * (2 + 2 * L * epsilon + _bias)
_two_sided_divisor = 2 * (alpha_tilde + beta_tilde * epsilon)

RIGHT = Part("right", P(Q_hat - Q >= epsilon), exp(-_leading / _right_divisor + _correction / _right_divisor))
LEFT = Part(
    "left",
    P(Q - Q_hat >= epsilon),
    exp(
        -_leading / (2 * (2 * (2 + tau) / (1 - tau) + _bias)) + _correction / (2 * (tau / (2 * (1 - tau)) + _bias / 4))
    ),
)
BOTH = Part(
    "two-sided",
    P(abs(Q_hat - Q) >= epsilon),
    2 * exp(-_leading / _two_sided_divisor + _correction / _two_sided_divisor),
)

CLAIM = Claim(
    "lemma4", "Quantile tails for every n", Levels(), (RIGHT, LEFT, BOTH), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
