"""The independent route: textbook formulas in NumPy and SciPy. Nothing here imports the code under test.

As in the paper, ranks count from the top: X(1) is the largest of the n draws, and X(n) the smallest.

`integrated` and `simulated` both give a pair X, E, so a formula such as E(exp(X(k))) is written once and can then be
computed by quadrature or by drawing and sorting.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import optimize, special, stats


@dataclass(frozen=True)
class Exponential:
    rate: float

    @property
    def name(self):
        return f"exponential({self.rate})"

    @property
    def L(self):
        return self.rate

    def density(self, x):
        return self.rate * np.exp(-self.rate * x)

    def survival(self, x):
        return np.exp(-self.rate * x)

    def inverse_survival(self, chance):
        return -math.log(chance) / self.rate

    def draw(self, rng, shape):
        return rng.exponential(1 / self.rate, shape)


@dataclass(frozen=True)
class AbsoluteGaussian:
    """The law of |N(mu, sigma²)|."""

    mu: float
    sigma: float

    @property
    def name(self):
        return f"absgauss({self.mu},{self.sigma})"

    @property
    def L(self):
        """The hazard rises, so it is least at 0, where it equals the density."""
        return float(self.density(0))

    def density(self, x):
        return stats.norm.pdf(x, self.mu, self.sigma) + stats.norm.pdf(-x, self.mu, self.sigma)

    def survival(self, x):
        return special.ndtr((self.mu - x) / self.sigma) + special.ndtr((-self.mu - x) / self.sigma)

    def inverse_survival(self, chance):
        if chance >= self.survival(0):
            return 0.0
        return optimize.brentq(lambda x: self.survival(x) - chance, 0, self.mu + 40 * self.sigma, xtol=1e-15)

    def draw(self, rng, shape):
        return np.abs(rng.normal(self.mu, self.sigma, shape))


# The three arms of the paper's experiments.
ARM_A = AbsoluteGaussian(0, 2)
ARM_B = AbsoluteGaussian(3.5, 2)
ARM_C = Exponential(0.25)
PAPERS_ARMS = (ARM_A, ARM_B, ARM_C)


def above(dist, n, k, x):
    """P(X(k) ≥ x): at least k of the draws lie above x."""
    return stats.binom.sf(k - 1, n, dist.survival(x))


def below(dist, n, k, x):
    """P(X(k) ≤ x): fewer than k of the draws lie above x."""
    return stats.binom.cdf(k - 1, n, dist.survival(x)) if x > 0 else 0.0


_NODES, _WEIGHTS = special.roots_legendre(300)
_NEGLIGIBLE = 1e-40


def _gauss_legendre(low, high):
    half = (high - low) / 2
    return low + half * (_NODES + 1), half * _WEIGHTS


def _range_of(dist, n, k):
    """An interval that holds X(k), but for a negligible chance. The survival function at X(k) has a beta law."""
    least, most = special.betaincinv(k, n - k + 1, _NEGLIGIBLE), 1 - special.betaincinv(n - k + 1, k, _NEGLIGIBLE)
    return dist.inverse_survival(most), dist.inverse_survival(least)


def _density_of(dist, n, k, x):
    return stats.beta.pdf(dist.survival(x), k, n - k + 1) * dist.density(x)


def _mean_with(weights):
    """The weights are rescaled to sum to exactly 1, because the logarithm of a mean near 1 would magnify any excess."""
    assert abs(np.sum(weights) - 1) < 1e-10
    return lambda values: np.sum(weights * values) / np.sum(weights)


def integrated(dist, n, k):
    """X and E for functions of X(k), by Gauss-Legendre quadrature against its density."""
    x, weights = _gauss_legendre(*_range_of(dist, n, k))
    weights = weights * _density_of(dist, n, k, x)
    return {k: x}.__getitem__, _mean_with(weights)


def integrated_pair(dist, n, k):
    """X and E for functions of X(k) and X(k + 1). Given X(k + 1) = x, X(k) is the least of k draws beyond x."""
    x, x_weights = _gauss_legendre(*_range_of(dist, n, k + 1))
    gap, gap_weights = _gauss_legendre(0, _range_of(dist, n, k)[1])
    lower, upper = x[:, None], x[:, None] + gap
    beyond = dist.survival(lower)
    conditional = k * (dist.survival(upper) / beyond) ** (k - 1) * dist.density(upper) / beyond
    weights = np.outer(x_weights * _density_of(dist, n, k + 1, x), gap_weights) * conditional
    return {k: upper, k + 1: lower}.__getitem__, _mean_with(weights)


def mean(dist, n, k):
    """E X(k)."""
    X, E = integrated(dist, n, k)
    return E(X(k))


BATCHES, BATCH_SIZE = 40, 1000


def batch_mean(values):
    """One mean for each batch, so that a formula in such means comes with its own error bars."""
    return np.mean(values, axis=1, keepdims=True)


def simulated(dist, n):
    """X and E from 40 batches of 1,000 samples. Each sample is n draws, sorted."""
    ascending = np.sort(dist.draw(np.random.default_rng(0), (BATCHES, BATCH_SIZE, n)))
    return lambda k: ascending[..., n - k], batch_mean


def rank(n, tau):
    """⌊n(1 − τ)⌋, the rank of the paper's empirical quantile. It is exact: floats would give 19 for 100 and 0.8."""
    return math.floor(n * (1 - Fraction(str(tau))))


def quantile(dist, tau):
    return dist.inverse_survival(1 - tau)


@cache
def bias_constant(dist, tau):
    """b, as the largest n·|bias| for n up to 120. In the cases that use it, the supremum is met well before that."""
    sizes = [n for n in range(2, 121) if rank(n, tau) >= 1]
    return max(n * abs(mean(dist, n, rank(n, tau)) - quantile(dist, tau)) for n in sizes)


def quantile_tail(side, dist, n, tau, epsilon):
    """The chance that the empirical quantile is off by ε or more: to the "right", to the "left", or "two-sided"."""
    k, Q = rank(n, tau), quantile(dist, tau)
    right, left = above(dist, n, k, Q + epsilon), below(dist, n, k, Q - epsilon)
    return {"right": right, "left": left, "two-sided": right + left}[side]


def simulated_quantile_tail(side, dist, n, tau, epsilon):
    """Whether that happened, in each simulated sample."""
    X, _ = simulated(dist, n)
    error = X(rank(n, tau)) - quantile(dist, tau)
    return {"right": error, "left": -error, "two-sided": abs(error)}[side] >= epsilon
