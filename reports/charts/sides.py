"""Charts of the two sides of a claim."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from reports.charts import meanings, scales
from reports.charts.chart import Chart, Row, Span
from reports.charts.series import DRAWN, Series, is_violated, number
from reports.wording.looseness import times
from reports.wording.text import Record, greek, log10, settings

_HIGHEST_CHANCE = 4
"""log10 of where an axis of probabilities ends, however far above 1 a vacuous bound goes."""

_LONGEST_NAME = 160
_SIDES = ("value", "bound")
_RIGOROUS = ("certified", "symbolic")
_ARROW_HEIGHT = -6
"""log10 of the probability near which the front page's figure shows how much too wide the radius is."""

_FLAT = 1e-4
"""Heights that differ by less than this are drawn as level. An axis fitted to them would show rounding.

It is a share of the heights' size on a linear axis, and a difference in log10 on a logarithmic one.
"""


class _Across(NamedTuple):
    """A horizontal scale, and what a parameter is given to it as."""

    scale: scales.Scale
    figure: Callable[[float], float]


def sides_chart(series: Series) -> Chart:
    """Both sides along the curve's parameter, with its cases as marks and its simulations with their intervals."""
    curve, part = series.curve, series.part
    cases = _drawn_cases(series)
    across = _across(series)
    marks = [_both_sides(series, case, across) for case in cases]
    plain, rare = _simulations(series, cases, across)
    heights = [*curve["value"], *curve["bound"], *(row[1] for rows in (plain, rare, *marks) for row in rows)]
    chart = Chart(title_of(curve), across.scale, _upward(series, heights), _x_label(series), _y_label(part))
    if meanings.is_tail(part) and curve["log"] and any(height and height > 0 for height in curve["bound"]):
        chart.add("vacuous", "vacuous", [(chart.x.low, 0), (chart.x.high, chart.y.high)], meanings.VACUOUS)
    _shade_violations(chart, series, across)
    xs = list(map(across.figure, curve["x"]))
    left, right = meanings.of_sides(part, series.joins)
    chart.add("exact", left.label, zip(xs, curve["value"], strict=True), left.meaning)
    chart.add("bound", right.label, zip(xs, curve["bound"], strict=True), right.meaning)
    chart.add("floor", "floor on the error", zip(xs, curve.get("floor", ()), strict=False), meanings.FLOOR)
    chart.add("simulated", "simulated", plain, meanings.simulated(part))
    chart.add("rare", "rare-event estimate", rare, meanings.RARE)
    _mark_the_edges(chart, series, across)
    _mark(chart, zip(cases, marks, strict=True))
    return chart


def excess_chart(series: Series) -> Chart | None:
    """One side against the other, so that a narrow violation can be seen. None if no point has both."""
    curve, across = series.curve, _across(series)

    def excess(value: float | None, bound: float | None) -> float | None:
        return None if value is None or bound is None else value - bound

    def mark(case: Record) -> list[Row]:
        return [(across.figure(series.x_of(case)), excess(series.height(case["value"]), series.height(case["bound"])))]

    heights = list(map(excess, curve["value"], curve["bound"]))
    if all(height is None for height in heights):
        return None
    known = [0.0, *(height for height in heights if height is not None)]
    upward = scales.logarithmic(known) if curve["log"] else scales.linear(known)
    label = (" ÷ " if curve["log"] else " − ").join(meanings.names_of_sides(series.part))
    chart = Chart(title_of(curve), across.scale, upward, _x_label(series), label)
    _shade_violations(chart, series, across)
    chart.add("exact", "computed", zip(map(across.figure, curve["x"]), heights, strict=True))
    chart.add("bound", "the sides are equal", [(chart.x.low, 0), (chart.x.high, 0)])
    _mark(chart, ((case, mark(case)) for case in _drawn_cases(series)))
    return chart


