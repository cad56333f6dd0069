"""How well floats can follow X_(k), the k-th largest of n draws.

As n grows, X_(k) concentrates. Once its spread (about its standard deviation) nears the spacing of doubles, or the
error of the law's cumulative hazard H, an integral over it means little. These functions compare the spread with each
of the two.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from bounds.laws.law import Law
from bounds.order.floats.law_values import H_ERROR
from bounds.order.location import around_mode

_SPACING_OF_DOUBLES = 2e-16
"""About the distance from one double to the next, as a share of their size."""

_SMALLEST_WIDTH = 1e-300
"""A width below this may have underflowed."""

_COARSEST = 1e-5
"""Floats give no value if the spacing of doubles is this share of the width of X_(k), or more. It is empirical."""

_DENSITY_ERROR_PER_SHIFT = 4
"""Moving a bell-shaped density by a fraction d of its spread changes it by a relative amount of about this times d.

It is empirical, and the error estimates of means and probabilities depend on it.
"""


class Bulk(NamedTuple):
    """Where X_(k) lies: its `centre`, and a `width` of about twice its standard deviation."""

    centre: float
    width: float


class Resolution(NamedTuple):
    """The `centre` of X_(k), and the spacing of doubles there as a share of its width."""

    centre: float
    relative_spacing: float


@lru_cache(maxsize=256)
def bulk_of(law: Law, n: int, k: int) -> Bulk:
    """Locate X_(k), from its values at the mode of its log odds and one spread to either side."""
    # `around_mode` gives the values of H at those three points, which are the same for every law. `r_transform` inverts
    # H.
    low, centre, high = law.r_transform(around_mode(n, k, [-1, 0, 1])).tolist()
    return Bulk(centre, high - low)


def resolution_of(law: Law, n: int, k: int) -> Resolution:
    """Compare the spacing of doubles with the width of X_(k). The share is infinite if the width is out of range."""
    centre, width = bulk_of(law, n, k)
    if not _SMALLEST_WIDTH < width < math.inf:
        return Resolution(centre, math.inf)
    return Resolution(centre, _SPACING_OF_DOUBLES * abs(centre) / width)


def is_resolved_by_doubles(law: Law, n: int, k: int) -> bool:
    """Say whether doubles lie close enough together to integrate over X_(k), or to simulate it."""
    return resolution_of(law, n, k).relative_spacing < _COARSEST


@lru_cache(maxsize=256)
def error_from_law(law: Law, n: int, k: int) -> float:
    """Estimate the relative error that an error in H itself gives to a mean or a probability about X_(k).

    The error of H is compared with the spread of H(X_(k)), at the mode and again three spreads above it.
    """

    def error_of_H(y: float) -> float:
        # At the x where H(x) = y: the relative error allowed to any H, plus this law's own estimate of its absolute
        # error.
        return H_ERROR * y + law.uncertainty(float(law.rough_r_transform([y])[0]))

    below, at_mode, above = around_mode(n, k, [-1, 0, 3]).tolist()
    error_at_mode, error_above = error_of_H(at_mode), error_of_H(above)
    return _DENSITY_ERROR_PER_SHIFT * max(error_at_mode / (at_mode - below), error_above / (above - at_mode))
