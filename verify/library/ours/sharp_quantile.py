"""Quantile tails free of b: the exponential with rate L is the worst case.

`WorstAbove(y)` and `WorstBelow(y)` are the probabilities that the k-th largest of n standard exponentials is above and
below y. `paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import log

from bounds.symbols import L, epsilon, tau
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import WorstAbove, WorstBelow
from verify.claims.terms import P, Q, Q_hat

RIGHT = Part("right", P(Q_hat - Q >= epsilon), WorstAbove(-log(1 - tau) + L * epsilon))
LEFT = Part("left", P(Q - Q_hat >= epsilon), WorstBelow(-log(1 - tau) - L * epsilon))

CLAIM = Claim(
    "sharp-quantile",
    "Worst-case quantile tails",
    Levels(sizes=(100,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="Y_(k) is the order statistic of n standard exponentials. No smoothness is needed, "
    "and the exponential attains it.",
)
