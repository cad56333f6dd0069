"""Intervals of a law's support, with the values that any integral over them needs.

Edges are numbers with few binary digits, so the integrals of one law meet the same panels again and again.
"""

import math
from bisect import bisect_right
from functools import cached_property, lru_cache
from itertools import repeat
from operator import mul

from flint import acb, arb, arb_mat, ctx

from bounds.balls import log_size
from bounds.laws.certified.symbolic import Piece, SymbolicLaw
from bounds.order.certified import gauss

_ONE = arb(1)


def edge_ball(law: SymbolicLaw, edge: float) -> arb:
    """The point that an edge stands for: itself, or the exact knot if it is a knot rounded to a float."""
    knots = law.knots.tolist()
    return law.starts()[knots.index(edge) + 1] if edge in knots else arb(edge)


def split_point(low: float, high: float) -> float:
    """Where to cut an interval: at the roundest number near the middle, which is by ratio if it spans many octaves."""
    if 0 < 16 * low < high:
        return 2.0 ** round((math.log2(low) + math.log2(high)) / 2)
    first, last = low + (high - low) / 4, high - (high - low) / 4
    if not 1e-300 < last - first < 1e300:
        return (low + high) / 2
    step = 2.0 ** math.ceil(math.log2(last - first))
    step /= 1 if math.ceil(first / step) * step <= last else 2
    return math.ceil(first / step) * step


class Edge:
    """A point x, with y = H(x), S and F there."""

    def __init__(self, law: SymbolicLaw, place: float) -> None:
        self._law, self.x = law, edge_ball(law, place)
        self.y = law.ball_H(self.x)
        self.s, self.f = (-self.y).exp(), -(-self.y).expm1()

    @cached_property
    def hazard(self) -> arb:
        return self._law.ball_hazard(self.x)


class Panel:
    """An interval inside one piece of the law."""

    def __init__(self, law: SymbolicLaw, low: float, high: float) -> None:
        self._piece: Piece = law.pieces[bisect_right(law.knots.tolist(), low)]
        self._columns: dict[gauss.Size, list[list[arb]]] = {}
        self._ellipses: dict[int, tuple[arb, arb]] = {}
        self._swings: dict[int, arb] = {}
        start, end = edge_ball(law, low), edge_ball(law, high)
        self.centre, self.half = (start + end) / 2, (end - start) / 2
        self.survival, self.density = self._piece.function(self._piece.form.survival_and_density, arb)(self.centre)
        self.width: object = self.half if self.half.is_exact() else (low, high)
        """A key that two panels share only if they are equally wide."""

    def columns(self, size: gauss.Size) -> list[list[arb]]:
        """x, F(x), S(x) and f(x) at the nodes."""
        if size not in self._columns:
            centre, half, piece = self.centre, self.half, self._piece
            points = [centre + half * node for node, _ in gauss.rule(size)]
            survivals, densities = piece.function(piece.form.survival_and_density, arb, many=True)(points)
            self._columns[size] = [points, [_ONE - s for s in survivals], survivals, densities]
        return self._columns[size]

    def nodes(self, size: int) -> list[tuple[arb, arb, arb, arb]]:
        """(x, S(x), f(x), weight on [-1, 1]) at each Gauss node."""
        rows = zip(*self.columns(size), gauss.rule(size), strict=True)
        return [(point, survival, density, weight) for point, _, survival, density, (_, weight) in rows]

    def middle(self, a: gauss.Rank, b: gauss.Rank, power: int, tilt: arb) -> arb:
        """F^a S^b f x^power exp(tilt x) at the centre."""
        shape = (1 - self.survival) ** a * self.survival**b * self.density
        return shape * self.centre**power * (tilt * self.centre).exp()

    def peak(self, rho: int, a: gauss.Rank, b: gauss.Rank, power: int, tilt: arb) -> arb:
        """A bound on the same function over the ellipse; not finite unless it is analytic there."""
        major = self.ellipse(rho)[0]
        return (
            Cell(self, a, b).peak(rho)[0]
            * (self.centre + major) ** power
            * (tilt * self.centre + abs(tilt) * major).exp()
        )

    def ellipse(self, rho: int) -> tuple[arb, arb]:
        """The ellipse's major semi-axis, and a bound on f over it."""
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
            self._ellipses[rho], self._swings[rho] = (major, size), abs(density - self.density).abs_upper()
        return self._ellipses[rho]

    def density_off_axis(self, depth: arb) -> acb:
        """f at all points within `depth` above and below the panel; not finite unless it is analytic there."""
        box = acb(self.centre + arb(0, self.half.upper()), arb(0, depth.upper()))
        return self._piece.function(self._piece.form.exact_density, acb)(box)[0]

    def swing(self, rho: int) -> arb:
        """A bound over the ellipse on how far f strays from its value at the centre."""
        self.ellipse(rho)
        return self._swings[rho]


