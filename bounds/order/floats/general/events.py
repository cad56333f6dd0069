"""The probability of an event whose boundary could not be solved for, by interval arithmetic on cells in floats.

Interval arithmetic says on which cells the event surely happens, and on which it cannot. The others are split, and the
probability of those that stay in doubt is the error. So a thin interval or a tie is not stepped over, as it could be by
quadrature. The intervals are in floats and are not rounded outward, so the error is an estimate.

X_(k) is the k-th largest of n draws. F, S and H are the law's distribution function, survival function and cumulative
hazard, and y is a value of H. A cell is an interval of one variable whose law is known, and is held in a `Panels`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flint import arb

from bounds.balls import up_to
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.density import (
    LOWEST_LOG_ODDS,
    log_density,
    log_exponential_mass,
    log_odds,
    log_tail,
    y_from_log_odds,
)
from bounds.order.floats.draws import Batch, Truth, rounded_points, truth_of, with_rounding_error
from bounds.order.floats.log_space import from_log
from bounds.order.floats.quadrature.adaptive import refine
from bounds.order.floats.quadrature.panels import Panels, with_inner_edges
from bounds.order.floats.resolution import error_from_law
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula
from bounds.order.location import mode_and_spread

_TAIL_ERROR = 1e-12
"""The relative error of a tail of X_(k) in floats. It is empirical, and is part of the estimated radius."""

# The other constants bear only on speed, and on the width of the result.

_EDGES_IN_SPREADS = np.sinh(np.linspace(-7, 7, 600))
"""The starting edges in z = log(F/S), in spreads (about standard deviations) from its mode."""

EDGES_IN_T = np.concatenate([[0], np.exp(np.linspace(-12, 6.5, 24))])
"""The starting edges in a standard exponential t. The probability past the last is about 1e-289."""

_PARTS = 8
_SPLIT_SHARES = np.linspace(0, 1, _PARTS + 1)
"""A cell is split into equal parts at these shares of its width."""

_MOST_CELLS = 20_000
"""How many cells one round may make."""


class _Effort(NamedTuple):
    """For up to `rounds` rounds, a cell in doubt is split if its probability exceeds `tolerance` times the largest."""

    rounds: int
    tolerance: float


_EFFORT_IN_Z = _Effort(rounds=12, tolerance=1e-8)
_EFFORT_IN_T = _Effort(rounds=5, tolerance=1e-7)


def probability(law: Law, n: int, k: int, event: Formula) -> arb:
    """Return the probability of an event in X_(k). The cells are intervals of z = log(F/S)."""
    mode, spread = mode_and_spread(n, k)

    def truth(cells: Panels) -> Truth:
        low_y, high_y = y_from_log_odds(cells.low), y_from_log_odds(cells.high)
        return truth_of(law, event, Batch({"u": _draws_between(law, low_y, high_y)}, {"u": _spanning(low_y, high_y)}))

    def log_mass_bound(cells: Panels) -> Floats:
        # The density of z has one peak, so on a cell it is largest at the point nearest to the mode.
        return log_density(n, k, np.clip(mode, cells.low, cells.high)) + np.log(cells.high - cells.low)

    with np.errstate(all="ignore"):
        grid = np.maximum(mode + spread * _EDGES_IN_SPREADS, LOWEST_LOG_ODDS)
        edges = with_inner_edges(grid, log_odds(law.cumulative_hazard(law.knots)))
        sure, doubtful = _classify(Panels.of_one_integral(edges[:-1], edges[1:]), truth, log_mass_bound, _EFFORT_IN_Z)
    outside = Panels.of_one_integral(np.array([-np.inf, edges[-1]]), np.array([edges[0], np.inf]))
    # The event takes all of the sure cells, and anything from none to all of those in doubt or beyond the grid.
    total = _mass_in_z(n, k, sure) + up_to(_mass_in_z(n, k, _joined([doubtful, outside])))
    return total * arb(1, error_from_law(law, n, k))


def _mass_in_z(n: int, k: int, cells: Panels) -> arb:
    """Return the probability of disjoint cells. Those that touch are merged, and each run is a difference of tails."""
    if not cells.low.size:
        return arb(0)
    # Disjoint cells have their two ends in the same order, so sorting the ends apart keeps them paired.
    low, high = np.sort(cells.low), np.sort(cells.high)
    has_gap_after = low[1:] > high[:-1]
    starts, ends = low[np.append(True, has_gap_after)], high[np.append(has_gap_after, True)]
    mode, _ = mode_and_spread(n, k)

    def tail(z: float, upper: bool) -> arb:
        return from_log(log_tail(n, k, float(y_from_log_odds(z)), upper)) * arb(1, _TAIL_ERROR)

    total = arb(0)
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        if start > mode:  # the upper tails are the smaller, so their difference keeps its digits
            total += tail(start, upper=True) - tail(end, upper=True)
        else:
            total += tail(end, upper=False) - tail(start, upper=False)
    return total


def probability_given_lower(law: Law, j: int, event: Formula, y: Floats) -> Rounded:
    """Return the probability of an event in u = X_(j+1), v = X_(j) and s = v - u, given each value y of H(u).

    The cells are intervals of t = j·(H(v) - H(u)), which is a standard exponential by Rényi's representation.
    """
    lower = rounded_points(law, law.r_transform(y))

    def truth(cells: Panels) -> Truth:
        lower_y = y[cells.owner]
        low_y, high_y = lower_y + cells.low / j, lower_y + cells.high / j
        # A `Rounded` is the interval factor ± error. A cell's `owner` is the index of its y. The `Batch` has the
        # intervals of the draws, and then those of H at the draws.
        u = Rounded(lower.factor[cells.owner], lower.error[cells.owner])
        v = _draws_between(law, low_y, high_y)
        values = {"u": u, "v": v, "s": Rounded(v.factor - u.factor, v.error + u.error)}
        return truth_of(law, event, Batch(values, {"u": with_rounding_error(lower_y), "v": _spanning(low_y, high_y)}))

    def log_mass(cells: Panels) -> Floats:
        return log_exponential_mass(cells.low, cells.high)

    def mass_for_each_y(cells: Panels) -> Floats:
        return np.bincount(cells.owner, np.exp(log_mass(cells)), len(y)).astype(float)

    owner = np.repeat(np.arange(len(y)), len(EDGES_IN_T) - 1)
    grid = Panels(owner, np.tile(EDGES_IN_T[:-1], len(y)), np.tile(EDGES_IN_T[1:], len(y)))
    sure, doubtful = _classify(grid, truth, log_mass, _EFFORT_IN_T)
    mass_in_doubt = mass_for_each_y(doubtful) + np.exp(-EDGES_IN_T[-1])
    return Rounded(mass_for_each_y(sure) + mass_in_doubt / 2, mass_in_doubt / 2)


def _classify(
    grid: Panels, truth: Callable[[Panels], Truth], log_mass: Callable[[Panels], Floats], effort: _Effort
) -> tuple[Panels, Panels]:
    """Return the cells on which the event surely happens, and those that stay in doubt.

    `log_mass` only chooses the cells that are worth splitting, so it need not be exact.
    """
    sure_cells: list[Panels] = []
    doubtful_cells: list[Panels] = []
    log_largest_sure = -np.inf

    def examine(cells: Panels, is_last_round: bool) -> Panels | None:
        nonlocal log_largest_sure
        is_sure, is_possible = (np.broadcast_to(answers, cells.low.shape) for answers in truth(cells))
        is_in_doubt = is_possible & ~is_sure
        log_masses = log_mass(cells)
        log_largest_sure = max(log_largest_sure, log_masses[is_sure].max(initial=-np.inf))
        log_largest = max(log_largest_sure, log_masses[is_in_doubt].max(initial=-np.inf))
        to_split = is_in_doubt & (log_masses > log_largest + np.log(effort.tolerance))
        if is_last_round or to_split.sum() * _PARTS > _MOST_CELLS:
            to_split[:] = False
        sure_cells.append(cells.where(is_sure))
        doubtful_cells.append(cells.where(is_in_doubt & ~to_split))
        return cells.where(to_split) if to_split.any() else None

    refine(grid, examine, _split, effort.rounds)
    return _joined(sure_cells), _joined(doubtful_cells)


def _split(cells: Panels) -> Panels:
    edges = cells.low[:, None] * (1 - _SPLIT_SHARES) + cells.high[:, None] * _SPLIT_SHARES
    return Panels(np.repeat(cells.owner, _PARTS), edges[:, :-1].ravel(), edges[:, 1:].ravel())


def _joined(groups: list[Panels]) -> Panels:
    owners, lows, highs = zip(*groups, strict=True)
    return Panels(np.concatenate(owners), np.concatenate(lows), np.concatenate(highs))


def _draws_between(law: Law, low_y: Floats, high_y: Floats) -> Rounded:
    """Return the intervals of x on which H runs from `low_y` to `high_y`."""
    costs.for_quantiles(law, 2 * low_y.size)
    low, high = (rounded_points(law, x) for x in law.r_transform([low_y, high_y]))
    return _spanning(low.factor, high.factor, low.error + high.error)


def _spanning(low: Floats, high: Floats, error: Floats | float = 0.0) -> Rounded:
    """Return the intervals from `low` to `high`, widened by rounding and by `error`."""
    return Rounded((low + high) / 2, np.abs(high - low) / 2 + EPSILON * np.abs(high) + error)
