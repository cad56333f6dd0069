"""An interval of a law's support, with the values that any integral over it needs."""

import math
from bisect import bisect_right
from functools import lru_cache

from flint import acb, arb, ctx

from bounds.laws.symbolic import Piece, SymbolicLaw
from bounds.order import gauss


def edge_ball(law: SymbolicLaw, edge: float) -> arb:
    """The point that an edge stands for: itself, or the exact knot if it is a knot rounded to a float."""
    knots = law.knots.tolist()
    return law.starts()[knots.index(edge) + 1] if edge in knots else arb(edge)


def split_point(low: float, high: float) -> float:
    """Where to cut an interval: in the middle, or by ratio if it spans many octaves."""
    return math.sqrt(low) * math.sqrt(high) if 0 < 16 * low < high else (low + high) / 2


class Panel:
    """An interval inside one piece of the law."""

    def __init__(self, law: SymbolicLaw, low: float, high: float) -> None:
        self._piece: Piece = law.pieces[bisect_right(law.knots.tolist(), low)]
        self._at = self._piece.function(self._piece.form.survival_and_density, arb)
        self._nodes: dict[int, list[tuple[arb, arb, arb, arb]]] = {}
        self._ellipses: dict[int, tuple[arb, arb]] = {}
        start, end = edge_ball(law, low), edge_ball(law, high)
        self.centre, self.half = (start + end) / 2, (end - start) / 2
        self.survival, self.density = self._at(self.centre)

    def nodes(self, size: int) -> list[tuple[arb, arb, arb, arb]]:
        """(x, S(x), f(x), weight on [-1, 1]) at each Gauss node."""
        if size not in self._nodes:
            points = [(self.centre + self.half * node, weight) for node, weight in gauss.rule(size)]
            self._nodes[size] = [(point, *self._at(point), weight) for point, weight in points]
        return self._nodes[size]

    def middle(self, a: gauss.Rank, b: gauss.Rank, power: int, tilt: arb) -> arb:
        """F^a S^b f x^power exp(tilt x) at the centre."""
        shape = (1 - self.survival) ** a * self.survival**b * self.density
        return shape * self.centre**power * (tilt * self.centre).exp()

    def peak(self, rho: int, a: gauss.Rank, b: gauss.Rank, power: int, tilt: arb) -> arb:
        """A bound on the same function over the ellipse; not finite unless it is analytic there."""
        if rho not in self._ellipses:
            major, minor = (self.half * axis for axis in gauss.semi_axes(rho))
            box = acb(self.centre + arb(0, major.upper()), arb(0, minor.upper()))
            density = self._piece.function(self._piece.form.exact_density, acb)(box)[0]
            size = density.abs_upper() if density.is_finite() else arb.nan()
            if not size < 16 * self.density:
                # An H that cancels has a useless enclosure. But it moves by at most |h| times the distance.
                hazard = self._piece.function(self._piece.form.exact_hazard, acb)(box)[0]
                most = hazard.abs_upper() if hazard.is_finite() else arb.nan()
                other = (most * self.survival * (most * major).exp()).abs_upper()
                size = other if other < size or not size.is_finite() else size
            self._ellipses[rho] = major, size
        major, density = self._ellipses[rho]
        if not density.is_finite():
            return density
        shape = gauss.power_peak(self.survival, a, b, density * major) * density
        return shape * (self.centre + major) ** power * (tilt * self.centre + abs(tilt) * major).exp()


@lru_cache(maxsize=2048)
def _panel(law: SymbolicLaw, low: float, high: float, _precision: int) -> Panel:
    return Panel(law, low, high)


def panel(law: SymbolicLaw, low: float, high: float) -> Panel:
    """The panel at the working precision, shared between integrals."""
    return _panel(law, low, high, ctx.prec)
