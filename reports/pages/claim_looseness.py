"""The tables on a claim's page of how loose each part is, shaded as a heat map. claim_looseness.html shows them.

A *part* is one inequality of the claim, and a *case* is a part checked at one point. A row is a population, the `dist`
of a case: a distribution or a set of arms. A column is a setting of the parameters that are not among the part's free
`parameters`, such as n and k. A cell shows the worst of its cases: a violation if there is one, and else the least
*factor*. That says how many times more cautious the bound is than it need be, in a *unit* that
`reports.wording.looseness` chooses.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from reports.records import COMPARED, Record, is_equality, is_upper_bound
from reports.wording.looseness import factor_of, unit_of
from reports.wording.text import settings

_MOST_ROWS = 80
_MOST_COLUMNS = 30
_LEAST_SHARE_FILLED = 1 / 4
"""A table that has too many columns, or is emptier than this, is given a single column instead."""

_SINGLE_COLUMN = "all cases"

_SHADE_THRESHOLDS = (1.5, 3, 10, 100, 10_000)
"""A cell gets one shade darker for each of these that its factor exceeds."""


class HeatCell(NamedTuple):
    """The looseness of one case, or of the worst of several."""

    is_violated: bool
    factor: float | None
    """None only for a violation that has no factor, as when a side is infinite."""

    @property
    def css_class(self) -> str:
        """`bad` for a violation, and otherwise a shade from `h0` to `h5`."""
        if self.is_violated or self.factor is None:
            return "bad"
        exceeded = [threshold for threshold in _SHADE_THRESHOLDS if self.factor > threshold]
        return f"h{len(exceeded)}"


class HeatRow(NamedTuple):
    population: str
    cells: list[HeatCell | None]
    """One for each column. None means that there is no case to show."""


class HeatTable(NamedTuple):
    part_name: str
    unit: str
    has_violation: bool
    columns: list[str]
    rows: list[HeatRow]
    rows_in_all: int
    """How many rows there would be if a long table were not cut short."""


_Cells = dict[str, dict[str, HeatCell]]
"""Cells by their population, and then by their column."""


def heat_table(cases: list[Record], part: Record) -> HeatTable | None:
    """Return the table of one part. None means that it has no cell, or that the part is an equality that holds."""
    compared = [case for case in cases if case["part"] == part["name"] and case["outcome"] in COMPARED]
    unit = unit_of(part, compared)
    cells = _worst_cells(compared, part, unit)
    worst_of_row = {population: _worst(row.values()) for population, row in cells.items()}
    has_violation = any(cell.is_violated for cell in worst_of_row.values())
    if not cells or (is_equality(part) and not has_violation):
        return None

    columns = list(dict.fromkeys(column for row in cells.values() for column in row))
    filled = sum(len(row) for row in cells.values())
    is_mostly_empty = filled < _LEAST_SHARE_FILLED * len(cells) * len(columns)
    if is_mostly_empty or len(columns) > _MOST_COLUMNS:
        columns = [_SINGLE_COLUMN]
        cells = {population: {_SINGLE_COLUMN: worst} for population, worst in worst_of_row.items()}

    shown = list(cells)
    if len(shown) > _MOST_ROWS:
        shown = sorted(shown, key=lambda population: _worst_first(worst_of_row[population]))[:_MOST_ROWS]
    rows = [HeatRow(population, [cells[population].get(column) for column in columns]) for population in shown]
    return HeatTable(part["name"], unit, has_violation, columns, rows, rows_in_all=len(cells))


def _worst_cells(cases: list[Record], part: Record, unit: str) -> _Cells:
    cells: _Cells = defaultdict(dict)
    for case in cases:
        cell = _cell_of(case, part, unit)
        if cell is None:
            continue
        column = settings({name: value for name, value in case["params"].items() if name not in part["parameters"]})
        row = cells[case["dist"]]
        row[column] = _worst([row[column], cell]) if column in row else cell
    return cells


def _cell_of(case: Record, part: Record, unit: str) -> HeatCell | None:
    """Return the looseness of one case, or None if it holds and its looseness cannot be measured."""
    is_violated = case["outcome"] == "violated"
    factor = factor_of(case, unit)
    if is_violated or factor is not None:
        return HeatCell(is_violated, factor)
    is_infinitely_loose = is_upper_bound(part) and case["value"] == 0 and case["bound"] != 0
    return HeatCell(is_violated=False, factor=math.inf) if is_infinitely_loose else None


def _worst(cells: Iterable[HeatCell]) -> HeatCell:
    return min(cells, key=_worst_first)


def _worst_first(cell: HeatCell) -> tuple[bool, float]:
    """Sort violations before cases that hold, and then by their factors. A violation with no factor is the worst."""
    return not cell.is_violated, cell.factor or 0
