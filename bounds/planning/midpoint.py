"""The midpoint bound on Q-SAR's error.

Give every arm n_p samples. Let G be the least estimate of a good arm, and B_1 >= B_2 >= ... those of the bad
arms. If the first error comes in a phase with A arms active, then B_1 + B_r >= 2G for r = max(1, A - m).
The bound is the chance of that, summed over phases. Taking r = 1 throughout gives the simpler crossing bound.
"""

from collections.abc import Mapping
from typing import Any

from bounds.bandit.environment import MAX_ARMS, Arm, Environment
from bounds.planning.first_error import FirstError, witness_rank
from bounds.planning.profiles import Profile

__all__ = ["DEEPEST_RANK", "midpoint_bound", "witness_rank"]

DEEPEST_RANK = MAX_ARMS
"""No r is larger."""


def midpoint_bound(
    environment: Environment,
    budget: int,
    profiles: Mapping[Arm, Profile],
    target: float,
    *,
    estimator: str = "paper",
    crossing_only: bool = False,
    certified: bool = True,
) -> Any:
    """A ball (or a float) that is at least Q-SAR's error. `target` only sets how fine the lattices are."""
    argument = "crossing" if crossing_only else "midpoint"
    return FirstError(environment, profiles, estimator).bound(budget, target, argument, certified=certified)
