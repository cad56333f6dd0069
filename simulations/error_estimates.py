"""Q-SAR's simulated probability of error at one budget, with as little work as the caller's question needs.

Q-SAR is a bandit algorithm, which errs if it chooses a wrong set of arms from its *budget* of draws.

*Plain* runs, which are ordinary Monte Carlo, come first. They are made in stages, and stop early once their confidence
interval leaves out a threshold. If they see too few errors to measure, importance sampling (`simulations.rare`) can
take over. A `Sampling` says how much of each to do. The same runs decide when to stop and give the estimate, which can
therefore be slightly biased.
"""

from dataclasses import dataclass
from typing import NamedTuple

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.parallel.runner import Runner
from simulations.rare import ErrorEstimate, rare_error


class Stage(NamedTuple):
    """Some plain runs. Stages are independent only if their seeds differ."""

    runs: int
    seed: int


class EarlyStop(NamedTuple):
    """Make no more stages once the Clopper–Pearson interval at `alpha` leaves out the `threshold`.

    After each stage there is one interval, from all the runs so far. Their count of errors is binomial only if the
    stages have different seeds. The probability that any interval misses is then at most `alpha` times the stages.
    """

    threshold: float
    alpha: float


class ImportanceSampling(NamedTuple):
    """What to do if the plain runs see fewer than `fewest_plain_errors` errors.

    The first attempt makes `runs` runs, from proposals that may have been fitted for a smaller budget. If its weights
    *collapse*, so that a few runs carry nearly all the weight, a second makes `retry_runs`, from proposals fitted for
    this one.
    """

    fewest_plain_errors: int
    runs: int
    retry_runs: int
    seed: int
    refit_first: bool = False
    """Whether even the first attempt has proposals fitted for this budget. That is slower, and has less variance."""


@dataclass(frozen=True)
class Sampling:
    """How to estimate the error. With no `stages`, it goes straight to the `fallback`, which must then be given."""

    stages: tuple[Stage, ...]
    early_stop: EarlyStop | None = None
    fallback: ImportanceSampling | None = None
    estimator: str = "paper"
    """The sample quantile that Q-SAR uses."""


def estimate_error(
    environment: Environment, budget: int, sampling: Sampling, runner: Runner | None = None
) -> ErrorEstimate:
    """Estimate Q-SAR's probability of error. The result says whether its runs were `plain`, and if not, `collapsed`."""
    plain = _plain_estimate(environment, budget, sampling, runner)
    fallback = sampling.fallback
    if fallback is None or plain.errors >= fallback.fewest_plain_errors:
        return plain

    def attempt(runs: int, *, refit: bool) -> ErrorEstimate:
        return rare_error(
            environment,
            Q_SAR,
            budget,
            runs=runs,
            seed=fallback.seed,
            estimator=sampling.estimator,
            runner=runner,
            pilot=False,
            refit=refit,
        )

    first = attempt(fallback.runs, refit=fallback.refit_first)
    return attempt(fallback.retry_runs, refit=True) if first.collapsed else first


def _plain_estimate(environment: Environment, budget: int, sampling: Sampling, runner: Runner | None) -> ErrorEstimate:
    errors = runs = 0
    for stage in sampling.stages:
        runs += stage.runs
        errors += simulate_policy(
            environment, Q_SAR, budget, runs=stage.runs, seed=stage.seed, estimator=sampling.estimator, runner=runner
        ).errors
        if sampling.early_stop:
            low, high = clopper_pearson(errors, runs, sampling.early_stop.alpha)
            if not low <= sampling.early_stop.threshold <= high:
                break
    return ErrorEstimate.of_plain_runs(errors, runs)
