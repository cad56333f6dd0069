"""Chebyshev's inequality for the order statistic, with its exact mean and variance."""

from bounds.symbols import epsilon
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import QuantileLeft, QuantileRight, SignedBias, Variance
from verify.library.rivals._counting import SWEEP

_right, _left = epsilon - SignedBias(), epsilon + SignedBias()

RIGHT = Part("right", QuantileRight(epsilon), Variance() / _right**2, where=_right > 0, sweep=SWEEP)
LEFT = Part("left", QuantileLeft(epsilon), Variance() / _left**2, where=_left > 0, sweep=SWEEP)

CLAIM = Claim(
    "chebyshev",
    "Chebyshev",
    Levels(sizes=(1000,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="It holds for any law, and needs the mean and variance of the order statistic.",
)
