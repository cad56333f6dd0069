"""An estimate of a bandit policy's probability of error, held as a logarithm so that it may be far below any float.

It comes from simulated runs: either *plain* ones, which are counted, or the weighted runs of importance sampling.
"""

import math
from dataclasses import dataclass

from scipy import special

from simulations.intervals import clopper_pearson

MIN_EFFECTIVE_RUNS = 20
"""With an effective sample size below this, an importance-sampling estimate is not trusted. It is a rule of thumb: a
larger effective size does not prove that the estimate is good."""

_RELATIVE_ROUNDING = 1e-13
"""An allowance for rounding in the logarithm. At the largest budgets it matters as much as the sampling error."""


@dataclass(frozen=True)
class ErrorEstimate:
    """A simulated probability of error. It is a record, and not an exception."""

    runs: int
    errors: int
    """How many of the runs counted as errors."""
    log_error: float
    """The logarithm of the estimate. It is -inf if no run counted."""
    spread: float
    """The estimate's relative standard error."""
    effective: float
    """The effective sample size: how many errors of equal weight those that counted are worth."""
    plain: bool = False
    """Whether the runs were plain Monte Carlo, and not importance sampling."""
    impossible: bool = False
    """Whether the probability is exactly 0, because the supports keep every arm that should be chosen ahead of the
    rest."""

    @classmethod
    def of_plain_runs(cls, errors: int, runs: int) -> "ErrorEstimate":
        """The estimate from counting errors in runs of equal weight."""
        if not errors:
            return cls(runs, errors, log_error=-math.inf, spread=0.0, effective=errors, plain=True)
        spread = math.sqrt(1 / errors - 1 / runs)  # √((1 - p)/(p·runs)), at p = errors/runs
        return cls(runs, errors, math.log(errors / runs), spread, effective=errors, plain=True)

    @property
    def collapsed(self) -> bool:
        """Whether a few runs carry nearly all the weight (weight degeneracy), so that the estimate is unreliable."""
        is_weighted = not (self.plain or self.impossible)
        return is_weighted and self.effective < MIN_EFFECTIVE_RUNS

    def log_interval(self, alpha: float) -> tuple[float, float]:
        """The logarithms of the ends of a confidence interval that misses with probability `alpha`.

        For plain runs it is exact. For importance sampling it is Student's interval for the logarithm, which is only
        approximate. Collapsed weights give the whole of [0, 1].
        """
        if self.plain:
            low, high = clopper_pearson(self.errors, self.runs, alpha)
            log_low = math.log(low) if low else -math.inf
            return log_low, math.log(high)
        if self.impossible:
            return -math.inf, -math.inf
        if self.collapsed:
            return -math.inf, 0.0
        critical_value = -float(special.stdtrit(self.effective, alpha / 2))
        radius = critical_value * self.spread + _RELATIVE_ROUNDING * abs(self.log_error)
        return self.log_error - radius, min(self.log_error + radius, 0.0)
