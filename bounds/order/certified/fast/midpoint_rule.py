"""The midpoint rule, for a rank far from both ends. It needs a third of the nodes that Gauss rules do.

Such a density is analytic, and negligible at both ends of a window. With nodes h apart, the rule's error is then a
contour integral of the integrand over exp(2π|Im x|/h) ± 1, around a rectangle. docs/mathematics.md has the details.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx

from bounds.balls import either_way, log_size, up_to
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified.fast.panels import Cell, Edge, edge, panel
from bounds.order.certified.fast.tilt import Tilt
from bounds.order.certified.gauss import Midpoints, Rank

LEAST_RANK = 15
"""Nearer to an end than this, the density is too skew."""


class _Box:
    """The points at most a panel's width above or below it, with bounds on f and on where S lies."""

    def __init__(self, law: SymbolicLaw, low: float, high: float) -> None:
        self.panel, self.edges = panel(law, low, high), (edge(law, low), edge(law, high))
        self.depth = 2 * self.panel.half
        density = self.panel.density_off_axis(self.depth)
        self.most = density.abs_upper() if density.is_finite() else arb.nan()
        # Off the axis, Re S moves by the integral of Im f, and Im S by that of Re f.
        drift = density.imag.abs_upper() * self.depth
        self._low, self._high = (self.edges[1].s - drift).lower(), (self.edges[0].s + drift).upper()
        square = (density.real.abs_upper() * self.depth) ** 2
        self._corners = [
            ((x * x + square).sqrt(), ((1 - x) * (1 - x) + square).sqrt()) for x in (self._low, self._high)
        ]

    def peak(self, a: Rank, b: Rank) -> arb:
        """A bound on |F^a S^b f| here. Powers that are not whole give NaN near their branch points.

        For any s between 0 and 1, the geometric mean of |S|/s and |F|/(1 - s) is at most their arithmetic mean.
        That is convex, so it peaks at a corner. The best s is the real one at which the product is largest.
        """
        total, ((s0, f0), (s1, f1)) = a + b, self._corners
        s = (arb(b) / total).min(self._high).max(self._low).mid()
        if not (0 < s < 1 and (isinstance(total, int) or (self._low > 0 and self._high < 1))):
            return arb.nan()
        f = 1 - s
        up, down = b / s, a / f
        return s**b * f**a * ((up * s0 + down * f0).max(up * s1 + down * f1) / total) ** total * self.most


@lru_cache(maxsize=256)
def _upright(law: SymbolicLaw, place: float, depth: float, _precision: int) -> tuple[Edge, arb, arb]:
    """An edge, and bounds on |f| and |Im f| on the line that rises from it. Below it, f has the conjugate values."""
    end, piece = edge(law, place), law.pieces[bisect_right(law.knots.tolist(), place)]
    density = piece.function(piece.form.exact_density, acb)(acb(end.x, up_to(arb(depth))))[0]
    return end, density.abs_upper(), density.imag.abs_upper()


def _side(upright: tuple[Edge, arb, arb], depth: arb, a: Rank, b: Rank, decay: arb) -> arb:
    """A bound on |F^a S^b f|·exp(-decay·y) at each height y up to `depth`.

    F and S move by some w, where |w| <= y·most and |Re w| <= y·imaginary, and log|1 + z| <= Re z + |z|²/2.
    """
    end, most, imaginary = upright
    rates = [(most / v).min(imaginary / v + (most / v) ** 2 * depth / 2) for v in (end.f, end.s)]
    return end.f**a * end.s**b * most * ((a * rates[0] + b * rates[1] - decay).max(arb(0)) * depth).exp()


@lru_cache(maxsize=256)
def _box(law: SymbolicLaw, low: float, high: float, _precision: int) -> _Box:
    return _Box(law, low, high)


def integral(
    law: SymbolicLaw, cells: Sequence[Cell], ends: Sequence[float], factor: Tilt, log_target: float
) -> arb | None:
    """The integral of the cells times the factor, if its error can be brought below the target.

    The cells are equally wide, lie between the `ends`, and are all in one piece of the law.
    """
    boxes = [_box(law, low, high, ctx.prec) for low, high in pairwise(ends)]
    (a, b), width = cells[0].powers, boxes[0].depth

    def size(x: arb) -> arb:
        return (factor.tilt * x).exp() * (x + 2 * width) ** factor.power

    along = 2 * width * sum(box.peak(a, b) * size(box.edges[0].x).max(size(box.edges[1].x)) for box in boxes)
    needed = (log_size(along) - log_target) / (2 * math.pi)
    if not needed < 4 + ctx.prec / 8:
        return None
    rule = Midpoints(2 * math.ceil(max(needed, 2) / 2))
    turns = 2 * arb.pi() * rule.size
    sides = [_upright(law, place, ends[1] - ends[0], ctx.prec) for place in (ends[0], ends[-1])]
    across = 2 * width * sum(_side(side, width, a, b, turns / width) * size(side[0].x) for side in sides)
    if not log_size(across) < log_target:
        return None
    area = sum(factor.area(cell, rule) * factor.height(cell.panel) for cell in cells) * width / 2
    return area + either_way(along / turns.expm1() + across)
