"""The last part of Q-SAR's page: the budget that Theorem 4 asks for against that needed, in every environment.

Q-SAR is the bandit algorithm of Zhang and Ong's paper, and Theorems 4 and 8 bound its probability of error. An
*environment* is a set of arms, and a *budget* is a number of samples from them. A theorem *asks for* the budget at
which its bound falls to delta. Both budgets are for that same probability of error. The needed one is found by
simulation. qsar.html shows the result as `comparison`.
"""

import math
import statistics
from typing import NamedTuple

from matplotlib.figure import Figure

from reports.charts import scales
from reports.charts.chart import Chart, Row
from reports.charts.drawing import figure_of
from reports.components.picker import link_to
from reports.output.site import SavedFigure, SavedTable, Site
from reports.pages.qsar_environments import Environment

_HEADER = ("environment", "arms", "needed", "Theorem 4 asks for", "Theorem 8 asks for", "times too many")


class Comparison(NamedTuple):
    """A figure and a table of the environments, and the least, median and greatest of Theorem 4's factors of excess."""

    figure: SavedFigure
    table: SavedTable
    links: list[str]
    """For each row of the table, the address at which the picker shows that environment."""
    least: float
    median: float
    greatest: float


def add_comparison(site: Site, environments: list[Environment], delta: float) -> Comparison | None:
    """Add the figure and the table. None means that no environment has the budgets to compare, as in an old result."""
    compared = [environment for environment in environments if environment.needed and "theorem8" in environment.asks]
    if not compared:
        return None
    factors = list(map(_factor_of_excess, compared))
    caption = f"Each mark is an environment, and both budgets are for an error of {delta}."
    return Comparison(
        figure=site.figure("qsar-asked", _draw(compared), caption),
        table=site.table("qsar-asked", _HEADER, map(_row, compared)),
        links=[link_to({"environment": environment.name}) for environment in compared],
        least=min(factors),
        median=statistics.median_low(factors),
        greatest=max(factors),
    )


def _factor_of_excess(environment: Environment) -> float:
    """Return the budget that Theorem 4 asks for, over the needed one. `add_comparison` has checked that both exist."""
    return environment.times_needed(environment.asks["theorem4"]) or math.nan


def _row(environment: Environment) -> list[object]:
    return [
        environment.name,
        ", ".join(environment.arm_specs),
        environment.needed,
        environment.asks["theorem4"],
        environment.asks["theorem8"],
        round(_factor_of_excess(environment)),
    ]


def _draw(environments: list[Environment]) -> Figure:
    """Draw a mark for each environment on logarithmic axes, where a constant factor is a diagonal line."""
    log_needed = [math.log10(environment.needed or 1) for environment in environments]
    log_asked = [math.log10(environment.asks["theorem4"]) for environment in environments]
    x_scale = scales.logarithmic([min(log_needed) - 0.1, max(log_needed) + 0.1])
    y_scale = scales.logarithmic([min(log_needed), *log_asked])
    chart = Chart("", x_scale, y_scale, "samples needed, by simulation", "samples that Theorem 4 asks for")

    def diagonal(log_factor: int) -> list[Row]:
        return [(x, x + log_factor) for x in (x_scale.low, x_scale.high)]

    papers: list[Row] = []
    extras: list[Row] = []
    for environment, x, y in zip(environments, log_needed, log_asked, strict=True):
        marks = papers if environment.is_the_papers else extras
        marks.append((x, y))

    # These styles are borrowed only because they look different. The labels say what they mean here.
    chart.add("bound", "10,000× too many", diagonal(4))
    chart.add("floor", "100× too many", diagonal(2))
    chart.add("exact", "just enough", diagonal(0))
    chart.add("case", "the paper's", papers)
    chart.add("simulated", "extra ones", extras)
    return figure_of(chart)
