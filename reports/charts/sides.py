"""Charts of the two sides of a claim. `reports.wording.sides` writes them as text.

A *part* is one inequality of the claim, and a *case* is a part checked at one point. A `Series` is a curve of a part
along one parameter, with the cases on it. In a tail bound P(deviation ≥ r) ≤ δ, r is the *radius*.

- `sides_chart` draws both sides along one curve, and is the usual chart.
- `excess_chart` draws their ratio or their difference, in which a narrow violation can be seen.
- `deviation_chart` draws a tail bound against the size of the deviation, for the front page.
- `scatter_chart` draws one side against the other, for a part that has no parameter to move.

Lines are computed in floating point, or only join the cases. The marks are the cases that were checked, and their shape
says what evidence each has. In a curve and in a case, `value` is the left side and `bound` the right. A *height* is a
coordinate on the vertical axis, so it is log10 of the value if the curve's `log` is true.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from reports.charts import meanings, scales
from reports.charts.chart import Arrow, Chart, Row, heights_of
from reports.charts.off_axis import lies_above_axis, lies_below_axis, mark_off_axis_sides
from reports.charts.series import DRAWN_OUTCOMES, Series, as_double
from reports.charts.styles import StyleName
from reports.records import RIGOROUS, Record, is_equality, is_tail_bound, log10, relation_of
from reports.wording.looseness import times
from reports.wording.text import greek, printable, settings

HIGHEST_LOG_PROBABILITY = 4
"""log10 of where an axis of probabilities ends, however far above 1 a vacuous bound goes."""

_LONGEST_NAME = 160
"""The name of a distribution or of a set of arms is cut to this many characters in a title."""

_LEAST_RATIO_FOR_LOG_AXIS = 4
"""A positive parameter gets a logarithmic axis if it varies by more than this factor."""

_ARROW_HEIGHT = -6
"""log10 of the probability near which the front page's figure shows how much too wide the radius is."""

_FLAT = 1e-4
"""Heights that differ by less than this are drawn as level. An axis fitted to them would show rounding.

It is a share of the heights' size on a linear axis, and a difference in log10 on a logarithmic one.
"""


class _XAxis(NamedTuple):
    """A horizontal scale, and the function that converts a value of the parameter to a coordinate on it."""

    scale: scales.Scale
    coordinate: Callable[[float], float]


class _MarkedCase(NamedTuple):
    """A case, and the points at which it is marked."""

    case: Record
    rows: Sequence[Row]


def sides_chart(series: Series) -> Chart:
    """Chart both sides along a curve, with its cases as marks, and its simulations with their intervals."""
    curve, part = series.curve, series.part
    x_axis = _x_axis(series)
    marked_cases = [_MarkedCase(case, _points_of_sides(series, case, x_axis)) for case in series.drawn_cases()]
    simulations, rare_event_estimates = _simulated_rows(series, x_axis)
    heights = [*curve["value"], *curve["bound"], *heights_of(simulations), *heights_of(rare_event_estimates)]
    for marked in marked_cases:
        heights += heights_of(marked.rows)
    chart = Chart(_title(curve), x_axis.scale, _y_scale(series, heights), _x_label(series), _y_label(part))

    _shade_vacuous_region(chart, series)
    _shade_violations(chart, series, x_axis)
    xs = list(map(x_axis.coordinate, curve["x"]))
    left, right = meanings.of_sides(part, series.joins_cases)
    chart.add("exact", left.label, zip(xs, curve["value"], strict=True), left.meaning)
    chart.add("bound", right.label, zip(xs, curve["bound"], strict=True), right.meaning)
    chart.add("floor", "floor on the error", zip(xs, curve.get("floor", ()), strict=False), meanings.FLOOR)
    chart.add("simulated", "simulated", simulations, meanings.of_simulations(part))
    chart.add("rare", "rare-event estimate", rare_event_estimates, meanings.RARE)
    mark_off_axis_sides(chart, series, x_axis.coordinate)
    _mark_cases(chart, marked_cases)
    return chart


def excess_chart(series: Series) -> Chart | None:
    """Chart the left side's excess over the right: their ratio if the curve is in logs, and else their difference.

    None means that no point of the curve has both sides.
    """
    curve = series.curve
    x_axis = _x_axis(series)
    excesses = list(map(_excess, curve["value"], curve["bound"]))
    known = [excess for excess in excesses if excess is not None]
    if not known:
        return None
    left_name, right_name = meanings.names_of_sides(series.part)
    if curve["log"]:
        y_scale, y_label = scales.logarithmic([0.0, *known]), f"{left_name} ÷ {right_name}"
    else:
        y_scale, y_label = scales.linear([0.0, *known]), f"{left_name} − {right_name}"
    chart = Chart(_title(curve), x_axis.scale, y_scale, _x_label(series), y_label)

    _shade_violations(chart, series, x_axis)
    chart.add("exact", "computed", zip(map(x_axis.coordinate, curve["x"]), excesses, strict=True))
    chart.add("bound", "the sides are equal", [(chart.x.low, 0), (chart.x.high, 0)])
    marked_cases = []
    for case in series.drawn_cases():
        excess = _excess(series.height(case["value"]), series.height(case["bound"]))
        marked_cases.append(_MarkedCase(case, [(x_axis.coordinate(series.x_of(case)), excess)]))
    _mark_cases(chart, marked_cases)
    return chart


