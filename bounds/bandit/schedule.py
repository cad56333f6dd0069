"""How often each policy has pulled a surviving arm by the end of each phase, in exact arithmetic."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from bounds.errors import TooFewSamples, unknown
from bounds.estimators import least_sample
from bounds.numbers import MAX_N, spelled

MAX_BUDGET = MAX_N


@cache
def log_bar(K: int, m: int = 1) -> Fraction:
    """m/(m + 1) + 1/(m + 1) + ... + 1/K: Algorithm 1's log-bar at m = 1, and Algorithm 2's log-tilde."""
    return Fraction(m, m + 1) + sum(Fraction(1, size) for size in range(m + 1, K + 1))


def _rejects(K: int, m: int, N: int, p: int) -> int:
    return math.ceil((N - K) / (log_bar(K, m) * (K + 1 - p)))


def _accepts_and_rejects(K: int, m: int, N: int, p: int) -> int:
    return _rejects(K, 1, N, p)


def _batches(K: int, m: int, N: int, p: int) -> int:
    return p * max(1, 2 * N // ((K - 1) * (K + 2)))


def _uniform(K: int, m: int, N: int, p: int) -> int:
    return N // K


@dataclass(frozen=True)
class Policy:
    """Each phase removes one arm: the worst, or, if the policy `accepts`, the one farthest from the boundary."""

    name: str
    size: Callable[[int, int, int, int], int]
    accepts: bool = False
    by_mean: bool = False

    def schedule(self, K: int, m: int, budget: int) -> list[int]:
        """n_p for each phase.

        >>> POLICIES["q-sar"].schedule(3, 1, 100)
        [25, 37]
        """
        return [self.size(K, m, budget, p) for p in range(1, K if self.accepts else K - m + 1)]

    def pulls(self, K: int, m: int, budget: int) -> int:
        """The pulls spent by a run that goes through every phase. Q-BE can exceed a small budget."""
        sizes = self.schedule(K, m, budget)
        return sum(sizes) + (K - len(sizes)) * sizes[-1]

    def least_budget(self, K: int, m: int, tau: Fraction, estimator: str) -> int:
        """The least budget at which the first phase has an estimate."""
        needed = least_sample(tau, "linear" if self.by_mean else estimator)
        return bisect_left(range(2**62), needed, lo=1, key=lambda budget: self.size(K, m, budget, 1))

    def check_budget(self, K: int, m: int, tau: Fraction, estimator: str, budget: int) -> None:
        if budget < (least := self.least_budget(K, m, tau, estimator)):
            cause = f"a budget of {budget} leaves {self.name} too few samples of an arm"
            raise TooFewSamples(f"{cause} for the {estimator} estimator at tau = {spelled(tau)}: use at least {least}")


POLICIES = {
    policy.name: policy
    for policy in (
        Policy("q-sar", _accepts_and_rejects, accepts=True),
        Policy("q-sr", _rejects),
        Policy("q-be", _batches),
        Policy("q-uniform", _uniform),
        Policy("sar", _accepts_and_rejects, accepts=True, by_mean=True),
        Policy("sr", _rejects, by_mean=True),
    )
}
Q_SAR = POLICIES["q-sar"]


def get_policy(name: str) -> Policy:
    if name not in POLICIES:
        raise unknown("policy", name, POLICIES)
    return POLICIES[name]
