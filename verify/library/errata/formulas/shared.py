"""The quantile level, the law and the words that the witnesses of several errata share.

A *witness* is one choice of values, at which both sides of a formula from the paper are computed to show that it fails.
L is a law's least hazard rate, and its bias constant b is the supremum over n of n times the size of the empirical
quantile's bias.
"""

from fractions import Fraction

from sympy import Expr, exp

from bounds.laws import Law
from bounds.symbols import L, b, tau
from verify.library.errata.sides import Point

HALF = Fraction(1, 2)
"""The level τ of most witnesses, at which the quantile is the median."""

EXPONENTIAL = "the exponential distribution of rate 1"

TILDES = r"$\tilde{\alpha} = 2(\tau+2)/(1-\tau)$ and $\tilde{\beta} = 2L + b(1-\tau)L^2$"
"""The two constants of Lemma 4."""

EXPONENTIAL_MEDIAN: Point = {tau: HALF, L: 1, b: 4}
"""The exponential law of rate 1 has the least hazard rate L = 1, and at its median a bias constant b below 4."""


def survival_function(law: Law) -> Expr:
    """Return P(X > x) = exp(−H) as a formula in x, where H is the law's formula for its cumulative hazard.

    Pass only a law that has such a formula. For any other the result is 1, which is not its survival function.
    """
    return exp(-getattr(law, "H", 0))
