"""Normal scores and tails of many order statistics at once, in floats, however far out they lie.

The k-th largest of n draws is described by its log odds z = log(F/S), where F and S are the law's distribution and
survival functions, or by y = -log S. The density of z is the same for every law (`bounds.order.floats.density`).

The *normal score* of z is the signed root of twice the fall of its log density from the mode, which statisticians call
the signed root of the likelihood ratio. The density of z is then its peak times exp(-score²/2). So the score is
standard normal except for the slowly varying Jacobian dz/dscore, which is known exactly. That makes it a good variable
for sampling, for Gauss-Hermite quadrature, and for approximating tails.
"""

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats
from bounds.order.floats.density import LOG_ROOT_TWO_PI, Densities, log_odds, tail_probabilities

_LINEAR_SCORE = 1e-4
"""A score smaller than this is taken to be linear in z, because the exact formulas approach 0/0 at the mode."""

_MOST_NEWTON_STEPS = 100
_RELATIVE_STEP = 1e-6
_ABSOLUTE_STEP = 1e-5 * _LINEAR_SCORE
"""Newton's method stops at a step below `_RELATIVE_STEP` times the distance from the mode, plus `_ABSOLUTE_STEP`
spreads. A spread is about one standard deviation of z."""

_FEW_DRAWS = 60
"""With fewer draws than this on one side of the rank, the exact tail is used, and not the normal approximation."""

_DEEPEST_EXACT_LOG_TAIL = -600
"""Below this, the exact tail would be close to underflow, and the approximation is kept."""


class OrderStatistics(Densities):
    """The k-th largest of n draws, for arrays of n and k that broadcast against the arguments of each method.

    From `Densities` come the `mode` of z, the log density `log_peak` there, and `spread`, for which the log density has
    the curvature -1/spread² at the mode. `fall(shift)` is how far the log density at mode + shift lies below its peak,
    and `steepness(shift)` is the size of that function's derivative.
    """

    def score(self, z: Floats) -> Floats:
        """Return the normal score of z. It is infinite where z is."""
        shift = z - self.mode
        return np.where(np.isinf(z), z, np.sign(shift) * np.sqrt(2 * self.fall(shift)))

    def at_score(self, score: Floats) -> Floats:
        """Return the z that has this finite score. It solves fall = score²/2 by Newton's method."""
        # The fall is convex, so its tangents lie below it, and each step lands at the root or on its far side from the
        # mode. So no step crosses to the other root, whose score has the opposite sign.
        shift = score * self.spread
        is_linear = np.abs(score) < _LINEAR_SCORE
        for _ in range(_MOST_NEWTON_STEPS):
            with np.errstate(all="ignore"):
                excess_fall = self.fall(shift) - score**2 / 2
                step = np.where(is_linear, 0, np.sign(score) * excess_fall / self.steepness(shift))
            shift = shift - step
            if not np.any(np.abs(step) > _RELATIVE_STEP * np.abs(shift) + _ABSOLUTE_STEP * self.spread):
                break
        return self.mode + shift

    def log_over_normal(self, z: Floats) -> Floats:
        """Return the log of the score's true density over the standard normal density, at the score of z."""
        # The true density is peak·exp(-score²/2)/(dscore/dz), and the normal one is exp(-score²/2)/sqrt(2·pi).
        return self.log_peak + np.log(self.spread) + LOG_ROOT_TWO_PI - self._log_slope_ratio(z, self.score(z))

    def _log_slope_ratio(self, z: Floats, score: Floats) -> Floats:
        """Return the log of dscore/dz at z over its value at the mode, which is 1/spread."""
        with np.errstate(all="ignore"):
            # Differentiating score²/2 = fall gives dscore/dz = steepness/|score|.
            log_ratio = np.log(self.steepness(z - self.mode) * self.spread / np.abs(score))
        return np.where((np.abs(score) < _LINEAR_SCORE) | np.isinf(z), 0, log_ratio)

    def log_tail(self, y: Floats, upper: bool) -> Floats:
        """Return log P(Y_(k) > y) if `upper`, and else log P(Y_(k) < y), to about four digits.

        Y_(k) is the k-th largest of n standard exponentials. The result is the normal tail at Barndorff-Nielsen's
        corrected score r* (Biometrika, 1986), except for a rank near an end of the sample, where it is exact.

        >>> round(float(np.exp(OrderStatistics(10_000, 5000).log_tail(np.log(2), upper=True))), 5)
        0.50399
        """
        y = np.maximum(y, 0)
        z = log_odds(y)
        clearance = 10 * _LINEAR_SCORE * self.spread  # the correction is 0/0 at the mode, so z is kept off it
        z = np.where(np.abs(z - self.mode) < clearance, self.mode + clearance, z)
        score = self.score(z)
        # r* = score + log(q/score)/score, where q is the fall's slope times the spread. So q/score is the slope ratio.
        corrected_score = score + self._log_slope_ratio(z, score) / score
        log_tails = np.array(special.log_ndtr(-corrected_score if upper else corrected_score))

        n, k, y = np.broadcast_arrays(self.n, self.k, y)
        is_near_an_end = np.minimum(k, n - k + 1) < _FEW_DRAWS
        use_exact = is_near_an_end & (log_tails > _DEEPEST_EXACT_LOG_TAIL)
        if use_exact.any():
            with np.errstate(divide="ignore"):
                log_tails[use_exact] = np.log(tail_probabilities(n[use_exact], k[use_exact], y[use_exact], upper))
        return log_tails
