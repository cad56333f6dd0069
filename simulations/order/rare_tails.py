"""Importance sampling for a tail of an order statistic that is too rare to be hit by plain draws.

Y_(k) is the k-th largest of n standard exponentials. At a value y, write S = exp(-y), F = 1 - S, and z = log(F/S). As a
function of z, the order statistic's density is proportional to F^(n-k+1)·S^k, which is log-concave. So it lies under
the exponential curve that is tangent to it at the *cut*, where the tail begins.

The proposal is that exponential, beyond the cut. Every draw from it is in the tail, and the density over the tangent is
a weight in [0, 1]. The tail is the tangent's mass times the mean weight. Because the weights are bounded, the empirical
Bernstein inequality gives an interval that needs no normal approximation.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from bounds.laws.arrays import Floats
from bounds.order.floats.density import log_density_at, log_tail
from simulations.intervals import empirical_bernstein
from simulations.order.draws import Draws
from simulations.order.estimate import Estimate

_FEWEST_HITS = 30
"""An event is counted if plain draws are expected to hit it this often. It affects only the width of the interval."""

_MOST_RARE_PROBABILITY = 0.01
"""An event with a tail this likely is always counted. The method needs the mode of z to lie outside each tail.

Any value below 1/e ensures that. At the mode, F = (n - k + 1)/(n + 1), which is the mean of F's law Beta(n - k + 1, k).
That law is log-concave, and so has at least 1/e of its mass on each side of its mean. An event's two tails therefore
lie on opposite sides of the mode, and their probabilities add."""

_LOG_LEAST_PROBABILITY = -1000 * math.log(10)
"""An event less likely than 1e-1000 is counted in plain draws instead. Its interval is true, but starts at 0."""

_LOG_NEGLIGIBLE_RATIO = 40
"""Of an event's two tails, one that is exp(40) times less likely is left out, as it is lost in rounding anyway."""

_ROUNDING_ALLOWANCE = 1e-4
"""The interval is widened by this share, for rounding in the cut, which the weights cannot see. It is not proved."""


def cuts_if_rare(draws: Draws, below: float, above: float) -> list[float] | None:
    """The cuts whose tails matter to the event that Y_(k) <= `below` or Y_(k) >= `above`.

    None means that the event should be counted instead, because it is common enough, or too rare even for this.
    """
    log_lower_tail = log_tail(draws.n, draws.k, below, upper=False)
    log_upper_tail = log_tail(draws.n, draws.k, above, upper=True)
    log_larger = max(log_lower_tail, log_upper_tail)
    log_countable = math.log(min(_FEWEST_HITS / draws.trials, _MOST_RARE_PROBABILITY))
    if not _LOG_LEAST_PROBABILITY < log_larger < log_countable:
        return None
    tails = ((below, log_lower_tail), (above, log_upper_tail))
    return [cut for cut, log_probability in tails if log_probability > log_larger - _LOG_NEGLIGIBLE_RATIO]


def estimate_rare_tails(draws: Draws, events: Sequence[Sequence[float]], alpha: float) -> list[Estimate]:
    """Estimate each event, which is given as its one or two cuts from `cuts_if_rare`.

    All use the same `draws.trials` independent exponentials. Each interval misses with probability at most `alpha`.
    """
    estimators = [_TailEstimator([_Tangent(draws.n, draws.k, cut) for cut in cuts]) for cuts in events]
    for exponentials in draws.exponentials():
        for estimator in estimators:
            estimator.add(exponentials)
    return [estimator.estimate(draws.trials, alpha) for estimator in estimators]


class _Tangent:
    """The exponential that is tangent to the density of z at one cut. `log_mass` is that of its part beyond the cut."""

    def __init__(self, n: int, k: int, cut: float) -> None:
        S, F = math.exp(-cut), -math.expm1(-cut)
        # The slope of the log density in z, where log F has the slope S and log S has the slope -F.
        slope = (n - k + 1) * S - k * F
        # The mode is outside the tail, so the tangent falls into the tail, and its mass there is its height at the cut
        # over |slope|. `log_density_at` takes the cut in y, but gives the density of z.
        self.log_mass = log_density_at(n, k, cut) - math.log(abs(slope))
        # The weight has the same formula in (F, z) as in (S, -z). The smaller of F and S is the more accurate.
        # A standard exponential E gives the point at which the tangent has fallen by exp(-E). So z, the log odds of F,
        # moves by -E/slope, and the log odds of S move by E/slope.
        self._p = min(S, F)
        self._move_per_unit = (1 if S < F else -1) / slope
        self._n = n

    def weights(self, exponentials: Floats) -> Floats:
        """The density over the tangent, at the points beyond the cut that these standard exponentials give.

        Let p be the smaller of F and S at the cut. After its log odds move by t, the log of the weight is
        (n + 1)·(p·t - log(1 + p·(exp(t) - 1))). To see it, let c be the power of p in the density. The log density
        changes by c·t - (n + 1)·log(1 + p·(exp(t) - 1)), and the log tangent by (c - (n + 1)·p)·t. The difference is
        computed in place, for speed.
        """
        moves = exponentials * self._move_per_unit
        log_term = np.expm1(moves)
        log_term *= self._p
        np.log1p(log_term, out=log_term)
        log_weights = moves
        log_weights *= self._p
        log_weights -= log_term
        log_weights *= self._n + 1
        return np.exp(log_weights, out=log_weights)


class _TailEstimator:
    """The running sums of the weights of one event, in units of the total mass of its tangents."""

    def __init__(self, tangents: Sequence[_Tangent]) -> None:
        self._tangents = tangents
        self._log_scale = float(reduce(np.logaddexp, (tangent.log_mass for tangent in tangents)))
        self._total = 0.0
        self._total_of_squares = 0.0

    def add(self, exponentials: Floats) -> None:
        """Add a batch of draws. With two tails, a draw serves both, and its weight is their average by mass."""
        first, *others = self._tangents
        weights = first.weights(exponentials)
        if others:
            (second,) = others
            weights *= math.exp(first.log_mass - self._log_scale)
            weights += math.exp(second.log_mass - self._log_scale) * second.weights(exponentials)
        self._total += float(weights.sum())
        self._total_of_squares += float(np.einsum("i,i", weights, weights))

    def estimate(self, trials: int, alpha: float) -> Estimate:
        mean = self._total / trials
        variance = max(self._total_of_squares - trials * mean**2, 0) / max(trials - 1, 1)
        low, high = empirical_bernstein(mean, variance, trials, alpha)
        low *= 1 - _ROUNDING_ALLOWANCE
        high *= 1 + _ROUNDING_ALLOWANCE
        return Estimate("importance", trials, trials, mean, low, high, self._log_scale)
