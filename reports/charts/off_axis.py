"""Sides that have no place on a chart's vertical axis: 0 on a logarithmic one, ±∞, and what is too large for a double.

A case is an inequality checked at one point, and its sides are its `value` and its `bound`. Leaving out a case with
such a side would hide it, and it may be the counterexample. So it is marked by a triangle at the foot or at the top of
the chart. An infinite side is stored as None, with an interval whose ends are both that infinity.
"""

from collections.abc import Callable

from reports.charts import meanings
from reports.charts.chart import Chart, Row
from reports.charts.series import Series, as_double
from reports.records import RIGOROUS, Record

_SIDES = ("value", "bound")


def lies_below_axis(series: Series, case: Record) -> bool:
    """Whether a side of the case is marked at the foot."""
    return _has_zero_on_log_axis(series, case) or _has_minus_infinity(case)


def lies_above_axis(series: Series, case: Record) -> bool:
    """Whether a side of the case is +∞ or too large for the axis, and so is marked at the top."""
    return any(_is_too_large(series, case, side) for side in _SIDES)


def mark_off_axis_sides(chart: Chart, series: Series, x_coordinate: Callable[[float], float]) -> None:
    """Add the triangles to a chart of the series. `x_coordinate` converts a value of the parameter that moves."""
    exact_zeros: list[Row] = []
    underflows: list[Row] = []
    infinities: list[Row] = []
    minus_infinities: list[Row] = []
    for case in series.drawn_cases():
        x = x_coordinate(series.x_of(case))
        if _has_zero_on_log_axis(series, case):
            # Only with rigorous evidence is a stored 0 known to be exact. In floats it may be an underflow.
            zeros = exact_zeros if case["evidence"] in RIGOROUS else underflows
            zeros.append((x, chart.y.foot))
        if lies_above_axis(series, case):
            infinities.append((x, chart.y.head))
        if _has_minus_infinity(case):
            minus_infinities.append((x, chart.y.foot))
    chart.add("below axis", "exactly 0", exact_zeros, meanings.ZERO)
    chart.add("below axis", "0 in floating point", underflows, meanings.UNDERFLOW)
    chart.add("above axis", "infinite or huge", infinities, meanings.INFINITE)
    chart.add("below axis", "minus infinity", minus_infinities, meanings.MINUS_INFINITY)


def _has_zero_on_log_axis(series: Series, case: Record) -> bool:
    return series.curve["log"] and any(case[side] == 0 for side in _SIDES)


def _has_minus_infinity(case: Record) -> bool:
    return any(case[side] is None and case.get(f"{side}_interval") == ["-inf", "-inf"] for side in _SIDES)


def _is_too_large(series: Series, case: Record, side: str) -> bool:
    if case[side] is None:
        return case.get(f"{side}_interval") == ["inf", "inf"]
    return series.height(case[side]) is None and as_double(case[side]) > 1