def deviation_chart(series: Series) -> Chart | None:
    """A tail and its bound against the deviation itself, if that grows along the curve."""
    curve = series.curve
    if not (curve.get("radius") and curve["log"]) or any(a >= b for a, b in pairwise(curve["radius"])):
        return None
    chart = sides_chart(series)
    xs, radii = list(map(_across(series).figure, curve["x"])), list(map(math.log10, curve["radius"]))
    chart.x, chart.x_label = scales.logarithmic(radii), "deviation"
    chart.layers = [
        layer._replace(rows=[(float(np.interp(row[0] or 0, xs, radii)), *row[1:]) for row in layer.rows])
        for layer in chart.layers
    ]
    if cases := [case for case in series.cases if case.get("radius_factor", 0) > 1]:
        case = min(cases, key=lambda case: abs((series.height(case["bound"]) or 0) - _ARROW_HEIGHT))
        far, height = math.log10(case["radius"]), series.height(case["bound"]) or 0
        near = far - math.log10(case["radius_factor"])
        chart.span = Span(near, far, height, f"{times(case['radius_factor'])} too wide")
    return chart


def scatter_chart(cases: Sequence[Record]) -> Chart | None:
    """For cases that have no parameter to move: each one's left side against its right."""
    drawn = [c for c in cases if c["outcome"] in DRAWN and c["value"] is not None and c["bound"] is not None]
    if not drawn:
        return None
    is_log = all(log10(case[side]) is not None for case in drawn for side in ("value", "bound"))
    height = log10 if is_log else number
    marks: list[list[Row]] = [[(height(case["bound"]), height(case["value"]))] for case in drawn]
    heights = [figure for (row,) in marks for figure in row if figure is not None]
    scale = scales.logarithmic(heights) if is_log else scales.linear(heights)
    chart = Chart("a mark for each case", scale, scale, "right side", "left side")
    chart.add("bound", "the sides are equal", [(scale.low, scale.low), (scale.high, scale.high)], meanings.DIAGONAL)
    _mark(chart, zip(drawn, marks, strict=True))
    return chart


def title_of(curve: Record) -> str:
    """The distribution, and under it the parameters that stay."""
    dist = "".join(filter(str.isprintable, curve["dist"]))
    if len(dist) > _LONGEST_NAME:
        dist = dist[: _LONGEST_NAME - 1] + "…"
    return "\n".join(filter(None, (dist, settings(curve["params"]))))


def axis_label(axis: str) -> str:
    return {"budget": "budget N", "n": "sample size n", "k": "rank k"}.get(axis) or greek(axis)


def _x_label(series: Series) -> str:
    label = axis_label(series.curve["axis"])
    return f"{label} (lines join the cases)" if series.joins and len(series.curve["x"]) > 1 else label


def _y_label(part: Record) -> str:
    if meanings.is_about_errors(part):
        return "probability of error"
    return "probability" if part["probability"] else "value of each side"


def _drawn_cases(series: Series) -> list[Record]:
    return [case for case in series.cases if case["outcome"] in DRAWN]


def _both_sides(series: Series, case: Record, across: _Across) -> list[Row]:
    """Those that have a place on the axis."""
    x, heights = across.figure(series.x_of(case)), (series.height(case["value"]), series.height(case["bound"]))
    return [(x, height) for height in heights if height is not None]


def _is_zero(series: Series, case: Record, side: str) -> bool:
    """Whether the side is 0, and so has no place on a logarithmic axis."""
    return series.curve["log"] and case[side] == 0


def _is_above_the_axis(series: Series, case: Record, side: str) -> bool:
    if case[side] is None:
        return case.get(f"{side}_interval") == ["inf", "inf"]
    return series.height(case[side]) is None and number(case[side]) > 1


def _is_minus_infinity(case: Record, side: str) -> bool:
    return case[side] is None and case.get(f"{side}_interval") == ["-inf", "-inf"]


def _mark_the_edges(chart: Chart, series: Series, across: _Across) -> None:
    """Add a mark at the foot or the top for each case with a side that has no place on the axis."""
    zeros: list[Row] = []
    underflows: list[Row] = []
    infinities: list[Row] = []
    minus_infinities: list[Row] = []
    for case in _drawn_cases(series):
        x = across.figure(series.x_of(case))
        if any(_is_zero(series, case, side) for side in _SIDES):
            if case["evidence"] in _RIGOROUS:
                zeros.append((x, chart.y.foot))
            else:
                underflows.append((x, chart.y.foot))
        if any(_is_above_the_axis(series, case, side) for side in _SIDES):
            infinities.append((x, chart.y.head))
        if any(_is_minus_infinity(case, side) for side in _SIDES):
            minus_infinities.append((x, chart.y.foot))
    chart.add("zero", "exactly 0", zeros, meanings.ZERO)
    chart.add("zero", "0 in floating point", underflows, meanings.UNDERFLOW)
    chart.add("infinite", "infinite or huge", infinities, meanings.INFINITE)
    chart.add("zero", "minus infinity", minus_infinities, meanings.MINUS_INFINITY)


