"""The law of Y_(k), the k-th largest of n standard exponentials, in balls: its density, moments and tails.

If X has the cumulative hazard H, then H(X) is a standard exponential. So a tail of any continuous law's order statistic
at x is a tail of Y_(k) at y = H(x).

The moments come from Rényi's representation: Y_(k) is a sum of independent exponentials with the rates k, ..., n.

Y_(k) is above y if at least k of the n draws are, so its tails are binomial, with the probability exp(-y) of success.
The smaller tail is summed from its largest term, and a geometric series bounds the terms that are left out. Where the
sum would be long, the same tail is found as an incomplete beta integral, by Gauss rules with bounded error. Either way
a tail keeps its relative accuracy, however small it is.

The constants here choose between methods and lengths. No enclosure's truth depends on them, except that `_RHO` must be
a power of two.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from bounds.balls import plus_or_minus, tolerance, up_to, wanted_bits
from bounds.order.certified import gauss
from bounds.order.certified.weight import Rank, bound_on_powers

_NARROW = 1024
"""A ball y is narrow if n times its radius is below min(y, 1) over this. Its tail then takes only one sum."""

_DEPTH_PER_BIT, _SPARE_DEPTH = 0.7, 8
"""A sum is planned to run until its terms have fallen by exp(-depth). The depth is about log 2 for each wanted bit,
plus a margin."""

_SHORTEST_SUM, _LONGEST_SUM = 4, 512
"""The numbers of terms in a sum. Past the longest, the beta integral is quicker, unless the variance is small."""

_RHO = 4
"""The Bernstein ellipse on which the beta density is bounded. It must be a power of two: see `gauss.semi_axes`."""

_PANEL_IN_DEVIATIONS, _MOST_LOG_FALL = 4, 24
"""A panel of the beta integral is at most 4 standard deviations wide, and its log density falls by about 24 at most."""

_MEAN_HEIGHT_SHARE = 16
"""A panel's integral is guessed to be at least its half-width times its greatest height, over this."""


def normaliser(n: Rank, k: Rank) -> arb:
    """The constant C = n!/((k - 1)! (n - k)!) in the density C F^(n-k) S^(k-1) f of an order statistic."""
    return _normaliser(n, k, ctx.prec)


@lru_cache(maxsize=1024)
def _normaliser(n: Rank, k: Rank, _precision: int) -> arb:
    return (arb(n + 1).lgamma() - arb(k).lgamma() - arb(n - k + 1).lgamma()).exp()


def mean(n: Rank, k: Rank) -> arb:
    """E Y_(k) = 1/k + ... + 1/n."""
    return arb(n + 1).digamma() - arb(k).digamma()


def variance(n: int, k: int) -> arb:
    """Var Y_(k) = 1/k² + ... + 1/n²."""
    return _variance(n, k, ctx.prec)


@lru_cache(maxsize=256)
def _variance(n: int, k: int, _precision: int) -> arb:
    return arb(2).zeta(k) - arb(2).zeta(n + 1)


def log_mgf(n: int, k: int, tilt: arb) -> arb:
    """log E exp(tilt (Y_(k) - E Y_(k))). It is infinite if tilt >= k, and NaN if balls cannot tell whether it is."""
    if tilt.is_zero():
        return arb(0)
    if tilt >= k:
        return arb.pos_inf()
    if not tilt < k:
        return arb.nan()
    # The moment generating function is the product of i/(i - tilt), for i from k to n.
    minus_log_denominator = (k - tilt).lgamma() - (n + 1 - tilt).lgamma()
    return minus_log_denominator + arb(n + 1).lgamma() - arb(k).lgamma() - tilt * mean(n, k)


def density_and_decay(n: Rank, k: Rank, s: arb, f: arb) -> tuple[arb, arb]:
    """The density of Y_(k) at a point y, and minus the slope of its logarithm there.

    The point is given by the two tails of one draw: `s` is S = exp(-y), and `f` is the distribution function
    F = 1 - exp(-y), not a density. The density is log-concave, so the tail on the far side from the mode is at most
    density/|decay|.
    """
    density = normaliser(n, k) * s**k * f ** (n - k)
    decay = k - (n - k) * s / f if k < n else arb(k)
    return density, decay


def above(n: int, k: int, y: arb) -> arb:
    """P(Y_(k) > y), to full relative accuracy however small it is."""
    return _tail(n, k, y, upper=True)


def below(n: int, k: int, y: arb) -> arb:
    """P(Y_(k) < y), to full relative accuracy however small it is."""
    return _tail(n, k, y, upper=False)


def _tail(n: int, k: int, y: arb, upper: bool) -> arb:
    """A ball that holds the tail at every point of the ball y."""
    if not y.is_finite():
        return up_to(arb(1))
    if y.is_exact():
        return _tail_at_point(n, k, y, upper)
    is_narrow = y > 0 and n * y.rad() < y.min(arb(1)) / _NARROW
    if is_narrow:  # by the mean value theorem
        density, _ = density_and_decay(n, k, (-y).exp(), -(-y).expm1())
        return _tail_at_point(n, k, y.mid(), upper) + plus_or_minus(density * y.rad())
    return _tail_at_point(n, k, y.lower(), upper).union(_tail_at_point(n, k, y.upper(), upper))


