"""The density and the tails of an order statistic in floats. The rest of this package takes them from here.

X_(k) is the k-th largest of n draws from a continuous law with distribution function F, survival function S = 1 - F
and cumulative hazard H = -log S. Two changes of variable remove the law:

    y = H(X_(k)), which is distributed as Y_(k), the k-th largest of n standard exponentials;
    z = log(F/S) at X_(k), its log odds, which runs over the whole line.

S(X_(k)) is Beta(k, m), where m = n - k + 1. So z has the density F^m·S^k / B(k, m), with F = 1/(1 + e^-z). That is
log-concave and close to normal, and its mode is log(m/k).

The logarithm of the density is a sum of terms of size n that nearly cancel, so it is never computed as written. It is
the value at the mode, from Stirling's series, less the *fall* from there:

    fall at (mode + shift) = (n + 1)·K(m/(n + 1), shift),   where K(p, t) = log(1 + p·(e^t - 1)) - p·t.

K is the cumulant generating function of a centred Bernoulli(p) variable. Since K(p, t) = K(1 - p, -t), each value can
be had in two forms: the one with t <= 0 cannot overflow, and the one with p <= 1/2 keeps the most digits.

The functions take one n and one k. `Densities` takes arrays of them. `bounds.order.certified` has a density of its own,
which this one is there to check, so the two stay apart.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bounds.laws.arrays import Floats
from bounds.order.location import mode_and_spread

LOWEST_LOG_ODDS = -700.0
"""The least z at which doubles can follow a draw: a little below it, y ≈ e^z underflows."""

DENSITY_ERROR = 3e-11
"""An estimate of the relative error of the density. It goes into the error estimate of a mean, so it must not be too
small."""

_LARGE_N = 10**5
"""Past this n, a p close to 1 costs K too many digits, and its other form is used. `DENSITY_ERROR` relies on that."""

_LARGE_N_AT_ONE_POINT = 10**9
"""The same threshold for `log_density_at`. It trades the accuracy of very deep tails for speed."""

_LARGEST_EXPONENT = 700
"""e^t is a finite double up to about this t."""

_LINEAR_FROM = 600
"""Past this t, the 1 in 1 + p·(e^t - 1) is lost in rounding, and K is a straight line."""

_LARGEST_SHIFT = 1e280
"""Shifts are clipped to this size, so that n + 1 times one of them is still finite."""

_STIRLING_SERIES_FROM = 60
"""Above this argument, two terms of Stirling's series are within 1e-12 of its sum, and three within rounding."""

_SMALLEST_DIRECT_TAIL = 1e-250
"""A tail below this is near underflow, so it is not taken from SciPy's incomplete beta function."""

_LOG_DENSITY_AS_TAIL = -1e12
"""Below this, the log density stands in for the log tail. The two then agree to about ten digits."""

_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(8)

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


# The change of variable


def log_odds(y: ArrayLike) -> Floats:
    """Return z = log(F/S) from y = -log S."""
    with np.errstate(all="ignore"):
        return np.asarray(y) + np.log(-np.expm1(-np.asarray(y)))


def y_from_log_odds(z: ArrayLike) -> Floats:
    """Return y = -log S from z = log(F/S). This is the inverse of `log_odds`."""
    return np.logaddexp(0, z)


# The density


def _bernoulli_cgf(p: Floats, t: Floats, linear_from: float | None = None) -> Floats:
    """Return K(p, t). If t may be large enough for e^t to overflow, give the t from which K is continued as a line."""
    capped = t if linear_from is None else np.minimum(t, linear_from)
    cgf = np.log1p(p * np.expm1(capped)) - p * t
    return cgf if linear_from is None else cgf + (t - capped)


def log_density(n: int, k: int, z: ArrayLike) -> Floats:
    """Return the log density of the log odds of X_(k), at z."""
    mode, log_peak = _mode_and_log_peak(n, k)
    return log_shape(n, k, np.asarray(z, dtype=float) - mode) + log_peak


