"""The table on a claim's page of how loose each part is, by distribution."""

import math
from collections import defaultdict
from typing import NamedTuple

from reports.wording.looseness import factor, unit_of
from reports.wording.text import Record, settings

_MOST_COLUMNS, _MOST_ROWS = 30, 80
_HEAT_STEPS = (1.5, 3, 10, 100, 10_000)


class _Least(NamedTuple):
    """A violation sorts before any case that holds."""

    holds: bool
    size: float


def heat_table(cases: list[Record], part: Record) -> Record | None:
    """The least looseness for each distribution and shape. None for an equality that holds, which has none."""
    own = [case for case in cases if case["part"] == part["name"] and case["outcome"] in ("holds", "violated")]
    unit = unit_of(part, own)
    table = _least_by_shape(own, part, unit)
    columns = list(dict.fromkeys(shape for row in table.values() for shape in row))
    is_mostly_empty = 4 * sum(map(len, table.values())) < len(table) * len(columns)
    if is_mostly_empty or len(columns) > _MOST_COLUMNS:
        table, columns = {dist: {"all cases": min(row.values())} for dist, row in table.items()}, ["all cases"]
    violated = any(not least.holds for row in table.values() for least in row.values())
    if not table or (part.get("relation") == "==" and not violated):
        return None
    shown = list(table)
    if len(shown) > _MOST_ROWS:
        shown = sorted(table, key=lambda dist: min(table[dist].values()))[:_MOST_ROWS]
    return {
        "part": part["name"],
        "unit": unit,
        "violated": violated,
        "columns": columns,
        "rows": [(dist, [_cell(table[dist].get(shape)) for shape in columns]) for dist in shown],
        "rows_in_all": len(table),
    }


def _least_by_shape(cases: list[Record], part: Record, unit: str) -> dict[str, dict[str, _Least]]:
    """By distribution, and then by the parameters that are not free, such as n and k."""
    table: dict[str, dict[str, _Least]] = defaultdict(dict)
    for case in cases:
        size = _size(case, part, unit)
        if size is not None:
            shape = settings({key: value for key, value in case["params"].items() if key not in part["parameters"]})
            row, least = table[case["dist"]], _Least(case["outcome"] == "holds", size)
            row[shape] = min(row.get(shape, least), least)
    return table


def _size(case: Record, part: Record, unit: str) -> float | None:
    """Its factor. Without one, a violation gets 0, and a left side of 0 below a positive bound gets infinity."""
    if (size := factor(case, unit)) is not None:
        return size
    if case["outcome"] == "violated":
        return 0
    is_upper_bound = (part.get("relation") or "<=").startswith("<")
    return math.inf if is_upper_bound and case["value"] == 0 and case["bound"] != 0 else None


def _cell(least: _Least | None) -> tuple[float, str] | None:
    """Its figure and its class in the style sheet."""
    if least is None:
        return None
    return least.size, f"h{sum(least.size > step for step in _HEAT_STEPS)}" if least.holds else "bad"
