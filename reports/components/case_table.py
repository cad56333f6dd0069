"""The columns of a table of cases. The table under a figure and that of the whole claim share them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reports.charts.meanings import is_about_errors, names_of_sides
from reports.wording.looseness import power_of_ten, times
from reports.wording.sides import side_texts
from reports.wording.text import Record, evidence, log10, short

NOTHING = "–"
_DIGITS = 6


class Cell(NamedTuple):
    """`key` is what a cell that is not plain text sorts by."""

    text: str
    key: float | None = None


class Column(NamedTuple):
    title: str
    cells: list[Cell]


def columns(cases: Sequence[Record], parts: Sequence[Record]) -> list[Column]:
    """All but those that say which case it is. A column that would be empty is left out.

    `parts` are those that the cases may belong to. If their sides have different names, the headings are general.
    """
    names = {names_of_sides(part) for part in parts}
    left, right = names.pop() if len(names) == 1 else ("left side", "right side")
    sides = list(map(side_texts, cases))
    simulations = [case.get("simulated") or {} for case in cases]
    simulated = "simulated error" if all(map(is_about_errors, parts)) else "simulated"
    found = [
        Column(left, [Cell(text, _order(case["value"])) for case, (text, _) in zip(cases, sides, strict=True)]),
        Column(right, [Cell(text, _order(case["bound"])) for case, (_, text) in zip(cases, sides, strict=True)]),
        Column(simulated, [_figure(seen.get("estimate")) for seen in simulations]),
        Column("its interval", list(map(_interval, simulations))),
        Column("ratio of the sides", [ratio_of(case, parts) for case in cases]),
        Column("deviation", [_figure(case.get("radius")) for case in cases]),
        Column("radius too wide by", [_factor(case.get("radius_factor")) for case in cases]),
        Column("samples too many by", list(map(_sample_factor, cases))),
        Column("outcome", [Cell(_outcome(case)) for case in cases]),
        Column("evidence", [Cell(evidence(case)) for case in cases]),
    ]
    return [column for column in found if any(cell.text != NOTHING for cell in column.cells)]


def ratio_text(looseness: float) -> str:
    """The ratio whose log10 this is.

    >>> ratio_text(0.119825), ratio_text(-0.0001), ratio_text(145.583)
    ('1.32×', '0.9998×', 'about 10¹⁴⁶×')
    """
    if abs(looseness) <= 9:
        return times(10**looseness)
    return f"about {power_of_ten(round(looseness))}×"


def _order(figure: object) -> float | None:
    """A number that sorts as the figure does, even one that is negative or far beyond any double."""
    if figure is None:
        return None
    text = str(figure)
    size = log10(text.removeprefix("-"))
    if size is None:
        return 0
    rank = 100 + math.asinh(size)  # always positive, as no exponent has 40 digits
    return -rank if text.startswith("-") else rank


def _figure(figure: object) -> Cell:
    return Cell(NOTHING) if figure is None else Cell(short(figure, _DIGITS), _order(figure))


def _interval(seen: Record) -> Cell:
    if not seen:
        return Cell(NOTHING)
    low = "-∞" if seen["low"] is None else short(seen["low"], _DIGITS)
    high = "∞" if seen["high"] is None else short(seen["high"], _DIGITS)
    if seen.get("collapsed"):
        remark = " (unreliable: a few runs have all the weight)"
    else:
        remark = " (approx.)" if seen["approximate"] else ""
    return Cell(f"{low} to {high}{remark}", _order(seen["low"]))


def ratio_of(case: Record, parts: Sequence[Record]) -> Cell:
    """An equality has none. P(A) ≥ 1 − δ is judged as P(not A) ≤ δ, so its ratio is that of the complements."""
    is_equality = any(part["name"] == case["part"] and part.get("relation") == "==" for part in parts)
    if is_equality or case["looseness"] is None or case["outcome"] not in ("holds", "violated"):
        return Cell(NOTHING)
    remark = " (of 1 minus each side)" if "complement_bound" in case.get("details", ()) else ""
    return Cell(ratio_text(case["looseness"]) + remark, case["looseness"])


def _factor(factor: float | None) -> Cell:
    return Cell(times(factor), factor) if factor else Cell(NOTHING)


def _sample_factor(case: Record) -> Cell:
    cell = _factor(case.get("sample_factor"))
    return Cell(f"≥ {cell.text}", cell.key) if case.get("sample_factor_is_capped") else cell


def _outcome(case: Record) -> str:
    remarks = [case.get("reason"), "b is a lower estimate" if case.get("b_is_lower_estimate") else None]
    said = "; ".join(filter(None, remarks))
    return f"{case['outcome']} ({said})" if said else str(case["outcome"])