def _tail_at_point(n: int, k: int, y: arb, upper: bool) -> arb:
    """The tail at an exact y. The smaller of the two tails is computed, and the other is 1 minus that."""
    if y <= 0:
        return arb(1) if upper else arb(0)
    S = (-y).exp()
    F = 1 - S if S < 0.5 else -(-y).expm1()
    # Compare the expected count with the rank, on the side where both are smaller and so have more digits.
    upper_is_smaller = bool(n * S.mid() < k - 0.5) if 2 * k <= n else bool(n * F.mid() > n - k + 0.5)
    # Y_(k) is below y exactly if at least n - k + 1 draws are, each with the probability F.
    smaller = _binomial_tail(n, k, S, F) if upper_is_smaller else _binomial_tail(n, n - k + 1, F, S)
    return smaller if upper_is_smaller == upper else 1 - smaller


def _binomial_tail(n: int, k: int, p: arb, q: arb) -> arb:
    """P(Binomial(n, p) >= k), for k above the mean, with q = 1 - p."""
    odds = p / q
    depth = _DEPTH_PER_BIT * wanted_bits() + _SPARE_DEPTH
    count_variance = max(k * (n - k) / n, 1)
    length = _planned_length(float(odds) * (n - k) / (k + 1), count_variance, depth)
    ends_soon = count_variance * depth < _LONGEST_SUM**2 / 8  # even from the mean, within half the longest sum
    while length <= _LONGEST_SUM or ends_soon:
        in_first_terms = _sum_over_first_term(n, k, odds, length)
        if in_first_terms is not None:
            # The first term is binomial(n, k)·p^k·q^(n-k), and binomial(n, k) is C/k.
            return in_first_terms * normaliser(n, k) * p**k * q ** (n - k) / k
        length *= 2
    return _beta_integral(n, k, p, math.sqrt(count_variance) / n)


def _planned_length(first_ratio: float, count_variance: float, depth: float) -> int:
    """About how many terms it takes for them to fall by exp(-depth). It is a power of two, so that sums share terms.

    Term j is about exp(-j·fall - j²/(2·variance)) times the first, where exp(-fall) is the ratio of the first two.
    """
    fall = -math.log(min(max(first_ratio, 1e-300), 1))
    root_of_quadratic = 2 * depth / (fall + math.sqrt(fall**2 + 2 * depth / count_variance))
    return 2 ** math.ceil(math.log2(_SHORTEST_SUM + root_of_quadratic))


def _sum_over_first_term(n: int, k: int, odds: arb, length: int) -> arb | None:
    """The binomial tail divided by its first term. None if the terms after the first `length` are not negligible."""
    polynomial, next_coefficient, largest_ratio = _terms(n, k, min(length, n - k + 1), ctx.prec)
    total = polynomial(odds)
    if next_coefficient.is_zero():
        return total
    # Term i + 1 of the tail is (n - i)/(i + 1)·odds times term i, and that falls with i. So the terms that are left out
    # are at most a geometric series with this ratio.
    ratio = largest_ratio * odds
    remainder = next_coefficient * odds.abs_upper() ** polynomial.length() / (1 - ratio)
    return total + up_to(remainder) if ratio < 1 and remainder < tolerance() else None


class _Terms(NamedTuple):
    """The first terms of a binomial tail over its first term, as a polynomial in the odds p/q."""

    polynomial: arb_poly
    """Its coefficient of degree j is binomial(n, k + j)/binomial(n, k)."""

    next_coefficient: arb
    """The first coefficient that is left out. It is 0 if the polynomial is the whole tail."""

    largest_ratio: arb
    """No later coefficient is more than this times the one before it."""


@lru_cache(maxsize=128)
def _terms(n: int, k: int, length: int, _precision: int) -> _Terms:
    coefficients = [arb(1)]
    for successes in range(k, k + length):
        coefficients.append(coefficients[-1] * (n - successes) / (successes + 1))
    largest_ratio = arb(max(n - k - length, 0)) / (k + length + 1)
    return _Terms(arb_poly(coefficients[:-1]), coefficients[-1], largest_ratio)


def _beta_integral(n: int, k: int, p: arb, deviation: float) -> arb:
    """P(Binomial(n, p) >= k), as the integral of the beta density C (1 - t)^(n-k) t^(k-1) from 0 to p.

    `deviation` is about that density's standard deviation. Panels march down from p until the rest is negligible. The
    density is log-concave, so its tangent bounds that rest. The result is NaN if the panels reach 0 first.
    """
    a, b = n - k, k - 1
    major, _ = gauss.semi_axes(_RHO)
    total = arb(0)
    high = p
    widest = arb(_PANEL_IN_DEVIATIONS * deviation)
    while high > 0:
        height = (1 - high) ** a * high**b
        log_slope = b / high - a / (1 - high)
        is_left_of_mode = log_slope > 0
        # For t < high, the integrand is at most height·exp(-log_slope·(high - t)), whose integral is below
        # height/log_slope.
        if is_left_of_mode and height / log_slope < total * tolerance():
            return (total + up_to(height / log_slope)) * normaliser(n, k)

        width_by_slope = _MOST_LOG_FALL / abs(log_slope.mid()) if is_left_of_mode else widest
        half = min(widest, high.mid(), width_by_slope).mid() / 2
        centre = high - half
        # `peak` bounds |1 - z|^a |z|^b on the complex disc of this radius, which holds the panel's Bernstein ellipse.
        # `gauss.enclosure` widens the rule's sum by the error bound that follows, whatever size is chosen.
        peak = bound_on_powers(centre, a, b, half * major)
        target = (total / half).max(height / _MEAN_HEIGHT_SHARE) * tolerance()
        size = gauss.unshared_size(peak, _RHO, target)
        if size is None:
            widest = half
            continue

        points = ((centre + half * node, weight) for node, weight in gauss.rule(size))
        rule_sum = sum((1 - point) ** a * point**b * weight for point, weight in points)
        total += half * gauss.enclosure(rule_sum, peak, _RHO, size)
        high -= 2 * half
    return arb.nan()
