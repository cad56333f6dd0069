"""The integral of a hazard in floats: Chebyshev interpolants on adaptive cells, with an estimate of the error.

The table grows a block of octaves at a time, as far as it is asked about. Its effort goes where H lies in the range
that an order statistic can reach. Where the effort runs out, as for a hazard that oscillates for ever, `error` grows.
"""

import math
from collections import deque
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from bounds.formulas.reference.singularities import FEW, middle
from bounds.laws.hazard.sampling import Rate
from bounds.laws.law import Floats, Law, invert

_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_WEIGHTS = _TO_SERIES @ chebyshev.chebval(1, chebyshev.chebint(np.eye(_DEGREE + 1), lbnd=-1)) / 2
_TOLERANCE = 1e-14
_NEGLIGIBLE = 1e-40
"""An H below this needs no digits of its own."""

_MANY_JUMPS, _MANY_CELLS, _FEW_CELLS = 2**14, 2**11, 2**5
_FULL_SIZE = 100
"""Past this many operations times octaves, a block follows fewer jumps."""

_LAVISH_WORK, MOST_WORK = 6, 20
"""In the units of `Rate.work`. Past the first the table grows with less care, and past the second it is refused."""

_OCTAVES = np.concatenate([np.arange(-1012, -64, 12), np.arange(-64, 1017)])
_BLOCKS = (-1012, -64, *range(-32, 64, 4), *range(64, 1000, 32), 1016)


class _Cells(NamedTuple):
    low: Floats
    high: Floats
    values: Floats
    misfit: Floats
    noise: Floats

    @property
    def areas(self) -> Floats:
        return (self.high - self.low) * np.maximum(self.values @ _WEIGHTS, 0)

    def where(self, chosen: Any) -> "_Cells":
        return _Cells(*(column[chosen] for column in self))


def nodes(low: Floats, high: Floats) -> Floats:
    """Where each cell is sampled. The outer nodes lie just inside it, so that no jump can hide behind them."""
    points = low[:, None] + np.outer(high - low, (1 + _NODES) / 2)
    return np.clip(points, low[:, None], np.maximum(high * (1 - 5e-16), low)[:, None])


