"""Random draws of X_(k), the k-th largest of n independent draws from a law.

There are two samplers. "sort" draws all n values and sorts them, and so assumes none of the theory under test. "beta"
costs the same at any n. It draws Y_(k), the k-th largest of n standard exponentials, from its known law. Then X_(k) is
R(Y_(k)), where R is the inverse of the law's cumulative hazard H = -log(1 - F). The sampler "auto" is "beta", except
that a rare tail is left to importance sampling.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import partial

import numpy as np

from bounds.errors import InputError, unknown_name_error
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from simulations.order.estimate import Estimate
from simulations.streams import batch_sizes

SAMPLERS = ("auto", "beta", "sort")

MAX_SORTED_N = 10**7
"""The largest sample that "sort" accepts, which limits its memory."""

MAX_SORTED_DRAWS = 10**10
"""The most values that "sort" draws in all, which limits its time."""

BATCH_SIZE = 2**14
"""About how many values are held at once. Draws that fit in one batch are kept, and more are made again at each use."""


def check_sampler(sampler: str, n: int, trials: int) -> None:
    """Raise `InputError` for an unknown sampler, or for more sorting than the limits allow."""
    if sampler not in SAMPLERS:
        raise unknown_name_error("sampler", sampler, SAMPLERS)
    if sampler == "sort" and (n > MAX_SORTED_N or n * trials > MAX_SORTED_DRAWS):
        limits = f"n ≤ {MAX_SORTED_N:.0e} and n·trials ≤ {MAX_SORTED_DRAWS:.0e}"
        raise InputError(f"the sort sampler needs {limits}: lower them or use --sampler auto")


def draw_sorted(law: Law, n: int, k: int, size: int, rng: np.random.Generator) -> Floats:
    """Draw X_(k) `size` times, each by drawing n values and sorting them."""
    return np.sort(law.quantile(rng.random((size, n))), axis=1)[:, n - k]


def sorting_batch_sizes(n: int, trials: int) -> Iterable[int]:
    """Cut the trials of the "sort" sampler into batches, given that each trial holds n values."""
    return batch_sizes(trials, max(1, BATCH_SIZE // n))


def draw_exponential(n: int, k: int, size: int, rng: np.random.Generator) -> Floats:
    """Draw Y_(k), the k-th largest of n standard exponentials, `size` times.

    exp(-Y_(k)) is Beta(k, n - k + 1). Written as a ratio of gamma variables, it keeps its relative accuracy at both
    extremes.
    """
    return np.log1p(rng.standard_gamma(n - k + 1, size) / rng.standard_gamma(k, size))


class Draws:
    """The random numbers behind every simulation of one order statistic, a batch at a time.

    `streams(purpose)` starts the generator for a purpose afresh, so an estimate does not depend on which others are
    made. Confidence intervals that share draws are dependent. That does no harm, since their probabilities of missing
    are only ever added, by the union bound.
    """

    def __init__(self, n: int, k: int, trials: int, streams: Callable[[str], np.random.Generator]) -> None:
        self.n = n
        self.k = k
        self.trials = trials
        self.streams = streams
        self.known: dict[Hashable, Estimate] = {}
        """The tails that have been estimated from these draws, by event."""
        self._kept_batches: dict[str, list[Floats]] = {}

    def statistics(self) -> Iterable[Floats]:
        """Batches of Y_(k), with one draw for each trial."""
        return self._batches("beta", partial(draw_exponential, self.n, self.k))

    def exponentials(self) -> Iterable[Floats]:
        """Batches of standard exponentials, with one draw for each trial."""
        # "importance" only names the stream. These draws also give the spacing Y_(k-1) - Y_(k), which is a standard
        # exponential over k - 1, independent of Y_(k). So `streams` must give independent numbers to the two purposes.
        return self._batches("importance", lambda size, rng: rng.standard_exponential(size))

    def _batches(self, purpose: str, draw: Callable[[int, np.random.Generator], Floats]) -> Iterable[Floats]:
        if purpose in self._kept_batches:
            return self._kept_batches[purpose]
        rng = self.streams(purpose)
        batches = (draw(size, rng) for size in batch_sizes(self.trials, BATCH_SIZE))
        if self.trials > BATCH_SIZE:
            return batches
        self._kept_batches[purpose] = list(batches)
        return self._kept_batches[purpose]
