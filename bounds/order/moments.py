"""E[X_(k)^power exp(tilt X_(k))] in balls, with the neglected tails inside the ball."""

import heapq
import math
from itertools import pairwise

import numpy as np
from flint import arb, ctx

from bounds.balls import either_way, tolerance, up_to
from bounds.laws.symbolic import SymbolicLaw
from bounds.order import gauss, tails
from bounds.order.location import around_mode
from bounds.order.panels import edge_ball, panel, split_point

_MOST_PANELS = 4000
_SPREADS = np.array([-10, -6.5, -3, 0, 3, 6.5, 10])
_UNBOUNDED = arb.pos_inf()


class Moments:
    """Integrals against the density of X_(k), for a certifiable law."""

    def __init__(self, law: SymbolicLaw, n: gauss.Rank, k: gauss.Rank) -> None:
        self.law, self.n, self.k = law, n, k
        inner = law.r_transform(around_mode(float(n), float(k), _SPREADS))
        self.edges: list[float] = sorted({0.0, math.inf, *inner.tolist(), *law.knots.tolist()})
        self._known: dict[tuple[float, int], tuple[arb, arb, arb, arb]] = {}

    def expectation(self, power: int, tilt: arb) -> arb:
        """The enclosure; not finite if the integral diverges or could not be bounded.

        Intervals are taken heaviest first. Each is integrated, or split, or is light enough to be bounded.
        """
        queue: list[tuple[float, float, float, arb]] = []

        def enqueue(low: float, high: float) -> None:
            bound = self.crude(low, high, power, tilt)
            heapq.heappush(queue, (-float(bound.log()) if bound > 0 else math.inf, low, high, bound))

        for low, high in pairwise(self.edges):
            enqueue(low, high)
        total = arb(0)
        for _ in range(_MOST_PANELS):
            if not queue or queue[0][3] * len(queue) < total * tolerance():
                break
            _, low, high, bound = heapq.heappop(queue)
            part = None if high == math.inf else self._integrate(low, high, power, tilt, total)
            cut = self.beyond(low) if high == math.inf else split_point(low, high)
            if part is not None:
                total += part
            elif low < cut < high:
                enqueue(low, cut)
                enqueue(cut, high)
            elif bound.is_finite():
                total += up_to(bound)
            else:
                return arb.nan()
        return total + up_to(sum((bound for *_, bound in queue), arb(0)))

    def beyond(self, edge: float, shortest: bool = False) -> float:
        """An edge farther right: twice as far from the centre, or a quarter farther if `shortest`."""
        return edge + (abs(edge - self.edges[len(self.edges) // 2 - 1]) or edge) / (4 if shortest else 1)

    def mass_below(self, edge: float) -> arb:
        """A bound on P(X_(k) < edge)."""
        _, f, density, decay = self._at(edge)
        bound = (self.n * f).abs_upper().min(arb(1))
        return bound.min((density / decay).abs_upper()) if decay < 0 else bound

    def crude(self, low: float, high: float, power: int, tilt: arb) -> arb:
        """A bound on the part of the expectation between two edges, which needs no smoothness."""
        start, _, density, decay = self._at(low)
        if high == math.inf:
            return self._far_tail(start, density, decay, power, tilt)
        end, mass = self._at(high)[0], self.mass_below(high)
        if decay > 0:
            mass = mass.min(density / decay)
        return (mass * end**power * (tilt * start).max(tilt * end).exp()).abs_upper()

    def _far_tail(self, start: arb, density: arb, decay: arb, power: int, tilt: arb) -> arb:
        """With u = H(x) - H(start), the density of u is at most density·exp(-decay·u), and u bounds x."""
        if not start > 0:
            return _UNBOUNDED
        rate = self.law.ball_hazard(start).lower()
        if self.law.tail_kind == "light":  # x <= start + u/rate, then Minkowski's inequality (power <= 2)
            decay -= tilt.max(arb(0)) / rate
            reach = start + 2 / (rate * decay)
        elif tilt <= 0 and float(start) >= max(self.law.knots, default=0):
            # On the last piece x h(x) does not fall, so x <= start·exp(u/(start·rate)).
            decay -= power / (start * rate)
            reach = start
        else:
            return _UNBOUNDED
        if not (decay > 0 and rate > 0):
            return _UNBOUNDED
        return (density * (tilt * start).exp() * reach**power / decay).abs_upper()

    def _at(self, edge: float) -> tuple[arb, arb, arb, arb]:
        """The point, F there, and the density and decay of Y_(k) at H there."""
        if (edge, ctx.prec) not in self._known:
            point = edge_ball(self.law, edge)
            y = self.law.ball_H(point)
            f = -(-y).expm1()
            self._known[edge, ctx.prec] = point, f, *tails.density_and_decay(self.n, self.k, (-y).exp(), f)
        return self._known[edge, ctx.prec]

    def _integrate(self, low: float, high: float, power: int, tilt: arb, total: arb) -> arb | None:
        cell = panel(self.law, low, high)
        a, b = self.n - self.k, self.k - 1
        scale = tails.normaliser(self.n, self.k) * cell.half
        target = (total / scale).abs_upper().max(cell.middle(a, b, power, tilt).abs_upper()) * tolerance()
        best: tuple[int, int, arb] | None = None
        for rho in (4, 8, 32):
            peak = cell.peak(rho, a, b, power, tilt)
            size = gauss.size_for(peak, rho, target) if peak.is_finite() else None
            if size is None or (best and size >= best[0]):
                break
            best = size, rho, peak
        if best is None:
            return None
        size, rho, peak = best
        area = either_way(gauss.error(peak, rho, size))
        tilted = not tilt.is_zero()
        for point, s, density, weight in cell.nodes(size):
            term = (1 - s) ** a * s**b * density * weight * point**power
            area += term * (tilt * point).exp() if tilted else term
        return area * scale