def deviation_chart(series: Series) -> Chart | None:
    """Chart a tail and its bound against the deviation itself, which is the curve's `radius`.

    This is `sides_chart`, with every point moved sideways from its parameter to the radius there. None means that the
    curve is not a tail in logs, or that its radius does not increase.
    """
    curve = series.curve
    if not curve.get("radius") or not curve["log"]:
        return None
    if any(radius >= next_radius for radius, next_radius in pairwise(curve["radius"])):
        return None
    xs = list(map(_x_axis(series).coordinate, curve["x"]))
    log_radii = list(map(math.log10, curve["radius"]))

    def moved(row: Row) -> Row:
        x, *heights = row
        return (float(np.interp(x or 0, xs, log_radii)), *heights)

    chart = sides_chart(series)
    chart.x = scales.logarithmic(log_radii)
    chart.x_label = "deviation"
    chart.layers = [layer._replace(rows=list(map(moved, layer.rows))) for layer in chart.layers]
    chart.arrow = _too_wide_arrow(series)
    return chart


def scatter_chart(cases: Sequence[Record]) -> Chart | None:
    """Chart each case's left side against its right. None means that no case has two finite sides."""
    drawn = [case for case in cases if case["outcome"] in DRAWN_OUTCOMES and None not in (case["value"], case["bound"])]
    if not drawn:
        return None
    are_positive = all(log10(case[side]) is not None for case in drawn for side in ("value", "bound"))
    to_coordinate = log10 if are_positive else as_double
    points = [(to_coordinate(case["bound"]), to_coordinate(case["value"])) for case in drawn]
    coordinates = [coordinate for point in points for coordinate in point if coordinate is not None]
    scale = scales.logarithmic(coordinates) if are_positive else scales.linear(coordinates)
    chart = Chart("a mark for each case", scale, scale, "right side", "left side")
    chart.add("bound", "the sides are equal", [(scale.low, scale.low), (scale.high, scale.high)], meanings.DIAGONAL)
    _mark_cases(chart, [_MarkedCase(case, [point]) for case, point in zip(drawn, points, strict=True)])
    return chart


def axis_label(axis: str) -> str:
    """Return the label for the parameter of this name."""
    return {"budget": "budget N", "n": "sample size n", "k": "rank k"}.get(axis) or greek(axis)


def _title(curve: Record) -> str:
    """Name the curve's population, and on a second line the parameters that are fixed."""
    lines = (printable(curve["dist"], _LONGEST_NAME), settings(curve["params"]))
    return "\n".join(filter(None, lines))


def _x_label(series: Series) -> str:
    label = axis_label(series.curve["axis"])
    return f"{label} (lines join the cases)" if series.joins_cases and len(series.curve["x"]) > 1 else label


def _y_label(part: Record) -> str:
    if meanings.is_about_errors(part):
        return "probability of error"
    return "probability" if part["probability"] else "value of each side"


def _x_axis(series: Series) -> _XAxis:
    """Return a horizontal axis with room for the curve and for all its cases."""
    xs = [*series.curve["x"], *map(series.x_of, series.drawn_cases())]
    if min(xs) > 0 and max(xs) > _LEAST_RATIO_FOR_LOG_AXIS * min(xs):
        return _XAxis(scales.logarithmic(map(math.log10, xs)), math.log10)
    return _XAxis(scales.linear(xs), float)


def _y_scale(series: Series, heights: Iterable[float | None]) -> scales.Scale:
    """Return a vertical axis for these heights, with room beyond them for any mark of a side that is off the axis."""
    is_log = series.curve["log"]
    to_fit = [height for height in heights if height is not None] or [0.0]
    if is_log and series.part["probability"]:
        to_fit = [min(height, HIGHEST_LOG_PROBABILITY) for height in to_fit]
    lowest, highest = min(to_fit), max(to_fit)
    size = 1 if is_log else max(abs(lowest), abs(highest))  # on a logarithmic axis, one decade
    if highest - lowest < _FLAT * size:
        to_fit += [lowest - size / 10, highest + size / 10]

    clearance = max(size, highest - lowest) / 2 or 1  # keeps a mark at an edge clear of the numbers
    cases = series.drawn_cases()
    if any(lies_below_axis(series, case) for case in cases):
        to_fit.append(lowest - clearance)
    if any(lies_above_axis(series, case) for case in cases):
        to_fit.append(highest + clearance)
    return scales.logarithmic(to_fit) if is_log else scales.linear(to_fit)


