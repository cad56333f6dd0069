"""Q-SAR's probability of error against its budget, with the theorems' bounds on it, for a figure.

Q-SAR is the paper's algorithm for finding the bandit arms with the highest quantiles, in phases, on a budget of pulls.
Its error is not known exactly. It lies between a *floor*, from errors in the first phase, and a *ceiling*, the union
bound over all phases (`bounds.bandit.error_bounds`). A theorem's bound is 1 or more, and so vacuous, up to a large
budget, its *threshold*, and falls steeply from there, so more budgets are placed around that. No verdict depends on
this file.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb

from bounds.balls import log_size
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import log_floors_and_ceilings
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.numbers import rounded
from verify.checking.curves.lines import CURVE_POINTS
from verify.results.curves import natural_logs_to_base_10


def error_lines(environment: Environment, most: int, theorems: Sequence[str]) -> dict[str, Any]:
    """Return lists for a report's JSON: `budget`, and at each the log10 of the `floor`, the `ceiling` and each theorem.

    The budgets go past `most` and past the threshold of the first theorem, but not past `MAX_BUDGET`. The arms must be
    laws and the task to find the highest quantiles, as in the theorems. The floor and the ceiling are in floats.
    """
    complexity = Complexity(environment)
    budgets = _budgets(environment, most, complexity.least_budget(theorems[0], arb(1)))
    floor, ceiling = (
        natural_logs_to_base_10(line.clip(max=0).tolist()) for line in log_floors_and_ceilings(environment, budgets)
    )
    bounds = {
        name: natural_logs_to_base_10([log_size(complexity.bound(name, budget)) for budget in budgets])
        for name in theorems
    }
    return {"budget": budgets, "floor": floor, "ceiling": ceiling, **bounds}


def _budgets(environment: Environment, most: int, threshold: int) -> list[int]:
    """Return budgets of three digits on a logarithmic scale, from the least that Q-SAR can use."""
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    around_threshold = threshold * np.geomspace(0.3, 2, CURVE_POINTS // 4)
    throughout = np.geomspace(least, max(1.3 * most, around_threshold[0]), CURVE_POINTS)
    budgets = (int(rounded(budget, 3)) for budget in np.concatenate([throughout, around_threshold]))
    return sorted({min(max(budget, least), MAX_BUDGET) for budget in budgets})
