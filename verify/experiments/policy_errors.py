"""A policy's simulated probability of error at one budget, as fields of the `PolicyError` that `bandit` reports.

A run errs if the policy chooses the wrong arms. Plain runs count errors, and give an exact Clopper–Pearson interval. A
rare-event estimate (`simulations.rare`) uses importance sampling, and its interval is only approximate. So a lower and
an upper bound from ball arithmetic, the *floor* and the *ceiling* of `bounds.bandit.error_bounds`, stand beside it
where they are known: for Q-SAR, the algorithm of Zhang and Ong's paper, just as it is defined there.
"""

from dataclasses import dataclass
from typing import NamedTuple

from flint import arb

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import error_floor, union_bound
from bounds.bandit.schedule import Q_SAR, Policy
from bounds.laws import Law
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.parallel.runner import Runner
from simulations.rare import ErrorEstimate, rare_error
from verify.results.figures import Figure, ceiling_figure, figure, figure_from_log, log_of_figure
from verify.results.record import Json

_ESTIMATE_DIGITS, _RELATIVE_ERROR_DIGITS = 6, 3

_FLOOR_DIGITS, _FLOOR_SHRINKAGE = 5, 0.9999
"""The floor is shrunk by more than rounding to 5 digits can add. That keeps its figure a lower bound, except within
rounding error of a tie in the fifth digit, where only four are given."""

_LIMIT_BITS = 32
"""The accuracy of the floor and the ceiling. It affects only their tightness."""


@dataclass(frozen=True)
class Simulation:
    """How to simulate each policy and budget of one experiment."""

    runs: int
    seed: int
    estimator: str
    runner: Runner


class _Limits(NamedTuple):
    """Certified bounds on the error. The names are those of the fields."""

    floor: Figure
    ceiling: Figure


def plain_fields(environment: Environment, policy: Policy, budget: int, simulation: Simulation, alpha: float) -> Json:
    """Count the errors of plain runs. The interval misses with probability at most `alpha`."""
    counts = simulate_policy(
        environment,
        policy,
        budget,
        runs=simulation.runs,
        seed=simulation.seed,
        estimator=simulation.estimator,
        runner=simulation.runner,
    )
    low, high = clopper_pearson(counts.errors, counts.runs, alpha)
    return {
        "runs": counts.runs,
        "errors": counts.errors,
        "error": counts.errors / counts.runs,
        "low": low,
        "high": high,
        "chosen": list(counts.chosen),
    }


def rare_fields(environment: Environment, policy: Policy, budget: int, simulation: Simulation, alpha: float) -> Json:
    """Estimate an error however small it is. The interval misses with probability about `alpha`."""
    estimate = rare_error(
        environment,
        policy,
        budget,
        runs=simulation.runs,
        seed=simulation.seed,
        estimator=simulation.estimator,
        runner=simulation.runner,
    )
    logs = [estimate.log_error, *estimate.log_interval(alpha)]
    limits = _certified_limits(environment, policy, budget, simulation.estimator)
    if limits and estimate.collapsed:
        # A few weights outweigh the rest, so the estimate cannot be trusted, and its interval is the whole of [0, 1].
        # Clamping turns that interval into [floor, ceiling], and moves the estimate inside it.
        logs = [min(max(log, log_of_figure(limits.floor)), log_of_figure(limits.ceiling)) for log in logs]
    error, low, high = (figure_from_log(log, _ESTIMATE_DIGITS) for log in logs)
    return {
        "runs": estimate.runs,
        "errors": estimate.errors,
        "error": error,
        "low": low,
        "high": high,
        "chosen": None,
        "approximate": True,
        "method": _method(estimate),
        "collapsed": estimate.collapsed,
        "effective_runs": int(estimate.effective),
        "relative_error": figure(estimate.spread, _RELATIVE_ERROR_DIGITS) if estimate.errors else None,
        **(limits._asdict() if limits else {}),
    }


def _method(estimate: ErrorEstimate) -> str:
    if estimate.plain:
        return "plain"
    if estimate.impossible:
        return "supports"  # no bad arm's support reaches a good arm's
    return "importance"


def _certified_limits(environment: Environment, policy: Policy, budget: int, estimator: str) -> _Limits | None:
    """Return the floor and the ceiling, or None unless this is the paper's own algorithm on certifiable laws."""
    is_papers_algorithm = policy is Q_SAR and estimator == "paper" and not environment.minimize
    if not is_papers_algorithm or not all(isinstance(arm, Law) and arm.certifiable for arm in environment.kinds):
        return None
    with accuracy(_LIMIT_BITS):
        floor = error_floor(environment, budget).lower()
        ceiling = union_bound(environment, budget).min(arb(1))
        floor_figure = figure(floor * _FLOOR_SHRINKAGE, _FLOOR_DIGITS) if floor > 0 else None
        # `ceiling_figure` rounds up from the top of its ball. Where a ball gives no digits, the trivial bounds 0 and 1
        # stand in.
        return _Limits(floor_figure or 0.0, ceiling_figure(ceiling, probability=True) or 1.0)
