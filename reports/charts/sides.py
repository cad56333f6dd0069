"""Charts of the two sides of a claim."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise

import numpy as np

from reports.charts import scales
from reports.charts.chart import Chart, Row
from reports.charts.series import Series, number
from reports.looseness import times
from reports.text import Record, greek, log10, settings

_MOST_SCATTERED = 600
_HIGHEST_CHANCE = 4


def sides_chart(series: Series) -> Chart:
    """Both sides along the curve's parameter, with its cases as marks and its experiments with their intervals."""
    curve, part, errors = series.curve, series.part, series.curve["axis"] == "budget"
    across, scale = _across(curve["x"])
    cases = [
        case
        for case in series.cases
        if curve["x"][0] / 1.02 <= series.x_of(case) <= 1.02 * curve["x"][-1] or scale.kind == "linear"
    ]
    trials = [
        (case, seen) for case in cases if (seen := case.get("simulated")) and seen["hits"] and not seen.get("collapsed")
    ]
    simulated = {
        rare: [
            [across(series.x_of(case)), *(series.height(seen[key]) for key in ("estimate", "low", "high"))]
            for case, seen in trials
            if rare == (errors and seen["approximate"])
        ]
        for rare in (False, True)
    }
    simulated[False] += [[across(row[0]), *row[1:]] for row in curve.get("experiment", ())]
    heights = [*curve["value"], *curve["bound"], *(row[1] for rows in simulated.values() for row in rows)]
    label = "probability of error" if errors else "probability" if part["probability"] else "value"
    chart = Chart(_title(curve), scale, _upward(series, heights), _axis_label(curve["axis"]), label)
    if part["probability"] and curve["log"] and any(height and height > 0 for height in curve["bound"]):
        chart.add("vacuous", "vacuous", [(scale.low, 0), (scale.high, chart.y.high)])
    _shade_violations(chart, series, across)
    xs, names = list(map(across, curve["x"])), _names(series)
    chart.add("bound", names[1], zip(xs, curve["bound"], strict=True))
    chart.add("exact", names[0], zip(xs, curve["value"], strict=True))
    chart.add("floor", "floor", zip(xs, curve.get("floor", ()), strict=False))
    _mark(
        chart,
        cases,
        lambda case: [(across(series.x_of(case)), series.height(case[side])) for side in ("value", "bound")],
    )
    chart.add("simulated", "simulated, with its interval", simulated[False])
    chart.add("rare", "rare-event estimate", simulated[True])
    return chart


def excess_chart(series: Series) -> Chart:
    """One side against the other, so that a narrow violation can be seen."""
    curve = series.curve
    across, scale = _across(curve["x"])

    def excess(value: float | None, bound: float | None) -> float | None:
        return None if value is None or bound is None else value - bound

    heights = list(map(excess, curve["value"], curve["bound"]))
    known = [0.0, *(height for height in heights if height is not None)]
    upward = scales.logarithmic(known) if curve["log"] else scales.linear(known)
    label = (" ÷ " if curve["log"] else " − ").join(_names(series))
    chart = Chart(_title(curve), scale, upward, _axis_label(curve["axis"]), label)
    _shade_violations(chart, series, across)
    chart.add("bound", "the claim's limit", [(scale.low, 0), (scale.high, 0)])
    chart.add("exact", "computed", zip(map(across, curve["x"]), heights, strict=True))
    _mark(
        chart, series.cases, lambda c: [(across(series.x_of(c)), excess(*map(series.height, (c["value"], c["bound"]))))]
    )
    return chart


def deviation_chart(series: Series) -> Chart | None:
    """A tail and its bound against the deviation itself, if that grows along the curve."""
    curve = series.curve
    if not (curve.get("radius") and curve["log"]) or any(a >= b for a, b in pairwise(curve["radius"])):
        return None
    chart = sides_chart(series)
    xs, radii = list(map(_across(curve["x"])[0], curve["x"])), list(map(math.log10, curve["radius"]))
    chart.x, chart.x_label = scales.logarithmic(radii), "deviation"
    chart.layers = [
        layer._replace(rows=[(float(np.interp(row[0] or 0, xs, radii)), *row[1:]) for row in layer.rows])
        for layer in chart.layers
    ]
    if cases := [case for case in series.cases if case.get("radius_factor", 0) > 1]:
        case = min(cases, key=lambda case: abs((series.height(case["bound"]) or 0) + 6))
        far, height = math.log10(case["radius"]), series.height(case["bound"]) or 0
        chart.span = (far - math.log10(case["radius_factor"]), far, height, f"{times(case['radius_factor'])} too wide")
    return chart