def _excess(left_height: float | None, right_height: float | None) -> float | None:
    """Subtract two heights. If they are logs, that gives the log of the ratio."""
    return None if left_height is None or right_height is None else left_height - right_height


def _points_of_sides(series: Series, case: Record, x_axis: _XAxis) -> list[Row]:
    """Return the points of the case's left and right side, except for a side that has no place on the axis."""
    x = x_axis.coordinate(series.x_of(case))
    heights = (series.height(case["value"]), series.height(case["bound"]))
    return [(x, height) for height in heights if height is not None]


def _simulated_rows(series: Series, x_axis: _XAxis) -> tuple[list[Row], list[Row]]:
    """Return the rows of the simulations along a curve, and apart from them the rare-event estimates.

    Those estimate the error of Q-SAR, the bandit algorithm, by importance sampling. A simulation that never saw the
    event is left out, and so is a `collapsed` one, in which a few runs have nearly all the importance weight.
    """
    simulations: list[Row] = [[x_axis.coordinate(x), *heights] for x, *heights in series.curve.get("experiment", ())]
    rare_event_estimates: list[Row] = []
    for case in series.drawn_cases():
        for simulation in (case.get("simulated"), case.get("simulated_bound")):
            if not simulation or not simulation["hits"] or simulation.get("collapsed"):
                continue
            heights = [series.height(simulation[key]) for key in ("estimate", "low", "high")]
            row = [x_axis.coordinate(series.x_of(case)), *heights]
            if simulation["approximate"] and meanings.is_about_errors(series.part):
                rare_event_estimates.append(row)
            else:
                simulations.append(row)
    return simulations, rare_event_estimates


def _mark_cases(chart: Chart, marked_cases: Iterable[_MarkedCase]) -> None:
    """Add the marks of these cases, with a layer for each kind of evidence. A violation has one mark, and is on top."""
    layers: dict[tuple[bool, str], list[Row]] = {}
    for case, rows in marked_cases:
        is_violation = case["outcome"] == "violated"
        layers.setdefault((is_violation, case["evidence"]), []).extend(rows[:1] if is_violation else rows)
    for (is_violation, evidence), rows in sorted(layers.items()):
        label, meaning = meanings.of_cases(evidence, is_violation)
        chart.add(_style_of_cases(evidence, is_violation), label, rows, meaning)


def _style_of_cases(evidence: str, is_violation: bool) -> StyleName:
    if is_violation:
        return "violated"
    return "case" if evidence in RIGOROUS else "numeric"


def _shade_vacuous_region(chart: Chart, series: Series) -> None:
    """Shade the chart above a probability of 1, which is at height 0, if the bound goes there."""
    if not (is_tail_bound(series.part) and series.curve["log"]):
        return
    if any(height is not None and height > 0 for height in series.curve["bound"]):
        chart.add("vacuous", "vacuous", [(chart.x.low, 0), (chart.x.high, chart.y.high)], meanings.VACUOUS)


def _shade_violations(chart: Chart, series: Series, x_axis: _XAxis) -> None:
    """Shade each interval in which the traced lines are in the wrong order.

    That is done only if a case on the curve is violated, since the lines alone may cross by rounding.
    """
    if series.joins_cases or is_equality(series.part) or not series.is_violated():
        return
    curve = series.curve
    is_lower_bound = relation_of(series.part).startswith(">")

    def fails(point: tuple[float, float | None, float | None]) -> bool:
        _, value, bound = point
        if value is None or bound is None:
            return False
        return value < bound if is_lower_bound else value > bound

    corners: list[Row] = []
    for is_failing, run in groupby(zip(curve["x"], curve["value"], curve["bound"], strict=True), fails):
        if is_failing:
            xs = [x_axis.coordinate(x) for x, _, _ in run]
            corners += [(xs[0], chart.y.low), (xs[-1], chart.y.high)]
    chart.add("failing", "the claim fails", corners, meanings.FAILS)


def _too_wide_arrow(series: Series) -> Arrow | None:
    """Return an arrow from the least valid radius to the bound's, at one case. None if no radius is too wide."""

    def height_of(case: Record) -> float:
        return series.height(case["bound"]) or 0

    too_wide = [case for case in series.cases if case.get("radius_factor", 0) > 1]
    if not too_wide:
        return None
    case = min(too_wide, key=lambda case: abs(height_of(case) - _ARROW_HEIGHT))
    log_radius = math.log10(case["radius"])
    log_exact_radius = log_radius - math.log10(case["radius_factor"])
    return Arrow(log_exact_radius, log_radius, height_of(case), f"{times(case['radius_factor'])} too wide")
