"""The policies' schedules: n_p, the number of pulls that each remaining arm has had by the end of phase p.

There are K arms, m are to be chosen, and the budget is N pulls. Each phase removes one arm, so phase p starts with K +
1 - p of them. The policies are those of the experiments in Zhang and Ong's paper:

    q-sar       Successive Accepts and Rejects on quantiles: the paper's Algorithm 1
    q-sr        Successive Rejects on quantiles: its Algorithm 2
    q-be        Batch Elimination on quantiles
    q-uniform   the same number of pulls for every arm
    sar, sr     the first two, on means

Algorithms 1 and 2 both have n_p = ceil((N - K)/(log_bar·(K + 1 - p))), each with its own `log_bar`. A small budget can
leave n_1 too small for an estimate, which `check_budget` refuses (erratum `rank-zero`).

The arithmetic is exact, because floats could round a whole quotient up to the next integer. `simulations.policies` runs
the policies.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from bounds.errors import TooFewSamples, unknown_name_error
from bounds.estimators import least_sample
from bounds.numbers import MAX_N, spelled

MAX_BUDGET = MAX_N
"""The largest budget that any search tries."""

_SEARCHED_BUDGETS = range(2**62)
"""Where `Policy.least_budget` bisects. It goes far past `MAX_BUDGET`, and its length still fits a machine integer."""


@cache
def log_bar(K: int, m: int = 1) -> Fraction:
    """Return m/(m + 1) + 1/(m + 1) + ... + 1/K, the normaliser that makes a schedule's pulls add up to the budget.

    At m = 1 it is the log-bar of Algorithm 1. In general it is the log-tilde of Algorithm 2.
    """
    return Fraction(m, m + 1) + sum(Fraction(1, size) for size in range(m + 1, K + 1))


def _successive_rejects_size(K: int, m: int, N: int, p: int) -> int:
    """n_p is inversely proportional to the number of arms left. K pulls are set aside to pay for rounding up."""
    return math.ceil((N - K) / (log_bar(K, m) * (K + 1 - p)))


def _accepts_and_rejects_size(K: int, m: int, N: int, p: int) -> int:
    """Whatever m is, there may be K - 1 phases, as in Successive Rejects with one arm to choose."""
    return _successive_rejects_size(K, 1, N, p)


def _batch_elimination_size(K: int, m: int, N: int, p: int) -> int:
    """Each phase adds one batch to each arm left. Phases of K, K - 1, ..., 2 arms take (K - 1)(K + 2)/2 batches."""
    batch = max(1, 2 * N // ((K - 1) * (K + 2)))
    return p * batch


def _uniform_size(K: int, m: int, N: int, p: int) -> int:
    return N // K


@dataclass(frozen=True)
class Policy:
    """A policy that removes one arm in each phase."""

    name: str
    size: Callable[[int, int, int, int], int]
    """n_p, as a function of K, m, the budget and p."""
    accepts: bool = False
    """If False, each phase rejects the worst arm. If True, it may accept the best instead: whichever of the two is
    farther from the boundary between the arms that are still wanted and the rest."""
    by_mean: bool = False
    """Whether arms are compared by their sample means, and not by sample quantiles."""

    def schedule(self, K: int, m: int, budget: int) -> list[int]:
        """Return n_p for each phase.

        >>> POLICIES["q-sar"].schedule(3, 1, 100)
        [25, 37]
        """
        phases = K - 1 if self.accepts else K - m
        return [self.size(K, m, budget, p) for p in range(1, phases + 1)]

    def pulls(self, K: int, m: int, budget: int) -> int:
        """Return the pulls spent by a run that goes through every phase. Q-BE can exceed a small budget."""
        sizes = self.schedule(K, m, budget)
        arms_left_at_end = K - len(sizes)
        # The arm removed in phase p has had n_p pulls, and those left at the end have had as many as the last removed.
        return sum(sizes) + arms_left_at_end * sizes[-1]

    def least_budget(self, K: int, m: int, tau: Fraction, estimator: str) -> int:
        """Return the least budget at which the first phase has enough pulls of each arm for an estimate."""
        needed = least_sample(tau, "linear" if self.by_mean else estimator)  # a mean, like "linear", needs one pull
        return bisect_left(_SEARCHED_BUDGETS, needed, lo=1, key=lambda budget: self.size(K, m, budget, 1))

    def check_budget(self, K: int, m: int, tau: Fraction, estimator: str, budget: int) -> None:
        """Raise `TooFewSamples` if the budget is below `least_budget`."""
        least = self.least_budget(K, m, tau, estimator)
        if budget < least:
            cause = f"a budget of {budget} leaves {self.name} too few samples of an arm"
            raise TooFewSamples(f"{cause} for the {estimator} estimator at tau = {spelled(tau)}: use at least {least}")


POLICIES = {
    policy.name: policy
    for policy in (
        Policy("q-sar", _accepts_and_rejects_size, accepts=True),
        Policy("q-sr", _successive_rejects_size),
        Policy("q-be", _batch_elimination_size),
        Policy("q-uniform", _uniform_size),
        Policy("sar", _accepts_and_rejects_size, accepts=True, by_mean=True),
        Policy("sr", _successive_rejects_size, by_mean=True),
    )
}
Q_SAR = POLICIES["q-sar"]


def get_policy(name: str) -> Policy:
    """Return the bandit policy of this name.

    Args:
        name: One of "q-sar", "q-sr", "q-be", "q-uniform", "sar" and "sr".

    Returns:
        The policy, which `simulate_policy` takes. Its `schedule(K, m, budget)` gives an arm's pulls by each phase.

    Raises:
        InputError: If there is no such policy.

    >>> get_policy("q-sr").schedule(K=4, m=2, budget=100)
    [20, 26]
    """
    if name not in POLICIES:
        raise unknown_name_error("policy", name, POLICIES)
    return POLICIES[name]
