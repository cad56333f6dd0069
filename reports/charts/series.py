"""Sort a claim's cases into curves.

A case is one *part* (inequality) of the claim, checked for one *population* (`dist`: a distribution or a set of arms)
at one value of each parameter. Its `value` is the left side, and its `bound` the right.

Along a curve one parameter moves, its *axis*, and the part, the population and the other parameters stay fixed. A few
curves of a claim were *traced* (computed in floats at many points) when it was checked, and are stored under its key
`curves`. For the cases that lie on none of those, curves are made here that only join the cases. A `Series` is a curve
of either kind, together with the cases that lie on it.
"""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from reports.records import COMPARED, Record, StoredNumber, featured_case, importance, log10

DRAWN_OUTCOMES = ("holds", "violated", "vacuous")
"""The outcomes of cases that have two sides to draw. `verify.checking.curves.lines` chooses what to trace by it too."""

FAMILIAR_LAWS = ("exponential(1)", "normal(0,1)", "absgauss(0,2)")
"""Distributions that make a good first example, the best first. Their curves are the first to be traced."""

_HUGE = 1e300
"""A number of this size or more is clipped to it, and has no place on a linear axis."""


class Series(NamedTuple):
    """One curve of a part of a claim, with the cases that lie on it."""

    part: Record
    curve: Record
    """The curve, as `verify.results.curves.Curve` describes it."""
    cases: list[Record]
    """The cases, in order along the curve's axis."""
    joins_cases: bool = False
    """Whether the curve's only points are its cases, because it was not traced."""

    def x_of(self, case: Record) -> float:
        """Return the case's value of the parameter that moves."""
        return as_double(case["params"][self.curve["axis"]])

    def height(self, number: StoredNumber | None) -> float | None:
        """Convert a number to the curve's own units, log10 or plain. None means that the axis has no place for it."""
        return _height(number, self.curve["log"])

    def drawn_cases(self) -> list[Record]:
        """Return the cases that have sides to draw."""
        return [case for case in self.cases if case["outcome"] in DRAWN_OUTCOMES]

    def is_violated(self) -> bool:
        """Whether the claim fails in any case on the curve."""
        return any(case["outcome"] == "violated" for case in self.cases)


def as_double(number: StoredNumber) -> float:
    """Convert a side or a parameter to a finite double."""
    is_fraction = isinstance(number, str) and "/" in number
    value = float(Fraction(number) if is_fraction else number)
    return max(-_HUGE, min(value, _HUGE))


def every_series(claim: Record) -> list[Series]:
    """Return all the curves that have something to draw: by part, then by population, and then by parameters."""
    return [series for part in claim["parts"] for series in _series_of_part(claim, part)]


def main_series(claim: Record, all_series: list[Series]) -> list[Series]:
    """Choose for each part a typical curve, and then the one through its worst violation or tightest case."""
    chosen = []
    for part in claim["parts"]:
        of_part = [series for series in all_series if series.part is part]
        if not of_part:
            continue
        typical = max(of_part, key=_typicality)
        tightest = series_through(_featured_case_of_part(claim, part), of_part)
        chosen.append(typical)
        if tightest is not None and tightest is not typical:
            chosen.append(tightest)
    return chosen


def series_through(case: Record | None, candidates: list[Series]) -> Series | None:
    """Return the first of the curves on which the case lies. None means that there is no such curve, or no case."""
    if case is None:
        return None
    return next((series for series in candidates if _is_on(case, series.curve)), None)


def fixed_params(params: Record, axis: str) -> Record:
    """Return the parameters that are held fixed along an axis. With a level tau, k = ⌊n(1 - tau)⌋ moves with n."""
    moving = {axis, "k"} if axis == "n" and "tau" in params else {axis}
    return {name: value for name, value in params.items() if name not in moving}


def _typicality(series: Series) -> tuple[bool | int, ...]:
    """Rank a curve as a first example of its part. The criteria are in order of weight, and the greatest is best."""
    curve = series.curve
    return (
        curve["role"] == "typical",
        not series.joins_cases,
        curve["dist"] in FAMILIAR_LAWS,
        curve["params"].get("n") == 100,  # with the next line, the median of 100 draws
        curve["params"].get("k") == 50,
        len(curve["x"]),
    )