def scatter_chart(part: Record, cases: Sequence[Record]) -> Chart | None:
    """For a part that has no parameter to move: each case's left side against its right."""
    found = [c for c in cases if c["part"] == part["name"] and c["outcome"] in ("holds", "violated")]
    found = [case for case in found if case["value"] is not None and case["bound"] is not None]
    found = sorted(found, key=lambda case: case["outcome"] != "violated")[:_MOST_SCATTERED]
    log = all(log10(case[side]) is not None for case in found for side in ("value", "bound"))
    height: Callable[[object], float] = (lambda figure: log10(figure) or 0) if log else number
    if not (heights := [height(case[side]) for case in found for side in ("value", "bound")]):
        return None
    scale = scales.logarithmic(heights) if log else scales.linear(heights)
    chart = Chart(f"{len(found):,} cases", scale, scale, "right side", "left side")
    chart.add("bound", "equality", [(scale.low, scale.low), (scale.high, scale.high)])
    _mark(chart, found, lambda case: [(height(case["bound"]), height(case["value"]))])
    return chart


def _mark(chart: Chart, cases: Iterable[Record], rows: Callable[[Record], list[Row]]) -> None:
    kinds: dict[tuple[str, str], list[Row]] = {}
    for case in cases:
        evidence = "exact" if case["evidence"] == "symbolic" else case["evidence"]
        sure = evidence in ("certified", "exact")
        if case["outcome"] == "violated":
            kinds.setdefault(("violated", f"{evidence} violation"), []).extend(rows(case)[:1])
        else:
            kinds.setdefault(("case", "certified case") if sure else ("numeric", "numeric case"), []).extend(rows(case))
    for (style, label), found in kinds.items():
        chart.add(style, label, found)


def _shade_violations(chart: Chart, series: Series, across: Callable[[float], float]) -> None:
    curve, sign = series.curve, -1 if (series.part.get("relation") or "<")[0] == ">" else 1
    if series.joins or series.part.get("relation") == "==" or all(c["outcome"] != "violated" for c in series.cases):
        return
    points = zip(curve["x"], curve["value"], curve["bound"], strict=True)
    corners: list[Row] = []
    for fails, run in groupby(points, lambda point: None not in point and sign * (point[1] - point[2]) > 0):
        xs = [across(point[0]) for point in run]
        corners += [(xs[0], chart.y.low), (xs[-1], chart.y.high)] * fails
    chart.add("false", "the claim fails", corners)


def _across(xs: Sequence[float]) -> tuple[Callable[[float], float], scales.Scale]:
    """What a parameter is given to its scale as, and that scale."""
    if min(xs) > 0 and max(xs) > 4 * min(xs):
        return lambda x: math.log10(max(x, 1e-300)), scales.logarithmic(map(math.log10, xs))
    return float, scales.linear(xs)


def _upward(series: Series, heights: Iterable[float | None]) -> scales.Scale:
    known = [height for height in heights if height is not None]
    if not series.curve["log"]:
        return scales.linear(known)
    return scales.logarithmic(min(h, _HIGHEST_CHANCE) if series.part["probability"] else h for h in known or [0])


def _names(series: Series) -> tuple[str, str]:
    if series.curve["axis"] == "budget":
        return "ceiling, from exact tails", "the theorem's bound"
    return ("exact", "bound") if (series.part.get("relation") or "<")[0] == "<" else ("left side", "right side")


def _title(curve: Record) -> str:
    dist = curve["dist"] if len(curve["dist"]) <= 52 else curve["dist"][:51] + "…"
    return "\n".join(filter(None, ("".join(filter(str.isprintable, dist)), settings(curve["params"])[:60])))


def _axis_label(axis: str) -> str:
    return "budget N" if axis == "budget" else greek(axis)
