"""Q-SAR's error against the budget in one environment: the chart, what its lines mean, and its numbers.

Q-SAR is the bandit algorithm of Zhang and Ong's paper. It spends a *budget* of samples on an *environment* (a set of
arms), and errs unless it picks the arms with the best quantiles. The *planner* is our own way to bound that error.

These are the chart and the table of each view on Q-SAR's page, qsar.html. They are read from the environment's `curve`:

- `points` has a record for each `budget` that was simulated: the `error` with its interval (`low`, `high`), and upper
  bounds on it. Those are `theorem4`, `theorem8`, `union` (the union bound in the paper's proof, with exact tails) and
  `midpoint` (a weaker form of the planner's bound).
- `lines` has log10 of the bounds at many more budgets, with a lower bound, `floor`. `ours` has the planner's bound.
  An old result has neither, and its lines only join its points.

The *ceiling* is the union bound, cut off at 1. Both coordinates of the chart are log10s, and the vertical one is called
a *height*. `verify.api.reporting.environments` computes the curve, and `bounds.bandit.error_bounds` has the arguments
for the ceiling and the floor that `_MEANINGS` summarises.
"""

import math
from collections.abc import Mapping

from reports.charts import scales
from reports.charts.chart import Chart, Row, heights_of
from reports.charts.sides import HIGHEST_LOG_PROBABILITY
from reports.pages.qsar_environments import Environment
from reports.records import Record, StoredNumber, log10

HEADER = (
    "budget N",
    "simulated error",
    "its interval, from",
    "its interval, to",
    "simulated by",
    "ceiling",
    "Theorem 4's bound",
    "Theorem 8's bound",
)
_SIMULATION_KEYS = ("budget", "error", "low", "high")
_STORED_KEYS = (*_SIMULATION_KEYS, "theorem4", "theorem8", "union", "midpoint", "approximate", "collapsed")
CSV_HEADER = (*_STORED_KEYS, "ceiling", "simulated by")

LOWEST_PLAIN_HEIGHT = -8
"""log10 of the least error that is shown on a plain logarithmic axis."""

_LEAST_MIDPOINT_HEIGHT = -12
"""A `midpoint` bound below 10 to this power is stored as that number, so it is left off the line."""

_MEANINGS = {
    "vacuous": "A bound of 1 or more on a probability says nothing.",
    "theorem4": "The paper's upper bound. It assumes rewards on [0, ∞) with a smooth density, and a hazard rate that "
    "is positive and never falls.",
    "theorem8": "Its variant in the appendix, with the same assumptions. It needs only that Q-SAR can run.",
    "ceiling": "The union bound in the paper's proof, cut off at 1, with the arms' exact tails. So it needs their "
    "distributions. The theorems' pages certify its value. That it bounds the error is argued, but not proved by "
    "machine.",
    "ours": "Our planner's upper bound, which needs the arms' distributions too. Argued, but not proved by machine. It "
    "is computed coarsely, at a few budgets. Between those it is interpolated, and no guarantee.",
    "floor": "A lower bound, from the arms' distributions: the bad arms may all beat the good ones in the first phase. "
    "Argued, but not proved by machine.",
    "simulated": "Simulated: the share of runs of Q-SAR that erred, with a confidence interval.",
    "rare": "Simulated by importance sampling, where plain runs would see no error. Its interval is approximate.",
    "target": "The error for which the table below gives budgets.",
}


