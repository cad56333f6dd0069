"""What `plan` asks for each standard: at what budget of pulls does Q-SAR err with probability at most delta?

Q-SAR is the paper's algorithm for finding the arms with the best quantiles. A *standard* says how much is taken as
known about the arms. `verify.results.experiments.plan` lists them.
"""

from dataclasses import dataclass
from fractions import Fraction

from bounds.bandit.schedule import Q_SAR
from verify.experiments.task import GivenTask
from verify.results.experiments import Basis


@dataclass(frozen=True)
class Question:
    """A request for the budget by one standard."""

    given: GivenTask
    delta: Fraction
    estimator: str
    """The sample quantile that Q-SAR uses."""
    standard: str
    """`paper`, `sharp`, `exact` or `population`."""
    all_arguments: bool = False
    """Whether to find a budget by every bound on the error, and not only by those that may win."""
    and_larger: bool = False
    """Whether to find also the budget from which all larger ones meet delta. That about doubles the work."""

    @property
    def least_budget(self) -> int:
        """The least budget at which Q-SAR can run at all."""
        environment = self.given.environment
        return Q_SAR.least_budget(environment.K, environment.m, environment.tau, self.estimator)


def no_budget(reason: str) -> Basis:
    """Return the answer of a standard that gives no budget, for this reason."""
    return Basis(budget=None, safe_from=None, guarantee=False, rests_on=reason)
