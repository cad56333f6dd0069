"""Released names of the certified quadratures that have no successor of the same shape.

Each is a thin adapter over `bounds.order.certified`, and adds no mathematics. Old import paths reach them through
`bounds._moved`, and nothing else imports them.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import acb, arb

from bounds.balls import exact, log_size
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.order.certified import gauss
from bounds.order.certified.fast import edges, midpoint_rule
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.general.cells import tails_at
from bounds.order.certified.general.support import Place, ball_of
from bounds.order.certified.mass import probability_of_one_draw
from bounds.order.certified.panel import Panel
from bounds.order.certified.weight import Rank, Weight

Box = tuple[Place, ...]
"""The edges of a cell for each draw."""


def interpolation_error(peak: arb, rho: int, size: int) -> arb:
    """A bound on the integral over [-1, 1] of |f - p|, where p interpolates f at the Gauss nodes.

    By Erdős and Turán it is at most 4 times the error of the best polynomial of that degree. For an f of size at
    most `peak` on the Bernstein ellipse rho, that error is at most 2·peak/((rho - 1)·rho^(size - 1)).
    """
    return 8 * peak / ((rho - 1) * arb(rho) ** (size - 1))


def share(base: PiecewiseAnalyticLaw, low: Place, high: Place) -> arb:
    """The probability that one draw falls in a cell."""
    return probability_of_one_draw(tails_at(base, low), tails_at(base, high))


class Edge(edges.Edge):
    """An edge, with `y`, `s` and `f` for its H, S and F."""

    def __init__(self, law: SymbolicLaw, place: float) -> None:
        super().__init__(law, place)
        self.y, self.s, self.f = self.H, self.S, self.F


def edge(law: SymbolicLaw, place: float) -> Edge:
    return Edge(law, place)


class FastPanel(Panel):
    """A panel between two floats."""

    def __init__(self, law: SymbolicLaw, low: float, high: float) -> None:
        start, end = edges.edge_ball(law, low), edges.edge_ball(law, high)
        super().__init__(law, [edges.piece_right_of(law, low)], start, end, F_by_subtraction=True)
        self.survival, self.density, self.width = self.S, self.f, self.width_key

    def columns(self, size: gauss.Size) -> list[list[arb]]:
        """x, F(x), S(x) and f(x) at the nodes."""
        return list(self.at_nodes(size))

    def nodes(self, size: int) -> list[tuple[arb, arb, arb, arb]]:
        """(x, S(x), f(x), weight on [-1, 1]) at each Gauss node."""
        nodes = self.at_nodes(size)
        return list(zip(nodes.points, nodes.S, nodes.f, (weight for _, weight in gauss.rule(size)), strict=True))

    def middle(self, a: Rank, b: Rank, power: int, tilt: arb) -> arb:
        """F^a S^b f x^power exp(tilt x) at the centre."""
        return Weight(self, a, b).at_centre() * self.centre**power * (tilt * self.centre).exp()

    def peak(self, rho: int, a: Rank, b: Rank, power: int, tilt: arb) -> arb:
        """A bound on that function over the ellipse."""
        factor = TiltedPower(tilt, power)
        return factor.bound(Weight(self, a, b), rho) * factor.height(self)

    def ellipse(self, rho: int) -> tuple[arb, arb]:
        """The ellipse's major semi-axis, and a bound on f over it."""
        ellipse = self.on_ellipse(rho)
        return ellipse.major, ellipse.density_bound

    def swing(self, rho: int) -> arb:
        """A bound over the ellipse on how far f strays from its value at the centre."""
        return self.density_change(rho)


def fast_panel(law: SymbolicLaw, low: float, high: float) -> FastPanel:
    return FastPanel(law, low, high)


class GeneralPanel(Panel):
    """A panel between two rationals."""

    def __init__(self, base: PiecewiseAnalyticLaw, low: Fraction, high: Fraction) -> None:
        pieces = base.pieces_at(ball_of((low + high) / 2))
        super().__init__(base, pieces, exact(low), exact(high), F_by_subtraction=False)
        self.below, self.above, self.density = self.F, self.S, self.f

    def columns(self, size: int) -> list[list[arb]]:
        """z, F, S and f at the nodes."""
        return list(self.at_nodes(size))

    def ellipse(self, rho: int) -> tuple[arb, acb, arb, arb]:
        """Its major semi-axis, a rectangle around it, and bounds there on |f| and on |f - f(centre)|."""
        ellipse = self.on_ellipse(rho)
        return ellipse.major, ellipse.rectangle, ellipse.density_bound, self.density_change(rho)


def general_panel(base: PiecewiseAnalyticLaw, low: Fraction, high: Fraction) -> GeneralPanel:
    return GeneralPanel(base, low, high)


class Cell(Weight):
    """F^a S^b f on one panel."""

    @property
    def powers(self) -> tuple[Rank, Rank]:
        return self.a, self.b

    @property
    def log_middle(self) -> float:
        return self.log_at_centre

    def peak(self, rho: int) -> tuple[arb, float]:
        """A bound on it over the ellipse, and the log of that."""
        return self.bound(rho), log_size(self.bound(rho))

    def tilted_peak(self, rho: int, tilt: arb) -> arb:
        """A bound over the ellipse on it times exp(tilt (x - centre))."""
        return TiltedPower(tilt, 0).bound(self, rho)


class Tilt(TiltedPower):
    """The function x^power exp(tilt x)."""

    @property
    def flat(self) -> bool:
        return self.has_no_tilt

    def factors(self, panel: Panel, size: gauss.Size) -> list[arb]:
        return self.exponentials(panel, size)

    def moments(self, cell: Weight, size: gauss.Size) -> list[arb]:
        return self.moment_sums(cell, size)

    def peak(self, cell: Weight, rho: int) -> arb:
        return self.bound(cell, rho)

    def area(self, cell: Weight, size: gauss.Size) -> arb:
        return self.rule_sum(cell, size)


def midpoint_integral(
    law: SymbolicLaw, cells: Sequence[Weight], ends: Sequence[float], factor: TiltedPower, log_target: float
) -> arb | None:
    """`midpoint_rule.enclosure`, under the released names of its parameters."""
    return midpoint_rule.enclosure(law, cells, ends, factor, log_target)
