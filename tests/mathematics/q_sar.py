"""The paper's Algorithm 1 and its terms, written plainly. Nothing here imports the code under test."""

import math
from fractions import Fraction

import numpy as np

from tests.mathematics.independent import below, integrated, quantile, quantile_tail, rank


def log_bar(K):
    return Fraction(1, 2) + sum(Fraction(1, i) for i in range(2, K + 1))


def phase_sizes(K, N):
    """n_1 to n_(K−1): how many rewards of each active arm have been drawn by the end of each phase."""
    return [math.ceil((N - K) / (log_bar(K) * (K + 1 - p))) for p in range(1, K)]


def gaps_between(quantiles, m):
    """Δ_(1) ≤ ... ≤ Δ_(K). An arm's gap is the distance from its quantile to the nearest on the other side."""
    Q = sorted(quantiles, reverse=True)
    return sorted([good - Q[m] for good in Q[:m]] + [Q[m - 1] - bad for bad in Q[m:]])


def gaps(arms, m, tau):
    return gaps_between([quantile(arm, tau) for arm in arms], m)


def run(arms, m, tau, N, rng):
    """The places of the m arms that one run of Q-SAR returns."""
    rewards = {i: np.empty(0) for i in range(len(arms))}
    accepted = set()
    for n in phase_sizes(len(arms), N):
        rewards = {i: np.append(old, arms[i].draw(rng, n - len(old))) for i, old in rewards.items()}
        estimate = {i: np.sort(drawn)[n - rank(n, tau)] for i, drawn in rewards.items()}
        order = sorted(estimate, key=estimate.get, reverse=True)
        best, worst, wanted = order[0], order[-1], m - len(accepted)
        if estimate[best] - estimate[order[wanted]] > estimate[order[wanted - 1]] - estimate[worst]:
            accepted.add(best)
            del rewards[best]
        else:
            del rewards[worst]
    return accepted | set(rewards)


def simulated_errors(arms, m, tau, N, runs):
    """Whether each of several runs returned a wrong set."""
    rng = np.random.default_rng(0)
    best = set(np.argsort([quantile(arm, tau) for arm in arms])[-m:])
    return np.array([run(arms, m, tau, N, rng) != best for _ in range(runs)])


def two_arm_error(good, bad, tau, N):
    """With two arms there is one phase, and it errs if the good arm's estimate is below the bad arm's."""
    (n,) = phase_sizes(2, N)
    k = rank(n, tau)
    X, E = integrated(bad, n, k)
    return E([below(good, n, k, x) for x in X(k)])


def union_bound(arms, m, tau, N):
    """The proof's ceiling on the error: in some phase p, some estimate is off by a quarter of Δ_(K+1−p)."""
    phases = zip(phase_sizes(len(arms), N), reversed(gaps(arms, m, tau)), strict=False)
    return sum(quantile_tail("two-sided", arm, n, tau, gap / 4) for n, gap in phases for arm in arms)
