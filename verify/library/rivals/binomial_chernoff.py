"""Chernoff's bound for the binomial, with the exact Kullback-Leibler rate."""

from sympy import exp

from bounds.symbols import n
from verify.claims.quantities import Divergence
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "binomial-chernoff",
    "Binomial Chernoff (KL)",
    lambda seen, chance: exp(-n * Divergence(seen, chance)),
    "The exponent is the exact large-deviation rate.",
)
