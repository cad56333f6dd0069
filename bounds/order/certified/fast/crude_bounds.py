"""Bounds on the part of E[X_(k)^power exp(tilt X_(k))] that comes from an interval, with no quadrature.

The adaptive quadrature in `moments` uses them to rank intervals, and to account for those that it leaves out. X_(k) is
the k-th largest of n draws from a law on [0, ∞), with the cumulative hazard H, its inverse R, and the hazard h. An
*edge* is an end of an interval.

In y = H(x), the density of X_(k) lies below the exponential of a tangent (see `certified.mass`). What is left is to
bound x = R(y), and the law's `tail_kind` says how. If it is light, h never falls, so R is concave: it lies below its
tangents and above its chords. Otherwise x·h(x) never falls on the law's last piece, so log x is concave in y there.

Two premises are the caller's, and are not checked here. The law must be `certifiable`, which means that one of those
two kinds of tail has been proved. The power must be 0, 1 or 2.
"""

from typing import NamedTuple

from flint import arb

from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified.fast.edges import Edge
from bounds.order.certified.mass import Tangent

_STEEP = 8
"""If tilt·x changes by more than this on an interval, two more bounds are tried. Only tightness depends on it."""

_UNBOUNDED = arb.pos_inf()


class EdgeWithTangent(NamedTuple):
    """An edge, and the tangent there to the log density of H(X_(k)).

    The edge has its `x`, and the law's `H` and `hazard` there. The tangent says that at every y the density is at most
    density·exp(-decay·(y - edge.H)).
    """

    edge: Edge
    tangent: Tangent


def between_edges(
    law: SymbolicLaw, low: EdgeWithTangent, high: EdgeWithTangent, width: float, mass: arb, power: int, tilt: arb
) -> arb:
    """A bound on the part between two edges that are about `width` apart. `mass` bounds the probability there."""
    # The probability times the largest value of each factor. exp(tilt x) is monotone, and x^power rises as x >= 0.
    bound = mass
    if not tilt.is_zero():
        bound *= (tilt * low.edge.x).max(tilt * high.edge.x).exp()
        if law.tail_kind == "light" and abs(float(tilt)) * width > _STEEP:
            smaller_bounds = (other for other in _tilted_tangent_bounds(low, high, tilt) if other < bound)
            bound = min(smaller_bounds, default=bound)
    if power:
        bound *= high.edge.x**power
    return bound.abs_upper()


def _tilted_tangent_bounds(low: EdgeWithTangent, high: EdgeWithTangent, tilt: arb) -> list[arb]:
    """Up to two upper bounds on the integral of exp(tilt x) times the density between two edges, if R is concave.

    Each comes from a line in y that lies above the log of that product, and meets it at one edge. The line must fall on
    its way into the interval.
    """
    if not (tilt > 0 or tilt < 0):
        return []
    chord_slope = (high.edge.x - low.edge.x) / (high.edge.H - low.edge.H)
    bounds = []
    for inward, (edge, tangent) in ((1, low), (-1, high)):
        # tilt·R(y) must be bounded from above. So a positive tilt takes R's tangent at the edge, whose slope is 1/h,
        # and a negative tilt takes the chord, which lies below R. The line then falls at the rate `fall` into the
        # interval, and the integral of its exponential over that whole half-line is its value at the edge over `fall`.
        slope_of_R = 1 / edge.hazard if tilt > 0 else chord_slope
        fall = inward * (tangent.decay - tilt * slope_of_R)
        if fall > 0:
            bounds.append((tangent.density * (tilt * edge.x).exp() / fall).abs_upper())
    return bounds


def past_edge(law: SymbolicLaw, start: EdgeWithTangent, power: int, tilt: arb) -> arb:
    """A bound on the part from an edge to infinity, for a power of at most 2. It is infinite if none was found.

    Put w = H(x) - H(edge). The density of w is at most density·exp(-decay·w), and x is bounded in terms of w.
    """
    edge, (density, decay) = start
    if not edge.x > 0:
        return _UNBOUNDED
    # The bounds on x below grow as the hazard falls, so its lower end is the safe one. A negative tilt adds nothing to
    # the decay, because exp(tilt x) is then just bounded by its value at the edge.
    rate = edge.hazard.lower()
    if law.tail_kind == "light":
        # Here x <= edge + w/rate. For an exponential w, E[w^power]^(1/power) is at most twice its mean, so by
        # Minkowski's inequality x may be replaced by a constant.
        decay -= tilt.max(arb(0)) / rate
        effective_x = edge.x + 2 / (rate * decay)
    elif tilt <= 0 and float(edge.x) >= max(law.knots, default=0):
        # On the last piece x·h(x) does not fall, so x <= edge·exp(w/(edge·rate)).
        decay -= power / (edge.x * rate)
        effective_x = edge.x
    else:
        return _UNBOUNDED
    if not (decay > 0 and rate > 0):
        return _UNBOUNDED
    return (density * (tilt * edge.x).exp() * effective_x**power / decay).abs_upper()
