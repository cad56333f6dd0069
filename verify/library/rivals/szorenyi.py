"""The bound of Szörényi et al. (2015), as a rival to the paper's bound on an empirical quantile.

Their bound is that, with probability 1 − δ, the share of n draws beyond a point is within √(log(π²n²/(3δ))/(2n)) of its
mean, for all n at once. We give each side δ/2, and solve for δ/2.

Each of n independent draws falls beyond a given point with the probability p. For share > p, the probability that at
least share·n of them do is at most

    (π²n²/6)·exp(−2n·(share − p)²)

`_counting.py` makes this a claim about both tails of the empirical quantile, which misses the true quantile only if too
many draws fall beyond a point. docs/rivals.md says what the formula was checked against, and `derivations/szorenyi.py`
has the proof at one n.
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
