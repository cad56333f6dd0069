"""A rare-event estimate as a row of `bandit`, beside the certified floor and ceiling where those are known."""

from typing import Any

from flint import arb

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.bandit.error import error_floor, union_bound
from bounds.bandit.schedule import Q_SAR, Policy
from simulations.rare import rare_error
from verify.results.figures import ceiling_figure, figure, from_log, log_of
from verify.results.record import Json


def rare_row(environment: Environment, policy: Policy, budget: int, alpha: float, **options: Any) -> Json:
    """`options` are those of `rare_error`. Collapsed weights leave only the floor and the ceiling to go by."""
    found = rare_error(environment, policy, budget, **options)
    logs = [found.log_error, *found.log_interval(alpha)]
    limits = _limits(environment, budget) if policy is Q_SAR and options["estimator"] == "paper" else {}
    if limits and found.collapsed:
        logs = [min(max(log, log_of(limits["floor"])), log_of(limits["ceiling"])) for log in logs]
    error, low, high = (from_log(log, 6) for log in logs)
    return {
        "runs": found.runs,
        "errors": found.errors,
        "error": error,
        "low": low,
        "high": high,
        "chosen": None,
        "approximate": True,
        "method": "plain" if found.plain else "supports" if found.impossible else "importance",
        "collapsed": found.collapsed,
        "effective_runs": int(found.effective),
        "relative_error": figure(found.spread, 3) if found.errors else None,
        **limits,
    }


def _limits(environment: Environment, budget: int) -> Json:
    if environment.minimize or not all(getattr(arm, "certifiable", False) for arm in environment.kinds):
        return {}
    with accuracy(32):
        floor, ceiling = error_floor(environment, budget).lower(), union_bound(environment, budget).min(arb(1))
        shown = figure(floor * 0.9999, 5) if floor > 0 else None
        return {"floor": shown or 0.0, "ceiling": ceiling_figure(ceiling, probability=True) or 1.0}
