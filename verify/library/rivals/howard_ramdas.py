"""Howard and Ramdas' stitched boundary for one quantile, from the first sample on, solved for its error rate.

With v = np(1 - p) and c = (1 - 2p)/3, the count exceeds its mean by sqrt(k1² v l + (k2 c l)²) + k2 c l
with a probability of at most alpha, where l = s log log(eta n) + log(zeta(s)/(alpha log(eta)^s)).

It bounds the probability that at least some share of n draws fall in a set, whose own probability p is less than that
share. `_counting.py` makes that a claim about both tails of the empirical quantile.
"""

from sympy import Expr, Rational, exp, log, sqrt, zeta

from bounds.symbols import n
from verify.library.rivals._counting import counting_claim

# The two parameters of the stitching, at the values in the authors' code (see docs/rivals.md).
eta = Rational(204, 100)
s = Rational(14, 10)

k1_squared = (sqrt(eta) + 2 + 1 / sqrt(eta)) / 2
k2 = (sqrt(eta) + 1) / 2


def bound(share: Expr, p: Expr) -> Expr:
    """Return the alpha at which the boundary passes through this share. `rate` is the l at which it does."""
    excess = n * (share - p)
    rate = excess**2 / (k1_squared * n * p * (1 - p) + 2 * k2 * excess * (1 - 2 * p) / 3)
    return zeta(s) * (log(eta * n) / log(eta)) ** s * exp(-rate)


CLAIM = counting_claim(
    "howard-ramdas",
    "Howard and Ramdas, time-uniform",
    bound,
    "It answers a harder question, holding for all n at once. Only what it implies at one n is checked.",
)
