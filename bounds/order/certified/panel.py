"""A panel: a finite interval inside one analytic piece of a law, to which a quadrature rule is applied.

A *piece* is an interval on which the law has one analytic formula, and pieces meet at *knots*. A panel holds what a
rule needs to know of the law, whatever the integrand is, so that many integrals can share it. That is the distribution
function F, the survival function S and the density f at the nodes, and a bound on f over a Bernstein ellipse around the
interval (see `gauss`).

The bound comes from evaluating the piece's formula in complex ball arithmetic, on a rectangle that holds the ellipse.
That arithmetic gives a result that is not finite at any pole or branch cut, so a finite bound also proves that f is
analytic there. F and S are integrals of f, so they are analytic there too.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from flint import acb, arb

from bounds.balls import Real
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw
from bounds.order.certified import gauss

_LOOSE_BOUND = arb(16)
"""If a bound on f is this many times its central value, a second is tried. Both are true, and the lower is kept."""

_ONE = arb(1)


class Nodes(NamedTuple):
    """Some points of a panel, and the law's functions at each of them."""

    points: list[arb]
    F: list[arb]
    S: list[arb]
    f: list[arb]


class Ellipse(NamedTuple):
    """A Bernstein ellipse around a panel, and what is known of the density on it."""

    major: arb
    """The major semi-axis. No point of the ellipse is farther than this from the centre."""

    rectangle: acb
    """A complex ball that holds the ellipse."""

    density_bound: arb
    """A bound on |f|. It is finite only if f is analytic on the ellipse."""

    density: acb
    """A complex ball that holds every value of f. It may fail to be finite even where `density_bound` is."""


class Panel:
    """The interval from `start` to `end`, at the precision at which this was made.

    A point is written as centre + half·u, with u in [-1, 1]. The attributes F, S and f are the values at the centre.

    The caller sees to it that the interval holds no knot of the law. `pieces` are those in which it may lie: if balls
    could not narrow them down to one, then no bound from `on_ellipse` is finite.

    With `F_by_subtraction`, F is found as 1 - S, which saves an exponential at each node. It is still enclosed, but
    loses relative accuracy where it is tiny. That does no harm if the rest of the integrand is bounded there, as it is
    in the integrators of `fast`. Those of `general` may meet a pole there, and need the law's own formula for F.
    """

    def __init__(
        self, law: PiecewiseAnalyticLaw, pieces: Sequence[Piece], start: Real, end: Real, *, F_by_subtraction: bool
    ) -> None:
        self._law = law
        self._piece = pieces[0]
        self._is_piece_known = len(pieces) == 1
        self._F_by_subtraction = F_by_subtraction
        self._nodes: dict[gauss.Size, Nodes] = {}
        self._ellipses: dict[int, Ellipse] = {}

        self.centre = arb((start + end) / 2)
        self.half = arb((end - start) / 2)
        self.width_key: Hashable = self.half if self.half.is_exact() else object()
        """Two panels have equal keys only if they are exactly as wide."""

        self.F, self.S, self.f = self._law_at_centre()

    def at_nodes(self, size: gauss.Size) -> Nodes:
        """The nodes of a rule on this panel, and F, S and f there."""
        if size not in self._nodes:
            centre, half = self.centre, self.half
            self._nodes[size] = self._law_at([centre + half * node for node, _ in gauss.rule(size)])
        return self._nodes[size]

    def on_ellipse(self, rho: int) -> Ellipse:
        """The Bernstein ellipse with this parameter, and bounds on the density over it."""
        if rho not in self._ellipses:
            self._ellipses[rho] = self._bounded_ellipse(rho)
        return self._ellipses[rho]

    def density_change(self, rho: int) -> arb:
        """A bound over the ellipse on |f - f(centre)|. It may not be finite."""
        return abs(self.on_ellipse(rho).density - self.f).abs_upper()

    def density_off_axis(self, depth: arb) -> acb:
        """f at all points within `depth` above or below the panel. It is finite only if f is analytic there.

        Unlike `on_ellipse`, this does not check that the piece is known, and uses the first of `pieces`. Its caller,
        `fast.midpoint_rule`, has only panels that were given exactly one.
        """
        return self._density_on(self._rectangle(self.half, depth))

    def _law_at_centre(self) -> tuple[arb, arb, arb]:
        piece = self._piece
        if not self._F_by_subtraction:
            (F,), (S,), (f,) = self._law.columns(piece, [self.centre])
            return arb(F), arb(S), arb(f)
        S, f = piece.function(piece.form.survival_and_density, arb)(self.centre)
        return _ONE - S, S, f

    def _law_at(self, points: list[arb]) -> Nodes:
        piece = self._piece
        if not self._F_by_subtraction:
            return Nodes(points, *self._law.columns(piece, points))
        survivals, densities = piece.function(piece.form.survival_and_density, arb, many=True)(points)
        return Nodes(points, [_ONE - survival for survival in survivals], survivals, densities)

    def _bounded_ellipse(self, rho: int) -> Ellipse:
        unit_major, unit_minor = gauss.semi_axes(rho)
        major = self.half * unit_major
        rectangle = self._rectangle(major, self.half * unit_minor)
        if not self._is_piece_known:
            return Ellipse(major, rectangle, arb.nan(), acb(arb.nan(), arb.nan()))

        density = self._density_on(rectangle)
        bound = density.abs_upper() if density.is_finite() else arb.nan()
        is_tight = bound < _LOOSE_BOUND * self.f
        if not is_tight and self._law.has_hazard_formula:
            by_hazard = self._density_bound_by_hazard(rectangle, major)
            if by_hazard < bound or not bound.is_finite():
                bound = by_hazard
        return Ellipse(major, rectangle, bound, density)

    def _density_bound_by_hazard(self, rectangle: acb, major: arb) -> arb:
        """A bound on f = h·exp(-H), for where the formula of the cumulative hazard H cancels and so encloses poorly.

        H moves from its value at the centre by at most |h| times the distance. NaN unless the hazard h is analytic.
        """
        piece = self._piece
        (hazard,) = piece.function(piece.form.exact_hazard, acb)(rectangle)
        if not hazard.is_finite():
            return arb.nan()
        hazard_size = abs(hazard)
        return (hazard_size * self.S * (hazard_size * major).exp()).abs_upper()

    def _rectangle(self, half_width: arb, half_height: arb) -> acb:
        return acb(self.centre + arb(0, half_width.upper()), arb(0, half_height.upper()))

    def _density_on(self, rectangle: acb) -> acb:
        piece = self._piece
        (density,) = piece.function(piece.form.exact_density, acb)(rectangle)
        return density
