"""Simulated tails of an order statistic: the independent witness for the exact values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bounds.errors import InputError, unknown
from bounds.laws.law import Floats, Law
from bounds.order.floats import log_density, log_odds, log_tail
from simulations.intervals import clopper_pearson, empirical_bernstein

SAMPLERS = ("auto", "beta", "sort")
MAX_SORTED_N = 10**7
MAX_SORTED_DRAWS = 10**10
_BATCH = 1 << 16
_FEWEST_HITS = 30
_DEEPEST = -1000 * math.log(10)


@dataclass(frozen=True)
class Estimate:
    """A simulated probability. `estimate`, `low` and `high` are in units of exp(log_scale)."""

    method: str
    trials: int
    hits: int
    estimate: float
    low: float
    high: float
    log_scale: float = 0.0

    @property
    def approximate(self) -> bool:
        """Whether the interval rests on a likelihood ratio in floats, and not on counts alone."""
        return self.method == "importance"


def check_sampler(sampler: str, n: int, trials: int) -> None:
    """Refuse an unknown sampler, or more sorting than the limits allow."""
    if sampler not in SAMPLERS:
        raise unknown("sampler", sampler, SAMPLERS)
    if sampler == "sort" and (n > MAX_SORTED_N or n * trials > MAX_SORTED_DRAWS):
        limits = f"n ≤ {MAX_SORTED_N:.0e} and n·trials ≤ {MAX_SORTED_DRAWS:.0e}"
        raise InputError(f"the sort sampler needs {limits}: lower them or use --sampler auto")


def draw_sorted(law: Law, n: int, k: int, size: int, rng: np.random.Generator) -> Floats:
    """X_(k) by drawing n values and sorting them. It assumes none of the theory under test."""
    return np.sort(law.quantile(rng.random((size, n))), axis=1)[:, n - k]


def draw_exponential(n: int, k: int, size: int, rng: np.random.Generator) -> Floats:
    """Y_(k), where X_(k) = R(Y_(k)), at a cost that does not depend on n.

    exp(-Y_(k)) is Beta(k, n - k + 1). As a ratio of gamma variables it keeps its digits at both extremes.
    """
    return np.log1p(rng.standard_gamma(n - k + 1, size) / rng.standard_gamma(k, size))


def simulate_tail(
    law: Law,
    n: int,
    k: int,
    *,
    below: float = -math.inf,
    above: float = math.inf,
    trials: int,
    rng: np.random.Generator,
    alpha: float,
    sampler: str = "auto",
) -> Estimate:
    """Estimate P(X_(k) <= below or X_(k) >= above). `auto` turns to importance sampling for rare events."""
    check_sampler(sampler, n, trials)
    y_below, y_above = law.cumulative_hazard([below, above]).tolist()
    if sampler == "auto" and below < above:
        depths = {(y, upper): log_tail(n, k, y, upper) for y, upper in ((y_below, False), (y_above, True))}
        deepest = max(depths.values())
        if _DEEPEST < deepest < math.log(min(_FEWEST_HITS / trials, 0.01)):
            cuts = [y for (y, _), depth in depths.items() if depth > deepest - 40]
            return _importance(n, k, cuts, trials, rng, alpha)
    hits = 0
    for size in _batches(trials, max(1, _BATCH // n) if sampler == "sort" else _BATCH):
        if sampler == "sort":
            values, low, high = draw_sorted(law, n, k, size, rng), below, above
        else:  # R is increasing, so the draws can be compared before it is applied.
            values, low, high = draw_exponential(n, k, size, rng), y_below, y_above
        hits += int(np.count_nonzero((values <= low) | (values >= high)))
    method = "sort" if sampler == "sort" else "beta"
    return Estimate(method, trials, hits, hits / trials, *clopper_pearson(hits, trials, alpha))


def _batches(trials: int, size: int) -> Iterator[int]:
    return (min(size, trials - start) for start in range(0, trials, size))


def _importance(n: int, k: int, cuts: list[float], trials: int, rng: np.random.Generator, alpha: float) -> Estimate:
    """Draw the log odds from the exponential that is tangent to their density at the cut.

    The density is log-concave, so every draw is in the event and every weight lies in [0, 1].
    """
    starts = log_odds(cuts)[:, None]
    slopes = (n - k + 1) * np.exp(-np.array(cuts))[:, None] + k * np.expm1(-np.array(cuts))[:, None]
    log_masses = log_density(n, k, starts) - np.log(np.abs(slopes))
    log_scale = float(np.logaddexp.reduce(log_masses[:, 0]))
    total = squares = 0.0
    for size in _batches(trials, _BATCH):
        steps = rng.standard_exponential(size)
        log_weights = log_density(n, k, starts - steps / slopes) + steps - np.log(np.abs(slopes))
        weights = np.exp(log_weights - log_scale).sum(axis=0)
        total, squares = total + float(weights.sum()), squares + float(np.square(weights).sum())
    mean = total / trials
    variance = max(squares - trials * mean**2, 0) / max(trials - 1, 1)
    low, high = empirical_bernstein(mean, variance, trials, alpha)
    # The allowance is for rounding in the cut, which the weights cannot see.
    return Estimate("importance", trials, trials, mean, low * (1 - 1e-4), high * (1 + 1e-4), log_scale)
