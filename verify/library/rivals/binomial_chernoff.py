"""Chernoff's bound for the binomial, with the exact Kullback-Leibler rate.

It bounds the probability that at least some share of n draws fall in a set, whose own probability p is less than that
share. `_counting.py` makes that a claim about both tails of the empirical quantile.
"""

from sympy import exp

from bounds.symbols import n
from verify.claims.quantities import Divergence
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "binomial-chernoff",
    "Binomial Chernoff (KL)",
    lambda share, p: exp(-n * Divergence(share, p)),
    "The exponent is the exact large-deviation rate.",
)
