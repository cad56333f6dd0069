"""The record of one simulated value, with its confidence interval."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A simulated probability or mean. `estimate`, `low` and `high` are in units of exp(`log_scale`)."""

    method: str
    """How the value was simulated. "beta" draws an order statistic from its known law, "sort" sorts whole samples, and
    "importance" is importance sampling. "terms" combines the intervals of the random terms of a formula, and "q-sar"
    counts the errors in plain runs of that bandit algorithm."""
    trials: int
    hits: int
    """How many of the trials contributed to the estimate."""
    estimate: float
    low: float
    high: float
    log_scale: float = 0.0
    """The log of the unit, which lets a value lie far outside the range of floats."""
    collapsed: bool | None = None
    """Whether a few importance weights outweighed all the rest. None means that the method does not test for it."""

    @property
    def approximate(self) -> bool:
        """Whether the interval rests on a likelihood ratio or a variance in floats, and not on counts alone."""
        return self.method in ("importance", "terms")
