"""A simulated log-MGF or entropy of X_(k), the k-th largest of n draws, by importance sampling.

The log-MGF is the log of the moment generating function E exp(λ·X_(k)), and λ is the *tilt*. At a large tilt, the mean
of exp(λ·X_(k)) comes from values that plain draws never reach. So each quantity is written as the mean of a
non-negative term, and the proposal is a histogram of that term times the density, which is close to the ideal proposal.
It is mixed with a histogram of the density alone (a defensive mixture).

The histogram is over the *normal score* of X_(k): an increasing function of it that is nearly standard normal, and
whose exact density is known (see `OrderStatistics`). The interval is the normal approximation, so it is only
approximate. These estimates check the integrals of `bounds.order`, and so stay apart from them. Each function does take
one computed value, a mean or a log-MGF, on which to centre its term.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.many_ranks import OrderStatistics
from simulations.order.draws import Draws
from simulations.order.estimate import Estimate

_LARGEST_SCORE, _MOST_SHARE_AT_END = 400, 1e-9
"""The histogram covers the scores up to this size, and whatever lies beyond is left out of the mean. So there is no
estimate if an end bin has more than this share of the proposal."""

_BINS, _MOST_TRIALS = 800, 10_000
"""The bins of the histogram, and the most draws made however many are asked for. They affect the interval's width. An
`Estimate` still reports the number of trials that was asked for."""

_SHARE_BY_DENSITY, _SHARE_BY_INTEGRAND = 0.2, 0.8
"""The weights of the mixture. They must add up to 1, and otherwise affect only the variance."""

_SMALL_EXPONENT, _LARGE_EXPONENT = 1e-4, 30
"""A term is replaced by its leading order where |u| is below the first, at which its formula cancels, and where u is
above the second, beyond which it could overflow. The relative errors are below 1e-4 and 1e-11."""


class _LogInterval(NamedTuple):
    """The logarithms of an estimate and of the ends of its interval."""

    estimate: float
    low: float
    high: float


def simulate_log_mgf(law: Law, draws: Draws, tilt: float, mean: float, alpha: float) -> Estimate | None:
    """Estimate log E exp(u), for u = tilt·(X_(k) - mean), where `mean` is that of X_(k). None means that it cannot be.

    As u has mean 0, E exp(u) is 1 plus the mean of exp(u) - 1 - u. That avoids cancellation when the tilt is small.
    """

    def log_term(x: Floats) -> Floats:
        u = tilt * (x - mean)
        term = np.where(np.abs(u) < _SMALL_EXPONENT, u * u / 2, np.expm1(u) - u)
        return np.where(u > _LARGE_EXPONENT, u, np.log(term))

    log_excess = _log_mean(law, draws, log_term, alpha)
    if log_excess is None:
        return None
    estimate, low, high = np.logaddexp(0, log_excess).tolist()
    return Estimate("importance", draws.trials, draws.trials, estimate, low, high)


def simulate_entropy(law: Law, draws: Draws, tilt: float, log_mgf: float, alpha: float) -> Estimate | None:
    """Estimate Ent Z = E Z·log Z - E Z·log E Z, for Z = exp(tilt·X_(k)). None means that it cannot be.

    `log_mgf` is log E Z. For u = log Z - `log_mgf`, the entropy is E Z times the mean of u·exp(u). As exp(u) has
    the mean 1, that is also the mean of 1 + (u - 1)·exp(u), which is never negative.
    """

    def log_term(x: Floats) -> Floats:
        u = tilt * x - log_mgf
        term = np.where(np.abs(u) < _SMALL_EXPONENT, u * u / 2, u * np.exp(u) - np.expm1(u))
        return np.where(u > _LARGE_EXPONENT, u + np.log(u - 1), np.log(term))

    log_mean = _log_mean(law, draws, log_term, alpha)
    if log_mean is None:
        return None
    # The estimate itself is the unit, as it may be far outside the range of floats.
    low = math.exp(log_mean.low - log_mean.estimate)
    high = math.exp(log_mean.high - log_mean.estimate)
    return Estimate("importance", draws.trials, draws.trials, 1.0, low, high, log_scale=log_mgf + log_mean.estimate)


@np.errstate(all="ignore")
def _log_mean(law: Law, draws: Draws, log_term: Callable[[Floats], Floats], alpha: float) -> _LogInterval | None:
    """Estimate the mean of exp(log_term(X_(k))). None means too few trials, or mass beyond the histogram's ends."""
    statistic = OrderStatistics(draws.n, draws.k)
    trials = min(draws.trials, _MOST_TRIALS)
    rng = draws.streams("tilted")

    def log_density_and_integrand(scores: Floats) -> tuple[Floats, Floats]:
        z = statistic.at_score(scores)  # log(F/S), so that the cumulative hazard is log(1 + exp(z))
        log_terms = log_term(law.r_transform(np.logaddexp(0, z)))
        # `log_over_normal` is the log of the score's exact density over the standard normal one.
        log_density = statistic.log_over_normal(z) - scores**2 / 2 - math.log(2 * math.pi) / 2
        return log_density, np.where(np.isfinite(log_terms), log_density + log_terms, -np.inf)

    edges = np.sinh(np.linspace(-1, 1, _BINS + 1) * math.asinh(_LARGEST_SCORE))  # narrow bins in the bulk
    widths = np.diff(edges)
    density_at_edges, integrand_at_edges = log_density_and_integrand(edges)
    by_density, by_integrand = _histogram(density_at_edges, widths), _histogram(integrand_at_edges, widths)
    shares = _SHARE_BY_DENSITY * by_density + _SHARE_BY_INTEGRAND * by_integrand
    spills_over_an_end = max(shares[0], shares[-1]) > _MOST_SHARE_AT_END
    if trials <= 1 or not np.isfinite(shares).all() or spills_over_an_end:
        return None

    bins = rng.choice(_BINS, trials, p=shares)
    _, log_integrand = log_density_and_integrand(edges[bins] + widths[bins] * rng.random(trials))
    # A score is uniform within its bin, so the proposal's density is share/width. Each weight is the integrand over
    # that, and so has the wanted mean whatever the histogram is.
    return _normal_interval(log_integrand - np.log(shares / widths)[bins], alpha)


def _histogram(log_heights: Floats, widths: Floats) -> Floats:
    """The share of each bin, given a function's logs at the edges. A bin is as high as the higher of its edges."""
    return special.softmax(np.maximum(log_heights[1:], log_heights[:-1]) + np.log(widths))


def _normal_interval(log_weights: Floats, alpha: float) -> _LogInterval:
    """The mean of the weights, with the interval that the central limit theorem gives, cut off at 0."""
    log_unit = log_weights.max()
    weights = np.exp(log_weights - log_unit)
    radius = -special.ndtri(alpha / 2) * weights.std() / math.sqrt(len(weights))
    estimate, low, high = log_unit + np.log(np.maximum(weights.mean() + np.array([0, -radius, radius]), 0))
    return _LogInterval(float(estimate), float(low), float(high))
