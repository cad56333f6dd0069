"""Simulated tail probabilities of X_(k), the k-th largest of n draws from a law.

A tail is estimated by counting the draws that fall in it, with a Clopper–Pearson interval. One that is too rare to be
hit is left to importance sampling (`rare_tails`). These estimates check the certified tails of `bounds.order`, and so
must stay independent of them: a tail in floats is consulted only to choose the method, and to drop a negligible side.

Except with the "sort" sampler, all is done on the scale y = H(x) of the cumulative hazard, on which X_(k) becomes
Y_(k), the k-th largest of n standard exponentials. H is increasing, so the events are the same.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from bounds.errors import InputError
from bounds.estimators import check_rank
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from simulations.intervals import clopper_pearson
from simulations.order.draws import Draws, check_sampler, draw_sorted, sorting_batch_sizes
from simulations.order.estimate import Estimate
from simulations.order.rare_tails import cuts_if_rare, estimate_rare_tails
from simulations.streams import stream


class Cuts(NamedTuple):
    """The event that X_(k) <= `below` or X_(k) >= `above`."""

    below: float = -math.inf
    above: float = math.inf
    sharp: bool = True
    """Whether `below` and `above` have enough correct digits for importance sampling. If not, draws are counted."""


class _Event(NamedTuple):
    """The event that Y_(k) <= `below` or Y_(k) >= `above`, with all else that its estimate depends on."""

    below: float
    above: float
    allows_importance: bool
    alpha: float


@lru_cache(maxsize=32)
def shared_draws(name: str, n: int, k: int, trials: int, seed: int) -> Draws:
    """The draws that all checks of one order statistic share, given the law's `name` and the seed."""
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
    """Estimate the probability that the k-th largest of n draws is at most `below` or at least `above`.

    Args:
        law: The law of each draw, as `bounds.distribution` returns it.
        n: The size of the sample.
        k: The rank, where 1 is the maximum.
        below: The end of the lower tail. The default leaves that tail out.
        above: The start of the upper tail. The default leaves that tail out.
        trials: How many times the order statistic is drawn.
        rng: The random generator, such as one from `stream`.
        alpha: The most probability that the confidence interval misses.
        sampler: "sort" sorts whole samples. "beta" draws the order statistic directly. "auto" does that too, but
            turns to importance sampling for a rare event.

    Returns:
        An `Estimate`. Multiply its `estimate`, `low` and `high` by exp(`log_scale`) to get probabilities. `log_scale`
        is 0 unless the event is so rare that importance sampling was used.

    Raises:
        InputError: If k is not a whole number from 1 to n, or there are no trials.

    >>> import math
    >>> import bounds
    >>> law = bounds.distribution("exponential(1)")
    >>> tail = simulate_tail(law, 100, 50, above=0.9, trials=10_000, rng=stream(0, "example"), alpha=1e-6)
    >>> tail.method, 0.02 < tail.low < tail.high < 0.06
    ('beta', True)

    The least of 10 such draws exceeds 5 with probability exp(-50):

    >>> rare = simulate_tail(law, 10, 10, above=5.0, trials=10_000, rng=stream(0, "example"), alpha=1e-6)
    >>> rare.method, round(math.log(rare.estimate) + rare.log_scale)
    ('importance', -50)
    """
    check_rank(n, k)
    if trials < 1:
        raise InputError(f"trials must be at least 1, not {trials}")
    (estimate,) = simulate_tails(law, Draws(n, k, trials, lambda _: rng), [Cuts(below, above)], alpha, sampler)
    return estimate


def simulate_tails(
    law: Law, draws: Draws, events: Sequence[Cuts], alpha: float, sampler: str = "auto"
) -> list[Estimate]:
    """Estimate several events from the same draws, each as `simulate_tail` would."""
    n, k, trials = draws.n, draws.k, draws.trials
    check_sampler(sampler, n, trials)
    if not events:
        return []
    if sampler == "sort":
        rng = draws.streams("sort")
        batches = (draw_sorted(law, n, k, size, rng) for size in sorting_batch_sizes(n, trials))
        return _count_hits("sort", batches, events, trials, alpha)

    cuts_in_y = law.cumulative_hazard([(event.below, event.above) for event in events]).tolist()
    events_in_y = []
    for event, (below, above) in zip(events, cuts_in_y, strict=True):
        # Importance sampling adds the two tails up, which is right only if they do not overlap.
        allows_importance = sampler == "auto" and event.sharp and event.below < event.above
        events_in_y.append(_Event(below, above, allows_importance, alpha))
    _estimate_new_events(draws, events_in_y, alpha)
    return [draws.known[event] for event in events_in_y]


def _estimate_new_events(draws: Draws, events: Iterable[_Event], alpha: float) -> None:
    """Add to `draws.known` an estimate of each event that it lacks, with one pass over the draws for each method."""
    common: list[_Event] = []
    rare: dict[_Event, list[float]] = {}
    for event in dict.fromkeys(events):
        if event in draws.known:
            continue
        # These are the cuts of the tails that are not negligible, or None if the event is to be counted.
        cuts = cuts_if_rare(draws, event.below, event.above) if event.allows_importance else None
        if cuts:
            rare[event] = cuts
        else:
            common.append(event)
    if common:
        estimates = _count_hits("beta", draws.statistics(), common, draws.trials, alpha)
        draws.known.update(zip(common, estimates, strict=True))
    if rare:
        estimates = estimate_rare_tails(draws, list(rare.values()), alpha)
        draws.known.update(zip(rare, estimates, strict=True))


def _count_hits(
    method: str, batches: Iterable[Floats], events: Sequence[Cuts | _Event], trials: int, alpha: float
) -> list[Estimate]:
    """For each event, the share of the draws that fall in it, with its exact interval."""
    counts = [0] * len(events)
    for values in batches:
        for index, event in enumerate(events):
            counts[index] += int(np.count_nonzero((values <= event.below) | (values >= event.above)))
    return [Estimate(method, trials, hits, hits / trials, *clopper_pearson(hits, trials, alpha)) for hits in counts]
