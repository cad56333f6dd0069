"""Q-SAR's error against the budget in one environment: the chart, what its lines mean, and its numbers."""

import math
from collections.abc import Mapping

from reports.charts import scales
from reports.charts.chart import Chart, Row
from reports.pages.qsar_budgets import Environment
from reports.wording.text import Record, log10

HEADER = (
    *("budget N", "simulated error", "its interval, from", "its interval, to", "simulated by"),
    *("ceiling", "Theorem 4's bound", "Theorem 8's bound"),
)
_STORED = ("budget", "error", "low", "high", "theorem4", "theorem8", "union", "midpoint", "approximate", "collapsed")
CSV_HEADER = (*_STORED, "ceiling", "simulated by")
SHALLOWEST = -8
"""log10 of the least error that is shown on a plain logarithmic axis."""

_HIGHEST = 4
_LEAST_MIDPOINT = -12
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


def error_chart(environment: Environment, delta: float, standings: Mapping[str, str], whole: bool = False) -> Chart:
    """`standings` has a sentence on each theorem's verdict. The `whole` range of errors needs a stretched axis."""
    curve = environment.curve
    lines = curve.get("lines") or _through(curve["points"])
    xs = [math.log10(budget) for budget in lines["budget"]]
    plain, rare = _marks(curve, approximate=False), _marks(curve, approximate=True)
    heights = [min(height, _HIGHEST) for height in lines["theorem4"] if height is not None]
    if whole:
        heights += [row[1] for row in (*plain, *rare) if row[1] is not None]
        upward = scales.stretched([*heights, 2 * min(SHALLOWEST, *heights)])
    else:
        upward = scales.logarithmic([SHALLOWEST, max(0, *heights)])
    title = f"Q-SAR's error against its budget\n{environment.name}"
    chart = Chart(title, scales.logarithmic(xs), upward, "budget N (samples in all)", "probability of error")
    chart.add("vacuous", "vacuous", [(chart.x.low, 0), (chart.x.high, upward.high)], _MEANINGS["vacuous"])
    for style, theorem, label in (("bound", "theorem4", "Theorem 4"), ("rival", "theorem8", "Theorem 8")):
        chart.add(style, label, zip(xs, lines[theorem], strict=True), f"{_MEANINGS[theorem]} {standings[theorem]}")
    chart.add("exact", "ceiling", zip(xs, lines["ceiling"], strict=True), _MEANINGS["ceiling"])
    ours = curve.get("ours") or {"budget": lines["budget"], "bound": lines["midpoint"]}
    chart.add("ours", "our bound", zip(map(math.log10, ours["budget"]), ours["bound"], strict=True), _MEANINGS["ours"])
    if any(height is not None and height > upward.low for height in lines.get("floor", ())):
        chart.add("floor", "floor", zip(xs, lines["floor"], strict=True), _MEANINGS["floor"])
    target = [(end, math.log10(delta)) for end in (chart.x.low, chart.x.high)]
    chart.add("guide", f"target, {delta}", target, _MEANINGS["target"])
    for style, label, rows in (("simulated", "plain runs", plain), ("rare", "rare-event estimate", rare)):
        in_range = (row for row in rows if row[1] is not None and row[1] > upward.low)
        chart.add(style, label, in_range, _MEANINGS[style])
    return chart


def _marks(curve: Record, approximate: bool) -> list[Row]:
    seen = (point for point in curve["points"] if point["error"] and not point.get("collapsed"))
    return [
        [log10(point[key]) for key in ("budget", "error", "low", "high")]
        for point in seen
        if point.get("approximate", False) == approximate
    ]


def _through(points: list[Record]) -> Record:
    """Lines for a result that was stored with points alone. Its midpoint bound was not computed below 1e-12."""
    midpoints = (log10(point["midpoint"]) for point in points)
    return {
        "budget": [point["budget"] for point in points],
        "theorem4": [log10(point["theorem4"]) for point in points],
        "theorem8": [log10(point["theorem8"]) for point in points],
        "ceiling": [log10(_ceiling(point)) for point in points],
        "midpoint": [height if height is not None and height > _LEAST_MIDPOINT else None for height in midpoints],
    }


def error_rows(environment: Environment) -> list[list[object]]:
    """Under `HEADER`, one for each budget that was simulated."""
    return [
        [
            *(point[key] for key in ("budget", "error", "low", "high")),
            *(_method(point), _ceiling(point), point["theorem4"], point["theorem8"]),
        ]
        for point in environment.curve["points"]
    ]


def csv_rows(environment: Environment) -> list[list[object]]:
    """Under `CSV_HEADER`: each point as it is stored, and then the two columns that the page derives from it."""
    return [[*map(point.get, _STORED), _ceiling(point), _method(point)] for point in environment.curve["points"]]


def _ceiling(point: Record) -> object:
    """Cut off at 1, as the line is, and as on the theorems' own pages."""
    return 1 if float(point["union"]) > 1 else point["union"]


def _method(point: Record) -> str:
    if point.get("collapsed"):
        return "rare-event estimate, too unreliable to draw"
    return "rare-event estimate" if point.get("approximate") else f"{point['runs']:,} plain runs"
