"""The cumulative hazard H in floats, for a hazard h with no usable antiderivative: a table of its integral.

The method is adaptive piecewise Chebyshev interpolation (see `panels.py`). The half-line is cut at powers of two and
at the singular points of h, and each resulting interval, a panel, is halved until its estimated error is small beside
H. Then H(x) is the sum of the areas of the panels before x, plus the integral of one interpolant up to x.

The table grows from 0 to the right, one block of octaves at a time, and only as far as it is asked about. An octave
here is an interval between neighbouring `_OCTAVE_EXPONENTS`. Most effort goes to the octaves "of interest", where H
lies between 1e-10 and 1e10, the range that an order statistic can reach. A break is a point where h may jump, bend or
have a pole. Once the table has cost too much work, or has grown inaccurate far out, it stops "taking care": it then
accepts rougher samples and fewer splits. Where the effort runs out, as for a hazard that oscillates for ever,
`ChebyshevTable.error` grows.

That error is an estimate, so results from the table are labelled `numeric` and are no proof. The constants are
empirical. Those about effort trade speed for accuracy, and what they cost shows in the error. No enclosure depends on
any of them.
"""

import math
from collections import deque
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from bounds.formulas.reference.singularities import MAX_FLAGS_PER_CELL, split_point
from bounds.laws.arrays import Floats, Indices, Mask
from bounds.laws.hazard.panels import DEGREE, SAMPLES_TO_COEFFICIENTS, Panels, sample_panels
from bounds.laws.hazard.poles import mass_missed_at_pole
from bounds.laws.hazard.sample_points import OFF_CENTRE
from bounds.laws.hazard.sampling import HazardSampler
from bounds.laws.inversion import invert
from bounds.laws.law import Law

_OCTAVE_EXPONENTS = np.concatenate([np.arange(-1012, -64, 12), np.arange(-64, 1017)])
"""The powers of two at which the half-line is always cut."""

_BLOCK_EXPONENTS = (-1012, -64, *range(-32, 64, 4), *range(64, 1000, 32), 1016)
"""The table grows from one of these powers of two to the next."""

# Accuracy

_TOLERANCE = 1e-14
"""The error aimed at on each panel, as a share of H there."""

_CARELESS_TOLERANCE = 1e-9
"""The share of H that errors in the samples may cost, once the table has stopped taking care."""

_NEGLIGIBLE_H = 1e-40
"""An H below this needs no digits of its own."""

_LARGEST_H = 1e300
"""No panel is split once H is this large."""

_MOST_GROWTH_IN_A_PANEL = 1e3
"""A panel in which H grows by a larger factor is split, or H near its start would lose its relative accuracy."""

_SAMPLING_MARGIN = 4
"""An interpolation error below this many times the sampling error is put down to the samples."""

_NARROWEST_PANEL = 1e-15
"""The relative width of a panel that spans only a few doubles."""

_ERROR_OF_A_BREAK = 1e-14
"""The relative error in the position of a break, which is a point where h may jump, bend or have a pole."""

# Effort

MOST_WORK = 20
"""A formula whose table takes more work than this is refused. Work is a count of operations, weighted so that a unit
takes about a second: see `HazardSampler.work`."""

_MOST_CAREFUL_WORK = 6
"""After this much work the table stops taking care."""

_LEAST_H_OF_INTEREST, _GREATEST_H_OF_INTEREST = 1e-10, 1e10
_LEAST_X_OF_INTEREST = 2.0**-64
"""Only octaves that reach into these ranges get the larger allowances below."""

_MANY_BREAKS = 2**14
"""How many breaks are followed in an octave of interest, for a short formula."""

_SIZE_FOR_ALL_BREAKS = 100
"""If the formula's operations times the block's octaves of interest exceed this, fewer are followed in proportion."""

_MANY_SPLITS, _FEW_SPLITS = 2**11, 2**5
"""How many panels may be split in one round, in an octave of interest and in any other."""

_PANELS_PER_SPLIT = 32
"""An octave is split no further once its panels exceed this many times its allowance of splits per round."""

_BLURRED = 1e-8
_FAR_X, _FAR_H = 2.0**64, 1e3
"""Far out in x or in H, the table stops taking care once its relative error has passed `_BLURRED`."""

# Poles

_BESIDE_A_BREAK = 2.0**-30
_POLE_RATIO = 1.5
"""A break is examined as a pole if h is this many times higher next to it than at that relative distance."""

