"""Chebyshev's inequality with the exact mean and variance, as a rival to the paper's bound on an empirical quantile.

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. With B = E[Q_hat] − Q, which is `SignedBias()`,

    QuantileRight(ε) = P(Q_hat − Q ≥ ε) ≤ Var(Q_hat)/(ε − B)²,   for ε > B
    QuantileLeft(ε)  = P(Q − Q_hat ≥ ε) ≤ Var(Q_hat)/(ε + B)²,   for ε > −B

That is because, to miss Q by ε, the estimate must miss its own mean by ε − B above or by ε + B below. The paper's
Assumption 1 (a hazard rate that never falls and starts above 0) serves only to make the variance finite.
`derivations/chebyshev.py` has the proof.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Levels` makes the claim range over every
n and τ. `sweep` and `sizes` only choose the values at which it is checked by default. `paper/__init__.py` has the rest
of the notation.
"""

from bounds.symbols import epsilon
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import QuantileLeft, QuantileRight, SignedBias, Variance
from verify.library.rivals._counting import SWEEP

_right_radius = epsilon - SignedBias()
_left_radius = epsilon + SignedBias()

RIGHT = Part("right", QuantileRight(epsilon), Variance() / _right_radius**2, where=_right_radius > 0, sweep=SWEEP)
LEFT = Part("left", QuantileLeft(epsilon), Variance() / _left_radius**2, where=_left_radius > 0, sweep=SWEEP)

CLAIM = Claim(
    "chebyshev",
    "Chebyshev",
    Levels(sizes=(1000,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="It holds for any law, and needs the mean and variance of the order statistic.",
)
