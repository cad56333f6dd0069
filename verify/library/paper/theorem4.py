"""Theorem 4: Q-SAR's probability of error. The bound and H are in `bounds.bandit.complexity`.

`Error()` is the probability that Q-SAR does not return the m best of K arms, by their quantiles at the level tau.
`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from bounds.bandit.complexity import BOUNDS
from bounds.symbols import K, budget, log_bar, tau
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits, Claim, Part
from verify.claims.quantities import Error

ERROR = Part("error", Error(), BOUNDS["theorem4"], where=budget >= 4 * log_bar / (1 - tau) + K)

CLAIM = Claim(
    "theorem4",
    "Q-SAR's probability of error",
    Bandits("theorem4"),
    (ERROR,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="For the left side, a case shows a ceiling: the proof's union bound, with each arm's exact tails.",
)
