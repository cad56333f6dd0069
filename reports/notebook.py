"""Records as HTML fragments for a notebook."""

from typing import Any

from markupsafe import Markup

from reports.wording.counts import ranges_over
from reports.wording.looseness import of_case
from reports.wording.sides import side_text
from reports.wording.text import Record, conditions, mathml, settings
from reports.wording.verdicts import shown_verdict

_MOST_ROWS = 12


def claim_html(claim: Record) -> str:
    """A claim's verdict, its statement, and its most telling cases."""
    counts = ", ".join(f"{outcome} {count:,}" for outcome, count in claim["counts"].items() if count)
    head = Markup("<p><b>{}</b>: <b>{}</b> ({})</p>").format(claim["id"], shown_verdict(claim), counts)
    statement = Markup().join(map(_part_html, claim["parts"]))
    cases = sorted(
        claim["cases"], key=lambda c: (c["outcome"] != "violated", c["looseness"] is None, c["looseness"] or 0)
    )
    parts = {part["name"]: part for part in claim["parts"]}
    rows = [
        {
            "part": c["part"],
            ranges_over(claim): c["dist"],
            "at": settings(c["params"]),
            "value": side_text(c, "value"),
            "bound": side_text(c, "bound"),
        }
        | {
            "looser by": of_case(c, parts[c["part"]]),
            "outcome": c["outcome"],
            "evidence": c["evidence"] + " (b is a lower estimate)" * c.get("b_is_lower_estimate", False),
        }
        for c in cases[:_MOST_ROWS]
    ]
    return str(head + statement + record_html(rows))


def _part_html(part: Record) -> Markup:
    where = Markup("<p>where {}</p>").format(conditions(part["where"])) if part["where"] else ""
    return Markup("<p>{}</p>{}").format(mathml(part["latex"], True), where)


def record_html(value: Any) -> Markup:
    """Any record as nested tables, with long lists cut short."""
    if isinstance(value, dict):
        rows = (Markup("<tr><th>{}</th><td>{}</td></tr>").format(key, record_html(item)) for key, item in value.items())
        return Markup("<table>{}</table>").format(Markup().join(rows))
    if not isinstance(value, list | tuple):
        return Markup("{}").format("–" if value is None else value)
    shown, more = value[:_MOST_ROWS], f" and {len(value) - _MOST_ROWS} more" * (len(value) > _MOST_ROWS)
    if not shown or not isinstance(shown[0], dict):
        return Markup(", ").join(map(record_html, shown)) + more
    keys = [key for key, item in shown[0].items() if not isinstance(item, list | dict)]
    lines = [Markup().join(Markup("<th>{}</th>").format(key) for key in keys)]
    lines += [Markup().join(Markup("<td>{}</td>").format(record_html(row.get(key))) for key in keys) for row in shown]
    return (
        Markup("<table>{}</table>").format(Markup().join(Markup("<tr>{}</tr>").format(line) for line in lines)) + more
    )
