"""Simulated tails of an order statistic: the independent witness for the exact values."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import NamedTuple

import numpy as np

from bounds.errors import InputError, unknown
from bounds.laws.law import Floats, Law
from bounds.order.floats.statistic import log_density_at, log_tail
from simulations.intervals import clopper_pearson, empirical_bernstein
from simulations.streams import stream

SAMPLERS = ("auto", "beta", "sort")
MAX_SORTED_N = 10**7
MAX_SORTED_DRAWS = 10**10
_BATCH = 1 << 14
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
    collapsed: bool | None = None

    @property
    def approximate(self) -> bool:
        """Whether the interval rests on a likelihood ratio or a variance in floats, and not on counts alone."""
        return self.method in ("importance", "terms")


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


class Cuts(NamedTuple):
    """The event that X_(k) <= below or X_(k) >= above. Unless the cuts are `sharp`, it is only ever counted."""

    below: float = -math.inf
    above: float = math.inf
    sharp: bool = True


class Draws:
    """The random numbers behind every simulated tail of one order statistic, a batch at a time.

    `streams` starts the generator for a purpose afresh, so an estimate does not depend on which others are made.
    Intervals that share draws are dependent, which the union bound on false alarms allows.
    """

    def __init__(self, n: int, k: int, trials: int, streams: Callable[[str], np.random.Generator]) -> None:
        self.n, self.k, self.trials, self.streams = n, k, trials, streams
        self.known: dict[tuple[object, ...], Estimate] = {}
        self._kept: dict[str, list[Floats]] = {}

    def statistics(self) -> Iterable[Floats]:
        """Draws of Y_(k)."""
        return self._drawn("beta", partial(draw_exponential, self.n, self.k))

    def exponentials(self) -> Iterable[Floats]:
        return self._drawn("importance", lambda size, rng: rng.standard_exponential(size))

    def _drawn(self, purpose: str, draw: Callable[[int, np.random.Generator], Floats]) -> Iterable[Floats]:
        if purpose not in self._kept:
            rng = self.streams(purpose)
            drawn = (draw(size, rng) for size in batches(self.trials, _BATCH))
            if self.trials > _BATCH:
                return drawn
            self._kept[purpose] = list(drawn)
        return self._kept[purpose]


@lru_cache(maxsize=32)
def shared_draws(name: str, n: int, k: int, trials: int, seed: int) -> Draws:
    """The draws that belong to this seed and to this order statistic of the law so named."""
    return Draws(n, k, trials, partial(stream, seed, name, n, k))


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
    return simulate_tails(law, Draws(n, k, trials, lambda _: rng), [Cuts(below, above)], alpha, sampler)[0]


def simulate_tails(
    law: Law, draws: Draws, events: Sequence[Cuts], alpha: float, sampler: str = "auto"
) -> list[Estimate]:
    """`simulate_tail` for several events, from the same draws."""
    n, k, trials = draws.n, draws.k, draws.trials
    check_sampler(sampler, n, trials)
    if not events:
        return []
    cuts = [event[:2] for event in events]
    if sampler == "sort":
        rng = draws.streams("sort")
        drawn = (draw_sorted(law, n, k, size, rng) for size in batches(trials, max(1, _BATCH // n)))
        return _counted("sort", drawn, cuts, trials, alpha)
    # R is increasing, so the draws can be compared before it is applied.
    keys = [
        (*ys, sampler == "auto" and event.sharp and event.below < event.above, alpha)
        for ys, event in zip(law.cumulative_hazard(cuts).tolist(), events, strict=True)
    ]
    fresh = {key: key[2] and _rare_cuts(n, k, key[0], key[1], trials) for key in keys if key not in draws.known}
    if common := [key for key, ys in fresh.items() if not ys]:
        counted = _counted("beta", draws.statistics(), [key[:2] for key in common], trials, alpha)
        draws.known.update(zip(common, counted, strict=True))
    if rare := {key: ys for key, ys in fresh.items() if ys}:
        draws.known.update(zip(rare, _importance(draws, list(rare.values()), alpha), strict=True))
    return [draws.known[key] for key in keys]


def batches(trials: int, size: int) -> Iterator[int]:
    return (min(size, trials - start) for start in range(0, trials, size))


def _counted(
    method: str, drawn: Iterable[Floats], cuts: Sequence[Sequence[float]], trials: int, alpha: float
) -> list[Estimate]:
    counts = [0] * len(cuts)
    for values in drawn:
        for index, (below, above) in enumerate(cuts):
            counts[index] += int(np.count_nonzero((values <= below) | (values >= above)))
    return [Estimate(method, trials, hits, hits / trials, *clopper_pearson(hits, trials, alpha)) for hits in counts]


def _rare_cuts(n: int, k: int, below: float, above: float, trials: int) -> list[float]:
    """The cuts in y that matter, if the event is too rare to count and not too rare for floats."""
    depths = ((below, log_tail(n, k, below, False)), (above, log_tail(n, k, above, True)))
    deepest = max(depths[0][1], depths[1][1])
    rare = _DEEPEST < deepest < math.log(min(_FEWEST_HITS / trials, 0.01))
    return [y for y, depth in depths if depth > deepest - 40] if rare else []


class _Tangent:
    """The exponential that is tangent to the density of the log odds at a cut, and its mass beyond the cut.

    The density is log-concave, so every draw from it is in the event and every weight lies in [0, 1].
    """

    def __init__(self, n: int, k: int, y: float) -> None:
        s, f = math.exp(-y), -math.expm1(-y)
        slope = (n - k + 1) * s - k * f
        self.log_mass = log_density_at(n, k, y) - math.log(abs(slope))
        # The formula is the same from either end, and keeps its digits from the nearer one.
        self._share, self._stride, self._total = min(s, f), (1 if s < f else -1) / slope, n + 1

    def weights(self, steps: Floats) -> Floats:
        moves = steps * self._stride
        logs = np.expm1(moves)
        logs *= self._share
        np.log1p(logs, out=logs)
        moves *= self._share
        moves -= logs
        moves *= self._total
        return np.exp(moves, out=moves)


def _importance(draws: Draws, events: list[list[float]], alpha: float) -> list[Estimate]:
    trials, tangents = draws.trials, [[_Tangent(draws.n, draws.k, y) for y in cuts] for cuts in events]
    scales = [reduce(np.logaddexp, (tangent.log_mass for tangent in event)) for event in tangents]
    sums = [[0.0, 0.0] for _ in events]
    for steps in draws.exponentials():
        for event, scale, found in zip(tangents, scales, sums, strict=True):
            weights = event[0].weights(steps)
            if len(event) > 1:
                weights *= math.exp(event[0].log_mass - scale)
                weights += math.exp(event[1].log_mass - scale) * event[1].weights(steps)
            found[0] += float(weights.sum())
            found[1] += float(np.einsum("i,i", weights, weights))
    estimates = []
    for scale, (total, squares) in zip(scales, sums, strict=True):
        mean = total / trials
        low, high = empirical_bernstein(mean, max(squares - trials * mean**2, 0) / max(trials - 1, 1), trials, alpha)
        # The allowance is for rounding in the cut, which the weights cannot see.
        estimates.append(
            Estimate("importance", trials, trials, mean, low * (1 - 1e-4), high * (1 + 1e-4), float(scale))
        )
    return estimates