_MOST_POLES = 4 * MAX_FLAGS_PER_CELL
"""How many breaks of a block may be examined as poles."""


class ChebyshevTable:
    """A table of the integral H of a hazard, which grows on demand.

    Attributes:
        edges: The edges of the panels so far, from 0 on.
        totals: H at each edge.
        breaks: The points so far at which the hazard may not be smooth.
        pole: The point at which H becomes infinite, or infinity if none has been met.
    """

    def __init__(self, rate: HazardSampler) -> None:
        self._rate = rate
        self._takes_care = True
        self._work = 0.0
        self._blocks_left = deque(pairwise(_BLOCK_EXPONENTS))

        first_edge = 2.0 ** _BLOCK_EXPONENTS[0]
        first_area, first_error = _integral_from_zero(rate, first_edge)
        self.edges = np.array([0, first_edge])
        self.totals = np.array([0, first_area])
        self.breaks = np.empty(0)
        self.pole = math.inf
        self._errors_at_edges = np.array([0, first_error])
        # A column of Chebyshev coefficients for each panel. On the first, the hazard is taken to be constant.
        self._hazard_series = np.zeros((DEGREE + 1, 1))
        self._hazard_series[0] = first_area / first_edge if first_area < 1 else 0
        self._integral_series = chebyshev.chebint(self._hazard_series, lbnd=-1)

    def cumulative(self, x: Floats) -> Floats:
        """Return H(x). It is infinite beyond the end of the table."""
        panel, position = self._locate(x)
        half_width = (self.edges[panel + 1] - self.edges[panel]) / 2
        within_panel = half_width * chebyshev.chebval(position, self._integral_series[:, panel], tensor=False)
        at_start, at_end = self.totals[panel], self.totals[panel + 1]
        return np.where(x > self.edges[-1], np.inf, np.clip(at_start + within_panel, at_start, at_end))

    def inverse(self, y: ArrayLike) -> Floats:
        """Return the x at which H(x) = y."""
        self.reach(y=_largest_finite(y))
        return invert(self.cumulative, self._interpolated_hazard, self.edges, self.totals, y)

    def error(self, x: float) -> float:
        """Estimate the absolute error of H(x), as the sum of the errors of the panels up to and including that of x."""
        panel, _ = self._locate(np.array(x))
        return float(self._errors_at_edges[panel + 1])

    def reach(self, x: float = 0.0, y: float = 0.0) -> None:
        """Grow the table until it passes the point `x` and H passes `y`, or until H or the range of doubles ends."""
        while self.edges[-1] <= x or self.totals[-1] <= y:
            can_grow = self.totals[-1] < np.inf and self._blocks_left
            if not can_grow:
                return
            first, last = self._blocks_left[0]
            exponents = _OCTAVE_EXPONENTS[(first <= _OCTAVE_EXPONENTS) & (last >= _OCTAVE_EXPONENTS)]
            work_before = self._rate.work
            with np.errstate(all="ignore"), self._rate.limited(MOST_WORK - self._work):
                self._add_block(np.exp2(exponents.astype(float)))
            self._blocks_left.popleft()
            self._work += self._rate.work - work_before
            if self._work >= _MOST_CAREFUL_WORK:
                self._takes_care = False

    def _locate(self, x: Floats) -> tuple[Indices, Floats]:
        """Return the panel of each point, and its position in that panel on a scale from -1 to 1."""
        self.reach(x=_largest_finite(x))
        panel = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.edges) - 2)
        low, high = self.edges[panel], self.edges[panel + 1]
        return panel, np.minimum((x - low) / (high - low), 1) * 2 - 1

    def _interpolated_hazard(self, x: Floats) -> Floats:
        panel, position = self._locate(x)
        return np.asarray(chebyshev.chebval(position, self._hazard_series[:, panel], tensor=False), dtype=float)

    # Growing by one block. `octaves` are always the edges of its octaves.

    def _add_block(self, octaves: Floats) -> None:
        is_of_interest = self._octaves_of_interest(octaves)
        size = self._rate.size * max(is_of_interest.sum(), 1)
        most_breaks = max(MAX_FLAGS_PER_CELL, _MANY_BREAKS * min(1, _SIZE_FOR_ALL_BREAKS / size))
        singular = self._rate.refined_grid(octaves, np.where(is_of_interest, most_breaks, MAX_FLAGS_PER_CELL))
        panels = self._refined_panels(singular.edges, octaves, np.where(is_of_interest, _MANY_SPLITS, _FEW_SPLITS))

        areas, errors = self._areas_and_errors(panels, singular.breaks)
        self._append(panels, areas, errors)
        self.breaks = np.append(self.breaks, singular.breaks)

        H = self.totals[-1]
        is_blurred_far_in_x = octaves[-1] >= _FAR_X and self._errors_at_edges[-1] > _BLURRED * H
        is_blurred_far_in_H = H > _FAR_H and errors.sum() > _BLURRED * H
        if is_blurred_far_in_x or is_blurred_far_in_H:
            self._takes_care = False

    def _octaves_of_interest(self, octaves: Floats) -> Mask:
        """Decide which octaves deserve full effort, from a first integral with one panel for each."""
        areas = self._sample(octaves[:-1], octaves[1:], self.totals[-1]).areas
        H_after = self.totals[-1] + np.cumsum(areas)
        is_H_in_range = (H_after > _LEAST_H_OF_INTEREST) & (H_after - areas < _GREATEST_H_OF_INTEREST)
        return self._takes_care & is_H_in_range & (octaves[:-1] >= _LEAST_X_OF_INTEREST)

    def _sample(self, low: Floats, high: Floats, H_before: float | Floats) -> Panels:
        """Sample panels as accurately as H at their starts calls for."""
        tolerance = _TOLERANCE if self._takes_care else _CARELESS_TOLERANCE
        return sample_panels(self._rate, low, high, tolerance * np.maximum(H_before, _NEGLIGIBLE_H))

    def _refined_panels(self, edges: Floats, octaves: Floats, most_splits: Indices) -> Panels:
        """Halve the panels between `edges` until they are accurate, or their octave has used up its allowance."""
        panels = self._sample(edges[:-1], edges[1:], self.totals[-1] + self._rough_rise_before(edges))
        while True:
            areas = panels.areas_or_infinity
            H_before = self.totals[-1] + np.append(0, np.cumsum(areas[:-1]))
            is_wanted = _is_worth_splitting(panels, areas, H_before)
            to_split = _within_allowance(is_wanted, panels, octaves, most_splits)
            if not to_split.any():
                return panels
            low, high = panels.low[to_split], panels.high[to_split]
            cut = split_point(low, high)
            halves = self._sample(np.append(low, cut), np.append(cut, high), np.tile(H_before[to_split], 2))
            panels = panels.select(~to_split).merged_with(halves)

    def _rough_rise_before(self, edges: Floats) -> Floats:
        """Guess how much the block adds to H before each panel, which says how accurate its samples need to be.

        It takes one coarse sample in each panel but the slivers around breaks, and halves the sum to err low.
        """
        widths = np.diff(edges)
        is_wide = widths > 1e-12 * edges[1:]
        points = (edges[:-1] + OFF_CENTRE * widths)[is_wide]
        hazards = np.zeros_like(widths)
        hazards[is_wide], _ = self._rate.sample(points, slack=self.totals[-1] / widths[is_wide] * 1e-6)
        return np.append(0, np.cumsum(np.nan_to_num(hazards * widths))[:-1]) / 2

    def _areas_and_errors(self, panels: Panels, breaks: Floats) -> tuple[Floats, Floats]:
        """Return each panel's area and its error, allowing for jumps and poles. Record a pole that ends the support."""
        areas = panels.areas_or_infinity
        errors = panels.interpolation_error + panels.sampling_error
        at_breaks = np.searchsorted(panels.low, breaks, side="right") - 1
        jump_heights = self._rate.swing(breaks * (1 - _ERROR_OF_A_BREAK), breaks * (1 + _ERROR_OF_A_BREAK))
        # Misplacing a jump by d changes the area by d times the height of the jump.
        errors[at_breaks] += _ERROR_OF_A_BREAK * breaks * jump_heights
        for index in self._suspected_poles(panels, breaks, at_breaks):
            missed = mass_missed_at_pole(self._rate, panels.low[index])
            errors[index] += missed
            if missed == np.inf:
                areas[index] = np.inf
                self.pole = min(self.pole, float(panels.low[index]))
        return areas, errors

    def _suspected_poles(self, panels: Panels, breaks: Floats, at_breaks: Indices) -> Indices:
        """Return those of the panels `at_breaks` next to which the hazard is much higher than a little farther off."""
        highest = panels.hazards.max(axis=1)
        just_left = highest[np.maximum(at_breaks - 1, 0)]
        just_right = highest[np.minimum(at_breaks + 1, len(highest) - 1)]
        farther_left, _ = self._rate.sample(breaks * (1 - _BESIDE_A_BREAK), slack=np.inf)
        farther_right, _ = self._rate.sample(breaks * (1 + _BESIDE_A_BREAK), slack=np.inf)
        is_peak = (just_left > _POLE_RATIO * farther_left) | (just_right > _POLE_RATIO * farther_right)
        return at_breaks[is_peak][:_MOST_POLES]

    def _append(self, panels: Panels, areas: Floats, errors: Floats) -> None:
        """Add panels to the table, up to and including the first in which H becomes infinite."""
        totals = self.totals[-1] + np.cumsum(areas)
        kept = slice(int(np.searchsorted(totals, np.inf)) + 1)
        series = (panels.hazards[kept] @ SAMPLES_TO_COEFFICIENTS).T
        self.edges = np.append(self.edges, panels.high[kept])
        self.totals = np.append(self.totals, totals[kept])
        self._errors_at_edges = np.append(self._errors_at_edges, self._errors_at_edges[-1] + np.cumsum(errors[kept]))
        self._hazard_series = np.hstack([self._hazard_series, series])
        self._integral_series = np.hstack([self._integral_series, chebyshev.chebint(series, lbnd=-1)])


