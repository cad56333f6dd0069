"""Adaptive Gauss-Legendre quadrature in floats, of many integrals at once, with an estimate of each one's error.

The error has three parts: the last Legendre terms on each panel, the rounding errors of the integrand, and what lies
past an open end. All the constants here are empirical.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.law import Floats

Integrand = Callable[[Any, Floats], Rounded]
"""Of the number of an integral for each row of points, and of those points."""

NEGLIGIBLE = 36
"""A part that is exp(this) times smaller than the largest is left out."""

_NEAR_EDGE = 1 - 1e-9
_SMOOTH_SHARE = 0.01
"""Of a smooth integrand, a rule integrates twice the degree that it interpolates. Its error is far below the misfit."""

_ROUND_SHARE = 12
"""Each round may split at most one in so many of the remaining budget of panels, the worst first."""

_SAMPLES = (3, 17, 17, 17)
_STEEP_DROP = 5
_STEADY = 0.7
"""An integrand that falls by less than exp(`_STEEP_DROP`) between probes must keep this share of its rate of decay."""

_LOG_ERROR, _LOG_ERROR_PER_UNIT = 1e-11, 1e-14
"""The rounding error of the log of an integrand: a fixed part, and a part that grows with the variable."""

_CLEAR_OF_ROUNDING, _SAFETY = 1e3, 4
"""A drop counts if it is so many times that rounding error. Any other estimated error is multiplied by `_SAFETY`."""

_CLEAR_RISE, _ACCURATE = 0.1, 1e-3
"""An integrand is seen to grow if its log rises by the first at each probe, with a relative error below the second."""


class Rule:
    """A Gauss rule, with one more node next to each edge.

    Those two have no weight. They detect a feature that lies between the outermost Gauss node and the edge.
    """

    def __init__(self, size: int) -> None:
        nodes, weights = legendre.leggauss(size)
        edges = np.array([-_NEAR_EDGE, _NEAR_EDGE])
        to_series = legendre.legvander(nodes, size - 1) * weights[:, None] * (np.arange(size) + 0.5)
        hidden = 1 - nodes[-1]
        last_terms = np.vstack([to_series[:, -2:], np.zeros((2, 2))])
        at_edges = np.vstack([to_series @ legendre.legvander(edges, size - 1).T, -np.eye(2)])
        self.nodes, self.weights = np.append(nodes, edges), np.append(weights, [0, 0])
        self.misfits = np.hstack([last_terms, hidden * at_edges])


class Panels(NamedTuple):
    """`row` says to which integral each panel belongs."""

    row: Any
    low: Floats
    high: Floats


class Effort(NamedTuple):
    """A panel is halved while its misfit is above `tolerance` of its integral's size, within the other two limits."""

    rule: Rule
    tolerance: Any
    rounds: int
    most_panels: int


class Sums(NamedTuple):
    """Each integral, that of its size, and its error, all in units of exp(shift).

    `unresolved` is the size of the panels that still fitted badly when the effort ran out.
    """

    total: Floats
    size: Floats
    error: Floats
    unresolved: Floats
    shift: Floats


def integrate(integrand: Integrand, panels: Panels, count: int, effort: Effort, smooth: bool) -> Sums:
    """`smooth` says that no panel holds a kink."""
    rule, (row, low, high) = effort.rule, panels
    tolerance = np.broadcast_to(effort.tolerance, count)
    sums, shift = np.zeros((4, count)), np.full(count, -1e300)
    panels_left = effort.most_panels
    for rounds_left in reversed(range(effort.rounds)):
        half = (high - low)[:, None] / 2
        points = low[:, None] + half * (1 + rule.nodes)
        factor, rounding, power = integrand(row, points)
        magnitude = np.abs(factor) + rounding
        logs = np.log(magnitude) + power
        logs[:, -2:] = np.where(logs[:, -2:] < np.inf, logs[:, -2:], -np.inf)  # an edge may be singular
        earlier = shift.copy()
        np.maximum.at(shift, row, logs.max(axis=1))
        sums *= np.exp(earlier - shift)
        is_seen, unit = logs != -np.inf, np.exp(logs - shift[row, None]) * half / magnitude
        values, errors = np.where(is_seen, factor * unit, 0), np.where(is_seen, rounding * unit, 0)

        sizes, noise = np.abs(values) @ rule.weights, errors @ rule.weights
        misfit = np.abs(values @ rule.misfits).sum(axis=1)
        allowed = tolerance * (sums[1] + np.bincount(row, sizes, count))
        fits = ~(misfit > allowed[row] + 4 * noise)
        done = fits.copy()
        affordable = panels_left // _ROUND_SHARE if rounds_left else 0
        if np.count_nonzero(~fits) > affordable:
            worst_first = np.argsort(np.where(fits, 0, -misfit / allowed[row]))
            done[worst_first[affordable:]] = True
        panels_left -= 2 * int(np.count_nonzero(~done))
        error = noise + np.where(fits, misfit * (_SMOOTH_SHARE if smooth else 1), 4 * misfit)
        for index, column in enumerate((values @ rule.weights, sizes, error, np.where(fits, 0, sizes))):
            sums[index] += np.bincount(row[done], column[done], count)
        if done.all():
            break
        row, low, high = row[~done], low[~done], high[~done]
        middle = (low + high) / 2
        row, low, high = np.tile(row, 2), np.append(low, middle), np.append(middle, high)
    return Sums(sums[0], sums[1], sums[2], sums[3], shift)


