"""Howard and Ramdas' stitched boundary, as a rival to the paper's bound on an empirical quantile.

Each of n independent draws falls beyond a given point with the probability p. Their boundary holds for all n ≥ 1 at
once, and is "stitched" together from one bound for each range of n, with the ranges growing by a factor eta. With
v = np(1 − p) and c = (1 − 2p)/3, the probability is at most alpha that the count of such draws exceeds np by

    √(k1²·v·l + (k2·c·l)²) + k2·c·l,   where l = s·log log(eta·n) + log(zeta(s)/(alpha·log(eta)^s))

Here zeta is Riemann's function. `bound` solves this for alpha. `_counting.py` makes this a claim about both tails of
the empirical quantile, which misses the true quantile only if too many draws fall beyond a point. docs/rivals.md says
what the formula was checked against, and `derivations/howard_ramdas.py` has the proof at one n.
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
    """Return the alpha at which the boundary equals the excess of share·n draws over their mean np.

    Squaring away the root leaves excess² = (k1²·v + 2·k2·c·excess)·l, which gives l. That is `rate`.

    `counting_claim` uses this only where p < share <= 1, so 0 < excess <= n(1 − p). Even if c is negative, the factor
    of l is then positive, as k1²·p > 2·k2·|c|. And excess > k2·c·l, so the squaring has added no false solution.
    """
    excess = n * (share - p)
    rate = excess**2 / (k1_squared * n * p * (1 - p) + 2 * k2 * excess * (1 - 2 * p) / 3)
    return zeta(s) * (log(eta * n) / log(eta)) ** s * exp(-rate)


CLAIM = counting_claim(
    "howard-ramdas",
    "Howard and Ramdas, time-uniform",
    bound,
    "It answers a harder question, holding for all n at once. Only what it implies at one n is checked.",
)