def _simulations(series: Series, cases: list[Record], across: _Across) -> tuple[list[Row], list[Row]]:
    """The rows of simulations, and apart from them those of rare-event estimates of Q-SAR's error."""
    plain: list[Row] = [[across.figure(x), *heights] for x, *heights in series.curve.get("experiment", ())]
    rare: list[Row] = []
    for case in cases:
        for seen in filter(None, (case.get("simulated"), case.get("simulated_bound"))):
            if seen["hits"] and not seen.get("collapsed"):
                heights = (series.height(seen[key]) for key in ("estimate", "low", "high"))
                is_rare = seen["approximate"] and meanings.is_about_errors(series.part)
                (rare if is_rare else plain).append([across.figure(series.x_of(case)), *heights])
    return plain, rare


def _mark(chart: Chart, marked: Iterable[tuple[Record, Sequence[Row]]]) -> None:
    """Add the marks of these cases, with a layer for each kind of evidence. Violations go on top."""
    layers: dict[tuple[bool, str], list[Row]] = {}
    for case, rows in marked:
        is_violation = case["outcome"] == "violated"
        layers.setdefault((is_violation, case["evidence"]), []).extend(rows[:1] if is_violation else rows)
    for (is_violation, evidence), rows in sorted(layers.items()):
        label, meaning = meanings.of_cases(evidence, is_violation)
        style = "case" if evidence in _RIGOROUS else "numeric"
        chart.add("violated" if is_violation else style, label, rows, meaning)


def _shade_violations(chart: Chart, series: Series, across: _Across) -> None:
    curve, relation = series.curve, series.part.get("relation") or "<="
    if series.joins or relation == "==" or not is_violated(series):
        return

    def fails(point: tuple[float, float | None, float | None]) -> bool:
        _, value, bound = point
        if value is None or bound is None:
            return False
        return value < bound if relation.startswith(">") else value > bound

    corners: list[Row] = []
    for is_failing, run in groupby(zip(curve["x"], curve["value"], curve["bound"], strict=True), fails):
        if is_failing:
            xs = [across.figure(x) for x, _, _ in run]
            corners += [(xs[0], chart.y.low), (xs[-1], chart.y.high)]
    chart.add("false", "the claim fails", corners, meanings.FAILS)


def _across(series: Series) -> _Across:
    """It has room for the curve and for all its cases."""
    xs = [*series.curve["x"], *map(series.x_of, _drawn_cases(series))]
    if min(xs) > 0 and max(xs) > 4 * min(xs):
        return _Across(scales.logarithmic(map(math.log10, xs)), math.log10)
    return _Across(scales.linear(xs), float)


def _upward(series: Series, heights: Iterable[float | None]) -> scales.Scale:
    """It leaves room beyond every number for the marks at its edges."""
    known = [height for height in heights if height is not None] or [0.0]
    is_log = series.curve["log"]
    if is_log and series.part["probability"]:
        known = [min(height, _HIGHEST_CHANCE) for height in known]
    lowest, highest = min(known), max(known)
    size = 1 if is_log else max(abs(lowest), abs(highest))  # on a logarithmic axis, one decade
    if highest - lowest < _FLAT * size:
        known += [lowest - size / 10, highest + size / 10]
    room = max(size, highest - lowest) / 2 or 1  # keeps a mark at an edge clear of the numbers
    cases = _drawn_cases(series)
    if any(_is_zero(series, case, side) or _is_minus_infinity(case, side) for case in cases for side in _SIDES):
        known.append(lowest - room)
    if any(_is_above_the_axis(series, case, side) for case in cases for side in _SIDES):
        known.append(highest + room)
    return scales.logarithmic(known) if is_log else scales.linear(known)
