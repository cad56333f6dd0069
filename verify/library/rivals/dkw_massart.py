"""The Dvoretzky-Kiefer-Wolfowitz inequality with Massart's constant, one side at a time.

It bounds the probability that at least some share of n draws fall in a set, whose own probability p is less than that
share. `_counting.py` makes that a claim about both tails of the empirical quantile.
"""

from sympy import exp

from bounds.symbols import n
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "dkw-massart",
    "DKW-Massart",
    lambda share, p: exp(-2 * n * (share - p) ** 2),
    "The inequality is uniform over x; it is checked at the one x that a quantile needs.",
)
