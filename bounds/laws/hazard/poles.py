"""Estimating the part of a hazard's integral that lies too close to a pole for doubles to resolve.

Near a pole at p the hazard is modelled as c + A·|x - p|^(-power). Three samples at distances in geometric progression
give the power, since their differences cancel c. If the power is below 1 the pole is integrable, and the mass within
a distance d of it is A·d^(1 - power)/(1 - power). Otherwise the cumulative hazard becomes infinite, and the support
ends at p.

This is an extrapolation. The constants are empirical, and results about such a hazard, which are labelled `numeric`,
depend on them. The caller is the quadrature table of `chebyshev.py`.
"""

import math

import numpy as np

from bounds.laws.hazard.sampling import HazardSampler

_OCTAVES_BETWEEN_SAMPLES = 10
_RELATIVE_DISTANCES = np.exp2([-36.0, -26, -16])
"""The distances from the pole at which the hazard is sampled, as shares of the pole's own position."""

_OCTAVES_TO_UNRESOLVED = 12
"""The table does not resolve what is this many octaves closer than the closest sample: a relative 2**-48."""

_LARGEST_INTEGRABLE_POWER = 0.995
"""An estimated power above this is taken to be 1 or more."""


def mass_missed_at_pole(rate: HazardSampler, pole: float) -> float:
    """Estimate the integral of the hazard next to a suspected pole. It may be infinite, and is 0 if none shows."""
    distances = pole * _RELATIVE_DISTANCES
    missed = 0.0
    for side in (-1, 1):
        (closest, middle, farthest), _ = rate.sample(pole + side * distances)
        if closest == np.inf and farthest < np.inf:
            return np.inf
        inner_rise, outer_rise = closest - middle, middle - farthest
        # The ratio of the rises is 2**(10·power), so a pole with a power below 0.1 is passed over.
        grows_like_a_power = inner_rise > 2 * outer_rise > 0
        if not grows_like_a_power:
            continue
        power = math.log2(inner_rise / outer_rise) / _OCTAVES_BETWEEN_SAMPLES
        if power > _LARGEST_INTEGRABLE_POWER:
            missed += np.inf
        else:
            # The header's formula, with A = closest·distances[0]**power and d = distances[0]·2**-12.
            missed += closest * distances[0] * 2.0 ** (-_OCTAVES_TO_UNRESOLVED * (1 - power)) / (1 - power)
    return missed
