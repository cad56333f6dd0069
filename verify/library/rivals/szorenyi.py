"""Szörényi et al. (2015): the share is within sqrt(log(π²n²/(3δ))/(2n)) for all n at once. Each side has δ/2.

It bounds the probability that at least some share of n draws fall in a set, whose own probability p is less than that
share. `_counting.py` makes that a claim about both tails of the empirical quantile.
"""

from sympy import exp, pi

from bounds.symbols import n
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "szorenyi",
    "Szörényi et al., time-uniform",
    lambda share, p: pi**2 * n**2 / 6 * exp(-2 * n * (share - p) ** 2),
    "It answers a harder question, holding for all n at once. Only what it implies at one n is checked.",
)
