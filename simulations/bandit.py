"""A policy's probability of error, by plain Monte Carlo: many independent runs in the compiled `engine`.

A *policy* is a bandit algorithm, such as Q-SAR, that tries to choose the m arms with the highest quantiles. It errs if
it chooses any other set.

The runs are cut into batches, each with a random stream of its own, which the seed, `stream_key` and the batch's index
fix. So the result is the same on one core, on many, or on a cluster that has the same libraries. The key leaves out the
arms' laws and the number of runs, so two calls that differ only in those are not independent. For errors too rare to
count, see `simulations.rare`.
"""

from dataclasses import dataclass
from functools import lru_cache, partial

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.runtime.threads import exclusive
from simulations.engine.batch import plan_for, run_batch
from simulations.engine.tables import Tables, tables_for
from simulations.parallel.runner import Runner
from simulations.streams import batch_sizes

MAX_RUNS = 10**8
"""The most runs that a command accepts."""

_SMALLEST_BATCH, _MOST_BATCHES = 500, 2000
"""These keep the overhead of batches small. They change which random numbers are drawn, but not their law."""


@dataclass(frozen=True)
class RunCounts:
    """What many runs of a policy did."""

    runs: int
    errors: int
    """How many runs chose a set other than the best m arms."""
    chosen: tuple[int, ...]
    """For each arm, how many runs chose it."""


@exclusive
def simulate_policy(
    environment: Environment,
    policy: Policy,
    budget: int,
    *,
    runs: int,
    seed: int = 0,
    estimator: str = "paper",
    engine: str = "auto",
    runner: Runner | None = None,
) -> RunCounts:
    """Run a policy many times, and count how often it chooses a wrong set of arms.

    Args:
        environment: The arms, how many of them to choose, and the quantile that ranks them.
        policy: The policy, as `get_policy` returns it.
        budget: The pulls that one run may spend.
        runs: The number of independent runs.
        seed: The same seed and arguments give the same result.
        estimator: The sample quantile to use: "paper", "inverse-cdf" or "linear".
        engine: The sampler: "buckets", "tree" or "lazy". All have the same law, and "auto" picks the fastest.
        runner: Where the runs are made. It does not affect the result. The default is this thread.

    Returns:
        The number of `runs`, the number of `errors`, and how often each arm was `chosen`.

    >>> import bounds, simulations
    >>> arms = bounds.Environment.read(["exponential(1)", "exponential(9)"], m=1, tau=0.5)
    >>> simulate_policy(arms, simulations.get_policy("q-sar"), 1000, runs=100)
    RunCounts(runs=100, errors=0, chosen=(100, 0))
    """
    plan = plan_for(environment, policy, budget, estimator, engine)
    batch_size = max(_SMALLEST_BATCH, -(-runs // _MOST_BATCHES))  # the quotient, rounded up
    batches = list(enumerate(batch_sizes(runs, batch_size)))
    stream_key = f"{policy.name} {estimator} {environment.K} {environment.m} {environment.tau} {budget}"
    task = partial(run_batch, plan, _tables(environment), seed, stream_key)
    results = (runner or Runner()).map(task, batches, f"{policy.name}, N = {budget}", threads=True)
    errors = sum(result.errors for result in results)
    chosen = tuple(sum(int(result.chosen[arm]) for result in results) for arm in range(environment.K))
    return RunCounts(runs, errors, chosen)


@lru_cache(maxsize=4)
def _tables(environment: Environment) -> Tables:
    """The arms' quantile tables. The kernel always seeks the highest scores, so to minimise they are negated."""
    return tables_for(environment.arms, -1.0 if environment.minimize else 1.0)
