"""The mean of a function of X_(k), the k-th largest of n draws, as an integral in floats with an estimated error.

With F, S and H the law's distribution function, survival function and cumulative hazard, the function is given in
y = H(X_(k)). The integral runs over z = log(F/S), whose density is the same for every law. It takes four steps:

1. Lay out panels (subintervals) that widen away from the mode of z, with an edge at each known kink.
2. Try the integrand at two points of each, called probes, and keep the run of panels on which floats can follow it.
3. Extrapolate the integral past each end of that run. This may show that it is infinite, or that it is not known.
4. Integrate adaptively over the panels that matter.

Quadrature gives a number for any integrand, so the caller must look at poles and far tails first, and pass on what it
saw. The result is a ball, whose radius adds up the estimated errors of the quadrature, the extrapolation, the density
and the law. All the constants here are empirical.

A *spread* is about one standard deviation of z, and a *knot* is a point where the law's formula changes. A `numeric`
result is one that rests on floats, and is not proved.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from flint import arb

from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Indices, map_fields
from bounds.order.floats.density import DENSITY_ERROR, LOWEST_LOG_ODDS, log_density, log_odds, y_from_log_odds
from bounds.order.floats.general.far_tails import LEFT, RIGHT, TailIntegral
from bounds.order.floats.quadrature.adaptive import Effort, integrate
from bounds.order.floats.quadrature.gauss import CheckedRule
from bounds.order.floats.quadrature.panels import Panels
from bounds.order.floats.quadrature.remainder import remainder
from bounds.order.floats.resolution import error_from_law
from bounds.order.location import mode_and_spread

# These lay out the starting panels. They bear on speed and tightness, and on which features a node can meet.

RULE = CheckedRule(12)

MOST_CUTS = 200
"""Panels are cut at no more than this many of the law's knots. The rest are left to the adaptive quadrature."""

_OUTWARD_EDGES = np.concatenate([[1.5, 3, 5, 8], 12 * 2.0 ** np.arange(0, 24)])
"""The edges on each side of the mode of z, in spreads."""

_STEEP_FROM_SPREADS = 4
_GRADED_EDGES = np.concatenate([-(4.0 ** -np.arange(10)), 4.0 ** -np.arange(10)])
"""Far from the mode the density is steep, so more edges close in on a cut there, at these distances in spreads."""

_GRADED_FROM_HOLE = 4.0 ** np.arange(20)
"""Edges move away from a hole at these multiples of its width, for up to one spread."""

_PROBE_SHARES = np.array([0.1, 0.9])
"""Where the two probes of a panel lie, as shares of its width."""

# These decide what is left out, and whether there is a value at all. `numeric` results depend on them.

_NEGLIGIBLE = 36
"""A panel is left out if the log of its integrand is this far below the highest."""

_FAINT = 1e-3
"""Near an end at which the formula is unbounded, probes with a larger relative error than this are not used."""

_FAR_SPREADS = 6
"""An integrand that fails to decay shows an infinite mean only beyond this many spreads from the mode."""

_MOST_UNRESOLVED = 1e-4
"""If the formula may have a pole, there is no value when a larger share of the integral than this fits badly."""


@dataclass(frozen=True)
class End:
    """What the caller knows of the integrand at one end of the support.

    Unless the `tail` is `INFINITE` or `UNKNOWN`, the outermost probes must see the integrand decay. If they see it
    fail to, the mean is infinite where the `tail` is `BORDERLINE`, and is not known where it is `FINITE`.
    """

    tail: TailIntegral = TailIntegral.FINITE
    sign: int = 0
    """The sign of the formula in an `INFINITE` tail."""
    may_lose_digits: bool = False
    """Whether the formula may be unbounded there, so that its values close to the end may be inaccurate."""


class Ends(NamedTuple):
    """Both ends of the support. By default nothing is special about either."""

    left: End = End()
    right: End = End()

    def any_tail_is(self, tail: TailIntegral) -> bool:
        return self.left.tail is tail or self.right.tail is tail


