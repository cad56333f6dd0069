"""Tails of Y_(k), the order statistic of n standard exponentials, in balls.

P(Y_(k) > y) is the chance that at least k of n coins land heads, each with chance exp(-y).
"""

import math
from functools import lru_cache

from flint import arb, arb_poly, ctx

from bounds.balls import either_way, tolerance, up_to, wanted_bits
from bounds.order.certified import gauss

_LONGEST_SUM = 512


@lru_cache(maxsize=1024)
def _normaliser(n: gauss.Rank, k: gauss.Rank, _precision: int) -> arb:
    return (arb(n + 1).lgamma() - arb(k).lgamma() - arb(n - k + 1).lgamma()).exp()


def normaliser(n: gauss.Rank, k: gauss.Rank) -> arb:
    """C in the density C F^(n-k) S^(k-1) f of X_(k)."""
    return _normaliser(n, k, ctx.prec)


def mean(n: gauss.Rank, k: gauss.Rank) -> arb:
    """E Y_(k) = 1/k + ... + 1/n."""
    return arb(n + 1).digamma() - arb(k).digamma()


def variance(n: int, k: int) -> arb:
    """Var Y_(k) = 1/k² + ... + 1/n²."""
    return _variance(n, k, ctx.prec)


@lru_cache(maxsize=256)
def _variance(n: int, k: int, _precision: int) -> arb:
    return arb(2).zeta(k) - arb(2).zeta(n + 1)


def log_mgf(n: int, k: int, tilt: arb) -> arb:
    """log E exp(tilt (Y_(k) - E Y_(k))), for tilt < k."""
    if tilt.is_zero() or not tilt < k:
        return arb(0) if tilt.is_zero() else arb.pos_inf() if tilt >= k else arb.nan()
    shifted = (k - tilt).lgamma() - (n + 1 - tilt).lgamma()
    return shifted + arb(n + 1).lgamma() - arb(k).lgamma() - tilt * mean(n, k)


def density_and_decay(n: gauss.Rank, k: gauss.Rank, s: arb, f: arb) -> tuple[arb, arb]:
    """The density of Y_(k) where exp(-y) = s = 1 - f, and minus the slope of its logarithm.

    The density is log-concave, so the tail on the far side from the mode is at most density/|decay|.
    """
    return normaliser(n, k) * s**k * f ** (n - k), k - (n - k) * s / f if k < n else arb(k)


def above(n: int, k: int, y: arb) -> arb:
    """P(Y_(k) > y), at any depth."""
    return _tail(n, k, y, upper=True)


def below(n: int, k: int, y: arb) -> arb:
    """P(Y_(k) < y), at any depth."""
    return _tail(n, k, y, upper=False)


def _tail(n: int, k: int, y: arb, upper: bool) -> arb:
    if not y.is_finite():
        return up_to(arb(1))
    if y.is_exact():
        return _at_point(n, k, y, upper)
    if y > 0 and n * y.rad() < y.min(arb(1)) / 1024:
        density = density_and_decay(n, k, (-y).exp(), -(-y).expm1())[0]
        return _at_point(n, k, y.mid(), upper) + either_way(density * y.rad())
    return _at_point(n, k, y.lower(), upper).union(_at_point(n, k, y.upper(), upper))


def _at_point(n: int, k: int, y: arb, upper: bool) -> arb:
    if y <= 0:
        return arb(int(upper))
    s = (-y).exp()
    f = 1 - s if s < 0.5 else -(-y).expm1()
    right_is_small = bool(n * s.mid() < k - 0.5) if 2 * k <= n else bool(n * f.mid() > n - k + 0.5)
    small = _at_least(n, k, s, f) if right_is_small else _at_least(n, n - k + 1, f, s)
    return small if right_is_small == upper else 1 - small


def _at_least(n: int, k: int, p: arb, q: arb) -> arb:
    """P(Binomial(n, p) >= k) for k above the mean, with q = 1 - p."""
    odds, depth = p / q, 0.7 * wanted_bits() + 8
    # The j-th term is about exp(-j·fall - j²/(2·variance)) times the first.
    fall, variance = -math.log(min(max(float(odds) * (n - k) / (k + 1), 1e-300), 1)), max(k * (n - k) / n, 1)
    length = 2 ** math.ceil(math.log2(4 + 2 * depth / (fall + math.sqrt(fall**2 + 2 * depth / variance))))
    while length <= _LONGEST_SUM or variance * depth < _LONGEST_SUM**2 / 8:
        terms, following, ratio = _terms(n, k, min(length, n - k + 1), ctx.prec)
        total = terms(odds)
        rest = following * odds.abs_upper() ** terms.length() / (1 - ratio * odds)
        if following.is_zero() or (ratio * odds < 1 and rest < tolerance()):
            return (total if following.is_zero() else total + up_to(rest)) * normaliser(n, k) * p**k * q ** (n - k) / k
        length *= 2
    return _beta_integral(n, k, p, math.sqrt(variance) / n)


@lru_cache(maxsize=128)
def _terms(n: int, k: int, length: int, _precision: int) -> tuple[arb_poly, arb, arb]:
    """The polynomial with coefficients C(n, k + j)/C(n, k), the next one, and their largest ratio after that."""
    coefficients = [arb(1)]
    for heads in range(k, k + length):
        coefficients.append(coefficients[-1] * (n - heads) / (heads + 1))
    return arb_poly(coefficients[:-1]), coefficients[-1], arb(max(n - k - length, 0)) / (k + length + 1)


def _beta_integral(n: int, k: int, p: arb, sigma: float) -> arb:
    """The same probability as the integral of the beta density up to p, in panels marching down from p."""
    a, b, rho = n - k, k - 1, 4
    total, high, width = arb(0), p, arb(4 * sigma)
    while high > 0:
        height, slope = (1 - high) ** a * high**b, b / high - a / (1 - high)
        if slope > 0 and height / slope < total * tolerance():
            return (total + up_to(height / slope)) * normaliser(n, k)
        half = min(width, high.mid(), 24 / abs(slope.mid()) if slope > 0 else width).mid() / 2
        centre = high - half
        peak = gauss.power_peak(centre, a, b, half * gauss.semi_axes(rho)[0])
        size = gauss.size_for(peak, rho, (total / half).max(height / 16) * tolerance())
        if size is None:
            width = half
            continue
        points = ((centre + half * node, weight) for node, weight in gauss.rule(size))
        area = sum((1 - point) ** a * point**b * weight for point, weight in points)
        total += half * (area + either_way(gauss.error(peak, rho, size)))
        high -= 2 * half
    return arb.nan()