def _featured_case_of_part(claim: Record, part: Record) -> Record | None:
    """Return the part's worst violation, or else its tightest case, or None if it has neither.

    The claim's own featured case is taken if it lies in this part, so that a tie is settled as it is in the text.
    """
    featured = featured_case(claim)
    if featured and featured["part"] == part["name"]:
        return featured
    cases = [case for case in claim["cases"] if case["part"] == part["name"] and case["outcome"] in COMPARED]
    return min(cases, key=importance, default=None)


def _series_of_part(claim: Record, part: Record) -> list[Series]:
    cases_by_population: dict[str, list[Record]] = defaultdict(list)
    for case in claim["cases"]:
        if case["part"] == part["name"]:
            cases_by_population[case["dist"]].append(case)
    traced_curves = [curve for curve in claim.get("curves", ()) if curve["part"] == part["name"]]
    preferred_axes = [*(curve["axis"] for curve in traced_curves), part["axis"], *part["parameters"], "n", "tau"]

    all_series = []
    for population, cases in cases_by_population.items():
        curves = [curve for curve in traced_curves if curve["dist"] == population]
        other_cases = [case for case in cases if not any(_is_on(case, curve) for curve in curves)]
        traced = [_traced_series(part, curve, cases) for curve in curves]
        joining = _joining_series(part, other_cases, preferred_axes)
        all_series += sorted(traced + joining, key=_fixed_values)
    return all_series


def _fixed_values(series: Series) -> list[float]:
    return [as_double(value) for value in series.curve["params"].values()]


def _traced_series(part: Record, curve: Record, cases: list[Record]) -> Series:
    on_curve = [case for case in cases if _is_on(case, curve)]
    return Series(part, curve, _sorted_along(curve["axis"], on_curve))


def _is_on(case: Record, curve: Record) -> bool:
    """Whether the case has the curve's part, population and fixed parameters, and a value of the one that moves."""
    if case["dist"] != curve["dist"] or case["part"] != curve["part"]:
        return False
    return curve["axis"] in case["params"] and curve["params"].items() <= case["params"].items()


def _sorted_along(axis: str, cases: list[Record]) -> list[Record]:
    return sorted(cases, key=lambda case: as_double(case["params"][axis]))


def _joining_series(part: Record, cases: list[Record], preferred_axes: list[str | None]) -> list[Series]:
    """Make curves that join cases of one population. Each case moves along the first preferred axis that it has."""
    groups: dict[tuple[str, frozenset[tuple[str, StoredNumber]]], list[Record]] = defaultdict(list)
    for case in cases:
        axis = next((name for name in preferred_axes if name in case["params"]), None)
        if axis:
            fixed = frozenset(fixed_params(case["params"], axis).items())
            groups[axis, fixed].append(case)

    all_series = []
    for (axis, _), group in groups.items():
        ordered = _sorted_along(axis, group)
        drawn = [case for case in ordered if case["outcome"] in DRAWN_OUTCOMES]
        if drawn:
            all_series.append(Series(part, _curve_through(part, drawn, axis), ordered, joins_cases=True))
    return all_series


def _curve_through(part: Record, cases: list[Record], axis: str) -> Record:
    """Make a record like that of a traced curve, whose points are these cases."""
    is_log = _suits_log_axis(part, cases)
    return {
        "part": part["name"],
        "dist": cases[0]["dist"],
        "params": fixed_params(cases[0]["params"], axis),
        "axis": axis,
        "role": "other",
        "log": is_log,
        "x": [as_double(case["params"][axis]) for case in cases],
        "value": [_height(case["value"], is_log) for case in cases],
        "bound": [_height(case["bound"], is_log) for case in cases],
    }


def _suits_log_axis(part: Record, cases: list[Record]) -> bool:
    """Whether to draw the sides on a logarithmic axis.

    A negative side rules that out. So does a side of 0, unless the sides are probabilities, or some side is too large
    for a linear axis. The zeros are then marked at the foot of the chart.
    """
    sides = [case[side] for case in cases for side in ("value", "bound") if case[side] is not None]
    if any(str(side).startswith("-") for side in sides):
        return False
    needs_logs = part["probability"] or any(as_double(side) == _HUGE for side in sides)
    return needs_logs or 0 not in sides


def _height(number: StoredNumber | None, is_log: bool) -> float | None:
    if is_log:
        return log10(number)
    if number is None or abs(as_double(number)) == _HUGE:
        return None
    return as_double(number)
