"""The table on a claim's page of how loose each part is, by distribution."""

import math
from collections import defaultdict

from reports.looseness import factor, unit_of
from reports.text import Record, settings

_MOST_COLUMNS, _MOST_ROWS = 30, 80
_HEAT_STEPS = (1.5, 3, 10, 100, 10_000)


def heat_table(cases: list[Record], part: Record) -> Record | None:
    """The least looseness for each distribution and shape."""
    own = [case for case in cases if case["part"] == part["name"] and case["outcome"] in ("holds", "violated")]
    unit, least = unit_of(part, own), defaultdict[str, dict[str, tuple[bool, float]]](dict)
    for case in own:
        holds, size = case["outcome"] == "holds", factor(case, unit)
        if (size := math.inf if size is None and case["value"] == 0 else size) is not None:
            shape = settings({key: value for key, value in case["params"].items() if key not in part["parameters"]})
            least[case["dist"]][shape] = min(least[case["dist"]].get(shape, (holds, size)), (holds, size))
    columns = list(dict.fromkeys(shape for row in least.values() for shape in row))
    table: dict[str, dict[str, tuple[bool, float]]] = least
    if 4 * sum(map(len, least.values())) < len(least) * len(columns) or len(columns) > _MOST_COLUMNS:
        table, columns = {dist: {"all cases": min(row.values())} for dist, row in least.items()}, ["all cases"]
    rows = [(dist, [_cell(*row[shape]) if shape in row else None for shape in columns]) for dist, row in table.items()]
    violated = any(not holds for row in table.values() for holds, _ in row.values())
    found = {"part": part["name"], "unit": unit, "violated": violated, "columns": columns, "rows": rows[:_MOST_ROWS]}
    return found if rows and (violated or part.get("relation") != "==") else None


def _cell(holds: bool, size: float) -> tuple[float, str]:
    return size, f"h{sum(size > step for step in _HEAT_STEPS)}" if holds else "bad"
