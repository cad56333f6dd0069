"""Our exact worst case for the tails of the empirical quantile, which is the exponential law of rate L.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. Let Y(k) be the k-th largest of n standard exponentials, and t = −log(1 − τ) their
τ-quantile. For ε > 0,

    P(Q_hat − Q ≥ ε) ≤ P(Y(k) ≥ t + Lε) = WorstAbove(t + Lε)
    P(Q − Q_hat ≥ ε) ≤ P(Y(k) ≤ t − Lε) = WorstBelow(t − Lε)

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. Under
it, a draw is an increasing function of a standard exponential, with a slope of at most 1/L. So Q_hat misses Q by ε only
if Y(k) misses t by Lε. The proof is in `derivations/sharp_quantile.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right. `Levels` makes the claim range over every n and τ. `sizes` only chooses the
values at which it is checked by default. `paper/__init__.py` has the rest of the notation.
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
