"""The Dvoretzky-Kiefer-Wolfowitz inequality with Massart's constant, as a rival bound on an empirical quantile.

Each of n independent draws falls beyond a given point with the probability p. For share > p, the probability that at
least share·n of them do is at most

    exp(−2n·(share − p)²)

That is the one-sided inequality at a single point, where it is the same as Hoeffding's. `_counting.py` makes this a
claim about both tails of the empirical quantile, which misses the true quantile only if too many draws fall beyond a
point. docs/rivals.md says what the formula was checked against, and `derivations/dkw_massart.py` has the proof.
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
