"""Edges and panels for the quadrature in `moments` and `pair_moments`, named by floats so that they can be cached.

A *panel* is an interval that gets a quadrature rule, and an *edge* is an end of one. An edge is usually a float with
few binary digits, so the integrals of one law meet the same panels again and again. A knot of the law, where its
formula changes, is an edge too. It need not be a float, so the float nearest to it stands for the exact knot. A panel
that ends there therefore ends exactly at the knot, and stays inside one piece, where the law has one analytic formula.
No two knots may round to the same float. The laws in `bounds.laws.certified` see to that, by `_LEAST_KNOT_RATIO`.
"""

import math
from bisect import bisect_right
from functools import cached_property, lru_cache

from flint import arb, ctx

from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import Piece
from bounds.order.certified.panel import Panel

_WIDE_RATIO = 16
"""An interval whose ends differ by more than this factor is cut near their geometric mean. It bears only on speed."""


class Edge:
    """The point x that a float stands for, with the law's cumulative hazard H, and S = exp(-H) and F = 1 - S there."""

    def __init__(self, law: SymbolicLaw, place: float) -> None:
        self._law = law
        self.x = edge_ball(law, place)
        self.H = law.ball_H(self.x)
        self.S = (-self.H).exp()
        self.F = -(-self.H).expm1()

    @cached_property
    def hazard(self) -> arb:
        return self._law.ball_hazard(self.x)


def edge_ball(law: SymbolicLaw, edge: float) -> arb:
    """The point that an edge stands for: itself, or the exact knot if it is a knot rounded to a float."""
    knots = law.knots.tolist()
    # `starts` encloses where each piece begins. The first piece begins at no knot, so knot i begins piece i + 1.
    return law.starts()[knots.index(edge) + 1] if edge in knots else arb(edge)


def piece_right_of(law: SymbolicLaw, edge: float) -> Piece:
    """The piece of the law that holds the points just to the right of an edge."""
    return law.pieces[bisect_right(law.knots.tolist(), edge)]


def edge_at(law: SymbolicLaw, place: float) -> Edge:
    """The edge at the working precision, shared between integrals."""
    return _edge(law, place, ctx.prec)


@lru_cache(maxsize=512)
def _edge(law: SymbolicLaw, place: float, _precision: int) -> Edge:
    return Edge(law, place)


def panel_between(law: SymbolicLaw, low: float, high: float) -> Panel:
    """The panel at the working precision, shared between integrals. The caller must not integrate it across a knot."""
    return _panel(law, low, high, ctx.prec)


@lru_cache(maxsize=384)
def _panel(law: SymbolicLaw, low: float, high: float, _precision: int) -> Panel:
    # Finding F as 1 - S is faster and still encloses it. It loses digits only where F is tiny, and these integrands are
    # bounded there.
    return Panel(law, [piece_right_of(law, low)], edge_ball(law, low), edge_ball(law, high), F_by_subtraction=True)


def split_point(low: float, high: float) -> float:
    """Where to cut an interval: at a number near its middle that has as few binary digits as it can.

    >>> split_point(0.3, 0.8), split_point(1, 1000)
    (0.5, 32.0)
    """
    if 0 < _WIDE_RATIO * low < high:
        return 2.0 ** round((math.log2(low) + math.log2(high)) / 2)
    quarter = (high - low) / 4
    first, last = low + quarter, high - quarter
    is_safe_in_floats = 1e-300 < last - first < 1e300
    if not is_safe_in_floats:
        return (low + high) / 2
    # The middle half holds at most one multiple of this power of two, and at least one of half of it.
    step = 2.0 ** math.ceil(math.log2(last - first))
    if math.ceil(first / step) * step > last:
        step /= 2
    return math.ceil(first / step) * step
