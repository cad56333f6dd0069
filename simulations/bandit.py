"""A policy's probability of error, by many independent runs."""

from dataclasses import dataclass
from functools import lru_cache, partial

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.runtime.threads import exclusive
from simulations.engine.batch import plan_for, run_batch
from simulations.engine.tables import Tables, tables_for
from simulations.parallel.runner import Runner

MAX_RUNS = 10**8
_SMALLEST_BATCH, _MOST_BATCHES = 500, 2000


@dataclass(frozen=True)
class Errors:
    """`chosen` counts the runs that recommended each arm."""

    runs: int
    errors: int
    chosen: tuple[int, ...]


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
) -> Errors:
    """Batches and their streams depend only on the arguments above `runner`, so any runner gives the same result."""
    plan = plan_for(environment, policy, budget, estimator, engine)
    size = max(_SMALLEST_BATCH, -(-runs // _MOST_BATCHES))
    batches = [(index, min(size, runs - start)) for index, start in enumerate(range(0, runs, size))]
    key = f"{policy.name} {estimator} {environment.K} {environment.m} {environment.tau} {budget}"
    task = partial(run_batch, plan, _tables(environment), seed, key)
    results = (runner or Runner()).map(task, batches, f"{policy.name}, N = {budget}", threads=True)
    chosen = [sum(int(counts[arm]) for _, counts in results) for arm in range(environment.K)]
    return Errors(runs, sum(errors for errors, _ in results), tuple(chosen))


@lru_cache(maxsize=4)
def _tables(environment: Environment) -> Tables:
    return tables_for(environment.arms, -1.0 if environment.minimize else 1.0)
