"""The mean of a formula in two neighbours, given the lower one. This is the inner integral of `pair_mean`.

The neighbours are u = X_(j+1) and v = X_(j), where X_(j) is the j-th largest of n draws, and s is v - u. H is the law's
cumulative hazard. By Rényi's representation H(v) = H(u) + t/j, where t is a standard exponential that is independent of
u. So for each value y of H(u), this integrates the formula times exp(-t) over t > 0. A formula that may be unbounded is
integrated in log t, which turns a pole at s = 0 into a tail.

The steps are those of `integral`, but are taken for a whole array of y at once, with a row for each. The integrand is
tried at fixed edges (the probes), the panels (the intervals between edges) that matter are integrated adaptively, and
the integral past the last usable probe is extrapolated. All the constants here are empirical.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy as sp

from bounds.formulas.arithmetic.running_error import ROUNDED, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Bools, Indices, map_fields
from bounds.order.floats.density import log_density, log_odds
from bounds.order.floats.draws import two_draws, values_of
from bounds.order.floats.general.far_tails import LEFT, RIGHT
from bounds.order.floats.quadrature.adaptive import Effort, integrate
from bounds.order.floats.quadrature.gauss import CheckedRule
from bounds.order.floats.quadrature.panels import Integrand, Panels, sign_changes
from bounds.order.floats.quadrature.remainder import remainder
from bounds.order.integrand.formula import Formula
from bounds.order.location import around_mode


class _Grid(NamedTuple):
    """The starting panels, in the variable of integration."""

    edges: Floats
    probe_places: Floats
    """The edges, except t = 0, where the two draws coincide, and which is replaced by a point just to its right."""
    middle: int
    """The index of the edge at t = 1/2."""
    is_in_bulk: Bools
    """Whether each panel lies below t = 20, which leaves out a probability of 2e-9."""


def _grid(edges: Floats, probe_places: Floats, t_at_edges: Floats) -> _Grid:
    middle, end_of_bulk = (int(np.argmin(np.abs(t_at_edges - t))) for t in (0.5, 20))
    return _Grid(edges, probe_places, middle, np.arange(len(edges) - 1) < end_of_bulk)


_EDGES_FROM_HALF = np.array([0.5, 3, 9, 20, 32, 80, 200, 600, 2000, 8000, 40_000])
_EDGES_IN_T = np.concatenate([[0, 0.03], _EDGES_FROM_HALF])
_EDGES_IN_LOG_T = np.concatenate([-(2.0 ** np.arange(8, 0, -0.5)), np.log(_EDGES_FROM_HALF)])
_GRID_IN_T = _grid(_EDGES_IN_T, np.maximum(_EDGES_IN_T, 1e-3), _EDGES_IN_T)
_GRID_IN_LOG_T = _grid(_EDGES_IN_LOG_T, _EDGES_IN_LOG_T, np.exp(_EDGES_IN_LOG_T))

_PLACES_FOR_MAGNITUDE = np.array([0.5, 3, 20])
"""The values of t from which the integrand's order of magnitude is judged."""

_FAINT = 1 / 8
"""In log t, a probe away from t = 1/2 is not used if its relative error is above this."""

# What these leave undone is counted in the error, so they bear on speed and tightness.

_NEGLIGIBLE = 19
"""A panel is bounded, and not integrated, if the log of its integrand is this far below the highest of its row."""

_RULE = CheckedRule(8)
_MOST_ROUNDS = 20
_MOST_PANELS_PER_ROW = 100

_LOOSEST_TOLERANCE = 0.02
_LOOSEST_TOLERANCE_IF_UNBOUNDED = 1e-4
"""The tolerance for a very unlikely y. The second is tighter, because the outer integral decides from such rows whether
an unbounded formula has a finite mean."""


class _Reach(NamedTuple):
    """For each row, the indices of the first and the last edge of its unbroken run of usable probes."""

    first: Indices
    last: Indices


