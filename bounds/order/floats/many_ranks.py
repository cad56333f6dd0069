"""Many order statistics at once, in floats and at any depth. Each is known by z = log(F/S), as in `floats`.

The normal score of z is the signed root of twice the fall of its log density from the mode. It is nearly standard
normal however far out it lies, and its exact density is known.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bounds.laws.law import Floats
from bounds.order.floats.statistic import log_odds
from bounds.order.location import mode_and_spread

_FLAT = 1e-4
"""Scores smaller than this are taken to be linear in z."""

_FEW = 60
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Ranked:
    """The k-th largest of n, for arrays of n and k that broadcast against the arguments."""

    def __init__(self, n: ArrayLike, k: ArrayLike) -> None:
        self.n, self.k = np.asarray(n, dtype=float), np.asarray(k, dtype=float)
        self.mode, self.spread = mode_and_spread(self.n, self.k)
        # Formulas are the same from either end, and keep their digits from the nearer one.
        self._share = np.minimum(self.k, self.n - self.k + 1) / (self.n + 1)
        self._way = np.where(self.mode < 0, 1.0, -1.0)

    @cached_property
    def _peak(self) -> Floats:
        rest = _stirling_rest(self.n + 1) - _stirling_rest(self.k) - _stirling_rest(self.n - self.k + 1)
        return rest - np.log(self.spread) - _LOG_ROOT_TWO_PI

    def _fall(self, shift: Floats) -> Floats:
        move = np.clip(self._way * shift, -1e280, 1e280)
        near = np.minimum(move, 600)
        return (self.n + 1) * np.maximum(np.log1p(self._share * np.expm1(near)) - self._share * move + (move - near), 0)

    def _steepness(self, shift: Floats) -> Floats:
        rise = self._share * np.expm1(np.minimum(self._way * shift, 600))
        return (self.n + 1) * (1 - self._share) * np.abs(rise) / (1 + rise)

    def log_density(self, z: Floats) -> Floats:
        return self._peak - self._fall(z - self.mode)

    def score(self, z: Floats) -> Floats:
        """The normal score. It is infinite where z is."""
        shift = z - self.mode
        return np.where(np.isinf(z), z, np.sign(shift) * np.sqrt(2 * self._fall(shift)))

    def at_score(self, score: Floats) -> Floats:
        """The z with this finite score. The fall is convex, so Newton's method cannot stray."""
        shift, flat = score * self.spread, np.abs(score) < _FLAT
        for _ in range(100):
            with np.errstate(all="ignore"):
                step = np.where(flat, 0, np.sign(score) * (self._fall(shift) - score**2 / 2) / self._steepness(shift))
            shift = shift - step
            if not np.any(np.abs(step) > 1e-6 * np.abs(shift) + 1e-5 * _FLAT * self.spread):
                break
        return self.mode + shift

    def log_over_normal(self, z: Floats) -> Floats:
        """The log of the score's true density over the standard normal one."""
        return self._peak + np.log(self.spread) + _LOG_ROOT_TWO_PI - self._bend(z, self.score(z))

    def _bend(self, z: Floats, score: Floats) -> Floats:
        """The log of the score's slope in z, over its slope at the mode."""
        with np.errstate(all="ignore"):
            bend = np.log(self._steepness(z - self.mode) * self.spread / np.abs(score))
        return np.where((np.abs(score) < _FLAT) | np.isinf(z), 0, bend)

    def log_tail(self, y: Floats, upper: bool) -> Floats:
        """log P(Y_(k) > y), or log P(Y_(k) < y), to about four digits.

        It is Barndorff-Nielsen's corrected normal score (Biometrika, 1986), except near an end of the sample.

        >>> round(float(np.exp(Ranked(10_000, 5000).log_tail(np.log(2), upper=True))), 5)
        0.50399
        """
        z = log_odds(np.maximum(y, 0))
        z = np.where(np.abs(z - self.mode) < 10 * _FLAT * self.spread, self.mode + 10 * _FLAT * self.spread, z)
        score = self.score(z)
        found = np.array(special.log_ndtr((score + self._bend(z, score) / score) * (-1 if upper else 1)))
        n, k, y = np.broadcast_arrays(self.n, self.k, np.maximum(y, 0))
        if (few := (np.minimum(k, n - k + 1) < _FEW) & (found > -600)).any():
            n, k, y = n[few], k[few], y[few]
            with np.errstate(divide="ignore"):
                shapes = (k, n - k + 1, np.exp(-y)) if upper else (n - k + 1, k, -np.expm1(-y))
                found[few] = np.log(special.betainc(*shapes))
        return found


def _stirling_rest(a: Floats) -> Floats:
    small = np.minimum(a, _FEW)
    direct = special.gammaln(small) - (small - 0.5) * np.log(small) + small - _LOG_ROOT_TWO_PI
    return np.where(a > _FEW, (1 / 12 - 1 / (360 * a * a)) / a, direct)
