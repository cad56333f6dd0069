"""Exponential tilting of independent events, so that a rare number of them happens often.

Each arm's estimate is *inside* some interval with a probability p, independently, and the rare event needs at least
`needed` arms to be inside. Adding a tilt t >= 0 to the log odds of every arm makes that likely. If c arms are then
inside, the likelihood ratio is exp(-t·c) times the product of (1 - p + p·exp(t)). That is exact for any t, so the
choice of t, and every constant here, affects only the variance. With c set to the number needed, the same expression is
Chernoff's bound on the probability of the event.

Arrays have a row for each draw, and a column for each *kind*, or set of identical arms. `copies` says how many arms
there are of the kind.
"""

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats

_BISECTIONS = 5
"""The tilt need only be rough. More steps would cost time, and could lower the variance."""

_BRACKET_MARGIN = 1.5
"""The tilt is sought within this much, plus the log of the number of arms, of its first guess."""

_ALLOWED_SHORTFALL = 0.1
"""The expected number inside may be this far below the number needed. If all are needed, no finite tilt gives that."""

_LARGEST_TILT, _LARGEST_ROUGH_TILT = 1e13, 1e290
"""These keep a tilt finite where an arm cannot be inside at all."""


def log_tilt_factors(log_inside: Floats, log_outside: Floats, tilt: Floats) -> Floats:
    """log(1 - p + p·exp(t)) for one arm of each kind, from log p and log(1 - p)."""
    return np.logaddexp(log_outside, log_inside + tilt[:, None])


def rough_tilt(log_odds: Floats, copies: np.ndarray, needed: np.ndarray) -> Floats:
    """The tilt that gives even odds to the last arm needed, when the arms are taken from the most likely down."""
    return np.clip(-_log_odds_at_rank(log_odds, copies, needed), 0, _LARGEST_ROUGH_TILT)


def tilt_for_count(log_odds: Floats, copies: np.ndarray, needed: np.ndarray) -> Floats:
    """A tilt under which about the `needed` number of arms is expected inside, or 0 if more are expected anyway."""
    tilt = np.clip(-_log_odds_at_rank(log_odds, copies, needed), -_LARGEST_TILT, _LARGEST_TILT)
    step = np.log(copies.sum(axis=1) + 1) + _BRACKET_MARGIN
    for _ in range(_BISECTIONS):
        step /= 2
        expected = np.sum(copies * special.expit(log_odds + tilt[:, None]), axis=1)
        tilt += np.where(expected < needed - _ALLOWED_SHORTFALL, step, -step)
    return np.maximum(tilt, 0)


def _log_odds_at_rank(log_odds: Floats, copies: np.ndarray, rank: np.ndarray) -> Floats:
    """In each row, the log odds of the rank-th most likely arm, or of the least likely if there are fewer arms."""
    kinds_by_odds = np.argsort(-log_odds, axis=1)
    arms_so_far = np.cumsum(np.take_along_axis(copies, kinds_by_odds, axis=1), axis=1)
    reachable_rank = np.minimum(rank[:, None], arms_so_far[:, -1:])
    position = np.sum(arms_so_far < reachable_rank, axis=1)
    rows = np.arange(len(log_odds))
    return log_odds[rows, kinds_by_odds[rows, position]]
