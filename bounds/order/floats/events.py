"""The chance of an event that could not be solved, in floats.

Interval arithmetic says on which cells the event surely happens and on which it cannot. The others are split, and what
is left of them is the error. So neither a thin stretch nor a tie passes unseen.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from bounds.balls import up_to
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.law import Floats, Law
from bounds.order.floats.draws import Batch, Truth, point, truth_of
from bounds.order.floats.law_values import LOWEST, law_error
from bounds.order.floats.statistic import from_log, log_density, log_odds, log_tail
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula
from bounds.order.location import mode_and_spread

_SPREADS = np.sinh(np.linspace(-7, 7, 600))
_RISES = np.concatenate([[0], np.exp(np.linspace(-12, 6.5, 24))])
_PARTS = np.linspace(0, 1, 9)
_MOST_CELLS = 20_000
"""How many cells one round may make."""

_TAIL_ERROR = 1e-12


class _Cells(NamedTuple):
    row: Any
    low: Floats
    high: Floats

    def where(self, chosen: Any) -> "_Cells":
        return _Cells(self.row[chosen], self.low[chosen], self.high[chosen])

    def split(self) -> "_Cells":
        edges = self.low[:, None] * (1 - _PARTS) + self.high[:, None] * _PARTS
        return _Cells(np.repeat(self.row, len(_PARTS) - 1), edges[:, :-1].ravel(), edges[:, 1:].ravel())


def _joined(groups: list[_Cells]) -> _Cells:
    return _Cells(*map(np.concatenate, zip(*groups, strict=True)))


def _sorted_out(
    cells: _Cells, truth: Callable[[_Cells], Truth], log_mass: Callable[[_Cells], Floats], rounds: int, tolerance: float
) -> tuple[_Cells, _Cells]:
    """The cells on which the event surely happens, and those that stay in doubt."""
    sure_cells, doubtful_cells, log_largest_sure = [], [], -np.inf
    for rounds_left in reversed(range(rounds)):
        sure, possible = (np.broadcast_to(truths, cells.low.shape) for truths in truth(cells))
        masses = log_mass(cells)
        sure_cells.append(cells.where(sure))
        log_largest_sure = max(log_largest_sure, masses[sure].max(initial=-np.inf))
        in_doubt = possible & ~sure
        largest = max(log_largest_sure, masses[in_doubt].max(initial=-np.inf))
        to_split = in_doubt & (masses > largest + np.log(tolerance))
        if not rounds_left or to_split.sum() * (len(_PARTS) - 1) > _MOST_CELLS:
            to_split[:] = False
        doubtful_cells.append(cells.where(in_doubt & ~to_split))
        if not to_split.any():
            break
        cells = cells.where(to_split).split()
    return _joined(sure_cells), _joined(doubtful_cells)


def _spanning(low: Any, high: Any, error: Any = 0.0) -> Rounded:
    return Rounded((low + high) / 2, np.abs(high - low) / 2 + EPSILON * np.abs(high) + error)


def _between_levels(law: Law, low: Floats, high: Floats) -> Rounded:
    costs.for_quantiles(law, 2 * low.size)
    first, last = (point(law, x) for x in law.r_transform([low, high]))
    return _spanning(first.factor, last.factor, first.error + last.error)


def chance_of_one(law: Law, n: int, k: int, event: Formula) -> arb:
    """Of an event in X_(k). Cells are intervals of z = log(F/S)."""
    mode, spread = mode_and_spread(n, k)

    def truth(cells: _Cells) -> Truth:
        low, high = np.logaddexp(0, cells.low), np.logaddexp(0, cells.high)
        return truth_of(law, event, Batch({"u": _between_levels(law, low, high)}, {"u": _spanning(low, high)}))

    def log_mass(cells: _Cells) -> Floats:
        return log_density(n, k, np.clip(mode, cells.low, cells.high)) + np.log(cells.high - cells.low)

    with np.errstate(all="ignore"):
        grid = np.maximum(mode + spread * _SPREADS, LOWEST)
        knots = log_odds(law.cumulative_hazard(law.knots))
        edges = np.union1d(grid, knots[(knots > grid[0]) & (knots < grid[-1])])
        cells = _Cells(np.zeros(len(edges) - 1, dtype=int), edges[:-1], edges[1:])
        sure, doubtful = _sorted_out(cells, truth, log_mass, rounds=12, tolerance=1e-8)
    outside = _Cells(np.zeros(2, dtype=int), np.array([-np.inf, edges[-1]]), np.array([edges[0], np.inf]))
    chance = _chance_of(n, k, sure) + up_to(_chance_of(n, k, _joined([doubtful, outside])))
    return chance * arb(1, law_error(law, n, k))


def _chance_of(n: int, k: int, cells: _Cells) -> arb:
    """Cells that touch are taken together, and each run is a difference of the two smaller tails."""
    if not cells.low.size:
        return arb(0)
    low, high = np.sort(cells.low), np.sort(cells.high)
    apart = low[1:] > high[:-1]
    starts, ends = low[np.append(True, apart)], high[np.append(apart, True)]
    total, mode = arb(0), mode_and_spread(n, k)[0]
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        logs = [log_tail(n, k, float(np.logaddexp(0, z)), upper=start > mode) for z in (start, end)]
        first, last = (from_log(log) * arb(1, _TAIL_ERROR) for log in logs)
        total += first - last if start > mode else last - first
    return total


def chance_given_lower(law: Law, j: int, event: Formula, levels: Floats) -> Rounded:
    """Of an event in X_(j) and X_(j+1), given H(X_(j+1)). Cells are intervals of j times the rise of H between them."""
    lower = point(law, law.r_transform(levels))

    def truth(cells: _Cells) -> Truth:
        level = levels[cells.row]
        low, high = level + cells.low / j, level + cells.high / j
        u, v = Rounded(lower.factor[cells.row], lower.error[cells.row]), _between_levels(law, low, high)
        values = {"u": u, "v": v, "s": Rounded(v.factor - u.factor, v.error + u.error)}
        return truth_of(law, event, Batch(values, {"u": Rounded(level, EPSILON * level), "v": _spanning(low, high)}))

    def log_mass(cells: _Cells) -> Floats:
        return np.log(-np.expm1(cells.low - cells.high)) - cells.low

    rows = len(levels)
    cells = _Cells(np.repeat(np.arange(rows), len(_RISES) - 1), np.tile(_RISES[:-1], rows), np.tile(_RISES[1:], rows))
    sure, doubtful = (
        np.bincount(group.row, np.exp(log_mass(group)), rows)
        for group in _sorted_out(cells, truth, log_mass, rounds=5, tolerance=1e-7)
    )
    doubtful = doubtful + np.exp(-_RISES[-1])
    return Rounded(sure + doubtful / 2, doubtful / 2)
