"""The cells into which the integrators of this package cut a law's support, and what the law does on each.

A cell is an interval of the standard coordinate z = (x - loc)/scale, whose edges are exact rationals or infinities. The
first cells are cut at the law's knots (where its formula changes), at the integrand's kinks, and around the bulk of
X_(k), the k-th largest of n draws. Later ones come from splitting those. Edges have few binary digits, so that
integrals meet the same cells again. `base` is the law of z, and F, S and f are its distribution function, survival
function and density.

Truth needs one thing of the `Mesh`, besides covering the support: a knot or a given cut is never inside a cell, unless
that cell is marked as a sliver. Where the other edges fall bears only on speed and tightness, and so do all the
constants. The functions after the mesh (`tails_at`, `mass` and `panel_on`) give enclosures and bounds, on which truth
rests too.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from bounds.balls import Real, exact
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.order.certified.general.support import Place, Support, ball_of, places_of
from bounds.order.certified.mass import Tails, Tangent, mass_bound, rectangle_bound, tangent_at
from bounds.order.certified.panel import Panel
from bounds.order.location import around_mode

_DEVIATIONS = (-5, -1.7, 0, 1.7, 5)
"""The first edges lie about this many standard deviations from the mode."""

_WIDE_RATIO = 8
"""If one edge of a cell is this many times farther from a singular point than the other, the cut is geometric."""

_OCTAVES_TOWARDS_END = 2
"""A cell that touches a singular point is cut about this many halvings of its width away from that point."""


class Cell(NamedTuple):
    low: Place
    high: Place


def cells_between(edges: Sequence[Place], low: Place = -math.inf, high: Place = math.inf) -> list[Cell]:
    """The cells between neighbouring edges, without those that lie wholly below `low` or above `high`."""
    return [Cell(start, stop) for start, stop in pairwise(edges) if stop > low and start < high]


class Mesh:
    """The edges of the first cells for X_(k), and the rule for splitting any cell.

    `cuts` and `poles` are values of x. Cells are cut at the `cuts`, and the integrand may be unbounded at the `poles`,
    which the caller must list among the `cuts` too. A cut that is known only as a ball gets a narrow cell of its own,
    called a sliver, on which no rule may be used.
    """

    def __init__(self, support: Support, n: int, k: int, cuts: Iterable[Real] = (), poles: Iterable[Real] = ()) -> None:
        self.low, self.high = support.low, support.high
        # `places_of` gives a rational on each side of a ball, or the same one twice for an exact number. Both become
        # edges, so the true knot or cut is an edge, or lies in the sliver between the two.
        brackets = [places_of(z) for z in (*support.knots, *map(support.z, cuts))]
        self._slivers = [Cell(low, high) for low, high in brackets if low < high]

        marks = _marks(support.base, n, k)
        self._centre = marks[len(marks) // 2]
        places = {place for bracket in brackets for place in bracket}.union(marks)
        inner_edges = sorted(place for place in places if self.low < place < self.high)
        self.edges: list[Place] = [self.low, *inner_edges, self.high]

        pole_brackets = (places_of(support.z(pole)) for pole in poles)
        self.ends: set[Place] = {self.low, self.high, *(low for low, high in pole_brackets if low == high)}
        """The singular points, where an integrand may be unbounded: the ends of the support, and the exact poles."""

    def is_sliver(self, low: Place, high: Place) -> bool:
        """Whether a cell may have a knot or a cut inside it."""
        # A sliver's ends are edges of the mesh, unless they lie beyond the support. So a cell that overlaps a sliver
        # lies within it.
        return any(sliver.low <= low and high <= sliver.high for sliver in self._slivers)

    def split(self, low: Place, high: Place) -> Fraction:
        """A round number inside a cell. Cells far out, or close to a singular point, are cut in geometric steps."""
        if isinstance(high, float):
            return self._step_outward(Fraction(low), 1)
        if isinstance(low, float):
            return self._step_outward(high, -1)
        finite_ends = (end for end in sorted(self.ends) if isinstance(end, Fraction))
        for origin in (*finite_ends, self._centre):
            cut = self._geometric_cut(low, high, origin)
            if cut is not None:
                return cut
        return _round_middle(low, high)

    def _step_outward(self, edge: Fraction, side: int) -> Fraction:
        """The cut of an infinite cell, about twice as far from the centre as its finite edge."""
        step = abs(edge - self._centre) or Fraction(1)
        return _round_middle(*sorted((edge + side * step / 2, edge + side * step * 2)))

    def _geometric_cut(self, low: Fraction, high: Fraction, origin: Fraction) -> Fraction | None:
        """A cut near the geometric mean of the edges' distances from `origin`. None if that does not suit the cell."""
        near, far = sorted((abs(low - origin), abs(high - origin)))
        spans_many_octaves = not low < origin < high and _WIDE_RATIO * near < far
        if not spans_many_octaves:
            return None
        if near:
            octave = (_rough_log2(near) + _rough_log2(far)) // 2
        elif origin in self.ends:
            octave = _rough_log2(far) - _OCTAVES_TOWARDS_END
        else:
            return None
        distance = Fraction(2) ** octave
        cut = origin + distance if low >= origin else origin - distance
        return cut if low < cut < high else None


