"""A claim's curves, each with the cases that lie on it.

Along a curve one parameter moves, and the distribution and the other parameters stay. A few curves of a claim are
traced at many points, and stored in its record. Every other one only joins the cases that were checked.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from reports.wording.text import Record, log10, telling_case

DRAWN = ("holds", "violated", "vacuous")
"""The outcomes of cases that have two sides to draw. `verify.checking.curves.lines` chooses the curves to
store by it too.
"""

FAMILIAR = ("exponential(1)", "normal(0,1)", "absgauss(0,2)")
"""Distributions that make a good first example, the best first. Their curves are the first to be stored."""

_LARGEST = 1e300


class Series(NamedTuple):
    """`curve` is a record as `verify.results.curves.Curve` describes. If it `joins`, its points are the cases."""

    part: Record
    curve: Record
    cases: list[Record]
    joins: bool = False

    def x_of(self, case: Record) -> float:
        return number(case["params"][self.curve["axis"]])

    def height(self, figure: Any) -> float | None:
        """A figure, in the curve's own units."""
        return _height(figure, self.curve["log"])


def number(figure: Any) -> float:
    """A figure or a parameter as a double."""
    value = float(Fraction(figure) if isinstance(figure, str) and "/" in figure else figure)
    return max(-_LARGEST, min(value, _LARGEST))


def every_series(claim: Record) -> list[Series]:
    """All the curves that have something to draw: by part, then by distribution, and then by parameters."""
    return [series for part in claim["parts"] for series in _of_part(claim, part)]


def main_series(claim: Record, every: list[Series]) -> list[Series]:
    """Of each part, a typical curve and then the one through its tightest case or worst violation, if that differs."""
    chosen = []
    for part in claim["parts"]:
        if own := [series for series in every if series.part is part]:
            typical, closest = typical_of(own), series_through(_telling_case_of(part, claim), own)
            chosen += [typical] if closest is None or closest is typical else [typical, closest]
    return chosen


def typical_of(candidates: list[Series]) -> Series:
    """The one that was traced as typical, or else a familiar distribution near the median of a hundred draws."""

    def familiarity(series: Series) -> tuple[object, ...]:
        curve, params = series.curve, series.curve["params"]
        is_usual_shape = params.get("n") == 100, params.get("k") == 50
        return curve["role"] == "typical", not series.joins, curve["dist"] in FAMILIAR, is_usual_shape, len(curve["x"])

    return max(candidates, key=familiarity)


def series_through(case: Record | None, candidates: list[Series]) -> Series | None:
    if case is None:
        return None
    return next((series for series in candidates if _is_on(case, series.curve)), None)


def is_violated(series: Series) -> bool:
    return any(case["outcome"] == "violated" for case in series.cases)


def _telling_case_of(part: Record, claim: Record) -> Record | None:
    """The claim's own if it lies in this part, so that a tie is settled as it is in the text."""
    overall = telling_case(claim)
    if overall and overall["part"] == part["name"]:
        return overall
    cases = [c for c in claim["cases"] if c["part"] == part["name"] and c["outcome"] in ("holds", "violated")]
    return min(cases, key=urgency, default=None)


def urgency(case: Record) -> tuple[int, float]:
    """Least for the worst violation. Then come the cases that are open, and then the tightest."""
    rank = ("violated", "undecided", "holds", "vacuous", "inapplicable").index(case["outcome"])
    return rank, math.inf if case["looseness"] is None else case["looseness"]


def _of_part(claim: Record, part: Record) -> list[Series]:
    by_dist: dict[str, list[Record]] = defaultdict(list)
    for case in claim["cases"]:
        if case["part"] == part["name"]:
            by_dist[case["dist"]].append(case)
    traced = [curve for curve in claim.get("curves", ()) if curve["part"] == part["name"]]
    axes = [*(curve["axis"] for curve in traced), part["axis"], *part["parameters"], "n", "tau"]
    found = []
    for dist, cases in by_dist.items():
        own = [curve for curve in traced if curve["dist"] == dist]
        rest = [case for case in cases if not any(_is_on(case, curve) for curve in own)]
        of_dist = [*(_traced(part, curve, cases) for curve in own), *_joined(part, rest, axes)]
        found += sorted(of_dist, key=lambda series: list(map(number, series.curve["params"].values())))
    return found


def _traced(part: Record, curve: Record, cases: list[Record]) -> Series:
    return Series(part, curve, _in_order([case for case in cases if _is_on(case, curve)], curve["axis"]))


def _is_on(case: Record, curve: Record) -> bool:
    is_same_subject = case["dist"] == curve["dist"] and case["part"] == curve["part"]
    return is_same_subject and curve["axis"] in case["params"] and curve["params"].items() <= case["params"].items()


def _in_order(cases: list[Record], axis: str) -> list[Record]:
    return sorted(cases, key=lambda case: number(case["params"][axis]))


def held(params: Record, axis: str) -> Record:
    """The parameters that stay along this axis. A rank that follows from the level moves with n."""
    moving = {axis, "k"} if axis == "n" and "tau" in params else {axis}
    return {name: value for name, value in params.items() if name not in moving}


def _joined(part: Record, cases: list[Record], axes: list[str | None]) -> list[Series]:
    """The curves through cases of one distribution, each along the first of the `axes` that its cases have."""
    groups: dict[tuple[str, frozenset[Any]], list[Record]] = defaultdict(list)
    for case in cases:
        if axis := next((name for name in axes if name in case["params"]), None):
            groups[axis, frozenset(held(case["params"], axis).items())].append(case)
    found = []
    for (axis, _), group in groups.items():
        ordered = _in_order(group, axis)
        if drawn := [case for case in ordered if case["outcome"] in DRAWN]:
            found.append(Series(part, _curve_through(part, drawn, axis), ordered, joins=True))
    return found


def _curve_through(part: Record, cases: list[Record], axis: str) -> Record:
    sides = [case[side] for case in cases for side in ("value", "bound") if case[side] is not None]
    has_negatives = any(str(side).startswith("-") for side in sides)
    needs_logs = part["probability"] or any(number(side) == _LARGEST for side in sides)
    is_log = not has_negatives and (needs_logs or 0 not in sides)
    return {
        "part": part["name"],
        "dist": cases[0]["dist"],
        "params": held(cases[0]["params"], axis),
        "axis": axis,
        "role": "other",
        "log": is_log,
        "x": [number(case["params"][axis]) for case in cases],
        "value": [_height(case["value"], is_log) for case in cases],
        "bound": [_height(case["bound"], is_log) for case in cases],
    }


def _height(figure: Any, is_log: bool) -> float | None:
    """None if the axis has no place for it."""
    if is_log:
        return log10(figure)
    if figure is None or abs(number(figure)) == _LARGEST:
        return None
    return number(figure)
