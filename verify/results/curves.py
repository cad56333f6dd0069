"""The record of a curve that a report draws: both sides of an inequality, as one parameter varies.

The inequality is one *part* of a claim. `verify.checking.curves` computes the curve in floats. It is only a picture,
and no verdict rests on it.
"""

import math

from verify.results.figures import Figure
from verify.results.record import Record

_LARGEST_FINITE_LOG = 1e300
"""A logarithm beyond this size is taken to be infinite. JSON cannot hold an infinity, so it becomes None."""


class Curve(Record):
    """Both sides of one part of a claim along one parameter, with the other parameters held fixed.

    The lists `value`, `bound`, `radius` and `floor` have an entry for each of `x`.
    """

    part: str
    """The name of the part."""
    dist: str
    """The name of what is sampled: a distribution, a bandit's set of arms or a finite probability space."""
    params: dict[str, Figure]
    """The values of the parameters that are held fixed."""
    axis: str
    """The name of the parameter that varies."""
    role: str
    """Why the curve was chosen: it is `typical`, the `tightest`, through a `counterexample`, or `other`."""
    log: bool
    """Whether `value`, `bound`, `floor` and the estimates in `experiment` hold log10 of each number, and None for 0."""
    x: list[float]
    """The values of the parameter that varies."""
    value: list[float | None]
    """The left side. If that is the error probability of Q-SAR (the bandit algorithm), this is an upper bound on it."""
    bound: list[float | None]
    """The right side."""
    radius: list[float | None] | None = None
    """For a tail bound, the size of the deviation whose probability is bounded."""
    floor: list[float | None] | None = None
    """For Q-SAR, a lower bound on its probability of error."""
    experiment: list[list[float | None]] | None = None
    """Simulated points. Each row has an x, an estimate, and the lower and the upper end of its interval."""
    simulated: str | None = None
    """The name of the side that `experiment` estimates."""


def natural_logs_to_base_10(values: list[float], digits: int = 4) -> list[float | None]:
    """Convert natural logarithms to base 10, to `digits` significant digits. An infinity or a NaN becomes None.

    >>> natural_logs_to_base_10([math.log(2), -math.inf])
    [0.301, None]
    """

    def in_base_10(natural_log: float) -> float:
        return float(f"{natural_log / math.log(10):.{digits}g}")

    return [in_base_10(value) if abs(value) < _LARGEST_FINITE_LOG else None for value in values]