class Span(NamedTuple):
    """An interval of z."""

    low: float
    high: float


WHOLE_LINE = Span(-np.inf, np.inf)


def infinite_mean(signs: Iterable[int]) -> arb:
    """Return the mean that has infinite parts with these signs. Raises `UndefinedTerm` if both signs occur."""
    sign, *other_signs = set(signs)
    if other_signs:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return arb(sign * math.inf)


class _ProbedPanels(NamedTuple):
    """Panels in increasing order, with a row of two `places` for each and the integrand's values there."""

    low: Floats
    high: Floats
    places: Floats
    probes: Rounded
    log_heights: Floats
    """The log of the larger size that the integrand has at each panel's probes."""

    def part(self, run: slice) -> "_ProbedPanels":
        probes = map_fields(lambda field: field[run], self.probes)
        return _ProbedPanels(self.low[run], self.high[run], self.places[run], probes, self.log_heights[run])


class _Outside(NamedTuple):
    """The integral past the outermost panel on one side. If it is infinite, `value` is 0 and its sign is given."""

    value: arb
    infinite_sign: int | None = None


@dataclass
class Integral:
    """The mean of `function`, which takes an array of values y of H(X_(k))."""

    law: Law
    n: int
    k: int
    function: Callable[[Floats], Rounded]
    cuts: Floats
    """The values of y at which the function may have a kink or a narrow peak."""
    smooth: bool
    """Whether every kink is among the `cuts` and the law's knots."""
    effort: Effort
    ends: Ends = field(default_factory=Ends)
    limits: Span = WHOLE_LINE
    """The part of the line to integrate over. With any but the whole line, the function's size must be at most 1."""
    holes: Sequence[Span] = ()
    """Intervals around poles, which are left out."""
    infinite_signs: frozenset[int] = frozenset()
    """The signs of the parts that the caller has found to be infinite, besides those in `ends`."""
    may_have_pole: bool = False
    magnitude: Callable[[Floats], Rounded] | None = None
    """A cheaper stand-in for `function` at the probes, which need give only its order of magnitude."""
    outward_edges: Floats = field(default_factory=lambda: _OUTWARD_EDGES)

    def value(self) -> arb:
        """Return the mean. It may be infinite, and is NaN if it is not known. Raises `UndefinedTerm` for ∞ − ∞."""
        signs = self.infinite_signs | {end.sign for end in self.ends if end.tail is TailIntegral.INFINITE}
        if len(signs) > 1:
            return infinite_mean(signs)
        # One infinite part settles the mean only when no other can be infinite with the opposite sign.
        if self.ends.any_tail_is(TailIntegral.UNKNOWN):
            return arb.nan()
        if signs and not self.ends.any_tail_is(TailIntegral.BORDERLINE):
            return infinite_mean(signs)
        with np.errstate(all="ignore"):
            return self._from_panels(signs)

    def _from_panels(self, infinite_signs: frozenset[int]) -> arb:
        low, high = self._starting_panels()
        if not low.size:
            return infinite_mean(infinite_signs) if infinite_signs else self._bound_without_panels()

        places = low[:, None] + (high - low)[:, None] * _PROBE_SHARES
        probes = self._times_density(self.magnitude or self.function, places)
        panels = self._usable(_ProbedPanels(low, high, places, probes, probes.log_size().max(axis=1)))
        if panels is None:
            return arb.nan()

        left, right = self._outside(panels, LEFT), self._outside(panels, RIGHT)
        outside = left.value + right.value
        if not outside.is_finite():
            return arb.nan()
        infinite_signs |= {part.infinite_sign for part in (left, right) if part.infinite_sign is not None}
        if infinite_signs:
            return infinite_mean(infinite_signs)
        return self._integrate(panels, outside)

    def _times_density(self, function: Callable[[Floats], Rounded], z: Floats) -> Rounded:
        flat_z = z.ravel()
        # A `Rounded` is (factor ± error)·exp(power), so the density goes into the power, where it cannot underflow.
        factor, error, power = function(y_from_log_odds(flat_z))
        factor, error, power = np.broadcast_arrays(factor, error, power + log_density(self.n, self.k, flat_z))
        return Rounded(factor.reshape(z.shape), error.reshape(z.shape), power.reshape(z.shape))

    def _bound_without_panels(self) -> arb:
        """Bound a probability whose limits leave no panel: they coincide, or lie farther left than doubles follow."""
        # The function's size is at most 1. Far to the left the density falls like exp((n - k + 1)·z), so the mass below
        # a point is at most about the density there, and moving that point to the right only raises the bound. Limits
        # that coincide hold no mass.
        upper_limit = max(self.limits.high, 2 * LOWEST_LOG_ODDS)
        return arb(0, 1) * arb(float(log_density(self.n, self.k, upper_limit))).exp()

    def _starting_panels(self) -> tuple[Floats, Floats]:
        """Return the low and the high ends of panels that cover the limits, except for the holes."""
        edges = self._candidate_edges()
        lowest = max(self.limits.low, LOWEST_LOG_ODDS)
        edges = np.unique(edges[(edges >= lowest) & (edges <= self.limits.high) & (edges < np.inf)])
        low, high = edges[:-1], edges[1:]
        for hole in self.holes:
            is_outside_hole = (high <= hole.low) | (low >= hole.high)
            low, high = low[is_outside_hole], high[is_outside_hole]
        return low, high

    def _candidate_edges(self) -> Floats:
        mode, spread = mode_and_spread(self.n, self.k)
        cuts = np.concatenate([log_odds(self.cuts), self.limits])
        cuts = cuts[np.isfinite(cuts)]
        groups = [mode + spread * np.concatenate([-self.outward_edges, [0], self.outward_edges]), cuts]
        if self.law.knots.size:
            groups.append(log_odds(self.law.cumulative_hazard(self.law.knots[:MOST_CUTS])))
        if cuts.size:
            needs_grading = (np.abs(cuts - mode) > _STEEP_FROM_SPREADS * spread) | np.isin(cuts, self.limits)
            groups.append((cuts[needs_grading, None] + _GRADED_EDGES * spread).ravel())
        for hole in self.holes:
            distances = (hole.high - hole.low) * _GRADED_FROM_HOLE
            distances = distances[distances < spread]
            groups += [np.array(hole), hole.low - distances, hole.high + distances]
        return np.concatenate(groups)

    def _usable(self, panels: _ProbedPanels) -> _ProbedPanels | None:
        """Return the unbroken run of panels around the highest on which the integrand has usable values.

        Far out, values may come and go. Return None if there is no such run, or if mass reappears past a break.
        """
        log_heights = panels.log_heights
        is_finite = log_heights < np.inf
        is_accurate = is_finite & (panels.probes.error <= _FAINT * np.abs(panels.probes.factor)).all(axis=1)

        def candidates_for(end: End) -> Indices:
            return np.flatnonzero(is_accurate if end.may_lose_digits and is_accurate.any() else is_finite)

        for_left, for_right = candidates_for(self.ends.left), candidates_for(self.ends.right)
        if not (for_left.size and for_right.size):
            return None
        leftmost, rightmost = for_left[0], for_right[-1]

        finite_heights = np.where(is_finite, log_heights, -np.inf)
        is_zero_everywhere = finite_heights.max() == -np.inf
        peak = for_left[len(for_left) // 2] if is_zero_everywhere else int(np.argmax(finite_heights))
        breaks = np.flatnonzero(~is_finite)
        first = max(leftmost, breaks[breaks < peak].max(initial=-1) + 1)
        last = min(rightmost, breaks[breaks > peak].min(initial=len(log_heights)) - 1)
        if last < first:
            return None

        ends_at_a_break = first > leftmost or last < rightmost
        if ends_at_a_break:
            left_out = np.concatenate([log_heights[:first], log_heights[last + 1 :]])
            if (left_out[left_out < np.inf] > log_heights[peak] - _NEGLIGIBLE).any():
                return None
        return panels.part(slice(first, last + 1))

    def _outside(self, panels: _ProbedPanels, side: int) -> _Outside:
        """Extrapolate the integral past the outermost edge, on the `LEFT` or the `RIGHT`. It is NaN if not known."""
        # Of the four probes of the last two panels, the first, the second and the fourth on the way out are used.
        if side == LEFT:
            end, edge, limit, outermost = self.ends.left, panels.low[0], self.limits.low, [3, 2, 0]
        else:
            end, edge, limit, outermost = self.ends.right, panels.high[-1], self.limits.high, [-4, -3, -1]
        if edge == limit or end.tail is TailIntegral.INFINITE:
            return _Outside(arb(0))
        if len(panels.low) < 2:
            return _Outside(arb.nan())

        probes = map_fields(lambda field: field.ravel()[outermost], panels.probes)
        _, log_inner, log_outer = probes.log_size().tolist()
        falls_steeply = log_outer < log_inner - _NEGLIGIBLE
        if falls_steeply and log_outer < panels.log_heights.max() - 2 * _NEGLIGIBLE:  # a short cut for the usual case
            return _Outside(arb(0))

        places = panels.places.ravel()[outermost]
        # `remainder` continues the exponential decay that the probes show. Its value is NaN if they show no clear
        # decay.
        extrapolated = remainder(places, probes, edge)
        mode, spread = mode_and_spread(self.n, self.k)
        is_far_out = abs(places[0] - mode) > _FAR_SPREADS * spread
        if extrapolated.fails_to_decay and is_far_out and end.tail is TailIntegral.BORDERLINE:
            return _Outside(arb(0), infinite_sign=int(np.sign(probes.factor[-1])))
        factor, error, power = map(float, extrapolated.value)
        return _Outside(arb(factor, error) * arb(power).exp() if math.isfinite(factor + error) else arb.nan())

    def _integrate(self, panels: _ProbedPanels, outside: arb) -> arb:
        """Integrate over the panels that matter, and add the finite part that lies `outside` all of them."""
        highest = panels.log_heights.max()
        # The probes of a panel may miss mass at its very edge, so each neighbour of a heavy panel is kept too.
        is_heavy = panels.log_heights > highest - _NEGLIGIBLE / 2
        is_next_to_heavy = np.convolve(is_heavy, [1, 1, 1])[1:-1] > 0
        is_kept = is_next_to_heavy | (panels.log_heights >= highest - _NEGLIGIBLE)

        def integrand(_owners: Indices, z: Floats) -> Rounded:
            return self._times_density(self.function, z)

        kept = Panels.of_one_integral(panels.low[is_kept], panels.high[is_kept])
        integrals = integrate(integrand, kept, 1, self.effort, self.smooth)
        # In units of exp(log_unit): the integral, that of the integrand's absolute value, the estimated error, and the
        # part of `size` on panels that still fitted badly when the effort ran out.
        total, size, error, unresolved, log_unit = (float(column[0]) for column in integrals)
        may_have_met_pole = self.may_have_pole and unresolved > _MOST_UNRESOLVED * size
        if may_have_met_pole or not math.isfinite(total + error):
            return arb.nan()
        # These errors are relative: the density's, the rounding of the exponent `log_unit`, and that due to the law's
        # H.
        error += size * (DENSITY_ERROR + EPSILON * abs(log_unit) + error_from_law(self.law, self.n, self.k))
        if size == error == 0:
            return outside
        return arb(total, error) * arb(log_unit).exp() + outside
