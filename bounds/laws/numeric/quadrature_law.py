"""A law (distribution) on [0, ∞) that is given by samples of its hazard. Its cumulative hazard H comes by quadrature.

`hazard/chebyshev.py` tabulates H, and this class presents that table as a `Law`, whose `r_transform` is the inverse of
H. It serves a hazard that a user has typed, and a built-in family whose formula for H cancels in floats. The table's
error is an estimate, so what rests on it is labelled `numeric`, and is no proof.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bounds.laws.arrays import FloatFunction, Floats
from bounds.laws.hazard.chebyshev import ChebyshevTable, LawWithTable
from bounds.laws.hazard.sampling import HazardSampler
from bounds.laws.law import COST_OF_ITERATION
from bounds.laws.numeric.sampled_law import NumericLaw

FARTHEST_LEVEL = 1e3
"""Features of the hazard are followed until H reaches this. The probability beyond underflows in doubles."""

_MOST_KNOTS = 2000
"""Only this many of the points at which the hazard is not smooth are reported. Float integrals step over the rest."""


class QuadratureLaw(NumericLaw, LawWithTable):
    """The law with this `hazard`, which is a function of float arrays or a sampler. The sampler is kept as `rate`."""

    quantile_cost = COST_OF_ITERATION

    def __init__(self, name: str, hazard: FloatFunction | HazardSampler) -> None:
        self.name = name
        self.rate = hazard if isinstance(hazard, HazardSampler) else HazardSampler(hazard)
        self.table = ChebyshevTable(self.rate)

    @cached_property
    def knots(self) -> Floats:
        farthest = float(self.r_transform(FARTHEST_LEVEL))  # this grows the table, and so finds its breaks
        return self.table.breaks[self.table.breaks <= farthest][:_MOST_KNOTS]

    def uncertainty(self, x: float) -> float:
        return self.table.error(x) if 0 < x < np.inf else 0.0

    def r_transform(self, y: ArrayLike) -> Floats:
        return self.table.inverse(y)

    def _hazard(self, x: Floats) -> Floats:
        hazards, _ = self.rate.sample(x)
        return hazards

    def _cumulative_hazard(self, x: Floats) -> Floats:
        return self.table.cumulative(x)
