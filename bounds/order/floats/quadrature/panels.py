"""Panels, the subintervals of a quadrature, and the ways to divide them.

One `Panels` can serve many integrals at once, so that a single NumPy call evaluates all of their integrands. A Gauss
rule converges quickly only where the integrand is smooth, so panels are cut at its kinks before they are refined.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats
from bounds.order.floats.array_types import Bools, Indices

Integrand = Callable[[Indices, Floats], Rounded]
"""Called as `integrand(owners, points)`, it returns values with their rounding errors.

`points` has a row for each panel, and `owners` gives the index of the integral to which each row belongs.
"""

_SAMPLES_IN_EACH_PASS = (3, 17, 17, 17)
"""How many points `sign_changes` tries on each bracket. Two sign changes between neighbouring points of the first pass
are missed."""


class Panels(NamedTuple):
    """The intervals from `low` to `high`. `owner` is the index of the integral to which each belongs."""

    owner: Indices
    low: Floats
    high: Floats

    @classmethod
    def of_one_integral(cls, low: Floats, high: Floats) -> "Panels":
        return cls(np.zeros(len(low), dtype=np.intp), low, high)

    def where(self, chosen: Bools) -> "Panels":
        return Panels(self.owner[chosen], self.low[chosen], self.high[chosen])

    def halved(self) -> "Panels":
        """Return all the left halves, followed by all the right halves in the same order."""
        owner, low, high = self
        middle = (low + high) / 2
        return Panels(np.concatenate((owner, owner)), np.concatenate((low, middle)), np.concatenate((middle, high)))

    def cut(self, indices: Indices, places: Floats) -> "Panels":
        """Return the panels after cutting panel `indices[i]` at `places[i]`, for each i. Empty parts are dropped."""
        # Each part starts at a panel's low end or at a cut. Once sorted, it ends where its panel's next part starts.
        parent = np.append(np.arange(len(self.owner)), indices)
        low = np.append(self.low, places)
        order = np.lexsort((low, parent))
        parent, low = parent[order], low[order]
        is_last_of_parent = np.append(parent[1:] != parent[:-1], True)
        high = np.where(is_last_of_parent, self.high[parent], np.roll(low, -1))
        has_width = low < high
        return Panels(self.owner[parent[has_width]], low[has_width], high[has_width])


def with_inner_edges(edges: Floats, more: Floats) -> Floats:
    """Return the increasing `edges` together with those of `more` that lie between the first and the last."""
    return np.union1d(edges, more[(more > edges[0]) & (more < edges[-1])])


class SignChanges(NamedTuple):
    """Each place where a function changes sign, and the index of the panel that holds it."""

    indices: Indices
    places: Floats


def sign_changes(function: Integrand, panels: Panels) -> SignChanges:
    """Find where a function changes sign on the panels. At most as many places are returned as there are panels.

    Each panel is sampled at equal steps. A step across which the sign changes is a bracket, and is sampled in its turn.
    The root in the last bracket is found by linear interpolation.
    """
    count = len(panels.owner)
    indices, low, high = np.arange(count), panels.low, panels.high
    for samples in _SAMPLES_IN_EACH_PASS:
        points = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, samples)
        values = np.broadcast_to(function(panels.owner[indices], points).factor, points.shape)
        starts, ends = values[:, :-1], values[:, 1:]
        changes_sign = (starts != 0) & (np.sign(starts) * np.sign(ends) <= 0)
        bracket, step = np.nonzero(changes_sign)
        bracket, step = bracket[:count], step[:count]
        indices = indices[bracket]
        low, high = points[bracket, step], points[bracket, step + 1]
        at_low, at_high = values[bracket, step], values[bracket, step + 1]
        if not indices.size:
            break
    share_of_bracket = np.nan_to_num(at_low / (at_low - at_high), nan=0.5)
    return SignChanges(indices, low + (high - low) * share_of_bracket)
