"""Chebyshev's inequality for the order statistic, with its exact mean and variance.

To miss the quantile by ε, the estimate must miss its own mean by ε less its bias towards that side. `paper/__init__.py`
has the notation, and says how to read a `Part`.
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