class Table:
    """`totals` holds H at `edges`. At `breaks` the hazard may not be smooth, and at `pole` H becomes infinite."""

    def __init__(self, rate: Rate) -> None:
        self._rate, self._lavish, self._work = rate, True, 0.0
        start = 2.0 ** _BLOCKS[0]
        with np.errstate(all="ignore"):  # below the first edge the hazard is taken to be a power of x
            first, *others = rate.sample(start * np.exp2([0.0, 1, 500]))[0]
            powers = np.nan_to_num(np.log2(np.array(others) / first) / [1, 500], posinf=0, neginf=0)
            near, far = np.where(powers > -1 + 1e-9, start * first / (1 + powers), np.inf)
        error = min(abs(near - far), near) if near < np.inf else 0
        if near == np.inf and far < _NEGLIGIBLE:  # one octave of an oscillation can look like a pole
            near = error = far
        self.edges, self.totals = np.array([0, start]), np.array([0, near])
        self._errors = np.array([0, error])
        self._series = np.zeros((_DEGREE + 1, 1))
        self._series[0] = near / start if near < 1 else 0
        self._integrals = chebyshev.chebint(self._series, lbnd=-1)
        self.breaks, self.pole = np.empty(0), math.inf
        self._blocks = deque(pairwise(_BLOCKS))

    def cumulative(self, x: Floats) -> Floats:
        """H."""
        cell, place = self._locate(x)
        half = (self.edges[cell + 1] - self.edges[cell]) / 2
        values = self.totals[cell] + half * chebyshev.chebval(place, self._integrals[:, cell], tensor=False)
        return np.where(x > self.edges[-1], np.inf, np.clip(values, self.totals[cell], self.totals[cell + 1]))

    def inverse(self, y: ArrayLike) -> Floats:
        """R."""
        self.reach(y=_largest(y))
        return invert(self.cumulative, self._slope, self.edges, self.totals, y)

    def error(self, x: float) -> float:
        """Roughly how far off H(x) may be."""
        return float(self._errors[self._locate(np.array(x))[0] + 1])

    def reach(self, x: float = 0.0, y: float = 0.0) -> None:
        """Grow until the table passes this x and this H, or ends."""
        while (self.edges[-1] <= x or self.totals[-1] <= y) and self.totals[-1] < np.inf:
            if not self._blocks:
                return
            (first, last), work_before = self._blocks[0], self._rate.work
            with np.errstate(all="ignore"), self._rate.limited(MOST_WORK - self._work):
                self._grow(np.exp2(_OCTAVES[(first <= _OCTAVES) & (last >= _OCTAVES)].astype(float)))
            self._blocks.popleft()
            self._work += self._rate.work - work_before
            self._lavish &= self._work < _LAVISH_WORK

    def _locate(self, x: Floats) -> tuple[Any, Any]:
        self.reach(x=_largest(x))
        cell = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.edges) - 2)
        low, high = self.edges[cell], self.edges[cell + 1]
        return cell, np.minimum((x - low) / (high - low), 1) * 2 - 1

    def _slope(self, x: Floats) -> Any:
        cell, place = self._locate(x)
        return chebyshev.chebval(place, self._series[:, cell], tensor=False)

    def _grow(self, octaves: Floats) -> None:
        areas = self._sample(octaves[:-1], octaves[1:], self.totals[-1]).areas
        after = self.totals[-1] + np.cumsum(areas)
        matters = self._lavish & (after > 1e-10) & (after - areas < 1e10) & (octaves[:-1] >= 2.0**-64)
        jumps = max(FEW, _MANY_JUMPS * min(1, _FULL_SIZE / (self._rate.size * max(matters.sum(), 1))))
        marks = self._rate.landmarks(octaves, np.where(matters, jumps, FEW))
        cells = self._refined(marks.edges, octaves, np.where(matters, _MANY_CELLS, _FEW_CELLS))
        areas, errors = np.nan_to_num(cells.areas, nan=np.inf, posinf=np.inf), cells.misfit + cells.noise
        slivers = np.searchsorted(cells.low, marks.breaks, side="right") - 1
        errors[slivers] += (
            1e-14 * marks.breaks * self._rate.swing(marks.breaks * (1 - 1e-14), marks.breaks * (1 + 1e-14))
        )
        for index in self._peaks(cells, marks.breaks, slivers):
            errors[index] += (missed := self._missed_at_pole(cells.low[index]))
            if missed == np.inf:
                areas[index], self.pole = np.inf, min(self.pole, float(cells.low[index]))
        totals = self.totals[-1] + np.cumsum(areas)
        kept = slice(int(np.searchsorted(totals, np.inf)) + 1)
        series = (cells.values[kept] @ _TO_SERIES).T
        self.edges, self.totals = np.append(self.edges, cells.high[kept]), np.append(self.totals, totals[kept])
        self._errors = np.append(self._errors, self._errors[-1] + np.cumsum(errors[kept]))
        self._series = np.hstack([self._series, series])
        self._integrals = np.hstack([self._integrals, chebyshev.chebint(series, lbnd=-1)])
        self.breaks = np.append(self.breaks, marks.breaks)
        blurred = octaves[-1] >= 2.0**64 and self._errors[-1] > 1e-8 * self.totals[-1]  # care would come too late
        self._lavish &= not (blurred or (self.totals[-1] > 1e3 and errors.sum() > 1e-8 * self.totals[-1]))

    def _sample(self, low: Floats, high: Floats, before: Any) -> _Cells:
        width = high - low
        precision = _TOLERANCE if self._lavish else 1e-9
        values, noise = self._rate.sample(
            nodes(low, high), (precision * np.maximum(before, _NEGLIGIBLE) / width)[:, None]
        )
        misfit = np.abs(values @ _TO_SERIES[:, -3:]).sum(axis=1)
        rounding = np.ptp(values, axis=1) * np.spacing(high)  # of the nodes themselves
        return _Cells(low, high, values, width * misfit, width * noise.mean(axis=1) + rounding)

    def _refined(self, edges: Floats, octaves: Floats, allowance: Any) -> _Cells:
        """Split cells that fit badly, for as long as their octave has few enough of them."""
        cells = self._sample(edges[:-1], edges[1:], self.totals[-1] + self._rough_totals(edges, octaves))
        while True:
            areas = np.nan_to_num(cells.areas, nan=np.inf, posinf=np.inf)
            before = self.totals[-1] + np.append(0, np.cumsum(areas[:-1]))
            rough = ~(cells.misfit <= _TOLERANCE * (np.maximum(before, _NEGLIGIBLE) + areas) + 4 * cells.noise)
            rough |= areas == np.inf
            rough |= (areas > 1e3 * np.maximum(before, _NEGLIGIBLE)) & (before > 0)
            rough &= (before < 1e300) & (cells.high - cells.low > 1e-15 * cells.high)
            home = np.searchsorted(octaves, cells.low, side="right") - 1
            rough &= (np.bincount(home[rough], minlength=len(allowance)) <= allowance)[home]
            rough &= (np.bincount(home, minlength=len(allowance)) <= 32 * allowance)[home]
            if not rough.any():
                return cells
            low, high = cells.low[rough], cells.high[rough]
            cut = middle(low, high)
            halves = self._sample(np.append(low, cut), np.append(cut, high), np.tile(before[rough], 2))
            cells = _Cells(*map(np.concatenate, zip(cells.where(~rough), halves, strict=True)))
            cells = cells.where(np.argsort(cells.low))

    def _rough_totals(self, edges: Floats, octaves: Floats) -> Floats:
        """About how much the block has added to H before each cell, which says how much care the cell needs."""
        widths = np.diff(edges)
        wide = widths > 1e-12 * edges[1:]
        heights = np.zeros_like(widths)
        heights[wide] = self._rate.sample((edges[:-1] + 0.47 * widths)[wide], self.totals[-1] / widths[wide] * 1e-6)[0]
        return np.append(0, np.cumsum(np.nan_to_num(heights * widths))[:-1]) / 2

    def _peaks(self, cells: _Cells, breaks: Floats, index: Any) -> Any:
        """The cells at breaks where the hazard is higher than it is a little way off on one side, as at a pole."""
        tops = cells.values.max(axis=1)
        near = tops[np.maximum(index - 1, 0)], tops[np.minimum(index + 1, len(tops) - 1)]
        away = [self._rate.sample(breaks * (1 + side * 2.0**-30), np.inf)[0] for side in (-1, 1)]
        return index[(near[0] > 1.5 * away[0]) | (near[1] > 1.5 * away[1])][: 4 * FEW]

    def _missed_at_pole(self, place: float) -> float:
        """The mass that doubles cannot resolve, if the hazard grows like a power of the distance from `place`."""
        steps = place * np.exp2([-36.0, -26, -16])
        missed = 0.0
        for side in (-1, 1):
            close, further, far = self._rate.sample(place + side * steps)[0]
            if close == np.inf > far:
                return np.inf
            if close - further > 2 * (further - far) > 0:
                power = math.log2((close - further) / (further - far)) / 10
                missed += np.inf if power > 0.995 else close * steps[0] * 2.0 ** (-12 * (1 - power)) / (1 - power)
        return missed


class Tabulated(Law):
    """A law whose H is read from a table."""

    table: Table


def _largest(values: ArrayLike) -> float:
    array = np.asarray(values, dtype=float)
    return float(np.max(array, initial=0, where=np.isfinite(array)))
