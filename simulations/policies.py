"""The policies, written plainly. Use these on a real experiment; the fast engine is tested against them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bounds.bandit.environment import MAX_ARMS
from bounds.bandit.schedule import get_policy
from bounds.errors import InputError
from bounds.estimators import position
from bounds.numbers import Number, integer, level

Pull = Callable[[int, int], Iterable[float]]
"""Given an arm's index and a count, that many new rewards of the arm."""


@dataclass(frozen=True)
class Phase:
    """What a phase saw and did. `estimates` holds the active arms, best first."""

    number: int
    samples: int
    estimates: dict[int, float]
    arm: int
    accepted: bool


@dataclass(frozen=True)
class Run:
    """The arms recommended, and how they were chosen."""

    chosen: frozenset[int]
    phases: tuple[Phase, ...]
    pulls: int


def estimate(rewards: Sequence[float], tau: Fraction, estimator: str = "paper") -> float:
    """The empirical tau-quantile."""
    k, weight = position(len(rewards), tau, estimator)
    ranked = np.sort(rewards)[::-1]
    return float(ranked[k - 1] + (float(weight) * (ranked[k - 2] - ranked[k - 1]) if weight else 0))


def accepts_best(scores: Sequence[float], wanted: int) -> bool:
    """Step 3 of Algorithm 1, on scores sorted best first, with `wanted` arms still to find."""
    return scores[0] - scores[wanted] > scores[wanted - 1] - scores[-1]


def eliminate(
    score: Callable[[int, int], float], order: Sequence[int], m: int, sizes: Sequence[int], accepts: bool = True
) -> tuple[frozenset[int], list[Phase]]:
    """The phases themselves. `score(arm, n)` is an arm's estimate after n pulls; `order` breaks ties."""
    active, accepted, phases = list(order), set[int](), []
    for number, size in enumerate(sizes, start=1):
        wanted = m - len(accepted)
        if wanted == len(active):  # reachable through ties, where Algorithm 1 names an arm that does not exist
            break
        scores = {arm: score(arm, size) for arm in active}
        ranked = sorted(active, key=lambda arm: -scores[arm])
        accept = accepts and accepts_best([scores[arm] for arm in ranked], wanted)
        leaving = ranked[0] if accept else ranked[-1]
        active.remove(leaving)
        accepted |= {leaving} if accept else set()
        phases.append(Phase(number, size, {arm: scores[arm] for arm in ranked}, leaving, accept))
    return frozenset(accepted | set(active)), phases


def q_sar(
    pull: Pull,
    K: Number,
    m: Number,
    tau: Number,
    budget: Number,
    *,
    estimator: str = "paper",
    policy: str = "q-sar",
    minimize: bool = False,
    rng: np.random.Generator | int | None = None,
) -> Run:
    """Algorithm 1 on arms 0 to K - 1, or another `policy`. With `minimize`, estimates are shown negated.

    >>> run = q_sar(lambda arm, count: [arm**2] * count, K=4, m=2, tau=0.5, budget=100)
    >>> sorted(run.chosen), [(phase.arm, phase.accepted) for phase in run.phases]
    ([2, 3], [(3, True), (0, False), (1, False)])
    """
    arms = integer(K, "K", 2, MAX_ARMS)
    wanted, quantile, total = integer(m, "m", most=arms - 1), level(tau), integer(budget, "budget")
    rule = get_policy(policy)
    rule.check_budget(arms, wanted, quantile, estimator, total)
    rewards: list[list[float]] = [[] for _ in range(arms)]

    def score(arm: int, size: int) -> float:
        if count := size - len(rewards[arm]):
            fresh = [float(reward) for reward in pull(arm, count)]
            if len(fresh) != count or not np.isfinite(fresh).all():
                raise InputError(f"pull({arm}, {count}) must return {count} finite rewards")
            rewards[arm] += fresh
        value = float(np.mean(rewards[arm])) if rule.by_mean else estimate(rewards[arm], quantile, estimator)
        return -value if minimize else value

    order = np.random.default_rng(rng).permutation(arms).tolist()
    chosen, phases = eliminate(score, order, wanted, rule.schedule(arms, wanted, total), rule.accepts)
    return Run(chosen, tuple(phases), sum(map(len, rewards)))