class Cell:
    """F^a S^b f on one panel. Integrals that differ in their power and tilt share it."""

    def __init__(self, panel: Panel, a: gauss.Rank, b: gauss.Rank) -> None:
        self.panel, self._a, self._b = panel, a, b
        self._peaks: dict[int, tuple[arb, float]] = {}
        self._values: dict[gauss.Size, list[arb]] = {}
        self._rows: dict[gauss.Size, arb_mat] = {}

    @property
    def powers(self) -> tuple[gauss.Rank, gauss.Rank]:
        return self._a, self._b

    @cached_property
    def log_middle(self) -> float:
        """The log of its size at the centre."""
        panel = self.panel
        return log_size((_ONE - panel.survival) ** self._a * panel.survival**self._b * panel.density)

    def peak(self, rho: int) -> tuple[arb, float]:
        """A bound on it over the ellipse, and the log of that; not finite unless it is analytic there."""
        if rho not in self._peaks:
            major, most = self.panel.ellipse(rho)
            if most.is_finite():
                most = gauss.power_peak(self.panel.survival, self._a, self._b, most * major) * most
            self._peaks[rho] = most, log_size(most)
        return self._peaks[rho]

    def tilted_peak(self, rho: int, tilt: arb) -> arb:
        """A bound over the ellipse on the cell times exp(tilt (x - centre)).

        Near the peak of that product the slopes of the two logarithms cancel, which matters if both are steep.
        """
        panel, (major, most) = self.panel, self.panel.ellipse(rho)
        growth = abs(tilt) * major
        plain = self.peak(rho)[0] * growth.exp()
        if not (growth > 8 and plain.is_finite()):
            return plain
        # As in `gauss.power_peak`, where S moves by -f(centre)·(x - centre), give or take `swing` times the distance.
        a, b, s, f, reach = self._a, self._b, panel.survival, 1 - panel.survival, most * major
        slope, bend = b / s - a / f, (a / (f * f) + b / (s * s)) * reach * reach / 2
        exponent = (abs(tilt - slope * panel.density) + abs(slope) * panel.swing(rho)) * major + bend
        joint = (f**a * s**b * most * exponent.exp()).abs_upper()
        return joint if joint < plain else plain

    def values(self, size: gauss.Size) -> list[arb]:
        """Its values at the nodes."""
        if size not in self._values:
            self._values[size] = self._at_nodes(size)
        return self._values[size]

    def row(self, size: gauss.Size) -> arb_mat:
        """The same, as a matrix."""
        if size not in self._rows:
            values = self._values.get(size) or self._at_nodes(size)
            self._rows[size] = arb_mat(1, len(values), values)
        return self._rows[size]

    def _at_nodes(self, size: gauss.Size) -> list[arb]:
        _, below, above, values = self.panel.columns(size)
        for column, power in ((below, self._a), (above, self._b)):
            if power:
                powers = column if power == 1 else map(pow, column, repeat(arb(power)))
                values = list(map(mul, values, powers))
        return values


@lru_cache(maxsize=384)
def _panel(law: SymbolicLaw, low: float, high: float, _precision: int) -> Panel:
    return Panel(law, low, high)


def panel(law: SymbolicLaw, low: float, high: float) -> Panel:
    """The panel at the working precision, shared between integrals."""
    return _panel(law, low, high, ctx.prec)


@lru_cache(maxsize=512)
def _edge(law: SymbolicLaw, place: float, _precision: int) -> Edge:
    return Edge(law, place)


def edge(law: SymbolicLaw, place: float) -> Edge:
    """Likewise an edge."""
    return _edge(law, place, ctx.prec)