def log_shape(n: int | Floats, k: int | Floats, shift: Floats) -> Floats:
    """Return the log density at mode + `shift`, less its value at the mode. That is minus the fall.

    It uses the form of K that cannot overflow. For one large whole n, it takes the other where that is better.
    """
    m = n - k + 1
    distance = np.abs(shift)
    p = np.where(shift > 0, k, m) / (n + 1)
    cgf = _bernoulli_cgf(p, -distance)
    if isinstance(n, int) and n > _LARGE_N:
        complement = np.where(shift > 0, m, k) / (n + 1)
        other_form = _bernoulli_cgf(complement, np.minimum(distance, _LARGEST_EXPONENT))
        cgf = np.where((complement < p) & (distance < _LARGEST_EXPONENT), other_form, cgf)
    return -(n + 1) * cgf


def log_density_at(n: int, k: int, y: float) -> float:
    """Return `log_density` at the single z that belongs to y = -log S. It is still a density in z.

    K is written out with `math`, because NumPy takes ten times as long on one number.
    """
    mode, log_peak = _mode_and_log_peak(n, k)
    shift = y + math.log(-math.expm1(-y)) - mode
    if n > _LARGE_N_AT_ONE_POINT:
        return log_peak + float(log_shape(n, k, np.array(shift)))
    p = (k if shift > 0 else n - k + 1) / (n + 1)
    t = -abs(shift)
    return log_peak - (n + 1) * (math.log1p(p * math.expm1(t)) - p * t)


@lru_cache(maxsize=256)
def _mode_and_log_peak(n: int, k: int) -> tuple[float, float]:
    """Return the mode of z, and the log density there.

    At the mode F = m/(n + 1) and S = k/(n + 1). So the large terms of Stirling's formula for B(k, m) cancel F^m·S^k
    exactly, which leaves sqrt(m·k/(2·pi·(n + 1))) and the three remainders.
    """
    m = n - k + 1
    mode, _ = mode_and_spread(n, k)
    correction = _stirling_remainder(n + 1) - _stirling_remainder(m) - _stirling_remainder(k)
    return float(mode), 0.5 * math.log(m * k / (2 * math.pi * (n + 1))) + correction


def _stirling_remainder(a: int) -> float:
    """Return log Γ(a) less Stirling's approximation to it."""
    if a > _STIRLING_SERIES_FROM:
        return (1 / 12 - (1 / 360 - 1 / (1260 * a * a)) / (a * a)) / a
    return math.lgamma(a) - (a - 0.5) * math.log(a) + a - LOG_ROOT_TWO_PI


def _stirling_remainders(a: Floats) -> Floats:
    """Return `_stirling_remainder` on an array, to within 1e-12."""
    small = np.minimum(a, _STIRLING_SERIES_FROM)
    from_gamma = special.gammaln(small) - (small - 0.5) * np.log(small) + small - LOG_ROOT_TWO_PI
    from_series = (1 / 12 - 1 / (360 * a * a)) / a
    return np.where(a > _STIRLING_SERIES_FROM, from_series, from_gamma)


