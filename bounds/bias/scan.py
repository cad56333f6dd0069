"""A search in floats for the sample size n at which n·|E X_(k) - Q| is largest.

Q is the law's tau-quantile, and X_(k) is the k-th largest of n draws, for k = floor(n·(1 - tau)). The bias is a
sawtooth in n, because it grows with the remainder that the floor drops. So the search samples the first runs (ranges of
n with a constant rank), and after them takes only the n with the largest and the smallest remainder at each scale. It
then looks closer around the best.

The search only proposes an n. `bounds.bias.estimate` computes the bias there again, and any n gives a value that is at
most the constant b, the supremum over all n. So the constants here bear on speed and on how close that value comes to
b, and on no proof.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from bounds.bias.rank_rounding import constant_rank_runs, n_with_extreme_remainder
from bounds.estimators import least_sample, paper_rank
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.numbers import MAX_N
from bounds.order.floats.density import log_odds, log_shape, y_from_log_odds
from bounds.order.floats.quadrature.gauss import panel_rule
from bounds.order.location import mode_and_spread

SCANNED_RUNS = 48
"""How many runs of constant rank are sampled."""

_STEPS_PER_RANGE = 8
"""A run, or one side of the best n so far, is divided into this many equal steps."""

_RATIO_IN_FIRST_RUN = 1.15
_RATIO = 1.25
_FAR_RATIO = 2
"""About the ratio between the ends of one scale of n: in the first run, after the sampled runs, and in the far scan."""

_RELIABLE_RANK = 10**5
_USABLE_RANK = 10**6
_LAST_RANK = 10**9
"""A bias from floats may mislead a scan past the first of these ranks, is not reported past the second, and has no
correct digits past the third."""

_PRECISION_OF_FLOATS = 1e12
"""An error that a law reports in its cumulative hazard is multiplied by this, to compare it with mere rounding."""

_MOST_PASSES = 12
_CLOSE_ENOUGH = 1000
_HOPELESS = 0.95
"""The search around the best n ends after `_MOST_PASSES`, or when n is known to one part in `_CLOSE_ENOUGH`, or when
its height is below `_HOPELESS` times that of a rival peak."""

_CLEAR_GAIN = 1.001
"""An n from the far scan is proposed only if it beats the near scan by this factor."""

_EDGES = np.array([-40, -20, -10, -6, -3, -1.5, 0, 1.5, 3, 6, 10, 20, 40.0])
"""The panels of the fixed rule, in spreads (about standard deviations) from the mode of the log odds of X_(k)."""

_MOST_KNOTS = 12
"""The panels are also cut at this many knots (points where the law's formula changes), the nearest to the quantile."""


class Peak(NamedTuple):
    """A value of n·|bias| in floats, and its n."""

    height: float
    n: int


@lru_cache(maxsize=1024)
def near_scan(law: Law, tau: Fraction) -> Peak:
    """Return the highest peak among the n at which floats are reliable."""
    runs = list(islice(constant_rank_runs(tau), SCANNED_RUNS))
    sampled = {n for run in runs for n in _equal_steps(run.first, run.last)}
    first_run = runs[0]  # at a small tau it spans many scales
    sampled |= _extremes_at_each_scale(tau, first_run.first, first_run.last, _RATIO_IN_FIRST_RUN)
    early = _highest_peak(law, tau, sampled, rival=0)

    start = runs[-1].last
    end = max(_equivalent_n(law, tau, _RELIABLE_RANK), 4 * start)
    late = _highest_peak(law, tau, _extremes_at_each_scale(tau, start, end, _RATIO), rival=early.height)
    return late if late.height > early.height else early


@lru_cache(maxsize=1024)
def far_scan(law: Law, tau: Fraction) -> int | None:
    """Return a much larger n that seems to beat `near_scan`, or None. It must be checked in balls."""
    start = max(_equivalent_n(law, tau, _RELIABLE_RANK), least_sample(tau))
    end = max(_equivalent_n(law, tau, _LAST_RANK), 2 * start)
    to_beat = _CLEAR_GAIN * near_scan(law, tau).height
    peak = _highest_peak(law, tau, _extremes_at_each_scale(tau, start, end, _FAR_RATIO), rival=to_beat)
    return peak.n if peak.height > to_beat else None


def largest_usable_n(law: Law, tau: Fraction) -> int:
    """Return the largest n at which a bias from floats has enough digits to be reported."""
    return _equivalent_n(law, tau, _USABLE_RANK)


def _equivalent_n(law: Law, tau: Fraction, rank: int) -> int:
    """Return the n at which floats resolve the bias about as well as they do at this rank for an exponential's median.

    On the scale of the cumulative hazard, the bias is about 1/rank. A relative error in Q is h(Q)·Q times as large on
    that scale, where h is the hazard. That factor, `error_scale`, is about 1 for an exponential's median. So the rank
    to match is rank/error_scale, and n is that over 1 - tau. The factor is taken to be at least tau, because the
    cumulative hazard at Q is at least tau, and is itself rounded.
    """
    quantile = float(law.quantile(float(tau)))
    error_scale = float(law.hazard(quantile)) * quantile + _PRECISION_OF_FLOATS * law.uncertainty(quantile)
    error_scale = max(float(tau), error_scale)  # in this order, NaN gives tau
    return int(min(rank / float(1 - tau) / error_scale, MAX_N))


def _highest_peak(law: Law, tau: Fraction, candidates: set[int], rival: float) -> Peak:
    """Return the highest peak at the candidates, and look closer around it while it may beat the `rival` height."""
    heights: dict[int, float] = {}
    for _ in range(_MOST_PASSES):
        untried = sorted(candidates - heights.keys())
        if untried:
            heights.update(zip(untried, np.nan_to_num(np.abs(scaled_biases(law, tau, untried))).tolist(), strict=True))
        tried = sorted(heights)
        index = int(np.argmax([heights[n] for n in tried]))
        best = tried[index]
        # Each scale has a candidate of each extreme, so the neighbours of the same kind are two places away.
        low, high = tried[max(index - 2, 0)], tried[min(index + 2, len(tried) - 1)]
        is_located = not untried or high - low < best / _CLOSE_ENOUGH
        if is_located or heights[best] < _HOPELESS * rival:
            break
        candidates = _extremes(tau, [*pairwise(_equal_steps(low, best)), *pairwise(_equal_steps(best, high))])
    return Peak(heights[best], best)


def _extremes_at_each_scale(tau: Fraction, start: int, end: int, ratio: float) -> set[int]:
    edges = np.geomspace(start, end, 2 + int(math.log(end / start, ratio)))
    return _extremes(tau, pairwise(round(edge) for edge in edges.tolist()))


def _extremes(tau: Fraction, ranges: Iterable[tuple[int, int]]) -> set[int]:
    """Return the n with the largest and with the smallest remainder in each range."""
    return {n_with_extreme_remainder(first, last, tau, largest) for first, last in ranges for largest in (True, False)}


def _equal_steps(first: int, last: int) -> list[int]:
    return sorted({first + (last - first) * step // _STEPS_PER_RANGE for step in range(_STEPS_PER_RANGE + 1)})


def scaled_biases(law: Law, tau: Fraction, ns: list[int]) -> Floats:
    """Return n times the bias at each of `ns`, accurately enough for a scan or a plot.

    Each mean is an integral over the log odds z of X_(k) (`bounds.order.floats.density`). The Gauss rule is not
    adapted, so that every n has a row of the same length and all are computed at once.
    """
    knots = log_odds(law.cumulative_hazard(law.knots))
    z_at_quantile = math.log(tau / (1 - tau))
    nearest_knots = knots[np.argsort(np.abs(knots - z_at_quantile))[:_MOST_KNOTS]]
    n = np.array(ns, dtype=float)[:, None]
    k = np.array([paper_rank(size, tau) for size in ns], dtype=float)[:, None]
    mode, spread = mode_and_spread(n, k)
    knots_in_spreads = np.clip((nearest_knots - mode) / spread, _EDGES[0], _EDGES[-1])
    edges = np.sort(np.hstack([np.tile(_EDGES, (len(ns), 1)), knots_in_spreads]))
    with np.errstate(all="ignore"):
        nodes, log_weights = panel_rule(edges[:, :-1].ravel(), edges[:, 1:].ravel())
        shifts = nodes.reshape(len(ns), -1) * spread
        weights = np.exp(log_shape(n, k, shifts) + log_weights.reshape(len(ns), -1))  # `average` normalises them
        errors = law.r_transform(y_from_log_odds(mode + shifts)) - law.quantile(float(tau))
        return n[:, 0] * np.average(errors, weights=weights, axis=1)
