"""Records of what a report draws. All of it is in floats, and none of it makes a verdict."""

import math

from verify.results.figures import Figure
from verify.results.record import Record


class Curve(Record):
    """Both sides of a part along one parameter, the `axis`, with the others at `params`.

    `role` is `typical`, `tightest`, `counterexample` or `other`. If `log`, then `value`, `bound`, `floor` and the
    experiment hold log10 of each figure, and None for 0. A row of `experiment` is x, an estimate of the side named
    `simulated`, and the two ends of its interval. A tail has its `radius` at each x. For Q-SAR, `value` is the ceiling.
    """

    part: str
    dist: str
    params: dict[str, Figure]
    axis: str
    role: str
    log: bool
    x: list[float]
    value: list[float | None]
    bound: list[float | None]
    radius: list[float | None] | None = None
    floor: list[float | None] | None = None
    experiment: list[list[float | None]] | None = None
    simulated: str | None = None


def logs(values: list[float], digits: int = 4) -> list[float | None]:
    """Natural logs as a curve holds them."""
    return [float(f"{value / math.log(10):.{digits}g}") if abs(value) < 1e300 else None for value in values]