class Densities:
    """The density of z for arrays of n and k, which broadcast against the arguments of each method.

    It always uses the form of K with p <= 1/2, so that p and the sign of t can be worked out once for each rank.
    `spread` is sqrt((n + 1)/(k·m)), so the log density has the curvature -1/spread² at the mode. It is about the
    standard deviation of z.
    """

    def __init__(self, n: ArrayLike, k: ArrayLike) -> None:
        self.n = np.asarray(n, dtype=float)
        self.k = np.asarray(k, dtype=float)
        self.mode, self.spread = mode_and_spread(self.n, self.k)
        self._p = np.minimum(self.k, self.n - self.k + 1) / (self.n + 1)
        # A negative mode means m < k, so p is m/(n + 1) and t is the shift. Otherwise p is k/(n + 1), and t is negated.
        self._sign_of_t = np.where(self.mode < 0, 1.0, -1.0)

    @cached_property
    def log_peak(self) -> Floats:
        """The log density at the mode."""
        m = self.n - self.k + 1
        correction = _stirling_remainders(self.n + 1) - _stirling_remainders(self.k) - _stirling_remainders(m)
        return correction - np.log(self.spread) - LOG_ROOT_TWO_PI

    def fall(self, shift: Floats) -> Floats:
        """Return how far the log density at mode + `shift` lies below its peak."""
        t = np.clip(self._sign_of_t * shift, -_LARGEST_SHIFT, _LARGEST_SHIFT)
        return (self.n + 1) * np.maximum(_bernoulli_cgf(self._p, t, _LINEAR_FROM), 0)

    def steepness(self, shift: Floats) -> Floats:
        """Return the absolute value of the derivative of `fall`."""
        excess = self._p * np.expm1(np.minimum(self._sign_of_t * shift, _LINEAR_FROM))
        return (self.n + 1) * (1 - self._p) * np.abs(excess) / (1 + excess)

    def log_density(self, z: Floats) -> Floats:
        """Return the log density at z."""
        return self.log_peak - self.fall(z - self.mode)


# The tails


def log_tail(n: int, k: int, y: float, upper: bool) -> float:
    """Return log P(Y_(k) > y) if `upper`, and else log P(Y_(k) < y), however small the probability is.

    The largest of three exponentials is below log 2 with probability 1/8:

    >>> round(math.exp(log_tail(3, 1, math.log(2), upper=False)), 12)
    0.125
    """
    if not 0 < y < math.inf:
        is_certain = (y <= 0) == upper
        return 0.0 if is_certain else -math.inf
    m = n - k + 1
    S, F = math.exp(-y), -math.expm1(-y)
    # The incomplete beta function is given the smaller of S and F, which is the one that has all its digits.
    if S < 0.5:
        tail = special.betainc(k, m, S) if upper else special.betaincc(k, m, S)
    else:
        tail = special.betaincc(m, k, F) if upper else special.betainc(m, k, F)
    if tail > _SMALLEST_DIRECT_TAIL:
        return math.log(tail)
    return _log_deep_tail(n, k, y, slope=m * S - k * F)


def _log_deep_tail(n: int, k: int, y: float, slope: float) -> float:
    """Return the log of the tail beyond a y that is far from the mode. `slope` is that of the log density of z there.

    So far out, the density is its tangent exponential times a factor near 1, which suits Gauss-Laguerre quadrature.
    """
    log_height = log_density_at(n, k, y)
    if log_height < _LOG_DENSITY_AS_TAIL:
        return log_height
    z = float(log_odds(y))
    # Put z' = z - s/slope, which moves away from the mode as s rises from 0. The tail is then density(z)/|slope| times
    # the integral over s of exp(-s)·[exp(s)·density(z')/density(z)]. The rule is applied to the bracket.
    log_over_tangent = log_density(n, k, z - _LAGUERRE_NODES / slope) - log_height + _LAGUERRE_NODES
    return log_height - math.log(abs(slope)) + math.log(_LAGUERRE_WEIGHTS @ np.exp(log_over_tangent))


def tail_probabilities(n: int | Floats, k: int | Floats, y: Floats, upper: bool) -> Floats:
    """Return P(Y_(k) > y) if `upper`, and else P(Y_(k) < y), on arrays. Unlike `log_tail`, it can underflow to 0."""
    if upper:
        return special.betainc(k, n - k + 1, np.exp(-y))
    return special.betainc(n - k + 1, k, -np.expm1(-y))


def log_exponential_mass(low: Floats, high: Floats) -> Floats:
    """Return the log of the probability that a standard exponential lies between `low` and `high`.

    This is the law of the step to the next order statistic. By Rényi's representation, j·(Y_(j) - Y_(j+1)) is a
    standard exponential, and is independent of Y_(j+1).
    """
    return np.log(-np.expm1(low - high)) - low