@dataclass(frozen=True)
class ConditionalMean:
    """Called on an array of values y of H(u), it returns the formula's mean given each, or NaN where it has none."""

    law: Law
    n: int
    j: int
    formula: Formula
    cuts: Floats
    """Panels are cut where H(v) passes one of these."""
    features: Sequence[sp.Expr]
    """Panels are also cut where one of these expressions in u, v and s changes sign."""
    smooth: bool
    """Whether the integrand is known to have no other kink."""
    in_logs: bool
    """Whether the variable of integration is log t, and not t."""
    tolerance: float
    """The tolerance for the most likely y."""

    def __call__(self, y: Floats) -> Rounded:
        # A `Rounded` is an array of numbers (factor ± error)·exp(power). `log_size` is the log of the largest size that
        # each may have, so `< np.inf` holds just where a probe has a value and a finite error.
        integrand = self._integrand(y, self.formula)
        probes = _on_every_row(integrand, len(y), self._grid.probe_places)
        log_heights = probes.log_size()
        reach = self._reach(probes, log_heights)
        is_kept, total = self._choose_panels(log_heights, reach)

        if is_kept.any():
            integrals = integrate(integrand, self._cut_panels(y, is_kept), len(y), self._effort(y), self.smooth)
            total = ROUNDED["add"](total, Rounded(integrals.total, integrals.error, integrals.log_unit))
        total = ROUNDED["add"](total, self._outside(probes, reach.last, RIGHT))
        if self.in_logs:
            total = ROUNDED["add"](total, self._outside(probes, reach.first, LEFT))
        return total

    def magnitude(self, y: Floats) -> Rounded:
        """Return only the order of magnitude of the mean, as (1 ± 1) times the integrand's largest size at three t.

        It is NaN where the integrand has no value at the first of them.
        """
        log_heights = _on_every_row(self._integrand(y, self.formula), len(y), _PLACES_FOR_MAGNITUDE).log_size()
        has_value = log_heights < np.inf
        log_highest = np.where(has_value, log_heights, -np.inf).max(axis=1)
        return Rounded(np.ones(len(y)), np.ones(len(y)), np.where(has_value[:, 0], log_highest, np.nan))

    @property
    def _grid(self) -> _Grid:
        return _GRID_IN_LOG_T if self.in_logs else _GRID_IN_T

    def _integrand(self, y: Floats, formula: Formula) -> Integrand:
        """Return a formula times the density of the variable of integration, with an integral for each y."""
        # `r_transform` inverts H, so this is u. `two_draws` then puts v where H is y + t/j.
        lower = self.law.r_transform(y)

        def integrand(owners: Indices, places: Floats) -> Rounded:
            # `owners` gives the row of each line of `places`. The density of t is exp(-t), and of log t is t·exp(-t).
            t = np.exp(places) if self.in_logs else places
            log_weight = places - t if self.in_logs else -t
            draws = two_draws(self.law, y[owners, None], lower[owners, None], t / self.j)
            factor, error, power = values_of(self.law, formula, draws)
            return Rounded(*np.broadcast_arrays(factor, error, power + log_weight))

        return integrand

    def _reach(self, probes: Rounded, log_heights: Floats) -> _Reach:
        """Find how far the usable probes run to each side of t = 1/2. A row with no such run has last <= first."""
        middle = self._grid.middle
        is_usable = log_heights < np.inf
        if self.in_logs:
            is_accurate = probes.error <= _FAINT * np.abs(probes.factor)
            is_accurate[:, middle - 2 : middle + 2] = True  # in the bulk, the formula may simply be near a zero
            is_usable &= is_accurate
        run_to_right = np.logical_and.accumulate(is_usable[:, middle:], axis=1).sum(axis=1)
        run_to_left = np.logical_and.accumulate(is_usable[:, middle::-1], axis=1).sum(axis=1)
        first, last = middle - run_to_left + 1, middle + run_to_right - 1
        if not self.in_logs:  # nothing is extrapolated to the left in t, so the run must start at t = 0
            last = np.where(first == 0, last, 0)
        return _Reach(first, last)

    def _choose_panels(self, log_heights: Floats, reach: _Reach) -> tuple[Bools, Rounded]:
        """Say which panels of each row to integrate, and return 0 with a bound on the others that are within reach.

        A row with fewer than three usable probes cannot be extrapolated. It keeps no panel, and gets NaN in place of 0.
        """
        edges = self._grid.edges
        is_lost = reach.last - reach.first < 2
        index = np.arange(len(edges))
        is_edge_reached = (index >= reach.first[:, None]) & (index <= reach.last[:, None])
        is_reached = is_edge_reached[:, :-1] & is_edge_reached[:, 1:] & ~is_lost[:, None]

        at_edges = np.where(is_edge_reached, log_heights, -np.inf)
        on_panels = np.maximum(at_edges[:, :-1], at_edges[:, 1:])
        highest = on_panels.max(axis=1, keepdims=True)
        is_significant = on_panels > highest - _NEGLIGIBLE
        # If the probes saw only zeros, or the formula has kinks, mass may lie between them. The bulk is then kept.
        may_hide_mass = (highest == -np.inf) | bool(self.features or self.cuts.size)
        is_kept = is_reached & (is_significant | (may_hide_mass & self._grid.is_in_bulk))

        # A skipped panel counts as its width times the height at its higher edge, in units of exp(highest). That is a
        # bound only if the integrand has no peak inside the panel.
        is_skipped = is_reached & ~is_kept & (on_panels > -np.inf)
        bound = np.where(is_skipped, np.exp(on_panels - highest) * np.diff(edges), 0).sum(axis=1)
        return is_kept, Rounded(np.where(is_lost, np.nan, 0), bound, np.where(bound > 0, highest[:, 0], 0))

    def _cut_panels(self, y: Floats, is_kept: Bools) -> Panels:
        """Return the kept panels, cut at the `cuts` and the `features`."""
        edges = self._grid.edges
        row, column = np.nonzero(is_kept)
        panels = Panels(row, edges[column], edges[column + 1])
        if self.cuts.size:
            t = self.j * (self.cuts - y[row, None])
            places = np.log(t) if self.in_logs else t
            panel, cut = np.nonzero((panels.low[:, None] < places) & (places < panels.high[:, None]))
            panels = panels.cut(panel, places[panel, cut])
        for feature in self.features:
            changes = sign_changes(self._integrand(y, self.formula.of(feature)), panels)
            panels = panels.cut(changes.indices, changes.places)
        return panels

    def _effort(self, y: Floats) -> Effort:
        """Loosen each row's tolerance by how much less likely its y is than the mode, as it weighs that much less."""
        # u has the rank j + 1. `log_density` is the log density of its log odds, and `around_mode` is y at that mode.
        n, k = self.n, self.j + 1
        log_peak = log_density(n, k, log_odds(around_mode(n, k, 0)))
        rarity = np.exp(log_peak - log_density(n, k, log_odds(y)))
        loosest = _LOOSEST_TOLERANCE_IF_UNBOUNDED if self.in_logs else _LOOSEST_TOLERANCE
        return Effort(_RULE, np.minimum(self.tolerance * rarity, loosest), _MOST_ROUNDS, _MOST_PANELS_PER_ROW * len(y))

    def _outside(self, probes: Rounded, outermost: Indices, side: int) -> Rounded:
        """Extrapolate each row past its `outermost` usable edge on one side, from the last three probes."""
        edges = self._grid.edges
        # `side` is 1 on the right and -1 on the left, so these three edges run outward and end at the outermost.
        columns = np.clip(outermost[:, None] - side * np.array([2, 1, 0]), 0, len(edges) - 1)
        last_probes = map_fields(lambda field: np.take_along_axis(field, columns, axis=1), probes)
        return remainder(edges[columns], last_probes, edges[columns[:, 2]]).value


def _on_every_row(integrand: Integrand, rows: int, places: Floats) -> Rounded:
    return integrand(np.arange(rows), np.tile(places, (rows, 1)))
