"""Q-SAR (the paper's Algorithm 1) and the other elimination policies, written plainly. Use these on real experiments.

The paper is Zhang and Ong's, and Q-SAR is quantile-based successive accepts and rejects. A policy seeks the m of K arms
with the highest τ-quantiles. In each phase it pulls every active arm up to that phase's sample size, estimates each
one's quantile, and removes one arm: it rejects the worst, or accepts the best. `bounds.bandit.schedule` gives the
sample sizes.

With the active estimates s_1 >= ... >= s_A and w arms still wanted, Step 3 of Algorithm 1 accepts the best arm if
s_1 - s_(w+1) > s_w - s_A. Ties can lead to w = A, where that step names an arm that does not exist (the erratum
`algorithm1-ties`). A run then stops here, and chooses all the active arms.

This module keeps and sorts every reward. `simulations.engine` does the same job far faster, and is tested against it.
The two must therefore stay apart: neither is to take its sampling or its decisions from the other.
"""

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
"""A function that takes an arm's index and a count, and returns that many new rewards of the arm."""


@dataclass(frozen=True)
class Phase:
    """What one phase saw and did."""

    number: int
    """Phases count from 1."""
    samples: int
    """How many rewards each active arm had."""
    estimates: dict[int, float]
    """The estimate of each active arm, best first."""
    arm: int
    """The arm that left."""
    accepted: bool
    """Whether that arm was accepted, or else rejected."""


@dataclass(frozen=True)
class Run:
    """The arms that a policy has `chosen`, the `phases` that led there, and the `pulls` that it spent."""

    chosen: frozenset[int]
    phases: tuple[Phase, ...]
    pulls: int


def estimate(rewards: Sequence[float], tau: Fraction, estimator: str = "paper") -> float:
    """The sample τ-quantile: the k-th largest reward, moved toward the next larger if the estimator interpolates."""
    k, weight = position(len(rewards), tau, estimator)
    descending = np.sort(rewards)[::-1]
    kth_largest = descending[k - 1]
    interpolation = float(weight) * (descending[k - 2] - kth_largest) if weight else 0
    return float(kth_largest + interpolation)


def accepts_best(scores: Sequence[float], wanted: int) -> bool:
    """Whether Step 3 of Algorithm 1 accepts the best arm. If not, it rejects the worst.

    `scores` are sorted best first, and `wanted` arms are still to be found. An arm's gap is its distance to the nearest
    score across the boundary between the wanted and the rest. Of the best and the worst, the one with the larger gap
    leaves, and in a tie the worst does.
    """
    gap_of_best = scores[0] - scores[wanted]
    gap_of_worst = scores[wanted - 1] - scores[-1]
    return gap_of_best > gap_of_worst


def eliminate(
    score: Callable[[int, int], float], order: Sequence[int], m: int, sizes: Sequence[int], accepts: bool = True
) -> tuple[frozenset[int], list[Phase]]:
    """Go through the phases, and return the m arms chosen, with a record of each phase.

    `score(arm, n)` is an arm's estimate after n pulls, and `sizes` holds n for each phase. `order` lists the arms: of
    two with the same score, the earlier counts as better. Unless the policy `accepts`, every phase rejects.
    With K arms, there must be K - 1 sizes if it accepts, and K - m if it does not.
    """
    # Throughout, 1 <= wanted <= len(active). The last wanted arm is never accepted, since at w = 1 the best arm's gap
    # s_1 - s_2 is at most the worst's, s_1 - s_A. So the phases end with just as many arms active as are wanted.
    active = list(order)
    accepted: set[int] = set()
    phases = []
    for number, size in enumerate(sizes, start=1):
        wanted = m - len(accepted)
        if wanted == len(active):  # reachable through ties, where Algorithm 1 names an arm that does not exist
            break
        scores = {arm: score(arm, size) for arm in active}
        ranked = sorted(active, key=lambda arm: -scores[arm])
        is_accepted = accepts and accepts_best([scores[arm] for arm in ranked], wanted)
        leaving = ranked[0] if is_accepted else ranked[-1]
        active.remove(leaving)
        if is_accepted:
            accepted.add(leaving)
        phases.append(Phase(number, size, {arm: scores[arm] for arm in ranked}, leaving, is_accepted))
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
    """Run Q-SAR, or another elimination policy, on arms that you pull yourself.

    Args:
        pull: `pull(arm, count)` must return `count` new, finite rewards of the arm. Arms are numbered from 0.
        K: The number of arms.
        m: How many arms to choose.
        tau: The level of the quantile that ranks the arms.
        budget: The number of pulls to divide among the phases.
        estimator: The sample quantile to use: "paper", "inverse-cdf" or "linear".
        policy: "q-sar", "q-sr", "q-be" or "q-uniform"; or "sar" or "sr", which rank by the mean.
        minimize: Whether to seek the lowest quantiles. The phases then show the estimates negated.
        rng: A generator or a seed, for the random order that breaks ties.

    Returns:
        The arms `chosen`, a record of the `phases`, and the number of `pulls` spent.

    >>> run = q_sar(lambda arm, count: [arm**2] * count, K=4, m=2, tau=0.5, budget=100)
    >>> sorted(run.chosen), [(phase.arm, phase.accepted) for phase in run.phases]
    ([2, 3], [(3, True), (0, False), (1, False)])
    """
    arm_count = integer(K, "K", 2, MAX_ARMS)
    wanted = integer(m, "m", most=arm_count - 1)
    quantile_level = level(tau)
    total_pulls = integer(budget, "budget")
    rule = get_policy(policy)
    rule.check_budget(arm_count, wanted, quantile_level, estimator, total_pulls)
    rewards: list[list[float]] = [[] for _ in range(arm_count)]

    def score(arm: int, size: int) -> float:
        missing = size - len(rewards[arm])
        if missing:
            rewards[arm] += _checked_pull(pull, arm, missing)
        value = float(np.mean(rewards[arm])) if rule.by_mean else estimate(rewards[arm], quantile_level, estimator)
        return -value if minimize else value

    order = np.random.default_rng(rng).permutation(arm_count).tolist()
    chosen, phases = eliminate(score, order, wanted, rule.schedule(arm_count, wanted, total_pulls), rule.accepts)
    return Run(chosen, tuple(phases), pulls=sum(map(len, rewards)))


def _checked_pull(pull: Pull, arm: int, count: int) -> list[float]:
    rewards = [float(reward) for reward in pull(arm, count)]
    if len(rewards) != count or not np.isfinite(rewards).all():
        raise InputError(f"pull({arm}, {count}) must return {count} finite rewards")
    return rewards
