"""X_(k) of any law in log-space floats: fast, independent of the ball route, and with no guarantee.

Integrals run over z = log(F/S) at X_(k), whose density is log-concave and the same for every law.
"""

import math
import sys
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from flint import arb
from numpy.typing import ArrayLike
from scipy import special

from bounds.laws.law import Floats, Law
from bounds.order.location import around_mode, mode_and_spread
from bounds.order.statistic import OrderStatistic

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_OUTWARD = np.concatenate([[1.5, 3, 4.5, 6, 8], 11 * 2.0 ** np.arange(0, 24, 1.5)])
_SPREADS = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
_NEGLIGIBLE = 42
_MOST_HALVINGS, _MOST_PANELS = 30, 400
_SHARP = 1e-12
_LARGE, _HUGE = 10**5, 10**9
_LAGUERRE = np.polynomial.laguerre.laggauss(8)


def log_odds(y: ArrayLike) -> Floats:
    """z from y = -log S."""
    with np.errstate(all="ignore"):
        return np.asarray(y) + np.log(-np.expm1(-np.asarray(y)))


def log_density(n: int, k: int, z: ArrayLike) -> Floats:
    """The log density of z, as a difference from its mode so that n = 1e12 keeps its digits."""
    mode, peak = _peak(n, k)
    return log_shape(n, k, np.asarray(z, dtype=float) - mode) + peak


def log_density_at(n: int, k: int, y: float) -> float:
    """`log_density` at one point, given as y = -log S. On a single number NumPy would take ten times as long."""
    mode, peak = _peak(n, k)
    shift = y + math.log(-math.expm1(-y)) - mode
    if n > _HUGE:
        return peak + float(log_shape(n, k, np.array(shift)))
    size, share = abs(shift), (k if shift > 0 else n - k + 1) / (n + 1)
    return peak - (n + 1) * (share * size + math.log1p(share * math.expm1(-size)))


@lru_cache(maxsize=256)
def _peak(n: int, k: int) -> tuple[float, float]:
    """The mode of z, and the log density there."""
    m, total = n - k + 1, n + 1
    stirling = _stirling_rest(total) - _stirling_rest(m) - _stirling_rest(k)
    return float(mode_and_spread(n, k)[0]), 0.5 * math.log(m * k / (2 * math.pi * total)) + stirling


def log_shape(n: int | Floats, k: int | Floats, shift: Floats) -> Floats:
    """The log density less its value at the mode, at this distance from the mode."""
    size, share = np.abs(shift), np.where(shift > 0, k, n - k + 1) / (n + 1)
    found = share * size + np.log1p(share * np.expm1(-size))
    if isinstance(n, int) and n > _LARGE:  # a share next to 1 has lost the digits of its complement
        rest = np.where(shift > 0, n - k + 1, k) / (n + 1)
        mirrored = np.log1p(rest * np.expm1(np.minimum(size, 700))) - rest * size
        found = np.where((rest < share) & (size < 700), mirrored, found)
    return -(n + 1) * found


def _stirling_rest(a: int) -> float:
    if a > 60:
        return (1 / 12 - (1 / 360 - 1 / (1260 * a * a)) / (a * a)) / a
    return math.lgamma(a) - (a - 0.5) * math.log(a) + a - 0.5 * math.log(2 * math.pi)


def log_tail(n: int, k: int, y: float, upper: bool) -> float:
    """log P(Y_(k) > y), or log P(Y_(k) < y), at any depth."""
    if not 0 < y < math.inf:
        return 0.0 if (y <= 0) == upper else -math.inf
    s, f, m = math.exp(-y), -math.expm1(-y), n - k + 1
    if s < 0.5:
        direct = (special.betainc if upper else special.betaincc)(k, m, s)
    else:
        direct = (special.betaincc if upper else special.betainc)(m, k, f)
    if direct > 1e-250:
        return math.log(direct)
    # So deep, the tail is the density's tangent exponential times a factor near 1.
    z, slope = float(log_odds(y)), m * s - k * f
    nodes, weights = _LAGUERRE
    here = log_density_at(n, k, y)
    if here < -1e12:
        return here
    bend = log_density(n, k, z - nodes / slope) - here + nodes
    return here - math.log(abs(slope)) + math.log(weights @ np.exp(bend))


