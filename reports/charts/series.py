"""A claim's curves, each with the cases that lie on it."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from reports.text import Record, log10

_DRAWN = ("holds", "violated", "vacuous")
_SHOWN_FIRST = ("exponential(1)", "absgauss(0,2)")


class Series(NamedTuple):
    """A result that was stored with no curves has stand-ins that only `join` its cases."""

    part: Record
    curve: Record
    cases: list[Record]
    joins: bool = False

    def x_of(self, case: Record) -> float:
        return number(case["params"][self.curve["axis"]])

    def height(self, figure: Any) -> float | None:
        """A figure, in the curve's own units."""
        return log10(figure) if self.curve["log"] else None if figure is None else number(figure)


def number(figure: Any) -> float:
    """A figure or a parameter as a double."""
    value = float(Fraction(figure) if "/" in str(figure) else figure)
    return max(-1e300, min(value, 1e300))


def series_of(claim: Record) -> list[Series]:
    parts = {part["name"]: part for part in claim["parts"]}
    cases: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for case in (case for case in claim["cases"] if case["outcome"] in _DRAWN):
        cases[case["part"], case["dist"]].append(case)
    if "curves" not in claim:
        return [found for part in parts.values() for found in _joined(part, cases)]
    return [
        Series(
            parts[curve["part"]],
            curve,
            [case for case in cases[curve["part"], curve["dist"]] if _is_on(case, curve)],
        )
        for curve in claim["curves"]
    ]


def _is_on(case: Record, curve: Record) -> bool:
    return curve["axis"] in case["params"] and curve["params"].items() <= case["params"].items()


def _joined(part: Record, cases: dict[tuple[str, str], list[Record]]) -> list[Series]:
    axis, groups = part["axis"], defaultdict(list)
    for case in (case for key, found in cases.items() if key[0] == part["name"] for case in found):
        if case["params"].get(axis) and not any(str(case[side])[0] in "-N" for side in ("value", "bound")):
            groups[case["dist"], *(item for item in case["params"].items() if item[0] != axis)].append(case)
    found = []
    for (dist, *params), group in groups.items():
        group.sort(key=lambda case: number(case["params"][axis]))
        curve = {"part": part["name"], "dist": dist, "params": dict(params), "axis": axis, "role": "other", "log": True}
        curve |= {"x": [number(case["params"][axis]) for case in group]}
        curve |= {side: [log10(case[side]) for case in group] for side in ("value", "bound")}
        found.append(Series(part, curve, group, joins=True))
    if found:
        max(found, key=_familiarity).curve["role"] = "typical"
        closest = min(found, key=_least_looseness)
        closest.curve["role"] = (
            "counterexample" if any(c["outcome"] == "violated" for c in closest.cases) else "tightest"
        )
    return sorted(found, key=lambda each: (each.curve["role"] == "other", each.curve["role"] != "typical"))


def _familiarity(series: Series) -> tuple[object, ...]:
    params = series.curve["params"]
    return series.curve["dist"] in _SHOWN_FIRST, params.get("n") == 100, params.get("k") == 50, len(series.cases)


def _least_looseness(series: Series) -> float:
    return min((c["looseness"] for c in series.cases if c["looseness"] is not None), default=math.inf)
