"""Theorem 8: Q-SAR's probability of error, with no condition on the budget.

`Error()` is the probability that Q-SAR does not return the m best of K arms, by their quantiles at the level tau. The
bound is in `bounds.bandit.complexity`. `paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from bounds.bandit.complexity import BOUNDS
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits, Claim, Part
from verify.claims.quantities import Error

ERROR = Part("error", Error(), BOUNDS["theorem8"])

CLAIM = Claim(
    "theorem8",
    "Q-SAR's probability of error, at any budget",
    Bandits("theorem8"),
    (ERROR,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="For the left side, a case shows a ceiling: the proof's union bound, with each arm's exact tails.",
)
