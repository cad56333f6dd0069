"""Chernoff's bound for the binomial law, as a rival to the paper's bound on an empirical quantile.

Each of n independent draws falls beyond a given point with the probability p. For share > p, the probability that at
least share·n of them do is at most

    exp(−n·KL),   with KL = share·log(share/p) + (1 − share)·log((1 − share)/(1 − p))

KL is the Kullback-Leibler `Divergence` of two coins. `_counting.py` makes this a claim about both tails of the
empirical quantile, which misses the true quantile only if too many draws fall beyond a point. docs/rivals.md says what
the formula was checked against, and `derivations/binomial_chernoff.py` has the proof.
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