class LawWithTable(Law):
    """A law that reads H from a table. This is all that the cross-check needs to know of `QuadratureLaw`."""

    table: ChebyshevTable


def _integral_from_zero(rate: HazardSampler, first_edge: float) -> tuple[float, float]:
    """Estimate H at the first edge of the table, and its error, by taking the hazard to be a power of x below it.

    If h(x) = c·x^p, then H(x) = x·h(x)/(1 + p), or infinity if p ≤ -1. The power is measured over one octave and over
    500, and the two results differ by about the error.
    """
    with np.errstate(all="ignore"):
        hazards, _ = rate.sample(first_edge * np.exp2([0.0, 1, 500]))
        at_edge = hazards[0]
        powers = np.nan_to_num(np.log2(hazards[1:] / at_edge) / [1, 500], posinf=0, neginf=0)
        is_integrable = powers > -1 + 1e-9
        by_one_octave, by_many_octaves = np.where(is_integrable, first_edge * at_edge / (1 + powers), np.inf)
    if by_one_octave < np.inf:
        return by_one_octave, min(abs(by_one_octave - by_many_octaves), by_one_octave)
    if by_one_octave == np.inf and by_many_octaves < _NEGLIGIBLE_H:  # one octave of an oscillation can look like a pole
        return by_many_octaves, by_many_octaves
    return by_one_octave, 0