def error_chart(environment: Environment, delta: float, verdicts: Mapping[str, str], whole_range: bool) -> Chart:
    """Chart the simulated error and the bounds on it, against the budget, with a line at the target delta.

    `verdicts` has a sentence on each theorem's verdict, for the key. With `whole_range` the vertical axis is stretched
    to hold every simulated error. Otherwise it ends near `LOWEST_PLAIN_HEIGHT`, and what lies below is not drawn.
    """
    curve = environment.curve
    lines = curve.get("lines") or _lines_through(curve["points"])
    xs = [math.log10(budget) for budget in lines["budget"]]
    plain_runs = _simulated_rows(curve, approximate=False)
    rare_event_estimates = _simulated_rows(curve, approximate=True)
    y_scale = _y_scale(lines["theorem4"], plain_runs + rare_event_estimates, whole_range)
    title = f"Q-SAR's error against its budget\n{environment.name}"
    chart = Chart(title, scales.logarithmic(xs), y_scale, "budget N (samples in all)", "probability of error")

    def line(key: str) -> list[Row]:
        return list(zip(xs, lines[key], strict=True))

    def is_on_chart(height: float | None) -> bool:
        return height is not None and height > y_scale.low

    def those_on_chart(rows: list[Row]) -> list[Row]:
        return [[x, y, *interval] for x, y, *interval in rows if is_on_chart(y)]

    chart.add("vacuous", "vacuous", [(chart.x.low, 0), (chart.x.high, y_scale.high)], _MEANINGS["vacuous"])
    chart.add("bound", "Theorem 4", line("theorem4"), f"{_MEANINGS['theorem4']} {verdicts['theorem4']}")
    chart.add("rival", "Theorem 8", line("theorem8"), f"{_MEANINGS['theorem8']} {verdicts['theorem8']}")
    chart.add("exact", "ceiling", line("ceiling"), _MEANINGS["ceiling"])
    ours = curve.get("ours") or {"budget": lines["budget"], "bound": lines["midpoint"]}
    chart.add("ours", "our bound", zip(map(math.log10, ours["budget"]), ours["bound"], strict=True), _MEANINGS["ours"])
    if any(map(is_on_chart, lines.get("floor", ()))):
        chart.add("floor", "floor", line("floor"), _MEANINGS["floor"])
    target = [(chart.x.low, math.log10(delta)), (chart.x.high, math.log10(delta))]
    chart.add("guide", f"target, {delta}", target, _MEANINGS["target"])
    chart.add("simulated", "plain runs", those_on_chart(plain_runs), _MEANINGS["simulated"])
    chart.add("rare", "rare-event estimate", those_on_chart(rare_event_estimates), _MEANINGS["rare"])
    return chart


def error_rows(environment: Environment) -> list[list[StoredNumber | None]]:
    """Return the rows under `HEADER`, one for each budget that was simulated."""
    rows = []
    for point in environment.curve["points"]:
        simulation = [point[key] for key in _SIMULATION_KEYS]
        rows.append([*simulation, _method(point), _ceiling(point), point["theorem4"], point["theorem8"]])
    return rows


def csv_rows(environment: Environment) -> list[list[object]]:
    """Return the rows under `CSV_HEADER`: each point as it is stored, and then two columns that the page derives."""
    return [[*map(point.get, _STORED_KEYS), _ceiling(point), _method(point)] for point in environment.curve["points"]]


def _y_scale(bound_heights: list[float | None], simulated: list[Row], whole_range: bool) -> scales.Scale:
    """Return the vertical axis. Its top is set by Theorem 4's bound, and a whole range has room below every point."""
    heights = [min(height, HIGHEST_LOG_PROBABILITY) for height in bound_heights if height is not None]
    if not whole_range:
        return scales.logarithmic([LOWEST_PLAIN_HEIGHT, max(0, *heights)])
    heights += heights_of(simulated)
    # The lowest height is a negative log10, so twice that lies well below it.
    return scales.stretched([*heights, 2 * min(LOWEST_PLAIN_HEIGHT, *heights)])


def _simulated_rows(curve: Record, approximate: bool) -> list[Row]:
    """Return the points of plain runs, or those of rare-event estimates, whose intervals are `approximate`.

    A point at which no run erred is left out, and so is a `collapsed` one, in which a few runs have nearly all the
    importance weight.
    """
    rows: list[Row] = []
    for point in curve["points"]:
        is_drawable = point["error"] and not point.get("collapsed")
        if is_drawable and point.get("approximate", False) == approximate:
            rows.append([log10(point[key]) for key in _SIMULATION_KEYS])
    return rows


def _lines_through(points: list[Record]) -> Record:
    """Make a record like a curve's `lines`, for a result that was stored with points alone."""

    def midpoint_height(point: Record) -> float | None:
        height = log10(point["midpoint"])
        return height if height is not None and height > _LEAST_MIDPOINT_HEIGHT else None

    return {
        "budget": [point["budget"] for point in points],
        "theorem4": [log10(point["theorem4"]) for point in points],
        "theorem8": [log10(point["theorem8"]) for point in points],
        "ceiling": [log10(_ceiling(point)) for point in points],
        "midpoint": [midpoint_height(point) for point in points],
    }


def _ceiling(point: Record) -> StoredNumber:
    """Return the union bound cut off at 1, as the line is, and as on the theorems' own pages."""
    return 1 if float(point["union"]) > 1 else point["union"]


def _method(point: Record) -> str:
    """Say how the point was simulated."""
    if point.get("collapsed"):
        return "rare-event estimate, too unreliable to draw"
    return "rare-event estimate" if point.get("approximate") else f"{point['runs']:,} plain runs"