def _rough_log2(size: Fraction) -> int:
    """A whole number within 1 of the logarithm to base 2."""
    return size.numerator.bit_length() - size.denominator.bit_length()


def _round_middle(low: Fraction, high: Fraction) -> Fraction:
    """A number with few binary digits in the middle half of an interval."""
    step = Fraction(2) ** (_rough_log2(high - low) - 2)
    middle = (low + high) / 2
    coarse = round(middle / (2 * step)) * 2 * step
    return coarse if abs(coarse - middle) <= (high - low) / 4 else round(middle / step) * step


@lru_cache(maxsize=256)
def _marks(base: PiecewiseAnalyticLaw, n: int, k: int) -> list[Fraction]:
    """Round numbers around the bulk of X_(k), in rising order. There is at least one."""
    low, high = base.ends
    quantiles = sorted({z for z in base.r_transform(around_mode(n, k, _DEVIATIONS)).tolist() if low < z < high})
    marks = set()
    for before, z, after in zip([low, *quantiles], quantiles, [*quantiles[1:], high], strict=False):
        # Each is rounded within the room that its neighbours leave. On the whole line, a single one has no neighbour.
        most_room = 1e300 if len(quantiles) > 1 else abs(z) or 1
        room = Fraction(min(z - before, after - z, most_room))
        marks.add(_round_middle(Fraction(z) - room / 2, Fraction(z) + room / 2))
    return sorted(marks) or [Fraction(1, 2)]


def tails_at(base: PiecewiseAnalyticLaw, place: Place) -> Tails:
    """F and S at an edge."""
    return _tails_at(base, place, ctx.prec)


@lru_cache(maxsize=4096)
def _tails_at(base: PiecewiseAnalyticLaw, place: Place, _precision: int) -> Tails:
    if isinstance(place, float):
        return Tails(F=arb(1), S=arb(0)) if place > 0 else Tails(F=arb(0), S=arb(1))
    return Tails(*base.ball_tails(ball_of(place)))


def mass(base: PiecewiseAnalyticLaw, n: int, k: int, low: Place, high: Place) -> arb:
    """A bound on the probability that X_(k) falls in a cell. `mass_bound` takes the least of up to three.

    In y = -log S, the density of X_(k) is log-concave, so it lies below the exponential that is tangent to it at an
    edge. If that falls into the cell, its integral is a bound. The third, `rectangle_bound`, takes each power in the
    density C F^(n-k) S^(k-1) f at its largest on the cell, and so serves around the mode too.
    """
    at_low, at_high = tails_at(base, low), tails_at(base, high)
    return mass_bound(_tangent(n, k, at_low), _tangent(n, k, at_high), rectangle_bound(n, k, at_low, at_high))


def _tangent(n: int, k: int, tails: Tails) -> Tangent | None:
    """The tangent at an edge, or None at an end of the support."""
    return tangent_at(n, k, tails.F, tails.S) if tails.S > 0 and tails.F > 0 else None


def panel_on(base: PiecewiseAnalyticLaw, low: Fraction, high: Fraction) -> Panel:
    """A finite cell as a panel at the working precision, shared between integrals. It must not be a sliver."""
    return _panel(base, low, high, ctx.prec)


@lru_cache(maxsize=1024)
def _panel(base: PiecewiseAnalyticLaw, low: Fraction, high: Fraction, _precision: int) -> Panel:
    # No knot is inside the cell, so the piece of the law at its middle holds on all of it. F comes from its own formula
    # and not from 1 - S, because next to a pole a tiny F must keep its relative accuracy.
    pieces = base.pieces_at(ball_of((low + high) / 2))
    return Panel(base, pieces, exact(low), exact(high), F_by_subtraction=False)
