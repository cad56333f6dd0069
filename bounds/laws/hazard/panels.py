"""Chebyshev interpolation of a hazard on panels, the subintervals of a quadrature.

On each panel the hazard is sampled at the 17 Chebyshev points of the second kind. Integrating the polynomial through
those samples is Clenshaw-Curtis quadrature. The Chebyshev coefficients of a smooth function decay fast, so the size of
the last few estimates the error. That is an estimate and not a bound. `chebyshev.py` chooses the panels.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from bounds.laws.arrays import Floats, Indices, Mask
from bounds.laws.hazard.sampling import HazardSampler

DEGREE = 16
"""The degree of the interpolants. It affects how many panels are needed."""

_NODES = chebyshev.chebpts2(DEGREE + 1)

SAMPLES_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE)).T
"""A row of samples at the nodes, times this matrix, gives the Chebyshev coefficients of their interpolant."""

# Samples give coefficients, and each coefficient is weighted by the integral of its polynomial over [-1, 1].
_WEIGHTS = SAMPLES_TO_COEFFICIENTS @ chebyshev.chebval(1, chebyshev.chebint(np.eye(DEGREE + 1), lbnd=-1)) / 2
"""The Clenshaw-Curtis weights, scaled to add up to 1."""

_COEFFICIENTS_IN_ERROR = 3
"""How many of the last coefficients make up the estimate of the error. One alone could vanish by symmetry."""

_JUST_BELOW = 1 - 5e-16
"""A number times this is a few doubles smaller."""


class Panels(NamedTuple):
    """Panels from `low` to `high`, each with a row of `hazards` at its nodes, and two errors of its integral.

    Splitting a panel reduces its `interpolation_error`, but not its `sampling_error`.
    """

    low: Floats
    high: Floats
    hazards: Floats
    interpolation_error: Floats
    sampling_error: Floats

    @property
    def areas(self) -> Floats:
        """The integral of the hazard over each panel."""
        return (self.high - self.low) * np.maximum(self.hazards @ _WEIGHTS, 0)

    @property
    def areas_or_infinity(self) -> Floats:
        """The areas, with infinity for any that is not a number."""
        return np.nan_to_num(self.areas, nan=np.inf, posinf=np.inf)

    def select(self, chosen: Mask | Indices) -> "Panels":
        return Panels(*(column[chosen] for column in self))

    def merged_with(self, others: "Panels") -> "Panels":
        """Return these panels and the others, in order from left to right."""
        merged = Panels(*map(np.concatenate, zip(self, others, strict=True)))
        return merged.select(np.argsort(merged.low))


def nodes(low: Floats, high: Floats) -> Floats:
    """Return a row of nodes for each panel.

    The last node lies just inside its panel. A sampler takes the value to the right of a jump, so on the edge itself it
    would give the next panel's value.
    """
    points = low[:, None] + np.outer(high - low, (1 + _NODES) / 2)
    return np.clip(points, low[:, None], np.maximum(high * _JUST_BELOW, low)[:, None])


def sample_panels(rate: HazardSampler, low: Floats, high: Floats, allowed_error: float | Floats) -> Panels:
    """Sample the hazard on panels. `allowed_error` is how much the samples' errors may add to each integral."""
    width = high - low
    hazards, errors = rate.sample(nodes(low, high), (allowed_error / width)[:, None])
    last_coefficients = hazards @ SAMPLES_TO_COEFFICIENTS[:, -_COEFFICIENTS_IN_ERROR:]
    interpolation_error = width * np.abs(last_coefficients).sum(axis=1)
    # A node is off by up to one spacing of doubles. That times the hazard's range estimates the effect on the area.
    from_rounded_nodes = np.ptp(hazards, axis=1) * np.spacing(high)
    return Panels(low, high, hazards, interpolation_error, width * errors.mean(axis=1) + from_rounded_nodes)
