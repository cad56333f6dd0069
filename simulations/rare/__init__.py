"""An unbiased estimate of a policy's error, however small. docs/rare-errors.md has the method.

Levels are drawn for each of the `ways` to make a first error, from a `proposal` fitted on a `ladder`.
That is cheap, so there are many draws. They are resampled by weight, and only those kept become whole `runs`.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.errors import InputError
from bounds.laws import Law
from bounds.laws.law import Floats
from bounds.order.floats.statistic import log_sum
from simulations.bandit import simulate_policy
from simulations.engine.batch import plan_for
from simulations.engine.layout import Plan
from simulations.intervals import clopper_pearson
from simulations.parallel.runner import Runner
from simulations.rare.adaptation import meeting, proposals_at, proposals_near
from simulations.rare.proposal import Proposal
from simulations.rare.runs import first_errors
from simulations.streams import stream

FEWEST_EFFECTIVE = 20
"""Weights have collapsed if the runs that count are worth fewer equal ones than this."""

_BATCH, _DRAWS_A_RUN, _LEAST_DRAWS = 1000, 8, 800
_WORK = 10**8
_DEFENCE, _FLATTER = 0.05, 0.75
"""A share of the draws is spread over all phases and ways. The rest follow a power of their masses."""


@dataclass(frozen=True)
class RareError:
    """The error is exp(`log_error`), with the relative standard error `spread`.

    `errors` of the `runs` counted, and were worth `effective` equal ones. If the error is common, the runs are `plain`.
    If it is `impossible`, no bad arm's support reaches a good arm's.
    """

    runs: int
    errors: int
    log_error: float
    spread: float
    effective: float
    plain: bool = False
    impossible: bool = False

    @property
    def collapsed(self) -> bool:
        return self.effective < FEWEST_EFFECTIVE and not (self.plain or self.impossible)

    def log_interval(self, alpha: float) -> tuple[float, float]:
        """It misses with chance about `alpha`, if the log of the estimate is normal. Collapsed weights say nothing."""
        if self.plain:
            low, high = clopper_pearson(self.errors, self.runs, alpha)
            return math.log(low) if low else -math.inf, math.log(high)
        if self.impossible or self.collapsed:
            return -math.inf, -math.inf if self.impossible else 0.0
        reach = -float(special.stdtrit(self.effective, alpha / 2)) * self.spread + 1e-13 * abs(self.log_error)
        return self.log_error - reach, min(self.log_error + reach, 0.0)


def check_rare(environment: Environment, policy: Policy) -> None:
    """Refuse what the method does not cover."""
    if policy.by_mean:
        raise InputError(
            f"--rare is for policies that rank by a quantile, and {policy.name} ranks by the mean: drop one"
        )
    if not all(isinstance(arm, Law) for arm in environment.kinds):
        raise InputError(
            "--rare needs laws with densities, and recorded rewards have none: give --arms, or drop --rare"
        )


def rare_error(
    environment: Environment,
    policy: Policy,
    budget: int,
    *,
    runs: int,
    seed: int = 0,
    estimator: str = "paper",
    runner: Runner | None = None,
    pilot: bool = True,
    refit: bool = True,
) -> RareError:
    """The result does not depend on the runner. A `pilot` of plain runs first sees whether the error is rare at all.

    Without `refit`, a proposal that was fitted for a smaller budget may serve.
    """
    check_rare(environment, policy)
    plan = plan_for(environment, policy, budget, estimator)
    if meeting(environment) is None:
        return RareError(runs, 0, -math.inf, 0.0, 0.0, impossible=True)
    plain = partial(simulate_policy, environment, policy, budget, estimator=estimator, runner=runner)
    trial = min(max(runs // 5, 20), 1000)
    if pilot and plain(runs=trial, seed=seed + 2**64).errors >= max(trial // 50, 5):
        errors = plain(runs=runs, seed=seed).errors
        log_error, spread = (math.log(errors / runs), math.sqrt(1 / errors - 1 / runs)) if errors else (-math.inf, 0.0)
        return RareError(runs, errors, log_error, spread, errors, plain=True)
    key = f"rare {policy.name} {estimator} {environment.K} {environment.m} {environment.tau} {budget}"
    batches = [(index, len(part)) for index, part in enumerate(_shares(runs, environment.K))]
    task = partial(
        _batch, (proposals_at if refit else proposals_near)(environment, policy, estimator, budget), plan, seed, key
    )
    results = (runner or Runner()).map(task, batches, f"{policy.name}, N = {budget}", threads=True)
    errors, (total, squares, pooled) = sum(count for count, _ in results), _summed([sums for _, sums in results])
    if not errors:
        return RareError(runs, 0, -math.inf, 0.0, 0.0)
    of_runs, of_draws = math.exp(squares - 2 * total), math.exp(pooled - 2 * total)
    spread = math.sqrt(max(of_runs - 1 / runs, 0) + of_draws)
    return RareError(runs, errors, min(total - math.log(runs), 0.0), spread, 1 / max(of_runs, of_draws))


def affordable_runs(K: int, usual: int) -> int:
    """A run's cost grows as K², so with very many arms fewer are made unless more are asked for."""
    return min(usual, max(_WORK // K**2, 100))


def _shares(runs: int, K: int) -> list[range]:
    count = -(-runs // (affordable_runs(K, 10 * _BATCH) // 10))
    return [range(index, runs, count) for index in range(count)]


def _summed(logs: list[Floats]) -> list[float]:
    with np.errstate(divide="ignore"):
        return list(map(float, log_sum(np.array(logs), axis=0)))


@np.errstate(all="ignore")
def _batch(proposals: list[Proposal], plan: Plan, seed: int, key: str, batch: tuple[int, int]) -> tuple[int, Floats]:
    """How many runs count, and the logs of three sums: of their weights, of the squares, and of the draws' variance."""
    rng, runs = stream(seed, key, batch[0]), batch[1]
    blocks, shares = _blocks(proposals, max(max(_DRAWS_A_RUN, len(plan.best) // 4) * runs, _LEAST_DRAWS), rng)
    drawn, first = [], 0
    for each in proposals:
        if (own := blocks[(blocks >= first) & (blocks < first + len(each.log_masses))]).size:
            draws = each.draw(plan, own - first, rng)[1]
            counts, logs = each.way.counted(plan, draws, rng)
            drawn.append((each.way, draws, counts, logs - np.log(shares[own])))
        first += len(each.log_masses)
    logs = np.concatenate([found[-1] for found in drawn])
    if (total := float(log_sum(logs))) == -np.inf:
        return 0, np.full(3, -np.inf)
    kept, weights, first = _resampled(np.exp(logs - total), runs, rng), [], 0
    for way, draws, counts, _ in drawn:
        if (rows := kept[(kept >= first) & (kept < first + len(counts))] - first).size:
            start = way.start(plan, draws.rows(rows), counts[rows], rng)
            weights.append(np.where(first_errors(way, plan, start, rng), start.log_weights, -np.inf))
        first += len(counts)
    found = np.concatenate(weights) + total - math.log(len(logs))
    sums = [found, 2 * found, 2 * found + logs[kept] - total + math.log(runs)]
    return int(np.isfinite(found).sum()), log_sum(np.array(sums), axis=1)


def _blocks(proposals: list[Proposal], count: int, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
    """The block of each draw, and each block's share on average. The defence goes to one way, chosen at random."""
    masses, sizes = np.concatenate([each.log_masses for each in proposals]), [len(p.log_masses) for p in proposals]
    ways, even = np.repeat(range(len(sizes)), sizes), 1 / np.repeat(sizes, sizes)
    shares = (1 - _DEFENCE) * (special.softmax(_FLATTER * masses) if np.isfinite(masses).any() else even / len(sizes))
    defended = ways == rng.integers(len(sizes))
    return _resampled(shares + _DEFENCE * even * defended, count, rng), shares + _DEFENCE * even / len(sizes)


def _resampled(shares: Floats, count: int, rng: np.random.Generator) -> np.ndarray:
    """Rising indices, each as often on average as its share says, and never a whole one more or less."""
    reached = np.cumsum(shares)
    return np.searchsorted(reached, (np.arange(count) + rng.random()) / count * reached[-1], side="right")
