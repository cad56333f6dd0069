"""Records as HTML fragments, for the `_repr_html_` by which a notebook shows a result.

All HTML is built with `Markup.format`, which escapes what it inserts, so names from a user's file stay text.

A claim's *parts* are its inequalities, and a *case* is one part at one point. `reports.records` outlines their keys.
"""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from reports.records import Record
from reports.typesetting.markup import conditions, mathml
from reports.wording.counts import ranges_over
from reports.wording.looseness import looseness_text
from reports.wording.sides import side_text
from reports.wording.text import NOTHING, settings
from reports.wording.verdicts import shown_verdict

_MOST_ROWS = 12


def claim_html(claim: Record) -> str:
    """Show a claim's verdict, its statement, and a table of its violations and tightest cases."""
    counts = ", ".join(f"{outcome} {count:,}" for outcome, count in claim["counts"].items() if count)
    heading = Markup("<p><b>{}</b>: <b>{}</b> ({})</p>").format(claim["id"], shown_verdict(claim), counts)
    statement = Markup().join(map(_part_html, claim["parts"]))
    parts = {part["name"]: part for part in claim["parts"]}
    cases = sorted(claim["cases"], key=_violations_then_tightest)[:_MOST_ROWS]
    rows = [_case_row(claim, parts[case["part"]], case) for case in cases]
    return str(heading + statement + record_html(rows))


def record_html(value: object) -> Markup:
    """Show any JSON value as nested tables, with long lists cut short."""
    if isinstance(value, dict):
        cells = Markup("<th>{}</th><td>{}</td>")
        return _table(cells.format(key, record_html(item)) for key, item in value.items())
    if not isinstance(value, list | tuple):
        return Markup("{}").format(NOTHING if value is None else value)
    shown = value[:_MOST_ROWS]
    more = f" and {len(value) - _MOST_ROWS} more" if len(value) > _MOST_ROWS else ""
    if shown and isinstance(shown[0], dict):
        return _table_of_records(shown) + more
    return Markup(", ").join(map(record_html, shown)) + more


def _violations_then_tightest(case: Record) -> tuple[bool, bool, float]:
    """Return a sort key. `looseness` is the log ratio of the sides, which is least in the worst case."""
    return case["outcome"] != "violated", case["looseness"] is None, case["looseness"] or 0


def _case_row(claim: Record, part: Record, case: Record) -> dict[str, str]:
    """Return the cells of a case, by the headings of their columns."""
    evidence = case["evidence"]
    if case.get("b_is_lower_estimate"):
        evidence += " (b is a lower estimate)"
    return {
        "part": case["part"],
        ranges_over(claim): case["dist"],
        "at": settings(case["params"]),
        "value": side_text(case, "value"),
        "bound": side_text(case, "bound"),
        "looser by": looseness_text(case, part),
        "outcome": case["outcome"],
        "evidence": evidence,
    }


def _part_html(part: Record) -> Markup:
    where = Markup("<p>where {}</p>").format(conditions(part["where"])) if part["where"] else ""
    return Markup("<p>{}</p>{}").format(mathml(part["latex"], block=True), where)


def _table_of_records(records: Sequence[Record]) -> Markup:
    """Show records one to a row, with a column for each key of the first that holds no list or record."""
    keys = [key for key, item in records[0].items() if not isinstance(item, list | dict)]
    rows = [_cells("<th>{}</th>", keys)]
    for record in records:
        rows.append(_cells("<td>{}</td>", (record_html(record.get(key)) for key in keys)))
    return _table(rows)


def _cells(template: str, contents: Iterable[str]) -> Markup:
    return Markup().join(Markup(template).format(content) for content in contents)


def _table(rows: Iterable[Markup]) -> Markup:
    return Markup("<table>{}</table>").format(Markup().join(Markup("<tr>{}</tr>").format(row) for row in rows))
