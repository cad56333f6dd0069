"""Stretches without mass in a SciPy distribution, which says nothing of them itself."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bounds.laws.law import Floats

_DISTANCES = np.exp2(np.concatenate([np.arange(-2.0, 64), np.arange(64, 1000, 8)]))
"""From the median, in interquartile ranges."""

_POINTS_A_CALL = 8
_FLAT = 1e-3
"""A tail that loses less than this share of itself from one distance to the next is in a gap."""


def gaps(log_tail: Callable[[Floats], Floats], median: float, step: float, end: float) -> Floats:
    """The flattest point of each stretch on which a tail all but stops shrinking, and beyond which it goes on.

    The tail is followed from the median to that `end` of the support, in multiples of `step`, until it vanishes.
    """
    points = median + step * _DISTANCES
    points = points[np.abs(points - median) < abs(end - median)]
    logs = np.empty(0)
    while len(logs) < len(points) and np.isfinite(logs).all():
        logs = np.append(logs, log_tail(points[len(logs) : len(logs) + _POINTS_A_CALL]))
    if np.isfinite(end):
        logs = np.append(logs, -np.inf)
    losses = -np.diff(logs)
    flattest, places = None, []
    for index, loss in enumerate(losses.tolist()):
        if abs(loss) < _FLAT:
            if flattest is None or abs(loss) < abs(losses[flattest]):
                flattest = index
        elif flattest is not None and loss > 0:
            places.append(points[flattest] / 2 + points[flattest + 1] / 2)
            flattest = None
    return np.array(places)


def bin_edges(law: Any) -> Floats:
    """Those of an `rv_histogram`, without any empty bins at either end. Any other distribution has none."""
    family = getattr(law, "dist", law)
    if not hasattr(family, "_hbins"):
        return np.empty(0)
    edges = np.interp(family._hbins, family._hbins[[0, -1]], law.support())
    filled = np.flatnonzero(family._hpdf[1:-1] > 0)
    return edges[filled[0] : filled[-1] + 2]
