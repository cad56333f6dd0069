"""The base of the laws (distributions) that are known only in floats, whose assumptions can only be checked on samples.

Assumption 1 of Zhang and Ong's paper asks for the support [0, ∞) and a hazard h that never falls and starts at
L = h(0) > 0. Assumption 2 asks for a continuously differentiable density. A finding that an assumption holds means that
no sample spoke against it, and is marked `numeric`. The constants are empirical, and those findings depend on them.
"""

from functools import cached_property

import numpy as np

from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.law import Law
from bounds.laws.monotonicity import sampled_monotone

BULK = (0.001, 0.999)
"""The bulk of a law lies between its quantiles at these probabilities."""

_SMOOTHNESS_POINTS = 8193
"""The hazard's smoothness is checked at this many evenly spaced points of the bulk."""

_NEIGHBOUR_DISTANCE = 3
"""A jump or a corner disturbs two neighbouring second differences, so those this many steps away are unaffected."""

_ROUGHNESS_RATIO = 20
_ROUNDING = 1e-9
"""A second difference is suspect if it is this many times its neighbours, plus this share of the hazard."""


class NumericLaw(Law):
    """A law whose assumptions are checked by sampling its hazard."""

    _works_on_any_support = True
    """Whether the hazard can still be sampled if the support turns out not to be [0, ∞)."""

    @cached_property
    def assumptions(self) -> Assumptions:
        support = self._check_support()
        if not (support.holds or self._works_on_any_support):
            unchecked = AssumptionCheck(False, "numeric", "not checked")
            return Assumptions(support, monotone=unchecked, floor=unchecked, smooth=unchecked)
        monotone = self._check_never_falls()
        return Assumptions(support, monotone, self._check_positive_floor(monotone), self._check_smooth_density())

    def _check_support(self) -> AssumptionCheck:
        # Nothing is sampled here: the support is taken to be [0, ∞). A subclass for which it may not be overrides this.
        return AssumptionCheck(True, "numeric", "H is finite wherever it was sampled")

    def _check_never_falls(self) -> AssumptionCheck:
        return sampled_monotone(self).finding

    def _check_positive_floor(self, monotone: AssumptionCheck) -> AssumptionCheck:
        # L is the infimum of the hazard, which is known to be h(0) only if the hazard never falls.
        if not monotone.holds:
            return AssumptionCheck(False, monotone.evidence, "L is not the hazard at 0")
        if self.hazard(0.0) > 0:
            return AssumptionCheck(True, "numeric", "L = h(0) > 0")
        return AssumptionCheck(False, "numeric", "L = 0, as the hazard vanishes at 0")

    def _check_smooth_density(self) -> AssumptionCheck:
        """Look for a second difference of the hazard that stands out from its neighbours.

        The density is h·exp(-H), where H is the integral of h, so it is as smooth as the hazard. With a step d, a
        second difference is of the order of d² where the hazard is smooth, of d at a corner, and of 1 at a jump.
        """
        low, high = self.quantile(BULK)
        points = np.linspace(low, high, _SMOOTHNESS_POINTS)
        hazards = self.hazard(points)
        differences = np.abs(np.diff(hazards, 2))
        neighbours = np.maximum(np.roll(differences, _NEIGHBOUR_DISTANCE), np.roll(differences, -_NEIGHBOUR_DISTANCE))
        stands_out = differences > _ROUGHNESS_RATIO * neighbours + _ROUNDING * hazards[1:-1]
        # `np.roll` wraps around, so the first and last few differences were compared with the wrong neighbours.
        has_both_neighbours = slice(_NEIGHBOUR_DISTANCE, -_NEIGHBOUR_DISTANCE)
        suspects = points[1:-1][has_both_neighbours][stands_out[has_both_neighbours]]
        if suspects.size:
            return AssumptionCheck(False, "numeric", f"the density is not smooth near x = {suspects[0]:.3g}")
        return AssumptionCheck(True, "numeric", f"no corner in the density across {len(points)} points")
