"""The columns of a table of cases. The table under a figure and that of the whole claim share them.

A case is one *part* (inequality) of a claim, checked at one point. Its `value` is the left side, its `bound` the right,
and its `looseness` is log10 of their ratio, with the side that is claimed to be larger on top. `verify.results.cases`
explains its other keys.

A cell that shows a number also has a key to sort by, because its text may be an interval, or a number that no double
holds. static/tables.js sorts by those keys.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reports.charts.meanings import is_about_errors, names_of_sides
from reports.records import COMPARED, Record, StoredNumber, evidence_of, is_equality, is_judged_by_complements, log10
from reports.wording.looseness import times
from reports.wording.sides import side_texts
from reports.wording.text import NOTHING, power_of_ten, short

_DIGITS = 6

_MOST_DECADES_IN_FULL = 9
"""A ratio that is further from 1 than this many powers of ten is shown as a power of ten."""

_SORT_KEY_OFFSET = 100
"""Added to asinh(log10 |x|), this makes it positive for every x whose exponent has fewer than 40 digits."""


class Cell(NamedTuple):
    text: str
    key: float | None = None
    """What the cell sorts by, or None if it is plain text."""


class Column(NamedTuple):
    title: str
    cells: list[Cell]


def columns(cases: Sequence[Record], parts: Sequence[Record]) -> list[Column]:
    """Return the columns that say how the cases came out. The caller adds those that say which case a row is.

    A column that would be empty is left out. `parts` are those that the cases may belong to. If their sides have
    different names, the headings are general.
    """
    side_names = {names_of_sides(part) for part in parts}
    left_title, right_title = side_names.pop() if len(side_names) == 1 else ("left side", "right side")
    left_cells = []
    right_cells = []
    for case in cases:
        left_text, right_text = side_texts(case)
        left_cells.append(Cell(left_text, _sort_key(case["value"])))
        right_cells.append(Cell(right_text, _sort_key(case["bound"])))
    simulations = [case.get("simulated") or {} for case in cases]
    simulated_title = "simulated error" if all(map(is_about_errors, parts)) else "simulated"
    all_columns = [
        Column(left_title, left_cells),
        Column(right_title, right_cells),
        Column(simulated_title, [_number_cell(simulation.get("estimate")) for simulation in simulations]),
        Column("its interval", [_interval_cell(simulation) for simulation in simulations]),
        Column("ratio of the sides", [ratio_of(case, parts) for case in cases]),
        # A tail bound's `radius` is the deviation whose probability it bounds. The two factors estimate how many times
        # smaller the radius, or the sample, could be for the same confidence.
        Column("deviation", [_number_cell(case.get("radius")) for case in cases]),
        Column("radius too wide by", [_factor_cell(case.get("radius_factor")) for case in cases]),
        Column("samples too many by", [_sample_factor_cell(case) for case in cases]),
        Column("outcome", [_outcome_cell(case) for case in cases]),
        Column("evidence", [Cell(evidence_of(case)) for case in cases]),
    ]
    return [column for column in all_columns if any(cell.text != NOTHING for cell in column.cells)]


def ratio_of(case: Record, parts: Sequence[Record]) -> Cell:
    """Return the cell for the ratio of a case's sides. It is empty for an equality, and for a case with no looseness.

    P(A) ≥ 1 − δ is checked as P(not A) ≤ δ, so its ratio is that of the complements, and the cell says so.
    """
    is_of_equality = any(part["name"] == case["part"] and is_equality(part) for part in parts)
    if is_of_equality or case["looseness"] is None or case["outcome"] not in COMPARED:
        return Cell(NOTHING)
    remark = " (of 1 minus each side)" if is_judged_by_complements(case) else ""
    return Cell(ratio_text(case["looseness"]) + remark, case["looseness"])


def ratio_text(looseness: float) -> str:
    """Write the ratio whose log10 this is.

    >>> ratio_text(0.119825), ratio_text(-0.0001), ratio_text(145.583)
    ('1.32×', '0.9998×', 'about 10¹⁴⁶×')
    """
    if abs(looseness) <= _MOST_DECADES_IN_FULL:
        return times(10**looseness)
    return f"about {power_of_ten(round(looseness))}×"


def _sort_key(number: StoredNumber | None) -> float | None:
    """Return a double that sorts as the number does, even one that is negative or far beyond any double.

    The key is sign(x)·(`_SORT_KEY_OFFSET` + asinh(log10 |x|)). The second factor is positive and increases with |x|.
    """
    if number is None:
        return None
    text = str(number)
    log_size = log10(text.removeprefix("-"))
    if log_size is None:  # the number is 0
        return 0
    size = _SORT_KEY_OFFSET + math.asinh(log_size)
    return -size if text.startswith("-") else size


def _number_cell(number: StoredNumber | None) -> Cell:
    return Cell(short(number, _DIGITS), _sort_key(number))


def _interval_cell(simulation: Record) -> Cell:
    """Show a simulation's confidence interval. The record is empty if the case was not simulated."""
    if not simulation:
        return Cell(NOTHING)
    low = "-∞" if simulation["low"] is None else short(simulation["low"], _DIGITS)
    high = "∞" if simulation["high"] is None else short(simulation["high"], _DIGITS)
    if simulation.get("collapsed"):
        remark = " (unreliable: a few runs have all the weight)"
    elif simulation["approximate"]:
        remark = " (approx.)"
    else:
        remark = ""
    return Cell(f"{low} to {high}{remark}", _sort_key(simulation["low"]))


def _factor_cell(factor: float | None) -> Cell:
    return Cell(times(factor), factor) if factor else Cell(NOTHING)


def _sample_factor_cell(case: Record) -> Cell:
    cell = _factor_cell(case.get("sample_factor"))
    return Cell(f"≥ {cell.text}", cell.key) if case.get("sample_factor_is_capped") else cell


def _outcome_cell(case: Record) -> Cell:
    remarks = []
    if case.get("reason"):
        remarks.append(case["reason"])
    if case.get("b_is_lower_estimate"):
        remarks.append("b is a lower estimate")
    return Cell(f"{case['outcome']} ({'; '.join(remarks)})" if remarks else case["outcome"])