def _is_worth_splitting(panels: Panels, areas: Floats, H_before: Floats) -> Mask:
    scale_of_H = np.maximum(H_before, _NEGLIGIBLE_H)
    allowed_error = _TOLERANCE * (scale_of_H + areas) + _SAMPLING_MARGIN * panels.sampling_error
    is_inaccurate = ~(panels.interpolation_error <= allowed_error)  # true of NaN too
    is_infinite = areas == np.inf
    is_steep = (areas > _MOST_GROWTH_IN_A_PANEL * scale_of_H) & (H_before > 0)
    can_be_improved = (H_before < _LARGEST_H) & (panels.high - panels.low > _NARROWEST_PANEL * panels.high)
    return (is_inaccurate | is_infinite | is_steep) & can_be_improved


def _within_allowance(is_wanted: Mask, panels: Panels, octaves: Floats, most_splits: Indices) -> Mask:
    """Keep the wanted splits in those octaves that have neither too many of them nor too many panels."""
    octave_of_panel = np.searchsorted(octaves, panels.low, side="right") - 1
    wanted_splits = np.bincount(octave_of_panel[is_wanted], minlength=len(most_splits))
    panel_counts = np.bincount(octave_of_panel, minlength=len(most_splits))
    is_affordable = (wanted_splits <= most_splits) & (panel_counts <= _PANELS_PER_SPLIT * most_splits)
    return is_wanted & is_affordable[octave_of_panel]


def _largest_finite(values: ArrayLike) -> float:
    array = np.asarray(values, dtype=float)
    return float(np.max(array, initial=0, where=np.isfinite(array)))
