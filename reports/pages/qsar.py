"""Q-SAR's error against its bounds, from small budgets to where they bite."""

import math
import statistics

from matplotlib.figure import Figure

from reports import plots
from reports.charts import scales
from reports.charts.chart import Chart
from reports.charts.drawing import figure_of
from reports.looseness import times
from reports.site import Site
from reports.text import Record, log10

_BOUNDS = ("theorem4", "theorem8", "union", "midpoint")
_HIGHEST = 4


def add_page(site: Site, page: str) -> None:
    found = site.results["qsar"]
    curves = found["curves"]
    figures = [site.figure(f"qsar-{n}", figure_of(_chart(c)), _caption(c)) for n, c in enumerate(curves, start=1)]
    keys = ("budget", "error", "low", "high", *_BOUNDS, "approximate", "collapsed")
    points = [[curve["title"], *map(point.get, keys)] for curve in curves for point in curve["points"]]
    budgets = [
        (name, row["budget"], "guarantee" if row["guarantee"] else "estimate", row["rests_on"], row.get("safe_from"))
        for name, row in found["plan"]["basis"].items()
    ]
    compared = [curve for curve in curves if curve.get("needed")]
    site.page(
        page,
        "qsar.html",
        plots=figures,
        plan=found["plan"],
        comparison=_comparison(site, compared, found["delta"]) if compared else None,
        budgets=site.table("qsar-budgets", ("by", "budget", "kind", "rests on", "safe from"), budgets),
        csv=site.table("qsar", ("environment", *keys), points)["csv"],
    )


def _caption(curve: Record) -> str:
    arms = ", ".join(curve.get("arms", ())) or curve["title"]
    return f"{arms}. Theorem 4 is vacuous below N = {curve['bites_at']['theorem4']:,}."


def _chart(curve: Record) -> Chart:
    points = curve["points"]
    lines = curve.get("lines") or _through(points)
    seen = [point for point in points if point["error"] and not point.get("collapsed")]
    rows = [(p.get("approximate", False), [log10(p[key]) for key in ("budget", "error", "low", "high")]) for p in seen]
    xs = list(map(math.log10, lines["budget"]))
    heights = [min(h, _HIGHEST) for h in (*lines["theorem4"], *(row[1] for _, row in rows)) if h is not None]
    heights.append(2 * min(-5, *heights) if "floor" in lines else -10)
    chart = Chart(curve["title"], scales.logarithmic(xs), scales.stretched(heights), "budget N", "probability of error")
    chart.add("vacuous", "", [(chart.x.low, 0), (chart.x.high, chart.y.high)])
    chart.add("bound", "Theorem 4", zip(xs, lines["theorem4"], strict=True))
    chart.add("rival", "Theorem 8", zip(xs, lines["theorem8"], strict=True))
    chart.add("exact", "ceiling, from exact tails", zip(xs, lines["ceiling"], strict=True))
    ours = curve.get("ours") or {"budget": lines["budget"], "bound": lines["midpoint"]}
    chart.add("ours", "our bound", zip(map(math.log10, ours["budget"]), ours["bound"], strict=True))
    chart.add("floor", "floor", zip(xs, lines.get("floor", ()), strict=False))
    chart.add("simulated", "plain runs", (row for rare, row in rows if not rare))
    chart.add("rare", "rare-event estimate", (row for rare, row in rows if rare))
    return chart


def _through(points: list[Record]) -> Record:
    """Lines for a result that was stored with points alone. Its midpoint bound stops at 1e-12."""
    lines: Record = {key: [log10(point[key]) for point in points] for key in _BOUNDS}
    lines["midpoint"] = [height if height is not None and height > -12 else None for height in lines["midpoint"]]
    return lines | {"budget": [point["budget"] for point in points], "ceiling": lines["union"]}


def _comparison(site: Site, curves: list[Record], delta: float) -> Record:
    factors = [curve["asks"]["theorem4"] / curve["needed"] for curve in curves]
    header = ("environment", "arms", "needed", "Theorem 4 asks for", "Theorem 8 asks for", "times too many")
    rows = [
        (c["title"], ", ".join(c["arms"]), c["needed"], *c["asks"].values(), int(float(f"{factor:.2g}")))
        for c, factor in zip(curves, factors, strict=True)
    ]
    caption = f"The budget for an error of {delta}, in each environment."
    return {
        "figure": site.figure("qsar-asked", _asked(curves), caption),
        "table": site.table("qsar-asked", header, rows),
        "delta": delta,
        "factors": [times(float(f"{pick(factors):.2g}")) for pick in (min, statistics.median, max)],
    }


def _asked(curves: list[Record]) -> Figure:
    needed, asked = (
        [math.log10(size) for size in sizes]
        for sizes in zip(*((c["needed"], c["asks"]["theorem4"]) for c in curves), strict=True)
    )
    across, upward = (
        scales.logarithmic([min(needed) - 0.1, max(needed) + 0.6]),
        scales.logarithmic([min(needed), *asked]),
    )
    chart = Chart("", across, upward, "budget needed, by simulation", "budget that Theorem 4 asks for")
    guides = range(0, math.ceil(upward.high - across.high), 2)
    for power in guides:
        chart.add("guide" if power else "exact", "", [(end, end + power) for end in (across.low, across.high)])
    for style, label, papers in (
        ("simulated", "other environments", False),
        ("case", "the paper's environments", True),
    ):
        places = zip(needed, asked, curves, strict=True)
        chart.add(style, label, ((x, y) for x, y, c in places if c["title"].startswith("Environment") == papers))
    figure = figure_of(chart)
    for power in guides:
        label, place = f"{times(10.0**power)} too many" if power else "just enough", upward.place(across.high + power)
        (axes,) = figure.axes
        axes.text(0.99, place, label, ha="right", va="bottom", color=plots.COLOURS[4], transform=axes.transAxes)
    return figure