def panel_rule(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Gauss nodes and log weights, one row to a panel."""
    half = (high - low)[:, None] / 2
    return low[:, None] + half * (1 + _NODES), np.log(half * _WEIGHTS)


def adaptive_rule(log_f: Callable[[Floats], Floats], edges: Floats, accuracy: float) -> tuple[Floats, Floats]:
    """Nodes, and the logs of their terms, whose sum is the integral of exp(log_f) between the outer edges."""
    at_edges = np.minimum(np.fmax(log_f(edges), -np.inf), sys.float_info.max)  # NaN counts as no mass
    kept = np.flatnonzero(np.maximum(at_edges[1:], at_edges[:-1]) >= at_edges.max() - _NEGLIGIBLE)
    low, high = edges[kept], edges[kept + 1]
    middle = (low + high) / 2
    # The panels and their halves go in one call, as its cost hardly depends on the number of nodes.
    low, high = np.concatenate([low, low, middle]), np.concatenate([high, middle, high])
    nodes, terms, sums = _on_panels(log_f, low, high)
    wholes = sums[: len(kept)]
    low, high, nodes, terms, halves = (rows[len(kept) :] for rows in (low, high, nodes, terms, sums))
    found, done = [], np.array(-np.inf)
    for halvings in range(1, _MOST_HALVINGS + 1):
        total = np.logaddexp(done, log_sum(halves))
        change = np.exp(halves - total).reshape(2, -1).sum(axis=0) - np.exp(wholes - total)
        is_rough = np.abs(change) > accuracy
        if not is_rough.any() or halvings == _MOST_HALVINGS or len(low) >= _MOST_PANELS:
            break
        rough = np.concatenate([is_rough, is_rough])
        found.append((nodes[~rough].ravel(), terms[~rough].ravel()))
        done = np.logaddexp(done, log_sum(np.append(halves[~rough], -np.inf)))
        low, high, wholes = low[rough], high[rough], halves[rough]
        middle = (low + high) / 2
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        nodes, terms, halves = _on_panels(log_f, low, high)
    found.append((nodes.ravel(), terms.ravel()))
    return np.concatenate([nodes for nodes, _ in found]), np.concatenate([terms for _, terms in found])


def _on_panels(log_f: Callable[[Floats], Floats], low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """A row of nodes for each panel, the logs of their terms, and the log of each row's sum."""
    nodes, log_weights = panel_rule(low, high)
    terms = log_f(nodes) + log_weights
    return nodes, terms, log_sum(terms, axis=1)


def log_sum(terms: Floats, axis: int | None = None) -> Floats:
    """log(sum(exp(terms))). SciPy's `logsumexp` spends ten times as long on arrays this small."""
    peak = np.maximum.reduce(terms, axis=axis, keepdims=True)
    peak = np.where(np.isfinite(peak), peak, 0)
    return np.log(np.exp(terms - peak).sum(axis=axis)) + peak.squeeze(axis=axis)


def from_log(value: float) -> arb:
    """exp(value), beyond the range of doubles."""
    return arb(0) if value == -math.inf else arb(value).exp().mid()


class FloatOrderStatistic(OrderStatistic):
    """Estimates, good to about ten digits. Where the law itself has fewer, the balls are wider."""

    accuracy = 1e-10

    def __init__(self, law: Law, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._mode, self._spread = map(float, mode_and_spread(n, k))

    def _blur(self, y: float) -> float:
        """How far off R(y) may be, where H is known to fewer digits than a double has."""
        if not (error := self.law.uncertainty(float(self.law.rough_r_transform([y])[0]))) > _SHARP * y:
            return 0.0
        low, high = self.law.r_transform([y - error, y + error]) if error < math.inf else (0, 0)
        return float(high - low) / 2

    def x_at(self, z: Floats) -> Floats:
        """The value of X_(k) at log odds z."""
        return self.law.r_transform(np.logaddexp(0, z))

    def rule(self, log_factor: Callable[[Floats], Floats], accuracy: float | None = None) -> tuple[Floats, Floats]:
        """`adaptive_rule` for the density of z times exp(log_factor(z))."""
        n, k = self.n, self.k
        edges = self._mode + _SPREADS * self._spread
        if self.law.knots.size:
            knots = log_odds(self.law.cumulative_hazard(self.law.knots))
            edges = np.union1d(edges, knots[(knots > edges[0]) & (knots < edges[-1])])

        def log_f(z: Floats) -> Floats:
            factor = log_factor(z)
            return np.where(factor < np.inf, log_density(n, k, z) + factor, -np.inf)

        with np.errstate(all="ignore"):
            return adaptive_rule(log_f, edges, accuracy or self.accuracy)

    @cached_property
    def _mean(self) -> float:
        centre, far = self.law.r_transform(np.logaddexp(0, self._mode) + np.array([0, 500 / self.k])).tolist()
        if not far < centre * 1e205 and far > 1e150:  # a tail of about 1/x or heavier, whose mass no double reaches
            return math.nan
        # Integrating the distance from the centre keeps the error small beside the spread, however large n is.
        nodes, terms = self.rule(lambda z: np.log(np.abs(self.x_at(z) - centre)))
        return centre + float(np.sign(nodes - self._mode) @ np.exp(terms))

    @cached_property
    def _mean_blur(self) -> float:
        return self._blur(float(around_mode(self.n, self.k, 3)))

    def mean(self) -> arb:
        return arb(self._mean, self._mean_blur)

    @cached_property
    def _variance(self) -> float:
        return float(np.exp(self.rule(lambda z: 2 * np.log(np.abs(self.x_at(z) - self._mean)))[1]).sum())

    def variance(self) -> arb:
        return arb(self._variance)

    def diverges(self, tilt: arb) -> bool:
        return bool(tilt > 0) and float(tilt) >= self.k * self.law.far_hazard

    def cumulative_hazard(self, x: arb) -> arb:
        return arb(float(self.law.cumulative_hazard(float(x))))

    def expectation(self, power: int, tilt: arb) -> arb:
        if self.diverges(tilt):
            return arb.pos_inf()
        rate = float(tilt)

        def log_factor(z: Floats) -> Floats:
            x = self.x_at(z)
            return rate * (x - self._mean) + special.xlogy(power, x)

        with np.errstate(all="ignore"):
            return from_log(float(log_sum(self.rule(log_factor)[1]))) * (tilt * self._mean).exp()

    def log_mgf(self, tilt: arb) -> arb:
        value = super().log_mgf(tilt)
        if not abs(tilt) > 0 or value > 1e-3:
            return value
        # Near 0, integrate exp(u) - 1 - u so that the leading terms do not cancel.

        def log_factor(z: Floats) -> Floats:
            u = float(tilt) * (self.x_at(z) - self._mean)
            return np.where(u > 30, u, np.log(np.where(np.abs(u) < 1e-4, u * u / 2 * (1 + u / 3), np.expm1(u) - u)))

        with np.errstate(all="ignore"):
            return arb(math.log1p(np.exp(self.rule(log_factor, 1e-9)[1]).sum()))

    def above(self, x: arb) -> arb:
        return self._tail(x, upper=True)

    def below(self, x: arb) -> arb:
        return self._tail(x, upper=False)

    def r_transform(self, y: arb) -> arb:
        return arb(float(self.law.r_transform(float(y))), self._blur(float(y)))

    def hazard(self, x: arb) -> arb:
        return arb(float(self.law.hazard(float(x))))

    def _tail(self, x: arb, upper: bool) -> arb:
        if x.is_nan():
            return x
        y, error = float(self.law.cumulative_hazard(float(x))), self.law.uncertainty(float(x))
        if not x.is_finite() or not (x.rad() > _SHARP * abs(x.mid()) or math.inf > error > _SHARP * y):
            return from_log(log_tail(self.n, self.k, y, upper))
        ends = self.law.cumulative_hazard([float(x.lower()), float(x.upper())]) + np.array([-error, error])
        return arb.union(*(from_log(log_tail(self.n, self.k, end, upper)) for end in ends.tolist()))