def sign_changes(function: Integrand, panels: Panels) -> tuple[Any, Floats]:
    """Where a function changes sign, as the numbers of the panels and the places in them.

    Each panel is sampled, the steps with a change are sampled again, and the last step is interpolated.
    """
    parent, low, high = np.arange(len(panels.row)), panels.low, panels.high
    for samples in _SAMPLES:
        points = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, samples)
        values = np.broadcast_to(function(panels.row[parent], points).factor, points.shape)
        index, step = np.nonzero((values[:, :-1] != 0) & (np.sign(values[:, :-1]) * np.sign(values[:, 1:]) <= 0))
        index, step = index[: len(panels.row)], step[: len(panels.row)]
        parent, low, high = parent[index], points[index, step], points[index, step + 1]
        before, after = values[index, step], values[index, step + 1]
        if not parent.size:
            break
    return parent, low + (high - low) * np.nan_to_num(before / (before - after), nan=0.5)


def cut(panels: Panels, parents: Any, places: Floats) -> Panels:
    """The panels, with the numbered ones cut at these places."""
    parent, low = np.append(np.arange(len(panels.row)), parents), np.append(panels.low, places)
    order = np.lexsort((low, parent))
    parent, low = parent[order], low[order]
    is_last = np.append(parent[1:] != parent[:-1], True)
    high = np.where(is_last, panels.high[parent], np.roll(low, -1))
    is_proper = low < high
    return Panels(panels.row[parent[is_proper]], low[is_proper], high[is_proper])


class Remainder(NamedTuple):
    """The integral past an edge. Its factor is NaN unless the integrand was seen to decay.

    `persists` says that the integrand was seen not to decay, so that the integral is infinite if it goes on like that.
    """

    value: Rounded
    persists: Any


def remainder(places: Floats, probes: Rounded, edge: Any) -> Remainder:
    """From three probes on the way to the edge, along the last axis. The integrand is taken to go on exponentially."""
    logs = probes.log_size()
    relative_error = np.where(probes.error > 0, np.fmin(probes.error / np.abs(probes.factor), 1), 0).max(axis=-1)
    drops = logs[..., :-1] - logs[..., 1:]
    rates = drops / np.abs(np.diff(places))
    drop, earlier_rate, rate = drops[..., 1], rates[..., 0], rates[..., 1]
    noise = _LOG_ERROR + _LOG_ERROR_PER_UNIT * np.abs(places[..., 2])
    is_zero = logs[..., 2] == -np.inf
    is_clear_drop = drop > _CLEAR_OF_ROUNDING * noise + _SAFETY * relative_error
    decays = (drop > _STEEP_DROP) | (is_clear_drop & (rate > _STEADY * earlier_rate))
    distance = np.abs(edge - places[..., 2])
    size = np.where(decays, np.exp(-rate * distance) / rate, np.nan)
    rate_error = np.fmin(np.abs(1 - earlier_rate / rate), 1) + relative_error * (1 + 1 / np.abs(drop))
    share = _SAFETY * rate_error * (1 + rate * distance)
    sign = np.sign(probes.factor[..., 2])
    value = Rounded(*(np.where(is_zero, 0, part) for part in (sign * size, share * size, logs[..., 2])))
    is_level = (np.abs(drops) <= noise[..., None]).all(axis=-1)
    rises = (drops < -_CLEAR_RISE).all(axis=-1) & (rate < _STEADY * earlier_rate)
    return Remainder(value, (is_level | rises) & ~is_zero & (relative_error < _ACCURATE))
